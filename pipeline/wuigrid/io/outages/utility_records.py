"""Read `inputs.outage_records`: logs by circuit, and dated polygons."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.features import POSITION_COLUMNS, FeatureReader
from wuigrid.io.geo.polygons import repaired
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, TABLE_SUFFIXES, GeoInput, data_files, nothing_read
from wuigrid.io.outages.names import CIRCUIT_COLUMNS, circuit_key, utility_name
from wuigrid.io.outages.outage_rows import OUTAGE_COLUMNS, outage_rows
from wuigrid.io.tables.header import MissingColumnError
from wuigrid.io.tables.reader import read_table, stream_table

SAME_UTILITY_DEGREES = 0.25  # an assumption, of about 25 km
_AREA_COLUMNS = OUTAGE_COLUMNS | {
    "utility": CIRCUIT_COLUMNS["utility"],
    "switched_off": ["de_energization", "de_energiz"],
}
_AREA_COLUMNS = {name: others for name, others in _AREA_COLUMNS.items() if not name.startswith("customer")}


@dataclass(frozen=True)
class UtilityRecords:
    """Both tables have the columns of `outage_rows`, with `utility` and `file`. Either may be empty."""

    logs: pd.DataFrame
    """With the keys `circuit_id` and `circuit`, of which one may be blank."""
    areas: pd.DataFrame
    """With a `shape` in degrees."""
    warnings: tuple[str, ...]


def read_utility_records(source: GeoInput) -> UtilityRecords:
    """Each file's form is told by its content."""
    reader = FeatureReader(source, _AREA_COLUMNS)
    logs, areas = [], []
    for file in data_files(source, all_tables=True):
        if (log := _read_log(file, reader.warnings)) is not None:
            logs.append(log)
        elif (polygons := _read_areas(file, reader)) is not None:
            areas.append(polygons)
    if not areas and (source.layer or not logs):
        raise nothing_read(source, "dated polygons" if source.layer else "outages")
    if source.crs and not areas:
        raise InputError(f"inputs.{source.key}_crs has no effect on logs by circuit. Remove it.")
    return UtilityRecords(
        pd.concat(logs, ignore_index=True) if logs else pd.DataFrame(),
        _all_labelled(pd.concat(areas, ignore_index=True)) if areas else pd.DataFrame(),
        tuple(reader.warnings),
    )


def _all_labelled(areas: pd.DataFrame) -> pd.DataFrame:
    """A polygon that names no utility is that of the nearest which does, or it would be a record apart."""
    named, blank = (areas[(areas["utility"] == "") == is_blank] for is_blank in (False, True))
    if len(named) and len(blank):
        tree = shapely.STRtree(named["shape"].to_numpy())
        at, nearest = tree.query_nearest(blank["shape"].to_numpy(), SAME_UTILITY_DEGREES, all_matches=False)
        areas.loc[blank.index[at], "utility"] = named["utility"].to_numpy()[nearest]
    return areas


def _read_log(file: DataFile, warnings: list[str]) -> pd.DataFrame | None:
    """None if the file is geodata."""
    if file.suffix not in TABLE_SUFFIXES | PARQUET_SUFFIXES | {""} or file.head(64).lstrip().startswith(b"{"):
        return None
    with file.on_disk() as path:
        try:
            if _has_shapes(path):
                return None
            table = read_table(path, OUTAGE_COLUMNS | CIRCUIT_COLUMNS, required=["start"])
        except InputError as error:
            raise InputError(str(error).replace(str(path), file.label)) from None
    if not {"circuit_id", "circuit"} & set(table):
        if file.suffix in PARQUET_SUFFIXES:  # its shapes may be under any name
            return None
        raise InputError(
            f"{file.label} has neither circuits nor polygons, so its outages cannot be placed. Add a column "
            "called circuit or circuit_id. For one site's log or a county's series, use "
            "outages.model history."
        )
    names = table.reindex(columns=list(CIRCUIT_COLUMNS), fill_value="")
    keys = {name: names[name].map(circuit_key).astype("str") for name in ("circuit_id", "circuit")}
    unplaced = {"no circuit": keys["circuit_id"] + keys["circuit"] == ""}
    rows = outage_rows(table, file.label, unplaced, warnings)
    keys = {name: column[rows.index] for name, column in keys.items()}
    return rows.assign(**keys, utility=names["utility"].map(utility_name).astype("str"), file=file.label)


def _has_shapes(path: Path) -> bool:
    try:
        next(stream_table(path, {"geometry": POSITION_COLUMNS["geometry"]}))
    except MissingColumnError:
        return False
    return True


def _read_areas(file: DataFile, reader: FeatureReader) -> pd.DataFrame | None:
    """None if the file is not the layer that the study names."""
    if not (batches := list(reader.batches(file))):
        if reader.source.layer:
            return None
        raise InputError(f"{file.label} holds no outages. Check that it is the right file.")
    table = pd.concat([batch.columns for batch in batches], ignore_index=True).fillna("")
    table.index += 1
    if "start" not in table:
        raise InputError(f"{file.label} does not date its polygons. Add the columns start and end.")
    for name in {"start", "end"} & set(table):  # a column of Unix times with gaps comes as decimals
        table[name] = table[name].str.replace(r"^(\d{10,13})\.0$", r"\1", regex=True)
    shapes = pd.Series(repaired(np.concatenate([batch.shapes for batch in batches])), table.index)
    left_out = {"no polygon": pd.Series(shapely.is_missing(shapes.to_numpy()), table.index)}
    if "switched_off" in table:
        left_out["only a warning of a shutoff"] = table["switched_off"].str.fullmatch("(?i)no?|false|0")
    rows = outage_rows(table, file.label, left_out, reader.warnings)
    utility = table.reindex(columns=["utility"], fill_value="")["utility"].map(utility_name).astype("str")
    return rows.assign(shape=shapes, utility=utility, file=file.label)
