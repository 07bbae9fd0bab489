"""One row for each community, and the totals that are added up from those rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.report.advice.tables import NET_PER_HOME, advised_rows, sums_by_community
from wuigrid.report.conditions import may_be_ranked
from wuigrid.report.verdicts import BACKUP, Verdicts
from wuigrid.report.words import community_name
from wuigrid.settings.option_table import in_family
from wuigrid.settings.report import Report

RECOMMENDED_FIGURES = (
    *("pv_kw", "wind_kw", "battery_kwh", "generator_kw", "capital_usd", "npc_usd", "usd_per_home_month"),
    *("lec_usd_per_kwh", "payback_years", "shutoff_served_share", "lolp", "ride_through_share"),
    *("ride_through_share_with_failures", "home_hours_avoided_per_year", "co2_saved_kg_per_year"),
    *("renewable_share", "generator_hours", "resilience_index"),
    *("capital_low_usd", "capital_high_usd", "pv_land_m2", "shutoff_served_share_with_failures"),
)
CONDITIONS = [
    *("elevation_m", "kwh_per_home", "utility", "shutoff_hours_per_year", "other_outage_hours_per_year"),
    *("climate_basis", "use_basis", "outage_basis", "tariff_basis"),
]
# Earlier releases wrote none of these.
HOUSEHOLDS = ["homes_ordinary", "homes_well", "homes_medical", "homes_vacant", "shops", "households_basis"]
UNKNOWN_VULNERABILITY = 0.5  # a community outside the layer is weighed as the median
NO_COUNTY = "County not known"


def lead_heating(results: Results) -> dict[str, str]:
    """The heating option that stands for each designed community in totals and rankings."""
    wanted = results.run["study"]["report"]["heating"]
    return {
        name: wanted if wanted in options else options[0] for name, options in results.designed_for.items()
    }


def verdicts_of(results: Results) -> Verdicts:
    return Verdicts(results, lead_heating(results))


def summarise(
    results: Results, vulnerability: pd.Series | None = None, verdicts: Verdicts | None = None
) -> pd.DataFrame:
    """Each community's advice, verdict, recommended microgrid and conditions. Blank without a design."""
    table = results.communities.set_index("community_id")
    table["name"] = _distinct_names(table)
    table["heating"] = pd.Series(lead_heating(results), dtype=str).reindex(table.index).fillna("")

    wanted = [*RECOMMENDED_FIGURES, "dark_hours_per_year", "meets_target", "at_upper_bound"]
    picks = results.picks.reindex(columns=["community_id", "heating", "pick", *wanted])
    picks = picks[picks["heating"].to_numpy() == table["heating"].reindex(picks["community_id"]).to_numpy()]
    recommended, today, generator = (
        picks[picks["pick"] == pick].set_index("community_id").reindex(table.index)
        for pick in ("recommended", "grid_only", "generator_only")
    )
    table[list(RECOMMENDED_FIGURES)] = recommended[list(RECOMMENDED_FIGURES)].astype(float)
    table["meets_target"] = recommended["meets_target"].astype("boolean")
    table["at_upper_bound"] = recommended["at_upper_bound"].astype(object).fillna("")
    table["grid_only_usd_per_home_month"] = today["usd_per_home_month"].astype(float)
    table["grid_only_dark_hours_per_year"] = today["dark_hours_per_year"].astype(float)
    for column in ("capital_usd", "usd_per_home_month", "home_hours_avoided_per_year"):
        table[f"generator_only_{column}"] = (
            generator[column].astype(float).where(generator["capital_usd"] > 0)
        )
    payers = table["n_homes"].clip(lower=1)  # a metered site without homes is designed as one customer
    table["net_usd_per_home_month"] = table["usd_per_home_month"] - table["grid_only_usd_per_home_month"]
    table["net_usd_per_year"] = table["net_usd_per_home_month"] * 12 * payers
    table["capital_usd_per_home"] = table["capital_usd"] / payers
    table["excluded_wire_burial_usd"] = _excluded_wire_burial_usd(results)
    table["vulnerability"] = np.nan if vulnerability is None else vulnerability.reindex(table.index)

    # Capital is the divisor because net cost may be zero or below, and a budget is spent on capital.
    helps = (table["capital_usd"] > 0) & (table["home_hours_avoided_per_year"] > 0)
    per_usd = (table["home_hours_avoided_per_year"] / table["capital_usd"]).where(helps)
    table["home_hours_per_1000_usd"] = per_usd * 1000
    table["weight"] = 1.0
    if vulnerability is not None:
        extra = Report(**results.run["study"]["report"]).vulnerability_weight
        table["weight"] += extra * table["vulnerability"].fillna(UNKNOWN_VULNERABILITY)
    ranking_weight = table["weight"].where(may_be_ranked(results, table.index))
    table["rank"] = (per_usd * ranking_weight).rank(ascending=False, method="first")
    table = _with_verdicts(table, verdicts or verdicts_of(results), ranking_weight)
    table = _with_advice(table, advised_rows(results, lead_heating(results)), ranking_weight)
    if results.conditions is not None:
        table = table.join(results.conditions.set_index("community_id").filter([*CONDITIONS, *HOUSEHOLDS]))
    return table.reset_index().sort_values(["rank", "community_id"], ignore_index=True)


