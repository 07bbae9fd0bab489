"""Life-cycle cost and emissions of designs (Perera et al. 2023, section 4.6, with salvage)."""

from functools import cache, reduce

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import Array, Records
from wuigrid.microgrid.model.design import DESIGN, Designs, figures_of
from wuigrid.microgrid.model.fuel import co2_kg_per_litre
from wuigrid.microgrid.model.parts import (
    Parts,
    capital_usd,
    embodied_co2_kg,
    incentives_usd,
    parts_of,
    present_cost_usd,
)
from wuigrid.microgrid.model.simulate import Operation, operate, operate_once
from wuigrid.microgrid.model.site import Site
from wuigrid.tariffs.bill import yearly_bill_usd

Scores = dict[str, Array]  # result columns, with a value for each design
_JUDGED = (
    "lec_usd_per_kwh",
    "lolp",
    "grid_integration",
    "co2_kg_per_kwh",
    "shutoff_served_share",
    "generator_hours",
)


def bill_usd_per_year(site: Site, run: Operation) -> Array:
    """What the homes pay for electricity at today's prices, with any that they are billed for in outages."""
    grid_usd = yearly_bill_usd(
        site.tariff, run.import_kwh_by_bin, run.peak_kw_by_bin, run.export_usd, site.n_homes
    )
    islanded_kwh = site.shutoff_demand_kwh - run.shutoff_unserved_kwh
    return grid_usd + site.tariff.islanded_usd_per_kwh * islanded_kwh


def _present_costs(site: Site, parts: Parts, bill_usd: Array, fuel_litres: Array, run: Operation) -> Scores:
    """The columns that sum to the net present cost."""
    finance, worth = site.settings.finance, site.project.worth
    part_usd = {name: present_cost_usd(site.project, part) for name, part in parts.items()}
    lost_load_usd_per_kwh = finance.lost_load_usd_per_kwh if finance.include_lost_load else 0.0
    return {
        "npc_pv_usd": part_usd["pv"],
        "npc_wind_usd": part_usd["wind"],
        "npc_battery_usd": part_usd["battery"],
        "npc_generator_usd": part_usd["generator"] + part_usd["tank"],
        "npc_controls_usd": part_usd["controls"] + part_usd["controls_at_homes"],
        "npc_wires_usd": part_usd["wires"],
        "npc_fuel_usd": fuel_litres * (site.prices.fuel_usd_per_litre * worth.fuel),
        "npc_grid_usd": bill_usd * worth.electricity,
        "npc_lost_load_usd": run.unserved_kwh * (lost_load_usd_per_kwh * worth.level),
        "npc_incentives_usd": 0.0 - incentives_usd(site.prices, parts),
    }


def _co2_kg_per_year(site: Site, parts: Parts, import_kwh: Array, fuel_litres: Array) -> Array:
    """A year's share of the embodied CO2e, and that of power bought and fuel burnt (eq. 12).

    Exports earn no credit.
    """
    settings = site.settings
    return (
        embodied_co2_kg(site.project, parts) / settings.finance.years
        + import_kwh * settings.grid.co2_kg_per_kwh
        + fuel_litres * co2_kg_per_litre(settings.generator)
    )


def co2_kg_per_year(site: Site, designs: Designs, run: Operation) -> Array:
    """That one column of `appraise`."""
    parts = parts_of(site.project, designs, run.battery_wear, run.generator_hours, has_controls=True)
    return _co2_kg_per_year(site, parts, run.import_kwh_by_bin.sum(axis=0), run.all_fuel_litres)


