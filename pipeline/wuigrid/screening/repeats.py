"""Rows at one position are one building."""

import numpy as np

from wuigrid.io.geo.building_use import Use
from wuigrid.io.geo.footprints import Footprints
from wuigrid.screening.geometry.dbscan import NOISE, grid_dbscan
from wuigrid.screening.geometry.grid import grid_of

SAME_BUILDING_M = 1.0  # allows for rounded coordinates; no two buildings' centres are this close
_CELL_M = 2 * SAME_BUILDING_M  # with finer cells, a state's keys would be too long to sort quickly
# Where a house and its shed were both put at the parcel's centre, the house stays.
_MERIT = np.argsort([Use.UNKNOWN, Use.NO_BUILDING, Use.OTHER, Use.RESIDENTIAL, Use.HOME])


def are_repeats(rows: Footprints, x_m: np.ndarray, y_m: np.ndarray) -> np.ndarray:
    """All but one row of each position: a home if any is, then the one that tells most, in any order."""
    repeats = np.zeros(len(rows), bool)
    close = _near_another(x_m, y_m)
    if len(close):
        spot = grid_dbscan(x_m[close], y_m[close], SAME_BUILDING_M, 2)[0]
        close, spot = close[spot != NOISE], spot[spot != NOISE]
        told = rows[close]
        area_m2 = np.nan_to_num(told.area_m2, nan=-1)
        merits = (told.business, told.year_built, told.make, area_m2, told.dwellings, _MERIT[told.use])
        order = np.lexsort((y_m[close], x_m[close], *merits, spot))
        repeats[close[order[:-1]]] = np.diff(spot[order]) == 0
    return repeats


def _near_another(x_m: np.ndarray, y_m: np.ndarray) -> np.ndarray:
    """The few points that share a small cell with another, or lie in one that touches another's."""
    grid = grid_of(x_m, y_m, _CELL_M)
    keys, sizes = grid.keys, np.diff(grid.starts)
    crowded = sizes > 1
    beside = np.flatnonzero(np.diff(keys) == 1)
    crowded[beside] = crowded[beside + 1] = True
    above = keys.searchsorted(keys + (grid.n_columns - 1))
    below = np.flatnonzero(keys.take(above, mode="clip") - keys <= grid.n_columns + 1)
    below = below[above[below] < len(keys)]
    # Of the three cells above, the second that is occupied is marked here, and a third lies beside it.
    crowded[below] = crowded[above[below]] = crowded[np.minimum(above[below] + 1, len(keys) - 1)] = True
    return grid.order[crowded.repeat(sizes)]
