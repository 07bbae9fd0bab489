"""Battery modules on standby for a whole shop, which are its clean choice."""

from wuigrid.options.quantities import Offers
from wuigrid.options.sizing.buildings import batteries_for
from wuigrid.options.sizing.standby import standby_offers
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.settings.group_table import groups_of


def offer(sizing: SizingInputs) -> Offers | None:
    if sizing.site.settings.battery.max_kwh == 0:
        return None
    return standby_offers(sizing.shop, batteries_for(sizing.shop.site), groups_of("shop"))
