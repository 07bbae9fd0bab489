"""The page's part for the coverage method."""

import pandas as pd

from wuigrid.io.generator_table import LITRES_PER_GALLON
from wuigrid.io.results.backup import BackupResults
from wuigrid.report.backup.parts import (
    Columns,
    Part,
    dollars,
    in_unit,
    lines_by,
    size,
    table_of,
    tested_on,
)
from wuigrid.report.charts import Axis, Chart
from wuigrid.report.rounding import exact_percent, percent, tonnes
from wuigrid.report.units import US, Units
from wuigrid.report.words import listed

KINDS = {
    "generator": "Generator",
    "battery": "Battery",
    "pv_battery": "PV and battery",
    "fuel_cell": "Fuel cell",
}


def _columns(units: Units) -> Columns:
    return {
        "system": ("System", str),
        "fresh_coverage": ("Outages covered", percent),
        "power_kw": ("Power, kW", size),
        "tank_litres": in_unit("Tank", units.fuel),
        "battery_kwh": ("Battery, kWh", size),
        "hydrogen_kg": ("Hydrogen, kg", size),
        "pv_m2": in_unit("Panels", units.area),
        "initial_cost_usd": ("Purchase price", dollars),
        "lifetime_cost_usd": ("Lifetime cost", dollars),
        "lifetime_co2_kg": ("Lifetime CO₂e", tonnes),
    }


def _sizes(system: pd.Series, units: Units) -> str:
    phrases = {
        "power_kw": f"{size(system.power_kw)} kW",
        "battery_kwh": f"{size(system.battery_kwh)} kWh of battery",
        "pv_m2": f"{units.area.text(system.pv_m2, 3)} of panels",
        "hydrogen_kg": f"{size(system.hydrogen_kg)} kg of hydrogen",
        "tank_litres": f"a tank of {units.fuel.text(system.tank_litres, 3)}",
    }
    return listed([phrase for key, phrase in phrases.items() if system[key] > 0])


def part(results: BackupResults, units: Units = US) -> Part:
    summary, years = results.summary, results.facility["coverage"]["years"]
    if "tank_litres" not in summary:  # older results
        summary = summary.assign(tank_litres=summary["tank_gallons"] * LITRES_PER_GALLON)
    sized, target = summary[summary["origin"] == "sized"], summary["target"].max()
    if len(sized):
        best = sized[sized["target"] == target].nsmallest(1, "lifetime_cost_usd").iloc[0]
        lead = f"{best.system} of outages is the cheapest sized for that share"
    else:
        best = summary.sort_values(["fresh_coverage", "lifetime_cost_usd"], ascending=[False, True]).iloc[0]
        lead = best.system
    headline = (
        f"{lead}: {_sizes(best, units)}. It costs {dollars(best.initial_cost_usd)} to buy and "
        f"{dollars(best.lifetime_cost_usd)} over {years} years, and carries the load through "
        f"{percent(best.fresh_coverage)} of outages."
    )
    note = (
        f"Coverage is measured on {tested_on(results)}. Hydrogen is in cylinders at 300 bar. "
        "Negative CO₂e is grid power avoided."
    )
    table = table_of("Systems", summary, _columns(units), note=note)
    return Part(headline, [table], _charts(results.tables, target, units) if len(sized) else [])


def _charts(tables: dict[str, pd.DataFrame], target: float, units: Units) -> list[Chart]:
    covered, cost = Axis("Outages covered", "share"), Axis("Lifetime cost", "usd", from_zero=True)
    curves = tables["coverage"]
    prices = tables["sensitivity"].query("component == 'all' and target == @target")
    charts = [
        Chart(
            "Cost against coverage",
            covered,
            cost,
            lines_by(curves, "kind", "coverage", "lifetime_cost_usd", KINDS.__getitem__),
        ),
        Chart(
            "Warming against coverage",
            covered,
            Axis("Lifetime kg CO₂e"),
            lines_by(curves, "kind", "coverage", "lifetime_co2_kg", KINDS.__getitem__),
        ),
        Chart(
            "If prices were different",
            Axis("Prices of the main parts and of fuel", "share"),
            cost,
            lines_by(prices, "kind", "factor", "lifetime_cost_usd", KINDS.__getitem__),
            f"Each system is sized anew for {exact_percent(target)} of outages.",
        ),
    ]
    if "shading" in tables:
        shaded = lines_by(
            tables["shading"], "shading", "coverage", "lifetime_cost_usd", lambda s: f"{s:.0%} shade"
        )
        charts.append(Chart("PV and battery in the shade", covered, cost, shaded))
    for kind, rows in tables["refuelling"].groupby("kind", sort=False) if "refuelling" in tables else []:
        label, tank_size = "Hydrogen, kg", rows["tank_size"]
        if kind == "generator":  # whose tank the results give in gallons
            label, tank_size = f"Tank, {units.fuel.many}", units.fuel.of(tank_size * LITRES_PER_GALLON)
        tanks = lines_by(
            rows.assign(tank_size=tank_size),
            "visit_usd",
            "outage_hours_per_year",
            "tank_size",
            lambda v: f"{dollars(v)} a visit",
        )
        unit = Axis(label, from_zero=True)
        charts.append(
            Chart(
                f"{KINDS[kind]}: the best tank when refuelling costs money",
                Axis("Outage hours a year"),
                unit,
                tanks,
            )
        )
    return charts
