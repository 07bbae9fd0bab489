"""Read a user's own communities: a point or a polygon each, with a count of homes and perhaps a name."""

import difflib
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.cells import on_one_line
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.polygons import repaired
from wuigrid.io.geo.sources import GeoInput, nothing_read
from wuigrid.io.tables.numbers import cell_error, numbers
from wuigrid.settings.screening import MOST_HOMES

USUAL_HOMES_COLUMNS = ("homes", "dwellings", "n_homes")
USUAL_NAME_COLUMNS = ("name", "community_name", "community")
MAX_COLUMNS_SHOWN = 12


@dataclass(frozen=True)
class CommunityTable:
    """`inputs.communities`, with the columns that the study names."""

    source: GeoInput
    homes_column: str | None = None
    name_column: str | None = None


def read_community_table(table: CommunityTable, has_footprints: bool) -> tuple[pd.DataFrame, list[str]]:
    """Columns `name`, `n_homes` and `shape` (a point or an area, in degrees), and warnings.

    With footprints a polygon may lack its count, which is then NaN.
    """
    homes_column, *other_homes = [table.homes_column] if table.homes_column else USUAL_HOMES_COLUMNS
    name_column, *other_names = [table.name_column] if table.name_column else USUAL_NAME_COLUMNS
    wanted = {homes_column: other_homes, name_column: other_names}
    reader = FeatureReader(table.source, wanted, ("Point", "Polygon"))
    parts = []
    for file in reader.files():
        batches = list(reader.batches(file))
        if not batches:
            continue
        shapes = _points_and_areas(np.concatenate([batch.shapes for batch in batches]))
        columns = pd.concat([batch.columns for batch in batches])
        if columns.index.name != "row":  # a table's rows have the numbers that a spreadsheet shows
            columns.index = pd.RangeIndex(1, len(columns) + 1)
        needs_count = ~shapely.is_missing(shapes) & ~(has_footprints & (shapely.area(shapes) > 0))
        if table.name_column and name_column not in columns:
            raise _no_column(table, file, "name", name_column, "names")
        if homes_column not in columns and (table.homes_column or needs_count.any()):
            raise _no_column(table, file, "homes", " or ".join([homes_column, *other_homes[:1]]), "homes")
        columns = columns.assign(**{name: "" for name in wanted if name not in columns})
        n_homes = _counts(columns, homes_column, file.label, needs_count)
        names = on_one_line(columns[name_column]).to_numpy(object)
        parts.append(pd.DataFrame({"name": names, "n_homes": n_homes, "shape": shapes}))

    rows = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame({"shape": []}, dtype=object)
    placed = rows["shape"].notna()
    if not placed.any():
        raise nothing_read(table.source, "points or polygons")
    if not placed.all():
        reader.warnings.append(
            f"Rows of {table.source} with no readable point or polygon were left out: {(~placed).sum():,}, "
            f"with {rows['n_homes'][~placed].sum():,.0f} homes."
        )
    rows = rows[placed].reset_index(drop=True)
    if n_rounded := (rows["n_homes"] % 1 > 0).sum():
        reader.warnings.append(f"Counts of homes in {table.source} were rounded in {n_rounded:,} rows.")
    return rows.assign(n_homes=np.floor(rows["n_homes"] + 0.5)), reader.warnings


def _points_and_areas(shapes: np.ndarray) -> np.ndarray:
    """None for any other shape, and for one that is nowhere on earth."""
    is_point = shapely.get_dimensions(shapes) == 0
    usable = np.where(is_point, shapely.centroid(shapes), repaired(shapes))
    west, south, east, north = shapely.bounds(usable).T
    on_earth = (west >= -180) & (east <= 180) & (south >= -90) & (north <= 90)
    failed_geocode = is_point & (west == 0) & (south == 0)
    usable[~on_earth | failed_geocode] = None
    return usable


def _counts(columns: pd.DataFrame, column: str, label: str, needs_count: np.ndarray) -> np.ndarray:
    counts = numbers(columns, column, label, allow_blank=True, whole=True)
    faults = {
        "is no count of homes. Give one, or 0 to leave the row out.": counts.isna() & needs_count,
        "is a negative count of homes. Correct it, or give 0 to leave the row out.": counts < 0,
        f"is over the limit of {MOST_HOMES:,} homes in a community. Split the row.": counts > MOST_HOMES,
    }
    for why, wrong in faults.items():
        if wrong.any():
            raise cell_error(columns, column, label, wrong, why)
    return counts.to_numpy()


def _no_column(table: CommunityTable, file: DataFile, key: str, sought: str, content: str) -> InputError:
    """An error that lists the columns which the file does have, those most like the one sought first."""
    quiet = replace(table.source, tell=lambda _: None)
    reader = FeatureReader(quiet, {}, ("Point", "Polygon"), also=lambda _: True, also_numbers=True)
    present = [str(name) for batch in reader.batches(file) for name in batch.columns]
    present = list(dict.fromkeys(present))
    present.sort(key=lambda name: -difflib.SequenceMatcher(None, sought.lower(), name.lower()).ratio())
    found = f" Its columns, the nearest first: {', '.join(present[:MAX_COLUMNS_SHOWN])}." if present else ""
    return InputError(
        f"{file.label} has no column called {sought}.{found} Set inputs.communities_{key}_column to the one "
        f"that holds the {content}, or add one."
    )
