"""Buildings that state how many dwellings they hold."""

import pandas as pd
import pytest
import shapely
from wuigrid.conditions.homes import find_homes
from wuigrid.conditions.hubs import find_hubs
from wuigrid.conditions.sample_homes import sample_homes
from wuigrid.io.geo.footprints import read_footprints
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.shape import are_homes

from tests.conditions.places import KM, as_csv, sites_at


def homes_by_row(folder, **columns):
    table = pd.DataFrame(columns)
    table.assign(longitude=-121.5 + table.index / 1000, latitude=39.5).to_csv(folder / "a.csv", index=False)
    files, warnings = read_footprints(GeoInput("footprints", [folder / "a.csv"]))
    (rows,) = files.values()
    return (rows.dwellings * are_homes(rows.area_m2, rows.use, 40, 600)).tolist(), " ".join(warnings)


@pytest.mark.parametrize(
    ("columns", "homes"),
    [
        (
            {"Dwelling Units": [12, 0, "", 9999, "n/a"], "area_m2": [900, 150, 150, 150, 150]},
            [12, 0, 1, 1, 1],
        ),
        ({"NUM_UNITS": [4, 30, 0, 6], "use": ["Fourplex", "Motel", "House", ""]}, [4, 0, 1, 1]),
        ({"dwellings": [2, 2], "use": ["Duplex", "Garage"]}, [2, 0]),
        ({"dwellings": [0, 0]}, [1, 1]),
        (
            {
                "dwellings": [5, 5, 5, 2, 2, 2],
                "APN": [7, 7, 8, 9, 9, 9],
                "area_m2": [99, 200, 99, 50, 99, 99],
            },
            [2, 3, 5, 0, 1, 1],
        ),
    ],
    ids=["no use", "units of anything", "a use outranks", "never filled in", "a parcel's count"],
)
def test_each_row_counts_as_its_dwellings(tmp_path, columns, homes):
    assert homes_by_row(tmp_path, **columns)[0] == homes


def test_a_parks_count_on_each_of_its_homes_is_not_multiplied(tmp_path):
    homes, warnings = homes_by_row(tmp_path, units=[80] * 3, use="Mobile home", area_m2=90)
    assert homes == [1, 1, 1]
    assert "too small for their count" in warnings


def test_dwellings_add_homes_that_share_their_building_and_its_wire(land):
    points = shapely.points(land.block(0))
    plain = land.screen([land.layer(points, area_m2=[400] * 6)])
    flats = land.screen([land.layer(points, area_m2=[400] * 6, dwellings=[4] * 6)])
    assert flats.sites[["n_buildings", "n_homes"]].to_numpy().tolist() == [[6, 24]]
    assert flats.clusters["n_homes"].sum() == flats.left_out["n_homes"].sum() == 24
    assert flats.sites["wire_m"].item() == plain.sites["wire_m"].item()
    homes, _ = find_homes(flats.sites, pd.read_parquet(flats.folder / "site_buildings.parquet"))
    assert homes["older_floor_m2"].item() == pytest.approx(100)


def test_flats_weigh_as_their_dwellings_in_a_hubs_reach_and_in_the_sample_of_homes(tmp_path):
    """Eight flats stand beside the hub, and one house 5 km away, where its use is halved."""
    sites = sites_at((-121.5, 39.5)).assign(origin="cut")
    buildings = pd.DataFrame({"latitude": [39.5, 39.5 + 5 * KM], "n_homes": [8, 1]})
    buildings = buildings.assign(community_id="c0", longitude=-121.5, is_home=True)
    hubs, _ = find_hubs(sites, buildings, as_csv("hub_sites", sites, tmp_path))
    assert hubs["reach_share"].item() == pytest.approx(8.5 / 9, abs=1e-4)
    assert (sample_homes(sites, buildings)["c0"][:, 1] == 39.5).sum() == 8
