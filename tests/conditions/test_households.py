"""Who lives in a community: from tables, footprints, bills and the study, in cases worked out on paper."""

import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from wuigrid.conditions.find import find_conditions
from wuigrid.conditions.household_shares import MEDICAL, VACANT, describe_households
from wuigrid.conditions.households import LocalHouseholds, customers_of
from wuigrid.conditions.shops import count_shops
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.study import Study

from tests.conditions.places import KM, as_csv, bills_table, sites_at

WEST, SOUTH = -121.6, 39.0
# ZIP codes on one meridian, by their km from the first. The last has no other within a region's reach.
KM_NORTH = {"95001": 0, "95002": 10, "95003": 20, "95004": 200}
BARE = {"name": "a", "inputs": {key: f"demo:{key}" for key in ("footprints", "hazard_zones", "weather")}}


def found(folder, km_north, buildings=None, **tables):
    """The local data of a community at each of these distances, and the warnings."""
    latitudes = [SOUTH + km * KM for km in KM_NORTH.values()]
    tables["zip_codes"] = {"zip_code": list(KM_NORTH), "longitude": WEST, "latitude": latitudes}
    inputs = {key: as_csv(key, pd.DataFrame(table), folder) for key, table in tables.items()}
    sites = sites_at(*((WEST, SOUTH + km * KM) for km in km_north))
    homes = pd.DataFrame({"community_id": "c0", "is_home": True} | (buildings or {"area_m2": [None]}))
    table, warnings = find_conditions(sites, homes, inputs, {})
    return table.to_dict("records"), warnings


def test_a_small_zip_code_is_drawn_toward_its_region_and_a_large_one_hardly(tmp_path):
    few = VACANT.region_homes / 5  # so its own share weighs a sixth
    table = {"zip_code": ["95001", "95002", "95003"], "homes": [10**6, few, 10**6]}
    (large, small), _ = found(tmp_path, [0, 10], households=table | {"vacant_share": [0.1, 0.8, 0.3]})
    assert (large["vacant_share"], large["vacant_basis"]) == (pytest.approx(0.1, abs=1e-3), "local")
    assert small["vacant_share"] == pytest.approx(0.8 / 6 + 0.2 * 5 / 6, abs=1e-3)
    assert (small["vacant_basis"], small["medical_basis"]) == ("regional", "default")


def test_a_zip_code_without_figures_takes_its_neighbours_or_else_the_default(tmp_path):
    table = {"zip_code": ["95002", "95003"], "vacant_share": [0.1, 0.4]}
    (near, far), warnings = found(tmp_path, [0, 200], households=table)
    assert near["vacant_share"] == pytest.approx((0.1 / 10 + 0.4 / 20) / (1 / 10 + 1 / 20), abs=1e-3)
    assert near["vacant_basis"] == "regional"
    assert LocalHouseholds.of(far) == LocalHouseholds()
    assert len(warnings) == 1 and "no vacant homes within 30 km" in warnings[0] and "c1" in warnings[0]


def test_empowers_people_become_a_share_of_occupied_homes(tmp_path):
    table = {"zip_code": ["95004"], "homes": 2000, "vacant": 400, "power_dependent_dme": 64}
    (row,), _ = found(tmp_path, [200], households=table)
    own, weight = 2.45 * 64 / 1600, 1600 / (1600 + MEDICAL.region_homes)
    assert row["medical_share_of_occupied"] == pytest.approx(weight * own + (1 - weight) * 0.054, abs=1e-4)
    assert row["medical_basis"] == "local"


def test_a_tables_own_shares_are_of_all_homes(tmp_path):
    table = {"zip_code": ["95001"], "vacant_share": 0.5, "medical_share": 0.1}
    (row,), _ = found(tmp_path, [0], households=table)
    counts = customers_of(100, LocalHouseholds.of(row), SiteSettings()).counts
    assert (counts["vacant"], counts["medical"]) == pytest.approx((50, 10))


