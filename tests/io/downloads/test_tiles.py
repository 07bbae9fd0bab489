from urllib.parse import urlsplit

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.conditions.bills import find_bills
from wuigrid.conditions.climate import find_climates
from wuigrid.conditions.utilities import find_utilities
from wuigrid.errors import InputError
from wuigrid.io.downloads.cache import RECORD, fetch
from wuigrid.io.downloads.table import named_sources
from wuigrid.io.downloads.tiles import fetch_tiles, is_tiled, tile_names
from wuigrid.io.geo.heights.elevation import sample_elevation_m
from wuigrid.io.geo.sources import GeoInput

from tests.conditions.places import archive_of, fahrenheit, normals_table, raster, sites_at
from tests.io.downloads.data_server import DataServer

NAME = "copernicus_elevation"
RIDGE = "/Copernicus_DSM_COG_30_N39_00_W122_00_DEM/Copernicus_DSM_COG_30_N39_00_W122_00_DEM.tif"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Stands in for every publisher, under the paths of the named downloads."""
    monkeypatch.setenv("WUIGRID_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with DataServer() as running:
        running.paths = {name: urlsplit(source.address).path for name, source in named_sources().items()}
        rows = [(name, running.address(path)) for name, path in running.paths.items()]
        running.table = tmp_path / "mirror.csv"
        pd.DataFrame(rows, columns=["name", "address"]).to_csv(running.table, index=False)
        running.files[RIDGE] = raster(tmp_path / "a.tif", 540, (-122, 39, -121, 40)).paths[0].read_bytes()
        yield running


def test_a_tile_is_named_by_its_south_west_corner_in_any_hemisphere():
    assert tile_names([151.2, -70.6, 0.5], [-33.9, -0.5, 0.5]) == [
        "S34_00_E151_00",
        "S01_00_W071_00",
        "N00_00_E000_00",
    ]
    assert tile_names([179.9999], [-16.5]) == ["S17_00_W180_00", "S17_00_E179_00"]


def test_the_tiles_within_reach_are_named_too():
    # At 60° north a degree east is 56 km, so 30 km reach the tiles to either side, and none above or below.
    assert tile_names([10.5], [60.5], within_km=30) == ["N60_00_E009_00", "N60_00_E010_00", "N60_00_E011_00"]
    assert len(tile_names([-121.5], [39.5], within_km=100)) == 9


def test_only_the_tiles_under_communities_are_fetched_once_and_the_sea_is_skipped(server):
    longitude, latitude = np.array([-121.6, -121.4, -126.5]), np.array([39.7, 39.2, 39.5])
    paths = fetch_tiles(NAME, longitude, latitude, table=server.table)
    assert len(server.requests) == 2
    heights_m = sample_elevation_m(GeoInput("elevation", paths), longitude, latitude)
    assert heights_m == pytest.approx([540, 540, np.nan], nan_ok=True)
    assert "produced using Copernicus WorldDEM-90" in (paths[0].parent / RECORD).read_text()
    assert fetch_tiles(NAME, longitude[:1], latitude[:1], table=server.table) == paths
    assert server.count(RIDGE) == 1


def test_a_refusal_or_a_wrong_address_does_not_pass_for_sea(server):
    server.faults[RIDGE] = [403]
    with pytest.raises(InputError, match="answered 403"):
        fetch_tiles(NAME, [-121.6], [39.7], table=server.table)
    with pytest.raises(InputError, match="no tile for any community"):
        fetch_tiles(NAME, [10.5], [50.5], table=server.table)
    with pytest.raises(InputError, match="map in tiles"):
        fetch(NAME, table=server.table)
    assert [is_tiled(name) for name in (NAME, "usa_zip_codes", "heights.tif")] == [True, False, False]


def test_downloaded_normals_zip_areas_and_territories_are_read(server, tmp_path):
    archive = archive_of(normals_table((-121.5, 39, 50, 17), to_unit=fahrenheit), tmp_path / "n.tar.gz")
    server.files[server.paths["usa_climate_normals"]] = archive.read_bytes()
    area = shapely.box(-122, 38, -121, 40)
    gpd.GeoDataFrame({"ZCTA5CE20": ["95969"]}, geometry=[area], crs=4269).to_file(tmp_path / "z.shp.zip")
    server.files[server.paths["usa_zip_codes"]] = (tmp_path / "z.shp.zip").read_bytes()
    properties = {"Acronym": "PG&E", "Utility": "Pacific Gas & Electric Company", "Type": "IOU"}
    feature = {"type": "Feature", "id": 1, "properties": properties, "geometry": area.__geo_interface__}
    server.layers[server.paths["california_utilities"]] = [feature]
    normals, zip_codes, utilities = (
        GeoInput(name, [fetch(name, table=server.table)])
        for name in ("usa_climate_normals", "usa_zip_codes", "california_utilities")
    )
    sites = sites_at((-121.5, 39))
    assert find_climates(sites, None, normals)[0]["normal_c_04"][0] == 17
    assert find_bills(sites, None, zip_codes)[0]["zip_code"][0] == "95969"
    assert find_utilities(sites, utilities)[0]["utility"][0] == "PG&E"