def _with_verdicts(table: pd.DataFrame, verdicts: Verdicts, ranking_weight: pd.Series) -> pd.DataFrame:
    """`ranking_weight` is blank for a community that gets no rank."""
    table = table.join(verdicts.table)
    for name in verdicts.table:
        is_text = name in ("best_option", "decides_most")
        table[name] = table[name].astype(object).fillna("") if is_text else table[name].astype(float)
    table["backup_rank"] = (table["backup_usd_per_home_hour"] / ranking_weight).rank(method="first")
    table["chance_near_top"] = verdicts.chance_near_top(ranking_weight).where(ranking_weight.notna())
    return table


def _with_advice(table: pd.DataFrame, advised: pd.DataFrame, ranking_weight: pd.Series) -> pd.DataFrame:
    """A community that should buy nothing gets no rank."""
    table = table.join(sums_by_community(advised))
    table[NET_PER_HOME] = table["advised_net_benefit_usd_per_year"] / table["n_homes"].clip(lower=1)
    merit = (table[NET_PER_HOME] * ranking_weight).where(table[NET_PER_HOME] > 0)
    table["advice_rank"] = merit.rank(ascending=False, method="first")
    return table


def _distinct_names(communities: pd.DataFrame) -> pd.Series:
    """Where two have one name, their ids tell them apart."""
    ids = communities.index.to_series()
    written = communities["name" if "name" in communities else "place"]  # older results have no names
    names = pd.Series(list(map(community_name, ids, written)), index=ids, dtype=str)
    return names.mask(names.duplicated(keep=False), names + " (" + ids + ")")


def _excluded_wire_burial_usd(results: Results) -> pd.Series:
    designs = {name: results.design(name) for name in results.designed_for}
    costs = {
        name: 0 if facts["wires_included"] else facts["wire_burial_usd"] for name, facts in designs.items()
    }
    return pd.Series(costs, dtype=float)


@dataclass(frozen=True)
class Totals:
    """Sums over the designed communities. Monthly costs are averages over their homes."""

    communities: int
    designed: int
    homes: int
    designed_homes: int
    capital_usd: float
    capital_low_usd: float
    capital_high_usd: float
    excluded_wire_burial_usd: float
    net_usd_per_year: float
    usd_per_home_month: float
    grid_only_usd_per_home_month: float
    home_hours_avoided_per_year: float
    hours_avoided_per_home: float
    grid_only_dark_hours_per_year: float
    co2_saved_kg_per_year: float
    generator_only_capital_usd: float  # blank unless every community can have a generator
    generator_only_usd_per_home_month: float
    generator_only_hours_avoided_per_home: float
    microgrids: int  # this and the next three are of each community's best option
    home_systems: int
    best_capital_usd: float
    backup_usd_per_home_month: float
    advised_customers: float
    advised_capital_usd: float
    advised_cost_usd_per_year: float
    advised_benefit_usd_per_year: float


