"""A shop or a hub: one building that is no home, and the standby systems that it could buy."""

from dataclasses import replace
from itertools import product
from math import ceil

import numpy as np

from wuigrid.microgrid.model.design import Design, Designs, as_records
from wuigrid.microgrid.model.site import Site
from wuigrid.options.sizing.homes import GENERATOR_SIZES_KW
from wuigrid.options.sizing.standby import standby_batteries
from wuigrid.year import HOURS

# Assumptions
OPEN_HOURS = range(8, 19)
CLOSED_LOAD_SHARE = 0.45  # fridges and freezers run on
TANK_LITRES_PER_KW = (40.0, 80.0, 160.0)  # about four days to a fortnight at half load
STORED_HOURS = (4, 8, 16, 24, 48)  # of the mean load
_SHARES_OF_ENOUGH = (0.85, 1.0)  # the smaller set trips in the hardest hours


def one_building(home: Site, kwh_per_year: float) -> Site:
    """A building whose load is the same every day. It buys one set of any size, at a home's prices."""
    day = np.where(np.isin(np.arange(24), OPEN_HOURS), 1, CLOSED_LOAD_SHARE)
    year = np.tile(day, HOURS // 24)
    building = replace(home, load_kw=year * kwh_per_year / year.sum())
    enough_kw = building.needed_generator_kw
    sizes_kw = {max(float(ceil(share * enough_kw)), min(GENERATOR_SIZES_KW)) for share in _SHARES_OF_ENOUGH}
    return building.with_settings(generator={"sizes_kw": sorted(sizes_kw)})


def generators_for(building: Site) -> Designs:
    """The set that carries its hardest hour and one a little smaller, with each tank."""
    sizes = product(building.settings.generator.sizes_kw, TANK_LITRES_PER_KW)
    return as_records(*(Design(generator_kw=kw, tank_litres=kw * litres) for kw, litres in sizes))


def batteries_for(building: Site) -> Designs:
    """Enough modules for each span of `STORED_HOURS`, and at least enough to carry its hardest hour."""
    battery, mean_kw = building.settings.battery, building.load_kw.mean()
    least = ceil(building.holding_kw(battery.surge_ratio) / battery.module_kw)
    counts = {max(ceil(hours * mean_kw / battery.module_kwh), least) for hours in STORED_HOURS}
    return standby_batteries([(n * battery.module_kwh, n * battery.module_kw) for n in sorted(counts)])
