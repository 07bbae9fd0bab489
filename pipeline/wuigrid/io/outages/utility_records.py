"""Read `inputs.outage_records`: logs by circuit, dated polygons, and tables of yearly reliability."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.features import POSITION_COLUMNS, FeatureReader
from wuigrid.io.geo.polygons import repaired
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, GeoInput, data_files, nothing_read
from wuigrid.io.outages.headings import looks_like_a_count, unread_warning
from wuigrid.io.outages.kinds import holds_only_fast_trips, kinds_of
from wuigrid.io.outages.names import CIRCUIT_COLUMNS, DIVISION_COLUMNS, name_keys
from wuigrid.io.outages.outage_rows import (
    LOG_COLUMNS,
    LONGEST_LIKELY_H,
    OUTAGE_COLUMNS,
    is_published_shutoffs,
    outage_rows,
    read_log_tables,
    unread_counts,
)
from wuigrid.io.outages.periods import with_file_years
from wuigrid.io.outages.reliability import is_reliability_heading, read_reliability
from wuigrid.io.outages.spans import Clock
from wuigrid.io.outages.table_files import headings_of, may_be_a_table, on_disk

SAME_UTILITY_DEGREES = 0.25  # an assumption, of about 25 km
_AREA_COLUMNS = {name: others for name, others in OUTAGE_COLUMNS.items() if not name.startswith("customer")}
_AREA_COLUMNS |= {
    "utility": CIRCUIT_COLUMNS["utility"],
    "switched_off": ["de_energization", "de_energiz"],
    "event_start": ["de-energization start date", "deenergiza"],
}
_TELLING_COLUMNS = LOG_COLUMNS | DIVISION_COLUMNS | {"geometry": POSITION_COLUMNS["geometry"], "year": []}


@dataclass(frozen=True)
class UtilityRecords:
    """Any of the tables may be empty.

    `logs` and `areas` have the columns of `outage_rows` and `with_file_years`, a `kind`, and
    `only_fast_trips`, which is true in a log that holds no other faults.
    """

    logs: pd.DataFrame
    areas: pd.DataFrame
    """With a `shape` in degrees or None, and `whole_event`: true where the dates span a whole event."""
    reliability: pd.DataFrame
    """As `read_reliability` gives it."""
    warnings: tuple[str, ...]


def read_utility_records(source: GeoInput) -> UtilityRecords:
    """Each file's form is told by its content."""
    reader = FeatureReader(source, _AREA_COLUMNS, also=looks_like_a_count, also_numbers=True)
    logs, areas, reliability = [], [], []
    for file in data_files(source, all_tables=True):
        if may_be_a_table(file):
            with on_disk(file) as path:
                form = _form_of(path, file)
                if form == "reliability":
                    reliability.append(read_reliability(path, file.label, reader.warnings))
                    continue
                if form == "log":
                    tables = read_log_tables(path, file.label)
                    logs += [_log_rows(table, label, reader.warnings) for label, table in tables.items()]
                    continue
        areas += _read_areas(file, reader)
    if not areas and (source.layer or not (logs or reliability)):
        raise nothing_read(source, "dated polygons" if source.layer else "outages")
    if source.crs and not areas:
        raise InputError(f"inputs.{source.key}_crs has no effect on logs by circuit. Remove it.")
    return UtilityRecords(
        with_file_years(pd.concat(logs, ignore_index=True)) if logs else pd.DataFrame(),
        with_file_years(_all_labelled(pd.concat(areas, ignore_index=True))) if areas else pd.DataFrame(),
        pd.concat(reliability, ignore_index=True) if reliability else pd.DataFrame(),
        tuple(reader.warnings),
    )


def _form_of(path: Path, file: DataFile) -> str:
    """Whether a table is a "log", or holds "areas" or "reliability"."""
    headings = headings_of(path, _TELLING_COLUMNS)
    if "start" not in headings and any(map(is_reliability_heading, headings)):
        return "reliability"
    names_circuits = bool({"circuit_id", "circuit"} & headings)
    # A Parquet file's shapes may be under any name.
    if "geometry" in headings or (file.suffix in PARQUET_SUFFIXES and not names_circuits):
        return "areas"
    return "log"


