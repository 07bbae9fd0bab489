import html

import numpy as np
import pandas as pd
import pytest
import yaml
from wuigrid.backup.site import at_step
from wuigrid.bundle import bundled
from wuigrid.cli.backup import backup
from wuigrid.errors import InputError
from wuigrid.io.study_file import read_settings
from wuigrid.settings.facility.file import METHODS, Facility

GENERATOR = {"kind": "generator", "power_kw": 1, "tank_gallons": 5}
QUICK = {"name": "pump", "method": "coverage", "load": {"kw": 1}, "coverage": {"systems": ["battery"]}}


@pytest.fixture
def run(tmp_path):
    def run_file(content):
        (tmp_path / "facility.yaml").write_text(yaml.safe_dump(content))
        backup(tmp_path / "facility.yaml", tmp_path / "out")
        return pd.read_csv(tmp_path / "out/summary.csv", keep_default_na=False, na_values=[""])

    return run_file


def example(method, **keys):
    content = yaml.safe_load(bundled(f"config/backup/{method}.yaml").read_text())
    return content | {method: content[method] | keys}


def test_the_coverage_example_gives_the_papers_initial_costs(run):
    given = run(example("coverage")).query("origin == 'given' and kind in ['generator', 'fuel_cell']")
    assert given["initial_cost_usd"].tolist() == pytest.approx([2923, 3047, 10050, 10550], abs=0.5)


def test_the_supply_example_gives_the_papers_yearly_cost(run):
    summary = run(example("supply_probability", compare_tsp=[0.9])).set_index("origin")
    assert summary.loc["given", "yearly_cost_eur"] == pytest.approx(6580, abs=2)
    assert summary.loc["sized", "meets_targets"].all()


def test_the_papers_pv_rows_count_installation_by_area_and_renew_no_cells(run):
    own = {
        "cabinet_battery": {"renewed_share": 0},
        "pole_pv": {"co2_fixed_kg": 18.3, "co2_kg_per_unit": 801.1},
    }
    content = example("coverage", systems=["pv_battery"], sampled_outages=100, shading_cases=[])
    given = run(content | {"discount_rate": 0, "technologies": own}).query("origin == 'given' and pv_m2 > 0")
    assert given["initial_co2_kg"].tolist() == pytest.approx([13_100, 13_200], abs=50)
    assert given["lifetime_cost_usd"].tolist() == pytest.approx([6955, 7595], rel=0.04)


@pytest.mark.parametrize(("hours", "paper_eur"), [(5.5, 143), (48, 1113)])
def test_the_papers_hydrogen_is_for_a_year_of_outages_all_that_long(run, hours, paper_eur):
    plant = {"name": "Table 5", "cells": 37, "batteries": 16, "inverter_kw": 35}
    content = example("supply_probability", size=False, given=[plant], sampled_outages=500)
    content["outages"] |= {"mean_duration_h": hours, "duration_sd_h": 0.01}
    for priority, minutes in zip(content["supply_probability"]["priorities"], (330, 91, 60), strict=True):
        priority["survival_h"] = minutes / 60
    assert 6 * run(content)["hydrogen_bought_kg_per_year"][0] == pytest.approx(paper_eur, rel=0.1)


def test_the_example_of_pv_with_a_battery_has_the_thesis_prices(run):
    summary = run(yaml.safe_load(bundled("config/backup/resilience_pv_battery.yaml").read_text()))
    assert summary["pv_capital_usd"].tolist() == pytest.approx([1_060_940, 1_215_938], rel=1e-4)


@pytest.mark.slow
def test_the_example_of_outage_length_breaks_even_near_the_papers_five_hours(run, tmp_path):
    run(yaml.safe_load(bundled("config/backup/hybrid_outage_length.yaml").read_text()))
    hours = pd.read_csv(tmp_path / "out/break_even.csv", index_col=["battery", "fuel"])["break_even_h"]
    assert hours["iron_air"][["biofuel", "ammonia"]].tolist() == pytest.approx([5, 5], abs=1.5)
    assert "Cost against the longest outage" in (tmp_path / "out/index.html").read_text()


def test_the_resilience_example_gives_the_three_hospitals(run):
    given = run(example("resilience")).query("origin == 'given' and added_pv_kw == 0")
    assert given["resilience_index"].tolist() == pytest.approx([0.705, 0.70, 0.54], abs=0.003)


def test_in_the_hybrid_example_every_freedom_saves_money(run):
    summary = run(
        example("hybrid", sampled_outages=6, representative_outages=3, checked_outages=5, emission_cuts=[0.5])
    )
    mix, *cases, peak_sized = summary["yearly_cost_usd"]
    assert max(cases) < mix < peak_sized


@pytest.mark.parametrize("method", METHODS)
def test_an_example_survives_being_passed_to_a_job(method):
    facility = read_settings(bundled(f"config/backup/{method}.yaml"), Facility)
    assert Facility(**facility.model_dump(mode="json")) == facility


