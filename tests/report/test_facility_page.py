"""A facility's page, from a released result with a spare set and a mix added to it."""

import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from wuigrid.cli import main
from wuigrid.report.backup.page import write_backup_page
from wuigrid.report.build import write_report

from tests.report.made_up import make_results
from tests.report.reading import words_of
from tests.report.test_pages import chart_titled

STORED = Path(__file__).parents[1] / "stored/format_1_e2bccc7/results"


@pytest.fixture
def folder(tmp_path):
    folder = shutil.copytree(STORED / "facilities/pump", tmp_path / "facilities/pump")
    summary, survival = (pd.read_csv(folder / name) for name in ("summary.csv", "survival.csv"))
    today = summary.iloc[0].to_dict()
    best = summary.query("best").iloc[0].to_dict()
    best |= {"tank_litres": 757, "added_tank_litres": 757, "tank_hours_at_mean_load": 180}
    best |= {"ride_through_share_with_failures": 0.95}
    spare = best | {"system": "Generator with a spare", "option": "generator_with_spare", "best": False}
    spare |= {"tank_hours_at_mean_load": 140, "ride_through_share_with_failures": 0.99}
    mix = best | {"system": "Best mix", "option": "best_mix", "best": False}
    pd.DataFrame([today, best, spare, mix]).to_csv(folder / "summary.csv", index=False)
    line = survival[survival.system == best["system"]]
    lines = [
        line,
        line.assign(system=spare["system"], survival_with_failures=0.99),
        line.assign(system="Best mix"),
    ]
    pd.concat(lines).to_csv(folder / "survival.csv", index=False)
    site = pd.read_csv(folder / "site.csv").assign(peak_critical_kw=24, holding_kw=41.1)
    site.to_csv(folder / "site.csv", index=False)
    return folder


def page_of(folder):
    write_backup_page(folder, folder / "page.html")
    return folder / "page.html"


def test_the_advised_line_is_drawn_last_and_under_no_other(folder):
    spare, advised = chart_titled(page_of(folder), "How long the power stays on")["series"]
    assert re.fullmatch(r"\w+ generator \(advised\), and mix sized for bills", advised["name"])
    assert (spare["name"], spare["kind"], advised["kind"]) == ("Generator with a spare", "dashed", "line")


def test_only_the_advice_is_called_best_the_spares_tank_is_explained_and_there_is_one_peak(folder):
    text = words_of(page_of(folder))
    assert "best mix" not in text.lower() and "Mix sized for bills" in text
    assert "Its fuel runs out sooner, after about 140 hours and not 180" in text
    assert re.findall(r"(\d+) kW, which is the peak|peak of (\d+)", text) == [("41", "")]
    assert "busiest hour averages 24 kW" in text
    assert not re.search(r"futures|ridden|rides? through|litre|\w_\w", text.split("Before you order")[0])


def test_a_facility_on_its_own_can_be_asked_for_in_metric(folder, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("wuigrid.backup.run.run_facility", lambda *_: SimpleNamespace(warnings=[]))
    (tmp_path / "clinic.yaml").write_text("name: clinic\nload: {kw: 20}\n")
    for flags, tank, absent in (
        ([], "200 gallons", "litre"),
        (["--units", "metric"], "757 litres", "gallon"),
    ):
        main(["backup", str(tmp_path / "clinic.yaml"), "--results", str(folder), *flags])
        page = words_of(folder / "index.html").split("Assumptions")[0]
        assert f"a tank for {tank}" in capsys.readouterr().out
        assert f"a tank for {tank}" in page and absent not in page


def test_a_facility_takes_its_studys_units(folder, tmp_path):
    facilities = [{"name": "clinic", "load": {"kw": 20}}]
    layout = make_results(
        tmp_path / "study", 0, facilities=facilities, report={"units": "metric", "figures": False}
    )
    shutil.copytree(folder, layout.facility("clinic"))
    for page in (write_report(layout.root), layout.report / "facilities/clinic.html"):
        assert "a tank for 757 litres" in words_of(page)
