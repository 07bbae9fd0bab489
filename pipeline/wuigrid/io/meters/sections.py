"""Split a meter's table at its headers.

SCE gives every day a header for the energy delivered and one for that received, and a file of several
meters, or of exports pasted together, repeats its opening lines too.
"""

import re
from dataclasses import dataclass, field

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.meters.headings import TIME_ROLES, Column, columns_of, is_header
from wuigrid.io.meters.lone_column import header_with_lone_column
from wuigrid.io.meters.remarks import facts_in, is_other_fuel
from wuigrid.io.meters.units import GAS_UNITS, UNITS, unit_named
from wuigrid.io.tables.header import SEPARATORS, WORKBOOK, Header, plain_name, split_lines
from wuigrid.io.tables.numbers import decimal_mark_of
from wuigrid.io.tables.reader import HEAD_ROWS
from wuigrid.io.tables.rows import blocks_of, data_rows
from wuigrid.settings.clock import zone_named

MAX_SECTIONS = 500  # that differ in header or opening lines
_NUMBER_FIRST = re.compile(r"[\s\"'=]*\d")
_PLAINLY_A_CLOCK = re.compile(r"(?i)[sdp]t\s*$|utc|gmt|time|/")


@dataclass
class Section:
    """All the rows under one header and the same opening lines, wherever they stand."""

    header: Header
    columns: dict[str, Column]
    facts: dict[str, str]
    records: list[tuple[int, list[str]]] = field(default_factory=list)

    def table(self, label: str) -> pd.DataFrame:
        """As `read_table` gives it, with a column for each role."""
        names = [plain_name(cell[:200]) for cell in self.header.cells]
        for column in self.columns.values():
            if names.count(names[column.at]) > 1:
                raise InputError(
                    f"{label}, row {self.header.row}: two columns are named {column.heading!r}. "
                    "Rename or remove the one that should not be read."
                )
        records = self.records
        if self.header.separator == WORKBOOK:  # a cell to the right of the header is a remark
            records = [(number, row[: len(names)]) for number, row in records]
        blocks = blocks_of(records, self.header, label)
        table = pd.concat(data_rows(block, self.header, {}) for block in blocks)
        table.attrs = {
            "headers": {role: column.heading for role, column in self.columns.items()},
            "separator": self.header.separator,
            "decimal_mark": decimal_mark_of([cell.strip() for _, row in records[:HEAD_ROWS] for cell in row]),
            "private": True,
        }
        return table


def best_columns(rows: list[list[str]]) -> dict[str, Column]:
    """Those of the likeliest header among the first rows."""
    return max(map(columns_of, rows[:HEAD_ROWS]), key=header_fit, default={})


def header_fit(columns: dict[str, Column]) -> tuple[bool, int]:
    return is_header(columns), len(columns)


def separator_of(lines: list[str]) -> str:
    return max(SEPARATORS, key=lambda mark: header_fit(best_columns(split_lines(lines[:HEAD_ROWS], mark))))


def _headers(rows: list[list[str]]) -> dict[int, dict[str, Column]]:
    """The columns of each header, by its row."""
    headers = {
        at: columns
        for at, row in enumerate(rows)
        if len(row) > 1 and not any(map(_NUMBER_FIRST.match, row)) and is_header(columns := columns_of(row))
    }
    if not any("load" in columns for columns in headers.values()) and (lone := header_with_lone_column(rows)):
        cells, columns = lone
        return {at: columns for at, row in enumerate(rows) if row == cells}
    return headers


def sections_of(rows: list[list[str]], separator: str, label: str) -> list[Section]:
    headers = _headers(rows)
    sections: dict[object, Section] = {}
    facts: dict[str, str] = {}
    last_end, last_header = 0, list[str]()
    for at, next_at in zip(headers, [*list(headers)[1:], len(rows)], strict=False):
        columns, start, end = headers[at], at + 1, next_at
        if rows[at] != last_header:  # the meter may be the same, but not what is measured
            facts = {key: text for key, text in facts.items() if key not in ("unit", "hint")}
            facts = {key: text for key, text in facts.items() if not is_other_fuel(text)}
        facts, last_header = facts | facts_in(rows[last_end:at]), rows[at]
        if start < end and "load" in columns and (unit := unit_named(_cell(rows[start], columns["load"]))):
            facts["unit"], start = unit, start + 1
        while end > start and not _is_reading(rows[end - 1], columns):
            end -= 1
        cells, last_end = [cell.strip() for cell in rows[at]], end
        if start < end:
            columns = _column_of_units(columns, cells, rows[start]) | columns
            columns = _column_of_zones(cells, rows[start]) | columns
        header = Header(at + 1, separator, cells, {role: column.at for role, column in columns.items()})
        section = sections.setdefault((*cells, *sorted(facts.items())), Section(header, columns, facts))
        section.records += enumerate(rows[start:end], start=start + 1)
        if len(sections) > MAX_SECTIONS:
            raise InputError(f"{label} holds more than the limit of {MAX_SECTIONS} tables. Give fewer.")
    closing = {key: value for key, value in facts_in(rows[last_end:]).items() if key in ("unit", "hint")}
    for section in sections.values():
        section.facts = closing | section.facts
    return list(sections.values())


def _column_of_units(columns: dict[str, Column], headings: list[str], row: list[str]) -> dict[str, Column]:
    """Under any heading, if the load's names no unit. That of a peak beside it is not the load's."""
    if (load := columns.get("load")) is None or load.unit:
        return {}
    taken = {column.at for column in columns.values()}
    for at, (heading, cell) in enumerate(zip(headings, row, strict=False)):
        is_of_peak = re.search("(?i)demand|peak|reactive", heading) and "demand" not in load.quantity
        is_unit = len(cell.strip()) > 1 and unit_named(cell) in (*UNITS, *GAS_UNITS)  # W may be winter
        if is_unit and not is_of_peak and at not in taken:
            return {"unit": Column(at, heading, ())}
    return {}


def _column_of_zones(headings: list[str], row: list[str]) -> dict[str, Column]:
    """One called just `zone`, if it holds a clock's. A climate's or a tariff's may be 11 or Central."""
    for at, (heading, cell) in enumerate(zip(headings, row, strict=False)):
        if plain_name(heading[:200]) == "zone" and _PLAINLY_A_CLOCK.search(cell) and zone_named(cell[:200]):
            return {"zone": Column(at, heading, ())}
    return {}


def _is_reading(row: list[str], columns: dict[str, Column]) -> bool:
    """`Reading Start,1/1/2023` is none: it has a time in the right place, but nothing else."""
    times = [columns[role] for role in TIME_ROLES if role in columns]
    has_value = _cell(row, columns.get("load") or columns["exported"]) != ""
    return has_value and any(re.search(r"\d", _cell(row, time)) for time in times)


def _cell(row: list[str], column: Column) -> str:
    return row[column.at].strip() if column.at < len(row) else ""
