"""Real buildings and zones, against counts that were worked out without wuigrid."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.io.geo.hazard import ZoneOptions
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.climate import county_zones
from wuigrid.screening.run import screen
from wuigrid.screening.shape import are_homes
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.inputs import Inputs
from wuigrid.settings.screening import Screening


def run(data, folder, footprints, zones, **keys):
    counties = GeoInput("counties", [data / "boundaries/counties.zip"])
    places = GeoInput("places", [data / "boundaries/places.csv"])
    inputs = GeoInput("footprints", [data / footprints]), GeoInput("hazard_zones", [data / zones])
    funnel = screen(
        folder, *inputs, Surroundings([data / "weather"], None, counties, places), Screening(**keys)
    )
    return funnel["count"].tolist(), pd.read_csv(folder / "communities.csv")


def test_butte(reference_data, tmp_path):
    counts, found = run(
        reference_data, tmp_path, "buildings/butte_camp_fire_structures.csv", "hazard/counties/butte.zip"
    )
    assert counts == [23_196, 35, 25, 8, 8, 0, 1, 6]
    assert sorted(found.n_buildings) == [6, 9, 9, 16, 21, 23, 52, 98]
    assert set(zip(found.station, found.county, found.climate_zone, strict=True)) == {
        ("OROVILLE_STYP20", "Butte", "3B")
    }
    assert (round(found.station_km.min()), round(found.station_km.max())) == (27, 41)


@pytest.mark.slow
def test_sonoma(reference_data, tmp_path):
    footprints, zones = "buildings/sonoma_footprints.parquet", "hazard/local/sonoma.zip"
    counts, found = run(reference_data, tmp_path, footprints, zones, min_hazard_share=0)
    assert counts[:5] == [234_154, 191, 165, 165, 165]
    assert found.n_buildings.sum() == 2_178


@pytest.mark.slow
def test_the_statewide_sample_says_how_many_buildings_the_zones_miss(reference_data, tmp_path):
    counts, _ = run(reference_data, tmp_path, "buildings/statewide_sample.csv", "hazard/counties")
    assert counts[:5] == [9_998, 249, 220, 26, 26]

    table = pd.read_csv(reference_data / "buildings/statewide_sample.csv")
    table = table[~table[["Longitude", "Latitude"]].round(7).duplicated()]
    points = gpd.points_from_xy(table.Longitude, table.Latitude, crs=4326)
    covered = set()
    for path in (reference_data / "hazard/counties").iterdir():
        zones = gpd.read_file(path)
        tree = shapely.STRtree(np.asarray(points.to_crs(zones.crs)))
        covered.update(tree.query(zones.geometry.to_numpy(), "intersects")[1])
    warning = json.loads((tmp_path / "sites.warnings.json").read_text())[1]
    assert warning.startswith(f"{9_998 - len(covered):,} of 9,998 buildings lie outside the cover")


@pytest.mark.slow
def test_every_home_in_sonomas_fire_country_is_in_one_community(reference_data, tmp_path):
    def layer(key, *names):
        return GeoInput(key, [reference_data / name for name in names])

    footprints = layer("footprints", "buildings/sonoma_footprints.parquet")
    zones = layer("hazard_zones", "grid/hftd_tiers.parquet")
    places = layer("places", "boundaries/fire_prone_places.parquet", "boundaries/places.csv")
    around = Surroundings(
        [reference_data / "weather"], None, layer("counties", "boundaries/counties.zip"), places
    )
    scale = {"Tier 3": "very_high", "Tier 2": "high"}
    inputs = Inputs(
        footprints="f", hazard_zones="z", weather="w", hazard_zones_column="tier", hazard_zones_scale=scale
    )
    screening = Screening(scope="all_homes", hazard_classes=["very_high", "high"])
    screen(tmp_path, footprints, zones, around, screening, zone_options=ZoneOptions.of(dict(inputs), []))

    everything = pd.read_parquet(tmp_path / "steps/buildings.parquet")
    district = gpd.read_parquet(zones.paths[0]).union_all()
    shapely.prepare(district)
    inside = everything[shapely.intersects_xy(district, everything.longitude, everything.latitude)]
    assert len(inside) == 39_711
    homes = inside[are_homes(inside.area_m2, inside.use, 70, 700)]
    held = pd.read_parquet(tmp_path / "site_buildings.parquet").query("is_home and in_hazard_zone")
    assert sorted(held.longitude) == sorted(homes.longitude)
    towns = set(pd.read_csv(tmp_path / "sites.csv").name.str.replace(r" \(.*", "", regex=True))
    assert {"Cazadero", "Occidental", "Guerneville", "Monte Rio"} <= towns


def test_every_county_has_the_zone_of_the_energy_code(reference_data):
    code = pd.read_csv(reference_data / "stations/iecc_zone_by_county_ca.csv", dtype=str)
    code = code.assign(longitude=-120.0, latitude=37.0)
    assert county_zones(code).tolist() == county_zones(code.assign(fips="")).tolist() == code.zone.tolist()
