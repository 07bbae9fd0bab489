"""The advised rows of all communities, and each community's sums of them."""

import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.settings.group_table import HUB
from wuigrid.settings.option_table import DO_NOTHING

ADVICE_COLUMNS = (
    *("group", "count", "option", "advised", "burns_fuel", "capital_usd", "running_usd_per_year"),
    *("cost_usd_per_year", "outage_cost_usd_per_year", "benefit_usd_per_year", "net_benefit_usd_per_year"),
    *("chance_advised", "chance_worth_it", "day_cost_usd", "advised_from_day_cost_usd"),
    *("advised_to_day_cost_usd", "pv_kw", "battery_kwh", "generator_kw", "fuel", "fuel_litres_per_year"),
    *("clean_option", "clean_capital_usd", "clean_benefit_usd_per_year", "clean_net_benefit_usd_per_year"),
    *("clean_pv_kw", "clean_battery_kwh"),
)
# The columns of summary.csv that add up one of advice.csv over all that is to be bought
SUMS = {
    "advised_customers": "count",
    "advised_capital_usd": "capital_usd",
    "advised_cost_usd_per_year": "cost_usd_per_year",
    "advised_benefit_usd_per_year": "benefit_usd_per_year",
    "advised_net_benefit_usd_per_year": "net_benefit_usd_per_year",
}
NET_PER_HOME = "advised_net_benefit_usd_per_home_year"


def advised_rows(results: Results, heating: dict[str, str]) -> pd.DataFrame:
    """The advised rows of each community, under the heating that stands for it."""
    table = results.advice.reindex(columns=["community_id", "heating", *ADVICE_COLUMNS])
    is_lead = table["heating"].to_numpy() == table["community_id"].map(heating).to_numpy()
    return table[is_lead & table["advised"].to_numpy(bool)]


def sums_by_community(advised: pd.DataFrame) -> pd.DataFrame:
    """The sums of those rows. They are zero where the advice is to do nothing."""
    figures = pd.DataFrame({name: advised[column].astype(float) for name, column in SUMS.items()})
    figures.loc[advised["option"] == DO_NOTHING] = 0.0
    figures.loc[advised["group"] == HUB, "advised_customers"] = 0.0  # its count is a share of a building
    return figures.groupby(advised["community_id"]).sum()
