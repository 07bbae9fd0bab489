"""What would change a facility's order, and is not known."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from wuigrid.report.rounding import exact_percent, number, percent, percent_down
from wuigrid.report.units import Units

PERMIT_FROM_KW = 35  # about 50 bhp, above which CARB says to ask the air district
LIGHT_LOAD = 0.3  # of its rating, below which a diesel fouls; NFPA 110 tests at no less (recalled)
PROPANE_FILL = 0.8  # of a tank's volume, leaving room to expand (recalled)
SMALL_LOAD_KW = 1
KVA_PER_HP = 6  # to start across the line; an assumption


def checks(row: pd.Series, site: pd.Series, facility: Mapping[str, Any], units: Units) -> Iterator[str]:
    if not (row.generator_kw or row.battery_kwh):
        return
    outages = facility["outages"]
    if site.motor_start_kva:
        yield (
            f"Motors. Even during the highest burst of demand, it "
            f"can start one that draws {number(row.largest_motor_start_kva)} kVA, or about "
            f"{number(row.largest_motor_start_kva / KVA_PER_HP)} hp. For a larger pump or compressor, "
            "set island.motor_start_kva. A soft starter cuts the draw to about a third."
        )
    if outages["critical_share"] < 1:
        yield (
            f"Circuits. Only {exact_percent(outages['critical_share'])} of the load is backed up. "
            "Rewiring to set it apart is unpriced here."
        )
    if outages["model"] == "psps" and not outages["rate_per_year"]:
        yield (
            "Outages. These are the mean of circuits that had safety shutoffs in 2019 to 2021. Ask the "
            "utility for your own circuit's."
        )
    if row.generator_kw:
        yield _fuel(row, facility["generator"]["refuel_every_h"], units)
        yield from _engine(row, site, units)
    if site.peak_critical_kw > SMALL_LOAD_KW:
        yield "Codes. Rules for health care and life safety may ask for more. None is applied here."


def _fuel(row: pd.Series, refuel_every_h: int | None, units: Units) -> str:
    text = f"Fuel. The tank lasts {number(row.tank_hours_at_mean_load)} hours at the mean load, and "
    text += (
        f"is taken to be filled every {refuel_every_h} hours."
        if refuel_every_h
        else "no delivery is counted on."
    )
    if row.fuel == "propane":
        fuel, tank = units.fuel.text(row.tank_litres, 3), units.fuel.figure(row.tank_litres / PROPANE_FILL, 3)
        text += f" A propane tank is filled to {exact_percent(PROPANE_FILL)}, so {fuel} take one of {tank}."
    return text


def _engine(row: pd.Series, site: pd.Series, units: Units) -> Iterator[str]:
    yield "Start-up. A generator takes some seconds. What must not blink needs a UPS, unpriced here."
    if row.fuel == "diesel" and (load := site.mean_critical_kw / row.generator_kw) < LIGHT_LOAD:
        yield (
            f"Light load. The mean load is {percent_down(load)} of the rating, and a diesel gathers soot "
            f"below {exact_percent(LIGHT_LOAD)}. Exercise it on a load bank, or choose propane."
        )
    if site.peak_critical_kw <= SMALL_LOAD_KW:
        yield "Smaller sets. A portable one costs less, if someone can start it: see method coverage."
    if site.generator_share < 0.97:
        yield (
            f"Altitude. At {units.height.text(site.elevation_m)} a set gives "
            f"{percent(site.generator_share)} of its rating, which is allowed for."
        )
    if row.added_generator_kw and row.generator_kw / row.generator_sets > PERMIT_FROM_KW:
        yield "Permits. Ask the air district about an engine of this size. The cleanest cost more."
