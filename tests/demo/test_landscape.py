import geopandas as gpd
import pandas as pd
import pytest
import shapely
from wuigrid.demo.landscape import write_demo_input
from wuigrid.demo.settlements import SETTLEMENTS
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.check import Trial
from wuigrid.screening.run import screen
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Screening
from wuigrid.settings.study import Study

LAYERS = ("footprints", "hazard_zones", "wind_map", "counties", "places")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return {key: write_demo_input(key, folder) for key in (*LAYERS, "weather")}


def test_screening_finds_the_settlements_as_they_were_planted(demo, tmp_path):
    footprints, zones, *others = (GeoInput(key, [demo[key]]) for key in LAYERS)
    screen(tmp_path, footprints, zones, Surroundings([demo["weather"]], *others), Screening(min_wind_m_s=4.5))
    found = pd.read_csv(tmp_path / "clusters.csv").set_index("n_homes").rejected_because.fillna("")
    reasons = ["too_many_buildings", "too_large", "outside_hazard_zone", "too_little_wind", "no_wind_data"]
    assert found.to_dict() == dict(zip([s.n_homes for s in SETTLEMENTS], [""] * 5 + reasons, strict=True))


def test_the_landscape_is_the_same_every_time(demo, tmp_path):
    for key in LAYERS:
        assert write_demo_input(key, tmp_path).read_bytes() == demo[key].read_bytes()


def test_no_two_buildings_overlap(demo):
    shapes = gpd.read_file(demo["footprints"]).geometry.to_numpy()
    assert shapely.STRtree(shapes).query(shapes, "intersects").shape[1] == len(shapes)


def test_check_tells_what_each_input_holds(demo, tmp_path):
    trial = Trial(Study(name="demo", inputs=demo), tmp_path)
    told = {key: " ".join(trial.describe(GeoInput(key, [path]))) for key, path in demo.items()}
    assert f"{len(gpd.read_file(demo['footprints'])):,} buildings at longitude -122.40" in told["footprints"]
    assert (
        f"{(gpd.read_file(demo['hazard_zones']).HAZ_CLASS == 'Very High').sum()} very high"
        in told["hazard_zones"]
    )
    assert "mean speeds of 3." in told["wind_map"]
    assert "2 counties, such as Madrigal, Tanoak" in told["counties"]
    assert "Chinquapin Bend" in told["places"]
    assert "latitude 37.62" in told["weather"]


def test_an_input_that_the_demo_lacks_is_refused(tmp_path):
    with pytest.raises(InputError, match="no input 'roads'"):
        write_demo_input("roads", tmp_path)
