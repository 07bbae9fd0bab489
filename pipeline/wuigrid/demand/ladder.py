"""The EnergyPlus runs of a station: a fixed ladder of warmer and colder years, between which places lie."""

import csv
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wuigrid.bundle import bundled
from wuigrid.demand.machine_sizes import Machines, design_c, with_pump_of
from wuigrid.demand.place import Place
from wuigrid.demand.stock_rungs import stock_home_between
from wuigrid.settings.design.loads import Heating, Loads
from wuigrid.year import HOURS, MONTH, Hourly

if TYPE_CHECKING:  # the workflow lists runs on every start
    import pandas as pd

RUNG_C, STOCK_RUNG_C = 4, 8
# Thinner air carries less heat out through the leaks. In EnergyPlus about this share of our houses' heat
# goes with the air's density, and less of a heat pump's electricity, as the pump itself does worse.
LEAKAGE_SHARE_OF_HEAT, LEAKAGE_SHARE_OF_PUMP = 0.55, 0.3
SCALE_HEIGHT_M = 8400.0
# A heater or cooler that is off on one rung starts part of the way to the next, so a straight line between
# them is too high. A power of 0.5 is exact for such hours on average, and 1 for those that run on both.
CURVE_POWER = 0.6
_BUILT_ON_SITE = ("older", "newer")
_HVAC = ("heating_kw", "cooling_kw", "fans_kw")
_COLUMNS = ("total_kw", *_HVAC, "heat_kw", "air_c")


@dataclass(frozen=True)
class HouseRun:
    """One year, `shift_c` warmer than the station's. Without a `kind`: the prototype, or the user's model."""

    heating: Heating
    shift_c: int = 0
    kind: str | None = None
    before_electrifying: bool = False  # leaves `all_electric` out, to be compared with bills

    @property
    def name(self) -> str:
        shift = f"{'plus' if self.shift_c > 0 else 'minus'}{abs(self.shift_c)}" if self.shift_c else ""
        today = "today" if self.before_electrifying else ""
        return "_".join(filter(None, [self.kind, self.heating, today, shift]))

    @property
    def company(self) -> list["HouseRun"]:
        """The runs that share one model, this among them.

        A neighbour moves a home's loads in the fourth digit, so the company is the same whatever is needed.
        Manufactured homes stay alone, since a park needs no other kind.
        """
        if self.kind not in _BUILT_ON_SITE or self.heating != "heat_pump":
            return [self]
        return [replace(self, kind=kind) for kind in _BUILT_ON_SITE]

    def zone_for(self, zone: str) -> str:
        """Zones in which a stock home is built alike share its runs, under the first of them."""
        return _first_zones().get((self.kind, zone), zone)


@cache
def _first_zones() -> dict[tuple[str | None, str], str]:
    with bundled("resources/envelopes.csv").open(encoding="utf-8") as stream:
        rows = [(row["code"], row["zones"].split()) for row in csv.DictReader(stream)]
    return {(code, zone): zones[0] for code, zones in rows for zone in zones}


Houses = Mapping[HouseRun, "pd.DataFrame"]


def rung_weights(place: Place, rung_c: int = RUNG_C) -> dict[int, NDArray[np.float64]]:
    """For each rung that the place needs, its weight in each month."""
    position = np.round(np.array(place.shift_c) / rung_c, 6)
    rungs = range(int(np.floor(position.min())), int(np.ceil(position.max())) + 1)
    weights = {rung * rung_c: np.maximum(1 - np.abs(position - rung), 0) for rung in rungs}
    return {shift_c: by_month for shift_c, by_month in weights.items() if by_month.any()}


def uses_bills(loads: Loads, place: Place) -> bool:
    return place.billed_kwh is not None and loads.yearly_kwh_per_home is None


def todays_heating(loads: Loads, place: Place) -> Heating:
    """The option that stands for the homes as they are: the nearest that there is to today's mix."""
    if loads.homes == "stock" or "as_is" in loads.heating:
        return "as_is"
    has_gas = "gas" in loads.heating or (uses_bills(loads, place) and not loads.idf)
    return "gas" if has_gas else loads.heating[0]


def stock_run(kind: str) -> HouseRun:
    """One run serves every option, as the heat that a heat pump delivers is what any heater would have to."""
    return HouseRun("heat_pump", kind=kind)


def model_run(heating: Heating, loads: Loads, place: Place, today: bool = False) -> HouseRun:
    """The run of the prototype or the user's model behind an option.

    The prototype with gas is that with resistance, less its heater. Up the ladder, that saves a run a rung.
    """
    shared = heating == "gas" and not loads.idf and any(place.shift_c)
    before_electrifying = today and loads.all_electric and uses_bills(loads, place)
    return HouseRun("resistance" if shared else heating, before_electrifying=before_electrifying)


