"""When the grid fails, for how long, and what else changes while it is down."""

import csv
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import ValidationInfo, field_validator, model_validator

from wuigrid.bundle import bundled
from wuigrid.settings.base import ASSUMPTION, MOST_LISTED, LocalPath, Section, Share, changed_keys, setting
from wuigrid.year import DAYS_IN_MONTH, HOURS, hour_of_year

PSPS_UTILITIES = ("all", "PG&E", "SCE", "SDG&E", "PG&E Tier 3")
LOCAL_NOTICE_H = 24
# Standard deviations, in means. A wider spread puts over 3% of the hours in a tail that is never drawn.
_LEAST_SPREAD, _MOST_SPREAD = 1e-6, 30

_ANY_OUTAGE = {"smoke_dimming", "notice_h", "critical_share"}
_RANDOM = _ANY_OUTAGE | {"rate_per_year", "on_fire_weather", "fire_weather_day_share"}
_FILES = {"file", "more_files", "time_zone", "date_order"}
_FILTERS = {"utility", "circuit", "county", "first_year", "last_year"}
SERIES_KEYS = {"customers", "customers_file", "customers_out_share"}
KEYS_OF_MODEL = {
    "psps": _RANDOM | {"utility"},
    "local": _RANDOM | {"first_year", "last_year"},
    "history": _RANDOM | _FILES | _FILTERS | SERIES_KEYS | {"duration_fit", "record_years"},
    "custom": _RANDOM | {"duration_fit", "mean_duration_h", "duration_sd_h"},
    "season": _ANY_OUTAGE | {"windows"},
    "none": set(),
}


def shutoff_summary(utility: str) -> dict[str, str]:
    """The row of one of PSPS_UTILITIES in the summary of California's shutoffs."""
    with bundled("resources/shutoffs.csv").open(encoding="utf-8", newline="") as stream:
        return next(row for row in csv.DictReader(stream) if row["utility"] == utility)


def too_many_hours(hours_per_year: float) -> str:
    return f"outages come to {hours_per_year:,.0f} hours a year, and a year has only {HOURS:,}"


class Window(Section):
    """A shutoff that comes back every year."""

    month: int = setting(..., "Month in which it starts.", ge=1, le=12)
    day: int = setting(..., "Day of that month.", ge=1, le=31)
    hour: int = setting(0, "Hour of that day, in standard time.", ge=0, le=23)
    duration_h: float = setting(..., "How long it lasts.", gt=0, le=HOURS)

    @property
    def start_h(self) -> int:
        return hour_of_year(self.month, self.day, self.hour)

    @model_validator(mode="after")
    def _day_exists(self) -> Self:
        days = DAYS_IN_MONTH[self.month - 1]
        if self.day > days:
            raise ValueError(f"month {self.month} has {days} days, so day cannot be {self.day}")
        return self


