"""The start, length, kind and customers of each row of a utility's record."""

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outages.logs import HOUR, LOG_COLUMNS, date_columns, dates_are_day_first
from wuigrid.io.tables.numbers import cell_error, is_blank
from wuigrid.io.tables.reader import numbers, plain_name
from wuigrid.io.tables.times import written_times

SHUTOFF, OTHER = KINDS = ("shutoff", "other")
# Shapefiles cut the CPUC's names to ten letters.
OUTAGE_COLUMNS = {
    "start": [*LOG_COLUMNS["start"], "de-energization start date", "deenergiza"],
    "end": [*LOG_COLUMNS["end"], "full restoration date", "fullrestor"],
    "start_date": [],
    "end_date": [],
    "customers": [*LOG_COLUMNS["customers"], "customers out"],
    "customer_minutes": ["cmi", "customer minutes interrupted"],
    "kind": ["outage kind", "outage type", "type"],
    "cause": [],
    "hftd": [],
}
SAME_DAY_H = 8.0  # an assumption: a third of a day lies between two moments of one day, on average
LONG_MEDIAN_H = 8.0  # an assumption, between fast trips' 2.5 h and shutoffs' 37
STRAY_SHARE, ENOUGH_ROWS = 0.01, 5  # assumptions, for doubts about the kinds in a file
LONGEST_LIKELY_H = 60 * 24
_SHUTOFF_WORDS, _SWITCHED_OFF = r"(?i)psps|shut.?off", r"(?i)de-?energi[sz]"
_OTHER_WORDS = r"(?i)other|fault|trip|epss|fts|unplanned"


def outage_rows(
    table: pd.DataFrame, label: str, left_out: dict[str, pd.Series], warnings: list[str]
) -> pd.DataFrame:
    """`start` as written, `duration_h`, `kind`, `customers` (or NaN), and what `clock` the start shows.

    That is "local", "utc", or "none" for dates alone. `by_minutes` is true where customer-minutes gave the
    duration. `left_out` marks rows to drop, by their reason.
    """
    if table.empty:
        raise InputError(f"{label} holds no outages. It needs a row for each, with its start and end.")
    if "end" not in table and not {"customers", "customer_minutes"} <= set(table):
        raise InputError(f"{label} does not say when its outages ended. Add a column called end.")
    # The CPUC lists idle lines and has prose for times, and a user cannot be asked to mend its record.
    end_header = plain_name(table.attrs.get("headers", {}).get("end", ""))
    from_cpuc = end_header == "fullrestoration" or "switched_off" in table
    from_cpuc |= "hftd" in table and "customer_minutes" not in table
    rows = _spans(table, label, from_cpuc)
    rows["customers"] = _counts(table, "customers", label, from_cpuc)
    # The end is the last restoration, and most customers are back well before it.
    mean_h = _counts(table, "customer_minutes", label, from_cpuc) / rows["customers"] / 60
    rows["by_minutes"] = np.isfinite(mean_h) & (mean_h > 0)
    rows["duration_h"] = mean_h.where(rows["by_minutes"], rows["duration_h"])
    no_customers = (rows["customers"] == 0) | (rows["customers"].isna() & from_cpuc & ("customers" in table))
    no_span = rows["start"].isna() | ~(rows["duration_h"] > 0)
    reasons = left_out | {"no readable start before their end": no_span, "no customers": no_customers}
    rows = rows[_kept(reasons, label, warnings)]
    if (longest_h := rows["duration_h"].max()) > LONGEST_LIKELY_H:
        warnings.append(
            f"{label}, row {rows['duration_h'].idxmax()}: the outage lasts {longest_h / 24:,.0f} days. "
            "If its end is mistyped, correct it: the longest outages set the size of tanks and batteries."
        )
    return rows.assign(kind=_kinds(table.loc[rows.index], rows["duration_h"], from_cpuc, label, warnings))


def _kept(reasons: dict[str, pd.Series], label: str, warnings: list[str]) -> pd.Series:
    first_reason = pd.Series(np.select(list(reasons.values()), list(reasons), ""))
    counts = first_reason[first_reason != ""].value_counts()
    listed = "; ".join(f"{count:,} with {reason}" for reason, count in counts.items())
    if counts.sum() == len(first_reason):
        raise InputError(f"{label} holds no outage that can be used. It has rows as follows: {listed}.")
    if listed:
        warnings.append(f"Rows of {label} were left out: {listed}.")
    return (first_reason == "").set_axis(next(iter(reasons.values())).index)


