"""Damaged inputs of every kind end in a result or in a refusal that names the file, and never in a crash.

For a longer search, set WUIGRID_FUZZ_TRIES to the number of damaged files of each kind.
"""

import io
import json
import os
import random
import zipfile

import numpy as np
import pandas as pd
import pytest
import rasterio.shutil
from wuigrid.conditions.billed_months import usual_years
from wuigrid.errors import InputError
from wuigrid.io.geo.community_table import CommunityTable, read_community_table
from wuigrid.io.geo.footprints import read_footprints
from wuigrid.io.geo.heights.elevation import sample_elevation_m
from wuigrid.io.geo.hub_sites import read_hub_sites
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.territories import read_territories
from wuigrid.io.households import read_households
from wuigrid.io.meters.billed_use import read_billed_use
from wuigrid.io.meters.export import read_export
from wuigrid.io.meters.zones import standard_time
from wuigrid.io.weather.normals import MONTHS, read_normals

from tests.conditions.places import bills_table, normals_table, raster
from tests.table_forms import ODD_CELLS

TRIES = int(os.environ.get("WUIGRID_FUZZ_TRIES", "4"))
ODD_WORDS = [*ODD_CELLS, "inf", "nan", "1e308", "-1e30", "0.5", "24", "60", "PDT", "Europe/Paris", "٣", "²"]
HOURS = pd.date_range("2023-03-11", periods=48, freq="h")  # over a change of the clocks
PLACES = {"name": ["Elm", "Oak", "Ash"], "longitude": [-121.5, -121.6, -121.7], "latitude": 39.5}


def are_within(values, least, most):
    """Whether each value is between the limits, or unknown."""
    values = np.asarray(values, float)
    return not ((values < least) | (values > most)).any()


def check_meter(path):
    """As far as the stamps in standard time, since the rest needs a whole year."""
    for part in read_export(path).parts:
        assert are_within(part.values, 0, 1e15)
        if part.stamps is not None:
            assert are_within(standard_time(part, "auto", False, -8, []).dt.year, 1899, 2201)


def check_bills(path):
    years = usual_years(read_billed_use(GeoInput("billed_use", [path])))
    assert are_within(years.filter(like="billed_kwh"), 1, 20_000)


def check_normals(path):
    stations, _ = read_normals(GeoInput("climate_normals", [path]))
    assert are_within(stations[MONTHS], -30, 45)
    assert are_within(stations["rain_mm"], 0, 60_000)


def check_households(path):
    figures = read_households(GeoInput("households", [path]), [])
    assert are_within(figures.filter(like="_share"), 0, 1)
    assert are_within(figures[["homes", "power_dependent"]], 0, 1e9)


def check_communities(path):
    table, _ = read_community_table(CommunityTable(GeoInput("communities", [path])), False)
    assert table["n_homes"].between(0, 1e6).all()


def check_hubs(path):
    sites, _ = read_hub_sites(GeoInput("hub_sites", [path]))
    assert sites["latitude"].between(-90, 90).all()


def check_buildings(path):
    (rows,) = read_footprints(GeoInput("footprints", [path]))[0].values()
    assert are_within(rows.dwellings, 1, 998)


def check_territories(path):
    areas, _ = read_territories(GeoInput("utilities", [path]))
    assert (areas["utility"] != "").all()


def check_heights(path):
    heights_m = sample_elevation_m(GeoInput("elevation", [path]), np.array([-122.5]), np.array([40.5]))
    assert are_within(heights_m, -450, 8900)


