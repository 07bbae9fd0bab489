"""A propane standby generator for a whole shop."""

from wuigrid.options.buildings import generators_for
from wuigrid.options.quantities import Offers
from wuigrid.options.sizing import SizingInputs
from wuigrid.options.standby import standby_offers
from wuigrid.settings.group_table import groups_of


def offer(sizing: SizingInputs) -> Offers:
    return standby_offers(sizing.shop, generators_for(sizing.shop.site), groups_of("shop"))
