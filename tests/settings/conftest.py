import json
import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.demo.landscape import CONDITION_WRITERS
from wuigrid.io.energyplus.program import bundled_weather

from tests.conditions.places import raster
from tests.report.made_up import CENTRE
from tests.tariffs.urdb_records import record


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """The files that cases name."""
    folder = tmp_path_factory.mktemp("settings")
    _write_outages(folder)
    _write_loads(folder)
    _write_land(folder)
    _write_conditions(folder)
    (folder / "mirror.csv").write_text("name,address\ncalifornia_places,https://mirror.example/places.zip\n")
    (folder / "rate.json").write_text(json.dumps(record(fixedchargefirstmeter=20)))
    prices = [(month, hour, 0.01 * hour) for month in range(1, 13) for hour in range(24)]
    pd.DataFrame(prices, columns=["month", "hour", "usd_per_kwh"]).to_csv(folder / "prices.csv", index=False)
    (folder / "curve.csv").write_text("speed (m/s),power (kW)\n2,0\n4,1\n6,3\n8,6\n10,9\n12,10\n20,10\n")
    (folder / "house.idf").write_text("Version, 25.2;\n")
    lines = bundled_weather().read_text(encoding="latin-1").splitlines()
    place = lines[0].split(",")
    place[1], place[5], place[6] = "Elsewhere", "000001", "37.0"
    (folder / "other.epw").write_text("\n".join([",".join(place), *lines[1:]]), encoding="latin-1")
    return folder


def _write_outages(folder):
    rng, n = np.random.default_rng(1), 60
    for name, first_year in (("log.csv", 2019), ("later.csv", 2022)):
        dates = {"year": first_year + np.arange(n) % 3, "month": rng.integers(1, 13, n)}
        start = pd.to_datetime(dates | {"day": rng.integers(1, 12, n), "hour": rng.integers(3, 24, n)})
        log = pd.DataFrame({"start": start, "end": start + pd.to_timedelta(rng.integers(1, 20, n), "h")})
        log = log.assign(**{key: rng.choice(["A", "B"], n) for key in ("utility", "circuit", "county")})
        log.to_csv(folder / name, index=False)
    log.to_csv(folder / "either_order.csv", index=False, date_format="%m/%d/%Y %H:%M")
    times = pd.date_range("2023-10-01", periods=400, freq="15min")
    out = np.repeat(rng.integers(0, 100, 100), 4)
    series = {"fips_code": 6007, "customers_out": out, "run_start_time": times, "total_customers": 1000}
    pd.DataFrame(series).to_csv(folder / "series.csv", index=False)
    (folder / "customers.csv").write_text("fips,customers\n6007,400\n")


def _write_loads(folder):
    hours = np.arange(8760)
    load = 2 + (hours % 24 > 16) + 2.0 * (hours // 24 % 7 == 0)
    (folder / "bare.csv").write_text("\n".join(map(str, load)))
    times = pd.date_range("2023-01-01", periods=17520, freq="30min")
    pd.DataFrame({"time": times, "load": load.repeat(2)}).to_csv(folder / "no_unit.csv", index=False)
    pd.DataFrame({"time": times[::2], "load_kw": load}).to_csv(folder / "meter.csv", index=False)


def _write_land(folder):
    """Hamlets of 6, 9 and 9 houses, 3 km apart, near San Francisco. The last is outside the zone."""
    west, east = (shapely.box(x, -5000, x + 6000, 5000) for x in (-4500, 1500))
    houses = [
        shapely.box(x + 50 * column, 50 * row, x + 50 * column + 10, 50 * row + 10)
        for x, rows in ((0, 2), (3000, 3), (6000, 3))
        for column in range(3)
        for row in range(rows)
    ]
    zones = [shapely.box(-4500, -5000, 4500, 5000), shapely.box(4500, -5000, 9000, 5000)]
    layers = {
        "footprints": (houses, {}),
        "hazard_zones": (zones, {"HAZ_CLASS": ["Very High", "Moderate"], "later": ["High", "Very High"]}),
        "wind_map": ([west, east], {"wind_m_s": [5.0, 7.0]}),
        "counties": ([west, east], {"name": ["West", "East"]}),
        "places": (shapely.points([(-2000, 0), (4000, 0)]), {"name": ["Oak", "Elm"]}),
    }
    for key, (shapes, columns) in layers.items():
        frame = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=3310)
        _write_forms(folder, key, frame.set_geometry(frame.translate(-210_000, -62_000)))
    x, y = CENTRE
    halves = [shapely.box(x - 2, y - 2, x, y + 2), shapely.box(x, y - 2, x + 2, y + 2)]
    scores = gpd.GeoDataFrame({"CIscoreP": [90, 10], "own": [20, 70]}, geometry=halves, crs=4326)
    _write_forms(folder, "vulnerability", scores.to_crs(3310))
    _write_forms(folder, "roads", scores.set_geometry(scores.boundary).to_crs(3310))


def _write_conditions(folder):
    """The demo's, under the names of their keys, and polygons of past shutoffs."""
    for key, write in CONDITION_WRITERS.items():
        path = write(folder)
        if path.suffix == ".geojson":
            _write_forms(folder, key, gpd.read_file(path).to_crs(3310))
    schools = gpd.GeoDataFrame(geometry=shapely.points([-122.34, -122.3], 37.48), crs=4326)
    _write_forms(folder, "hub_sites", schools.to_crs(3310))
    shutoff = {"start": ["2022-10-01"], "end": ["2022-10-03"]}
    areas = gpd.GeoDataFrame(shutoff, geometry=[shapely.box(-123, 37, -122, 38)], crs=4326).to_crs(3310)
    _write_forms(folder, "outage_records", pd.concat([areas, areas.assign(start="2022-09-20")]))
    raster(folder / "elevation_needs_crs.tif", 300, (-3e5, -1e5, -1e5, 0), crs=None)


def _write_forms(folder, key, frame):
    frame.to_file(folder / f"{key}.gpkg")
    frame[1:].to_file(folder / f"{key}_other.gpkg")
    frame[1:].to_file(folder / f"{key}_needs_layer.gpkg", layer="first")
    frame.to_file(folder / f"{key}_needs_layer.gpkg", layer="second")
    with warnings.catch_warnings(action="ignore"):
        frame.set_crs(None, allow_override=True).to_file(folder / f"{key}_needs_crs.gpkg")
