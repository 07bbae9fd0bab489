"""What sizing found for each option: all that pricing needs, and the content of quantities.json.

Amounts are for the whole community in an expected year, unless they are part of a `Purchase`.
"""

from dataclasses import dataclass

from pydantic import TypeAdapter


@dataclass(frozen=True)
class YearlyUse:
    """How hard one system works in a year."""

    battery_wear: float  # the share of its life that cycles take
    generator_hours: float  # of serving load; test runs are left out
    fuel_litres: float  # for serving load and for test runs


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
class SizedOption:
    """One option as it would be built.

    `without_backup` holds the setups that could take its place if backup were not wanted, such as the same
    panels without controls. Its price of backup is what it costs beyond the cheapest of them.
    """

    outcome: Outcome
    without_backup: list[Setup]
    meets_target: bool  # the study's target for outages, and its limits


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


QUANTITIES_JSON = TypeAdapter(Quantities)
