"""Turn a column of text into times, whichever common way the dates are written."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wuigrid.io.tables.numbers import cell_error
from wuigrid.settings.clock import ZONE_OFFSET_H

MONTH_NAMES = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_CLOCK = (
    r"(?:(?:t|,? +(?:at |- )?)(?P<hour>\d{1,2})(?:[:.]?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,]\d+)?)?)?"
    rf" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>{'|'.join(ZONE_OFFSET_H)})?"
    r" ?(?:(?P<sign>[-+])(?P<zone_h>\d\d?):?(?P<zone_min>\d\d)?)?)?$"
)
_WEEKDAY = r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = [
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[a-z]{3,9})[-/.](?P<day>\d\d?)",
    rf"(?P<first>\d\d?)[-/.](?P<middle>\d\d?)[-/.]{_YEAR}",
    rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/ ]?(?P<month>[a-z]{{3,9}})\.?,?[-/ ]?{_YEAR}",
    rf"(?P<month>[a-z]{{3,9}})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?,?[- ]{_YEAR}",
    r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
]
_DAY_COUNT = r"[3-6]\d{4}([.,]\d+)?"  # as a spreadsheet stores dates
_PARTS = ["year", "month", "day", "first", "middle", "hour", "minute", "second"]
_WORDS = ["half", "zone", "sign", "zone_h", "zone_min"]


def times(
    table: pd.DataFrame,
    column: str,
    path: Path | str,
    *,
    clock_column: str | None = None,
    allow_text: bool = False,
    day_first: bool | None = None,
) -> pd.Series:
    """A column as times: in UTC and zone-aware if the file gives zones or offsets, otherwise naive.

    `clock_column` holds the time of day, where the file keeps it apart from the date. Blanks and other text
    are refused, or NaT if allowed. 01/02/2024 is refused unless another row or `day_first` settles it.
    """
    written, offset_h = written_times(
        table, column, path, clock_column=clock_column, allow_text=allow_text, day_first=day_first
    )
    if offset_h is None:
        return written
    return (written - pd.to_timedelta(offset_h, unit="h")).dt.as_unit("s").dt.tz_localize("UTC")


def written_times(
    table: pd.DataFrame,
    column: str,
    path: Path | str,
    *,
    clock_column: str | None = None,
    allow_text: bool = False,
    day_first: bool | None = None,
) -> tuple[pd.Series, pd.Series | None]:
    """The times as the file writes them, and their offsets from UTC in hours if it gives any."""
    text = table[column].astype("str").fillna("")
    if clock_column:  # a workbook gives a date as its midnight, and may give a time of day a date
        clock = table[clock_column].str.replace(r"^(1899|1900)-\d\d-\d\d ", "", regex=True)
        if len(text) and text.str.fullmatch(_DAY_COUNT).all():
            text = times(table, column, path).dt.strftime("%Y-%m-%d")
        text = (text.str.replace(r"[ T]00:00(:00)?$", "", regex=True) + " " + clock).str.strip()
        table = table.assign(**{column: text})
    try:
        iso = pc.cast(pa.array(text), pa.timestamp("s"))
        return pd.Series(iso.to_numpy(zero_copy_only=False), index=table.index, name=column), None
    except pa.ArrowInvalid:
        pass

    codes, distinct = pd.factorize(text)

    def by_row(values: pd.Series) -> pd.Series:
        return pd.Series(values.to_numpy()[codes], index=table.index, name=column)

    cleaned = pd.Series(distinct).str.lower().str.replace("[\\s\u00a0\u202f]+", " ", regex=True)
    parts = _split(cleaned)
    first, middle = parts["first"], parts["middle"]
    if day_first is None:
        unsettled = first.notna() & (first != middle)
        day_first = bool((first > 12).sum() > (middle > 12).sum())
        if unsettled.any() and not ((first > 12) | (middle > 12)).any():
            why = "may be month/day or day/month, and no other row tells. Write the dates as YYYY-MM-DD."
            raise cell_error(table, column, path, by_row(unsettled), why)
    parts["day"] = parts["day"].fillna(first if day_first else middle)
    parts["month"] = parts["month"].fillna(middle if day_first else first)

    written, offset_h = _assemble(parts, cleaned)
    wrong = written.isna()
    if wrong.any() and not allow_text:
        why = "is not a date and time, or not in the order of the other rows. Write it as 2024-07-31 16:00."
        raise cell_error(table, column, path, by_row(wrong), why)
    zoned = offset_h.notna() & written.notna()
    if not zoned.any():
        return by_row(written), None
    if (unzoned := written.notna() & ~zoned).any():
        why = "has no time zone, though other rows have one. Give it on every row or on none."
        raise cell_error(table, column, path, by_row(unzoned), why)
    return by_row(written), by_row(offset_h)


def month_numbers(text: pd.Series) -> pd.Series:
    """1 to 12 for months given by number, name or short name; NaN for anything else."""
    known = {name[:n]: at for at, name in enumerate(MONTH_NAMES, start=1) for n in (3, 4, 9)}
    codes, distinct = pd.factorize(text.fillna("").str.lower())
    month = pd.to_numeric(
        pd.Series([known.get(word.rstrip("."), word) for word in distinct]), errors="coerce"
    )
    return month.where(month.isin(range(1, 13))).astype(float)[codes].set_axis(text.index)


def _split(text: pd.Series) -> pd.DataFrame:
    """The parts of each date: numbers as floats, words as text."""
    cells = pa.array(text)
    found = dict.fromkeys(_PARTS + _WORDS, pa.nulls(len(text), cells.type))
    for date in _DATES:
        match = pc.extract_regex(cells, _WEEKDAY + date + _CLOCK)
        for field in match.type:
            part = pc.struct_field(match, field.name)
            found[field.name] = pc.coalesce(found[field.name], pc.if_else(pc.equal(part, ""), None, part))
        if found["year"].null_count == 0:
            break
    numeric = [name for name in (*_PARTS, "zone_h", "zone_min") if name != "month"]
    parts = pa.table(found | {name: pc.cast(found[name], pa.float64()) for name in numeric}).to_pandas()
    return parts.assign(month=month_numbers(parts["month"].astype("str")))


def _assemble(parts: pd.DataFrame, text: pd.Series) -> tuple[pd.Series, pd.Series]:
    year = parts["year"] + np.select([parts["year"] < 70, parts["year"] < 100], [2000, 1900], 0)
    hour, minute, second = (parts[name].fillna(0) for name in ("hour", "minute", "second"))
    has_half = parts["half"].notna()
    possible = (minute < 60) & (second < 60) & ~(has_half & (hour > 12))
    seconds = hour.mask(has_half, hour % 12 + 12 * (parts["half"] == "p")) * 3600 + minute * 60 + second
    digits = (year * 10_000 + parts["month"] * 100 + parts["day"]).where(possible & (seconds <= 86_400))
    date = pd.to_datetime(digits.fillna(0).astype(int).astype(str), format="%Y%m%d", errors="coerce")
    written = date.dt.as_unit("s") + pd.to_timedelta(seconds, unit="s")
    offset_h = (parts["zone_h"] + parts["zone_min"].fillna(0) / 60) * np.where(parts["sign"] == "-", -1, 1)
    offset_h = offset_h.fillna(parts["zone"].map(ZONE_OFFSET_H).astype(float))

    # Counts of days, and Unix time in seconds or milliseconds.
    count = text.where(text.str.fullmatch(_DAY_COUNT + r"|1\d{9}(\d{3})?"), "nan")
    count = count.str.replace(",", ".").astype(float)
    unix_s = pd.Series(
        np.select([count < 1e5, count < 1e11], [(count - 25_569) * 86_400, count], count / 1e3)
    )
    counted = pd.to_datetime(unix_s.round(), unit="s")
    return written.fillna(counted).astype("datetime64[s]"), offset_h.mask(count > 1e5, 0.0)
