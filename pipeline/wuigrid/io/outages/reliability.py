"""Read a table of yearly minutes without power (SAIDI) and interruptions (SAIFI), for a mean customer."""

import re
from pathlib import Path

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outages.headings import looks_like_a_count, unread_warning
from wuigrid.io.outages.names import CIRCUIT_COLUMNS, DIVISION_COLUMNS, name_keys
from wuigrid.io.tables.numbers import cell_error
from wuigrid.io.tables.reader import numbers, plain_name, read_table
from wuigrid.year import HOURS

# Assumptions. Beyond these, a row is of a line that burned, or was divided by a count of next to nobody.
MOST_INTERRUPTIONS = 100
LONGEST_MEAN_H = 14 * 24

_SPELLINGS = {
    "minutes": [
        *("saidi", "saidi with med", "saidi with major events", "saidi minutes", "saidi min"),
        *("saidi minutes per year", "minutes per customer", "minutes"),
    ],
    "interruptions": [
        *("saifi", "saifi with med", "saifi with major events", "saifi times per year"),
        *("interruptions per customer", "interruptions"),
    ],
}
_COLUMNS = CIRCUIT_COLUMNS | DIVISION_COLUMNS | _SPELLINGS | {"year": ["data year", "report year"]}
_YEAR = re.compile(r"(?:19|20)\d\d")


def is_reliability_heading(heading: str) -> bool:
    return bool(re.search("saidi|saifi|^interruptions", plain_name(heading)))


def read_reliability(path: Path, label: str, warnings: list[str]) -> pd.DataFrame:
    """A row for each circuit, division or utility in each `year`, with its `hours`, `outages` and `file`.

    The other columns are those of `name_keys`. The file has a column of years, or a year in each heading.
    """
    table = read_table(
        path,
        _COLUMNS,
        [],
        also=lambda heading: is_reliability_heading(heading) or looks_like_a_count(heading),
    )
    pairs = _column_pairs(table, label)
    keys = name_keys(table)
    parts = []
    for year, (minutes, interruptions) in pairs.items():
        figures = _figures(table, minutes, interruptions, label)
        parts.append(keys.join(figures).assign(year=year or _years(table, label)))
    rows = pd.concat(parts)
    blank = rows["hours"].isna() | rows["outages"].isna()
    if blank.any():
        warnings.append(
            f"{blank.sum():,} yearly figures of {label} lack their minutes or their interruptions, such as "
            f"in row {blank.idxmax()}, and were left out."
        )
    rows = rows[~blank]
    warnings += _conflicts(rows, label)

    unlikely = (rows["outages"] > MOST_INTERRUPTIONS) | (
        rows["hours"] > LONGEST_MEAN_H * (rows["outages"] + 0.01)
    )
    if unlikely.any():
        warnings.append(
            f"{unlikely.sum():,} yearly figures of {label} were left out, such as in row "
            f"{unlikely.idxmax()}. They have over {MOST_INTERRUPTIONS} interruptions, or ones that "
            f"average over {LONGEST_MEAN_H // 24} days."
        )
    if unlikely.all():
        raise InputError(f"{label} holds no figures that can be used. Give a mean customer's, for each year.")
    read = {*_COLUMNS, *(column for pair in pairs.values() for column in pair)}
    unread = [heading for heading in table.columns if heading not in read]
    warnings += unread_warning(label, unread, "Its SAIDI and SAIFI are taken to count every outage.")
    return rows[~unlikely].assign(file=label)


def _conflicts(rows: pd.DataFrame, label: str) -> list[str]:
    """A warning of different figures for one place and year. If they name no place, that is refused."""
    names = ["utility", "division", "circuit_id", "circuit"]
    distinct = rows.drop_duplicates([*names, "year", "hours", "outages"])
    again = distinct[distinct.duplicated([*names, "year"])]
    if again.empty:
        return []
    finding = f"{label}, row {again.index[0]}: a second figure for {again['year'].iloc[0]}"
    if (again[names] == "").all(axis=None):
        raise InputError(f"{finding}. Say whose each is, in a column called circuit, division or utility.")
    return [f"{finding} in the same place. Their mean is used; keep only those that count every outage."]


def _column_pairs(table: pd.DataFrame, label: str) -> dict[int | None, tuple[str, str]]:
    """The columns of minutes and of interruptions, by the year in their headings or under None."""
    if {"minutes", "interruptions", "year"} <= set(table):
        return {None: ("minutes", "interruptions")}
    minutes = _columns_by_year(table, _SPELLINGS["minutes"])
    interruptions = _columns_by_year(table, _SPELLINGS["interruptions"])
    if not minutes or minutes.keys() != interruptions.keys():
        raise InputError(
            f"{label} needs both the minutes and the interruptions of each year. Give it the columns year, "
            "saidi (in minutes) and saifi, or a pair such as saidi_2022 and saifi_2022 for each year."
        )
    return {year: (minutes[year], interruptions[year]) for year in minutes}


def _columns_by_year(table: pd.DataFrame, spellings: list[str]) -> dict[int, str]:
    known = set(map(plain_name, spellings))
    return {
        int(year[0]): heading
        for heading in table.columns
        if (year := _YEAR.search(heading)) and plain_name(_YEAR.sub("", heading)) in known
    }


def _figures(table: pd.DataFrame, minutes: str, interruptions: str, label: str) -> pd.DataFrame:
    values = {column: numbers(table, column, label, allow_blank=True) for column in (minutes, interruptions)}
    for column, value in values.items():
        if (value < 0).any():
            raise cell_error(table, column, label, value < 0, "is negative. Correct it or remove the row.")
    hours = values[minutes] / 60
    if (hours > HOURS).any():
        why = "is more minutes than a year has. Give those of a mean customer, not the sum over all of them."
        raise cell_error(table, minutes, label, hours > HOURS, why)
    return pd.DataFrame({"hours": hours, "outages": values[interruptions]})


def _years(table: pd.DataFrame, label: str) -> pd.Series:
    years = numbers(table, "year", label, whole=True)
    wrong = ~years.isin(range(1900, 2201))
    if wrong.any():
        raise cell_error(table, "year", label, wrong, "is not a year. Write it as 2022.")
    return years.astype(int)
