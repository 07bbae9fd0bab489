"""What a group of buildings amounts to: its centre, hull, homes, hazard counts and length of wire."""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from wuigrid.io.geo.building_use import Use
from wuigrid.io.geo.crs import DEGREES, transformer
from wuigrid.io.geo.hazard import CLASSES, UNCOVERED
from wuigrid.screening.geometry.grid import sort_in_place

LEVEL_COUNTS = {"n_uncovered": UNCOVERED} | {
    f"n_{name}": level for level, name in enumerate(CLASSES) if level
}
MAX_POINTS_ALL_PAIRS = 100
LEAST_SHOP_M2 = 40.0  # assumption: a smaller building is a shop's shed


def are_homes(area_m2: np.ndarray, use: np.ndarray, min_home_m2: float, max_home_m2: float) -> np.ndarray:
    """A stated use decides, then size. A bare point, with neither, counts as a home."""
    too_small, too_large = area_m2 < min_home_m2, area_m2 > max_home_m2
    may_be_home = (use == Use.RESIDENTIAL) | ((use == Use.UNKNOWN) & ~too_large)
    return (use == Use.HOME) | (may_be_home & ~too_small)


def summarise(
    group: np.ndarray,
    x_m: np.ndarray,
    y_m: np.ndarray,
    n_homes: np.ndarray,
    hazard_level: np.ndarray,
    crs: str,
) -> pd.DataFrame:
    """A row for each group, numbered from 0 without gaps. `hull` is in metres.

    `n_homes` is the count in each building.
    """
    n_buildings = np.bincount(group)

    def count(chosen: np.ndarray) -> np.ndarray:
        return np.bincount(group[chosen], minlength=len(n_buildings))

    # Whole centimetres add up exactly, so a centre does not depend on the order of the rows.
    centre_x, centre_y = (np.bincount(group, np.rint(100 * m)) / n_buildings / 100 for m in (x_m, y_m))
    longitude, latitude = transformer(crs, DEGREES).transform(centre_x, centre_y)
    hulls = _hulls(group, x_m, y_m, n_buildings)
    return pd.DataFrame(
        {
            "n_buildings": n_buildings,
            "n_homes": np.bincount(group, n_homes, len(n_buildings)).astype(int),
            "area_km2": shapely.area(hulls) / 1e6,
            "latitude": latitude,
            "longitude": longitude,
            **{name: count(hazard_level == level) for name, level in LEVEL_COUNTS.items()},
            "hull": hulls,
        }
    )


def _hulls(group: np.ndarray, x_m: np.ndarray, y_m: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """A line through a group has the hull of its points, and takes no object for each point."""
    hulls = np.empty(len(sizes), object)
    order = sort_in_place(group.astype(np.int64))
    for index, end in enumerate(np.cumsum(sizes).tolist()):
        members = order[end - sizes[index] : end]
        members = members.repeat(2) if len(members) == 1 else members
        hulls[index] = shapely.convex_hull(shapely.linestrings(np.column_stack([x_m[members], y_m[members]])))
    return hulls


def wire_m(x_m: np.ndarray, y_m: np.ndarray) -> float:
    """Length of the shortest tree of straight wires that joins the points."""
    start, end = wires(x_m, y_m)
    return float(np.abs(start - end).sum())


def wires(x_m: np.ndarray, y_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each wire of that tree, as x + iy."""
    points = np.unique(x_m + 1j * y_m)
    if len(points) < 2:
        return points[:0], points[:0]
    if len(points) <= MAX_POINTS_ALL_PAIRS:
        start, end = np.triu_indices(len(points), 1)
    else:  # the tree is part of the Delaunay triangulation; QJ copes with points in a row
        centred = points - points.mean()
        corners = Delaunay(np.column_stack([centred.real, centred.imag]), qhull_options="QJ").simplices
        edges = np.column_stack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
        start, end = np.unique(np.sort(edges, axis=1), axis=0).T
    start, end = start.astype(np.int32), end.astype(np.int32)  # older scipy takes no wider index
    lengths_m = coo_array((np.abs(points[start] - points[end]), (start, end)), shape=(len(points),) * 2)
    start, end = minimum_spanning_tree(lengths_m).nonzero()
    return points[start], points[end]
