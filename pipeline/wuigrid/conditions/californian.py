"""The one warning that names each Californian default which is in use where it may not hold."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from wuigrid.screening.cautions import some
from wuigrid.settings.base import changed_keys
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.settings.design.site import SiteSettings
from wuigrid.tariffs.plans import PLANS

PGE_SOUTHERN_LIMIT = 34.3  # degrees north; its territory ends on the coast of Santa Barbara County
MOST_PLACES_NAMED = 3


def californian_warning(
    sites: pd.DataFrame, settings_of: Callable[[str], SiteSettings], mapped: bool = False
) -> list[str]:
    """At most one warning, of the communities elsewhere that rest on a Californian default.

    `sites` has `community_id`, `latitude`, `utility`, `in_california` and any `*_basis` columns.
    `settings_of` gives a community's settings before they are `placed`. `mapped` is true of a study with
    territories, outside all of which another utility must serve.
    """
    defaults: list[str] = []
    ids = []
    places = set()
    for site in sites.to_dict("records"):
        place = _other_place(site, mapped)
        if not place:
            continue
        in_use = list(_defaults_in_use(settings_of(site["community_id"]), site))
        if in_use:
            defaults += in_use
            ids.append(site["community_id"])
            places.add(place)
    if not ids:
        return []
    named = sorted(places)[:MOST_PLACES_NAMED]
    if len(places) > MOST_PLACES_NAMED:
        named.append("elsewhere")
    return [
        f"Some communities ({some(ids)}) lie {' or '.join(named)}, yet rest on these Californian "
        f"defaults: {'; '.join(dict.fromkeys(defaults))}. Set the keys in brackets to what holds there."
    ]


def _other_place(site: dict[str, Any], mapped: bool) -> str:
    """Where a community lies, in words, if that is beyond the built-in tariffs. Otherwise blank."""
    if site["utility"] in PLANS:
        return ""
    if not site["in_california"]:
        return "outside California"
    if site["utility"]:
        return f"under {site['utility']}"
    if mapped:
        return "in no territory of inputs.utilities"
    return "south of PG&E's territory" if site["latitude"] < PGE_SOUTHERN_LIMIT else ""


def _defaults_in_use(settings: SiteSettings, site: dict[str, Any]) -> Iterator[str]:
    """Each Californian default that a community rests on, with the keys that replace it."""
    tariff, outages = settings.tariff, settings.outages
    if not tariff.utility:
        if not tariff.has_own_charges:
            yield "PG&E's E-ELEC prices (tariff.periods, tariff.urdb or tariff.utility)"
        if not tariff.has_own_exports and settings.grid.export_limit_kw != 0:
            unless = ", unless the URDB record has sell rates" if tariff.urdb else ""
            yield f"PG&E's export prices{unless} (tariff.export_periods)"
    if _has_large_utilities_shutoffs(outages, site):
        yield "the safety shutoffs of the state's three large utilities (outages.model)"
    if site["in_california"]:
        return
    if outages.model == "season" and "windows" not in changed_keys(outages):
        yield "shutoffs in the autumn fire season (outages.windows)"
    has_own_use = settings.load_file or settings.loads.idf or settings.loads.yearly_kwh_per_home
    if not has_own_use and site.get("use_basis", "default") == "default":
        yield "the homes and their use (loads.yearly_kwh_per_home)"
    if "co2_kg_per_kwh" not in changed_keys(settings.grid):
        yield "the grid's CO2 (grid.co2_kg_per_kwh)"
    if settings.generator.sizes_kw and "fuel_usd_per_litre" not in changed_keys(settings.generator):
        yield "the price of diesel (generator.fuel_usd_per_litre)"
    clocks = [
        f"{name}.daylight_saving" for name in ("loads", "tariff") if getattr(settings, name).daylight_saving
    ]
    if clocks and site["latitude"] >= 0:
        yield f"the US clock change ({', '.join(clocks)})"


def _has_large_utilities_shutoffs(outages: OutageSettings, site: dict[str, Any]) -> bool:
    if outages.rate_per_year or site.get("outage_basis", "default") != "default":
        return False
    if outages.model == "local":  # in California, it has a low default of its own for the other utilities
        return not site["in_california"]
    return outages.model == "psps" and outages.utility == "all"
