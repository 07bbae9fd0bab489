"""A hub that several communities share, in the case that test_worked_cases.py works out."""

import numpy as np
import pandas as pd
import pytest
from wuigrid import InputError
from wuigrid.advice.hubs import Member, hub_rows
from wuigrid.conditions.hubs import find_hubs, write_hubs
from wuigrid.io.geo.sources import GeoInput
from wuigrid.settings.hubs import Hubs

from tests.advice.test_worked_cases import DAYS_WORTH, VALUES, about, worked_adviser

TERMS = Hubs(avoided_share=0.5, fit_out_usd=1000, staffing_usd_per_day=100)
ONLY_HUBS = {"outage_cost": VALUES, "options": {"allow": ["hub"]}}
OPEN_SHARE = 1.8 / DAYS_WORTH  # it opens for the 48 hours, and not for the 6
LOSS_USD = (4 * 100 + 3 * 300 + 2 * 1000) * DAYS_WORTH  # of the occupied homes
KM_PER_DEGREE = 111.195


def hubs_of(reach_shares, terms=TERMS, **changes):
    """The row of the option `hub`, for each member."""
    advice = worked_adviser().advice(**(changes or ONLY_HUBS))
    members = [Member(advice, hub_km=1, reach_share=share) for share in reach_shares]
    return pd.DataFrame([row for rows in hub_rows(members, terms) for row in rows]).query("option == 'hub'")


def test_a_hub_avoids_its_share_of_the_loss_and_pays_for_its_power_fit_out_and_staff():
    (hub,) = hubs_of([0.8]).itertuples()
    assert hub.benefit_usd_per_year == about(0.5 * 0.8 * OPEN_SHARE * LOSS_USD)
    # Its load peaks at 14.2 kW, so it buys a set of 15. That burns 0.3 litres for each of some 520 kWh.
    assert (hub.generator_kw, hub.capital_usd) == about((15, 5000 + 15 * 500 + 1000))
    assert hub.cost_usd_per_year == about(13_500 / 10 + 2 * 100 + 0.3 * 518, rel=0.005)
    assert hub.advised and hub.clean_option == "hub"


def test_a_shared_hub_is_paid_for_once_and_credited_once():
    alone, shared = hubs_of([0.2]), hubs_of([0.2, 0.2, 0.6])
    assert shared["count"].tolist() == about([0.2, 0.2, 0.6])
    for column in ("capital_usd", "cost_usd_per_year", "generator_kw"):
        assert shared[column].sum() == about(alone[column].item())
    assert shared.benefit_usd_per_year.tolist() == about(
        np.array([1, 1, 3]) * alone.benefit_usd_per_year.item()
    )
    assert not alone.advised.item() and shared.advised.all()


def test_a_hub_counts_only_the_loss_that_the_homes_own_options_leave():
    own = worked_adviser()(outage_cost=VALUES).query("advised").droplevel("option")
    left_usd = LOSS_USD - own.benefit_usd_per_year[["ordinary", "well", "medical"]].sum()
    (hub,) = hubs_of([1], outage_cost=VALUES).itertuples()
    assert left_usd < 0.5 * LOSS_USD and hub.outage_cost_usd_per_year == about(left_usd)
    assert hub.benefit_usd_per_year == about(0.5 * OPEN_SHARE * left_usd)
    beside_a_microgrid = hubs_of([1], outage_cost=VALUES | {"scale": 10})
    assert beside_a_microgrid.benefit_usd_per_year.item() < 1


def test_a_full_hub_helps_no_more_homes():
    """Each member has 9 occupied homes, and a hub has room for 2,000."""
    benefit_usd = hubs_of([1] * 400).benefit_usd_per_year.sum()
    assert benefit_usd == about(2000 / 9 * 0.5 * OPEN_SHARE * LOSS_USD)


def test_a_study_can_rule_hubs_out():
    advice = worked_adviser().advice(options={"allow": ["portable_battery"]})
    assert hub_rows([Member(advice, 1, 1)], TERMS) == [[]]


def found(tmp_path, text):
    (tmp_path / "schools.csv").write_text(text)
    north_km = {"mapped": 5, "a_point": 4, "remote": 40}
    latitudes = 38 + np.array([*north_km.values()]) / KM_PER_DEGREE
    sites = pd.DataFrame({"community_id": [*north_km], "longitude": -122.0, "latitude": latitudes})
    latitudes = 38 + np.array([0, 10, 30]) / KM_PER_DEGREE
    buildings = pd.DataFrame({"community_id": "mapped", "longitude": -122.0, "latitude": latitudes})
    source = GeoInput("hub_sites", [tmp_path / "schools.csv"])
    return find_hubs(sites, buildings.assign(is_home=[True, True, False]), source)


def test_the_use_of_the_nearest_real_site_halves_every_five_km(tmp_path):
    rows = [
        "School,Virtual,lat,lon",
        "Online,F,38.04,-122",
        '"=Oak, K-8",N,38,-122',
        "Far,N,37,-122",
        "Lost,N,,",
    ]
    table, warnings = found(tmp_path, "\n".join(rows))
    assert table.community_id.tolist() == ["mapped", "a_point"] and table.hub_id.nunique() == 1
    assert table.reach_share.tolist() == about([(1 + 0.25) / 2, 0.5 ** (np.hypot(4, 1) / 5)])
    assert [word in " ".join(warnings) for word in ("virtual", "without a position", "(remote)")] == [
        True
    ] * 3
    write_hubs(tmp_path / "hubs.csv", table, warnings)
    assert set(pd.read_csv(tmp_path / "hubs.csv").hub_name) == {"Oak, K-8"}


def test_sites_need_no_names_but_do_need_positions(tmp_path):
    assert set(found(tmp_path, "lat,lon\n38,-122")[0].hub_name) == {"An unnamed site"}
    with pytest.raises(InputError, match=r"schools\.csv"):
        found(tmp_path, "School,County\nOak,Sonoma")
