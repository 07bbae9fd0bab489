"""Made-up terrain, normals, ZIP codes, bills, households and utilities, each in its publisher's shape.

Each writer covers the demo's landscape, or else a `box` of (west, south, east, north) in degrees.
"""

import calendar
import csv
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import from_bounds

from wuigrid.io.files import whole_file

Box = tuple[float, float, float, float]
SEED = 2012
DEMO_BOX = (-122.42, 37.38, -122.24, 37.52)
DEGREES = "EPSG:4326"
CELLS = (200, 1200)  # along a side of the raster: of the demo, and at most
STATIONS_APART_DEGREES = 0.3
ZIP_CODE_DEGREES = 0.2
FIRST_ZIP_CODE = 1  # so that the demo borrows no real code
BILLED_YEARS = (2022, 2023)
SHOP_OVER_HOME = 5  # in use
_SUMMER = -np.cos(2 * np.pi * np.arange(12) / 12)  # -1 in January, 1 in July


def _height_m(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Ridges some 15 km apart, on a swell of some 300 km."""
    ridges = np.sin(41 * longitude + 17 * latitude) + 0.5 * np.sin(29 * latitude - 53 * longitude)
    return 620 + 240 * ridges + 200 * np.sin(2 * longitude + latitude)


def _grid(box: Box, step_degrees: float, least: int) -> np.ndarray:
    """Rectangles that fill the box, at least `least` along each side."""
    east, north = (
        np.linspace(low, high, max(least, round((high - low) / step_degrees)) + 1)
        for low, high in (box[::2], box[1::2])
    )
    return shapely.box(east[:-1, None], north[:-1], east[1:, None], north[1:]).ravel()


def write_elevation(folder: Path, box: Box = DEMO_BOX) -> Path:
    n_cells = int(np.clip(120 * max(box[2] - box[0], box[3] - box[1]), *CELLS))
    transform = from_bounds(*box, n_cells, n_cells)
    row, column = np.indices((n_cells, n_cells)) + 0.5
    height_m = _height_m(box[0] + column * transform.a, box[3] + row * transform.e)
    with (
        whole_file(path := folder / "elevation.tif") as partial,
        rasterio.open(
            partial, "w", "GTiff", n_cells, n_cells, 1, DEGREES, transform, "int16", -32768
        ) as raster,
    ):
        raster.write(height_m.round().astype(np.int16), 1)
    return path


def write_climate_normals(folder: Path, box: Box = DEMO_BOX) -> Path:
    """In °F, cooler uphill and northward, and with wider seasons inland. The last has no thermometer."""
    longitude, latitude = shapely.get_coordinates(shapely.centroid(_grid(box, STATIONS_APART_DEGREES, 3))).T
    elevation_m, inland = _height_m(longitude, latitude), (longitude - box[0]) / (box[2] - box[0])
    mean_c = 17 - 0.005 * elevation_m - 0.6 * (np.abs(latitude) - 37.5)
    mean_c += np.random.default_rng(SEED).normal(0, 0.3, len(mean_c))
    normal_f = 32 + 1.8 * (mean_c[:, None] + ((4 + 5 * inland) * np.sign(latitude))[:, None] * _SUMMER)
    normal_f[-1] = np.nan
    stations = pd.DataFrame(
        {
            "STATION": [f"SYN{number:08}" for number in range(len(mean_c))],
            "LATITUDE": latitude.round(4),
            "LONGITUDE": longitude.round(4),
            "ELEVATION": elevation_m.round(1),
            "NAME": "SYNTHETIC",
        }
    )
    table = stations.merge(pd.DataFrame({"DATE": [f"{month:02}" for month in range(1, 13)]}), how="cross")
    table["MLY-TAVG-NORMAL"] = normal_f.ravel().round(1)
    with whole_file(path := folder / "climate_normals.csv") as partial:
        table.to_csv(partial, index=False, quoting=csv.QUOTE_ALL)
    return path


def _zip_areas(box: Box) -> gpd.GeoDataFrame:
    shapes = _grid(box, ZIP_CODE_DEGREES, 3)
    codes = [f"{FIRST_ZIP_CODE + number:05}" for number in range(len(shapes))]
    return gpd.GeoDataFrame({"ZCTA5CE20": codes}, geometry=shapes, crs=DEGREES)


def _write_geojson(layer: gpd.GeoDataFrame, path: Path) -> Path:
    with whole_file(path) as partial:
        layer.to_file(partial, layer="synthetic", driver="GeoJSON", RFC7946="YES")
    return path


def write_zip_codes(folder: Path, box: Box = DEMO_BOX) -> Path:
    return _write_geojson(_zip_areas(box), folder / "zip_codes.geojson")


def write_billed_use(folder: Path, box: Box = DEMO_BOX) -> Path:
    """Two years for each ZIP code of `write_zip_codes`: more in winter uphill, and in summer inland."""
    areas, rng = _zip_areas(box), np.random.default_rng(SEED + 1)
    longitude, latitude = shapely.get_coordinates(shapely.centroid(areas.geometry.to_numpy())).T
    summer = np.sign(latitude)[:, None] * _SUMMER
    heating = (_height_m(longitude, latitude) / 1500)[:, None] * np.maximum(-summer, 0)
    cooling = (0.6 * (longitude - box[0]) / (box[2] - box[0]))[:, None] * np.maximum(summer, 0) ** 2
    days = np.array([calendar.monthrange(BILLED_YEARS[0], month)[1] for month in range(1, 13)])
    usual_kwh = rng.uniform(14, 22, (len(areas), 1)) * days * (1 + heating + cooling)
    shape = (len(areas), len(BILLED_YEARS), 12)
    accounts = np.broadcast_to(rng.integers(150, 3000, (len(areas), 1, 1)), shape).ravel()
    kwh = (usual_kwh[:, None] * rng.normal(1, 0.03, shape)).ravel()
    months = pd.MultiIndex.from_product(
        [areas["ZCTA5CE20"], BILLED_YEARS, range(1, 13)], names=["ZIPCODE", "YEAR", "MONTH"]
    )
    homes = months.to_frame(index=False).assign(
        CUSTOMERCLASS="Elec- Residential",
        COMBINED="N",
        TOTALCUSTOMERS=accounts,
        TOTALKWH=(kwh * accounts).round().astype(int),
        AVERAGEKWH=kwh.round().astype(int),
    )
    farms = homes.assign(CUSTOMERCLASS="Elec- Agricultural", COMBINED="Y", TOTALCUSTOMERS=0, TOTALKWH=0)
    shops = homes.assign(CUSTOMERCLASS="Elec- Commercial", TOTALCUSTOMERS=accounts // 10)
    shops["AVERAGEKWH"] *= SHOP_OVER_HOME
    shops["TOTALKWH"] = shops["AVERAGEKWH"] * shops["TOTALCUSTOMERS"]
    table = pd.concat([farms.drop(columns="AVERAGEKWH"), shops, homes])
    with whole_file(path := folder / "billed_use.csv") as partial:
        table.to_csv(partial, index=False, float_format="%.0f")
    return path


def write_households(folder: Path, box: Box = DEMO_BOX) -> Path:
    """The Census's and emPOWER's columns for each ZIP code of `write_zip_codes`. Cabins stand uphill."""
    areas, rng = _zip_areas(box), np.random.default_rng(SEED + 2)
    longitude, latitude = shapely.get_coordinates(shapely.centroid(areas.geometry.to_numpy())).T
    homes = rng.integers(150, 3000, len(areas))
    vacant = rng.binomial(homes, 0.04 + 0.4 * (_height_m(longitude, latitude) / 1200) ** 2)
    table = pd.DataFrame(
        {
            "NAME": "ZCTA5 " + areas["ZCTA5CE20"],
            "DP04_0001E": homes,
            "DP04_0003E": vacant,
            "DP04_0014E": rng.binomial(homes, rng.uniform(0.02, 0.25, len(areas))),
            "Power_Dependent_Devices_DME": np.maximum(rng.binomial(homes - vacant, 0.022), 11),
        }
    )
    with whole_file(path := folder / "households.csv") as partial:
        table.to_csv(partial, index=False)
    return path


def write_utilities(folder: Path, box: Box = DEMO_BOX) -> Path:
    """Real utilities in made-up bands from north to south, under a water agency that bills no homes."""
    west, south, east, north = box
    edges = south + (north - south) * np.array([1, 0.35, 0.1, 0])
    layer = gpd.GeoDataFrame(
        {
            "Acronym": ["PG&E", "SCE", "SDG&E", "TWA"],
            "Utility": [
                *("Pacific Gas & Electric Company", "Southern California Edison"),
                *("San Diego Gas & Electric", "Tanoak Water Agency"),
            ],
            "Type": ["IOU", "IOU", "IOU", "POU"],
        },
        geometry=[
            *shapely.box(west, edges[1:], east, edges[:-1]),
            shapely.box(west, south, (west + east) / 2, north),
        ],
        crs=DEGREES,
    )
    return _write_geojson(layer, folder / "utilities.geojson")
