"""A propane standby generator for a whole shop."""

from wuigrid.options.quantities import Offers
from wuigrid.options.sizing.buildings import generators_for
from wuigrid.options.sizing.standby import standby_offers
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.settings.group_table import groups_of


def offer(sizing: SizingInputs) -> Offers:
    return standby_offers(sizing.shop, generators_for(sizing.shop.site), groups_of("shop"))
