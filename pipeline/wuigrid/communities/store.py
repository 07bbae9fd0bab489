"""A community's folder: which files belong to which step, and how they are written."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

import pyarrow as pa
from pyarrow import csv, ipc
from pydantic import TypeAdapter

from wuigrid.io.files import whole_file, write_json

Contents: TypeAlias = dict[str, pa.Table | dict[str, Any] | bytes]  # by path within the community's folder

DESIGN_RECORD = "designed.json"
QUANTITIES = "quantities.json"
# The design step keeps each search's tables under `unpriced/`, and pricing completes them as CSV files.
SEARCH_TABLES = ("front", "picks", "front_own_meters", "picks_own_meters")
FILES_OF_DESIGN = {
    DESIGN_RECORD,
    QUANTITIES,
    "load_by_season.csv",
    "load_by_heating.csv",
    "survival.csv",
    "sensitivity.csv",
    "hourly.parquet",
    *(f"{table}.arrow" for table in SEARCH_TABLES),
}
FILES_OF_PRICING = {
    "community.json",
    "design.json",
    "options.csv",
    "advice.csv",
    "ledger.json",
    *(f"{table}.csv" for table in SEARCH_TABLES),
}


@dataclass(frozen=True)
class DesignRecord:
    """What the design step says of a community, as the content of designed.json."""

    status: Literal["designed", "no_homes"]
    named: bool  # it was asked for by name, and so has a sensitivity
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, dict[str, Any]] = field(default_factory=dict)  # for design.json, by heating option


DESIGN_RECORD_JSON = TypeAdapter(DesignRecord)


def unpriced(table: str) -> str:
    """The path of a search's table before pricing, within a heating option's folder."""
    return f"unpriced/{table}.arrow"


def remove_files(folder: Path, names: set[str]) -> None:
    """Delete the files with these names, however deep. A user's own files in the folder stay."""
    for path in [path for path in folder.rglob("*") if path.name in names]:
        path.unlink()


def write_files(folder: Path, contents: Contents) -> list[Path]:
    """Write each file in the format that its suffix names, and return the paths."""
    for name, content in contents.items():
        path = folder / name
        if isinstance(content, dict):
            write_json(content, path)
            continue
        with whole_file(path) as partial:
            if isinstance(content, bytes):
                partial.write_bytes(content)
            else:
                _write_table(content, partial)
    return [folder / name for name in contents]


def _write_table(table: pa.Table, path: Path) -> None:
    if path.suffix == ".csv":
        csv.write_csv(table, path, csv.WriteOptions(quoting_style="none", quoting_header="none"))
    elif path.suffix == ".parquet":
        from pyarrow import parquet  # slow to import, and of no use to pricing

        parquet.write_table(table, path, compression="zstd", use_dictionary=False, write_statistics=False)
    else:
        with ipc.new_file(path, table.schema) as file:
            file.write_table(table)


def read_unpriced(path: Path) -> pa.Table:
    return ipc.open_file(pa.py_buffer(path.read_bytes())).read_all()