def totals(summary: pd.DataFrame) -> Totals:
    designed, homes = summary["status"].to_numpy() == "designed", summary["n_homes"].to_numpy(int)
    payers = homes[designed].clip(min=1)

    def figures(column: str) -> np.ndarray:
        return summary[column].to_numpy(float)[designed]

    def total(column: str) -> float:
        known = figures(column)[np.isfinite(figures(column))]
        return float(known.sum()) if len(known) else np.nan

    def per_home(column: str) -> float:
        return float(np.average(figures(column), weights=payers)) if designed.any() else np.nan

    n_payers, backup_usd = max(payers.sum(), 1), figures(BACKUP).clip(min=0)
    priced = np.isfinite(backup_usd)
    return Totals(
        communities=len(summary),
        designed=int(designed.sum()),
        homes=int(homes.sum()),
        designed_homes=int(homes[designed].sum()),
        capital_usd=total("capital_usd"),
        capital_low_usd=total("capital_low_usd"),
        capital_high_usd=total("capital_high_usd"),
        excluded_wire_burial_usd=total("excluded_wire_burial_usd"),
        net_usd_per_year=total("net_usd_per_year"),
        usd_per_home_month=per_home("usd_per_home_month"),
        grid_only_usd_per_home_month=per_home("grid_only_usd_per_home_month"),
        home_hours_avoided_per_year=total("home_hours_avoided_per_year"),
        hours_avoided_per_home=total("home_hours_avoided_per_year") / n_payers,
        grid_only_dark_hours_per_year=per_home("grid_only_dark_hours_per_year"),
        co2_saved_kg_per_year=total("co2_saved_kg_per_year"),
        generator_only_capital_usd=float(figures("generator_only_capital_usd").sum()),
        generator_only_usd_per_home_month=per_home("generator_only_usd_per_home_month"),
        generator_only_hours_avoided_per_home=total("generator_only_home_hours_avoided_per_year") / n_payers,
        microgrids=int(summary["best_option"].isin(in_family("microgrid")).sum()),
        home_systems=int(summary["best_option"].isin(in_family("home")).sum()),
        best_capital_usd=total("best_capital_usd"),
        backup_usd_per_home_month=np.average(backup_usd[priced], weights=payers[priced])
        if priced.any()
        else np.nan,
        advised_customers=total("advised_customers"),
        advised_capital_usd=total("advised_capital_usd"),
        advised_cost_usd_per_year=total("advised_cost_usd_per_year"),
        advised_benefit_usd_per_year=total("advised_benefit_usd_per_year"),
    )


def by_county(summary: pd.DataFrame) -> pd.DataFrame:
    """Totals for each county, those with most homes first."""
    rows = [
        {"county": county or NO_COUNTY, **vars(totals(rows))} for county, rows in summary.groupby("county")
    ]
    table = pd.DataFrame(rows, columns=["county", *Totals.__dataclass_fields__])
    return table.sort_values(["homes", "county"], ascending=[False, True], ignore_index=True)


def by_heating(results: Results) -> pd.DataFrame:
    """Use and cost per home under each heating option, over the communities that have every option.

    Design figures are blank for an option that was not designed for all of those communities.
    """
    loads = results.load_by_heating.reindex(
        columns=["community_id", "heating", "yearly_kwh", "peak_kw", "bill_usd_per_home_month"]
    )
    loads = loads[loads["heating"] != "metered"]
    loads = loads[loads.groupby("community_id")["heating"].transform("size") == loads["heating"].nunique()]
    picks = results.picks.reindex(columns=["community_id", "heating", "pick", *RECOMMENDED_FIGURES])
    rows = []
    for heating, group in loads.groupby("heating", sort=False):
        option = group.set_index("community_id")
        homes = results.communities.set_index("community_id")["n_homes"].reindex(option.index)
        chosen, baseline = (
            picks[(picks["pick"] == pick) & (picks["heating"] == heating)]
            .set_index("community_id")
            .reindex(option.index)
            for pick in ("recommended", "grid_only")
        )
        sums = {
            "kwh_per_home": option["yearly_kwh"],
            "peak_kw_per_home": option["peak_kw"],
            "bill_usd_per_home_month": option["bill_usd_per_home_month"] * homes,
            "grid_only_usd_per_home_month": baseline["usd_per_home_month"] * homes,
            "usd_per_home_month": chosen["usd_per_home_month"] * homes,
            "capital_usd_per_home": chosen["capital_usd"],
        }
        rows.append(
            {"heating": heating} | {key: v.sum(skipna=False) / homes.sum() for key, v in sums.items()}
        )
    return pd.DataFrame(rows)
