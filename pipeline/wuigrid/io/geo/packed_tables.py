"""Read a table that may lie in a folder or an archive among others."""

from collections.abc import Callable, Collection

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.tables.header import Columns
from wuigrid.io.tables.reader import read_table


def table_of(
    file: DataFile,
    columns: Columns,
    required: Collection[str] | None = None,
    also: Callable[[str], bool] = lambda _: False,
    keep_totals: bool = False,
) -> pd.DataFrame:
    """`read_table`, with errors that name the file as the user knows it."""
    with file.on_disk() as path:
        try:
            return read_table(path, columns, required, also, keep_totals=keep_totals)
        except InputError as error:
            raise type(error)(str(error).replace(str(path), file.label)) from None
