"""The names on a printed map, each where it covers no dot and no other name."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from wuigrid.report import colours
from wuigrid.report.land.basemap import Box
from wuigrid.report.land.ground import Floats

if TYPE_CHECKING:  # matplotlib is slow to import, and a refresh seldom draws
    from matplotlib.axes import Axes

_MAP_POINTS = 410  # about the map's width, in the points that type and dots are measured in
_FONT_POINTS, _LETTER_POINTS, _LINE_POINTS = 7.5, 4.4, 9.7
_TOWN_MARK_POINTS = 2.0
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
_MOST_TOWNS, _MOST_TOWNS_TRIED = 22, 200
_TOWNS_APART_SHARE = 0.07  # of the map's width, so that one city's suburbs do not use up the names


class Names:
    """Writes names on a square map, and remembers the room that they and the dots take."""

    def __init__(self, axes: Axes, view: Box, dots_km: Floats, radii_points: Floats) -> None:
        self._axes, self._frame = axes, shapely.box(*view)
        self._span_km = view[2] - view[0]
        self._km_per_point = self._span_km / _MAP_POINTS
        self._dots = shapely.STRtree(
            shapely.buffer(shapely.points(dots_km), radii_points * self._km_per_point, quad_segs=2)
        )
        self._rooms: list[shapely.Polygon] = []

    def beside(self, point_km: Floats, radius_points: float, name: str, **style: Any) -> bool:
        """Write a name on the first free side of a dot. False if there is none."""
        half_km = np.array([_LETTER_POINTS * len(name), _LINE_POINTS]) / 2 * self._km_per_point
        gap_km = (radius_points + 2) * self._km_per_point
        for side in _SIDES:
            centre = point_km + (half_km + gap_km / np.hypot(*side)) * side
            if self._take(centre, half_km):
                x, y = centre - half_km * (side[0], 0)
                self._write(x, y, name, ha=("center", "left", "right")[side[0]], **style)
                return True
        return False

    def towns(self, towns: list[tuple[str, float, float]]) -> None:
        """Mark and name the first of these that have room."""
        in_view = [town for town in towns if shapely.contains_xy(self._frame, *town[1:])]
        named: list[Floats] = []
        for name, x, y in in_view[:_MOST_TOWNS_TRIED]:
            point = np.array([x, y])
            is_crowded = any(
                np.hypot(*(point - other)) < _TOWNS_APART_SHARE * self._span_km for other in named
            )
            if not is_crowded and self.beside(point, _TOWN_MARK_POINTS, name, gid="town", style="italic"):
                named.append(point)
            if len(named) == _MOST_TOWNS:
                break
        if named:
            self._axes.plot(*np.array(named).T, "s", markersize=2.5, color=colours.INK, zorder=4)

    def county(self, name: str, x: float, y: float) -> None:
        half_km = np.array([1.25 * _LETTER_POINTS * len(name), _LINE_POINTS]) / 2 * self._km_per_point
        if self._take(np.array([x, y]), half_km):
            self._write(x, y, name.upper(), ha="center", color="#55626b")

    def _take(self, centre_km: Floats, half_km: Floats) -> bool:
        room = shapely.box(*(centre_km - half_km), *(centre_km + half_km))
        is_taken = len(self._dots.query(room, "intersects")) or any(map(room.intersects, self._rooms))
        if is_taken or not self._frame.contains(room):
            return False
        self._rooms.append(room)
        return True

    def _write(self, x: float, y: float, name: str, **style: Any) -> None:
        backing = {"facecolor": "white", "alpha": 0.55, "linewidth": 0, "pad": 0.8}
        self._axes.text(x, y, name, va="center", fontsize=_FONT_POINTS, bbox=backing, zorder=5, **style)
