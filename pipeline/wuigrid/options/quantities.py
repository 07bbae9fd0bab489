"""What sizing found for each option: all that pricing needs, and the content of quantities.json.

Amounts are for the whole community in an expected year, unless they are part of a `Purchase` or an `Offer`.
"""

from dataclasses import dataclass, field
from typing import Literal, Self

from pydantic import TypeAdapter

from wuigrid.conditions.households import LocalHouseholds
from wuigrid.options.spells import Spells

Roof = Literal["solar", "sunny", "shaded"]  # it has panels already, could have them, or could not
ROOFS: tuple[Roof, ...] = ("solar", "sunny", "shaded")


@dataclass(frozen=True)
class YearlyUse:
    """How hard one system works in a year."""

    battery_wear: float  # the share of its life that cycles take
    generator_hours: float  # of serving load; test runs are left out
    fuel_litres: float  # for serving load and for test runs


UNUSED = YearlyUse(battery_wear=0.0, generator_hours=0.0, fuel_litres=0.0)


@dataclass(frozen=True)
class Purchase:
    """A number of equal systems. Sizes and use are those of one."""

    for_a_home: bool  # a household pays other prices than a plant's owner does
    count: float  # not always whole, as when 70% of nine homes buy it
    pv_kw: float
    turbines: float
    battery_kwh: float
    battery_kw: float
    generator_kw: float
    tank_litres: float
    has_controls: bool  # without them, a system is off while the grid is down
    use: YearlyUse
    use_without_outages: YearlyUse
    is_portable: bool = False

    @classmethod
    def portable(
        cls, battery_kwh: float = 0, battery_kw: float = 0, generator_kw: float = 0, use: YearlyUse = UNUSED
    ) -> Self:
        """One portable system, which is used in outages alone."""
        return cls(
            for_a_home=True,
            count=1.0,
            pv_kw=0.0,
            turbines=0.0,
            battery_kwh=float(battery_kwh),
            battery_kw=float(battery_kw),
            generator_kw=float(generator_kw),
            tank_litres=0.0,
            has_controls=True,
            use=use,
            use_without_outages=UNUSED,
            is_portable=True,
        )


@dataclass(frozen=True)
class Setup:
    """One way for a community to get its power: what is bought, and the bill that is left.

    Use and bills are also given as if the grid never failed. The difference is what outages add, which
    pricing scales to other rates of outages.
    """

    purchases: list[Purchase]
    bill_usd: float
    bill_without_outages_usd: float


@dataclass(frozen=True)
class Losses:
    """The demand that goes unserved, whether it is lost or shed on purpose.

    A dark hour is the loss of an average hour's demand in an outage. The two tables are by the length of
    the outage: each key is the longest outage of its band, in hours.
    """

    unserved_kwh_by_length: dict[int, float]
    dark_hours_by_length: dict[int, float]
    unserved_outside_outages_kwh: float = 0.0  # under an import limit, or off the grid
    dark_hours_outside_outages: float = 0.0  # off the grid
    breakdown_dark_hours: float | None = 0.0  # what failing equipment adds; None if that is not modelled

    @property
    def unserved_in_outages_kwh(self) -> float:
        return sum(self.unserved_kwh_by_length.values())

    @property
    def unserved_kwh(self) -> float:
        return self.unserved_in_outages_kwh + self.unserved_outside_outages_kwh

    @property
    def dark_hours(self) -> float:
        return round(sum(self.dark_hours_by_length.values()) + self.dark_hours_outside_outages, 9)


@dataclass(frozen=True)
class Outcome:
    """A setup, with the load that it loses and the CO2 that it emits."""

    setup: Setup
    losses: Losses
    co2_kg: float


@dataclass(frozen=True)
class Cover:
    """The share of each part of a customer's outage cost that a system avoids while it runs."""

    essentials: float
    own_need: float  # the well pump or the medical equipment, of a group that has one
    rest: float


@dataclass(frozen=True)
class Protection:
    """What a system does for a customer of some groups."""

    groups: list[str]
    cover: Cover
    dark_spells: Spells  # in which it has run out, broken down or not been started
    served_share: float  # of all the customer's demand in outages


@dataclass(frozen=True)
class Offer:
    """One size of an option.

    The setup is the community's if the option serves all. Otherwise it is one customer's, and its bills are
    the change from today's.
    """

    setup: Setup
    protections: list[Protection]
    fuel: str = ""  # what it burns, if anything
    roofs: tuple[Roof, ...] = ROOFS


@dataclass(frozen=True)
class Offers:
    """The sizes of an option, among which the advice chooses.

    A microgrid, or a customer's offer that buys panels, is priced by what it costs beyond the cheapest of the
    `bill_savers`, which are what could be bought if backup were not wanted.
    """

    sizes: list[Offer]
    bill_savers: list[Setup] = field(default_factory=list)


@dataclass(frozen=True)
class Exposure:
    """What outages take from a site's customers today, and who the inputs say they are."""

    spells: Spells
    home_kwh_per_year: float
    home_kwh_in_outages: float
    shop_kwh_in_outages: float
    is_metered: bool  # a meter's load holds that of the shops, and a simulated one does not
    peak_with_shops_kw: float
    households: LocalHouseholds


@dataclass(frozen=True)
class SizedOption:
    """One option as it would be built.

    `without_backup` holds the setups that could take its place if backup were not wanted, such as the same
    panels without controls. Its price of backup is what it costs beyond the cheapest of them.
    """

    outcome: Outcome
    without_backup: list[Setup]
    meets_target: bool  # the study's target for outages, and its limits
    offers: Offers | None = None  # without them, the option is never advised


@dataclass(frozen=True)
class Quantities:
    """A site's sized options by name, with the facts of the site that their prices depend on."""

    n_homes: int
    wire_m: float
    in_hazard_zone: bool
    peak_kw: float
    array_kw: float  # the array that would meet the yearly use, whose size sets the price of panels
    turbine_kw: float
    turbine_usd_per_kw: float  # the default price of a turbine of that size
    outage_rate_range: tuple[float, float]  # the quietest and the worst year, as multiples of the mean
    larger_settlement_km: float | None
    options: dict[str, SizedOption]  # less those whose technology the study rules out
    small_options: dict[str, Offers]  # likewise
    exposure: Exposure


QUANTITIES_JSON = TypeAdapter(Quantities)
