"""The load of a community's average home, in the parts that are scaled and spread in different ways."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wuigrid.year import DAYS_IN_MONTH, HOURS, Hourly

_MID_MONTH_H = 24 * (np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH / 2)
_MONTH_STARTS_H = 24 * (np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH)
_KNOTS_H = np.r_[_MID_MONTH_H[-1] - HOURS, _MID_MONTH_H, _MID_MONTH_H[0] + HOURS]
_EACH_HOUR = np.arange(HOURS, dtype=float)


@dataclass(frozen=True)
class AverageHome:
    """`appliances_kw` is the large ones, which are on or off. Heating and cooling include their fans."""

    routine_kw: Hourly
    appliances_kw: Hourly
    cooling_kw: Hourly
    heating_kw: Hourly

    @property
    def weather_kw(self) -> Hourly:
        return self.cooling_kw + self.heating_kw

    @property
    def total_kw(self) -> Hourly:
        return self.routine_kw + self.appliances_kw + self.weather_kw

    def scaled(self, factor: float | Hourly) -> Self:
        return type(self)(*(factor * part_kw for part_kw in vars(self).values()))


def kwh_by_month(load_kw: Hourly) -> np.ndarray:
    return np.add.reduceat(np.asarray(load_kw), _MONTH_STARTS_H)


def through_months(monthly: np.ndarray) -> Hourly:
    """Straight lines from the middle of each month to the next, round the year."""
    return np.interp(_EACH_HOUR, _KNOTS_H, [monthly[-1], *monthly, monthly[0]])
