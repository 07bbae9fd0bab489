"""The essential loads of a home, hour by hour, and what it takes to start and carry them."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np
from pydantic import BaseModel

from wuigrid.bundle import bundled_rows
from wuigrid.demand.profiles import daily_profiles
from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.site import Site
from wuigrid.options.quantities import Cover
from wuigrid.options.sizing.darkness import demand_kwh_in
from wuigrid.settings.group_table import GROUPS, groups_of
from wuigrid.year import HOURS, Hourly

# Assumptions
HEATED_BELOW_C = 15.0
COLD_DAY_C = 5.0  # a `cold` load's daily use is that of such a day
NEEDS_HEAT_BELOW_C = 10.0
HEAT_SHARE = 0.3  # of what the essentials are worth, in an hour that cold


class Appliance(BaseModel):
    """One row of resources/essentials.csv, whose heading explains the columns."""

    name: str
    kwh_per_day: float
    shape: str
    running_kw: float
    starting_kva: float
    plugs_in: bool


APPLIANCES = [Appliance.model_validate(row) for row in bundled_rows("resources/essentials.csv")]
_OWN_NEEDS = {group.own_need for group in GROUPS.values()} - {""}


@dataclass(frozen=True, eq=False)
class Essentials:
    """Some appliances of a home, which a small system is to carry."""

    home: Site
    appliances: list[Appliance]

    @classmethod
    def of(cls, home: Site, own_need: str, plugged_in_only: bool = False) -> Self:
        """Those of every home, and the one of a group's own."""
        appliances = [
            appliance
            for appliance in APPLIANCES
            if (appliance.name == own_need or appliance.name not in _OWN_NEEDS)
            and (appliance.plugs_in or not plugged_in_only)
            and (appliance.shape != "cold" or home.heats_with_fuel)
        ]
        return cls(home, appliances)

    def own_need_alone(self) -> Self:
        return type(self)(self.home, [one for one in self.appliances if one.name in _OWN_NEEDS])

    @cached_property
    def load_kw(self) -> Hourly:
        return sum((_load_kw(appliance, self.home) for appliance in self.appliances), np.zeros(HOURS))

    @cached_property
    def island(self) -> Site:
        """The home when only these run in an outage. In any hour all may run, as the hardest starts."""
        running_kw = sum(appliance.running_kw for appliance in self.appliances)
        start_kva = running_kw + max(one.starting_kva - one.running_kw for one in self.appliances)
        # The simulator adds the hour's own load. A swing would shrink in quiet hours, and this must not.
        island = {"load_control": False, "swing_kw": 0.0, "motor_start_kva": start_kva - self.load_kw.mean()}
        return self.home.with_settings(island=island, outages={"critical_share": 1.0})

    def cover(self, outages: Records) -> Cover:
        """What carrying these avoids. Without a furnace's fan, a home is still cold in cold outages."""
        names = {appliance.name for appliance in self.appliances}
        essentials = 1.0 if names - _OWN_NEEDS else 0.0
        is_heated = any(appliance.shape == "cold" for appliance in self.appliances)
        if not is_heated and self.home.air_c is not None and len(outages):
            cold_h = demand_kwh_in(outages, (self.home.air_c < NEEDS_HEAT_BELOW_C).astype(float))
            essentials *= 1 - HEAT_SHARE * cold_h / (outages["weight"] @ outages["hours"])
        return Cover(float(essentials), own_need=1.0 if names & _OWN_NEEDS else 0.0, rest=0.0)


def homes_by_own_need() -> dict[str, list[str]]:
    """The groups of homes, under the name of what they alone need; under "" if there is nothing."""
    by_need: dict[str, list[str]] = {}
    for name in groups_of("home"):
        by_need.setdefault(GROUPS[name].own_need, []).append(name)
    return by_need


def _load_kw(appliance: Appliance, home: Site) -> Hourly:
    mean_kw = appliance.kwh_per_day / 24
    if appliance.shape == "flat":
        return np.full(HOURS, mean_kw)
    if appliance.shape == "cold":
        if home.air_c is None:
            return np.zeros(HOURS)
        coldness = np.maximum(HEATED_BELOW_C - home.air_c, 0) / (HEATED_BELOW_C - COLD_DAY_C)
        return np.minimum(mean_kw * coldness, appliance.running_kw)
    return _daily_load_kw(appliance.shape, mean_kw)


@cache
def _daily_load_kw(shape: str, mean_kw: float) -> Hourly:
    day = daily_profiles()[shape].to_numpy(float)
    return np.tile(mean_kw * day / day.mean(), HOURS // 24)
