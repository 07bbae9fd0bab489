"""A study's plan, from its results."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.plan.candidates import ADVICE_NEEDED, MONEY, candidates_of
from wuigrid.plan.funding import funded_rows
from wuigrid.plan.stability import benefit_factors, kept_shares
from wuigrid.report.conditions import may_be_ranked
from wuigrid.settings.group_table import HUB
from wuigrid.settings.plan import Plan

PLAN_COLUMNS = (
    *("community_id", "name", "county", "group", "option", "count", "burns_fuel", "capital_usd"),
    *("running_usd_per_year", "benefit_usd_per_year", "programme_usd", "cost_usd_per_year"),
    *("benefit_usd_per_year_p10", "benefit_usd_per_year_p90", "fuel", "hub_name"),
    *("kept_at_half_value", "kept_at_double_value", "kept_with_recent_outages", "grant_usd"),
)
_OUTAGE_HOURS = ["shutoff_hours_per_year", "recent_shutoff_hours_per_year", "other_outage_hours_per_year"]


@dataclass(frozen=True)
class StudyPlan:
    """`summary` has a row for each community, with the heating that stands for it and its weight."""

    results: Results
    summary: pd.DataFrame

    @property
    def settings(self) -> Plan:
        return self.results.study.plan_in_effect

    def _grant_shares(self, community_ids: pd.Index) -> list[float]:
        study = self.results.study
        shares = {
            name: study.site_settings(name).finance.incentive_share for name in (None, *study.communities)
        }
        return [float(shares.get(name, shares[None])) for name in community_ids]

    @cached_property
    def communities(self) -> pd.DataFrame:
        """What a plan needs to know of each community, by its id."""
        table = self.summary.set_index("community_id")[["name", "county", "heating", "weight"]]
        table["ranked"] = may_be_ranked(self.results, table.index)
        table["grant_share"] = self._grant_shares(table.index)
        hubs = _of_each(self.results.hubs, table.index, ["hub_id", "hub_name", "hub_km"])
        table["hub_km"] = hubs.pop("hub_km")
        return table.join(hubs.astype(object).fillna(""))

    @cached_property
    def candidates(self) -> pd.DataFrame:
        advice = self.results.advice.reindex(columns=["heating", *ADVICE_NEEDED])
        lead_heating = advice["community_id"].map(self.communities["heating"])
        advice = advice[advice["heating"].to_numpy() == lead_heating.to_numpy()]
        texts = dict.fromkeys(["community_id", "group", "option", "fuel"], str)
        advice = advice.astype(texts | dict.fromkeys(["count", *MONEY], float)).fillna({"fuel": ""})
        return candidates_of(advice, self.communities)

    @cached_property
    def benefit_factors(self) -> pd.DataFrame:
        hours = _of_each(self.results.conditions, self.communities.index, _OUTAGE_HOURS)
        return benefit_factors(hours.astype(float))

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The rows of plan.csv, the best return on the budget's cash first."""
        rows = funded_rows(self.candidates, self.settings)
        rows = rows.join(kept_shares(self.candidates, self.settings, self.benefit_factors))
        rows = rows.join(self.communities[["name", "county", "hub_name"]], on="community_id")
        rows["hub_name"] = rows["hub_name"].where(rows["group"] == HUB, "")
        rows["burns_fuel"] = rows["fuel"] != ""
        gain_usd = rows["benefit_usd_per_year"] - rows["running_usd_per_year"]
        rows["return"] = rows["weight"] * gain_usd / rows["programme_usd"]
        return rows.sort_values("return", ascending=False, kind="stable")[list(PLAN_COLUMNS)]


def _of_each(table: pd.DataFrame | None, community_ids: pd.Index, columns: list[str]) -> pd.DataFrame:
    """Some columns of a table by community, which are blank where it or they are missing."""
    by_community = pd.DataFrame() if table is None else table.set_index("community_id")
    return by_community.reindex(index=community_ids, columns=columns)
