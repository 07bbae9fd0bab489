import numpy as np
import pandas as pd
import pytest
from wuigrid.communities.design import design_communities
from wuigrid.communities.fingerprints import DesignOrder, PlannedCommunity
from wuigrid.communities.price import PricingOrder, price_community
from wuigrid.conditions.community import read_communities
from wuigrid.conditions.community_file import write_conditions_file
from wuigrid.conditions.station_files import StationFiles
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.files import read_json, whole_file
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import read_receipt
from wuigrid.settings.study import SiteSettings

from tests.microgrid.sites import LOAD_KW, SUN, WEATHER

QUICK = {
    "loads": {"homes": "prototype", "heating": ["heat_pump"]},
    "search": {"evaluations": 256, "fresh_shutoffs": 100},
}
SETTINGS = SiteSettings(**QUICK)


@pytest.fixture
def layout(tmp_path):
    layout = Layout(tmp_path)
    sites = {
        "community_id": ["0123", "1e5", "barns"],
        "n_homes": [6, 30, 0],
        "wire_m": 400.0,
        "wind_m_s": np.nan,
        "latitude": 39.0,
    }
    house = pd.DataFrame(
        {
            "heating_kw": 0.0,
            "cooling_kw": 0.0,
            "fans_kw": 0.0,
            "equipment_kw": LOAD_KW / 10,
            "total_kw": LOAD_KW / 10,
        }
    )
    for path, table in {
        layout.weather("here"): WEATHER.assign(air_c=15.0),
        layout.solar("here", SETTINGS.pv.solar_variant): pd.DataFrame({"kw_per_kw": SUN}),
        layout.house("here", "3B", "heat_pump", SETTINGS.loads.house_variant): house,
    }.items():
        with whole_file(path) as partial:
            table.to_parquet(partial)
    layout.epw("here").write_bytes(bundled_weather().read_bytes())
    with whole_file(layout.sites) as partial:
        pd.DataFrame({**sites, "station": "here", "climate_zone": "3B"}).to_csv(partial, index=False)
    return layout


def design(layout, settings_by_id, code="1", **options):
    """Both steps, with the conditions that a station's job would have left. Returns the statuses."""
    communities, statuses = read_communities(layout), {}
    for name, settings in settings_by_id.items():
        community = communities[name]
        write_conditions_file(
            StationFiles(layout).conditions_of(community, settings), layout.community_conditions(name)
        )
    for settings in {id(each): each for each in settings_by_id.values()}.values():
        batch = [
            PlannedCommunity(name, "here", communities[name].n_homes, name)
            for name in settings_by_id
            if settings_by_id[name] is settings
        ]
        receipts = design_communities(DesignOrder(layout, settings.for_design(), 100, code), batch, **options)
        for community, receipt in zip(batch, receipts, strict=True):
            name = community.community_id
            price_community(PricingOrder(layout, settings, code), name, read_receipt(receipt))
            statuses[name] = read_json(layout.community_record(name))["status"]
    return statuses


def contents(layout, community_id):
    return {path: path.read_bytes() for path in layout.community(community_id).rglob("*.*")}


def test_a_result_does_not_depend_on_its_batch(layout):
    statuses = design(layout, dict.fromkeys(["0123", "barns", "1e5"], SETTINGS))
    assert statuses == {"0123": "designed", "barns": "no_homes", "1e5": "designed"}
    in_company = contents(layout, "1e5")
    design(layout, {"1e5": SETTINGS}, force=True)
    assert contents(layout, "1e5") == in_company


def test_a_community_is_redone_only_when_something_changed(layout):
    def written(*args, **kwargs):
        design(layout, *args, **kwargs)
        return layout.design_receipt("0123").stat().st_mtime_ns

    first = written({"0123": SETTINGS})
    assert written({"0123": SETTINGS}) == first
    (layout.community("0123") / "heat_pump/survival.csv").unlink()
    after_loss = written({"0123": SETTINGS})
    after_new_code = written({"0123": SETTINGS}, code="2")
    assert (
        first
        < after_loss
        < after_new_code
        < written({"0123": SiteSettings(**QUICK, battery={"usd_per_kwh": 100})}, code="2")
    )


def test_a_failure_costs_no_other_result_and_leaves_no_old_figures(layout):
    design(layout, {"0123": SETTINGS})
    impossible = SiteSettings(loads=QUICK["loads"], search={**QUICK["search"], "limits": {"lec": 0.01}})
    assert design(layout, {"0123": impossible, "1e5": SETTINGS}) == {"0123": "failed", "1e5": "designed"}
    assert "lec at most 0.01" in read_json(layout.community_record("0123"))["error"]
    assert {path.name for path in contents(layout, "0123")} == {
        "community.json",
        "design.receipt.json",
        "pricing.receipt.json",
    }


def test_repeating_each_hour_four_times_changes_no_yearly_total(layout, tmp_path):
    picks = []
    for steps, unit in ((1, "kW"), (4, "kW"), (4, "kWh")):
        path = tmp_path / f"{steps}{unit}.csv"
        np.savetxt(path, np.repeat(LOAD_KW.round(2), steps) / (steps if unit == "kWh" else 1), fmt="%.4f")
        assert design(layout, {"barns": SiteSettings(**QUICK, load_file=path, load_unit=unit)}) == {
            "barns": "designed"
        }
        table = pd.read_csv(layout.community("barns") / "metered/picks.csv", index_col="pick")
        picks.append(
            table.loc[
                "generator_only", ["fuel_litres", "npc_fuel_usd", "bill_usd_per_year", "npc_usd"]
            ].to_numpy(float)
        )
    assert picks[0].min() > 0
    assert picks[1] == pytest.approx(picks[0]) and picks[2] == pytest.approx(picks[0])


def test_one_homes_meter_given_for_thirty_is_warned_of(layout, tmp_path):
    layout.epw("here").write_bytes(bundled_weather().read_bytes())
    np.savetxt(tmp_path / "meter.csv", LOAD_KW / 10, fmt="%.4f")
    design(layout, dict.fromkeys(["0123", "1e5"], SiteSettings(**QUICK, load_file=tmp_path / "meter.csv")))
    six, thirty = (" ".join(read_json(layout.community_record(c))["warnings"]) for c in ("0123", "1e5"))
    assert f"{LOAD_KW.sum() / 300:.0f} kWh for each of its 30 homes" in thirty
    assert "for each of its" not in six
