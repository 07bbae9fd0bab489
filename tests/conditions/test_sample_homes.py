"""A wide community's ZIP code and circuits are those of its homes, wherever its centre falls."""

import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.conditions.find import find_conditions

from tests.conditions.outage_records import CIRCUITS, SHUTOFFS, found, given
from tests.conditions.places import as_layer, sites_at

RIDGE, TOWN, BETWEEN = -121.6, -121.72, -121.67


def test_zip_code_and_shutoffs_follow_the_homes(tmp_path):
    """Two thirds of the homes are on the ridge, and the rest in a town that has no shutoffs."""
    sites = sites_at((BETWEEN, 39.8), (BETWEEN, 39.8)).assign(origin=["cut", "eligible"])
    homes = pd.DataFrame({"longitude": np.repeat([TOWN, RIDGE], [30, 60]), "latitude": 39.8, "is_home": True})
    buildings = pd.concat([homes.assign(community_id=name) for name in sites.community_id], ignore_index=True)
    areas = [shapely.box(-122, 39, -121.65, 40), shapely.box(-121.65, 39, -121, 40)]
    inputs = {
        "zip_codes": as_layer("zip_codes", areas, tmp_path, zip_code=["95969", "95954"]),
        "circuits": given("circuits", tmp_path, CIRCUITS),
        "outage_records": given("outage_records", tmp_path, SHUTOFFS),
    }
    wide, small = find_conditions(sites, buildings, inputs, {"": (None, None)})[0].to_dict("records")
    assert (wide["zip_code"], small["zip_code"]) == ("95954", "95969")
    on_the_ridge_h = found(tmp_path, SHUTOFFS)[0].shutoff_hours_per_year["ridge"]
    assert wide["shutoff_hours_per_year"] == pytest.approx(2 / 3 * on_the_ridge_h, rel=0.03)
    assert small["shutoff_hours_per_year"] < 0.1 * on_the_ridge_h


def test_a_second_core_changes_no_condition(tmp_path):
    sites = sites_at(*((longitude, 39.8) for longitude in np.linspace(TOWN, RIDGE, 200)))
    buildings = sites[["community_id", "longitude", "latitude"]].assign(is_home=True)
    inputs = {
        "zip_codes": as_layer(
            "zip_codes", [shapely.box(-122, 39, -121.65, 40)], tmp_path, zip_code=["95969"]
        ),
        "circuits": given("circuits", tmp_path, CIRCUITS),
        "outage_records": given("outage_records", tmp_path, SHUTOFFS),
    }
    (alone, warnings), (helped, helped_warnings) = (
        find_conditions(sites, buildings, inputs, {"": (None, None)}, cores) for cores in (1, 2)
    )
    pd.testing.assert_frame_equal(helped, alone)
    assert helped_warnings == warnings and alone.shutoff_hours_per_year.nunique() > 1
