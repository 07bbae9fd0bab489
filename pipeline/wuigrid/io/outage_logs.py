"""Read a history of outages: a plain log of starts and ends, the CPUC record, or EAGLE-I county series."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outage_filters import clock_times, in_years, keep_rows
from wuigrid.io.outage_series import SERIES_COLUMNS, SERIES_NEEDS, read_county_series
from wuigrid.io.table_numbers import cell_error
from wuigrid.io.tables import numbers, read_table, stream_table, times
from wuigrid.settings.base import changed_keys
from wuigrid.settings.outages import SERIES_KEYS, OutageSettings

_LOG_COLUMNS = {
    "start": ["outage start", "start time", "started", "start date", "begin", "from", "off", "de-energized"],
    "end": ["full restoration", "outage end", "end time", "ended", "end date", "restored", "to", "on"],
    "start_date": [],
    "end_date": [],
    "utility": ["company"],
    "circuit": ["circuit name", "circuit id", "feeder"],
    "county": ["county name"],
    "customers": ["total customers impacted", "customers affected"],
}
HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class OutageRecord:
    events: pd.DataFrame
    """`start` by the site's clock, `duration_h`, and `weight`: how many sites or customers it hit."""
    n_sites: float | None
    """Circuits or customers that the events are shared among; None if the file cannot tell."""
    years: float
    warnings: tuple[str, ...]


def read_outage_record(settings: OutageSettings) -> OutageRecord:
    """The outages that pass the settings' filters. The kind of file is told by its columns."""
    paths = [path for path in (settings.file, *settings.more_files) if path]
    if _is_series(paths[0]):
        return OutageRecord(*read_county_series(paths, settings))
    for key in sorted(changed_keys(settings) & SERIES_KEYS):
        raise InputError(f"outages.{key} is for EAGLE-I series, but {paths[0]} is a log. Remove that key.")
    warnings: list[str] = []
    rows = pd.concat([_read_log(path, settings, warnings) for path in paths], ignore_index=True)
    rows = rows[in_years(rows["clock"], settings)]
    # The whole file's span is the time observed, though the chosen circuit may have been hit only late in it.
    years = settings.record_years or _years_observed(rows["clock"], settings)
    warnings += _silent_years(rows["clock"], settings)
    rows = rows[rows["kept"]]
    events = _merge_overlaps(rows)
    if len(events) < len(rows):
        warnings.append(
            f"{len(rows) - len(events):,} rows overlap another of the same circuit and were joined to it."
        )
    return OutageRecord(events, rows["site"].nunique(), years, tuple(warnings))


def _is_series(path: Path) -> bool:
    """A log fails this at its header, so it is read through only once, and its own faults are told then."""
    try:
        next(stream_table(path, SERIES_COLUMNS, SERIES_NEEDS))
    except InputError:
        return False
    return True


def _read_log(path: Path, settings: OutageSettings, warnings: list[str]) -> pd.DataFrame:
    table = read_table(path, _LOG_COLUMNS, required=["start", "end"])
    if table.empty:
        raise InputError(f"{path} has no outages. It needs one row for each, with its start and end.")
    # The CPUC lists idle lines and lines never restored, and a user cannot be asked to mend its record.
    published = table.attrs["headers"]["end"].lower() == "full restoration" and "customers" in table
    if published and "circuit" in table:  # SDG&E names the switch too: 222-1433R is on circuit 222
        table["circuit"] = table["circuit"].str.replace(r"^(\d+)-\w+$", r"\1", regex=True)
    start, end = (_times(table, side, path, settings, published) for side in ("start", "end"))
    if (start.dt.tz is None) != (end.dt.tz is None):
        raise InputError(
            f"{path} gives a time zone in only one of start and end. Give it in both or neither."
        )
    if not published and (end < start).any():
        raise cell_error(
            table, "end", path, end < start, "is before the outage's start. Correct it or remove the row."
        )
    kept, usable = keep_rows(table, path, settings), end > start
    if published:
        usable &= numbers(table, "customers", path, allow_text=True, whole=True) > 0
    if skipped := int((kept & ~usable).sum()):
        why = "no customers, or no readable start before restoration" if published else "no duration"
        warnings.append(f"{skipped:,} rows of {path.name} were left out, as they have {why}.")
    clock = clock_times(start, settings)
    start, end = (_instants(column, settings) for column in (start, end))
    rows = pd.DataFrame({"clock": clock, "start": start, "end": end, "site": _sites(table), "kept": kept})
    return rows[usable & (end > start)]


