"""A community's load: its homes, each on a routine of its own."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wuigrid.settings.loads import Loads
from wuigrid.year import HOURS, Hourly

# Assumptions. Half the variance in timing is a household's habit, and half changes by the day. Heating and
# cooling follow the weather, which all homes share, so they spread far less than the routine does.
HABIT_SHARE = 0.5
WEATHER_SPREAD_SHARE = 0.33
SPELL_H = 3  # gives the correlation of 0.7 from hour to hour that a metered home shows
_FOLLOW_WEATHER = ["heating_kw", "cooling_kw", "fans_kw"]
_DAYS = HOURS // 24


def community_loads_kw(
    houses: Mapping[str, pd.DataFrame], n_homes: int, loads: Loads, seed: int
) -> dict[str, Hourly]:
    """The hourly load of `n_homes` under each heating option, with exactly their yearly energy.

    Every option has the same households and the same scale, so options differ by their heating alone.
    """
    if n_homes == 0:
        return {heating: np.zeros(HOURS) for heating in houses}
    rng = np.random.default_rng(seed)
    delays_h = loads.timing_spread_h * _standard_delays(n_homes, rng)
    routine_shares, weather_shares = (
        _shares_by_delay(delays_h),
        _shares_by_delay(delays_h * WEATHER_SPREAD_SHARE),
    )
    variation = _variation(loads.hourly_variation / np.sqrt(n_homes), rng)
    scale = 1.0
    if loads.yearly_kwh_per_home is not None:
        scale = loads.yearly_kwh_per_home / houses[loads.heating[0]]["total_kw"].sum()
    community = {}
    for heating, house in houses.items():
        weather_kw = sum((house[use].to_numpy() for use in _FOLLOW_WEATHER if use in house), np.zeros(HOURS))
        routine_kw = _delayed(np.maximum(house["total_kw"].to_numpy() - weather_kw, 0), routine_shares)
        varied_kw = routine_kw * variation
        if varied_kw.any():
            varied_kw *= routine_kw.sum() / varied_kw.sum()
        community[heating] = n_homes * scale * (varied_kw + _delayed(weather_kw, weather_shares))
    return community


def _standard_delays(n_homes: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """How late each home runs on each day, in standard deviations. The community as a whole is on time."""
    habit = rng.standard_normal(n_homes)
    by_day = rng.standard_normal((_DAYS, n_homes))
    return np.clip(np.sqrt(HABIT_SHARE) * (habit - habit.mean()) + np.sqrt(1 - HABIT_SHARE) * by_day, -3, 3)


def _shares_by_delay(delays_h: NDArray[np.float64]) -> dict[int, Hourly]:
    """For each whole delay, the share of every hour's load that has it. Fractions split between two hours."""
    earlier = np.floor(delays_h).astype(int)
    later_share = (delays_h - earlier).ravel()
    delays = range(earlier.min(), earlier.max() + 2)
    cells = ((earlier - delays[0]) * _DAYS + np.arange(_DAYS)[:, None]).ravel()
    homes = np.bincount(cells, 1 - later_share, len(delays) * _DAYS)
    homes += np.bincount(cells + _DAYS, later_share, len(delays) * _DAYS)
    return dict(zip(delays, np.repeat(homes / delays_h.shape[1], 24).reshape(-1, HOURS), strict=True))


def _delayed(load_kw: Hourly, shares: dict[int, Hourly]) -> Hourly:
    return sum((np.roll(load_kw * share, delay_h) for delay_h, share in shares.items()), np.zeros(HOURS))


def _variation(deviation: float, rng: np.random.Generator) -> Hourly:
    """Positive factors about 1. The house's profiles are averages, far smoother than any few real homes."""
    if deviation < 1e-6:
        return np.ones(HOURS)
    spells = rng.gamma(deviation**-2 / SPELL_H, deviation**2, HOURS + SPELL_H - 1)
    return np.convolve(spells, np.ones(SPELL_H), "valid")
