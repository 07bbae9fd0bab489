"""Read one file of `inputs.circuits`: where circuits run, how many customers they have, or both."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.features import POSITION_COLUMNS, FeatureReader, Features
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, GeoInput
from wuigrid.io.outages.headings import looks_like_customers, unread_warning
from wuigrid.io.outages.names import CIRCUIT_COLUMNS, DIVISION_COLUMNS, name_keys
from wuigrid.io.outages.table_files import headings_of, may_be_a_table, on_disk
from wuigrid.io.tables.numbers import is_blank
from wuigrid.io.tables.reader import numbers, read_table

STEP_DEGREES = 0.004  # about 400 m: a line becomes one point in each cell of this size that it crosses
_CUSTOMER_CLASSES = {
    "residential": ["res cust", "residential customers"],
    "commercial": ["com cust", "commercial customers"],
    "industrial": ["ind cust", "industrial customers"],
    "agricultural": ["agr cust", "agricultural customers"],
    "other_customers": ["oth cust"],
}
_CUSTOMERS = ["total customers", "customer count", "customers served"]
_CUSTOMERS += [f"customers {year}" for year in range(2050, 1999, -1)]
_COLUMNS = CIRCUIT_COLUMNS | DIVISION_COLUMNS | _CUSTOMER_CLASSES
_COLUMNS |= {"customers": _CUSTOMERS, "substation": ["sub name", "substation name"], "name": [], "id": []}
_SUBSTATION_POINT = {
    "substation_longitude": ["substation lon", "substation long", "sub lon"],
    "substation_latitude": ["substation lat", "sub lat"],
}


def circuit_reader(source: GeoInput) -> FeatureReader:
    return FeatureReader(
        source, _COLUMNS, ("Line", "Point"), batch_rows=20_000, also=looks_like_customers, also_numbers=True
    )


def read_circuit_file(file: DataFile, reader: FeatureReader) -> pd.DataFrame:
    """A row for each cell that a circuit crosses, or one with no cell where the file does not place it.

    The columns are those of `name_keys`, `customers` or NaN, the cell's `east` and `north` in steps, `file`,
    and `at_substation`: true where the cell is only that of the circuit's substation.
    """
    parts: list[pd.DataFrame] = []
    n_unnamed = 0
    for batch in _batches(file, reader):
        if not parts and not {"customers", *_CUSTOMER_CLASSES} & set(batch.columns):
            upshot = "If one counts each circuit's customers, rename it to customers."
            unread = filter(looks_like_customers, batch.columns)
            reader.warnings += unread_warning(file.label, unread, upshot)
        rows = _labels(batch.columns, file.label, reader.warnings)
        named = (rows["circuit_id"] + rows["circuit"] != "").to_numpy()
        n_unnamed += (~named).sum()
        parts.append(_cells(batch.shapes[named], rows[named]))
    if n_unnamed:
        reader.warnings.append(f"Rows of {file.label} without an id or name were left out: {n_unnamed:,}.")
    if not any(map(len, parts)):
        if not reader.source.layer:  # otherwise, most files of an archive are meant to give nothing
            reader.warnings.append(f"{file.label} holds no circuits.")
        return pd.DataFrame()
    rows = pd.concat(parts, ignore_index=True)
    rows["at_substation"] |= _is_by_substation(rows)
    return rows.drop(columns="substation").assign(file=file.label)


def _batches(file: DataFile, reader: FeatureReader) -> Iterator[Features]:
    """Geodata goes to the reader. A table without positions of its own is read here."""
    if may_be_a_table(file) and not reader.source.layer:
        with on_disk(file) as path:
            headings = headings_of(path, _COLUMNS | _SUBSTATION_POINT | POSITION_COLUMNS)
            by_substation = _SUBSTATION_POINT.keys() <= headings
            counts = bool({"customers", *_CUSTOMER_CLASSES, *DIVISION_COLUMNS} & headings)
            if (by_substation or counts) and not (POSITION_COLUMNS.keys() & headings or _is_geoparquet(file)):
                table = read_table(path, _COLUMNS | _SUBSTATION_POINT, [], also=looks_like_customers)
                yield Features(_substation_points(table, file.label), table)
                return
    yield from reader.batches(file)


def _is_geoparquet(file: DataFile) -> bool:
    """Its shapes may be under any name."""
    if file.suffix not in PARQUET_SUFFIXES:
        return False
    with file.on_disk() as path:
        return b"geo" in (pq.read_metadata(path).metadata or {})


def _substation_points(table: pd.DataFrame, label: str) -> np.ndarray:
    if not _SUBSTATION_POINT.keys() <= set(table):
        return np.full(len(table), None)
    longitude, latitude = (numbers(table, name, label, allow_blank=True) for name in _SUBSTATION_POINT)
    return shapely.points(longitude, latitude)


def _labels(columns: pd.DataFrame, label: str, warnings: list[str]) -> pd.DataFrame:
    if not {"circuit_id", "circuit"} & set(columns):  # beside those, `id` and `name` are a section's own
        if not {"id", "name"} & set(columns):
            raise InputError(
                f"{label} does not name its circuits. Add a column called circuit or circuit_id."
            )
        columns = columns.rename(columns={"name": "circuit"} if "name" in columns else {"id": "circuit_id"})
    return name_keys(columns).assign(
        customers=_customers(columns, label, warnings),
        substation=columns.get("substation", ""),
        at_substation=_SUBSTATION_POINT.keys() <= set(columns),
    )


def _customers(columns: pd.DataFrame, label: str, warnings: list[str]) -> pd.Series:
    """The total, or else the sum of the classes. NaN where a publisher withholds a count."""
    by_class = "customers" not in columns
    names = [name for name in _CUSTOMER_CLASSES if name in columns] if by_class else ["customers"]
    counts = pd.DataFrame(index=columns.index)
    withheld = pd.Series(False, columns.index)
    for name in names:
        counts[name] = numbers(columns, name, label, allow_blank=True, allow_text=by_class, whole=True)
        withheld |= ~(counts[name] >= 0) & ~is_blank(columns[name])
    if withheld.any():
        warnings.append(
            f"Some counts of customers in {label} are words or below zero. For those circuits, the largest "
            "outage stands for their size."
        )
    return counts.sum(axis=1, min_count=1).astype(float).mask(withheld)


def _cells(shapes: np.ndarray, rows: pd.DataFrame) -> pd.DataFrame:
    west, south = shapely.bounds(shapes).T[:2]
    placed = (np.abs(west) <= 180) & (np.abs(south) <= 90)
    dense = shapely.segmentize(shapes[placed], STEP_DEGREES / 2)
    corners, row = shapely.get_coordinates(dense, return_index=True)
    east, north = np.round(corners / STEP_DEGREES).T
    cells = rows[placed].iloc[row].assign(east=east, north=north)
    return pd.concat([cells, rows[~placed]]).drop_duplicates()


def _is_by_substation(rows: pd.DataFrame) -> bool:
    """Whether the file names substations, and gives all the circuits of each the same one point."""
    placed = rows.dropna(subset="east")
    n_points = len(placed.drop_duplicates(["substation", "east", "north"]))
    is_named = (placed["substation"] != "").all()
    return bool(is_named and n_points == placed["substation"].nunique() < len(placed))
