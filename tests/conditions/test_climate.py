import numpy as np
import pandas as pd
import pytest
from wuigrid import year
from wuigrid.conditions.cautions import height_warning
from wuigrid.conditions.climate import find_climates
from wuigrid.conditions.community import NORMAL_COLUMNS, monthly_mean_c, monthly_shift_c
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.normals import MONTHS, read_normals
from wuigrid.settings.design.site import SiteSettings

from tests.conditions.places import KM, SEASON_C, as_csv, normals_table, raster, sites_at

HERE = (-121.5, 39)


def normals(folder, *stations):
    return as_csv("climate_normals", normals_table(*stations), folder)


def test_normals_are_moved_to_the_height_and_weighted_by_likeness(tmp_path):
    # 10 km off and 100 m lower counts as 20 km; 40 km off at the same height has a quarter of its weight,
    # and less again for being 2.5 °C from the first.
    stations = normals(tmp_path, (-121.5, 39 + 10 * KM, 500, 15), (-121.5, 39 - 40 * KM, 600, 12))
    table, warnings = find_climates(sites_at(HERE), raster(tmp_path / "a.tif", 600), stations)
    mean_c = np.average([14.5, 12], weights=[4, np.exp(-((2.5 / 3) ** 2) / 2)])
    assert table.loc[0, NORMAL_COLUMNS].tolist() == pytest.approx(mean_c + SEASON_C, abs=0.01)
    assert (table["elevation_m"][0], table["climate_basis"][0], warnings) == (600, "local", [])


@pytest.mark.parametrize(("ridge_m", "weights"), [(600, [1, 1]), (1600, [4, 1]), (-9999, [1, 1])])
def test_a_station_behind_a_ridge_counts_less(tmp_path, ridge_m, weights):
    # Both lie 30 km off. A ridge 1,000 m above the way north doubles that; a gap in the map does not.
    stations = normals(tmp_path, (-121.5, 39 - 30 * KM, 600, 15), (-121.5, 39 + 30 * KM, 600, 15.3))
    heights_m = np.full((30, 1), 600)
    heights_m[18] = ridge_m  # from 39.1 to 39.2° north
    table, _ = find_climates(sites_at(HERE), raster(tmp_path / "a.tif", heights_m), stations)
    assert table["normal_c_04"][0] == pytest.approx(np.average([15, 15.3], weights=weights), abs=0.01)


def julys_c(reference_data, *positions):
    inputs = {"elevation": "california_dem_1km.tif", "climate_normals": "noaa_monthly_normals.csv"}
    given = (GeoInput(key, [reference_data / "terrain" / name]) for key, name in inputs.items())
    return find_climates(sites_at(*positions), *given)[0]["normal_c_07"].tolist()


def test_a_river_town_keeps_the_summer_of_its_valley_and_not_the_coasts(reference_data):
    (happy_camp_c,) = julys_c(reference_data, (-123.38, 41.79))
    assert happy_camp_c == pytest.approx(22.8, abs=1.5)  # Orleans, down the same river


def test_the_sierras_forest_does_not_take_the_summer_of_the_desert_behind_it(reference_data):
    # Two hamlets above Springville, 3 km apart. The lower is near the Owens Valley's stations in height.
    lower_c, upper_c = julys_c(reference_data, (-118.614, 36.143), (-118.579, 36.146))
    assert 0 < lower_c - upper_c < 3


@pytest.mark.parametrize(
    ("km", "height_m", "basis", "said"),
    [
        (70, 100, "regional", "all far from"),
        (5, 1500, "regional", "far above or below"),
        (5, np.nan, "regional", "unknown height"),
        (105, 100, "default", "no station within 100 km"),
    ],
)
def test_far_normals_do_not_pass_as_local(tmp_path, km, height_m, basis, said):
    stations = normals(tmp_path, (-121.5, 39 + km * KM, 100, 15))
    table, warnings = find_climates(sites_at(HERE), raster(tmp_path / "a.tif", height_m), stations)
    assert table["climate_basis"][0] == basis
    assert table[NORMAL_COLUMNS].isna().all(axis=None) == (basis == "default")
    assert said in warnings[-1]
    assert "(c0)" in warnings[-1]


def test_a_map_in_feet_is_caught_by_the_stations_heights(tmp_path):
    stations = normals(tmp_path, *((-121.5, 39 + step / 10, 500, 15) for step in range(3)))
    with pytest.raises(InputError, match=r"3\.3 times"):
        find_climates(sites_at(HERE), raster(tmp_path / "a.tif", 1640), stations)


def test_warming_is_added_to_the_normals_or_else_to_the_station(tmp_path):
    hours = pd.DataFrame({"air_c": 10.0 + year.MONTH + np.tile([-4, 4], year.HOURS // 2)})
    table, _ = find_climates(sites_at(HERE, (0, 0)), None, normals(tmp_path, (*HERE, 0, 15)))
    warming_c = SiteSettings(climate={"warming_c": 2}).climate.warming_c
    near, far = (monthly_shift_c(row, monthly_mean_c(hours), warming_c) for row in table.to_dict("records"))
    assert near == pytest.approx(17 + SEASON_C - (10 + np.arange(1, 13)))
    assert far.tolist() == [2] * 12


def test_a_station_far_below_is_named_only_where_no_normals_mend_it():
    sites = sites_at(*[HERE] * 4).assign(elevation_m=[1250, 300, 1900, np.nan], station_elevation_m=50)
    sites["climate_basis"] = ["default", "default", "local", "default"]
    [warning] = height_warning(sites)
    assert "1,200 m above (c0)" in warning
    assert height_warning(sites[1:]) == []


def test_noaas_stations_are_foretold_by_the_others(reference_data, tmp_path):
    table = pd.read_csv(reference_data / "terrain/noaa_monthly_normals.csv", dtype=str)
    table = table[normals_table().columns]
    left_out = table["STATION"].isin(table["STATION"].unique()[::8])
    truth, _ = read_normals(as_csv("truth", table[left_out], tmp_path))
    elevation = GeoInput("elevation", [reference_data / "terrain/california_dem_1km.tif"])
    sites = truth.assign(community_id=truth.index)
    found, _ = find_climates(sites, elevation, as_csv("climate_normals", table[~left_out], tmp_path))
    assert np.sqrt(np.mean((found[NORMAL_COLUMNS].to_numpy() - truth[MONTHS].to_numpy()) ** 2)) < 1.4


def test_rain_is_the_geometric_mean_of_the_stations_that_measure_it(tmp_path):
    table = normals_table(*((-121.5, 39 + km * KM, 600, 15) for km in (10, -10, 1)))
    table["MLY-PRCP-NORMAL"] = np.repeat([25, 100, np.nan], 12)
    found, _ = find_climates(sites_at(HERE), None, as_csv("climate_normals", table, tmp_path))
    assert found["rain_mm"][0] == 600
