"""Look up the height of the ground at points, in GeoTIFFs."""

import numpy as np

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.rasters import TIFF_MAGIC, Raster, open_raster
from wuigrid.io.geo.sources import RASTER_SUFFIXES, GeoInput, data_files, nothing_read

LOWEST_M, HIGHEST_M = -450.0, 8900.0  # the shore of the Dead Sea, and Everest
UNDECLARED_GAPS = [9999, 32767, 65535]  # and anything below the lowest
MAX_DISAGREEMENT_M = 300.0  # coarse and fine maps of one canyon differ by less
SURVEY_STEPS, LINE_STEPS = 10, 25
METRES_PER_FOOT = 0.3048


def sample_elevation_m(source: GeoInput, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The height at each point, NaN where the map has none. Where tiles overlap, the first counts."""
    elevation_m = np.full(len(longitude), np.nan)
    for file in data_files(source, RASTER_SUFFIXES):
        with open_raster(_checked(file), source, "heights") as raster:
            found_m = _heights_m(raster, file.label, longitude, latitude)
        if (np.abs(found_m - elevation_m) > MAX_DISAGREEMENT_M).any():
            raise InputError(
                f"{file.label} differs by over {MAX_DISAGREEMENT_M:.0f} m from another file of {source} at "
                "the same place. Give one map only, in metres."
            )
        elevation_m = np.where(np.isnan(elevation_m), found_m, elevation_m)
    return elevation_m


def highest_between_m(source: GeoInput, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The highest mapped ground, or NaN, on each straight line. Rows are longitude and latitude."""
    spans = (ends - starts + 180) % 360 - 180  # the short way over the date line
    points = starts[:, None] + spans[:, None] * np.arange(1, LINE_STEPS)[:, None] / LINE_STEPS
    longitude, latitude = (points.reshape(-1, 2).T + 180) % 360 - 180
    heights_m = np.full(len(longitude), np.nan)
    for file in data_files(source, RASTER_SUFFIXES):
        with open_raster(_checked(file), source, "heights") as raster:
            heights_m = np.fmax(heights_m, _heights_m(raster, file.label, longitude, latitude))
    return np.fmax.reduce(heights_m.reshape(len(starts), -1), axis=1)


def terrain_m(source: GeoInput, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Smooth heights for drawing, at rows of points that each cover one map."""
    heights_m = np.full(longitude.shape, np.nan)
    for file in data_files(source, RASTER_SUFFIXES):
        with open_raster(_checked(file), source, "heights") as raster:
            found_m = raster.smoothly_at(longitude, latitude) * _metres_per_unit(raster)
        heights_m = np.where(np.isnan(heights_m), found_m, heights_m)
    return heights_m


def _metres_per_unit(raster: Raster) -> float:
    return METRES_PER_FOOT if any(word in raster.unit.lower() for word in ("ft", "foot", "feet")) else 1.0


def survey_elevation_m(source: GeoInput) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Longitude, latitude and height at points spread over each tile."""
    parts = []
    for file in data_files(source, RASTER_SUFFIXES):
        with open_raster(_checked(file), source, "heights") as raster:
            points = raster.spread_points(SURVEY_STEPS)
            parts.append(np.column_stack([points, _heights_m(raster, file.label, *points.T)]))
    found = np.concatenate([np.empty((0, 3)), *parts])
    longitude, latitude, elevation_m = found[np.isfinite(found).all(axis=1)].T
    if not len(elevation_m):
        raise nothing_read(source, "heights")
    return longitude, latitude, elevation_m


def _checked(file: DataFile) -> DataFile:
    if file.head(4) not in TIFF_MAGIC:
        raise InputError(f"{file.label} is not a GeoTIFF. Export the heights as one, or download it again.")
    return file


def _heights_m(raster: Raster, label: str, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    if raster.cell_type in ("uint8", "int8"):
        raise InputError(
            f"{label} has one byte a cell, so it is a picture such as a hillshade. Give heights in metres."
        )
    values = raster.at(longitude, latitude)
    values[np.isin(values, UNDECLARED_GAPS) | (values < LOWEST_M) | (values > 1e30)] = np.nan
    values *= _metres_per_unit(raster)
    if (values > HIGHEST_M).any():
        raise InputError(
            f"{label} holds {np.nanmax(values):,.0f}, which is no height in metres. "
            "Convert it to metres, and declare its no-data value."
        )
    return values
