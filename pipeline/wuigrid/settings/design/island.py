"""What it takes to keep the lights on while the grid is down."""

from wuigrid.settings.base import Section, setting
from wuigrid.settings.limits import MOST_USD_PER_UNIT
from wuigrid.settings.price_table import price_setting


class Island(Section):
    """The community on its own supply."""

    load_control: bool = setting(
        False,
        "Buy switches that shed load and stagger motors, so that a short supply serves what it can. "
        "Without them, an hour that cannot be carried whole is dark.",
    )
    load_control_usd_per_home: float = price_setting(
        "island.load_control_usd_per_home", "Installed price of those switches.", ge=0, le=MOST_USD_PER_UNIT
    )
    swing_kw: float = setting(
        3.5,
        "How far load rises within an hour above a mean of 1 kW. It grows as the square root of the mean.",
        "assumption, for homes whose large appliances draw 2 to 5 kW",
        ge=0,
        le=10_000,
    )
    motor_start_kva: float = setting(
        19,
        "What the largest motor draws as it starts. A soft starter cuts it to about a third.",
        "assumption: a 3-ton compressor's 80 A at 240 V; a 1.5 hp well pump takes about 12",
        ge=0,
        le=100_000,
    )
