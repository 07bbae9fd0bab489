"""What a hub costs besides its power, and how much it helps."""

from wuigrid.settings.base import Section, Share
from wuigrid.settings.price_table import price_setting


class Hubs(Section):
    """Schools or fire stations with backup, where people charge devices, cool off and fetch water."""

    avoided_share: Share = price_setting(
        "hubs.avoided_share", "Share of the loss left to a home next door that an open hub avoids."
    )
    fit_out_usd: float = price_setting(
        "hubs.fit_out_usd", "What it costs to make a building a hub, besides its backup.", ge=0, le=1e9
    )
    staffing_usd_per_day: float = price_setting(
        "hubs.staffing_usd_per_day", "What it costs to keep it open for a day.", ge=0, le=1e9
    )
