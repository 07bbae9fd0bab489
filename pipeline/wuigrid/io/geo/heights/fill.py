"""Tell the values that only fill a raster from heights, where the raster does not declare them."""

import numpy as np
from scipy.ndimage import binary_dilation

from wuigrid.io.geo.rasters.lookup import Raster

LOWEST_M, HIGHEST_M = -450.0, 8900.0  # the shore of the Dead Sea, and Everest
GAP_CODES = (9999, 32767, 65535, 99999)
# An assumption: the land beside the sea or a sunken plain is mostly lower than this above it.
CLIFF_M = 50.0
NEAREST_CELLS = 32  # each way from a point, in the first search for ground


def without_impossible(heights_m: np.ndarray) -> np.ndarray:
    return np.where((heights_m < LOWEST_M) | (heights_m > 1e30), np.nan, heights_m)


def is_fill(cells: np.ndarray, metres_per_unit: float) -> np.ndarray:
    """Which cells of a window hold no height."""
    cells = np.where(np.isnan(without_impossible(cells * metres_per_unit)), np.nan, cells)
    lowest = np.fmin.reduce(cells, axis=None)
    if _may_be_fill(lowest) and _step_up(cells, lowest) * metres_per_unit > CLIFF_M:
        return np.isnan(cells) | (cells == lowest)
    return np.isnan(cells)


def is_fill_at(
    raster: Raster, longitude: np.ndarray, latitude: np.ndarray, values: np.ndarray, metres_per_unit: float
) -> np.ndarray:
    """Which of the values found at these points are fill, such as the zeros around a clipped map.

    The sea is 0 too, but the ground comes down to meet it. Fill ends at a cliff, or never ends.
    """
    fill = np.zeros(len(values), bool)
    for at in np.flatnonzero(_may_be_fill(values)):
        for cells in raster.windows_around(longitude[at], latitude[at], NEAREST_CELLS):
            cells = np.where(np.isnan(without_impossible(cells * metres_per_unit)), np.nan, cells)
            step_m = _step_up(cells, values[at]) * metres_per_unit
            if not np.isnan(step_m):
                fill[at] = step_m > CLIFF_M
                break
        else:
            fill[at] = values[at] == 0 and not (np.abs(cells) > 0).any()
    return fill


def _may_be_fill(values: np.ndarray) -> np.ndarray:
    """Publishers fill with 0, -1, -99 and the like."""
    return (values <= 0) & (values == np.round(values))


def _step_up(cells: np.ndarray, value: float) -> float:
    """The median rise from the cells of this value to the ground beside them; NaN if none is."""
    patch = cells == value
    rim = cells[binary_dilation(patch) & ~patch & ~np.isnan(cells)]
    return float(np.median(rim) - value) if len(rim) else np.nan
