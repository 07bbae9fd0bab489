"""The reference describes every column that a run writes."""

import re

import pandas as pd
import pytest

from tests.manual.pages import text_of

# For each table, the sections of the reference that describe its columns
SITES = ("screening-results", "`sites.csv`")
CONDITIONS = ("results", "`conditions.csv`")
ADVICE = ("results", "`advice.csv`")
OPTIONS = ("results", "`options.csv`")
FRONT = ("design-results", "`front.csv`")
PICKS = ("design-results", "`picks.csv`")
LOADS = ("design-results", "`load_by_season.csv`")
DESCRIBED_IN = {
    "screening/sites.csv": [SITES],
    "screening/communities.csv": [SITES],
    "screening/clusters.csv": [SITES],
    "screening/given.csv": [SITES],
    "screening/funnel.csv": [("screening-results", "`funnel.csv`")],
    "screening/left_out.csv": [("screening-results", "`left_out.csv`")],
    "screening/stations.csv": [("screening-results", "`stations.csv`")],
    "conditions.csv": [CONDITIONS],
    "communities/*/load_by_*.csv": [LOADS],
    "communities/*/as_is/advice.csv": [ADVICE],
    "communities/*/as_is/options.csv": [OPTIONS],
    "communities/*/as_is/front.csv": [FRONT],
    "communities/*/as_is/picks.csv": [FRONT, PICKS],
    "communities/*/as_is/survival.csv": [("design-results", "`survival.csv`")],
    "communities/*/as_is/sensitivity.csv": [FRONT, PICKS, ("design-results", "`sensitivity.csv`")],
    "communities/*/as_is/hourly.parquet": [("design-results", "`hourly.parquet`")],
    "report/plan.csv": [("report", "`plan.csv`")],
    "report/advice.csv": [ADVICE, ("report", "`advice.csv`")],
    "report/options.csv": [OPTIONS, ("report", "`options.csv`")],
    "report/summary.csv": [SITES, CONDITIONS, FRONT, PICKS, ("report", "`summary.csv`")],
}


def described_columns(page, heading):
    """The names in the first cells of a section's tables."""
    section = text_of(f"reference/{page}.md").split(f"\n## {heading}")[1].split("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\|(.*?)\|", section, flags=re.MULTILINE))
    names = re.findall(r"`(.*?)`", first_cells)
    return {name.replace("<month>", f"{month:02}") for name in names for month in range(1, 13)}


def columns_of(path):
    return set(pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path, nrows=0))


@pytest.mark.slow
def test_every_column_of_the_demos_tables_is_described(demo_results):
    undescribed = {}
    for pattern, sections in DESCRIBED_IN.items():
        written = set().union(*map(columns_of, demo_results.glob(pattern)))
        assert written, f"the demo wrote no {pattern}"
        if missing := written.difference(*(described_columns(*section) for section in sections)):
            undescribed[pattern] = sorted(missing)
    assert not undescribed, f"Describe these columns under docs/reference/: {undescribed}"
