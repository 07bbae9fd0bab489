"""Which target or limit a whole-home option misses. options.csv says only that it misses one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from wuigrid.report.brief.simulated import Simulated
from wuigrid.report.rounding import count, exact_percent, number, percent_down
from wuigrid.report.words import listed
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.option_table import OPTIONS

Row = dict[str, Any]
_LIMITS = {
    "lec": lambda limit: f"the limit on cost, ${limit:g} per kWh",
    "lolp": lambda limit: f"the limit on unmet demand, {exact_percent(limit)} of a year's",
    "grid_integration": lambda limit: f"the limit on reliance on the grid, {exact_percent(limit)}",
    "co2": lambda limit: f"the limit on CO₂, {limit:g} kg per kWh",
}
_OFF_GRID_ALLOWANCE_H = 1  # a plant that runs all year may lose about this much beyond the target


@dataclass(frozen=True)
class Misses:
    """The study's demands on an option, at a site that is dark for `dark_hours` a year without backup."""

    settings: SiteSettings
    dark_hours: float
    simulated: Simulated | None

    def of(self, row: Row) -> str:
        """What follows "misses". Where the results leave several limits in doubt, it names each of them."""
        search, leaves_the_grid = self.settings.search, OPTIONS[row["option"]].family == "off_grid"
        lost_h = row["dark_hours_per_year"] - _OFF_GRID_ALLOWANCE_H * leaves_the_grid
        if self._served_share(lost_h) < search.target_served_share:
            served = percent_down(max(self._served_share(row["dark_hours_per_year"]), 0))
            return f"{self._target}: it meets {served}"
        if self.simulated and not leaves_the_grid:
            running_h = self.simulated.generator_hours(row["option"])
            if running_h > search.max_generator_hours:
                return f"{self._generator_limit}: it runs {count(math.ceil(running_h))}"
        return listed(self._in_doubt(row), "or") or f"{self._target}, narrowly"

    def _served_share(self, lost_h: float) -> float:
        """Of the demand that is meant to be supplied. Dark hours count what is shed on purpose too."""
        if not self.dark_hours:
            return 1.0
        return (1 - lost_h / self.dark_hours) / self.settings.outages.critical_share

    @property
    def _target(self) -> str:
        return f"the target of {exact_percent(self.settings.search.target_served_share)} of demand in outages"

    @property
    def _generator_limit(self) -> str:
        return f"the limit of {count(self.settings.search.max_generator_hours)} generator hours a year"

    def _in_doubt(self, row: Row) -> Iterator[str]:
        settings, option = self.settings, OPTIONS[row["option"]]
        for name, limit in settings.search.limits.items():
            yield _LIMITS[name](limit)
        if row["generator_kw"] and not self.simulated and option.family != "off_grid":
            yield self._generator_limit
        if option.family == "microgrid" and settings.grid.import_limit_kw is not None:
            yield f"the limit of {number(settings.grid.import_limit_kw, 3)} kW from the grid"
        if option.serves == "home" and row["battery_kwh"] and 0 < settings.options.shaded_roof_share < 1:
            yield f"{self._target} at homes with shaded roofs"