class OutageSettings(Section):
    """Shutoffs and other outages."""

    model: Literal["psps", "local", "season", "history", "custom", "none"] = setting(
        "psps",
        "`local` learns each community's own from `inputs.outage_records`, and is the default in a study "
        "that has them, unless `utility` is set. "
        "`psps` draws from California's record of safety shutoffs, `season` repeats fixed windows, "
        "`history` learns from your own file, `custom` takes a rate and a mean duration, at any time of "
        "year, and under `none` the grid never fails.",
    )
    utility: str = setting(
        "all",
        f"Whose outages to use. Under `psps`, one of {', '.join(PSPS_UTILITIES)}; "
        "under `history`, a name in the file.",
    )
    rate_per_year: float | None = setting(
        None,
        "Outages a year, in place of the record's own rate. Under `local`, shutoffs a year.",
        gt=0,
        le=365,
    )
    windows: list[Window] = setting(
        [
            Window(month=9, day=24, duration_h=120),
            Window(month=10, day=9, duration_h=168),
            Window(month=10, day=26, duration_h=168),
        ],
        "Under `season`: the shutoffs of every year, each with `month`, `day`, `hour` and `duration_h`.",
        f"{ASSUMPTION}: 5% of the year, the largest loss of load in Perera et al. 2023",
        min_length=1,
        max_length=HOURS,
    )
    file: LocalPath | None = setting(
        None, "Under `history`: a log of starts and ends, the CPUC record, or an EAGLE-I county series."
    )
    more_files: list[LocalPath] = setting(
        [], "Further files of the same kind, such as other years.", max_length=MOST_LISTED
    )
    first_year: int | None = setting(
        None,
        "Leave out outages that start before this year. Unset, `local` uses a statewide record of shutoffs "
        "from 2019, and `history` uses all of its file.",
        ge=1900,
        le=2200,
    )
    last_year: int | None = setting(None, "Leave out outages that start after this year.", ge=1900, le=2200)
    circuit: str | None = setting(None, "Keep only this circuit of the file.", coerce_numbers_to_str=True)
    county: str | None = setting(
        None, "Keep only this county: its name, `name, state`, or FIPS code.", coerce_numbers_to_str=True
    )
    customers: int | None = setting(
        None,
        "For an EAGLE-I series: all the county's customers, if the file does not say.",
        gt=0,
        le=1_000_000_000,
    )
    customers_file: LocalPath | None = setting(
        None, "For an EAGLE-I series: its table of customers by county, in place of `customers`."
    )
    customers_out_share: Share | None = setting(
        None,
        "For an EAGLE-I series: count an outage while at least this share of customers is out. "
        "Unset, outages are those of one customer picked at random.",
        gt=0,
    )
    record_years: float | None = setting(
        None, "Years that the file covers. Unset, they are taken from its dates.", gt=0, le=1000
    )
    time_zone: str = setting(
        "America/Los_Angeles", "The site's time zone, to which times in UTC (as in EAGLE-I) are moved."
    )
    date_order: Literal["month_first", "day_first"] | None = setting(
        None, "How the file writes dates such as 3/4/2021, if none of them settles it."
    )
    duration_fit: Literal["best", "gamma", "weibull", "inverse_gaussian", "non_parametric"] = setting(
        "best",
        "Distribution of durations. `best` has the least mean absolute percentage error; under `custom` "
        "it is the inverse Gaussian.",
    )
    mean_duration_h: float | None = setting(None, "Under `custom`: the mean duration.", gt=0, le=1000)
    duration_sd_h: float | None = setting(
        None, "Under `custom`: the standard deviation of durations. Unset, it equals the mean.", gt=0, le=1000
    )
    on_fire_weather: bool = setting(
        False, "Start outages only on each month's driest, windiest days at the weather station."
    )
    fire_weather_day_share: Share = setting(
        0.2, "The share of each month's days that count as dry and windy.", ASSUMPTION, gt=0
    )
    smoke_dimming: Share = setting(0.0, "Share of PV output lost to smoke during an outage.")
    notice_h: int | None = setting(
        None,
        f"Hours of warning of a shutoff, in which the battery is topped up. Unset, {LOCAL_NOTICE_H} under "
        "`local`, whose other outages never have any, and otherwise 0.",
        ASSUMPTION,
        ge=0,
        le=168,
    )
    critical_share: Share = setting(1.0, "Share of the load that is to be served in an outage.", gt=0)

    @model_validator(mode="after")
    def _keys_fit_the_model(self) -> Self:
        changed = changed_keys(self)
        if unused := changed - KEYS_OF_MODEL[self.model] - {"model"}:
            key = min(unused)
            models = " or ".join(name for name, keys in KEYS_OF_MODEL.items() if key in keys)
            raise ValueError(f"{key} has no effect under model {self.model}. Remove it, or use {models}")
        if "fire_weather_day_share" in changed and not self.on_fire_weather:
            raise ValueError("fire_weather_day_share has no effect unless on_fire_weather is true")
        if self.model == "psps" and self.utility not in PSPS_UTILITIES:
            raise ValueError(f"utility must be one of {', '.join(PSPS_UTILITIES)}, not {self.utility}")
        return self

    @model_validator(mode="after")
    def _model_has_its_keys(self) -> Self:
        if self.model == "history" and self.file is None:
            raise ValueError("model history needs a file. Set file to your outage log")
        if self.model == "custom" and not (self.rate_per_year and self.mean_duration_h):
            raise ValueError("model custom needs rate_per_year and mean_duration_h")
        if self.model == "custom" and self.duration_fit == "non_parametric":
            raise ValueError("duration_fit non_parametric needs durations to fit. Use model history")
        if self.first_year and self.last_year and self.last_year < self.first_year:
            raise ValueError("last_year is before first_year. Swap them")
        for one, other in (("customers", "customers_file"), ("rate_per_year", "record_years")):
            if getattr(self, one) and getattr(self, other):
                raise ValueError(f"give {one} or {other}, not both")
        return self

    @model_validator(mode="after")
    def _outages_fit_in_a_year(self) -> Self:
        """Where their length comes from a file, `outage_model` checks this."""
        if not self.rate_per_year or self.model not in ("psps", "custom"):
            return self
        mean_h = self.mean_duration_h or float(shutoff_summary(self.utility)["mean_h"])
        if self.rate_per_year * mean_h > HOURS:
            raise ValueError(
                f"at {mean_h:g} hours each, the {too_many_hours(self.rate_per_year * mean_h)}. "
                "Lower rate_per_year, or use model custom with a shorter mean_duration_h"
            )
        return self

    @model_validator(mode="after")
    def _durations_can_be_drawn(self) -> Self:
        if self.mean_duration_h and self.duration_sd_h:
            least_h, most_h = _LEAST_SPREAD * self.mean_duration_h, _MOST_SPREAD * self.mean_duration_h
            if not least_h <= self.duration_sd_h <= most_h:
                raise ValueError(
                    f"with that mean_duration_h, duration_sd_h must lie between {least_h:g} and {most_h:g}"
                )
        return self

    @field_validator("notice_h")
    @classmethod
    def _no_notice_is_unset(cls, hours: int | None, info: ValidationInfo) -> int | None:
        """Where 0 is what unset means, it must not count as a key that was changed."""
        return hours if info.data.get("model") == "local" else hours or None

    @field_validator("time_zone")
    @classmethod
    def _zone_exists(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{name} is not a time zone. Write it as America/Los_Angeles") from None
        return name

    @model_validator(mode="after")
    def _windows_do_not_overlap(self) -> Self:
        spans = sorted((window.start_h, window.duration_h) for window in self.windows)
        for (start_h, duration_h), (next_h, _) in pairwise([*spans, (spans[0][0] + HOURS, 0.0)]):
            if start_h + duration_h > next_h:
                raise ValueError("two windows overlap. Join them into one, or shorten the earlier")
        return self

    @property
    def shutoff_notice_h(self) -> int:
        if self.notice_h is None:
            return LOCAL_NOTICE_H if self.model == "local" else 0
        return self.notice_h

    @property
    def files(self) -> list[Path]:
        """Every file that these settings read."""
        return [path for path in (self.file, *self.more_files, self.customers_file) if path]

    @property
    def day_first(self) -> bool | None:
        return self.date_order == "day_first" if self.date_order else None


def model_beside_records(stated: dict[str, Any]) -> str:
    """The model of a study that has outage records. A `utility` asks for that utility's summary."""
    return stated.get("model") or ("local" if stated.get("utility") in (None, "all") else "psps")


def laid_over(shared: dict[str, Any], own: dict[str, Any], has_records: bool) -> dict[str, Any]:
    """A community's override, completed so that it may leave the `local` model or return to it."""
    if not has_records or not ("model" in own or shared.get("model") == "local"):
        return own
    model = model_beside_records(own)
    if shared.get("model") != "local" or model not in tuple(KEYS_OF_MODEL):
        return own | {"model": model}
    return dict.fromkeys(shared.keys() - KEYS_OF_MODEL[model]) | own | {"model": model}
