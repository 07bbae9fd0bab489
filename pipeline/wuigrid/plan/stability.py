"""How much of a plan stays in it when outages, or what they cost, turn out otherwise."""

import pandas as pd

from wuigrid.plan.funding import funded_shares
from wuigrid.settings.plan import Plan


def benefit_factors(conditions: pd.DataFrame) -> pd.DataFrame:
    """The multiple of each community's benefits in each case, under the name of its column in plan.csv.

    With recent outages, shutoffs last as many hours a year as in the last three years of the record.
    """
    shutoff_h, other_h = conditions["shutoff_hours_per_year"], conditions["other_outage_hours_per_year"]
    recent_h = conditions["recent_shutoff_hours_per_year"].fillna(shutoff_h)
    recent = ((recent_h + other_h) / (shutoff_h + other_h)).astype(float)
    factors = {"kept_at_half_value": 0.5, "kept_at_double_value": 2.0}
    return pd.DataFrame(factors | {"kept_with_recent_outages": recent.where(shutoff_h + other_h > 0, 1.0)})


def kept_shares(candidates: pd.DataFrame, plan: Plan, factors: pd.DataFrame) -> pd.DataFrame:
    """For each row of the plan, the share of it that a plan for each case funds too. Sizes are held."""
    shares = funded_shares(candidates, plan)
    kept = {}
    for case, by_community in factors.items():
        factor = candidates["community_id"].map(by_community).astype(float)
        benefit_usd = candidates["benefit_usd_per_year"] * factor
        other_shares = funded_shares(candidates.assign(benefit_usd_per_year=benefit_usd), plan)
        kept[case] = (other_shares / shares).clip(upper=1)
    return pd.DataFrame(kept)[shares > 0]
