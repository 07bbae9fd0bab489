"""Results of the releases that gave no advice."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import wuigrid
from wuigrid.cli.advice_summary import advice_lines
from wuigrid.io.files import read_json, write_json
from wuigrid.report.build import write_report

from tests.report.reading import words_of


@pytest.mark.parametrize("release", ["format_1", "format_1_e2bccc7"])
def test_they_open_and_their_report_says_how_to_get_advice(release, tmp_path):
    results = shutil.copytree(
        Path(__file__).parents[1] / "stored" / release / "results", tmp_path / "results"
    )
    run = read_json(results / "run.json")
    run["study"]["report"]["figures"] = False  # they are slow, and tests/stored draws them
    write_json(run, results / "run.json")
    assert wuigrid.open_results(results).advice.empty
    for page in (write_report(results), results / "report/communities/9q9j20s.html"):
        assert "gave no advice. Run the study again" in words_of(page)
    assert pd.read_csv(results / "report/advice.csv").empty
    assert advice_lines(results / "report/advice.csv") == []
