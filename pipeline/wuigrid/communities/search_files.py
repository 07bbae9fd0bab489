"""The files that the design step writes of a community's loads and of its searches."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from wuigrid.communities.store import Contents, unpriced
from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.design import as_records, columns_of
from wuigrid.microgrid.model.shutoffs import coverage, of_each_kind, shared_draw, sum_during
from wuigrid.microgrid.model.simulate import hourly_columns
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.optimise import Optimum
from wuigrid.microgrid.search.picks import lost_with_grid_up
from wuigrid.microgrid.search.purchase import NET_BILLING_MOST
from wuigrid.microgrid.search.sensitivity import sensitivity
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.sizing.step import Searches
from wuigrid.tariffs.bill import bill_of_hours
from wuigrid.year import HOUR_OF_DAY, HOURS, MONTH

_SEASONS = ("winter", "spring", "summer", "autumn")  # winter is December to February, in the north
_SIZE_KEYS = {
    "pv_kw": "solar array (pv.max_kw)",
    "turbines": "number of turbines (wind.max_turbines)",
    "battery_kwh": "battery (battery.max_kwh)",
    "battery_kw": "battery power",
    "generator_kw": "generator (generator.max_sets)",
}
# These quote a value or a range that no search depends on, so the pricing step fills them in.
_LEFT_FOR_PRICING = ("lost_load_usd_per_year", "capital_low_usd", "capital_high_usd")


def _stored(columns: Mapping[str, ArrayLike]) -> pa.Table:
    """A table as it is stored. Seven digits are plenty, and Arrow writes them faster than pandas rounds."""
    stored = {}
    for name, column in columns.items():
        values = np.asarray(column)
        if name in _LEFT_FOR_PRICING:
            stored[name] = pa.nulls(len(values), pa.float32())
        else:
            stored[name] = pa.array(
                values.astype("f4") if values.dtype == float else values, from_pandas=True
            )
    return pa.table(stored)


def load_files(sites_by_heating: dict[str, Site], southern: bool = False) -> Contents:
    """The mean day of each season, and the year's use and bill, under each heating option."""
    heatings, sites = list(sites_by_heating), list(sites_by_heating.values())
    season = (MONTH + 6 * southern) % 12 // 3
    slot = season * 24 + HOUR_OF_DAY
    hours_in_slot = np.bincount(slot)
    by_season = {
        "heating": np.repeat(heatings, len(hours_in_slot)),
        "season": np.tile(np.repeat(_SEASONS, 24), len(sites)),
        "hour": np.tile(np.arange(24), len(_SEASONS) * len(sites)),
        "load_kw": np.concatenate([np.bincount(slot, site.load_kw) / hours_in_slot for site in sites]),
    }
    by_heating: dict[str, ArrayLike] = {
        "heating": heatings,
        "yearly_kwh": [site.load_kw.sum() for site in sites],
        "peak_kw": [site.peak_kw for site in sites],
        "bill_usd_per_home_month": [
            bill_of_hours(site.tariff, site.load_kw, np.zeros(HOURS), site.n_homes) / 12 / site.n_homes
            for site in sites
        ],
    }
    return {"load_by_season.csv": _stored(by_season), "load_by_heating.csv": _stored(by_heating)}


def search_files(site: Site, searches: Searches, with_sensitivity: bool) -> Contents:
    """The tables of one heating option's searches."""
    optimum = searches.shared_meter
    recommended = as_records(optimum.design("recommended"))
    tables = {
        unpriced("front"): optimum.front,
        unpriced("picks"): optimum.picks,
        "survival.csv": optimum.survival,
    }
    if searches.own_meters:
        tables[unpriced("front_own_meters")] = searches.own_meters.front
        tables[unpriced("picks_own_meters")] = searches.own_meters.picks
    if with_sensitivity:
        tables["sensitivity.csv"] = sensitivity(site, optimum)
    files: Contents = {name: _stored(columns_of(table)) for name, table in tables.items()}
    return files | {"hourly.parquet": _stored(hourly_columns(site, recommended, example_shutoff_hours(site)))}


