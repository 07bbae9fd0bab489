"""The run's settings in words: each with its value, its meaning, and where the figure comes from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from wuigrid.report.words import without_folders
from wuigrid.settings.base import ASSUMPTION
from wuigrid.settings.design.outages import KEYS_OF_MODEL, OutageSettings
from wuigrid.settings.schema import sections_in
from wuigrid.settings.study import Study

SECTIONS = {
    "region": "Region",
    "screening": "Screening",
    "climate": "Climate",
    "loads": "Homes and their demand",
    "households": "Who lives there",
    "outages": "Outages",
    "outage_cost": "What an outage costs",
    "tariff": "Tariff",
    "pv": "Solar panels",
    "wind": "Wind turbines",
    "battery": "Battery",
    "generator": "Generator",
    "grid": "Grid connection",
    "island": "Holding in an outage",
    "finance": "Finance",
    "search": "Search for designs",
    "options": "Other ways to keep the lights on",
    "hubs": "Hubs",
    "ranges": "How uncertain the costs are",
    "report": "Report",
}
UNITS = {  # by the end of a key, the longer endings first
    "usd_per_kw_year": "$ per kW a year",
    "usd_per_kwh_year": "$ per kWh a year",
    "usd_per_kwh": "$ per kWh",
    "usd_per_kw": "$ per kW",
    "usd_per_litre": "$ per litre",
    "usd_per_home": "$ per home",
    "kg_per_kw": "kg per kW",
    "usd_per_km": "$ per km",
    "usd_per_m": "$ per m",
    "kg_per_kwh": "kg per kWh",
    "kg_per_litre": "kg per litre",
    "usd": "$",
    "m_s": "m/s",
    "km2": "km²",
    "m2": "m²",
    "km": "km",
    "m": "m",
    "kwh": "kWh",
    "kw": "kW",
    "kva": "kVA",
    "years": "years",
    "h": "h",
    "hours": "hours",
    "deg": "degrees",
    "c": "°C",
}
SET_BY_STUDY = "Set by this study"


@dataclass(frozen=True)
class Assumption:
    section: str
    key: str
    meaning: str
    value: Any
    source: str

    @property
    def is_figure(self) -> bool:
        return type(self.value) in (int, float)

    @property
    def text(self) -> str:
        if not self.is_figure:
            return value_text(self.value)
        for ending, unit in UNITS.items():
            start, found, rest = f"_{self.key.rpartition('.')[2]}_".rpartition(f"_{ending}_")
            if found and not rest and not start.endswith("_per"):
                figure = value_text(self.value)
                return f"${figure}{unit[1:]}" if unit.startswith("$") else f"{figure} {unit}"
        return value_text(self.value)


def assumptions(run: Mapping[str, Any]) -> list[Assumption]:
    """Every setting in use in a run. A default's source is cited only while the default is in use."""
    study, stated = run["study"], run.get("stated_prices", [])
    idle = OutageSettings.model_fields.keys() - KEYS_OF_MODEL[study["outages"]["model"]] - {"model"}
    study = {**study, "outages": {key: value for key, value in study["outages"].items() if key not in idle}}
    rows = [
        Assumption(title, dotted, meaning, value, SET_BY_STUDY if dotted in stated else source)
        for key, title in SECTIONS.items()
        for model in sections_in(Study.model_fields[key].annotation)
        for dotted, meaning, value, source in _rows(model, study.get(key) or {}, key)
    ]
    owners = _rows(Study, {key: study[key] for key in study.keys() & {"ownership"}}, "")
    return [*(Assumption("Ownership", key.lstrip("."), *rest) for key, *rest in owners), *rows]


def _rows(
    model: type[BaseModel], values: Mapping[str, Any], path: str
) -> Iterator[tuple[str, str, Any, str]]:
    for key, field in model.model_fields.items():
        if key not in values:
            continue
        value = values[key]
        extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
        inner = next(sections_in(field.annotation), None)
        if inner and isinstance(value, dict) and value.keys() <= inner.model_fields.keys():
            yield from _rows(inner, value, f"{path}.{key}")
        elif value not in (None, [], {}) or extra:  # unset but with a source: its meaning says what holds
            source = str(extra.get("source", "Default")).replace(ASSUMPTION, "Assumption", 1)
            is_default = not field.is_required() and value == _default(model, key)
            meaning = (field.description or "").replace("`", "")
            yield f"{path}.{key}", meaning, value, source if is_default else SET_BY_STUDY


def _default(model: type[BaseModel], key: str) -> Any:
    """As it would be dumped, with whatever validation fills in."""
    if any(field.is_required() for field in model.model_fields.values()):
        return to_jsonable_python(model.model_fields[key].get_default(call_default_factory=True))
    return _dumped_defaults(model)[key]


@cache
def _dumped_defaults(model: type[BaseModel]) -> dict[str, Any]:
    return model().model_dump(mode="json")


def own_settings(study: Mapping[str, Any], community_id: str) -> dict[str, str]:
    """What one community overrides, by dotted key."""
    entry = {
        key: value for key, value in study["communities"].get(community_id, {}).items() if key != "outline"
    }
    return {key: value_text(value) for key, value in flattened(entry).items()}


def flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat


def value_text(value: Any) -> str:
    match value:
        case None:
            return "not set"
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:,.10g}" if abs(value) >= 10_000 else f"{value:g}"
        case dict():
            return ", ".join(f"{key} {value_text(each)}" for key, each in value.items() if each is not None)
        case list():
            nested = any(isinstance(each, dict | list) for each in value)
            return ("; " if nested else ", ").join(map(value_text, value)) or "none"
    return without_folders(str(value))
