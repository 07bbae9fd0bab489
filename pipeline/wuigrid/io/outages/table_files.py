"""What a file among `inputs.circuits` or `inputs.outage_records` is, told by its first rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, TABLE_SUFFIXES
from wuigrid.io.tables.header import Columns, MissingColumnError
from wuigrid.io.tables.reader import SeveralSheetsError, stream_table


def may_be_a_table(file: DataFile) -> bool:
    is_json = file.head(64).lstrip().startswith(b"{")
    return file.suffix in TABLE_SUFFIXES | PARQUET_SUFFIXES | {""} and not is_json


@contextmanager
def on_disk(file: DataFile) -> Iterator[Path]:
    """A path to read. An error names the user's file, and not its unpacked copy."""
    with file.on_disk() as path:
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), file.label)) from None


def headings_of(path: Path, columns: Columns) -> set[str]:
    """Those of `columns` that a table has, and its other headings as written. Empty without any of them."""
    try:
        return set(next(stream_table(path, columns, [], also=bool)).columns)
    except SeveralSheetsError as error:
        return set(next(stream_table(path, columns, [], also=bool, sheet=error.sheets[0])).columns)
    except MissingColumnError:
        return set()
