import pandas as pd
import pytest
from wuigrid.io.files import read_json, write_json
from wuigrid.report.compare import compare_runs

from tests.report.made_up import make_results, redesign
from tests.report.reading import figure_in, picks_of


def test_a_run_in_another_folder_is_no_different(tmp_path):
    a, b = (make_results(tmp_path / name, 2, results=tmp_path / name).root for name in "ab")
    assert compare_runs(a, b).endswith("Nothing differs.")


def test_changed_settings_inputs_and_designs_are_each_named(tmp_path):
    a = make_results(tmp_path / "a", 4, battery={"usd_per_kwh": 500})
    b = make_results(tmp_path / "b", 4, battery={"usd_per_kwh": 300}, statuses=["failed"])
    redesign(b, "c1", price=0.5)
    pd.read_csv(b.sites)[:3].to_csv(b.sites, index=False)
    run = read_json(b.run)
    run["inputs"]["weather"][0]["sha256"] = "f" * 64
    write_json(run, b.run)

    text = compare_runs(a.root, b.root)
    assert "battery.usd_per_kwh: 500 -> 300" in text
    assert "weather: the content of weather.gpkg differs" in text
    assert "communities designed: 4 -> 2 (-50.0%)" in text
    assert "Communities only in A\n  c3 (" in text
    assert "c0 (1 km NE of Alder Flat): designed -> design failed" in text
    assert "c2" not in text.split("Settings")[1]
    costs = text.split("paper's microgrid: ")[1].split("$ to build")[1].split(";")[0].split("->")
    true = [picks_of(layout.root, "c1").capital_usd["recommended"] for layout in (a, b)]
    assert [figure_in(cost) for cost in costs] == pytest.approx(true, rel=0.005)


def test_an_empty_run_compares_with_a_full_one(tmp_path):
    text = compare_runs(make_results(tmp_path / "a", 0).root, make_results(tmp_path / "b", 1).root)
    assert "eligible: 0 -> 1" in text
    assert "Communities only in B\n  c0" in text
