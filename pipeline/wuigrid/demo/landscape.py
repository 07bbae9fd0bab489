"""The demo's inputs as ordinary files: a seeded, synthetic landscape in the hills south of San Francisco.

Only the weather is real.
"""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import rasterio.features
import shapely
from rasterio.transform import from_origin

from wuigrid.demo import grid, surroundings
from wuigrid.demo.settlements import SETTLEMENTS, footprints_m
from wuigrid.demo.terrain import patches, rolling_field
from wuigrid.errors import InputError
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.files import whole_file

SEED = 2023
CRS = "EPSG:32610"  # UTM zone 10 north
CORNER_M = np.array([553_000.0, 4_139_000.0])
SIZE_M = (13_000.0, 12_000.0)
CELL_M = 25.0
SHAPE = (int(SIZE_M[1] / CELL_M), int(SIZE_M[0] / CELL_M))
CLASS_NAMES = np.array(["Urban Unzoned", "Moderate", "High", "Very High"])
CLASS_EDGES = [-1.5, -0.7, 0.0]  # on the scale of the hills' height
WIND_CELLS = 4  # terrain cells along a side of a wind cell
WIND_MAP_WIDTH_M = 12_000.0  # the map stops short of one settlement
TOWN = "Port Madrigal"
OTHER_PLACES = {"Vetch Landing": (0.6, 7.4), "Old Tollgate": (7.3, 0.6), "Lupine Cross": (7.4, 8.6)}

# Each takes a folder, and optionally a `box` other than the demo's.
CONDITION_WRITERS: dict[str, Callable[..., Path]] = {
    "elevation": surroundings.write_elevation,
    "climate_normals": surroundings.write_climate_normals,
    "billed_use": surroundings.write_billed_use,
    "zip_codes": surroundings.write_zip_codes,
    "households": surroundings.write_households,
    "utilities": surroundings.write_utilities,
    "circuits": grid.write_circuits,
    "outage_records": grid.write_outage_records,
}


def write_demo_input(key: str, folder: Path) -> Path:
    if key in CONDITION_WRITERS:
        return CONDITION_WRITERS[key](folder)
    if key == "weather":
        weather = bundled_weather()
        name, write = weather.name, lambda path: shutil.copyfile(weather, path)
    elif key in _WRITERS:
        name, write = _WRITERS[key]
    else:
        raise InputError(
            f"The demo has no input {key!r}. It has {', '.join([*_WRITERS, *CONDITION_WRITERS])} and weather."
        )
    with whole_file(Path(folder, name)) as unfinished:
        write(unfinished)
    return Path(folder, name)


def _write_geojson(shapes: np.ndarray, path: Path, **columns: object) -> None:
    placed = shapely.transform(shapes, lambda corners: corners + CORNER_M)
    layer = gpd.GeoDataFrame(columns, geometry=placed, crs=CRS)
    layer.to_file(path, layer="synthetic", driver="GeoJSON", RFC7946="YES")


def _write_footprints(path: Path) -> None:
    _write_geojson(footprints_m(SIZE_M, np.random.default_rng(SEED)), path)


def _hills() -> np.ndarray:
    return rolling_field(SHAPE, 2200 / CELL_M, np.random.default_rng(SEED))


def _drawn_towards(field: np.ndarray, values: list[float], roughness: float) -> np.ndarray:
    """Bend a field so that it has the given value at each settlement, keeping some of its fine detail."""
    north_m, east_m = (np.indices(SHAPE) + 0.5) * CELL_M
    detail = rolling_field(SHAPE, 600 / CELL_M, np.random.default_rng(SEED + 1))
    for settlement, value in zip(SETTLEMENTS, values, strict=True):
        if np.isfinite(value):
            distance_m = np.hypot(
                east_m - 1000 * settlement.east_km, SIZE_M[1] - north_m - 1000 * settlement.north_km
            )
            weight = np.exp(-((distance_m * (1 + 0.12 * detail) / (settlement.road_m + 650)) ** 3))
            field = field + weight * (value - field)
    return field + roughness * detail


def _write_hazard_zones(path: Path, with_town: bool = False) -> None:
    hazards = [3 if with_town and one.name == TOWN else one.hazard for one in SETTLEMENTS]
    heights = [(-2.2, -1.1, -0.35, 0.9)[hazard] for hazard in hazards]
    classes = np.digitize(_drawn_towards(_hills() - 0.2, heights, roughness=0.17), CLASS_EDGES)
    classes = rasterio.features.sieve(classes.astype(np.uint8), 30)
    shapes, levels = patches(classes, from_origin(0, SIZE_M[1], CELL_M, CELL_M))
    _write_geojson(shapes, path, HAZ_CLASS=CLASS_NAMES[levels])


def _write_wind_map(path: Path) -> None:
    speeds = [settlement.wind_m_s for settlement in SETTLEMENTS]
    speed_m_s = _drawn_towards(5.5 + 0.8 * _hills(), speeds, roughness=0.08)
    speed_m_s = speed_m_s[::WIND_CELLS, : int(WIND_MAP_WIDTH_M / CELL_M) : WIND_CELLS].round(2)
    transform = from_origin(CORNER_M[0], CORNER_M[1] + SIZE_M[1], WIND_CELLS * CELL_M, WIND_CELLS * CELL_M)
    height, width = speed_m_s.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, 1, CRS, transform, "float32", nodata=-999
    ) as raster:
        raster.write(speed_m_s.astype(np.float32), 1)


def _write_counties(path: Path) -> None:
    north_m = np.linspace(0, SIZE_M[1], 120)
    creek = np.column_stack([7600 + 450 * np.sin(north_m / 1300) + 130 * np.sin(north_m / 290), north_m])
    sides = [shapely.Polygon([*creek, (east_m, SIZE_M[1]), (east_m, 0)]) for east_m in (0, SIZE_M[0])]
    _write_geojson(np.array(sides), path, name=["Tanoak", "Madrigal"])


def _write_places(path: Path) -> None:
    named = {s.name: (s.east_km, s.north_km) for s in SETTLEMENTS if s.n_homes > 12} | OTHER_PLACES
    at = gpd.points_from_xy(*(1000 * np.array(list(named.values())) + CORNER_M).T, crs=CRS).to_crs(
        "EPSG:4326"
    )
    pd.DataFrame({"name": list(named), "latitude": at.y, "longitude": at.x}).round(5).to_csv(
        path, index=False
    )


_WRITERS: dict[str, tuple[str, Callable[[Path], object]]] = {
    "footprints": ("footprints.geojson", _write_footprints),
    "hazard_zones": ("hazard_zones.geojson", _write_hazard_zones),
    "hazard_zones_with_town": (
        "hazard_zones_with_town.geojson",
        partial(_write_hazard_zones, with_town=True),
    ),
    "wind_map": ("wind_speed_100m.tif", _write_wind_map),
    "counties": ("counties.geojson", _write_counties),
    "places": ("places.csv", _write_places),
}
