"""Who is ranked."""

import pandas as pd
import pytest
from wuigrid.io.results.reader import open_results
from wuigrid.report.atlas.page import cautions
from wuigrid.report.summary import summarise
from wuigrid.runner.conditions_table import COLUMNS

from tests.report.made_up import make_results


@pytest.mark.parametrize(("ranked", "expected"), [([True, False, True], [1, 0, 1]), ([False] * 3, [1, 1, 1])])
def test_a_default_gets_no_rank_unless_every_community_has_one(ranked, expected, tmp_path):
    layout = make_results(tmp_path, 3)
    table = pd.DataFrame({"community_id": ["c0", "c1", "c2"], "ranked": ranked})
    table.reindex(columns=COLUMNS).to_csv(layout.conditions, index=False)
    results = open_results(tmp_path)
    summary = summarise(results).sort_values("community_id")
    for column in ("rank", "backup_rank", "chance_near_top"):
        assert summary[column].notna().tolist() == expected
    assert summary["best_option"].all() and summary["rank"].max() == sum(expected)
    assert any("Not ranked" in text for text in cautions(results, summary)) == (0 in expected)