TABLES = {
    "meter in a zone": ({"time": HOURS, "tz": "EST", "kWh": 1.5}, check_meter),
    "meter in parts": (
        {"year": 2023, "month": 3, "day": HOURS.day, "hour": HOURS.hour, "minute": 0, "Main (kW)": 1.5},
        check_meter,
    ),
    "meter without a year": ({"month": 3, "day": HOURS.day, "hour": HOURS.hour, "kW": 2}, check_meter),
    "ResStock": ({"Timestamp (EST)": HOURS, "out.electricity.total.energy_consumption": 2}, check_meter),
    "bills": (bills_table(95969, 500), check_bills),
    "normals": (
        normals_table((-121.5, 39.5, 50, 17), (-121, 39, 900, 12)).assign(**{"MLY-PRCP-NORMAL": 50}),
        check_normals,
    ),
    "households": (
        {"zip_code": [95954, 95969], "homes": 900, "vacant": 30, "medical_share": 0.05},
        check_households,
    ),
    "emPOWER": (
        {"Zip_Code": [95954, 95969], "Medicare_Benes": 900, "Power_Dependent_Devices_DME": [11, 40]},
        check_households,
    ),
    "Census by columns": (
        {"Label (Grouping)": ["Total:", "Vacant"], "ZCTA5 95954!!Estimate": ["5,900", "590"]},
        check_households,
    ),
    "communities": (PLACES | {"homes": 40}, check_communities),
    "hubs": (PLACES | {"virtual": "N"}, check_hubs),
    "buildings": (PLACES | {"use": "Duplex", "dwellings": 2, "apn": 7, "area_m2": 200}, check_buildings),
    "territories": (
        {"name": ["PG&E"], "type": "IOU", "wkt": "POLYGON ((-122 39, -121 39, -121 40, -122 39))"},
        check_territories,
    ),
}
RASTERS = {"tif": "GTiff", "asc": "AAIGrid", "img": "HFA", "vrt": "VRT"}


def with_odd_cells(table, draw):
    odd = table.astype(str)
    for _ in range(draw.randint(1, 2)):
        rows = slice(None) if draw.random() < 0.3 else draw.randrange(len(odd))
        odd.iloc[rows, draw.randrange(odd.shape[1])] = draw.choice(ODD_WORDS)
    return odd.to_csv(index=False).encode()


def with_odd_bytes(content, draw):
    if draw.random() < 0.1:
        return content[: draw.randrange(len(content))]
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(content))
        content = content[:at] + bytes([draw.choice(b'019-.,"<\n e\0\xff')]) + content[at + 1 :]
    return content


def assert_read_or_refused(check, path, sound, table=None):
    """The sound file must be read, or the damaged ones would prove nothing. A `table` gets odd cells too."""
    path.write_bytes(sound)
    check(path)
    for seed in range(TRIES):
        draw = random.Random(f"{check.__name__} {len(sound)} {seed}")
        by_cell = table is not None and seed % 2
        path.write_bytes(with_odd_cells(table, draw) if by_cell else with_odd_bytes(sound, draw))
        try:
            check(path)
        except InputError as error:
            assert path.name in str(error)


@pytest.mark.parametrize("kind", TABLES)
def test_a_damaged_table_is_read_or_refused_by_name(tmp_path, kind):
    columns, check = TABLES[kind]
    table = pd.DataFrame(columns)
    assert_read_or_refused(check, tmp_path / "fuzzed.csv", table.to_csv(index=False).encode(), table)


def test_a_damaged_answer_of_the_census_is_read_or_refused_by_name(tmp_path):
    rows = [["B25002_001E", "B25002_003E", "zip code tabulation area"], ["5900", "590", "95954"]]
    assert_read_or_refused(check_households, tmp_path / "fuzzed.json", json.dumps(rows).encode())


def raster_as(suffix, folder):
    raster(folder / "tile.tif", [[610, 620, 0], [600, 0, 0], [0, 0, 0]], unit="m")
    rasterio.shutil.copy(folder / "tile.tif", folder / f"fuzzed.{suffix}", RASTERS[suffix])
    return folder / f"fuzzed.{suffix}"


@pytest.mark.parametrize("suffix", RASTERS)
def test_a_damaged_raster_is_read_or_refused_by_name(tmp_path, suffix):
    path = raster_as(suffix, tmp_path)
    assert_read_or_refused(check_heights, path, path.read_bytes())


def test_a_damaged_zip_of_a_mosaic_is_read_or_refused_by_name(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in (raster_as("vrt", tmp_path), tmp_path / "tile.tif"):
            archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes())
    assert_read_or_refused(check_heights, tmp_path / "fuzzed.zip", packed.getvalue())
