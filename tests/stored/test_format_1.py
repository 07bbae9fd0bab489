"""format_1/ is a run of the demo as version 0.1.0 wrote it, less its inputs, weather, houses and report.

Never write it again: a later format gets a folder of its own, and this one must go on opening.
"""

import shutil
from pathlib import Path

import pytest
import wuigrid
from wuigrid.report.build import write_report
from wuigrid.settings.study import Study

STORED = Path(__file__).parent / "format_1"


def test_its_study_file_and_its_recorded_study_still_read_alike():
    from_file = wuigrid.read_study(STORED / "study.yaml")
    recorded = Study(**wuigrid.open_results(STORED / "results").run["study"])
    assert from_file.search.evaluations == recorded.search.evaluations == 256
    assert from_file.screening.max_buildings == recorded.screening.max_buildings


def test_its_tables_open_whole():
    results = wuigrid.open_results(STORED / "results")
    (name,) = results.communities.community_id
    assert results.funnel["eligible"] == 1
    assert len(results.outlines) == 1 and len(results.buildings) == results.communities.n_buildings[0]
    recommended = results.picks.set_index("pick").loc["recommended"]
    assert len(results.picks) == 6 and recommended.meets_target
    assert recommended.filter(regex="^npc_.+_usd$").sum() == pytest.approx(recommended.npc_usd)
    assert len(results.front(name)) > 10 and len(results.survival(name)) == 6 * 169
    assert list(results.front(name, columns=["pv_kw", "lolp"])) == ["pv_kw", "lolp"]
    assert results.hourly(name).load_kw.sum() == pytest.approx(results.design(name)["yearly_kwh"], rel=1e-5)


def test_a_report_can_be_made_from_it(tmp_path):
    results = shutil.copytree(STORED / "results", tmp_path / "results")
    write_report(results)
    (name,) = wuigrid.open_results(results).communities.community_id
    assert name in (results / "report/summary.csv").read_text(encoding="utf-8")
    assert (results / f"report/communities/{name}.html").is_file()
