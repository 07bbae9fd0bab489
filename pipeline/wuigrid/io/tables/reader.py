"""The one reader for users' tables: CSV in any usual dialect, xlsx, Parquet, gzip and zip.

Cells come back as trimmed text, blank as "", indexed by the row number that an editor shows. `numbers` and
`times` then convert a column, and refuse by row and value what they cannot be sure of. A table's `attrs`
hold `headers` (each column as the file spells it), `separator` and `decimal_mark`.
"""

import itertools
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.tables.files import MB, Rows, Text, open_table
from wuigrid.io.tables.header import (
    MAX_COLUMNS,
    SEPARATORS,
    WORKBOOK,
    Columns,
    Header,
    best_header,
    check_header,
    has_columns,
    plain_name,
    split_lines,
)
from wuigrid.io.tables.numbers import decimal_mark_of, numbers
from wuigrid.io.tables.rows import data_rows, sheet_blocks, text_blocks
from wuigrid.io.tables.times import times

__all__ = ["numbers", "plain_name", "read_sheets", "read_table", "stream_table", "times"]

MAX_TABLE_BYTES = 4096 * MB
MAX_STREAMED_BYTES = 65536 * MB
MAX_ROWS = 50_000_000
HEAD_ROWS = 60  # the header is looked for among these
HEAD_CHARACTERS = MB


class SeveralSheetsError(InputError):
    """A workbook has the wanted columns on each of these `sheets`."""

    sheets: tuple[str, ...] = ()


def read_table(
    path: Path | str,
    columns: Columns,
    required: Collection[str] | None = None,
    also: Callable[[str], bool] = lambda _: False,
    sheet: str | None = None,
    keep_totals: bool = False,
) -> pd.DataFrame:
    """Read the columns named by the keys of `columns`, whose values are other spellings, best first.

    Case, spaces and punctuation in headers do not matter. All columns are required unless `required` lists
    fewer; an optional column that the file lacks is left out. Title and empty rows are skipped, and so are
    rows of totals unless `keep_totals`.
    """
    parts, n_rows = [], 0
    for part in stream_table(path, columns, required, MAX_TABLE_BYTES, also, sheet, keep_totals):
        parts.append(part)
        n_rows += len(part)
        if n_rows > MAX_ROWS:
            raise InputError(f"{path} has more than the limit of {MAX_ROWS:,} rows. Split it or trim it.")
    return pd.concat(parts)


def read_sheets(
    path: Path | str, columns: Columns, required: Collection[str], also: Callable[[str], bool]
) -> dict[str, pd.DataFrame]:
    """`read_table` for each sheet that has the columns, by its name. A lone table's name is blank."""
    try:
        return {"": read_table(path, columns, required, also)}
    except SeveralSheetsError as error:
        return {sheet: read_table(path, columns, required, also, sheet) for sheet in error.sheets}


def stream_table(
    path: Path | str,
    columns: Columns,
    required: Collection[str] | None = None,
    max_bytes: int = MAX_STREAMED_BYTES,
    also: Callable[[str], bool] = lambda _: False,
    sheet: str | None = None,
    keep_totals: bool = False,
) -> Iterator[pd.DataFrame]:
    """`read_table` in parts of a few megabytes. There is always at least one, which may be empty.

    Of the other columns, those whose heading `also` accepts come too, under that heading.
    """
    path, required = Path(path), list(columns if required is None else required)
    with open_table(path, max_bytes) as source:
        if isinstance(source, Text):
            lines = _first_lines(source)
            header = best_header({s: split_lines(lines, s) for s in SEPARATORS}, columns, required)
            check_header(header, columns, required, path)
            first_rows = split_lines(lines, header.separator)[header.row :]
            blocks = text_blocks("".join(lines[header.row :]), source, header, path)
        else:
            sheets = source if sheet is None else {sheet: source[sheet]}
            header, first_rows, rest = _choose_sheet(sheets, columns, required, path)
            blocks = sheet_blocks(itertools.chain(first_rows, rest), header, path)
        attrs = {
            "headers": {name: header.cells[at].strip() for name, at in header.positions.items()},
            "separator": header.separator,
            "decimal_mark": decimal_mark_of(
                [cell.strip() for row in first_rows for cell in row[:MAX_COLUMNS]]
            ),
        }
        others = {
            cell.strip(): at
            for at, cell in enumerate(header.cells)
            if at not in header.positions.values() and cell.strip() not in columns and also(cell)
        }
        for block in blocks:
            part = data_rows(block, header, others, keep_totals)
            part.attrs = attrs
            yield part


def _first_lines(source: Text) -> list[str]:
    lines: list[str] = []
    while len(lines) < HEAD_ROWS and sum(map(len, lines)) < HEAD_CHARACTERS and (line := source.line()):
        lines.append(line)
    return lines


def _choose_sheet(
    sheets: dict[str, Rows], columns: Columns, required: Collection[str], path: Path
) -> tuple[Header, list[list[str]], Rows]:
    heads = {name: list(itertools.islice(rows, HEAD_ROWS)) for name, rows in sheets.items()} or {"": []}
    headers = {name: best_header({WORKBOOK: head}, columns, required) for name, head in heads.items()}
    fit = {name: (has_columns(header, required), len(header.positions)) for name, header in headers.items()}
    best = [name for name in fit if fit[name] == max(fit.values())]
    header = headers[best[0]]
    check_header(header, columns, required, path)
    if len(best) > 1:
        error = SeveralSheetsError(
            f"{path} has the needed columns on several sheets ({', '.join(best)}). "
            "Hide or remove all but the one to read."
        )
        error.sheets = tuple(best)
        raise error
    return header, heads[best[0]][header.row :], sheets[best[0]]
