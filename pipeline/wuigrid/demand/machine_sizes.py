"""Give the prototype, on every rung, the machines that EnergyPlus would choose in the place's own climate.

Each run sizes its own, but a place's winter and summer lie on different rungs. Size matters: the machines run
flat out at the peak, and a smaller heat pump leaves more to its backup heater.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wuigrid.year import Hourly

if TYPE_CHECKING:  # the workflow lists runs on every start
    import pandas as pd

EXCEEDED_SHARE = 0.004  # ASHRAE's 99.6% heating and 0.4% cooling conditions
# In EnergyPlus, a cooler's size, a heater's and a heat pump's for winter go as these powers of air's density.
COOLER_POWER, HEATER_POWER, WINTER_PUMP_POWER = -1.0, 0.35, -0.65
# Of every heat pump, as in PNNL's prototype
DEFROSTS_UP_TO_C, CRANKCASE_BELOW_C, CRANKCASE_KW = 5, 10, 0.2


def design_c(air_c: Hourly) -> tuple[float, float]:
    """The winter's temperature and the summer's, which machines are sized for."""
    winter_c, summer_c = np.quantile(air_c, [EXCEEDED_SHARE, 1 - EXCEEDED_SHARE])
    return float(winter_c), float(summer_c)


@dataclass(frozen=True)
class Machines:
    """Those of a place, from its `rungs`, coldest first. Its air's `density` is over the station's."""

    rungs: Sequence["pd.DataFrame"]
    winter_design_c: float
    summer_design_c: float
    density: float

    def most_kw(self) -> dict[str, float]:
        """What the machines draw when flat out. A heat pump's draw in the cold has no such fixed top."""
        most_kw = {column: self._summers(column) for column in ("cooling_kw", "fans_kw")}
        if "backup_kw" not in self.rungs[0]:
            most_kw["heating_kw"] = self._winters("heating_kw") * self.density**HEATER_POWER
        return most_kw

    def pump_kw(self) -> float:
        winter_kw = self._winters("winter_size_kw") * self.density**WINTER_PUMP_POWER
        return max(self._summers("summer_size_kw"), winter_kw)

    def _summers(self, column: str) -> float:
        return self._largest(column, "summer_design_c", self.summer_design_c) * self.density**COOLER_POWER

    def _winters(self, column: str) -> float:
        return self._largest(column, "winter_design_c", self.winter_design_c)

    def _largest(self, column: str, design: str, at_c: float) -> float:
        """Between the rungs' largest, by the temperature that each was designed for."""
        designed_c = [rung[design].iloc[0] for rung in self.rungs]
        return float(np.interp(at_c, designed_c, [rung[column].max() for rung in self.rungs]))


def with_pump_of(size_kw: float, run: "pd.DataFrame") -> "pd.DataFrame":
    """The same heat from a pump of another size, at the same efficiency. The backup heater gives the rest."""
    pumped_kw = (run["heat_kw"] - run["backup_kw"]).to_numpy()
    heats = pumped_kw > 1e-6
    running = np.maximum(run["running_share"], 1e-6)
    most_kw = pumped_kw / running * size_kw / np.maximum(run["summer_size_kw"], run["winter_size_kw"])
    more = np.where(heats, np.minimum(most_kw, run["heat_kw"]) / np.where(heats, pumped_kw, 1) - 1, 0)
    heating_kw = more * (run["heating_kw"] - run["backup_kw"] - pumped_kw)
    fans_kw = more * run["blower_kw"]
    return run.assign(
        heating_kw=run["heating_kw"] + heating_kw,
        fans_kw=run["fans_kw"] + fans_kw,
        total_kw=run["total_kw"] + heating_kw + fans_kw,
    )