def _counts(table: pd.DataFrame, column: str, label: str, lenient: bool) -> pd.Series:
    if column not in table:
        return pd.Series(np.nan, table.index)
    counts = numbers(table, column, label, allow_blank=True, allow_text=lenient, whole=True)
    if (counts < 0).any():
        raise cell_error(table, column, label, counts < 0, "is negative. Correct it or remove the row.")
    return counts


def _times(table: pd.DataFrame, side: str, label: str, lenient: bool) -> tuple[pd.Series, pd.Series | None]:
    date, clock = date_columns(table, side)
    written, offset_h = written_times(
        table, date, label, clock_column=clock, allow_text=True, day_first=dates_are_day_first(table)
    )
    unread = ~written.dt.year.between(1900, 2200)
    if not lenient and (wrong := unread & ~is_blank(table[date])).any():
        raise cell_error(table, date, label, wrong, "is not a date and time. Write it as 2024-07-31 16:00.")
    return written.mask(unread), offset_h


def _spans(table: pd.DataFrame, label: str, lenient: bool) -> pd.DataFrame:
    start, start_offset_h = _times(table, "start", label, lenient)
    clock = "utc" if start_offset_h is not None and (start_offset_h.dropna() == 0).all() else "local"
    if "end" not in table:
        return pd.DataFrame({"start": start, "duration_h": np.nan, "clock": clock})
    end, end_offset_h = _times(table, "end", label, lenient)
    duration_h = (end - start) / HOUR
    if start_offset_h is not None and end_offset_h is not None:
        duration_h += start_offset_h - end_offset_h
    elif (start_offset_h is not None or end_offset_h is not None) and duration_h.notna().any():
        raise InputError(
            f"{label} gives a time zone in only one of start and end. Give it in both or neither."
        )
    if not lenient and (duration_h < 0).any():
        why = "is before the outage's start. Correct it or remove the row."
        raise cell_error(table, "end", label, duration_h < 0, why)
    if _are_dates(pd.concat([start, end]).dropna(), in_utc=clock == "utc"):
        days = (duration_h / 24).round()
        duration_h, clock = (24 * days).mask(days == 0, SAME_DAY_H), "none"
    return pd.DataFrame({"start": start, "duration_h": duration_h, "clock": clock})


def _are_dates(times: pd.Series, in_utc: bool) -> bool:
    """In UTC a local midnight shows as another hour, and one more in winter."""
    hour = (times - times.dt.normalize()) / HOUR
    if in_utc:
        return bool((hour % 1 == 0).all() and hour.max() - hour.min() <= 1 and times.dt.date.nunique() > 1)
    return bool((hour == 0).all())


def _kinds(
    table: pd.DataFrame, duration_h: pd.Series, from_cpuc: bool, label: str, warnings: list[str]
) -> pd.Series:
    """By the words in a column, or else one kind for the whole file."""
    words = table.reindex(columns=["kind", "cause"], fill_value="")
    shutoff = (words["kind"] + " " + words["cause"]).str.contains(_SHUTOFF_WORDS)
    shutoff |= words["kind"].str.contains(_SWITCHED_OFF)  # as a cause, it may be for a fire or a repair
    named_other = words["kind"].str.contains(_OTHER_WORDS)
    if not (shutoff.any() or named_other.any()):
        shutoff[:] = from_cpuc or duration_h.median() >= LONG_MEDIAN_H
    else:
        unnamed = ~shutoff & ~named_other
        by_wording = duration_h[unnamed].groupby(words["kind"] + words["cause"] == "").agg(["median", "size"])
        if ((by_wording["median"] >= LONG_MEDIAN_H) & (by_wording["size"] >= ENOUGH_ROWS)).any():
            warnings.append(
                f"In {label}, outages not called PSPS or shutoff are taken as faults, without notice, "
                "though many last as long as shutoffs. Mark each as PSPS or fault, in a column called type."
            )
        elif 0 < shutoff.mean() < STRAY_SHARE and unnamed.any():
            warnings.append(
                f"{label} names only {shutoff.sum():,} of its {len(shutoff):,} rows as shutoffs, such as row "
                f"{shutoff.idxmax()}, and so is taken to show that there were no others. If it is no record "
                "of shutoffs, remove those rows."
            )
    return shutoff.map({True: SHUTOFF, False: OTHER})
