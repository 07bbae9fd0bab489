"""The buildings to screen: read, rid of strays, empty lots and repeats, and placed in metres."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from wuigrid.errors import InputError
from wuigrid.io.geo.building_use import Use
from wuigrid.io.geo.crs import DEGREES, transformer
from wuigrid.io.geo.footprints import Footprints, read_footprints
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.geometry.misplaced import likely_slip
from wuigrid.screening.geometry.projection import Projection, choose_projection
from wuigrid.screening.repeats import SAME_BUILDING_M, are_repeats
from wuigrid.screening.store import load_columns, save_columns

MAYBE_SAME_M = 5.0  # assumption: two surveys place one building about this far apart
DROP_REASONS = {
    "no_position": "have no readable position",
    "stray": "lie far from all the others",
    "repeated": f"repeat the position of another, to within {SAME_BUILDING_M:g} m",
    "no_building": "are empty lots, or otherwise no building",
}


@dataclass(frozen=True)
class Buildings:
    rows: Footprints
    x_m: np.ndarray
    y_m: np.ndarray
    crs: str
    dropped: dict[str, int]
    warnings: list[str]

    def save(self, path: Path) -> None:
        columns = {"x_m": self.x_m, "y_m": self.y_m, **vars(self.rows)}
        save_columns(columns, {"crs": self.crs, "dropped": self.dropped, "warnings": self.warnings}, path)


def read_buildings(
    source: GeoInput, projection: str | None = None, progress: Callable[[str], None] = lambda _: None
) -> Buildings:
    files, warnings = read_footprints(source, progress)
    labels = sorted(files)
    file_of = np.repeat(np.arange(len(labels), dtype=np.int32), [len(files[label]) for label in labels])
    rows = Footprints.joined([files.pop(label) for label in labels])
    n_rows, empty = len(rows), rows.use == Use.NO_BUILDING
    if empty.all():
        raise InputError(f"Every row of {source} is an empty lot, or otherwise no building. Give buildings.")
    if empty.any():
        rows, file_of = rows[~empty], file_of[~empty]

    placed = (np.abs(rows.longitude) <= 180) & (np.abs(rows.latitude) <= 90)
    placed &= (rows.longitude != 0) | (rows.latitude != 0)  # what geocoders write when they fail
    if not placed.any():
        raise InputError(
            f"No row of {source} has a readable position. Give outlines or points, with coordinates as plain "
            "numbers such as -121.6 and 39.8."
        )
    plane = choose_projection(rows.longitude[placed], rows.latitude[placed], projection)
    near = placed.copy()
    near[placed] = plane.reaches(rows.longitude[placed], rows.latitude[placed])
    strays, rows, file_of = rows[placed & ~near], rows[near], file_of[near]
    x_m, y_m = transformer(DEGREES, plane.crs).transform(rows.longitude, rows.latitude)
    repeats = are_repeats(rows, x_m, y_m)
    if repeats.any():
        rows, x_m, y_m, file_of = rows[~repeats], x_m[~repeats], y_m[~repeats], file_of[~repeats]

    left_out = (~placed, placed & ~near, repeats, empty)
    dropped = dict(zip(DROP_REASONS, (int(mask.sum()) for mask in left_out), strict=True))
    if not empty.any():
        del dropped["no_building"]  # only a roll of parcels has any
    warnings += [
        f"Left out {count:,} of the {n_rows:,} rows of {source}, as they {DROP_REASONS[reason]}."
        for reason, count in dropped.items()
        if count
    ]
    if len(strays):
        warnings.append(_about_strays(strays, plane))
    if n_close := int((_distance_to_earlier_file_m(x_m, y_m, file_of) < MAYBE_SAME_M).sum()):
        warnings.append(
            f"{n_close:,} buildings of {source} stand {SAME_BUILDING_M:g} to {MAYBE_SAME_M:g} m from one of "
            "another file. If two surveys cover the same ground, these count twice: keep one survey there."
        )
    return Buildings(rows, x_m, y_m, plane.crs, dropped, warnings)


def no_buildings(given: Path, projection: str | None = None) -> Buildings:
    """For a study without footprints. The plane is chosen for the communities of its table."""
    longitude, latitude = load_columns(given, ["longitude", "latitude"]).values()
    plane = choose_projection(longitude, latitude, projection)
    return Buildings(Footprints.none(), np.empty(0), np.empty(0), plane.crs, {}, [])


def _about_strays(strays: Footprints, plane: Projection) -> str:
    slip = likely_slip(strays.longitude, strays.latitude, lambda x, y: bool(plane.reaches(x, y).all()))
    longitude, latitude = min(zip(strays.longitude, strays.latitude, strict=True))
    example = f"One row that lies far off is at longitude {longitude:g}, latitude {latitude:g}."
    return f"{example} Such rows seem to have {slip}." if slip else example


def _distance_to_earlier_file_m(x_m: np.ndarray, y_m: np.ndarray, file_of: np.ndarray) -> np.ndarray:
    """To the nearest building of an earlier file; infinite beyond MAYBE_SAME_M. `file_of` must not fall."""
    apart_m = np.full(len(x_m), np.inf, np.float32)
    edges = np.flatnonzero(np.diff(file_of, prepend=-1, append=-1))
    files = [slice(start, end) for start, end in pairwise(edges)]
    boxes = np.array([(x_m[f].min(), y_m[f].min(), x_m[f].max(), y_m[f].max()) for f in files])
    boxes += MAYBE_SAME_M * np.array([-1, -1, 1, 1])

    def within(file: slice, box: np.ndarray) -> np.ndarray:
        x, y = x_m[file], y_m[file]
        return file.start + np.flatnonzero((x >= box[0]) & (y >= box[1]) & (x <= box[2]) & (y <= box[3]))

    for later, box in enumerate(boxes):
        overlaps = (boxes[:later, :2] <= box[2:]).all(axis=1) & (boxes[:later, 2:] >= box[:2]).all(axis=1)
        for earlier in np.flatnonzero(overlaps):
            known, new = within(files[earlier], box), within(files[later], boxes[earlier])
            tree = KDTree(np.column_stack([x_m[known], y_m[known]]), balanced_tree=False)
            distance_m, _ = tree.query(
                np.column_stack([x_m[new], y_m[new]]), distance_upper_bound=MAYBE_SAME_M
            )
            apart_m[new] = np.minimum(apart_m[new], distance_m)
    return apart_m
