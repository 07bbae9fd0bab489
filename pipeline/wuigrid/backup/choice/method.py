"""From a facility to the rows that say what it should buy."""

from typing import Any

import numpy as np
import pandas as pd

from wuigrid.backup.choice.comparison import Comparison, compare
from wuigrid.backup.choice.metered_site import cautions, longest_outage_h, metered_site
from wuigrid.backup.choice.price_list import price_list
from wuigrid.backup.choice.systems import System
from wuigrid.backup.findings import Findings
from wuigrid.backup.site import Site as FacilityYear
from wuigrid.microgrid.model.design import beyond
from wuigrid.microgrid.model.fuel import fuel_curves
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.purchase import LAND_M2_PER_KW
from wuigrid.options.pricing.verdict import verdicts_of

NAMES = {
    "do_nothing": "Doing nothing",
    "diesel_generator": "Diesel generator",
    "propane_generator": "Propane generator",
    "generator_with_spare": "Generator with a spare",
    "battery": "Battery",
    "pv_battery": "Panels and battery",
    "best_mix": "Best mix",
}
_SIZES = ("pv_kw", "battery_kwh", "battery_kw", "generator_kw", "tank_litres")
_COST_LINES = ("pv", "battery", "generator", "controls", "fuel", "grid", "incentives")
_YEARLY = {"yearly_cost_usd": "usd_per_home_month", "backup_usd_per_year": "backup_usd_per_home_month"}
_OF_OUTAGES = ("ride_through", "shutoff_served", "other_ride_through")


def _equipment(system: System) -> dict[str, Any]:
    site, design, generator = system.site, system.design[0], system.site.settings.generator
    added = beyond(system.design, site.owned)[0]
    here_kw, mean_kw = design["generator_kw"] * site.generator_share, _critical_kw(site).mean()
    start_kva = here_kw * generator.surge_ratio + design["battery_kw"] * site.settings.battery.surge_ratio
    row = {name: design[name] for name in _SIZES} | {f"added_{name}": added[name] for name in _SIZES}
    row |= {"generator_sets": system.n_sets, "fuel": generator.fuel if here_kw else ""}
    if here_kw:
        load = np.clip(mean_kw / design["generator_kw"], generator.min_load, 1)
        curve = fuel_curves(generator, system.design["generator_kw"])[::-1, 0]
        row["tank_hours_at_mean_load"] = design["tank_litres"] / np.polyval(curve, load)
    return row | {
        "pv_land_m2": added["pv_kw"] * LAND_M2_PER_KW * (site.settings.pv.mounting == "ground"),
        "largest_motor_start_kva": max(start_kva - site.holding_kw(np.inf), 0),
    }


def _critical_kw(site: Site) -> np.ndarray:
    return site.load_kw * site.settings.outages.critical_share


def _performance(system: System) -> dict[str, float]:
    scores, down_h = system.scores, system.site.down_share.sum()
    shares = {
        name.removeprefix("shutoff_"): share for name, share in scores.items() if name.startswith(_OF_OUTAGES)
    }
    return shares | {
        "dark_hours_per_year_with_failures": down_h * (1 - shares["served_share_with_failures"]),
        **{name: scores[name] for name in ("fuel_litres", "generator_hours", "co2_kg_per_year")},
    }


def _summary(comparison: Comparison) -> pd.DataFrame:
    systems = comparison.systems
    verdict = pd.DataFrame(map(vars, verdicts_of(comparison.ledger, at_list_prices=True).values()))
    ends = ("", "_p10", "_p90")
    leading = {
        "system": [NAMES[option] for option in systems],
        "origin": ["given"] + ["sized"] * (len(systems) - 1),
        "option": list(systems),
        "best": verdict["best"],
        "available": [not why for why in comparison.objections.values()],
        "objection": list(comparison.objections.values()),
        "meets_target": [system.meets_target for system in systems.values()],
        **{f"capital_usd{end}": verdict[f"capital_usd{end}"] for end in ends},
        **{name + end: 12 * verdict[monthly + end] for name, monthly in _YEARLY.items() for end in ends},
        **{name: verdict[name] for name in ("chance_best", "decides_most")},
    }
    rest = pd.DataFrame([_equipment(system) | _performance(system) for system in systems.values()])
    return pd.DataFrame(leading).join(rest)


def _costs(systems: dict[str, System]) -> pd.DataFrame:
    """Each system's yearly cost, line by line."""
    rows = [
        (NAMES[option], line, system.scores[f"npc_{line}_usd"] / system.site.project.worth.level)
        for option, system in systems.items()
        for line in _COST_LINES
    ]
    return pd.DataFrame(rows, columns=["system", "line", "usd_per_year"])


def _survival(systems: dict[str, System]) -> pd.DataFrame:
    curves = (
        pd.DataFrame(system.survival.T, columns=["survival", "survival_with_failures"])
        .rename_axis("hours")
        .reset_index()
        .assign(system=NAMES[option])
        for option, system in systems.items()
    )
    return pd.concat(curves)[["system", "hours", "survival", "survival_with_failures"]]


def _site_table(site: Site, year: FacilityYear) -> pd.DataFrame:
    settings, weather = site.settings, year.weather
    row = {
        "yearly_kwh": site.load_kw.sum(),
        "mean_critical_kw": _critical_kw(site).mean(),
        "peak_critical_kw": _critical_kw(site).max(),
        "holding_kw": site.holding_kw(np.inf),
        "motor_start_kva": settings.island.motor_start_kva * (not settings.island.load_control),
        "weather": weather.name if weather else "",
        "elevation_m": site.elevation_m,
        "generator_share": site.generator_share,
        "tariff": site.tariff.name,
        "has_own_tariff": settings.tariff.has_own_charges,
        "outage_hours_per_year": site.down_share.sum(),
        "shutoffs_per_year": site.outages.rate_per_year,
        "longest_outage_h": longest_outage_h(site),
        "outage_years": year.place.get("outage_years", "") if settings.outages.model == "local" else "",
        "is_quiet": bool(year.place.get("is_quiet")),
        "years": settings.finance.years,
    }
    return pd.DataFrame([row])


def run(site: FacilityYear) -> Findings:
    metered = metered_site(site)
    comparison = compare(metered, site.facility)
    tables = {
        "costs": _costs(comparison.systems),
        "survival": _survival(comparison.systems),
        "site": _site_table(metered, site),
        "technologies": price_list(metered, site.facility),
    }
    return Findings(_summary(comparison), tables, cautions(metered, site))
