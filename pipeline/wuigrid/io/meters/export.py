"""Open a meter's export, as it was downloaded, and gather the readings of every file in it."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from wuigrid.errors import InputError
from wuigrid.io.meters.days import is_by_day, unfolded
from wuigrid.io.meters.green_button import XML, add_feed
from wuigrid.io.meters.readings import GAS, ONLY_RECEIVED, Export, Readings
from wuigrid.io.meters.sections import best_columns, header_fit, separator_of
from wuigrid.io.meters.table import add_column, add_rows
from wuigrid.io.meters.units import UNITS
from wuigrid.io.tables.column import bare_column
from wuigrid.io.tables.files import MB, TABLE_SUFFIXES, Rows, Text, open_tables
from wuigrid.io.tables.header import WORKBOOK, split_lines
from wuigrid.io.tables.reader import HEAD_ROWS
from wuigrid.year import HOURS

MAX_BYTES = 256 * MB
MAX_CELLS = 20_000_000  # of one table
SAME_TOTAL = 0.02  # assumption: a table's rounding and its first and last day move its total less
Row = TypeVar("Row", str, list[str])


def read_export(path: Path) -> Export:
    """Files and sheets are told by their number, since they are named after accounts."""
    export = Export()
    with open_tables(path, MAX_BYTES, TABLE_SUFFIXES | {".xml", ".zip"}) as sources:
        for number, source in enumerate(sources, start=1):
            label = f"{path}, file {number}" if number > 1 else str(path)
            if not isinstance(source, Text):
                _add_workbook(source, label, export)
            elif source.is_markup:
                add_feed(source, label, export)
            else:
                _add_text(list(_counted(_lines(source), label, export)), label, export)
    if not any(part.values.sum() > 0 for part in export.parts):
        none = ("holds no load above zero", "Export a whole year of the energy delivered.")
        if export.has_exports and not export.parts:
            export.left_out.append(ONLY_RECEIVED)
        found, mend = none if export.parts else min(export.left_out, key=GAS.__eq__, default=none)
        raise InputError(f"{path} {found}. {mend}")
    _drop_copy_of_feed(export, path)
    _refuse_mixed_kinds(export, path)
    return export


def _lines(source: Text) -> Iterator[str]:
    while block := source.block(MB):
        yield from io.StringIO(block)


def _counted(rows: Iterable[Row], label: str, export: Export) -> Iterator[Row]:
    n_cells = 0
    for row in rows:
        export.count(1, label)
        n_cells += sum(map(row.count, ",;\t|")) if isinstance(row, str) else len(row)
        if n_cells > MAX_CELLS:
            raise InputError(f"{label} is past the limit of {MAX_CELLS:,} cells. Keep only times and load.")
        yield row


def _add_text(lines: list[str], label: str, export: Export) -> None:
    if column := bare_column(lines):
        add_column(*column, label, export)
    else:
        separator = separator_of(lines)
        _add_table(split_lines(lines, separator), separator, label, export)


def _add_table(rows: list[list[str]], separator: str, label: str, export: Export) -> None:
    if any(map(is_by_day, rows[:HEAD_ROWS])):
        rows, label = list(_counted(unfolded(rows), label, export)), f"{label} (unfolded to a reading a row)"
    add_rows(rows, separator, label, export)


def _add_workbook(workbook: dict[str, Rows], label: str, export: Export) -> None:
    sheets = [list(_counted(rows, label, export)) for rows in workbook.values()]
    columns = [bare_column(["\t".join(filter(None, row)) for row in rows]) for rows in sheets]
    fits = [header_fit(best_columns(rows)) for rows in sheets]
    if years := [column for column in columns if column and len(column[0]) >= HOURS]:
        for column in years:
            add_column(*column, label, export)
    elif columns and columns[0] and not max(fits)[0]:
        add_column(*columns[0], label, export)
    else:
        for number, (rows, fit) in enumerate(zip(sheets, fits, strict=True), start=1):
            if fit == max(fits):  # the others are notes and summaries
                _add_table(rows, WORKBOOK, f"{label}, sheet {number}" if len(sheets) > 1 else label, export)


def _drop_copy_of_feed(export: Export, path: Path) -> None:
    """A download may hold its readings twice, as XML and as a table. The XML's times are the surer."""
    feeds = [part for part in export.parts if part.source == XML]
    tables = [part for part in export.parts if part.source != XML]
    if not (feeds and tables):
        return
    feed_kwh, table_kwh = (sum(map(_kwh, parts)) for parts in (feeds, tables))
    if not abs(feed_kwh - table_kwh) <= SAME_TOTAL * feed_kwh:
        raise InputError(
            f"{path} holds both XML and a table, which differ: {feed_kwh:,.0f} and {table_kwh:,.0f} kWh. "
            "Give only the file that should be read."
        )
    export.parts = feeds


def _kwh(part: Readings) -> float:
    is_energy, size = UNITS[part.unit or "kWh"]
    if is_energy or part.stamps is None:
        return float(part.values.sum() * size)
    return float(part.values.sum() * size * part.stamps.diff().median().total_seconds() / 3600)


def _refuse_mixed_kinds(export: Export, path: Path) -> None:
    """Nothing would show whether such parts are the same readings twice, or two meters'."""
    parts = export.parts
    if len(parts) > 1 and any(part.stamps is None for part in parts):
        found = "several tables of load, not all with dates"
    elif len({part.unit is None for part in parts}) > 1:
        found = "tables with a unit and without"
    else:
        return
    raise InputError(f"{path} holds {found}. Give only the file or sheet that should be read.")
