"""A propane standby generator for a whole shop, at the prices of a home's."""

from itertools import product

import numpy as np

from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.options.homes import GENERATOR_SIZES_KW
from wuigrid.options.quantities import Offers
from wuigrid.options.sizing import SizingInputs
from wuigrid.options.standby import standby_offers
from wuigrid.settings.group_table import groups_of

# Assumptions
TANK_LITRES_PER_KW = (40.0, 80.0, 160.0)  # about four days to a fortnight at half load
_SHARES_OF_ENOUGH = (0.85, 1.0)  # the smaller set trips in the hardest hours


def offer(sizing: SizingInputs) -> Offers:
    """The set that carries the shop's hardest hour and one a little smaller, with each tank."""
    shop = sizing.shop.site
    enough_kw = shop.holding_kw(shop.settings.generator.surge_ratio) / shop.generator_share
    sizes_kw = {
        max(float(np.ceil(share * enough_kw)), min(GENERATOR_SIZES_KW)) for share in _SHARES_OF_ENOUGH
    }
    sizes = product(sorted(sizes_kw), TANK_LITRES_PER_KW)
    designs = as_records(*(Design(generator_kw=kw, tank_litres=kw * litres) for kw, litres in sizes))
    as_one_set = sizing.shop.changed(
        lambda site: site.with_settings(generator={"sizes_kw": sorted(sizes_kw)})
    )
    return standby_offers(as_one_set, designs, groups_of("shop"))
