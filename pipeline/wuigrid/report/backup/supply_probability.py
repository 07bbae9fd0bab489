"""The page's part for the supply probability method."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from wuigrid.io.results.backup import BackupResults
from wuigrid.report.backup.parts import (
    Columns,
    Part,
    flow_areas,
    in_unit,
    lines_by,
    size,
    table_of,
    yes_or_no,
)
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import exact_percent, large, percent
from wuigrid.report.units import US, Units
from wuigrid.report.words import listed

FLOWS = {
    "pv_kw": "PV",
    "fuel_cell_kw": "Fuel cell",
    "battery_kw": "Battery",
    "unserved_kw": "Unserved",
    "switched_off_kw": "Switched off",
}
SIZE_WORDS = {
    "fuel_cell_kw": "{} kW of fuel cell",
    "battery_kwh": "{} kWh of battery",
    "electrolyser_kw": "{} kW of electrolyser",
    "inverter_kw": "{} kW of inverter",
}
HYDROGEN_NOTE = (
    "Hydrogen on site is a system's own tank, and what it must buy to last the survival time. Its volume is "
    "in cylinders at 300 bar. Bought hydrogen is taken never to run out, and its cylinders are not priced."
)
PRIORITY_COLUMNS: Columns = {
    "system": ("System", str),
    "priority": ("Load", str),
    "survival_h": ("Survival time, h", size),
    "target_tsp": ("TSP asked", percent),
    "tsp": ("TSP reached", percent),
    "target_lpsp": ("LPSP allowed", percent),
    "worst_lpsp": ("Worst LPSP", percent),
}


def part(results: BackupResults, units: Units = US) -> Part:
    summary, tables, settings = results.summary, results.tables, results.facility["supply_probability"]
    cost, sign = f"yearly_cost_{settings['currency'].lower()}", {"USD": "$", "EUR": "€"}[settings["currency"]]
    long_h = settings["long_outage_h"]

    def money(value: float) -> str:
        return sign + large(value, 3)

    best = summary.sort_values(["meets_targets", cost], ascending=[False, True]).iloc[0]
    sizes: Columns = {
        "system": ("System", str),
        f"capital_{settings['currency'].lower()}": ("Purchase price", money),
        cost: ("Cost a year", money),
        "fuel_cell_kw": ("Fuel cell, kW", size),
        "battery_kwh": ("Battery, kWh", size),
        "inverter_kw": ("Inverter, kW", size),
        "tank_kg": ("Own tank, kg", size),
    }
    scores: Columns = {
        "hydrogen_on_site_kg": ("Hydrogen on site, kg", size),
        "tank_litres": in_unit("Its volume", units.fuel),
        "meets_targets": ("Meets targets", yes_or_no),
        "long_outage_lost_share": (f"Off or unserved in {long_h:g} h", percent),
        "long_outage_lpsp": ("Unserved, of what is left on", percent),
    }
    note = (
        "TSP: the share of outages carried through with no more loss than is allowed. "
        "LPSP: the share of energy lost in the survival time."
    )
    more = [table_of("Each priority of load", tables["priorities"], PRIORITY_COLUMNS, 2, note)]
    cost_axis = Axis(f"Cost a year, {sign}", from_zero=True)
    by_part = tables["costs"].pivot_table(cost, "system", "component", fill_value=0, sort=False)
    bars = [Series(name, by_part[name], by_part.index, "hbar") for name in by_part]
    charts = [Chart("Where the money goes", cost_axis, Axis(unit="category"), bars, stacked_bars=True)]
    if "cost_by_tsp" in tables:
        lines = lines_by(tables["cost_by_tsp"], "system", "tsp", cost)
        charts.append(
            Chart("Cost against supply probability", Axis("TSP of every priority", "share"), cost_axis, lines)
        )
    if "sized_for_long_outage" in tables:
        more.insert(
            0,
            table_of(
                f"Sized to carry the first priority for {long_h:g} hours",
                tables["sized_for_long_outage"],
                sizes,
            ),
        )
    steps, elapsed = tables["long_outage"], Axis("Hours into the outage")
    own = steps[steps["system"] == best.system]
    areas = flow_areas(own.assign(load_kw=own["load_kw"] + own.get("switched_off_kw", 0)), long_h, FLOWS)
    charts += [
        Chart(f"A {long_h:g}-hour outage", elapsed, Axis("kW"), areas, best.system),
        Chart(
            "The battery in that outage",
            elapsed,
            Axis("State of charge", "share", (0, 1)),
            lines_by(steps, "system", "begin_h", "soc"),
        ),
    ]
    systems = table_of("Systems", summary, sizes | scores, note=HYDROGEN_NOTE)
    return Part(_headline(best, settings, money, units), [systems], charts, more)


def _headline(best: pd.Series, settings: dict[str, Any], money: Callable[[float], str], units: Units) -> str:
    currency, priorities = settings["currency"].lower(), settings["priorities"]
    verdict = "is the cheapest that meets every target"
    if not best.meets_targets:
        verdict = "is the cheapest, but no system meets its targets"
    sizes = listed([words.format(size(best[key])) for key, words in SIZE_WORDS.items() if best[key] > 0])
    # Older results lack the price, the hydrogen on site and the load switched off.
    price = f"{money(best[f'capital_{currency}'])} to buy, or " if f"capital_{currency}" in best else ""
    sentences = [
        f"{best.system} {verdict}: {sizes}.",
        f"It costs {price}{money(best[f'yearly_cost_{currency}'])} a year in all.",
    ]
    if best.get("tank_litres"):
        unpriced = ", in cylinders that are not in the price" * bool(best.hydrogen_on_site_kg > best.tank_kg)
        sentences.append(
            f"For the survival time it needs {size(best.hydrogen_on_site_kg)} kg of hydrogen on site "
            f"({units.fuel.text(best.tank_litres, 3)} at 300 bar){unpriced}."
        )
    if most_lpsp := max(priority["lpsp"] for priority in priorities):
        sentences.append(f"The targets let up to {exact_percent(most_lpsp)} of a load go unserved.")
    if all(priority["share"] for priority in priorities):
        share = sum(priority["share"] for priority in priorities)
        if share < 1 - 1e-9:
            sentences.append(f"Only the {percent(share)} of the load that has a priority is counted.")
    lost = f"{percent(best.long_outage_lpsp)} of the load that is left on is unserved"
    if "long_outage_lost_share" in best:
        lost = f"{percent(best.long_outage_lost_share)} of the load is switched off or unserved"
    burnt = f", and it burns {size(best.long_outage_hydrogen_kg)} kg" if best.long_outage_hydrogen_kg else ""
    return " ".join([*sentences, f"In a {settings['long_outage_h']:g}-hour outage {lost}{burnt}."])
