"""When each row of a record starts, and how long it lasts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.tables.numbers import cell_error, is_blank
from wuigrid.io.tables.times import written_times

HOUR = pd.Timedelta(hours=1)
SAME_DAY_H = 8.0  # an assumption: a third of a day lies between two moments of one day, on average


@dataclass(frozen=True)
class Clock:
    """What a study says of a file's times."""

    time_zone: str | None = None
    day_first: bool | None = None


@dataclass(frozen=True)
class _Times:
    written: pd.Series
    utc_offset_h: pd.Series | None
    """None if the file gives no zones."""


def spans_of(table: pd.DataFrame, label: str, lenient: bool, clock: Clock) -> pd.DataFrame:
    """`start`, `duration_h` and the `clock` that the start shows: "local", "utc", or "none" for a date.

    A time that cannot be read is refused, or blank if `lenient`.
    """
    start = _times(table, "start", label, lenient, clock)
    in_utc = start.utc_offset_h is not None and bool((start.utc_offset_h.dropna() == 0).all())
    spans = pd.DataFrame(
        {"start": start.written, "duration_h": np.nan, "clock": "utc" if in_utc else "local"}
    )
    if "end" in table:
        end = _times(table, "end", label, lenient, clock)
        spans["duration_h"] = _duration_h(start, end, label, clock)
        if not lenient and (spans["duration_h"] < 0).any():
            why = "is before the outage's start. Correct it or remove the row."
            raise cell_error(table, "end", label, spans["duration_h"] < 0, why)
        if _are_dates(pd.concat([start.written, end.written]).dropna(), in_utc):
            days = (spans["duration_h"] / 24).round()
            spans = spans.assign(duration_h=(24 * days).mask(days == 0, SAME_DAY_H), clock="none")
    if clock.time_zone and start.utc_offset_h is not None:
        zoned = _in_utc(start, clock).dt.tz_localize("UTC").dt.tz_convert(clock.time_zone)
        spans = spans.assign(start=zoned.dt.tz_localize(None), clock=spans["clock"].replace("utc", "local"))
    return spans


def _times(table: pd.DataFrame, side: str, label: str, lenient: bool, clock: Clock) -> _Times:
    """Those of the "start" or the "end", whose date and time of day may be in two columns."""
    apart = f"{side}_date" in table and not table[f"{side}_date"].equals(table[side])
    date_column = f"{side}_date" if apart else side
    written, utc_offset_h = written_times(
        table,
        date_column,
        label,
        clock_column=side if apart else None,
        allow_text=True,
        day_first=_dates_are_day_first(table) if clock.day_first is None else clock.day_first,
    )
    unread = ~written.dt.year.between(1900, 2200)
    wrong = unread & ~is_blank(table[date_column])
    if wrong.any() and not lenient:
        why = "is not a date and time. Write it as 2024-07-31 16:00."
        raise cell_error(table, date_column, label, wrong, why)
    return _Times(written.mask(unread), utc_offset_h)


def _dates_are_day_first(table: pd.DataFrame) -> bool | None:
    """One column may settle the order for the other. None if neither does."""
    dates = pd.concat([table[name] for name in ("start", "end", "start_date", "end_date") if name in table])
    parts = dates.str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.]").astype(float)
    first_is_day, second_is_day = (parts > 12).any()
    return bool(first_is_day) if first_is_day != second_is_day else None


def _duration_h(start: _Times, end: _Times, label: str, clock: Clock) -> pd.Series:
    both_read = start.written.notna() & end.written.notna()
    if (start.utc_offset_h is None) != (end.utc_offset_h is None) and both_read.any():
        raise InputError(
            f"{label} gives a time zone in only one of start and end. Give it in both or neither."
        )
    return (_in_utc(end, clock) - _in_utc(start, clock)) / HOUR


def _in_utc(times: _Times, clock: Clock) -> pd.Series:
    """So that an outage across a clock change keeps its true length. As written, if no zone is known."""
    if times.utc_offset_h is not None:
        return (times.written - pd.to_timedelta(times.utc_offset_h, "h")).dt.as_unit("s")
    if clock.time_zone is None:
        return times.written
    in_summer = np.ones(len(times.written), bool)
    zoned = times.written.dt.tz_localize(clock.time_zone, ambiguous=in_summer, nonexistent=HOUR)
    return zoned.dt.tz_convert("UTC").dt.tz_localize(None)


def _are_dates(times: pd.Series, in_utc: bool) -> bool:
    """Whether all are midnights. In UTC a local midnight shows as another hour, and one more in winter."""
    hour = (times - times.dt.normalize()) / HOUR
    if in_utc:
        return bool((hour % 1 == 0).all() and hour.max() - hour.min() <= 1 and times.dt.date.nunique() > 1)
    return bool((hour == 0).all())