def test_the_zip_codes_mobile_share_holds_for_the_homes_whose_footprints_do_not_say(tmp_path):
    table = {"zip_code": ["95001"], "mobile_share": 0.4}
    makes = {"is_manufactured": pd.array([True, None, None, None], "boolean")}
    (row,), _ = found(tmp_path, [0], makes, households=table)
    assert row["manufactured_share"] == pytest.approx((1 + 3 * 0.4) / 4)
    assert row["older_share"] + row["newer_share"] == pytest.approx(0.45, abs=1e-3)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"zip_code": ["10001"], "vacant_share": 0.1}, "Give tables and ZIP codes of the same area"),
        ({"zip_code": ["95001"], "power_dependent_dme": 40}, "Add the Census's table B25002 or DP04"),
    ],
)
def test_tables_that_can_give_no_share_are_refused(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        found(tmp_path, [0], households=table)


def test_check_says_which_shares_the_tables_give(tmp_path):
    table = pd.DataFrame({"zip_code": ["95001", "95002", "95003"], "vacant_share": [0.1, 0.2, 0.6]})
    assert list(describe_households(as_csv("households", table, tmp_path))) == [
        "vacant homes in 3 ZIP codes; the median is 20.0% of all homes",
        "nothing on mobile homes, so their default holds",
        "nothing on medical homes, so their default holds",
    ]


def test_shops_are_counted_where_the_footprints_have_uses():
    rows = [
        *[("street", False, True, area_m2) for area_m2 in (200, None, 12)],  # the last is a shed
        *[("street", True, False, 150)] * 3,
        *[("homes", True, False, 150)] * 200,
        *[("untold", True, None, 150)] * 200,
        ("untold", False, True, 300),
        *[("inn", True, None, 150)] * 9,
        ("inn", False, True, 300),
    ]
    buildings = pd.DataFrame(rows, columns=["community_id", "is_home", "is_business", "area_m2"])
    sites = pd.DataFrame({"community_id": ["street", "homes", "untold", "inn"]})
    shops = count_shops(sites, buildings.astype({"is_business": "boolean"}))[0]["shops"]
    assert shops.fillna(-1).tolist() == [2, 0, -1, 1]


def test_a_shop_uses_what_the_commercial_class_is_billed(tmp_path):
    bills = [
        *(bills_table(code, 500) for code in KM_NORTH),
        bills_table("95001", 2000, accounts=120, kind="Elec- Commercial"),
        bills_table("95002", 90_000, accounts=120, kind="Elec- Commercial"),  # a few large customers
    ]
    rows, _ = found(tmp_path, [0, 10, 200], billed_use=pd.concat(bills))
    shops = [(LocalHouseholds.of(row).shop_kwh, row["shop_use_basis"]) for row in rows]
    assert shops == [(24_000, "local"), (24_000, "regional"), (LocalHouseholds().shop_kwh, "default")]
    assert rows[0]["billed_kwh_01"] == 500


def test_the_groups_of_a_hamlet_and_of_a_town():
    local = LocalHouseholds(vacant_share=0.25, medical_share_of_occupied=0.08, vacant_basis="regional")
    hamlet, town = (customers_of(n_homes, local, SiteSettings()) for n_homes in (20, 2000))
    # Of 20 homes 15 are lived in, 1.2 of those are medical, and 70% of the other 13.8 have a well.
    expected = {"vacant": 5, "medical": 1.2, "well": 9.66, "ordinary": 4.14, "shop": 0}
    assert hamlet.counts == pytest.approx(expected)
    assert town.counts["well"] == pytest.approx(138) and town.counts["shop"] > 0
    assert (hamlet.basis, customers_of(20, LocalHouseholds(), SiteSettings()).basis) == (
        "regional",
        "default",
    )


def test_a_park_has_neither_wells_nor_shops_unless_the_study_says_so():
    def wells_and_shops(**households):
        counts = customers_of(200, LocalHouseholds(), SiteSettings(households=households)).counts
        return counts["well"], counts["shop"]

    assert wells_and_shops(mobile_share=1) == (0, 0) and min(wells_and_shops(mobile_share=0.2)) > 0
    assert wells_and_shops(mobile_share=1, well_share=0.5) == (100, 0)


def test_what_the_study_states_wins_and_the_rest_gives_way():
    local = LocalHouseholds(vacant_share=0.8, shops=9, vacant_basis="local")
    settings = SiteSettings(households={"well_share": 0.6, "solar_share": 0, "generator_share": 0.5}, shops=0)
    customers = customers_of(10, local, settings)
    assert customers.counts == pytest.approx({"well": 6, "vacant": 4, "medical": 0, "ordinary": 0, "shop": 0})
    assert (customers.solar_share, customers.generator_share) == (0, 0.5)
    assert [customers.bases[name] for name in ("well", "vacant", "shops")] == ["given", "local", "given"]


THIRD = st.none() | st.floats(0, 1 / 3)


@given(st.integers(0, 9999), st.floats(0, 1), st.floats(0, 1), st.tuples(THIRD, THIRD, THIRD))
def test_every_home_is_in_one_group(n_homes, vacant, medical, shares):
    stated = dict(zip(("vacant", "medical", "well"), shares, strict=True))
    settings = SiteSettings(households={f"{group}_share": share for group, share in stated.items()})
    counts = customers_of(n_homes, LocalHouseholds(vacant, medical), settings).counts
    assert min(counts.values()) >= 0
    assert sum(counts.values()) - counts["shop"] == pytest.approx(n_homes)
    for group, share in stated.items():
        assert share is None or counts[group] == pytest.approx(n_homes * share, rel=1e-12, abs=1e-8)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"households": {"vacant_share": 12}}, "households.vacant_share\n.*less than or equal to 1"),
        (
            {"households": {"vacant_share": 0.6, "well_share": 0.5}},
            "households\n.*vacant_share and well_share add up to 1.1.*Lower them",
        ),
        (
            {
                "households": {"well_share": 0.7},
                "communities": {"oak": {"households": {"medical_share": 0.4}}},
            },
            "communities.oak.households\n.*medical_share and well_share add up to 1.1.*Lower them",
        ),
        (
            {"households": {"mobile_share": 0.4}, "loads": {"homes": "prototype"}},
            "unless loads.homes is stock",
        ),
        ({"inputs": BARE["inputs"] | {"households": "demo:households"}}, "Add zip_codes"),
    ],
)
def test_a_study_whose_households_cannot_be_is_told_the_key_and_the_mend(keys, message):
    with pytest.raises(ValidationError, match=message):
        Study(**BARE | keys)


def test_counting_customers_needs_no_pandas():
    code = "import sys, wuigrid.conditions.households; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_published_tables_give_arnolds_cabins_and_magalias_mobile_homes(reference_data):
    names = ("zcta_housing_2022.csv", "zcta_people_2018.csv", "empower_by_zip.csv")
    paths = [reference_data / "households" / name for name in names]
    centres = reference_data / "homes/zcta_centroids.csv"
    places = pd.read_csv(centres, index_col="zip").loc[[95223, 95954], ["longitude", "latitude"]]
    inputs = {"households": GeoInput("households", paths), "zip_codes": GeoInput("zip_codes", [centres])}
    homes = pd.DataFrame({"community_id": ["c0", "c1"], "is_home": True})
    table, _ = find_conditions(sites_at(*places.to_numpy()), homes, inputs, {})
    housing, people = (pd.read_csv(path, index_col=0).loc[places.index] for path in paths[:2])
    vacant = housing["units_vacant"] / housing["units"]
    assert table["vacant_share"].tolist() == pytest.approx(vacant.tolist(), abs=0.01)
    assert table["manufactured_share"].tolist() == pytest.approx((people["mobileP"] / 100).tolist(), abs=0.01)
