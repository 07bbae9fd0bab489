"""The scope `all_homes`: every home once, in compact parts with names that people use."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix
from wuigrid.screening.forming.cut import cut
from wuigrid.screening.forming.entries import Entry
from wuigrid.screening.geometry.spanning_tree import tree_length
from wuigrid.settings.screening import Region

from tests.screening.conftest import Land

ZONE = shapely.box(-5000, -5000, 40_000, 9000)
ASHBY = shapely.box(-100, -100, 1520, 1300)  # holds 31 of the town's 40 columns


@pytest.fixture(scope="module")
def county(tmp_path_factory):
    """A town of 1,000 homes with a high street, a hamlet, 12 lone farms, and a village outside the zone."""
    land = Land(tmp_path_factory.mktemp("county"))
    homes = land.block(0, columns=40, rows=25) + land.block(9000) + land.block(0, 15_000, columns=20, rows=6)
    homes += [(12_000 + 2500 * farm, 5000) for farm in range(11)] + [(-4000, -4000)]
    shops = [(325 + 50 * shop, 325) for shop in range(6)]
    uses = ["house"] * len(homes) + ["retail"] * len(shops) + ["barn"] * 2
    points = shapely.points([*homes, *shops, (12_050, 5000), (30_000, -4000)])
    layers = {
        "zones": land.layer([ZONE], HAZ_CLASS=["Very High"]),
        "places": land.layer([ASHBY], name=["Ashby"]),
    }

    def screened(order=slice(None), scope="all_homes", **keys):
        footprints = [land.layer(points[order], building=np.array(uses)[order])]
        return land.screen(footprints, scope=scope, **layers, **keys)

    return land, screened, screened()


def buildings_of(land, found):
    table = pd.read_parquet(found.folder / "site_buildings.parquet").merge(
        found.sites[["community_id", "name", "kind", "is_core"]]
    )
    points = gpd.GeoSeries.from_xy(table.longitude, table.latitude, crs=4326).to_crs(land.crs)
    return table.assign(x=(points.x - land.origin[0]).round(), y=(points.y - land.origin[1]).round())


def test_every_home_in_the_zones_is_in_one_community_and_the_papers_results_stay(county):
    land, screened, found = county
    homes = buildings_of(land, found).query("is_home")
    assert not homes.duplicated(["x", "y"]).any()
    assert homes.kind.value_counts().to_dict() == {"neighbourhood": 1000, "scattered": 12, "hamlet": 6}
    assert found.sites.n_homes.sum() == found.left_out.n_homes.sum() == 1018
    assert found.left_out.n_homes_in_no_community.sum() == 0
    assert found.left_out.n_buildings_in_no_community.sum() == 1  # the barn far from any home
    papers = screened(scope="small_communities")
    for name in ("communities", "clusters", "funnel"):
        pd.testing.assert_frame_equal(getattr(found, name), getattr(papers, name))
    assert found.sites.query("kind == 'hamlet'").community_id.tolist() == papers.sites.community_id.tolist()


def test_neighbourhoods_keep_to_one_side_of_a_places_boundary_and_take_its_name(county):
    land, _, found = county
    town = buildings_of(land, found).query("kind == 'neighbourhood'")
    assert (town.name.str.startswith("Ashby (") == (town.x < 1520)).all()
    assert found.sites.name.is_unique
    assert found.sites.query("kind == 'neighbourhood'").n_homes.between(100, 450).all()
    sides = town[town.x < 1520].groupby("name").x.mean().drop("Ashby (centre)")
    assert "east" in sides.idxmax()
    assert "east" not in sides.idxmin()
    assert found.sites.query("kind == 'scattered'").name.str.startswith("Scattered homes").all()


def test_a_towns_core_is_its_shops_and_the_homes_nearest_to_them(county):
    land, _, found = county
    buildings = buildings_of(land, found)
    shops, homes = buildings[buildings.is_business.fillna(False)], buildings[buildings.is_home]
    assert shops.name.tolist() == ["Ashby (centre)"] * 6
    to_shop_m = distance_matrix(homes[["x", "y"]], shops[["x", "y"]]).min(axis=1)
    assert homes.is_core.sum() == 150
    assert to_shop_m[homes.is_core].max() <= to_shop_m[~homes.is_core].min() + 1


def test_scattered_homes_are_gathered_into_areas_of_up_to_20_km(county):
    land, _, found = county
    areas = buildings_of(land, found).query("kind == 'scattered'").groupby("community_id").x
    assert 1 < areas.ngroups < 6
    assert areas.agg(np.ptp).max() <= 20_000


def test_the_cut_does_not_depend_on_the_order_of_the_rows(county):
    _, screened, found = county
    shuffled = screened(np.random.default_rng(0).permutation(1146))
    for name in ("sites.csv", "site_buildings.parquet"):
        assert (shuffled.folder / name).read_bytes() == (found.folder / name).read_bytes()


def test_drawn_communities_take_their_homes_from_the_others(county):
    land, screened, found = county
    (hamlet,) = found.communities.community_id
    named = {
        "ashby": Entry(place="Ashby"),
        "mill_lane": land.degrees([(-10, -10), (60, -10), (60, 60), (-10, 60)]),  # within Ashby
        "corner": land.degrees([(8990, -10), (9010, -10), (9010, 60), (8990, 60)]),  # of the hamlet
    }
    drawn = screened(named=named)
    homes = drawn.sites.set_index("name").n_homes
    assert homes[["Ashby", "Mill Lane", "Corner"]].tolist() == [31 * 25 - 4, 4, 2]
    assert drawn.sites.set_index("community_id").n_homes[hamlet] == 4
    assert homes.sum() == 1018
    pd.testing.assert_frame_equal(drawn.communities, found.communities)


def test_a_region_takes_its_own_part_of_a_town_that_is_centred_elsewhere(county):
    land, screened, _ = county
    ((east, _),) = land.degrees([(300, 600)])
    found = screened(region=Region(box=(-180, 0, east, 90)))
    everywhere = buildings_of(land, county[2]).query("is_home")
    assert found.sites.n_homes.sum() == found.left_out.n_homes.sum() == (everywhere.longitude <= east).sum()
    assert "centred_outside_region" in found.left_out.reason.tolist()


@pytest.mark.parametrize("n_homes", [1, 29, 451, 5000])
def test_a_town_of_any_size_is_cut_into_compact_parts(n_homes):
    side_m = 40 * np.sqrt(n_homes)
    homes_m = np.random.default_rng(n_homes).uniform(0, side_m, (n_homes, 2))
    parts = cut(homes_m, np.full(n_homes, -1), np.empty((0, 2)), np.empty(0, bool))
    assert sorted(np.concatenate([part.homes for part in parts])) == list(range(n_homes))
    assert {part.kind for part in parts} == {"scattered" if n_homes < 30 else "neighbourhood"}
    for part in parts:
        assert min(n_homes, 150) <= len(part.homes) <= 450
        square_m = 40 * np.sqrt(len(part.homes))  # the side of a square that would hold them
        assert distance_matrix(homes_m[part.homes], homes_m[part.homes]).max() < 2.2 * square_m


@pytest.mark.parametrize("n_points", [1, 2, 300])
def test_the_length_of_wire_is_that_of_scipys_spanning_tree(n_points):
    points = np.random.default_rng(1).uniform(0, 1000, (n_points, 2))
    expected_m = minimum_spanning_tree(distance_matrix(points, points)).sum()
    assert tree_length(points[:, 0].copy(), points[:, 1].copy()) == pytest.approx(expected_m)
