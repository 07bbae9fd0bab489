"""Read hazard classes from a GeoTIFF: at points for screening, and as polygons for the maps."""

from collections.abc import Iterator

import numpy as np
import rasterio.features
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.hazard.scale import OFF_SCALE, Scale
from wuigrid.io.geo.rasters.lookup import Raster

MAX_DRAWN_CELLS = 4_000_000  # a larger area is drawn more coarsely
MARGIN_DEGREES = 0.3  # the maps show some land around the buildings


def levels_of(values: np.ndarray, scale: Scale, label: str) -> np.ndarray:
    levels = scale.levels(values)
    if (levels == OFF_SCALE).any():
        raise InputError(
            f"{label} holds {values[levels == OFF_SCALE][0]:g}, which is not on inputs.hazard_zones_scale. "
            "Give the map of classes, name its own scale, or declare its no-data value."
        )
    return levels


def drawn(
    raster: Raster, scale: Scale, label: str, box: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The cells in and around a box of degrees, joined into polygons, and their levels."""
    for values, transform in raster.tiles(box + MARGIN_DEGREES * np.array([-1, -1, 1, 1]), MAX_DRAWN_CELLS):
        levels = levels_of(values, scale, label).astype(np.int16)
        if areas := list(rasterio.features.shapes(levels, levels > 0, transform=transform)):
            shapes = np.array([shapely.geometry.shape(area) for area, _ in areas])
            yield raster.in_degrees(shapes), np.array([level for _, level in areas], np.int8)
