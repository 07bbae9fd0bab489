"""The ways to keep the lights on that are compared, and how uncertain their costs are."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, Field, field_validator

from wuigrid.settings.base import ASSUMPTION, MOST_LISTED, Rate, Section, Share, setting
from wuigrid.settings.limits import MOST_MULTIPLE, MOST_USD_PER_UNIT
from wuigrid.settings.option_table import OPTIONS
from wuigrid.settings.price_table import price_setting

if TYPE_CHECKING:
    OptionName = str
else:
    OptionName = Literal[tuple(OPTIONS)]

# The full dumps of earlier releases spell this out.
_FORMERLY_ALL = [
    *("do_nothing", "microgrid_shared_meter", "microgrid_own_meters"),
    *("home_batteries", "home_generators", "off_grid"),
]


def _holds_one(ends: tuple[float, float]) -> tuple[float, float]:
    if not ends[0] <= 1 <= ends[1]:
        raise ValueError(
            "give two multiples of the study's figure with 1 between them, such as [0.8, 1.5] or [80%, 150%]"
        )
    return ends


Multiple = Annotated[Rate, Field(ge=0, le=MOST_MULTIPLE)]
Multiples = Annotated[tuple[Multiple, Multiple], AfterValidator(_holds_one)]
Trend = Annotated[Rate, Field(gt=-0.2, lt=0.2)]


def _multiples_setting(of_what: str) -> Any:
    return setting(None, f"Multiples of the price of {of_what}. Unset: the range of its default.")


class Options(Section):
    """What a microgrid is compared with."""

    allow: list[OptionName] = setting(
        list(OPTIONS),
        "Those that may be the best, or be advised. The others are still priced in `options.csv`, and doing "
        "nothing is always allowed. The first six, in this order, once stood for all, and still do.",
        max_length=MOST_LISTED,
    )
    shaded_roof_share: Share = setting(0.3, "Share of homes whose roof is unfit for panels.", ASSUMPTION)
    home_generator_usd: float = price_setting(
        "options.home_generator_usd",
        "Installed price of a home's propane set, whatever its size.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    home_generator_usd_per_kw: float = price_setting(
        "options.home_generator_usd_per_kw", "What each kW adds to that.", ge=0, le=MOST_USD_PER_UNIT
    )
    portable_generator_usd_per_kw: float = price_setting(
        "options.portable_generator_usd_per_kw", "Price of a portable generator.", ge=0, le=1e6
    )
    transfer_switch_usd: float = price_setting(
        "options.transfer_switch_usd",
        "Installed price of the switch that lets a home run apart from the grid.",
        ge=0,
        le=1e6,
    )
    gasoline_usd_per_litre: float = price_setting(
        "options.gasoline_usd_per_litre", "Price of a portable generator's fuel.", ge=0, le=1e6
    )
    portable_battery_usd_per_kwh: float = price_setting(
        "options.portable_battery_usd_per_kwh", "Price of a portable battery.", ge=0, le=1e6
    )
    own_meters_front: bool = setting(
        False, "Also search the whole front for homes that keep their meters, which doubles the time."
    )

    @field_validator("allow")
    @classmethod
    def _former_default_allows_all(cls, allowed: list[str]) -> list[str]:
        return list(OPTIONS) if allowed == _FORMERLY_ALL else allowed


class Ranges(Section):
    """The ends between which costs are drawn. An unset range is none if the study states its figure.

    Multiples may be written in per cent, as `[80%, 150%]`. The range of the controls is
    `grid.controls_range_usd`.
    """

    pv_price: Multiples | None = _multiples_setting("panels")
    wind_price: Multiples | None = _multiples_setting("turbines")
    battery_price: Multiples | None = _multiples_setting("batteries")
    generator_price: Multiples | None = _multiples_setting("a plant's generator")
    home_generator_price: Multiples | None = _multiples_setting("a home's generator")
    fuel_price: Multiples | None = _multiples_setting("fuel")
    line_price: Multiples | None = _multiples_setting("burying the line")
    outage_rate: Multiples | None = setting(
        None,
        "Multiples of how often the power is cut, of which 1 is the likeliest. Unset: from the local "
        "record's quietest year to its worst; 0 to 2.5 without two years of one; none for outages that "
        "the study states.",
        "assumption; PG&E's fire country had no shutoff in 2022",
    )
    electricity_escalation: tuple[Trend, Trend] | None = setting(
        None, "Real yearly changes of electricity prices. Unset: the range of its default."
    )
    burial_chance: Share | None = setting(
        None,
        "Chance that the wires between homes must be buried. Unset: 0.9 between separate properties in a "
        "hazard zone, and 0.2 elsewhere.",
        "assumption; no microgrid was found that keeps overhead line live in a shutoff",
    )