def _log_rows(table: pd.DataFrame, label: str, warnings: list[str]) -> pd.DataFrame:
    if not {"circuit_id", "circuit"} & set(table):
        raise InputError(
            f"{label} has neither circuits nor polygons, so its outages cannot be placed. Add a column "
            "called circuit or circuit_id. For one site's log or a county's series, use "
            "outages.model history."
        )
    warnings += unread_counts(table, label)
    keys = name_keys(table)
    return _rows_by_kind(table, label, {"no circuit": keys["circuit_id"] + keys["circuit"] == ""}, warnings)


def _rows_by_kind(
    table: pd.DataFrame, label: str, left_out: dict[str, pd.Series], warnings: list[str]
) -> pd.DataFrame:
    rows = outage_rows(table, label, left_out, warnings, Clock())
    if (longest_h := rows["duration_h"].max()) > LONGEST_LIKELY_H:
        warnings.append(
            f"{label}, row {rows['duration_h'].idxmax()}: the outage lasts {longest_h / 24:,.0f} days. "
            "If its end is mistyped, correct it: the longest outages set the size of tanks and batteries."
        )
    kind = kinds_of(table.loc[rows.index], rows["duration_h"], is_published_shutoffs(table), label, warnings)
    return rows.assign(kind=kind, only_fast_trips=holds_only_fast_trips(table))


def _read_areas(file: DataFile, reader: FeatureReader) -> list[pd.DataFrame]:
    """The file's rows as one table, or as none if the file is not the layer that the study names."""
    batches = list(reader.batches(file))
    if not batches:
        if reader.source.layer:
            return []
        raise InputError(f"{file.label} holds no outages. Check that it is the right file.")
    table = pd.concat([batch.columns for batch in batches], ignore_index=True).fillna("")
    table.index += 1
    if "start" not in table:
        raise InputError(f"{file.label} does not date its polygons. Add the columns start and end.")
    for name in {"start", "end"} & set(table):  # a column of Unix times with gaps comes as decimals
        table[name] = table[name].str.replace(r"^(\d{10,13})\.0$", r"\1", regex=True)
    counts = list(filter(looks_like_a_count, table.columns))
    reader.warnings += unread_warning(
        file.label, counts, "Everyone within a polygon is taken to be hit alike."
    )
    table = table.drop(columns=counts)
    left_out = {}
    if "switched_off" in table:
        left_out["only a warning of a shutoff"] = table["switched_off"].str.fullmatch("(?i)no?|false|0")
    rows = _rows_by_kind(table, file.label, left_out, reader.warnings)
    rows["shape"] = pd.Series(repaired(np.concatenate([batch.shapes for batch in batches])), table.index)
    rows["whole_event"] = "event_start" in table or "switched_off" in table

    # A download keeps the rows beyond `region.box` without their shapes, as they tell the layer's years.
    n_shapeless = shapely.is_missing(rows["shape"].to_numpy()).sum()
    if n_shapeless == len(rows) and not rows["whole_event"].all():
        raise InputError(f"{file.label} holds no polygons. Check that it is the right file.")
    if n_shapeless:
        reader.warnings.append(
            f"Rows of {file.label} with no polygon, such as those beyond region.box, count for no "
            f"community: {n_shapeless:,}."
        )
    return [rows]


def _all_labelled(areas: pd.DataFrame) -> pd.DataFrame:
    """A polygon that names no utility is that of the nearest which does, or it would be a record apart."""
    named = areas[areas["utility"] != ""]
    blank = areas[areas["utility"] == ""]
    if len(named) and len(blank):
        tree = shapely.STRtree(named["shape"].to_numpy())
        at, nearest = tree.query_nearest(blank["shape"].to_numpy(), SAME_UTILITY_DEGREES, all_matches=False)
        areas.loc[blank.index[at], "utility"] = named["utility"].to_numpy()[nearest]
    return areas
