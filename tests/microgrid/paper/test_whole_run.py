"""config/paper.yaml from the command line, on a folder with one station."""

import re
import shutil

import pandas as pd
import pytest
import yaml
from wuigrid.bundle import bundled
from wuigrid.io.energyplus.program import bundled_weather

from tests.workflow.studies import Project


@pytest.mark.slow
def test_one_station_gives_one_place_and_a_page_that_says_so(tmp_path):
    (weather := tmp_path / "my weather").mkdir()
    shutil.copy(bundled_weather(), weather)
    project = Project(tmp_path, weather)
    quick = {"results": "results", "loads": {"heating": ["heat_pump"]}, "search": {"evaluations": 256}}
    project.study.write_text(yaml.safe_dump(yaml.safe_load(bundled("config/paper.yaml").read_text()) | quick))

    outcome = project.run("--weather", "my weather")

    folder = project.results / "report/paper"
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert "at 1 weather station." in outcome.printed
    assert "at 1 weather station." in page
    assert "The landscape is synthetic" in page
    assert 'href="paper/index.html"' in (project.results / "report/index.html").read_text(encoding="utf-8")
    linked = set(re.findall(r'href="([\w.]+\.(?:csv|png|pdf))"', page))
    assert len(linked) == 7 + 6 * 2
    assert all((folder / name).is_file() for name in linked)
    findings = pd.read_csv(folder / "findings.csv", index_col="finding")
    assert findings.verdict["cost_varies_by_place"] == "not tested"
    assert findings.n_tested["shutoffs_raise_cost"] == 1
    assert project.run("--weather", "my weather").rules == set()
