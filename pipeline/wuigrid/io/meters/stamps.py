"""Read when each row of a meter's table begins, and how long it lasts."""

import re
from dataclasses import replace

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.meters.date_parts import has_date_parts, refuse_broken_year, with_date, with_time_of_day
from wuigrid.io.meters.headings import TIME_ROLES, Column, names_no_zone
from wuigrid.io.meters.readings import Readings, in_order_of_time
from wuigrid.io.tables.header import plain_name
from wuigrid.io.tables.numbers import cell_error, numbers
from wuigrid.io.tables.times import written_times
from wuigrid.settings.clock import Zone, zone_named

_ENERGYPLUS_STAMP = r"^(\d\d?)/(\d\d?) +(\d\d?):(\d\d)(?::00)?$"
UNKNOWN_ZONE = "unknown"  # in place of the file's own words, which may be anything
MAX_ZONE_NAMES = 50
_SECONDS = (300, 600, 900, 1800, 3600)
_LONGEST_CLOCK = len("12:00:00 AM")


def with_times(part: Readings, table: pd.DataFrame, columns: dict[str, Column], zone: str) -> Readings:
    """`zone` is what the opening lines say, unless a heading or a column does."""
    role = next(role for role in TIME_ROLES if role in table)
    if role == "start" and table["start"].str.match(_ENERGYPLUS_STAMP).mean() > 0.5:
        return _simulated_year(part, table)
    if role == "hour" and "date" not in table:
        counts_up = (numbers(table, "hour", part.label, allow_text=True).diff().iloc[1:] == 1).all()
        if counts_up:
            return part
        if not has_date_parts(table):
            raise InputError(
                f"{part.label} has no column of times. Name it timestamp, or keep only the column of load."
            )
    is_in_parts = has_date_parts(table) and _is_time_of_day(table[role])
    if is_in_parts:
        table = with_date(table, part.label)
    if role == "hour":
        table, mark = with_time_of_day(table, part.label)
        part = replace(part, stamps_mark=mark or part.stamps_mark)
    in_headings = (columns[name].zone for name in (role, "date") if name in columns)
    part = _with_zone(_stamped(part, table, role), table, next(filter(None, in_headings), None), zone)
    if is_in_parts and "year" not in table:
        stamps: pd.Series = part.stamps
        refuse_broken_year(stamps, part.label)
        return replace(part, values=part.values[stamps.index], stamps=None, minutes=None)
    return part


def _is_time_of_day(cells: pd.Series) -> bool:
    is_short = cells.str.len().median() <= _LONGEST_CLOCK
    return bool(is_short and not cells.str.contains(r"\d[-/]|\d{5}").all())


def _with_zone(part: Readings, table: pd.DataFrame, in_heading: str | None, above: str) -> Readings:
    """The nearest statement holds: the stamp's own, its heading's, a column's, and the opening lines'."""
    if part.utc_offset_h is not None:
        return part
    names = [in_heading or above]
    if "zone" in table and not in_heading and (table["zone"] != "").any():
        by_row = table["zone"].mask(table["zone"] == "").ffill().bfill()
        names = list(by_row.unique())
    zones = {name: zone_named(name) for name in names[:MAX_ZONE_NAMES]}
    if len(set(zones.values())) > 1:  # as with PST and PDT
        offset_h = by_row.map({name: zone.offset_h for name, zone in zones.items() if zone}).astype(float)
        if offset_h.isna().any():
            why = "does not say how far this row is from UTC, as others do. Write it like PST, PDT or UTC-8."
            raise cell_error(table, "zone", part.label, offset_h.isna(), why)
        return replace(part, utc_offset_h=offset_h)
    if zones[names[0]] == Zone(0):
        return replace(part, utc_offset_h=pd.Series(0.0, index=table.index))
    if names_no_zone(names[0]):
        is_said = bool(names[0])
        return replace(part, zone=None, zone_is_national=False) if is_said else part
    return replace(part, zone=names[0] if zones[names[0]] else UNKNOWN_ZONE)


def _stamped(part: Readings, table: pd.DataFrame, role: str) -> Readings:
    heading = plain_name(table.attrs["headers"][role])
    says_which = role in ("period", "end") or re.search("start|beginning|from", heading)
    if role == "period":
        halves = table["period"].str.replace(r"\s+(to|-|–)\s+", "\t", regex=True).str.partition("\t")
        table, role = table.assign(start=halves[0], end=halves[2]), "start"
        table.attrs["headers"] = table.attrs["headers"] | {"start": table.attrs["headers"]["period"]}

    def times(column: str, allow_text: bool = False) -> tuple[pd.Series, pd.Series | None]:
        if "date" in table and column != "date" and table[column].str.len().median() <= _LONGEST_CLOCK:
            return written_times(table, "date", part.label, clock_column=column, allow_text=allow_text)
        return written_times(table, column, part.label, allow_text=allow_text)

    stamps, offset_h = times(role)
    if (is_odd := ~stamps.dt.year.between(1900, 2200)).any():
        raise cell_error(table, role, part.label, is_odd, "is in no year of a meter's. Correct its date.")
    minutes = None
    if role == "start" and "end" in table:
        minutes = ((times("end", allow_text=True)[0] - stamps) / pd.Timedelta(minutes=1)).round()
        minutes = minutes.mask(minutes < 0, minutes % 1440)  # a time of day alone, at midnight
        minutes += minutes % 5 == 4  # PG&E's hour ends at 00:59
    elif "duration" in table:
        minutes = numbers(table, "duration", part.label, allow_text=True)
        minutes /= 60 if minutes.isin(_SECONDS).mean() > 0.5 else 1
    mark = role if says_which else part.stamps_mark
    stamps = in_order_of_time(stamps)
    return replace(part, stamps=stamps, utc_offset_h=offset_h, stamps_mark=mark, minutes=minutes)


def _simulated_year(part: Readings, table: pd.DataFrame) -> Readings:
    """EnergyPlus stamps the end of each step in standard time, with no year, and puts design days first."""
    table = table[part.values.notna()]  # rows of columns that are reported more often
    month, day, hour, minute = (
        digits for _, digits in table["start"].str.extract(_ENERGYPLUS_STAMP).astype(float).items()
    )
    if month.isna().any():
        why = "is not a time as EnergyPlus writes it. Give the file as it was written."
        raise cell_error(table, "start", part.label, month.isna(), why)
    dates = month * 100 + day
    rows = pd.DataFrame({"date": dates, "minute": hour * 60 + minute})
    rows = rows.drop_duplicates(keep="last").sort_values(["date", "minute"])
    step_min, n_days = rows["minute"].min(), dates.nunique()
    if not (
        0 < step_min <= 60 and n_days == 365 + (dates == 229).any() and len(rows) * step_min == n_days * 1440
    ):
        raise InputError(
            f"{part.label} has {len(rows):,} values on {n_days} days without a year. Simulate a whole year, "
            "and report Electricity:Facility hourly or by timestep."
        )
    return replace(part, values=part.values[rows.index], minutes=pd.Series(step_min, rows.index))
