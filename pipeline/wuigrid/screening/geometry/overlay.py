"""Which of millions of points lie in a polygon. All is in degrees, in which the polygons come."""

from collections.abc import Sequence

import numpy as np
import shapely

from wuigrid.screening.geometry.grid import grid_of

CELL_DEGREES = 0.005


class Overlay:
    def __init__(self, longitude: np.ndarray, latitude: np.ndarray) -> None:
        self._longitude, self._latitude = longitude, latitude
        self._grid = grid_of(longitude, latitude, CELL_DEGREES) if len(longitude) else None

    def _near(self, box: Sequence[float]) -> np.ndarray:
        return self._grid.near(*box) if self._grid else np.empty(0, np.intp)

    def rows_in(self, polygon: shapely.Geometry) -> np.ndarray:
        near = self._near(polygon.bounds)
        shapely.prepare(polygon)
        return near[shapely.intersects_xy(polygon, self._longitude[near], self._latitude[near])]

    def raise_to(self, point_levels: np.ndarray, polygons: np.ndarray, levels: np.ndarray) -> None:
        """Raise each point's level to the highest of the polygons that hold it, edges included."""
        parts, owners = shapely.get_parts(polygons, return_index=True)
        boxes = shapely.bounds(parts).tolist()
        for index in np.argsort(-levels[owners], kind="stable").tolist():
            part, level = parts[index], levels[owners[index]]
            near = self._near(boxes[index])
            near = near[point_levels[near] < level]
            if len(near):
                shapely.prepare(part)
                point_levels[
                    near[shapely.intersects_xy(part, self._longitude[near], self._latitude[near])]
                ] = level
                shapely.destroy_prepared(part)

    def within(self, polygons: np.ndarray) -> np.ndarray:
        inside = np.zeros(len(self._longitude), np.int8)
        self.raise_to(inside, polygons, np.ones(len(polygons), np.int8))
        return inside.astype(bool)
