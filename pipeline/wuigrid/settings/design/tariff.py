"""The utility's tariff: periods written in the study file, or a record of the Utility Rate Database."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wuigrid.settings.base import ASSUMPTION, MOST_LISTED, LocalPath, Section, refuse_unused, setting
from wuigrid.settings.limits import MOST_USD_PER_UNIT

E_ELEC_SOURCE = "PG&E schedule E-ELEC, March 2026"
NET_BILLING_SOURCE = "means of PG&E's net-billing export prices for 2026"
SUMMER = (6, 7, 8, 9)
EXPORT_PRICE_KEYS = ("export_periods", "export_file", "net_metering")
_CHARGE_KEYS = (
    "periods",
    "fixed_usd_per_day",
    "fixed_usd_per_month",
    "minimum_usd_per_month",
    "demand_periods",
)


def _from_range(value: Any) -> Any:
    written = isinstance(value, str) and re.fullmatch(r"\s*(\d+)\s*[-–]\s*(\d+)\s*", value)
    return written.groups() if written else value


MOST_DEMAND_PERIODS = 2 * 12 * 24  # one for each kind of day, month and hour
ClockHour = Annotated[int, Field(ge=0, le=24)]


class Window(Section):
    """Some clock hours of some days."""

    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = setting(
        tuple(range(1, 13)),
        "Every month in which the price applies, as numbers.",
        min_length=1,
        max_length=MOST_LISTED,
    )
    hours: Annotated[tuple[ClockHour, ClockHour], BeforeValidator(_from_range)] = setting(
        (0, 24), "Start and end by the clock: [16, 21] is 4 to 9 pm, and [22, 6] runs past midnight."
    )
    days: Literal["all", "weekdays", "weekends"] = setting("all", "The days on which the price applies.")

    @model_validator(mode="after")
    def _lasts(self) -> Self:
        if self.hours[0] == self.hours[1] or self.hours == (24, 0):
            raise ValueError("hours start and end at the same time; the whole day is [0, 24]")
        return self


class Period(Window):
    usd_per_kwh: float = setting(..., "Price of energy, in dollars (not cents).", ge=0, le=5)


class DemandPeriod(Window):
    usd_per_kw: float = setting(
        ..., "Charge on each month's highest hourly import in these hours.", ge=0, le=10_000
    )


E_ELEC_USD_PER_DAY = 0.79343
E_ELEC_PERIODS = (
    Period(usd_per_kwh=0.28468),
    Period(usd_per_kwh=0.29854, hours=(15, 24)),
    Period(usd_per_kwh=0.32063, hours=(16, 21)),
    Period(usd_per_kwh=0.33358, months=SUMMER),
    Period(usd_per_kwh=0.39026, months=SUMMER, hours=(15, 24)),
    Period(usd_per_kwh=0.55214, months=SUMMER, hours=(16, 21)),
)


def export_means(midday: float, evening: float, all_hours: float) -> tuple[Period, ...]:
    """Dollars per kWh from 9 to 16 h and from 16 to 21 h; the other hours make up the mean of all."""
    return (
        Period(usd_per_kwh=(24 * all_hours - 7 * midday - 5 * evening) / 12),
        Period(usd_per_kwh=midday, hours=(9, 16)),
        Period(usd_per_kwh=evening, hours=(16, 21)),
    )


NET_BILLING_PERIODS = export_means(midday=0.040, evening=0.187, all_hours=0.097)


class TariffSettings(Section):
    """What imports cost and exports earn. With no keys set, the local utility's plan with net billing."""

    utility: Literal["PG&E", "SCE", "SDG&E"] | None = setting(
        None,
        "Whose plan (E-ELEC, TOU-D-PRIME or EV-TOU-5) and export prices stand in for those not given here. "
        "Unset: by `inputs.utilities`, or else PG&E.",
        "the three schedules of 2026; SCE's and SDG&E's are second-hand",
    )
    southern_seasons: bool | None = setting(
        None, "Moves the seasons of that plan by six months. Unset: true south of the equator."
    )
    periods: tuple[Period, ...] | None = setting(
        None,
        "Import prices. Where periods overlap the later one holds, so start with the price for all hours. "
        "Without `periods` or `urdb`: the plan of `utility`; PG&E's runs from 0.285 to 0.552 $/kWh.",
        E_ELEC_SOURCE,
        max_length=MOST_LISTED,
    )
    fixed_usd_per_day: float | None = setting(
        None,
        "Daily charge per meter. If unset, about 0.79 under a built-in plan and none under `periods`.",
        E_ELEC_SOURCE,
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    fixed_usd_per_month: float = setting(0.0, "Monthly charge per meter.", ge=0, le=MOST_USD_PER_UNIT)
    minimum_usd_per_month: float = setting(0.0, "Least monthly bill per meter.", ge=0, le=MOST_USD_PER_UNIT)
    demand_periods: tuple[DemandPeriod, ...] = setting(
        (),
        "Demand charges. Those that overlap add up; one with only a price is a flat demand charge.",
        max_length=MOST_DEMAND_PERIODS,
    )
    urdb: LocalPath | None = setting(
        None, "A JSON record from OpenEI's Utility Rate Database, in place of the keys above."
    )
    urdb_leave_out: tuple[str, ...] = setting(
        (),
        "Fields of that record to drop knowingly. A charge that cannot be priced is otherwise refused.",
        max_length=MOST_LISTED,
    )
    export_periods: tuple[Period, ...] | None = setting(
        None,
        "Export prices, written like `periods`. With no export key set: the record's sell rates if it has "
        "any, else those of `utility`. PG&E's are 0.040 $/kWh from 9 to 16 h, 0.187 from 16 to 21 h "
        "and 0.093 otherwise.",
        NET_BILLING_SOURCE,
        max_length=MOST_LISTED,
    )
    export_file: LocalPath | None = setting(
        None, "A table of export prices: `month`, clock `hour`, `usd_per_kwh` and optionally `day_type`."
    )
    net_metering: bool = setting(
        False, "Exports earn the import price of their hour. Not for tiered tariffs."
    )
    cap_export_credit: bool = setting(
        True, "Exports offset at most the year's energy charges; the rest is forfeited.", ASSUMPTION
    )
    applies_to: Literal["home", "community"] = setting(
        "home",
        "`home`: each home has a meter and an equal share of imports and exports, so fixed charges and tier "
        "allowances count once per home. `community`: one meter for all.",
        ASSUMPTION,
    )
    daylight_saving: bool = setting(
        True,
        "Periods follow US daylight saving time, north of the equator. Set to false for Arizona or Hawaii.",
    )

    @property
    def has_own_charges(self) -> bool:
        return bool(self.periods or self.urdb)

    @property
    def has_own_exports(self) -> bool:
        return any(getattr(self, key) for key in EXPORT_PRICE_KEYS)

    @property
    def uses_a_plan(self) -> bool:
        return not (self.has_own_charges and self.has_own_exports)

    @model_validator(mode="after")
    def _plan_keys_have_a_plan(self) -> Self:
        if self.has_own_charges:
            refuse_unused(self, {"southern_seasons"}, "beside periods or urdb, which name their own months")
        if not self.uses_a_plan:
            refuse_unused(self, {"utility"}, "beside your own import and export prices")
        return self

    @model_validator(mode="after")
    def _one_source_for_each_price(self) -> Self:
        if self.urdb:
            refuse_unused(self, _CHARGE_KEYS, "beside urdb, which holds the charges")
        else:
            refuse_unused(self, {"urdb_leave_out"}, "without urdb")
        exports = [key for key in EXPORT_PRICE_KEYS if getattr(self, key)]
        if len(exports) > 1:
            raise ValueError(f"{' and '.join(exports)} each set the export price; keep one")
        for key in ("periods", "export_periods"):
            if (periods := getattr(self, key)) is not None:
                _check_cover(key, periods)
        return self


def slots(window: Window) -> list[tuple[int, int, int]]:
    """The (day type, month, clock hour) slots in a window: weekdays are 0, weekends 1, January 0."""
    start, end = window.hours
    day_types = {"all": (0, 1), "weekdays": (0,), "weekends": (1,)}[window.days]
    hours = range(start, end if end > start else end + 24)
    return [(day, month - 1, hour % 24) for day in day_types for month in window.months for hour in hours]


def _check_cover(key: str, periods: tuple[Period, ...]) -> None:
    holder = {slot: at for at, period in enumerate(periods) for slot in slots(period)}
    for day, month, hour in slots(Window()):
        if (day, month, hour) not in holder:
            raise ValueError(
                f"{key} give no price for {hour}:00 on {('weekdays', 'weekends')[day]} in month {month + 1}; "
                "start the list with a period that has only usd_per_kwh"
            )
    if hidden := set(range(len(periods))) - set(holder.values()):
        raise ValueError(
            f"entry {min(hidden) + 1} of {key} is wholly covered by later ones; "
            "put general prices first and exceptions after them"
        )
