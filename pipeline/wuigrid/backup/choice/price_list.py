"""Every figure that a facility's choice rests on, with its source."""

from collections.abc import Iterator

import pandas as pd

from wuigrid.backup.choice.metered_site import with_new_generator
from wuigrid.microgrid.model.site import Site
from wuigrid.settings.base import Section, changed_keys
from wuigrid.settings.facility.file import OF_COMMUNITIES_ALONE, Facility
from wuigrid.settings.price_table import PRICE_KEYS

_LABELS = {
    "choice": "Facility",
    "generator": "Generator",
    "battery": "Battery",
    "pv": "Panels",
    "island": "Island",
    "finance": "Finance",
}


def _source(section: Section, key: str, stated: bool = True) -> str:
    extra = type(section).model_fields[key].json_schema_extra
    is_a_price = key in section.model_fields_set and f"{type(section).__name__.lower()}.{key}" in PRICE_KEYS
    if stated and getattr(section, key) is not None and (is_a_price or key in changed_keys(section)):
        return "facility file"
    return str(extra["source"]) if isinstance(extra, dict) else ""


def _figures(site: Site, facility: Facility) -> Iterator[tuple[str, str, float, str]]:
    prices, stated, generator = site.prices, facility.site_settings, facility.generator
    used = {
        "pv": {"usd_per_kw": prices.pv_usd_per_kw, "om_usd_per_kw_year": prices.pv_om_usd_per_kw_year},
        "battery": vars(prices.battery),
        "island": dict(site.settings.island),
    }
    for fuel in dict.fromkeys([generator.fuel, *facility.choice.fuels]):
        usd = with_new_generator(site, fuel, facility.choice).prices.fuel_usd_per_litre
        source = _source(generator, "fuel_usd_per_litre", fuel == generator.fuel)
        yield "generator", f"{fuel}_usd_per_litre", usd, source
    for name in _LABELS:
        section = facility.choice if name == "choice" else getattr(stated, name)
        for key, value in (dict(section) | used.get(name, {})).items():
            listed = key != "fuel_usd_per_litre" and f"{name}.{key}" not in OF_COMMUNITIES_ALONE
            if listed and type(value) in (int, float) and (source := _source(section, key)):
                yield name, key, value, source


def price_list(site: Site, facility: Facility) -> pd.DataFrame:
    """A figure that was left unset has the value that was used."""
    table = pd.DataFrame(_figures(site, facility), columns=["technology", "figure", "value", "source"])
    return table.assign(label=table["technology"].map(_LABELS))
