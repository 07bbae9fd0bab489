"""Read where a utility's circuits run."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.features import FeatureReader, Features
from wuigrid.io.geo.sources import GeoInput, nothing_read
from wuigrid.io.outages.names import CIRCUIT_COLUMNS, circuit_key, utility_name
from wuigrid.io.tables.reader import numbers

STEP_DEGREES = 0.004  # about 400 m: a line becomes one point in each cell of this size that it crosses
_COLUMNS = CIRCUIT_COLUMNS | {"customers": ["total customers", "customer count", "customers served"]}
_COLUMNS |= {"name": [], "id": []}
_LABELS = ["utility", "circuit_id", "circuit"]


@dataclass(frozen=True)
class Circuits:
    table: pd.DataFrame
    """A row for each: `utility` (or ""), `customers` (or NaN), and the `file` that holds it."""
    aliases: pd.DataFrame
    """Each `key`, from an id or a name, with the row of its `circuit`."""
    points: pd.DataFrame
    """`longitude` and `latitude` along each `circuit`."""
    warnings: tuple[str, ...]


def read_circuits(source: GeoInput) -> Circuits:
    """Lines, points or areas, any number to a circuit, each with the circuit's id or name."""
    reader = FeatureReader(source, _COLUMNS, ("Line", "Point"), batch_rows=20_000)
    parts, n_left_out = [], 0
    for file in reader.files():
        for batch in reader.batches(file):
            rows = _labels(batch, file.label)
            west, south = shapely.bounds(batch.shapes).T[:2]
            named = (rows["circuit_id"] + rows["circuit"] != "").to_numpy()
            usable = named & (np.abs(west) <= 180) & (np.abs(south) <= 90)
            n_left_out += (~usable).sum()
            parts.append(_points(batch.shapes[usable], rows[usable]).assign(file=file.label))
    if not sum(map(len, parts)):
        raise nothing_read(source, "circuits with a position and an id or name")
    if n_left_out:
        reader.warnings.append(
            f"Rows of {source} without a position, or without an id or name, were left out: {n_left_out:,}."
        )
    return _gathered(pd.concat(parts, ignore_index=True), tuple(reader.warnings))


def _labels(batch: Features, label: str) -> pd.DataFrame:
    columns = batch.columns
    if not {"circuit_id", "circuit"} & set(columns):  # beside those, `id` and `name` are a section's own
        if not {"id", "name"} & set(columns):
            raise InputError(
                f"{label} does not name its circuits. Add a column called circuit or circuit_id."
            )
        columns = columns.rename(columns={"name": "circuit"} if "name" in columns else {"id": "circuit_id"})
    rows = columns.reindex(columns=_LABELS, fill_value="")
    for name, spelt in zip(_LABELS, (utility_name, circuit_key, circuit_key), strict=True):
        rows[name] = rows[name].map({text: spelt(text) for text in rows[name].unique()}).astype("str")
    if "customers" not in columns:
        return rows.assign(customers=np.nan)
    return rows.assign(customers=numbers(columns, "customers", label, allow_blank=True, whole=True))


def _points(shapes: np.ndarray, rows: pd.DataFrame) -> pd.DataFrame:
    corners, row = shapely.get_coordinates(shapely.segmentize(shapes, STEP_DEGREES / 2), return_index=True)
    east, north = np.round(corners / STEP_DEGREES).T
    return rows.iloc[row].assign(east=east, north=north).drop_duplicates()


def _gathered(rows: pd.DataFrame, warnings: tuple[str, ...]) -> Circuits:
    """Rows are one circuit's if they share an id. One without an id goes by its name."""
    told, names = rows["utility"].mask(rows["utility"] == ""), [rows["circuit_id"], rows["circuit"]]
    of_twin = told.groupby([*names, rows["east"], rows["north"]]).transform("first")  # in another file
    told = told.fillna(of_twin.groupby([*names, rows["file"]]).transform("first"))
    rows = rows.assign(utility=told.fillna(""))
    ids = rows["circuit_id"].where(rows["circuit_id"] != "")
    ids = ids.fillna(ids.groupby([rows["utility"], rows["circuit"]]).transform("first")).fillna(
        rows["circuit"]
    )
    number = rows.groupby([rows["utility"], ids]).ngroup()
    table = rows.groupby(number).agg({"utility": "first", "customers": "max", "file": "first"})
    aliases = pd.concat([pd.DataFrame({"key": rows[name], "circuit": number}) for name in _LABELS[1:]])
    cells = rows[["east", "north"]].assign(circuit=number).drop_duplicates()
    points = cells.assign(longitude=cells["east"] * STEP_DEGREES, latitude=cells["north"] * STEP_DEGREES)
    return Circuits(
        table,
        aliases[aliases["key"] != ""].drop_duplicates(ignore_index=True),
        points.drop(columns=["east", "north"]).sort_values(["circuit", "longitude", "latitude"]),
        warnings,
    )