@pytest.mark.parametrize("name", ["=1+1", "<script>alert(1)</script>", "NA", "007", "'quoted"])
def test_a_systems_name_stays_text(run, tmp_path, name):
    run(QUICK | {"coverage": {"size": False, "given": [GENERATOR | {"name": name}]}})
    page = (tmp_path / "out/index.html").read_text()
    assert f">{name}</td>" in html.unescape(page) and "<script>alert" not in page
    assert ",=1" not in (tmp_path / "out/summary.csv").read_text()


def test_a_history_and_a_meter_beside_the_file_drive_the_study(run, tmp_path):
    start = pd.date_range("2021-01-14", periods=40, freq="17D")
    end = start + pd.to_timedelta(np.arange(40) % 10 + 1, "h")
    pd.DataFrame({"start": start, "end": end}).to_csv(tmp_path / "log.csv", index=False)
    quarters = pd.date_range("2023-01-01", periods=35040, freq="15min")
    pd.DataFrame({"time": quarters, "load_kw": np.resize([1, 3], 35040)}).to_csv(
        tmp_path / "meter.csv", index=False
    )
    summary = run(QUICK | {"load": {"file": "meter.csv"}, "outages": {"model": "history", "file": "log.csv"}})
    outages = pd.read_csv(tmp_path / "out/outages.csv").iloc[0]
    assert (outages.rate_per_year, summary["power_kw"][0]) == (20, 3)
    assert summary["battery_kwh"][0] == pytest.approx(outages.p90_h * 2 / 0.76, rel=0.03)
    assert "Mann-Whitney" in (tmp_path / "out/index.html").read_text()


def test_a_rerun_repeats_itself_and_clears_only_its_own_tables(run, tmp_path):
    first = run(QUICK)
    pd.testing.assert_frame_equal(run(QUICK), first)
    (tmp_path / "out/notes.csv").write_text("mine")
    with pytest.raises(InputError):
        run(QUICK | {"load": {"file": "absent.csv"}})
    assert (tmp_path / "out/summary.csv").exists()
    run({"name": "pump", "method": "resilience", "load": {"kw": 1}})
    assert (tmp_path / "out/notes.csv").exists() and not (tmp_path / "out/coverage.csv").exists()


@pytest.mark.parametrize("name", ["summary.csv", "outages.csv", "index.html", "facility.json"])
def test_a_users_file_is_never_overwritten(run, tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("mine")
    with pytest.raises(InputError, match="Choose another folder"):
        run(QUICK)
    assert (tmp_path / "out" / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"load": None}, "load is missing"),
        ({"name": "../pump"}, "cannot name a folder"),
        ({"load": {"kw": 1, "file": "a.csv"}}, "exactly one of"),
        ({"load": {"daily_kw": [1] * 23}}, "23 values"),
        ({"hybrid": {"compare_alone": False}}, "no effect with method coverage"),
        ({"coverage": {"systems": ["pv_battery"]}}, "need weather"),
        ({"coverage": {"shading": 0.5}}, "no effect without PV"),
        ({"coverage": {"size": False}}, "no system is given"),
        ({"coverage": {"given": [GENERATOR | {"name": "a", "pv_m2": 3}]}}, "no effect for a generator"),
        ({"coverage": {"given": [GENERATOR | {"name": "a"}] * 2}}, "twice"),
        ({"coverage": {"given": [GENERATOR | {"name": "Battery for 90%"}]}}, "Rename yours"),
        ({"coverage": {"targets": [n / 200 for n in range(1, 102)]}}, "at most 100"),
        ({"outages": {"model": "none"}}, "nothing to size for"),
        (
            {"method": "hybrid", "coverage": {}, "hybrid": {"sampled_outages": 50}}
            | {"outages": {"model": "season"}},
            "fixed windows",
        ),
        ({"outages": {"notice_h": 4}}, "always full"),
        ({"technologies": {"diesel": {"fuel_price": 1}}}, "not used by this run"),
        ({"technologies": {"cabinet_battery": {"price": 1}}}, "not one of its figures"),
        ({"technologies": {"cabinet_battery": {"efficiency": 95}}}, "share from 0 to 1"),
        ({"technologies": {"cabinet_battery": {"min_soc": 1}}}, "min_soc below"),
    ],
)
def test_a_mistake_names_the_file_and_the_mend(run, keys, message):
    with pytest.raises(InputError, match=rf"(?s)facility\.yaml.*{message}"):
        run(QUICK | keys)


def test_changing_the_step_keeps_energy():
    series = np.random.default_rng(1).random(35040)
    for step_h in (1, 1 / 6, 1 / 12):
        assert at_step(series, step_h).sum() * step_h == pytest.approx(series.sum() / 4)


def test_each_fixed_window_counts_once(run):
    windows = [{"month": month, "day": 1, "duration_h": hours} for month, hours in ((1, 1), (2, 1), (3, 90))]
    given = {"size": False, "given": [GENERATOR | {"name": "small"}]}
    summary = run(QUICK | {"coverage": given, "outages": {"model": "season", "windows": windows}})
    assert summary["fresh_coverage"][0] == pytest.approx(2 / 3, abs=1e-8)