def _times(table: pd.DataFrame, side: str, path: Path, settings: OutageSettings, lenient: bool) -> pd.Series:
    day_first = settings.day_first
    headers = table.attrs["headers"]
    apart = f"{side}_date" in table and headers[f"{side}_date"] != headers[side]
    date, clock = (f"{side}_date", side) if apart else (side, None)
    if day_first is None:  # one column may settle the order for the other
        dates = pd.concat(
            [table[name] for name in ("start", "end", "start_date", "end_date") if name in table]
        )
        first, second = (dates.str.extract(r"^(\d\d?)[-/.](\d\d?)[-/.]")[at].astype(float) for at in (0, 1))
        if (first > 12).any() != (second > 12).any():
            day_first = bool((first > 12).any())
    return times(table, date, path, clock_column=clock, allow_text=lenient, day_first=day_first)


def _instants(written: pd.Series, settings: OutageSettings) -> pd.Series:
    """Times in UTC, so that an outage across a clock change keeps its true length."""
    if written.dt.tz is None:
        in_summer = np.ones(len(written), bool)
        written = written.dt.tz_localize(settings.time_zone, ambiguous=in_summer, nonexistent=HOUR)
    return written.dt.tz_convert("UTC").dt.tz_localize(None)


def _sites(table: pd.DataFrame) -> pd.Series:
    """One name for each place, though the record writes CURTIS-1701 and Curtis 1701*."""
    site = pd.Series("", index=table.index)
    for column in ("utility", "circuit" if "circuit" in table else "county"):
        if column in table:
            site += table[column].map(lambda text: re.sub(r"[\W_]", "", text.casefold())) + "/"
    return site


def _merge_overlaps(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values(["site", "start"], kind="stable")
    reach = rows.groupby("site")["end"].cummax().groupby(rows["site"]).shift()
    merged = rows.groupby((~(rows["start"] <= reach)).cumsum()).agg(
        {"clock": "first", "start": "min", "end": "max"}
    )
    events = pd.DataFrame({"start": merged["clock"], "duration_h": (merged["end"] - merged["start"]) / HOUR})
    return events.assign(weight=1.0).sort_values(["start", "duration_h"], ignore_index=True)


def _years_observed(starts: pd.Series, settings: OutageSettings) -> float:
    """Whole years, since outages are seasonal and a log is silent before its first and after its last."""
    if starts.empty:
        return 1.0
    if settings.first_year or settings.last_year:
        first, last = settings.first_year or starts.min().year, settings.last_year or starts.max().year
        return float(last - first + 1)
    return float(max(1, math.ceil((starts.max() - starts.min()).days / 365.25 - 1 / 12)))


def _silent_years(starts: pd.Series, settings: OutageSettings) -> list[str]:
    """Years asked for beyond the file's own count as years without outages, which may not be meant."""
    if starts.empty or settings.record_years or settings.rate_per_year:
        return []
    first, last = starts.min().year, starts.max().year
    if (settings.first_year or first) >= first and (settings.last_year or last) <= last:
        return []
    return [
        f"The outage history has outages only from {first} to {last}. The other years that you chose count "
        "as years without any, which lowers the rate. If the record does not cover them, narrow "
        "outages.first_year and last_year."
    ]
