"""A stock home's year between two runs of EnergyPlus, one in colder weather and one in warmer.

Its machines are the same in both. Following where each starts and stops lets the runs lie far apart.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wuigrid.demand.machine_sizes import CRANKCASE_BELOW_C, CRANKCASE_KW, DEFROSTS_UP_TO_C
from wuigrid.year import Hourly

if TYPE_CHECKING:  # the workflow lists runs on every start
    import pandas as pd

Uses = dict[str, Hourly]

_USES = ("air_c", "household_kw", "heat_kw", "heating_kw", "cooling_kw", "fans_kw")
_SOME_HOURS = slice(None, None, 5)  # enough for a median, and of every time of day
_OFF_KW = 1e-3
_PLAINLY_ON_SHARE = 0.02  # of a machine's highest hour
# Round figures of the heat pump, from its runs
_PUMP_KW = 8.0
_PUMP_GAIN_PER_C = 0.035  # of the most that it can give
_DRAW_FALL_PER_C = 0.02  # of its draw for the same heat
_MILD_DRAW_PER_HEAT = 0.27


def stock_home_between(
    colder: "pd.DataFrame", warmer: "pd.DataFrame", hours: NDArray[np.intp], warmer_share: Hourly
) -> Uses:
    """The air and the uses in these hours, each of which lies its `warmer_share` of the way."""
    cold_year, warm_year = _columns(colder), _columns(warmer)
    cold, warm = _uses_in(cold_year, hours), _uses_in(warm_year, hours)
    if colder is warmer:
        return {column: cold[column] for column in _USES}
    uses = {
        column: _between(cold[column], warm[column], warmer_share) for column in ("air_c", "household_kw")
    }
    for column in ("heat_kw", "cooling_kw", "fans_kw"):
        # A machine that is off in one run stops part of the way there, at the pace of the other hours.
        fall_kw = _usual_fall_kw(cold_year[column][_SOME_HOURS], warm_year[column][_SOME_HOURS])
        off_kw = np.minimum(np.maximum(cold[column], warm[column]) - fall_kw, 0)
        cold_kw, warm_kw = (np.where(run[column] > _OFF_KW, run[column], off_kw) for run in (cold, warm))
        uses[column] = np.maximum(_between(cold_kw, warm_kw, warmer_share), 0)

    backup_kw = _backup_kw(cold, warm, warmer_share)
    pumped_kw = uses["heat_kw"] - backup_kw
    pump_kw = pumped_kw * _draw_per_heat(cold, warm, warmer_share) + _crankcase_kw(uses["air_c"], pumped_kw)
    return uses | {"heating_kw": pump_kw + backup_kw}


def _between(cold: Hourly, warm: Hourly, warmer_share: Hourly) -> Hourly:
    return cold + warmer_share * (warm - cold)


def _columns(run: "pd.DataFrame") -> Uses:
    """All at once, since pandas is slow to hand out each."""
    return dict(zip(run.columns.tolist(), run.to_numpy(float).T, strict=True))


def _uses_in(year: Uses, hours: NDArray[np.intp]) -> Uses:
    read = ("air_c", "total_kw", "heat_kw", "heating_kw", "backup_kw", "cooling_kw", "fans_kw")
    uses = {column: year[column][hours] for column in read}
    uses["household_kw"] = uses["total_kw"] - uses["heating_kw"] - uses["cooling_kw"] - uses["fans_kw"]
    uses["pumped_kw"] = uses["heat_kw"] - uses["backup_kw"]
    return uses


def _usual_fall_kw(cold_kw: Hourly, warm_kw: Hourly) -> float:
    """How far a machine's load differs between the runs, in the hours in which it runs in both."""
    most_kw = max(cold_kw.max(), warm_kw.max())
    falls_kw = np.abs(cold_kw - warm_kw)[np.minimum(cold_kw, warm_kw) > _PLAINLY_ON_SHARE * most_kw]
    return float(np.median(falls_kw) if len(falls_kw) else most_kw)


def _backup_kw(cold: Uses, warm: Uses, warmer_share: Hourly) -> Hourly:
    """The backup heater stops where the pump can give all the heat."""
    most_pumped_kw = cold["pumped_kw"] * (1 + _PUMP_GAIN_PER_C * (warm["air_c"] - cold["air_c"]))
    spare_kw = np.maximum(most_pumped_kw - warm["heat_kw"], 0)
    warm_kw = np.where(warm["backup_kw"] > _OFF_KW, warm["backup_kw"], -spare_kw)
    return np.maximum(_between(cold["backup_kw"], warm_kw, warmer_share), 0)


def _crankcase_kw(air_c: Hourly, pumped_kw: Hourly) -> Hourly:
    """Its heater is on in the cold, while the pump rests."""
    return CRANKCASE_KW * (air_c < CRANKCASE_BELOW_C) * np.maximum(1 - pumped_kw / _PUMP_KW, 0)


def _draw_per_heat(cold: Uses, warm: Uses, warmer_share: Hourly) -> Hourly:
    """The pump's. Defrosting sets in at a step, so an hour follows the run that is on its side of that."""
    in_cold, in_warm = _draw_per_heat_in(cold), _draw_per_heat_in(warm)
    air_c = _between(cold["air_c"], warm["air_c"], warmer_share)
    runs_in_warm = warm["pumped_kw"] > _OFF_KW
    on_one_side = np.where(runs_in_warm, _between(in_cold, in_warm, warmer_share), in_cold)
    from_warm = in_warm * (1 + _DRAW_FALL_PER_C * (warm["air_c"] - air_c))
    without_frost = np.where(runs_in_warm, from_warm, np.minimum(in_cold, _MILD_DRAW_PER_HEAT))
    across_the_step = np.where(air_c <= DEFROSTS_UP_TO_C, in_cold, without_frost)
    is_across = (cold["air_c"] <= DEFROSTS_UP_TO_C) & (warm["air_c"] > DEFROSTS_UP_TO_C)
    return np.where(is_across, across_the_step, on_one_side)


def _draw_per_heat_in(run: Uses) -> Hourly:
    pump_kw = run["heating_kw"] - run["backup_kw"] - _crankcase_kw(run["air_c"], run["pumped_kw"])
    return np.maximum(pump_kw, 0) / np.maximum(run["pumped_kw"], _OFF_KW)