def house_runs(loads: Loads, place: Place) -> list[HouseRun]:
    """The runs that this community needs, at its station and in its climate zone."""
    is_known = place.billed_kwh or loads.yearly_kwh_per_home
    places = [place, place.unwarmed] if place.warming_c and is_known else [place]
    return list(dict.fromkeys(run for each in places for run in _runs_in_one_climate(loads, each)))


def _runs_in_one_climate(loads: Loads, place: Place) -> list[HouseRun]:
    if loads.homes == "stock":
        runs = [stock_run(homes.kind) for homes in place.homes if homes.share > 0]
    else:
        runs = [model_run(heating, loads, place) for heating in loads.heating]
        runs.append(model_run(todays_heating(loads, place), loads, place, today=True))
    rungs = rung_weights(
        place, STOCK_RUNG_C if loads.homes == "stock" and not place.on_close_rungs else RUNG_C
    )
    return [replace(run, shift_c=shift_c) for run in dict.fromkeys(runs) for shift_c in rungs]


def _air_density(rung: "pd.DataFrame", place: Place) -> float:
    """The place's over the station's. Height alone changes nothing."""
    if place.elevation_m is None or not any(place.shift_c):
        return 1.0
    return float(np.exp((rung["elevation_m"].iloc[0] - place.elevation_m) / SCALE_HEIGHT_M))


def interpolated_stock(houses: Houses, kind: str, place: Place) -> dict[str, Hourly]:
    """A kind of stock home in the place's own climate and air."""
    if place.on_close_rungs:
        close = interpolated(houses, stock_run(kind), place)
        return close | {"household_kw": close["total_kw"] - sum(close[column] for column in _HVAC)}
    position = np.round(np.array(place.shift_c) / STOCK_RUNG_C, 6)
    below, above = np.floor(position), np.ceil(position)
    uses: dict[str, Hourly] = defaultdict(lambda: np.empty(HOURS))
    for pair in sorted(set(zip(below, above, strict=True))):
        colder, warmer = (houses[replace(stock_run(kind), shift_c=int(rung * STOCK_RUNG_C))] for rung in pair)
        hours = np.flatnonzero(((below == pair[0]) & (above == pair[1]))[MONTH - 1])
        warmer_share = (position - below)[MONTH[hours] - 1]
        for column, hourly in stock_home_between(colder, warmer, hours, warmer_share).items():
            uses[column][hours] = hourly
    density = _air_density(colder, place)
    uses["heat_kw"] *= 1 + LEAKAGE_SHARE_OF_HEAT * (density - 1)
    uses["heating_kw"] *= 1 + LEAKAGE_SHARE_OF_PUMP * (density - 1)
    return dict(uses)


def interpolated(houses: Houses, run: HouseRun, place: Place) -> dict[str, Hourly]:
    """`run` in the place's own climate and air, between close rungs. A column that it lacks is zero."""
    rungs, spans = [], []
    for shift_c, by_month in rung_weights(place).items():
        hours = np.flatnonzero(weight := by_month[MONTH - 1])
        rungs.append(houses[replace(run, shift_c=shift_c)])
        spans.append((hours, weight[hours]))
    if not any(place.shift_c):
        return _between(rungs, spans, _COLUMNS)

    density = _air_density(rungs[0], place)
    heat_factor = 1 + LEAKAGE_SHARE_OF_HEAT * (density - 1)
    pump_factor = 1 + LEAKAGE_SHARE_OF_PUMP * (density - 1)
    most_kw = {}
    if "summer_design_c" in rungs[0]:  # the prototype
        machines = Machines(rungs, *design_c(_between(rungs, spans, ["air_c"])["air_c"]), density)
        most_kw = machines.most_kw()
        if run.heating == "heat_pump":
            size_kw = machines.pump_kw() / heat_factor  # against the heat that the rungs need
            rungs = [with_pump_of(size_kw, rung) for rung in rungs]

    found = _between(rungs, spans, _COLUMNS)
    curved = _between(rungs, spans, [*_HVAC, "heat_kw"], CURVE_POWER)
    curved["heating_kw"] *= pump_factor if run.heating == "heat_pump" else heat_factor
    curved["heat_kw"] *= heat_factor
    curved |= {column: np.minimum(curved[column], kw) for column, kw in most_kw.items()}
    total_kw = found["total_kw"] + sum(curved[column] - found[column] for column in _HVAC)
    return found | curved | {"total_kw": total_kw}


def _between(
    rungs: Sequence["pd.DataFrame"],
    spans: Sequence[tuple[NDArray[np.intp], Hourly]],
    columns: Sequence[str],
    power: float = 1,
) -> dict[str, Hourly]:
    """Each rung has a span: the hours in which it counts, and its weights in them."""
    totals = {column: np.zeros(HOURS) for column in columns}
    for rung, (hours, weight) in zip(rungs, spans, strict=True):
        for column in filter(rung.__contains__, columns):
            totals[column][hours] += weight * rung[column].to_numpy(float)[hours] ** power
    return {column: total ** (1 / power) for column, total in totals.items()}
