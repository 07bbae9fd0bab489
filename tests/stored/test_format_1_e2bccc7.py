"""format_1_e2bccc7/ is a run as commit e2bccc7 wrote it, less its inputs, weather, houses and report.

It is still format 1, with the files that this commit added. Only the name of its folder was taken out of
run.json and stations.csv. Never write it again.
"""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import wuigrid
from wuigrid.report.build import write_report

from tests.report.reading import words_of

STORED = Path(__file__).parent / "format_1_e2bccc7"
NAME = "9q9j20s"


def test_its_study_file_reads_as_it_was_recorded():
    study = wuigrid.read_study(STORED / "study.yaml").model_dump(mode="json")
    recorded = wuigrid.open_results(STORED / "results").run["study"]
    for section in ("generator", "grid", "options", "ranges", "finance", "search", "screening"):
        assert recorded[section].items() <= study[section].items()


def test_its_tables_open_whole():
    results = wuigrid.open_results(STORED / "results")
    for table, file in (
        (results.conditions, "conditions.csv"),
        (results.options, f"communities/{NAME}/as_is/options.csv"),
        (results.picks, f"communities/{NAME}/as_is/picks.csv"),
    ):
        written = pd.read_csv(STORED / "results" / file)
        figures = (
            written.select_dtypes("number")
            .dropna(axis="columns", how="all")
            .drop(columns=["design_id", "zip_code"], errors="ignore")
        )
        assert set(written) <= set(table)
        pd.testing.assert_frame_equal(table[list(figures)], figures, check_dtype=False)
    assert results.options.set_index("option").best["off_grid"]
    assert results.ledger(NAME)["ranges"]["buried_wires"]["share_below"] == pytest.approx(0.7)


def test_a_report_made_from_it_has_its_verdict_and_its_facility(tmp_path):
    results = shutil.copytree(STORED / "results", tmp_path / "results")
    write_report(results)
    assert pd.read_csv(results / "report/summary.csv").best_option.tolist() == ["off_grid"]
    assert "leaving the grid" in words_of(results / f"report/communities/{NAME}.html")
    assert "generator" in words_of(results / "report/facilities/pump.html")
