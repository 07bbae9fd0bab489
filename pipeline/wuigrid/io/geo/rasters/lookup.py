"""Look up a raster's values at points, without reading the whole of it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import rasterio.transform
import shapely
from pyproj.exceptions import ProjError
from rasterio.windows import Window

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.crs import DEGREES, parse_crs, reproject, transformer, within_180
from wuigrid.io.geo.rasters.files import READ_ERRORS, open_dataset, unreadable
from wuigrid.io.geo.sources import GeoInput

WINDOW_CELLS = 256


class Raster:
    """The band of an open file that holds `quantity`. Cells stored as one of `gap_codes` have no value."""

    def __init__(
        self,
        data: rasterio.DatasetReader,
        side_files: list[Path],
        label: str,
        source: GeoInput,
        quantity: str,
        gap_codes: Sequence[float] = (),
    ) -> None:
        self._data, self._label, self._gap_codes = data, label, gap_codes
        self._crs = _crs(data, side_files, label, source)
        band = source.layer or ("1" if data.count == 1 else "")
        if not re.fullmatch("[0-9]+", band) or int(band) not in data.indexes:
            raise InputError(
                f"{label} has {data.count} band(s). Set inputs.{source.key}_layer to the number of "
                f"the one that holds {quantity}."
            )
        self.band = int(band)
        self.crs = parse_crs(self._crs, label)
        try:
            transformer(DEGREES, self._crs)
        except ProjError:
            raise InputError(
                f"{label}: {self.crs.name} cannot be converted to degrees. Set inputs.{source.key}_crs."
            ) from None
        self.unit: str = data.units[self.band - 1] or ""
        self.cell_type: str = data.dtypes[self.band - 1]

    def at(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        """The value of the cell under each point; NaN where there is none."""
        return self._cells(*self._placed(longitude, latitude))

    def smoothly_at(
        self, longitude: np.ndarray, latitude: np.ndarray, is_gap: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """For each row of neighbouring points, values on a smooth surface through the cells about them.

        `is_gap` marks the cells of a window that have no value, which a smooth surface would spread.
        """
        from scipy.ndimage import map_coordinates

        data, values = self._data, np.full(longitude.shape, np.nan)
        x, y = self._placed(longitude, latitude)
        a, b, c, d, e, f = tuple(~data.transform)[:6]
        with np.errstate(invalid="ignore"):
            at, size = np.stack([d * x + e * y + f, a * x + b * y + c], axis=-1), np.array(data.shape)
        inside = np.asarray(((at >= 0) & (at < size)).all(axis=-1))
        for row in np.flatnonzero(inside.any(axis=1)):
            cells = at[row, inside[row]]
            first = np.maximum(cells.min(axis=0).astype(int) - 3, 0)
            span = np.minimum(cells.max(axis=0).astype(int) + 4, size) - first
            shape = np.minimum(span, 2 * int(len(cells) ** 0.5) + 8)  # no finer than the points can show
            window = Window(*first[::-1], *span[::-1])
            found = self._read(window, tuple(shape))
            found = np.ma.masked_where(is_gap(found), found)
            if found.count():
                where = ((cells - first) * shape / span - 0.5).T
                smooth = map_coordinates(found.filled(found.min()), where, mode="nearest")
                gap = map_coordinates(np.ma.getmaskarray(found), where, order=0, mode="nearest")
                values[row, inside[row]] = np.where(gap, np.nan, smooth)
        return values

    def windows_around(self, longitude: float, latitude: float, reach_cells: int) -> Iterator[np.ndarray]:
        """Ever wider windows about a point on the raster, thinned out, until one holds the whole of it."""
        data = self._data
        x, y = self._placed(np.array([longitude]), np.array([latitude]))
        (row,), (column,) = rasterio.transform.rowcol(data.transform, x, y)
        while True:
            top, bottom = max(row - reach_cells, 0), min(row + reach_cells + 1, data.height)
            left, right = max(column - reach_cells, 0), min(column + reach_cells + 1, data.width)
            shape = (min(bottom - top, 2 * WINDOW_CELLS), min(right - left, 2 * WINDOW_CELLS))
            yield self._read(Window(left, top, right - left, bottom - top), shape)
            if (bottom - top, right - left) == data.shape:
                return
            reach_cells *= 4

    def spread_points(self, steps: int) -> np.ndarray:
        """Longitude and latitude of a grid of `steps` by `steps` points over the raster."""
        column, row = (np.mgrid[:steps, :steps].reshape(2, -1) + 0.5) / steps
        x, y = self._data.xy(row * self._data.height, column * self._data.width, offset="ul")
        longitude, latitude = transformer(self._crs, DEGREES).transform(x, y)
        return np.column_stack([np.where(longitude > 180, longitude - 360, longitude), latitude])

    @property
    def box(self) -> np.ndarray:
        """West, south, east and north in degrees."""
        west, south, east, north = transformer(self._crs, DEGREES).transform_bounds(*self._data.bounds)
        whole = shapely.box(west, south, east + 360 * (east < west), north)
        return shapely.total_bounds(within_180(np.array([whole])))

    def tiles(self, box: np.ndarray, max_cells: int) -> Iterator[tuple[np.ndarray, rasterio.Affine]]:
        """The values within a box of degrees, and where they lie; thinned out to about `max_cells`."""
        data = self._data
        x, y = self._placed(*np.meshgrid(*np.linspace(box[:2], box[2:], 20).T))
        known = np.isfinite(x + y)
        rows, columns = rasterio.transform.rowcol(data.transform, x[known], y[known], op=np.floor)
        left, right = np.clip([columns.min(initial=np.inf), columns.max(initial=0) + 1], 0, data.width)
        top, bottom = np.clip([rows.min(initial=np.inf), rows.max(initial=0) + 1], 0, data.height)
        step = int((abs(right - left) * abs(bottom - top) / max_cells) ** 0.5) + 1
        side = step * WINDOW_CELLS
        for row, column in product(range(int(top), int(bottom), side), range(int(left), int(right), side)):
            height, width = min(side, int(bottom) - row), min(side, int(right) - column)
            window, shape = Window(column, row, width, height), (-(-height // step), -(-width // step))
            stretch = [[width / shape[1], 0, column], [0, height / shape[0], row], [0, 0, 1]]
            where = rasterio.Affine(*(np.reshape(data.transform, (3, 3)) @ stretch).flat[:6])
            yield self._read(window, shape), where

    def in_degrees(self, shapes: np.ndarray) -> np.ndarray:
        return within_180(reproject(shapes, self._crs, DEGREES))

    def _placed(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """In the raster's own coordinates, whose longitudes may run to 360."""
        x, y = transformer(DEGREES, self._crs).transform(longitude, latitude)
        west, east = sorted(self._data.bounds[::2])
        if self.crs.is_geographic and east > 180:
            x = np.where((x < 0) & (x < west), x + 360, x)
        return x, y

    def _read(self, window: Window, shape: tuple[int, ...] | None = None) -> np.ndarray:
        """The values that a window's cells stand for, with NaN for gaps."""
        try:
            stored = self._data.read(self.band, window=window, out_shape=shape, masked=True)
        except READ_ERRORS as error:  # a file that is cut short still opens
            raise unreadable(self._label, self._data.name, error) from None
        values = stored.astype(float).filled(np.nan)
        values[np.isin(values, self._gap_codes)] = np.nan
        return values * self._data.scales[self.band - 1] + self._data.offsets[self.band - 1]

    def _cells(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Read only the windows that hold points: a national map would not fit in memory."""
        data = self._data
        with np.errstate(invalid="ignore"):  # a point beyond the projection's reach is infinite
            row, column = rasterio.transform.rowcol(data.transform, x, y, op=np.floor)
        inside = np.flatnonzero((column >= 0) & (column < data.width) & (row >= 0) & (row < data.height))
        cells = pd.DataFrame({"row": row[inside], "column": column[inside]}, index=inside).astype(int)
        values = np.full(len(x), np.nan)
        for _, near in cells.groupby([cells["row"] // WINDOW_CELLS, cells["column"] // WINDOW_CELLS]):
            (top, left), (bottom, right) = near.min(), near.max()
            window = Window(left, top, right - left + 1, bottom - top + 1)
            found = self._read(window)
            values[near.index] = found[near["row"] - top, near["column"] - left]
        return values


@contextmanager
def open_raster(file: DataFile, source: GeoInput, quantity: str) -> Iterator[Raster]:
    with open_dataset(file) as (data, side_files):
        yield Raster(data, side_files, file.label, source, quantity)


def _crs(data: rasterio.DatasetReader, side_files: list[Path], label: str, source: GeoInput) -> str:
    if data.transform.is_identity or not 0 < abs(data.transform.determinant) < np.inf:
        raise InputError(f"{label} is a picture with no position on Earth. Export it as a GeoTIFF.")
    if source.crs:
        return parse_crs(source.crs, f"inputs.{source.key}_crs").to_wkt()
    if data.crs:
        return data.crs.to_wkt()
    for side in side_files:
        if side.suffix.lower() == ".prj":  # which GDAL does not look for beside a TIFF
            return parse_crs(side.read_text("utf-8-sig", "replace"), f"The .prj file of {label}").to_wkt()
    if (np.abs(data.bounds) <= [361, 91, 361, 91]).all():
        return DEGREES
    raise InputError(f"{label} has no coordinate system. Set inputs.{source.key}_crs.")
