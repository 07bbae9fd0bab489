"""The advice and the plan in a few lines, for the end of a run."""

from collections import defaultdict
from pathlib import Path

from wuigrid.report.advice.wording import GROUP_LABELS, OPTION_PHRASES, how_many, is_close_call
from wuigrid.report.rounding import counted, usd
from wuigrid.runner.batches import read_rows
from wuigrid.settings.option_table import DO_NOTHING

Row = dict[str, str]


def advice_lines(path: Path) -> list[str]:
    """From the report's advice.csv. There are none if no community has advice."""
    rows = read_rows(path) if path.is_file() else []
    if not rows:
        return []
    bought = [row for row in rows if row["option"] != DO_NOTHING]
    if not bought:
        return ["Advice: do nothing. No backup is worth its price."]
    by_line = defaultdict(list)
    for row in bought:
        by_line[row["group"], row["option"]].append(row)
    lines = [
        f"Advice: {usd(_total(bought, 'capital_usd'))} of backup, which costs "
        f"{usd(_total(bought, 'cost_usd_per_year'))} a year in all and avoids "
        f"{usd(_total(bought, 'benefit_usd_per_year'))} a year of losses, at values that are partly assumed.",
        *map(_line, sorted(by_line.values(), key=lambda rows: -_total(rows, "net_benefit_usd_per_year"))),
    ]
    if any(row["fuel"] for row in bought):
        lines.append(
            "  Fuel's hazards are not priced. The report names them, and the best choice without fuel."
        )
    return lines


def community_lines(report: Path, community_id: str) -> list[str]:
    """What one community is advised to buy, and where its brief is. There are none if it has no advice."""
    path = report / "advice.csv"
    rows = [row for row in read_rows(path) if row["community_id"] == community_id] if path.is_file() else []
    if not rows:
        return []
    bought = [row for row in rows if row["option"] != DO_NOTHING]
    verdict = f"{usd(_total(bought, 'capital_usd'))} of backup" if bought else "do nothing"
    return [
        f"{rows[0]['name']} ({community_id}): {verdict}.",
        *(
            f"  {GROUP_LABELS[row['group']]}: {OPTION_PHRASES[row['option']]}, "
            f"about {how_many(row['group'], float(row['count']))}, for {usd(float(row['capital_usd']))}."
            for row in bought
        ),
        f"  Its brief: {report / 'communities' / community_id}.html",
    ]


def plan_lines(path: Path, budget_usd: float | None) -> list[str]:
    """From the report's plan.csv. There are none for a study with no budget."""
    if not budget_usd or not path.is_file():
        return []
    rows = read_rows(path)
    return [
        f"Plan: it spends {usd(_total(rows, 'programme_usd'), 3)} of the {usd(budget_usd, 3)}, and avoids "
        f"{usd(_total(rows, 'benefit_usd_per_year'))} a year of losses. {path.name} lists what it buys."
    ]


def _total(rows: list[Row], column: str) -> float:
    return sum(float(row[column]) for row in rows)


def _line(rows: list[Row]) -> str:
    """Of the rows of one group and one option."""
    who, what = GROUP_LABELS[rows[0]["group"]], OPTION_PHRASES[rows[0]["option"]]
    fuels = " or ".join(sorted({row["fuel"] for row in rows if row["fuel"]}))
    communities = counted(len(rows), "community", "communities")
    count = how_many(rows[0]["group"], _total(rows, "count"))
    n_close_calls = sum(is_close_call(float(row["chance_advised"])) for row in rows)
    return (
        f"  {who}: {what}{f' ({fuels})' if fuels else ''} in {communities}, about {count} in all"
        f"{f'; a close call in {n_close_calls:,}' if n_close_calls else ''}."
    )
