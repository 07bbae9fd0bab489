"""A portable battery, for the essentials that plug in. Nothing recharges it until the grid is back."""

from wuigrid.options.quantities import Offer, Offers, Protection, Purchase, Setup
from wuigrid.options.sizing.darkness import darkness_of
from wuigrid.options.sizing.essentials import Essentials, homes_by_own_need
from wuigrid.options.sizing.standby import standby_batteries
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.settings.group_table import GROUPS

# Assumptions
SIZES_KWH = (2.0, 4.0, 6.0)
POWER_KW = 2.0
SETUP_H = 0.5
_BATTERY = {"min_soc": 0.0, "surge_ratio": 2.0}


def offer(sizing: SizingInputs) -> Offers | None:
    """Each size: for all that plugs in, and kept for a group's own need alone."""
    if sizing.site.settings.battery.max_kwh == 0:
        return None
    home = sizing.homes.home.site.with_settings(battery=_BATTERY)
    shared_out, kept_for_own_need = [], []
    for own_need, groups in homes_by_own_need().items():
        essentials = Essentials.of(home, own_need, plugged_in_only=True)
        shared_out += _protections(sizing, essentials, groups, SETUP_H)
        if essentials.own_need_alone().appliances:  # which then stays plugged into the battery
            kept_for_own_need += _protections(sizing, essentials.own_need_alone(), groups, setup_h=0)

    offers = []
    for row, size_kwh in enumerate(SIZES_KWH):
        setup = Setup([Purchase.portable(size_kwh, POWER_KW)], 0.0, 0.0)
        for by_group in (shared_out, kept_for_own_need):
            offers.append(Offer(setup, [by_size[row] for by_size in by_group]))
    return Offers(offers)


def _protections(
    sizing: SizingInputs, essentials: Essentials, groups: list[str], setup_h: float
) -> list[list[Protection]]:
    """For each group, the protection of each size."""
    outages = sizing.advice_outages
    designs = standby_batteries([(size_kwh, POWER_KW) for size_kwh in SIZES_KWH])
    darkness = darkness_of(essentials.island, designs, outages, essentials.load_kw).after_a_delay(setup_h)
    cover, demand_kwh = essentials.cover(outages), sizing.exposure.home_kwh_in_outages
    return [darkness.protections([name], cover, demand_kwh, GROUPS[name].at_home_chance) for name in groups]
