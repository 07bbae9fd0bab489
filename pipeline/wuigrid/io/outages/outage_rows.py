"""The start, length and customers of each row of a record. Every log and layer of outages is read here."""

from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outages.headings import (
    looks_like_a_count,
    looks_like_customers,
    looks_like_minutes,
    unread_warning,
)
from wuigrid.io.outages.names import CIRCUIT_COLUMNS, LARGE_UTILITIES, name_keys
from wuigrid.io.outages.spans import Clock, spans_of
from wuigrid.io.tables.numbers import cell_error
from wuigrid.io.tables.reader import numbers, plain_name, read_sheets


def _as_after_an_event(moment: str) -> list[str]:
    """The headings of the utilities' reports on a shutoff, such as "Restoration Date and Time (PDT)"."""
    zones = ("", "PDT", "PST", "PT")
    return [f"{moment} {time} {zone}" for time in ("date and time", "date time") for zone in zones]


# Shapefiles cut the CPUC's headings to ten letters. FNL and CESO are from PG&E's workbooks of fast trips.
OUTAGE_COLUMNS = {
    "start": [
        *("outage start", "start time", "started", "start date", "begin", "from", "off", "de-energized"),
        *("de-energization start date", "deenergiza", "fnl", *_as_after_an_event("de-energization")),
    ],
    "end": [
        *("full restoration", "outage end", "end time", "ended", "end date", "restored", "to", "on"),
        *("full restoration date", "fullrestor", *_as_after_an_event("restoration")),
    ],
    "start_date": [],
    "end_date": [],
    "customers": [
        *("total customers impacted", "customers affected", "customers out", "total customers", "ceso"),
        *("customers impacted", "customers interrupted"),
    ],
    "customer_minutes": ["cmi", "customer minutes interrupted"],
    "kind": ["outage kind", "outage type", "epss outage type", "type"],
    "cause": [],
    "hftd": ["hftd tier(s)", "hftd tier"],
}
LOG_COLUMNS = OUTAGE_COLUMNS | CIRCUIT_COLUMNS | {"county": ["county name"]}
LONGEST_LIKELY_H = 60 * 24


def read_log_tables(path: Path, label: str) -> dict[str, pd.DataFrame]:
    """A log's cells by a label for messages: one table, or one for each sheet of a workbook."""
    sheets = read_sheets(path, LOG_COLUMNS, ["start"], looks_like_a_count)
    filled = {name: table for name, table in sheets.items() if len(table)} or sheets
    return {f"{label}, sheet {name}" if name else label: table for name, table in filled.items()}


def is_published_shutoffs(table: pd.DataFrame) -> bool:
    """Whether a table has the headings of the CPUC's records of shutoffs, or of a utility's report on one."""
    end_heading = plain_name(table.attrs.get("headers", {}).get("end", ""))
    has_fire_tiers = "hftd" in table and "customer_minutes" not in table
    return end_heading == "fullrestoration" or "switched_off" in table or has_fire_tiers


def outage_rows(
    table: pd.DataFrame, label: str, left_out: dict[str, pd.Series], warnings: list[str], clock: Clock
) -> pd.DataFrame:
    """The usable rows, with the columns of `spans_of` and `name_keys`, and these.

    `customers` is NaN if uncounted. `by_minutes` is true where customer-minutes gave the duration, and
    `statewide` in a record of several of California's utilities. `file` is the label.
    `left_out` marks further rows to drop, by their reason.
    """
    if table.empty:
        raise InputError(f"{label} holds no outages. It needs a row for each, with its start and end.")
    if "end" not in table and not {"customers", "customer_minutes"} <= set(table):
        raise InputError(f"{label} does not say when its outages ended. Add a column called end.")
    # Published records list idle lines and have prose for times, and a user cannot be asked to mend them.
    published = is_published_shutoffs(table)
    rows = spans_of(table, label, published, clock).join(name_keys(table))
    rows["customers"] = _counts(table, "customers", label, published)
    # The end is the last restoration, and most customers are back well before it.
    mean_h = _counts(table, "customer_minutes", label, published) / rows["customers"] / 60
    rows["by_minutes"] = np.isfinite(mean_h) & (mean_h > 0)
    rows["duration_h"] = mean_h.where(rows["by_minutes"], rows["duration_h"])
    utilities = set(rows["utility"]) - {""}
    rows["statewide"] = bool(utilities & LARGE_UTILITIES.keys()) and (published or len(utilities) > 1)
    rows["file"] = label

    uncounted = rows["customers"].isna() & published & ("customers" in table)
    reasons = left_out | {
        "no readable start before their end": rows["start"].isna() | ~(rows["duration_h"] > 0),
        "no customers": (rows["customers"] == 0) | uncounted,
    }
    return rows[_kept(reasons, label, warnings)]


def unread_counts(table: pd.DataFrame, label: str) -> list[str]:
    """Warnings of a log's columns that look like the customers or the minutes which it otherwise lacks."""
    warnings = []
    if "customers" not in table:
        upshot = (
            "Each row is taken to have hit a whole circuit, which may give several times the true hours. "
            "If one counts the customers who lost power, rename it to customers."
        )
        warnings += unread_warning(label, filter(looks_like_customers, table.columns), upshot)
    if not {"customers", "customer_minutes"} <= set(table):
        upshot = (
            "Each outage is taken to last until its end for everyone, which may be too long. To use "
            "minutes, give the columns customers and customer_minutes."
        )
        warnings += unread_warning(label, filter(looks_like_minutes, table.columns), upshot)
    return warnings


def _kept(reasons: dict[str, pd.Series], label: str, warnings: list[str]) -> np.ndarray:
    first_reason = pd.Series(np.select(list(reasons.values()), list(reasons), ""))
    counts = first_reason[first_reason != ""].value_counts()
    listed = "; ".join(f"{count:,} with {reason}" for reason, count in counts.items())
    if counts.sum() == len(first_reason):
        raise InputError(f"{label} holds no outage that can be used. It has rows as follows: {listed}.")
    if listed:
        warnings.append(f"Rows of {label} were left out: {listed}.")
    return (first_reason == "").to_numpy()


def _counts(table: pd.DataFrame, column: str, label: str, lenient: bool) -> pd.Series:
    if column not in table:
        return pd.Series(np.nan, table.index)
    counts = numbers(table, column, label, allow_blank=True, allow_text=lenient, whole=True)
    if (counts < 0).any():
        raise cell_error(table, column, label, counts < 0, "is negative. Correct it or remove the row.")
    return counts