def example_shutoff_hours(site: Site) -> Records:
    """The hours down in the year that is shown: the fixed windows, or a shutoff harder than 9 in 10."""
    if site.outages.fixed is not None or not site.outages.ever_fails:
        return site.down_share > 0
    shutoffs, *_ = of_each_kind(shared_draw(site.outages, 1000, 0))
    by_demand = shutoffs[np.argsort(sum_during(shutoffs, site.load_kw), kind="stable")]
    hardest_tenth = by_demand[len(shutoffs) * 9 // 10 :]
    ends_within_year = hardest_tenth["start"] + hardest_tenth["hours"] <= HOURS
    return coverage(hardest_tenth[[ends_within_year.argmax()]]) > 0


def _warnings(site: Site, optimum: Optimum) -> list[str]:
    """What a reader must know of the search's result."""
    search = site.settings.search
    picks = columns_of(optimum.picks)
    space = DesignSpace(site)
    warnings = [
        f"The {pick.replace('_', ' ')} design has the largest {_SIZE_KEYS[size]} "
        "that the search may try; a larger one might do better."
        for pick, sizes in zip(picks["pick"], picks["at_upper_bound"], strict=True)
        for size in sizes.split()
    ]
    row = optimum.row_of("recommended")
    nearest = SimpleNamespace(**{name: column[row] for name, column in picks.items()})
    if lost_with_grid_up(site, picks)[row]:
        warnings.append(
            f"The recommended design loses load even while the grid is up ({nearest.lolp:.2%} of demand "
            "in all). Raise grid.import_limit_kw, or allow larger equipment."
        )
    elif not nearest.meets_target:
        served = f"{nearest.shutoff_served_share:.1%} and " if site.shutoff_demand_kwh else ""
        warnings.append(
            f"No design serves {search.target_served_share:.1%} of shutoff demand with the generator under "
            f"{search.max_generator_hours:g} hours a year. The recommended one is the nearest: "
            f"{served}{nearest.generator_hours:.0f} hours."
        )
    if 0 < (most_kw := space.most["generator_kw"]) < space.ample_generator_kw:
        warnings.append(
            f"The generators allowed come to {most_kw:,.0f} kW, and the hardest hour would take "
            f"{space.ample_generator_kw:,.0f}. A design may cost more for that; raise generator.max_sets."
        )
    if nearest.beyond_net_billing:
        warnings.append(
            f"The recommended array makes {nearest.pv_share_of_use:.0%} of yearly use, and California's net "
            f"billing allows at most {NET_BILLING_MOST:.0%}. Lower pv.max_kw, or ask the utility."
        )
    if site.outages.fixed is None and site.down_share.mean() > 0.1:
        warnings.append(
            "The grid is down over a tenth of the time. Each outage is simulated apart from the others, "
            "which flatters a battery that has no time to refill between them."
        )
    return warnings


def _bound(site: Site, optimum: Optimum) -> dict[str, float]:
    """The linear program's lower bound on the cost, and how far above it the cheapest design lies."""
    from wuigrid.microgrid.search.bound import lower_bound  # scipy's solvers are slow to import

    cheapest = optimum.picks.set_index("pick").loc["cheapest"]
    least_usd = lower_bound(site).npc_usd
    if cheapest.capital_usd == 0:  # doing nothing is spared the controls, which the program pays for
        least_usd = min(least_usd, cheapest.npc_usd)
    return {
        "npc_usd": least_usd,
        "lec_usd_per_kwh": least_usd / site.project.worth.level / (site.demand_kwh - cheapest.unserved_kwh),
        "gap_share": (cheapest.npc_usd - least_usd) / max(abs(least_usd), 1),
    }


def design_facts(site: Site, optimum: Optimum) -> dict[str, Any]:
    """The content of design.json, less the figures that the pricing step adds."""
    settings = site.settings
    return {
        "yearly_kwh": float(site.load_kw.sum()),
        "peak_kw": site.peak_kw,
        "shutoffs_per_year": site.outages.rate_per_year,
        "shutoff_hours_per_year": float(site.down_share.sum()),
        **(site.outages.figures if settings.outages.model == "local" else {}),
        "critical_share": settings.outages.critical_share,
        "target_served_share": settings.search.target_served_share,
        "max_generator_hours": settings.search.max_generator_hours,
        "target_met": bool(optimum.picks["meets_target"].iloc[optimum.row_of("recommended")]),
        "tariff": site.tariff.name,
        "tariff_applies_to": site.tariff.applies_to,
        "pv_usd_per_kw": site.prices.pv_usd_per_kw,
        "controls_usd": site.prices.controls_usd,
        "load_control": settings.island.load_control,
        "generator_fuel": settings.generator.fuel,
        "generator_share_at_altitude": site.generator_share,
        "import_limit_kw": site.import_limit_kw,
        "export_limit_kw": site.export_limit_kw,
        "wire_m": site.wire_m,
        "wires_included": settings.grid.wires == "buried",
        "project_years": settings.finance.years,
        "bound": _bound(site, optimum) if settings.search.bound else None,
        "warnings": _warnings(site, optimum),
    }
