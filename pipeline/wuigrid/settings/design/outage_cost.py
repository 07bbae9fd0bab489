"""What an outage costs those who suffer it."""

from wuigrid.settings.base import Rate, Section, Share, setting
from wuigrid.settings.price_table import price_setting

_MOST = 1e6


class OutageCost(Section):
    """The values on which the advice rests. Each has a range in the table of prices, unless it is stated.

    A study that states `finance.lost_load_usd_per_kwh` is valued by that instead, and only `scale` applies.
    """

    scale: float = setting(1, "Multiplies what every outage costs.", ge=0, le=_MOST)
    first_day_usd: float = price_setting(
        "outage_cost.first_day_usd", "What an outage of 24 hours costs an ordinary home.", ge=0, le=_MOST
    )
    length_exponent: float = price_setting(
        "outage_cost.length_exponent", "A shorter outage's cost goes as this power of its hours.", gt=0, le=2
    )
    further_day_share: Rate = price_setting(
        "outage_cost.further_day_share", "What each further day costs, beside the first.", ge=0, le=100
    )
    essentials_share: Share = price_setting(
        "outage_cost.essentials_share", "The part of that cost which serving the essentials avoids."
    )
    well_factor: float = price_setting(
        "outage_cost.well_factor", "How many times as much a home on a well loses.", ge=0, le=_MOST
    )
    medical_factor: float = price_setting(
        "outage_cost.medical_factor", "The same for a home with medical equipment.", ge=0, le=_MOST
    )
    vacant_factor: float = price_setting(
        "outage_cost.vacant_factor", "The same for a vacant or seasonal home.", ge=0, le=_MOST
    )
    shop_usd_per_kwh: float = price_setting(
        "outage_cost.shop_usd_per_kwh",
        "What an outage of 24 hours costs a shop, for each kWh that it uses in a day.",
        ge=0,
        le=_MOST,
    )
