"""Battery modules on standby for a whole shop, at the prices of a home's. It is a shop's clean choice."""

from math import ceil

from wuigrid.options.quantities import Offers
from wuigrid.options.sizing import SizingInputs
from wuigrid.options.standby import standby_batteries, standby_offers
from wuigrid.settings.group_table import groups_of

STORED_HOURS = (4, 8, 16, 24, 48)  # of the shop's mean load


def offer(sizing: SizingInputs) -> Offers | None:
    """Enough modules for each of those spans, and at least enough to carry the shop's hardest hour."""
    shop = sizing.shop.site
    battery = shop.settings.battery
    if battery.max_kwh == 0:
        return None
    least = ceil(shop.holding_kw(battery.surge_ratio) / battery.module_kw)
    counts = {max(ceil(hours * shop.load_kw.mean() / battery.module_kwh), least) for hours in STORED_HOURS}
    designs = standby_batteries([(n * battery.module_kwh, n * battery.module_kw) for n in sorted(counts)])
    return standby_offers(sizing.shop, designs, groups_of("shop"))
