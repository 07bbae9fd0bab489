"""Look up mean wind speed at points, in GeoTIFFs or in polygons."""

import re

import numpy as np
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.polygons import repaired
from wuigrid.io.geo.rasters.formats import TIFF_MAGIC
from wuigrid.io.geo.rasters.lookup import open_raster
from wuigrid.io.geo.sources import (
    RASTER_SUFFIXES,
    VECTOR_SUFFIXES,
    GeoInput,
    data_files,
    nothing_read,
)
from wuigrid.io.tables.reader import numbers

MAX_MEAN_M_S = 30.0  # above the windiest site on Earth
MIN_MEAN_M_S = 1.5  # assumption: a map that is nowhere windier holds a share, or the density of air
SURVEY_STEPS = 30
M_S_PER_UNIT = {r"mph|mi(les?)?(/| per )h": 0.44704, r"knots?|kts?$|kn$": 1852 / 3600, r"km|kph": 1 / 3.6}
# The Global Wind Atlas's other layers, some of whose values would pass for speeds
_OTHER_LAYER = re.compile(
    r"capacity.?factor|(power|air).?density|weibull|(?<![a-z])rix(?![a-z])", re.IGNORECASE
)
SUFFIXES = RASTER_SUFFIXES | VECTOR_SUFFIXES - {".json"}  # JSON beside a raster is its metadata
SPEED_COLUMNS = {"wind_m_s": ["speed_m_s", "wind_speed", "mean_speed", "speed", "wspd", "ws", "speed_90"]}


def sample_wind_m_s(source: GeoInput, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The map's value at each point, NaN where it has none. Several files are tiles of one map."""
    speed_m_s = np.full(len(longitude), np.nan)
    for file in data_files(source, SUFFIXES):
        is_raster = file.head(4) in TIFF_MAGIC
        found = (_from_raster if is_raster else _from_polygons)(file, source, longitude, latitude)
        if (other := _OTHER_LAYER.search(file.name)) and "speed" not in file.name.lower():
            raise _no_speed(file, f"by its name holds {other[0]}")
        if (negative := found[(found < 0) & (found > -9) & (found % 1 != 0)]).size:
            raise _no_speed(file, f"holds {negative[0]:.2g}")
        found[found <= 0] = np.nan  # no mean speed is so low: these are undeclared marks for no data
        if (found > MAX_MEAN_M_S).any():
            raise _no_speed(file, f"holds {np.nanmax(found):.4g}")
        if (np.abs(found - speed_m_s) > 0.05).any():
            raise InputError(
                f"{file.label} disagrees with another file of {source} at the same place. Give one map only."
            )
        speed_m_s = np.fmax(speed_m_s, found)
    return speed_m_s


def survey_wind_m_s(source: GeoInput) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Longitude, latitude and speed at points spread over the map."""
    points = []
    for file in data_files(source, SUFFIXES):
        if file.head(4) in TIFF_MAGIC:
            with open_raster(file, source, "mean speed") as raster:
                points.append(raster.spread_points(SURVEY_STEPS))
        else:
            for batch in FeatureReader(source, SPEED_COLUMNS).batches(file):
                points.append(shapely.get_coordinates(shapely.point_on_surface(repaired(batch.shapes))))
    longitude, latitude = np.concatenate([np.empty((0, 2)), *points]).T
    speed_m_s = sample_wind_m_s(source, longitude, latitude)
    known = np.isfinite(speed_m_s)
    if not known.any():
        raise nothing_read(source, "wind speeds")
    return longitude[known], latitude[known], speed_m_s[known]


def _no_speed(file: DataFile, finding: str) -> InputError:
    return InputError(
        f"{file.label} {finding}, which is no mean wind speed in m/s. Give a map of speed, not of capacity "
        "factor, power density or one direction's wind, and declare its no-data value."
    )


def _refuse_calm(file: DataFile, values: np.ndarray) -> None:
    """Judged on the whole map, since one sheltered spot may really be so calm."""
    values = values[(values > 0) & (values <= MAX_MEAN_M_S)]
    if len(values) and values.max() < MIN_MEAN_M_S:
        raise _no_speed(file, f"holds at most {values.max():.2g}")


def _from_raster(file: DataFile, source: GeoInput, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    with open_raster(file, source, "mean speed") as raster:
        factor = next((m_s for unit, m_s in M_S_PER_UNIT.items() if re.match(unit, raster.unit.lower())), 1)
        found = raster.at(longitude, latitude)
        if not (found * factor >= MIN_MEAN_M_S).any() and (found > 0).any():
            _refuse_calm(file, np.append(found, raster.at(*raster.spread_points(SURVEY_STEPS).T)) * factor)
        return np.where(found > 0, found * factor, found)


def _from_polygons(
    file: DataFile, source: GeoInput, longitude: np.ndarray, latitude: np.ndarray
) -> np.ndarray:
    values, seen = np.full(len(longitude), np.nan), [np.empty(0)]
    points = shapely.STRtree(shapely.points(longitude, latitude))
    for batch in FeatureReader(source, SPEED_COLUMNS).batches(file):
        if "wind_m_s" not in batch.columns:
            raise InputError(f"{file.label} has no column of mean speeds. Add one called wind_m_s.")
        seen.append(numbers(batch.columns, "wind_m_s", file.label, allow_blank=True).to_numpy())
        polygon, point = points.query(repaired(batch.shapes), predicate="intersects")
        np.fmax.at(values, point, seen[-1][polygon])
    _refuse_calm(file, np.concatenate(seen))
    return values
