"""A year of metered load, on the one calendar."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wuigrid import year

LEAST_KWH_PER_HOME = 1500  # assumption: a fifth of a Californian house's yearly use
MOST_KWH_PER_HOME = 150_000  # assumption: twenty times that house's


@dataclass(frozen=True)
class MeteredLoad:
    kw: NDArray[np.float64]  # mean power in each step of the year
    step_h: float
    warnings: tuple[str, ...]  # they go into results, so they omit the file's name, often an account number
    read_as: str  # which column, in which unit

    @property
    def hourly_kw(self) -> year.Hourly:
        return self.kw.reshape(year.HOURS, -1).mean(axis=1)

    @property
    def yearly_kwh(self) -> float:
        return float(self.kw.sum() * self.step_h)

    def warnings_for(self, n_homes: int) -> list[str]:
        if n_homes and self.yearly_kwh > n_homes * MOST_KWH_PER_HOME:
            too_much = (
                f"The metered load is {self.yearly_kwh / n_homes:,.0f} kWh for each of its {n_homes:,} "
                "homes. If the file is a whole region's, as ResStock's totals are, set load_yearly_kwh."
            )
            return [too_much, *self.warnings]
        if self.yearly_kwh >= n_homes * LEAST_KWH_PER_HOME:
            return list(self.warnings)
        too_little = (
            f"The metered load is {self.yearly_kwh / n_homes:,.0f} kWh for each of its {n_homes:,} homes. "
            "If the file is one home's meter, set load_yearly_kwh to the use of them all."
        )
        return [too_little, *self.warnings]
