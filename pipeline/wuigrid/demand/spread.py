"""From the average home to a few real ones, each on a routine of its own."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from wuigrid.demand.average_home import AverageHome, kwh_by_month
from wuigrid.settings.design.loads import Heating, Loads
from wuigrid.year import DAYS_IN_MONTH, HOURS, Hourly

# Assumptions. Half the variance in timing is a household's habit, and half changes by the day. Heating and
# cooling follow the weather, which all homes share, so they spread far less than the routine does.
HABIT_SHARE = 0.5
WEATHER_SPREAD_SHARE = 0.33
SPELL_H = 3  # gives the correlation of 0.7 from hour to hour that a metered home shows
# A dryer, an oven, a water heater or a well pump draws this much in an hour in which it runs.
APPLIANCE_KW = 2.0
ONE_HOME_VARIATION = 0.7  # of a home about its community's load, fitted to ten metered homes in Fontana
MOST_ROUTINES = 200  # more stock homes than this are as smooth as these
_DAYS = HOURS // 24


def mean_home_kw(
    options: Mapping[Heating, AverageHome], n_homes: int, loads: Loads, seed: int, keep_months: bool
) -> dict[str, Hourly]:
    """The mean hourly load of `n_homes` under each option, with exactly the average home's yearly energy.

    Every option has the same households. With `keep_months`, chance moves no energy between months.
    """
    if n_homes == 0:
        return {heating: np.zeros(HOURS) for heating in options}
    rng = np.random.default_rng(seed)
    n_routines = min(n_homes, MOST_ROUTINES) if loads.homes == "stock" else n_homes
    delays_h = loads.timing_spread_h * _standard_delays(n_routines, rng)
    routine_shares, weather_shares = (
        _shares_by_delay(delays_h),
        _shares_by_delay(delays_h * WEATHER_SPREAD_SHARE),
    )
    variation = _variation(loads.hourly_variation / np.sqrt(n_homes), rng)
    appliances_kw = next(iter(options.values())).appliances_kw
    in_use = _appliances_in_use(_delayed(appliances_kw, routine_shares), n_homes, rng)
    mean_kw: dict[str, Hourly] = {}
    for heating, home in options.items():
        home_kw = _varied(_delayed(home.routine_kw, routine_shares), variation, keep_months)
        home_kw += _delayed(home.weather_kw, weather_shares)
        if home.appliances_kw.any():
            home_kw += _varied(_delayed(home.appliances_kw, routine_shares), in_use, keep_months)
        mean_kw[heating] = home_kw
    return mean_kw


def one_home_kw(mean_kw: Hourly, n_homes: int) -> Hourly:
    """One home's load: the mean of `n_homes`, with the peaks that taking that mean has smoothed away.

    Load above the year's mean is mostly heating and cooling, whose machines cannot draw several times as
    much, so it varies less. Every community gets the same household, so that chance sets none apart.
    """
    varying_kw = np.sqrt(mean_kw * np.minimum(mean_kw, mean_kw.mean()))
    factors = _variation(ONE_HOME_VARIATION * np.sqrt(1 - 1 / n_homes), np.random.default_rng(0))
    return mean_kw - varying_kw + _varied(varying_kw, factors, keep_months=True)


def _varied(load_kw: Hourly, factors: Hourly, keep_months: bool) -> Hourly:
    """A period whose factors are all nought keeps its load as it is."""
    varied_kw = load_kw * factors
    if not keep_months:
        return varied_kw * (load_kw.sum() / varied_kw.sum()) if varied_kw.any() else load_kw
    due_kwh, drawn_kwh = (np.repeat(kwh_by_month(kw), 24 * DAYS_IN_MONTH) for kw in (load_kw, varied_kw))
    return np.divide(varied_kw * due_kwh, drawn_kwh, out=load_kw.copy(), where=drawn_kwh > 0)


def _appliances_in_use(mean_kw: Hourly, n_homes: int, rng: np.random.Generator) -> Hourly:
    """Factors about 1: in each home, each of two large appliances is either on or off."""
    chance = np.clip(mean_kw / (2 * APPLIANCE_KW), 1e-9, 1)
    return rng.binomial(2 * n_homes, chance) / (2 * n_homes * chance)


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
    delayed_kw = np.zeros(2 * HOURS)  # what passes the year's end goes on in January
    for delay_h, share in shares.items():
        delayed_kw[delay_h % HOURS :][:HOURS] += load_kw * share
    return delayed_kw[:HOURS] + delayed_kw[HOURS:]


def _variation(deviation: float, rng: np.random.Generator) -> Hourly:
    """Positive factors about 1. The house's profiles are averages, far smoother than any few real homes."""
    if deviation < 1e-6:
        return np.ones(HOURS)
    spells = rng.gamma(deviation**-2 / SPELL_H, deviation**2, HOURS + SPELL_H - 1)
    return np.convolve(spells, np.ones(SPELL_H), "valid")
