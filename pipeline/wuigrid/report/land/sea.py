"""Where the sea is. No input draws the coast, so it is told from where the terrain ends."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from wuigrid.report.land.ground import Floats

_SHORE_BELOW_M = 15  # a coast is this low somewhere, and the inland edge of a tile is not; an assumption
_STEP_DEGREES = 0.02
_END_DEGREES = 0.1  # the counties' northern and southern ends, in which their coast is looked for


def sea_among(heights_m: Floats, degrees: Floats, counties: NDArray[np.object_]) -> NDArray[np.bool_]:
    """Whether each cell of a map is sea. `degrees` holds the cells' longitudes and their latitudes."""
    sea = blank_beyond_a_shore(heights_m)
    if sea.any() and len(counties):
        from scipy import ndimage  # slow to import

        # The opening removes slivers where the terrain map stops just short of a border.
        return ndimage.grey_opening(sea & ~in_other_states(counties, *degrees), size=3)
    return sea


def blank_beyond_a_shore(heights_m: Floats) -> NDArray[np.bool_]:
    """The stretches without a height, or at exactly zero, that meet low land."""
    is_blank = np.isnan(heights_m) | (heights_m == 0)
    if is_blank.all() or not is_blank.any():
        return np.zeros_like(is_blank)
    from scipy import ndimage  # slow to import

    stretches, _ = ndimage.label(is_blank)
    by_low_land = ndimage.binary_dilation(~is_blank & (heights_m < _SHORE_BELOW_M))
    return is_blank & np.isin(stretches, stretches[by_low_land])


def in_other_states(counties: NDArray[np.object_], longitude: Floats, latitude: Floats) -> NDArray[np.bool_]:
    """Whether points lie east of all the counties, or inland to their north or south.

    A state's terrain map ends at its borders too. On a west coast, what lies that way is land.
    """
    x, y = shapely.get_coordinates(shapely.segmentize(counties, _STEP_DEGREES / 2)).T
    border = pd.Series(x).groupby(np.round(y / _STEP_DEGREES) * _STEP_DEGREES).max()
    south_coast, north_coast = x[y < y.min() + _END_DEGREES].min(), x[y > y.max() - _END_DEGREES].min()
    inland_from = np.interp(latitude, border.index, border, left=south_coast, right=north_coast)
    return longitude > inland_from - _STEP_DEGREES
