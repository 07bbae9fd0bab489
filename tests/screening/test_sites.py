"""Ids, regions, and communities that a study names or draws."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pydantic import ValidationError
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix
from wuigrid.errors import InputError
from wuigrid.screening.ids import community_ids, geohash
from wuigrid.screening.shape import wire_m
from wuigrid.settings.screening import Region


def test_geohashes_match_the_well_known_examples():
    jutland, leon = geohash(np.array([10.40744, -5.603]), np.array([57.64911, 42.605]))
    assert jutland.startswith("u4pruydqqvj")
    assert leon.startswith("ezs42")


def test_clusters_with_one_centre_still_get_ids_of_their_own():
    longitude = np.array([-121.5, -121.5, -121.50005, -120.0])
    ids = community_ids(longitude, np.full(4, 39.5), np.array([40, 6, 6, 6]))
    assert len(set(ids)) == 4
    assert (ids[0][-2:], ids[1][-2:], len(ids[3])) == ("-2", "-1", 7)


def test_results_survive_shuffling_splitting_and_a_wider_extent(land):
    rng = np.random.default_rng(3)
    points = rng.uniform(0, 15_000, (12, 2)).repeat(15, axis=0) + rng.normal(0, 150, (180, 2))
    first = land.screen(points.tolist())
    wider = rng.permutation(np.vstack([points, land.block(-30_000, -20_000, columns=20, rows=20)]))
    second = land.screen([land.layer(shapely.points(part)) for part in np.array_split(wider, 3)])
    assert len(first.sites) > 5
    assert first.sites.equals(second.sites.assign(larger_settlement_km=first.sites.larger_settlement_km))
    assert len({(each.folder / "site_buildings.parquet").read_bytes() for each in (first, second)}) == 1


@pytest.mark.parametrize("kind", ["box", "counties"])
def test_a_regions_edge_cuts_no_cluster(land, kind):
    town_mostly_outside = land.block(4900, columns=20, rows=8)
    hamlet_mostly_inside = land.block(4700, 2000, columns=9, rows=1)
    counties = land.layer(
        [shapely.box(-999, -999, 5020, 4000), shapely.box(5020, -999, 9000, 4000)], NAME=["Lake", "Napa"]
    )
    (west, south), (east, north) = land.degrees([(-999, -999), (5020, 3000)])
    region = Region(box=(west, south, east, north)) if kind == "box" else Region(counties="lake county")
    buildings = [*land.block(0), *town_mostly_outside, *hamlet_mostly_inside, (8000, 3000), (2000, 2000)]
    result = land.screen(buildings, counties=counties, region=region)
    assert sorted(result.clusters.n_buildings) == sorted(result.communities.n_buildings) == [6, 9]
    assert (result.counts["buildings"], result.counts["dropped_outside_region"]) == (16, 161)


def test_a_mistaken_region_is_explained(land):
    counties = land.layer([shapely.box(-999, -999, 999, 999)], name=["Butte"])
    with pytest.raises(InputError, match="Did you mean 'Butte'"):
        land.screen(land.block(0), counties=counties, region=Region(counties=["Bute"]))
    with pytest.raises(InputError, match=r"No building .* lies in the region"):
        land.screen(land.block(0), region=Region(box=(-100, 30, -99, 31)))
    with pytest.raises(ValidationError, match="west, south, east, north"):
        Region(box=(39, -122, 40, -121))


def test_a_rejected_cluster_can_be_named_and_a_mistyped_id_gets_the_nearest(land):
    buildings = [*land.block(0), *land.block(3000, columns=12, rows=10)]
    town = land.screen(buildings).clusters.query("n_buildings == 120").community_id.item()
    result = land.screen(buildings, named={town: None})
    assert dict(zip(result.sites.origin, result.sites.n_homes, strict=True)) == {"eligible": 6, "named": 120}
    assert len(result.communities) == result.counts["eligible"] == 1
    assert f"({town}) that would not pass screening" in result.warnings
    with pytest.raises(InputError, match=f"The nearest id is {town}"):
        land.screen(buildings, named={town[:-1] + "a": None})


@pytest.mark.parametrize("as_file", [False, True])
def test_a_drawn_community_holds_the_buildings_inside_its_outline(land, as_file):
    corners = [(2990, -10), (3110, -10), (3110, 60), (2990, 60)]
    outline = land.layer([shapely.Polygon(corners)]) if as_file else land.degrees(corners)
    buildings = [*land.block(0), *land.block(3000, columns=12, rows=10)]
    result = land.screen(buildings, wind=land.wind([4, 5, 6]), named={"0-corner": outline})
    drawn = gpd.read_file(result.folder / "sites.gpkg").set_index("community_id").to_crs(3310).loc["0-corner"]
    assert (drawn.origin, drawn.n_homes, drawn.wire_m, drawn.wind_m_s) == ("drawn", 6, 250, 6)
    assert (drawn.climate_zone, drawn.hazard_share, round(drawn.geometry.area)) == ("3C", 1, 120 * 70)
    assert "twice" not in result.warnings


def test_an_outline_replaces_the_cluster_of_its_id_and_is_warned_of_over_another(land):
    outline = land.degrees([(-10, -10), (60, -10), (60, 60), (-10, 60)])
    own_id = land.screen(land.block(0)).sites.community_id.item()
    redrawn = land.screen(land.block(0), named={own_id: outline})
    assert (redrawn.sites.n_homes.item(), redrawn.communities.n_homes.item()) == (4, 6)
    assert "totals count them twice" in land.screen(land.block(0), named={"mine": outline}).warnings


@pytest.mark.parametrize(
    ("outline", "why"),
    [
        ([(-100, 30), (-99, 30), (-99, 31)], "holds no building"),
        ([(37, -122), (38, -122), (38, -121)], r"\[longitude, latitude\]"),
        ([(-122, 37), (-122, 38), (-122, 39)], "encloses no area"),
        ("absent.geojson", "does not exist"),
    ],
)
def test_a_mistaken_outline_is_explained(land, outline, why):
    with pytest.raises(InputError, match=why) as error:
        land.screen(land.block(0), named={"mine": outline})
    assert "communities.mine.outline" in str(error.value)


def test_each_outline_holds_its_own_buildings(land):
    in_a_row = land.block(3000, columns=7, rows=1)
    result = land.screen([*land.block(0), *in_a_row, *land.block(6000, columns=5, rows=1, step=2)])
    outlines = gpd.read_file(result.folder / "sites.gpkg").set_index("community_id").geometry
    rows = pd.read_parquet(result.folder / "site_buildings.parquet")
    assert len(rows) == 18
    assert shapely.contains_xy(outlines[rows.community_id].to_numpy(), rows.longitude, rows.latitude).all()
    assert result.sites.sort_values("longitude").wire_m.tolist() == [250, 300, 8]


def test_wire_through_a_triangulation_is_the_shortest_tree_of_all_pairs():
    points = np.random.default_rng(0).uniform(0, 2000, (300, 2))
    shortest_m = minimum_spanning_tree(distance_matrix(points, points)).sum()
    assert wire_m(*np.vstack([points, points[:9]]).T) == pytest.approx(shortest_m)
    assert wire_m(np.arange(200.0), np.zeros(200)) == pytest.approx(199)


def test_year_built_and_manufactured_homes_are_carried_to_the_sites_buildings(land):
    told = [
        ("Mobile Home Double Wide", "1974", 1974, True),
        ("RES2", "1,985", 1985, True),
        ("Single Family Residence Single Story", "2003.0", 2003, False),
        ("house", "1962-05-01", 1962, pd.NA),
        ("Motor Home", "9999", pd.NA, pd.NA),
        (None, "0", pd.NA, pd.NA),
        ("static_caravan", None, pd.NA, True),
    ]
    words, years, expected_years, expected_makes = map(list, zip(*told, strict=True))
    points = shapely.points(land.block(0, columns=7, rows=1))
    result = land.screen([land.layer(points, STRUCTURETYPE=words, YEARBUILT=years)])
    rows = pd.read_parquet(result.folder / "site_buildings.parquet").sort_values("longitude")
    assert rows["year_built"].tolist() == expected_years
    assert rows["is_manufactured"].tolist() == expected_makes
    assert result.counts == land.screen([land.layer(points, STRUCTURETYPE=words)]).counts


def test_businesses_are_carried_to_the_sites_buildings(land):
    points = shapely.points(land.block(0, columns=7, rows=1))
    result = land.screen([land.layer(points, building=["retail", "barn", "yes", *["house"] * 4])])
    rows = pd.read_parquet(result.folder / "site_buildings.parquet").sort_values("longitude")
    assert rows["is_business"].tolist() == [True, False, pd.NA, *[False] * 4]
