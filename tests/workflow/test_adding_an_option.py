"""The example of the manual: an option is added to a copy of wuigrid, as one file and one row."""

import json
import re
import shutil

import pandas as pd
import pytest

from tests.report.reading import words_of
from tests.workflow.studies import CHECKOUT

pytestmark = pytest.mark.slow
NAME = "quarter_generators"


def copy_with_the_example(folder):
    for name in ("pipeline", "resources"):
        shutil.copytree(CHECKOUT / name, folder / name)
    for name in ("workflow", "config"):
        (folder / name).symlink_to(CHECKOUT / name)
    page = (CHECKOUT / "docs/developing/add-an-option.md").read_text(encoding="utf-8")
    row, code = re.findall(r"```(?:csv|python)\n(.*?)```", page, flags=re.DOTALL)[:2]
    with (folder / "resources/options.csv").open("a", encoding="utf-8") as table:
        table.write(row)
    (folder / f"pipeline/wuigrid/options/kinds/{NAME}.py").write_text(code, encoding="utf-8")
    return folder / "pipeline"


def options_of(project, file):
    return pd.read_csv(project.results / file, dtype={"community_id": str})


def test_an_option_that_serves_a_quarter_is_credited_with_a_quarter_and_moves_no_other(
    finished,
    undisturbed,
    tmp_path,
):
    finished.run(in_process=False, PYTHONPATH=str(copy_with_the_example(tmp_path / "copy")))

    for community in finished.statuses:
        file = f"communities/{community}/heat_pump/options.csv"
        before, after = (options_of(project, file).set_index("option") for project in (undisturbed, finished))
        pd.testing.assert_frame_equal(after.drop(NAME), before, check_exact=True, check_dtype=False)
        added, nothing, whole = after.loc[NAME], after.loc["do_nothing"], after.loc["home_generators"]
        assert added.dark_hours_per_year == pytest.approx(0.75 * nothing.dark_hours_per_year, rel=1e-4)
        served_share = 1 - whole.dark_hours_per_year / nothing.dark_hours_per_year
        value_of_all_usd = whole.spared_usd_per_home_month / served_share
        assert added.spared_usd_per_home_month == pytest.approx(0.25 * value_of_all_usd, rel=1e-4)
        assert 0 < added.backup_usd_per_home_month < whole.backup_usd_per_home_month
        assert added.available and not (added.meets_target or added.best or added.chance_best)

    listed = options_of(finished, "report/options.csv")
    assert (listed.option == NAME).sum() == len(finished.statuses)
    brief = words_of(finished.results / f"report/communities/{community}.html")
    assert re.search(
        r"Generators for a quarter\s+Misses the target of 99%[^:]*: it meets 2[45][.\d]*%\s*a 10 kW propane",
        brief,
    )
    assert "Hours without power" in brief  # the advice's microgrid was found among the simulated ones
    assert (
        "Generators for a quarter"
        in pd.read_excel(finished.results / "report/summary.xlsx", "Options").Option.tolist()
    )
    atlas = (finished.results / "report/index.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="atlas-data"[^>]*>(.*?)</script>', atlas, flags=re.DOTALL)[1])
    assert data["options"][NAME]["family"] == "home"
