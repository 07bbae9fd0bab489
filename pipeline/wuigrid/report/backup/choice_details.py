"""The table and the chart that set a facility's options side by side."""

import numpy as np
import pandas as pd

from wuigrid.io.results.backup import BackupResults
from wuigrid.report import colours
from wuigrid.report.backup.parts import Columns, Table, table_of
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import usd

COST_LINES = {
    "generator": "Generator and tank",
    "battery": "Battery",
    "pv": "Panels",
    "controls": "Controls",
    "incentives": "Incentives",
    "fuel": "Fuel",
    "grid": "Electricity bills",
}
# The mix is the cheapest with bills counted, which need not be the best backup. Files keep the released name.
_PAGE_NAMES = {"Best mix": "Mix sized for bills"}
_OTHER_COLOURS = colours.SERIES[:-1]  # the last is the chosen option's


def label_of(system: str) -> str:
    """The page's name for a system of the result files."""
    return _PAGE_NAMES.get(system, system)


def cost_table(results: BackupResults) -> Table:
    costs = results.tables["costs"].pivot_table("usd_per_year", "system", "line", sort=False)
    costs = costs.loc[:, costs.any()].assign(total=costs.sum(axis=1)).reset_index()
    columns: Columns = {"system": ("Option", label_of)}
    columns |= {
        line: (label, lambda value: usd(value, 3))
        for line, label in (COST_LINES | {"total": "In all"}).items()
    }
    years = results.tables["site"]["years"].item()
    note = f"Purchases, replacements and upkeep are spread evenly over {years} years, with interest."
    if "controls" in costs:
        note += " Controls are the switches and electronics that let a battery run the site without the grid."
    return table_of("A year's cost, line by line", costs, columns, note=note)


def survival_charts(results: BackupResults, chosen: pd.Series) -> list[Chart]:
    """One chart, or none if no option serves anything.

    Options often share a generator, and so a line. Each line is drawn once, and the chosen option's on top.
    """
    summary, table = results.summary, results.tables["survival"]
    serving = summary["system"][summary["served_share"] > 0].tolist()
    curves = {system: table[table["system"] == system] for system in serving}
    names_by_line: dict[bytes, list[str]] = {}
    for system in sorted(serving, key=lambda system: system != chosen.system):
        line = np.round(curves[system]["survival_with_failures"].to_numpy(), 4).tobytes()
        names_by_line.setdefault(line, []).append(system)

    series = []
    for row, (first, *alike) in enumerate(names_by_line.values()):
        name = label_of(first)
        hours = curves[first]["hours"]
        share = curves[first]["survival_with_failures"]
        also = "".join(f", and {label_of(system).lower()}" for system in alike)
        if first == chosen.system:
            standing = "advised" if chosen.best else "the nearest"
            series.append(Series(f"{name} ({standing}){also}", hours, share, "line", colours.INK))
        else:
            series.append(
                Series(name + also, hours, share, "dashed", _OTHER_COLOURS[row % len(_OTHER_COLOURS)])
            )
    series.sort(key=lambda one: one.kind == "line")
    chart = Chart(
        "How long the power stays on",
        Axis("Hours into an outage", from_zero=True, tick_step=24),
        Axis("Chance of no gap yet", "share"),
        series,
        note="Breakdowns are counted. A line falls steeply where a tank or a battery runs out.",
    )
    return [chart] if series else []
