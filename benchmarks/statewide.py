"""The headlines of the two statewide studies. It judges nothing.

    python -m benchmarks.statewide [RESULTS ...]

Without arguments it runs `fire_country.yaml` and `parks.yaml`, which takes about half an hour on two cores.
"""

import sys
from pathlib import Path

import pandas as pd
import wuigrid

from benchmarks.reference import study_results

SIZES = [0, 25, 50, 100, 200, 100_000]


def advice(results: Path) -> pd.DataFrame:
    """What is advised to each group, in all, and where the outages are more than a default."""
    run = wuigrid.open_results(results)
    rows = run.advice.query("advised").merge(run.conditions[["community_id", "ranked"]])
    rows["ranked_capital_usd"] = rows["capital_usd"] * rows["ranked"]
    columns = ["count", "capital_usd", "ranked_capital_usd", "cost_usd_per_year", "benefit_usd_per_year"]
    return rows.groupby(["group", "option"])[[*columns, "outage_cost_usd_per_year"]].sum()


def plan(results: Path) -> pd.DataFrame:
    """What the study's budget buys for each group, and in all."""
    rows = pd.read_csv(results / "report/plan.csv")
    columns = ["count", "programme_usd", "cost_usd_per_year", *rows.filter(like="benefit_usd")]
    table = rows.groupby(["group", "option"])[columns].sum()
    table.loc[("in all", ""), :] = table.sum()
    return table


def shared_meter(results: Path) -> pd.DataFrame:
    """By the number of homes: where that microgrid lowers a home's monthly costs, and the medians of why."""
    run = wuigrid.open_results(results)
    options = run.options.set_index(["option", "community_id"])
    microgrid, today = options.loc["microgrid_shared_meter"], options.loc["do_nothing"]
    table = pd.DataFrame({"saved_usd": today.usd_per_home_month - microgrid.usd_per_home_month})
    table["backup_usd"] = microgrid.backup_usd_per_home_month
    table["saved_without_backup_usd"] = table["saved_usd"] + table["backup_usd"]
    conditions = run.conditions.set_index("community_id").loc[table.index]
    pays = table["saved_usd"] > 0
    print(
        "It pays under",
        conditions["utility"][pays].replace("", "unknown").value_counts(dropna=False).to_dict(),
    )
    sizes = pd.cut(
        conditions.filter(regex="^homes_(ordinary|well|medical|vacant)$").sum(axis=1).round(), SIZES
    )
    return (
        table.groupby(sizes)
        .median()
        .assign(communities=sizes.value_counts(), pays_in=pays.groupby(sizes).sum())
    )


def main() -> int:
    for results in [*map(Path, sys.argv[1:])] or [study_results("fire_country"), study_results("parks")]:
        table = advice(results)
        print(results.name, table.round().to_string(), table.sum().round().to_string(), sep="\n")
        print(plan(results).round().to_string())
        if "microgrid_shared_meter" in set(wuigrid.open_results(results).advice["option"]):
            print(shared_meter(results).round().to_string())
    return 0


if __name__ == "__main__":
    sys.exit(main())
