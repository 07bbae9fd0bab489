"""Give every rung the heat pump that the place's own climate would give the prototype.

EnergyPlus sizes a run's pump for its summer, or for its winter if that needs more. A place's winter and summer
lie on different rungs, and a smaller pump leaves more to the backup heater.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from wuigrid.year import Hourly

if TYPE_CHECKING:  # the workflow lists runs on every start
    import pandas as pd

EXCEEDED_SHARE = 0.004  # ASHRAE's 99.6% heating and 0.4% cooling conditions
# EnergyPlus's sizes for summer and winter go as the air's density to these powers.
SUMMER_DENSITY_POWER, WINTER_DENSITY_POWER = -1.0, -0.65


def pump_size_kw(rungs: Sequence["pd.DataFrame"], air_c: Hourly, density: float) -> float:
    """Between the sizes of the rungs, coldest first, at the design temperatures of `air_c`."""

    def sized(column: str, quantile: float) -> float:
        design_c = [np.quantile(rung["air_c"], quantile) for rung in rungs]
        return float(
            np.interp(np.quantile(air_c, quantile), design_c, [rung[column].iloc[0] for rung in rungs])
        )

    return max(
        sized("summer_size_kw", 1 - EXCEEDED_SHARE) * density**SUMMER_DENSITY_POWER,
        sized("winter_size_kw", EXCEEDED_SHARE) * density**WINTER_DENSITY_POWER,
    )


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
