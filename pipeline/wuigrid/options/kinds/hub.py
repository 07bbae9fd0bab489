"""The backup of a hub: the part of a school or fire station where people charge, cool off and fetch water."""

import numpy as np

from wuigrid.options.quantities import Offers
from wuigrid.options.sizing.buildings import batteries_for, generators_for, one_building
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.options.sizing.standby import standby_offers
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.options.spells import HUB_OPENS_FROM_H
from wuigrid.settings.group_table import ORDINARY

MEAN_LOAD_KW = 10.0  # a hall's cooling, lights, fridges and outlets; an assumption


def offer(sizing: SizingInputs) -> Offers | None:
    """Generators and batteries, in this community's outages. Each protects as it would an ordinary home."""
    settings = sizing.site.settings
    home = sizing.homes.home.site.with_settings(outages={"critical_share": 1.0})
    hub = one_building(home, MEAN_LOAD_KW * 8760)
    designs = []
    if settings.generator.sizes_kw:
        designs.append(generators_for(hub))
    if settings.battery.max_kwh != 0:
        designs.append(batteries_for(hub))
    if not designs:
        return None
    scenario = Scenario.of(hub, sizing.advice_outages)
    return standby_offers(scenario, np.concatenate(designs), [ORDINARY], used_from_h=HUB_OPENS_FROM_H)
