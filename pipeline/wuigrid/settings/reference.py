"""The study file's reference page, made from the schema. With `--json`, the JSON schema itself."""

import json
import sys
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from wuigrid.settings.price_table import PRICES
from wuigrid.settings.schema import sections_in
from wuigrid.settings.study import DesignSections, SiteSettings, Study

INTRODUCTION = """\
# The study file

<!-- Made from the schema by `make docs`. Edit the settings, not this page. -->

A study is one YAML file; `wuigrid init` writes one to start from.

- Only `name` and the first three inputs are required. Paths are relative to the file.
- An unknown key is refused with the nearest known one. So is a key given twice.
- So is a key that the others leave without effect, such as `wind.usd_per_kw` beside `wind.max_turbines: 0`.
  A key of the study's stays if any community under `communities` can use it.
- Shares and rates are fractions, or per cent: `0.8` or `80%`. Costs are real US dollars.
- [Default prices](#default-prices) are listed at the end, with their ranges and sources.
- A number may have an exponent, such as `1e6`, even a whole number.
- An entry under `communities` may hold any section from `loads` to `search`. Its keys are laid over the
  study's one by one, a list replaces a list, and `null` takes a key back to its default.
- `python -m wuigrid.settings.reference --json` prints the JSON schema, for editors.
"""

PRICES_INTRODUCTION = """\
## Default prices

These come from `resources/prices.csv`. The odds of the verdict are drawn from each price's range, whose ends
are assumptions unless the source gives them. A price that you state is certain, even if it equals the
default, until you give it a range under [`ranges`](#ranges). Panels are small at 6 kW, medium at 33 kW and
large at 450 kW, and turbines are small up to 20 kW and medium up to 100 kW. The year is that of the source's
dollars if it states one, and otherwise the year in which the figure was taken. The keys under `choice` are a
facility's.
"""

_WORDS = {float: "number", int: "whole number", bool: "true or false", str: "text", Path: "path"}
_LIMITS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
_FIRST = ("name", "results", "inputs", "region", "screening")


def reference_page() -> str:
    order = dict.fromkeys([*_FIRST, *Study.model_fields])
    fields = {name: Study.model_fields[name] for name in order}
    return "\n".join([INTRODUCTION, *_tables("", fields, shown={}), *_price_table()])


def _price_table() -> list[str]:
    lines = [PRICES_INTRODUCTION, "| Key | For | Default | Unit | Range | Year | Source |", "|---" * 7 + "|"]
    for price in PRICES:
        ends = f"{price.low:,.10g} to {price.high:,.10g}" if price.drawn_as else ""
        cells = [f"`{price.key}`", price.case, f"{price.value:,.10g}", price.unit, ends]
        lines.append(f"| {' | '.join([*cells, str(price.year), price.source])} |")
    return [*lines, ""]


def _tables(key: str, fields: dict[str, FieldInfo], shown: dict[type, str]) -> list[str]:
    """The table of one group of keys, then those of the groups within it."""
    lines = [f"## `{key}`" if key else "## Top level", ""]
    lines += ["| Key | Value | Default | Meaning | Source of the default |", "|---|---|---|---|---|"]
    below: list[str] = []
    for name, field in fields.items():
        dotted = f"{key}.{name}" if key else name
        links = []
        for section in sections_in(field.annotation):
            if section is SiteSettings:
                continue
            if section not in shown:
                shown[section] = dotted
                below += _tables(dotted, _fields_of(section), shown)
            links.append(f"[`{shown[section]}`](#{shown[section].replace('.', '')})")
        lines.append(_row(name, field, links))
    return [*lines, "", *below]


def _fields_of(section: type[BaseModel]) -> dict[str, FieldInfo]:
    if section.model_config.get("extra") != "allow":
        return section.model_fields
    own = SiteSettings.model_fields.items()
    return section.model_fields | {
        name: field for name, field in own if name not in DesignSections.model_fields
    }


def _row(name: str, field: FieldInfo, links: list[str]) -> str:
    value = ", ".join([_kind(field.annotation), *_limits(field)]) + (
        f": see {', '.join(links)}" if links else ""
    )
    source = field.json_schema_extra.get("source", "") if isinstance(field.json_schema_extra, dict) else ""
    cells = [f"`{name}`", value, _default(field), field.description or "", str(source)]
    return f"| {' | '.join(cell.replace('|', '&#124;') for cell in cells)} |"


def _limits(field: FieldInfo) -> list[str]:
    """The tightest bound on each side: a share has its own, and a key may narrow them."""
    bounds = [(getattr(rule, key), key) for rule in field.metadata for key in _LIMITS if hasattr(rule, key)]
    lower = sorted((value, key == "gt", key) for value, key in bounds if key in ("gt", "ge"))[-1:]
    upper = sorted((value, key == "le", key) for value, key in bounds if key in ("lt", "le"))[:1]
    longest = [f"at most {rule.max_length:,}" for rule in field.metadata if hasattr(rule, "max_length")]
    return [f"{_LIMITS[key]} {value:,.12g}" for value, _, key in lower + upper] + longest


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    if default is None or isinstance(default, BaseModel) or default in ({}, [], ()):
        return ""
    return f"`{json.dumps(to_jsonable_python(default), ensure_ascii=False).replace(chr(34), '')}`"


def _kind(annotation: Any) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _kind(arguments[0])
    if origin is Literal:
        return " / ".join(f"`{choice}`" for choice in arguments)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(_kind(each) for each in arguments if each is not NoneType))
    if origin in (list, tuple):
        return f"list of {_kind(arguments[0])}"
    if origin is dict:
        return f"map of {_kind(arguments[0])} to {_kind(arguments[1])}"
    return _WORDS.get(annotation, "keys" if any(sections_in(annotation)) else "value")


if __name__ == "__main__":
    print(
        json.dumps(Study.model_json_schema(), indent=1) if "--json" in sys.argv else reference_page(), end=""
    )
