"""Parse the rows under a table's header, a block at a time, and drop those that hold no data."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from wuigrid.errors import InputError
from wuigrid.io.tables.files import MAX_OUTLINE_CHARACTERS, MB, Rows, Text
from wuigrid.io.tables.header import Header

BLOCK_CHARACTERS = 4 * MB
BLOCK_CELLS = 500_000
_TOTAL = r"^((grand |sub-? ?)?totals?( \(.*\))?|sum|average):?$"
_REMARK = r"^(#|\x1a|\*|```|\W*(notes?|sources?|total|end of|generated|exported|\d+ rows)\b)"

Block = tuple[pa.Table, np.ndarray]  # every column, and each row's number
csv.field_size_limit(MAX_OUTLINE_CHARACTERS)


def sheet_blocks(rows: Rows, header: Header, path: Path) -> Iterator[Block]:
    # A cell to the right of the header is a remark: it cannot have shifted the others.
    numbered = enumerate((row[: len(header.cells)] for row in rows), start=header.row + 1)
    return blocks_of(numbered, header, path)


def text_blocks(start: str, source: Text, header: Header, path: Path) -> Iterator[Block]:
    row, text = header.row + 1, start + source.block(BLOCK_CHARACTERS)
    while True:
        n_lines = text.count("\n") + (not text.endswith("\n"))
        table = _parse_regular(text, n_lines, header)
        if table is not None:
            yield table, np.arange(row, row + n_lines)
            row += n_lines
        else:
            lines = itertools.chain(io.StringIO(text), iter(source.line, ""))
            reader = csv.reader(lines, delimiter=header.separator, skipinitialspace=True, strict=True)
            yield from blocks_of(_records(reader, row, n_lines, path), header, path)
            row += reader.line_num
        if not (text := source.block(BLOCK_CHARACTERS)):
            return


def _parse_regular(text: str, n_lines: int, header: Header) -> pa.Table | None:
    """Arrow's fast parse, for a block with one full record on every line."""
    if n_lines * len(header.cells) > len(text):  # mostly empty lines, which Arrow would pad
        return None
    last_line = text[text.rfind("\n", 0, -1) + 1 :]
    if '"' in text and (last_line.count('"') % 2 or f'{header.separator} "' in text):
        return None
    names = [str(at) for at in range(len(header.cells))]
    data = text.encode()
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            pyarrow.csv.ParseOptions(
                delimiter=header.separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return table if len(table) == n_lines else None


def _records(reader: Any, first_row: int, n_lines: int, path: Path) -> Iterator[tuple[int, list[str]]]:
    """The records that start within `n_lines`; the last may run on past them."""
    while reader.line_num < n_lines:
        row = first_row + reader.line_num
        try:
            yield row, next(reader)
        except StopIteration:
            return
        except csv.Error:
            raise InputError(f'{path}, row {row}: a quote (") is not closed. Close or remove it.') from None


def blocks_of(records: Iterable[tuple[int, list[str]]], header: Header, path: Path | str) -> Iterator[Block]:
    """Short rows are padded and long ones refused. The last block may be empty."""
    width, row_numbers, rows = len(header.cells), [], []
    for number, cells in records:
        if not any(cells):
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            if cells[0].startswith("#") or re.match(r"(?i)(note|source)s?:", cells[0]):
                continue
            raise InputError(
                f"{path}, row {number}: {len(cells)} cells under a header of {width}. Put quotes around "
                f"values that hold {header.separator!r}, such as numbers with a decimal comma."
            )
        row_numbers.append(number)
        rows.append(cells + [""] * (width - len(cells)))
        if len(rows) * width >= BLOCK_CELLS:
            yield _block(rows, row_numbers, width)
            row_numbers, rows = [], []
    yield _block(rows, row_numbers, width)


def _block(rows: list[list[str]], row_numbers: list[int], width: int) -> Block:
    table = pa.table({str(at): pa.array([row[at] for row in rows], pa.string()) for at in range(width)})
    return table, np.array(row_numbers, dtype=np.int64)


def data_rows(
    block: Block, header: Header, others: dict[str, int], keep_totals: bool = False
) -> pd.DataFrame:
    """The wanted columns, trimmed, without empty rows, totals, remarks and repeats of the header."""
    table, row_numbers = block
    positions = header.positions | others
    wanted = pa.table({name: pc.utf8_trim_whitespace(table[at]) for name, at in positions.items()})
    suspects = _suspect_rows(table[0], header)
    if len(suspects):
        keep = np.ones(len(table), dtype=bool)
        keep[suspects] = ~_is_filler(table.take(suspects), header, keep_totals)
        wanted, row_numbers = wanted.filter(keep), row_numbers[keep]
    frame = wanted.to_pandas(types_mapper=lambda _: pd.StringDtype("pyarrow", na_value=np.nan))
    return frame.set_axis(pd.Index(row_numbers, name="row"))


def _suspect_rows(first_cells: pa.ChunkedArray, header: Header) -> np.ndarray:
    """Rows whose first cell suggests that they hold no data. Numbers need no search."""
    wordy = pc.or_(pc.less_equal(first_cells, "-"), pc.greater(first_cells, ":")).to_numpy()
    words = pc.utf8_trim_whitespace(first_cells.filter(wordy))
    marked = pc.match_substring_regex(words, f"^-?$|{_TOTAL}|{_REMARK}", ignore_case=True)
    return np.flatnonzero(wordy)[pc.or_(marked, pc.equal(words, header.cells[0].strip())).to_numpy()]


def _is_filler(table: pa.Table, header: Header, keep_totals: bool) -> np.ndarray:
    columns = [pc.utf8_trim_whitespace(column) for column in table.columns]
    filled = np.array([pc.not_equal(column, "").to_numpy() for column in columns])
    first_filled = pc.coalesce(*(pc.if_else(pc.equal(column, ""), None, column) for column in columns), "")

    def starts_as(pattern: str) -> np.ndarray:
        return pc.match_substring_regex(first_filled, pattern, ignore_case=True).to_numpy()

    headings = zip(columns, header.cells, strict=True)
    repeats_header = np.all([pc.equal(column, cell.strip()).to_numpy() for column, cell in headings], axis=0)
    is_remark = (filled.sum(axis=0) == 1) & starts_as(_REMARK)
    # Formulas copied far down a sheet leave rows that hold only their zeros.
    only_zeros = ~filled[list(header.positions.values())].any(axis=0) & starts_as("^0[^1-9]*$")
    # An instrument's row of units, if it names none.
    only_dashes = np.all([pc.is_in(column, pa.array(["", "-"])).to_numpy() for column in columns], axis=0)
    is_total = starts_as(_TOTAL) & (not keep_totals)
    return only_dashes | is_total | repeats_header | is_remark | only_zeros
