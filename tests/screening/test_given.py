"""Communities of the user's own: a table, and entries that name a place."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pydantic import ValidationError
from wuigrid.errors import InputError
from wuigrid.io.geo.community_table import CommunityTable, read_community_table
from wuigrid.io.geo.sources import GeoInput
from wuigrid.report.weighty_warnings import in_plain_words
from wuigrid.screening.forming.entries import Entry
from wuigrid.settings.screening import Region
from wuigrid.settings.study import Study


def read(tmp_path, text, **columns):
    (path := tmp_path / "parks.csv").write_text(text)
    return read_community_table(CommunityTable(GeoInput("communities", [path]), **columns), False)


def test_rows_pass_the_hazard_test_and_those_at_one_position_stay_apart_in_any_order(land):
    zone = land.layer([shapely.box(-1000, -1000, 1000, 1000)], HAZ_CLASS=["Very High"])
    shapes = [
        *shapely.points([(0, 0), (0, 0), (300, 0), (5000, 0)]),
        shapely.box(100, 0, 1050, 500),  # 95% in the zone
        shapely.box(500, -900, 1500, -100),  # half in it
    ]
    names, homes = ["Oak", "Elm", "Empty", "Safe", "Mostly", "Half"], [11, 11, 0, 7, 101, 50]
    found = land.screen(None, zone, table=land.layer(shapes, name=names, dwellings=homes), wire_m_per_home=10)
    sites = found.sites.set_index("name")
    assert sites.n_homes.to_dict() == {"Oak": 11, "Elm": 11, "Mostly": 101}
    assert sites.wire_m.to_dict() == {"Oak": 100, "Elm": 100, "Mostly": 1000}
    assert sites.community_id.is_unique
    assert set(sites.kind) == {"given"}
    assert set(sites.wire_basis) == {"assumed"}
    assert "wires are an assumption: 10 m a home" in found.warnings
    assert sites.area_km2["Mostly"] == pytest.approx(0.475)
    given = found.given.set_index("name")
    assert given.hazard_share[["Mostly", "Half"]].tolist() == pytest.approx([0.95, 0.5], abs=0.03)
    assert given.rejected_because.dropna().to_dict() == {
        "Empty": "no_homes",
        "Safe": "outside_hazard_zone",
        "Half": "outside_hazard_zone",
    }
    assert (found.counts["given"], found.counts["given_kept"], found.counts["eligible"]) == (6, 3, 0)

    backwards = land.layer(shapes[::-1], name=names[::-1], dwellings=homes[::-1])
    pd.testing.assert_frame_equal(
        land.screen(None, zone, table=backwards, wire_m_per_home=10).sites, found.sites
    )


def test_beside_footprints_a_polygon_counts_its_homes_unless_it_states_them(land):
    town = land.block(0, columns=10, rows=2)
    halves = [shapely.box(-10, -10, 210, 60), shapely.box(240, -10, 460, 60)]
    table = land.layer(halves, name=["Counted", "Stated"], homes=[np.nan, 40])
    sites = land.screen(town, table=table, max_buildings=5).sites.set_index("name")
    assert sites.n_homes.to_dict() == {"Counted": 10, "Stated": 40}
    # Ten homes 50 m apart take 450 m. Four times as many on the same ground stand half as far apart.
    assert sites.wire_m.to_dict() == pytest.approx({"Counted": 450, "Stated": 900})


def test_a_stated_count_changes_a_hamlet_but_not_the_papers_list(land):
    (hamlet,) = land.screen(land.block(0)).sites.community_id
    found = land.screen(land.block(0), named={hamlet: Entry(name="Ashby", homes=9)})
    assert found.sites[["name", "n_homes", "kind"]].to_numpy().tolist() == [["Ashby", 9, "hamlet"]]
    assert found.communities.n_homes.tolist() == [6]


@pytest.mark.parametrize(("homes", "is_warned_of"), [(9, True), (6, False)])
def test_a_count_above_the_footprints_may_hold_the_neighbours_homes(land, homes, is_warned_of):
    (hamlet,) = land.screen(land.block(0)).sites.community_id
    found = land.screen(land.block(0), named={hamlet: Entry(homes=homes)}, scope="all_homes")
    assert (f"({hamlet}): {homes} against 6." in found.warnings) == is_warned_of
    assert ("Some homes may be counted twice." in in_plain_words([found.warnings])) == is_warned_of


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("id,spaces,lat,lon\na,5,38,-122\n", {}, "no column called homes or dwellings.*spaces.*homes_column"),
        ("id,spaces,lat,lon\na,5,38,-122\n", {"homes_column": "space"}, "nearest first: spaces, id"),
        ("homes,park,lat,lon\n5,a,38,-122\n", {"name_column": "parks"}, "park.*communities_name_column"),
        ("homes,lat,lon\n5,38,-122\n-3,38,-121\n", {}, "parks.csv, row 3, column homes: '-3' is a negative"),
        ("homes,lat,lon\n5,38,-122\n,38,-121\n", {}, "row 3, column homes: an empty cell is no count"),
        ("homes,lat,lon\nmany,38,-122\n", {}, "'many' is not a number"),
    ],
)
def test_a_faulty_table_is_told_with_its_mend(tmp_path, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **columns)


def test_rows_without_a_position_are_counted_in_a_warning(tmp_path):
    rows, warnings = read(tmp_path, "Homes;Lat;Lon\n1.200;38,5;-122,5\n7;;\n8;0;0\n")
    assert rows.n_homes.tolist() == [1200]
    assert "were left out: 2, with 15 homes" in " ".join(warnings)


@pytest.fixture
def atlas(land):
    """Ashby has a polygon and a point, and there is a Green Valley in each county."""
    polygons = land.layer([shapely.box(-100, -100, 120, 100)], CDP=["Ashby"])
    points = shapely.points([(500, 0), (-20_000, 0), (20_000, 0)])
    counties = [shapely.box(-4e4, -4e4, 1e4, 4e4), shapely.box(1e4, -4e4, 4e4, 4e4)]
    return {
        "places": [polygons, land.layer(points, name=["Ashby", "Green Valley", "Green Valley"])],
        "counties": land.layer(counties, name=["West", "East"]),
    }


def test_a_place_is_its_polygon_or_the_ground_around_its_point(land, atlas):
    named = {"a": Entry(place="ashby"), "b": Entry(place="Green Valley, East County", homes=140)}
    sites = land.screen(land.block(0, columns=10), named=named, max_buildings=5, **atlas).sites
    assert sites[["name", "county", "n_homes", "hazard_share"]].to_numpy().tolist() == [
        ["Ashby", "West", 6, 1],
        ["Green Valley", "East", 140, 1],
    ]
    assert sites.area_km2[1] == pytest.approx(np.pi, rel=0.01)


def test_the_region_settles_which_place_is_meant(land, atlas):
    named = {"b": Entry(place="Green Valley", homes=9)}
    found = land.screen(land.block(0), named=named, region=Region(counties=["West"]), **atlas)
    assert found.sites.set_index("community_id").county["b"] == "West"


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ("Ashbey", "no place called 'Ashbey'. The nearest names are Ashby"),
        ("Green Valley", '2 places are called.*Green Valley, West at.*`place: "Green Valley, West"`'),
        ("Green Valley, East", "holds no building.*Give its count as homes"),
    ],
)
def test_a_place_that_cannot_be_drawn_is_told_with_its_mend(land, atlas, place, message):
    with pytest.raises(InputError, match=f"communities.b.place: .*{message}"):
        land.screen(land.block(0), named={"b": Entry(place=place)}, **atlas)


def study(inputs, **keys):
    return Study(name="s", inputs={"hazard_zones": "z.gpkg", "weather": "w.epw", **inputs}, **keys)


@pytest.mark.parametrize(
    ("inputs", "keys", "message"),
    [
        ({}, {}, "footprints is required, unless communities"),
        ({"communities": "t.csv"}, {"screening": {"eps_m": 9}}, "no effect without inputs.footprints"),
        ({"footprints": "f.csv"}, {"screening": {"wire_m_per_home": 9}}, "no effect without inputs.comm"),
        ({"footprints": "f.csv"}, {"communities": {"a": {"place": "Ashby"}}}, "Add inputs.places"),
        ({"footprints": "f.csv"}, {"communities": {"a": {"homes": -3}}}, "greater than or equal to 1"),
    ],
)
def test_keys_that_cannot_work_are_refused(inputs, keys, message):
    with pytest.raises(ValidationError, match=message):
        study(inputs, **keys)


def test_mobile_homes_are_assumed_to_stand_closer():
    def assumed_m(**keys):
        return study({"communities": "t.csv"}, **keys).screening_in_effect.wire_m_per_home

    assert (assumed_m(), assumed_m(households={"mobile_share": 1})) == (40, 15)
