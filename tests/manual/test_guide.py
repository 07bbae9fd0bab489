"""The commands of the guide and of the rerun do on the demo what the manual says."""

import shutil

import pandas as pd
import pytest
import yaml
from wuigrid.settings.study import overridden

from tests.manual.pages import Terminal, blocks_of, commands_of
from tests.report.reading import words_of
from tests.workflow.studies import written_at

pytestmark = pytest.mark.slow

RERUN = "how-to/rerun-a-community.md"


def test_the_guides_commands_lead_to_a_plan_that_spends_the_budget(after_the_guide, demo_results):
    printed = after_the_guide.printed
    assert "No fault found" in printed["wuigrid check study.yaml"]
    assert "communities in all" in printed["wuigrid run study.yaml --until screen"]
    assert "Plan: it spends" in printed["wuigrid run study.yaml"]

    for name in ("screening/sites.gpkg", "report/index.html", "report/summary.xlsx"):
        assert (demo_results / name).is_file()
    assert 99_999 < pd.read_csv(demo_results / "report/plan.csv").capital_usd.sum() <= 100_000


def test_a_rerun_takes_the_readers_count_of_homes_and_designs_nothing_else(after_the_guide, tmp_path):
    terminal = Terminal(shutil.copytree(after_the_guide.folder, tmp_path / "copy"))
    study, results = terminal.folder / "study.yaml", terminal.folder / "results/demo"
    keep, rerun, compare = commands_of(RERUN)
    entry = yaml.safe_load(blocks_of(RERUN, "yaml")[0])
    designed_at = written_at(results, "communities/*/design.receipt.json")

    terminal.type(keep)
    study.write_text(yaml.safe_dump(overridden(yaml.safe_load(study.read_text()), entry)))
    terminal.type(rerun)
    terminal.type(compare)

    redone = written_at(results, "communities/*/design.receipt.json").items() - designed_at.items()
    assert [name for name, _ in redone] == ["communities/9q8vpqf/design.receipt.json"]
    assert "80 homes" in words_of(results / "report/communities/9q8vpqf.html")
    conditions = pd.read_csv(results / "conditions.csv", index_col="community_id")
    assert conditions.homes_well["9q8vpqf"] == pytest.approx(0.2 * 80)
    assert set(pd.read_csv(results / "report/summary.csv").status) == {"designed"}
    assert "9q8vpqf" in terminal.printed[compare]
