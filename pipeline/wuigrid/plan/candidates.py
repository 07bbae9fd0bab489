"""The rows of all communities' advice that a plan could fund."""

import pandas as pd

from wuigrid.settings.group_table import EVERYONE, HUB
from wuigrid.settings.option_table import DO_NOTHING

BENEFITS = ["benefit_usd_per_year", "benefit_usd_per_year_p10", "benefit_usd_per_year_p90"]
MONEY = ["capital_usd", "running_usd_per_year", "cost_usd_per_year", *BENEFITS]
_KEPT = ["community_id", "group", "option", "count", "fuel", *MONEY]
ADVICE_NEEDED = [
    *_KEPT,
    *("clean_option", "clean_capital_usd", "clean_running_usd_per_year", "clean_benefit_usd_per_year"),
    "clean_net_benefit_usd_per_year",
]


def candidates_of(advice: pd.DataFrame, communities: pd.DataFrame) -> pd.DataFrame:
    """The rows that buy something in places that have a rank.

    `communities` has `weight`, `grant_share`, `ranked`, `hub_id` and `hub_km`, by community.
    Rows with one `lot` are bought together, as the members' shares of a hub are. Lots with one `place`
    are rivals: a community's, or the sizes of one hub.
    """
    rows = pd.concat([advice[_KEPT], _clean_versions(advice)], ignore_index=True)
    rows = rows[(rows["option"] != DO_NOTHING) & (rows["count"] > 0)]
    rows = rows.join(communities[["weight", "grant_share", "ranked", "hub_id"]], on="community_id")
    # A hub has the prices of the community that lies nearest to it.
    grant_at_hub = communities.sort_values("hub_km", kind="stable").groupby("hub_id")["grant_share"].first()
    rows["grant_share"] = rows["grant_share"].mask(rows["group"] == HUB, rows["hub_id"].map(grant_at_hub))
    place = rows["community_id"].mask(rows["group"] == HUB, "hub at " + rows["hub_id"].astype(str))
    rows["place"] = pd.factorize(place, sort=True)[0]
    rows["lot"] = rows.groupby(["place", "group", "option", "fuel"]).ngroup()

    # What does not cover its running cost is of no use to any plan, even if outages cost twice as much.
    of_lot = rows.groupby("lot")
    sums = of_lot[["benefit_usd_per_year", "running_usd_per_year"]].transform("sum")
    could_help = 2 * sums["benefit_usd_per_year"] > sums["running_usd_per_year"]
    rows = rows[could_help & of_lot["ranked"].transform("all")]
    rows = rows[[*_KEPT, "weight", "grant_share", "place", "lot"]]
    return rows.sort_values("lot", kind="stable", ignore_index=True)


def _clean_versions(advice: pd.DataFrame) -> pd.DataFrame:
    """Microgrids and hubs that burn no fuel. The advice has no row for them where one that does is better."""
    rows = advice[advice["group"].isin([EVERYONE, HUB]) & advice["clean_capital_usd"].notna()]
    share_of_benefit = rows["clean_benefit_usd_per_year"] / rows["benefit_usd_per_year"]
    clean = rows.assign(
        option=rows["clean_option"],
        fuel="",
        capital_usd=rows["clean_capital_usd"],
        running_usd_per_year=rows["clean_running_usd_per_year"],
        cost_usd_per_year=rows["clean_benefit_usd_per_year"] - rows["clean_net_benefit_usd_per_year"],
        **{name: rows[name] * share_of_benefit for name in BENEFITS},
    )
    key = ["community_id", "group", "option", "fuel"]
    has_a_row = pd.MultiIndex.from_frame(clean[key]).isin(pd.MultiIndex.from_frame(advice[key]))
    return clean.loc[~has_a_row, _KEPT].drop_duplicates(key)