def appraise(site: Site, designs: Designs, run: Operation, built: bool = True, brief: bool = False) -> Scores:
    """Every result column of designs that were run, or if `brief` only those that they are ranked by.

    Designs that are not `built` as a microgrid have no controls.
    """
    parts = parts_of(site.project, designs, run.battery_wear, run.generator_hours, has_controls=built)
    bill_usd = bill_usd_per_year(site, run)
    fuel_litres = run.all_fuel_litres
    present_costs = _present_costs(site, parts, bill_usd, fuel_litres, run)
    npc_usd = reduce(np.add, present_costs.values())
    level_worth = site.project.worth.level

    served_kwh = np.maximum(site.demand_kwh - run.unserved_kwh, 1e-9)
    import_kwh = run.import_kwh_by_bin.sum(axis=0)
    co2_kg = _co2_kg_per_year(site, parts, import_kwh, fuel_litres)
    unserved_share = run.shutoff_unserved_kwh / (site.shutoff_demand_kwh or np.nan)
    served_share: Array = np.maximum(1 - unserved_share, 0).round(9)
    objectives: Scores = {
        "lec_usd_per_kwh": npc_usd / level_worth / served_kwh,
        "lolp": np.minimum(run.unserved_kwh / site.demand_kwh, 1),
        "grid_integration": import_kwh / site.demand_kwh,
        "co2_kg_per_kwh": co2_kg / served_kwh,
    }
    if brief:
        return objectives | {"shutoff_served_share": served_share, "generator_hours": run.generator_hours}

    renewable_kwh = designs["pv_kw"] * site.pv_kwh_per_kw + designs["turbines"] * site.kwh_per_turbine
    return objectives | {
        "renewable_share": np.maximum(np.round(1 - (import_kwh + run.generator_kwh) / served_kwh, 12), 0),
        "wasted_renewable_share": run.wasted_kwh / np.maximum(renewable_kwh, 1e-9),
        "shutoff_served_share": served_share,
        "capital_usd": capital_usd(parts),
        "npc_usd": npc_usd,
        "usd_per_home_month": npc_usd / (level_worth * 12 * site.n_homes),
        "bill_usd_per_year": bill_usd,
        "upkeep_usd_per_year": np.sum([part.upkeep_usd_per_year for part in parts.values()], axis=0),
        "renewable_kwh": renewable_kwh,
        "export_kwh": run.export_kwh,
        "generator_hours": run.generator_hours,
        "fuel_litres": fuel_litres,
        "unserved_kwh": run.unserved_kwh,
        "co2_kg_per_year": co2_kg,
        "battery_life_years": np.where(designs["battery_kwh"] > 0, parts["battery"].life_years, np.nan),
        "lost_load_usd_per_year": run.unserved_kwh * site.settings.finance.lost_load_usd_per_kwh,
        **present_costs,
    }


def score(site: Site, designs: Designs, shutoffs: Records, built: bool = True) -> Scores:
    """Every result column of these designs, run through the year and through `shutoffs`."""
    return appraise(site, designs, operate(site, designs, shutoffs), built)


def score_once(site: Site, designs: Designs, shutoffs: Records, built: bool = True) -> Scores:
    """`score`, for finalists, whose runs the site remembers."""
    return appraise(site, designs, operate_once(site, designs, shutoffs), built)


def score_roughly(site: Site, designs: Designs, shutoffs: Records) -> Scores:
    """The columns that designs are ranked by, in single precision. They only guide the search."""
    return appraise(site, designs, operate(site, designs, shutoffs, rough=True), brief=True)


def score_table(site: Site, designs: Designs, shutoffs: Records, built: bool = True) -> pd.DataFrame:
    """The rows of front.csv for these designs."""
    return table_of(site, designs, score_once(site, designs, shutoffs, built))


def table_of(site: Site, designs: Designs, scores: Scores) -> pd.DataFrame:
    """The rows of front.csv for designs with these scores."""
    sizes = {
        "pv_kw": designs["pv_kw"],
        "wind_kw": designs["turbines"] * site.turbine.rated_kw,
        "battery_kwh": designs["battery_kwh"],
        "generator_kw": designs["generator_kw"],
    }
    columns = {**sizes, **scores, **{name: designs[name] for name in DESIGN.names or ()}}
    return pd.DataFrame(np.array(list(columns.values())).T, columns=_headings(tuple(columns)), copy=False)


@cache
def _headings(names: tuple[str, ...]) -> pd.Index:
    """Tables that share their headings are much quicker to make and to join."""
    return pd.Index(names)


def judged(scores: Scores | pd.DataFrame) -> Scores:
    """The columns that designs are ranked by."""
    if isinstance(scores, pd.DataFrame):
        return dict(zip(_JUDGED, figures_of(scores, _JUDGED).T, strict=True))
    return {name: scores[name] for name in _JUDGED}
