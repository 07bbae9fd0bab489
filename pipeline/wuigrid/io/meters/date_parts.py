"""Put together the times of a meter's table that has a column for each of their parts."""

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.tables.numbers import cell_error, numbers
from wuigrid.io.tables.times import month_numbers

LEAP_YEAR = 2000  # in which every month and day exists


def has_date_parts(table: pd.DataFrame) -> bool:
    return "date" not in table and "month" in table and "day" in table


def with_date(table: pd.DataFrame, label: str) -> pd.DataFrame:
    """The table with a `date` from its year, month and day."""
    year = numbers(table, "year", label, whole=True) if "year" in table else LEAP_YEAR
    parts = {"year": year, "month": month_numbers(table["month"]), "day": numbers(table, "day", label)}
    digits = pd.DataFrame(parts)
    digits["year"] += 2000 * (digits["year"] < 100)
    is_possible = (digits % 1 == 0).all(axis=1) & digits["day"].between(1, 31)
    is_possible &= digits["year"].between(1900, 2200)
    dates = pd.to_datetime(digits[is_possible], errors="coerce").reindex(table.index)
    if dates.isna().any():
        why = "makes no date with the year and month beside it. Correct them."
        raise cell_error(table, "day", label, dates.isna(), why)
    return table.assign(date=dates.dt.strftime("%Y-%m-%d"))


def with_time_of_day(table: pd.DataFrame, label: str) -> tuple[pd.DataFrame, str | None]:
    """The table with its `minute` put into its `hour`, and which end of a step they mark, if they show it.

    Hours from 1 to 24 count the day's hours, so that hour 1 ends at 01:00.
    """
    hour = numbers(table, "hour", label, allow_text=True)
    if not hour.isin(range(25)).all():  # such as 13:00 or 1 PM
        return table, None
    counts_from_one = hour.min() == 1 and hour.max() == 24
    minute = numbers(table, "minute", label) if "minute" in table else 0 * hour
    if not (is_minute := minute.isin(range(61))).all():
        raise cell_error(table, "minute", label, ~is_minute, "is no minute. Write 0 to 59.")
    mark = "end" if minute.max() == 60 or (counts_from_one and not minute.any()) else None
    if counts_from_one and minute.any():
        hour, mark = hour - 1, mark or "start"
    minutes = (60 * hour + minute).astype(int)
    clock = (minutes // 60).astype("str") + ":" + (minutes % 60).astype("str").str.zfill(2)
    return table.assign(hour=clock), mark


def refuse_broken_year(stamps: pd.Series, label: str) -> None:
    """Without a year, readings are taken in order from 1 January, so none may be missing or repeated."""
    apart = stamps.diff().dropna()
    usual = apart.mode().min()
    skips_leap_day = (apart == usual + pd.Timedelta(days=1)) & stamps.dt.day_of_year.between(60, 61)
    if (is_odd := (apart != usual) & ~skips_leap_day[apart.index]).any():
        raise InputError(
            f"{label}, row {is_odd.idxmax()}: a time is missing or repeated here, and there is no year. "
            "Add a column named year."
        )
