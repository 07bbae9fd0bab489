"""Whom the screen passes over, and how far each site is from a larger settlement."""

import numpy as np
import pytest
import shapely


def test_every_building_in_the_zones_is_kept_or_left_out_for_a_reason(land):
    zone = land.layer([shapely.box(-1000, -1000, 9025, 9000)], HAZ_CLASS=["Very High"])
    hamlet, town, half_out = land.block(0), land.block(3000, columns=5, rows=4), land.block(9000)
    found = land.screen([*hamlet, *town, *half_out, (6000, 6000), (12_000, 0)], zone, max_buildings=10)
    assert dict(found.left_out[["reason", "n_buildings"]].to_numpy()) == {
        "kept": 6,
        "too_many_buildings": 20,
        "outside_hazard_zone": 2,
        "in_no_settlement": 1,
    }


def test_homes_are_counted_and_those_of_a_drawn_community_are_no_longer_left_out(land):
    town = land.block(0, columns=5, rows=4)
    uses = ["barn"] * 2 + ["house"] * 18  # the barns are in the westmost column
    buildings = [land.layer(shapely.points(town), building=uses)]
    west = land.degrees([(-10, -10), (60, -10), (60, 200), (-10, 200)])
    found = land.screen(buildings, named={"west": west}, max_buildings=10)
    assert found.left_out.set_index("reason").loc["too_many_buildings"].to_dict() == {
        "n_buildings": 20,
        "n_homes": 18,
        "n_buildings_in_no_community": 12,
        "n_homes_in_no_community": 12,
    }


def test_the_gap_is_between_the_nearest_buildings_of_a_settlement_with_more(land):
    six, as_many, nine = land.block(0), land.block(1100), land.block(0, north=2050, rows=3)
    town = land.block(-8000, columns=100, rows=1, step=50)
    sites = land.screen([*six, *as_many, *nine, *town]).sites.sort_values(["n_buildings", "longitude"])
    expected_km = [2, np.hypot(1, 2), np.hypot(3.05, 2.05)]
    assert sites.larger_settlement_km.tolist() == pytest.approx(expected_km, abs=0.15)
    assert land.screen(six).sites.larger_settlement_km.isna().all()
