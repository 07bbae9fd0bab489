import json
import shutil

import geopandas as gpd
import pandas as pd
import pytest
from wuigrid.bundle import bundled
from wuigrid.cli.commands import run_command
from wuigrid.demo.planted import spread_out, write_planted_input
from wuigrid.errors import InputError
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.study_file import read_study
from wuigrid.settings.paper import places_among, too_few_stations

PAPER = bundled("config/paper.yaml")


def stations_at(*latitudes):
    return pd.DataFrame({"latitude": latitudes, "longitude": -120.0})


def test_unlike_climates_are_chosen_before_more_of_the_same():
    climates = pd.DataFrame({"degree_days": [1000, 1010, 5000, 1020, 3000], "sun": 200})
    assert spread_out(climates, stations_at(33, 34, 35, 36, 37), 3) == [2, 0, 4]


def test_two_editions_of_one_site_give_one_hamlet():
    climates = pd.DataFrame({"degree_days": [1000, 5000, 1100]})
    assert spread_out(climates, stations_at(33, 33.01, 35), 7) == [1, 2]


def test_the_homes_stand_beside_the_station_inside_its_zone(tmp_path):
    homes = pd.read_csv(write_planted_input("footprints", [bundled_weather()], tmp_path))
    zones = gpd.read_file(write_planted_input("hazard_zones", [bundled_weather()], tmp_path))
    assert len(homes.drop_duplicates()) == 30
    assert (
        homes[["longitude", "latitude"]] - [-122.40, 37.62]
    ).abs().max().max() < 0.002  # San Francisco airport
    assert gpd.points_from_xy(homes.longitude, homes.latitude).within(zones.geometry[0]).all()


def test_an_index_of_stations_is_refused_as_it_holds_no_weather(tmp_path):
    station = {
        "properties": {"title": "A", "epw": "https://example.org/a.epw"},
        "geometry": {"coordinates": [0, 0]},
    }
    (index := tmp_path / "index.geojson").write_text(json.dumps({"features": [station]}))
    with pytest.raises(InputError, match="folder of EPW files"):
        write_planted_input("footprints", [index], tmp_path)


def test_a_run_without_a_weather_folder_says_how_to_name_one(tmp_path, capsys):
    assert run_command(["run", str(PAPER), "--results", str(tmp_path)]) == 1
    assert "NAME_YOUR_EPW_FOLDER_HERE_OR_WITH_--weather does not exist" in capsys.readouterr().err


def test_the_studies_are_refused_without_shutoffs(tmp_path):
    shutil.copy(bundled_weather(), tmp_path)
    with pytest.raises(InputError, match="paper_studies needs shutoffs"):
        read_study(PAPER, {"inputs": {"weather": str(tmp_path)}, "outages": {"model": "none"}})


def test_places_span_the_stations_and_too_few_are_told():
    sites = [
        {"community_id": str(n), "station": station, "n_homes": "5"} for n, station in enumerate("aaaaaaaab")
    ]
    sites[0]["n_homes"] = "0"
    assert [site["community_id"] for site in places_among(sites)] == list("1823456")
    assert "at 2 weather stations" in too_few_stations(sites)[0]
    assert too_few_stations([{"station": name, "n_homes": "5"} for name in "abcdefg"]) == []
