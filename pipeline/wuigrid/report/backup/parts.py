"""The pieces from which each method makes its part of the page."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from wuigrid.io.results.backup import BackupResults
from wuigrid.report.charts import Chart, Kind, Series
from wuigrid.report.rounding import number, usd
from wuigrid.report.units import Unit

UNSERVED_COLOUR = "#b3261e"
Columns = dict[str, tuple[str, Callable[[Any], str]]]


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    rows: list[list[str]]
    text_columns: int = 1
    note: str = ""


@dataclass(frozen=True)
class Part:
    headline: str
    tables: list[Table]
    charts: list[Chart]
    more_tables: list[Table] = field(default_factory=list)


def table_of(
    title: str, frame: pd.DataFrame, columns: Columns, text_columns: int = 1, note: str = ""
) -> Table:
    """`columns` gives each one's heading and format. One that is absent or wholly blank is left out."""
    shown = {name: how for name, how in columns.items() if name in frame and frame[name].notna().any()}
    rows = [[write(row[name]) for name, (_, write) in shown.items()] for row in frame.to_dict("records")]
    return Table(title, [heading for heading, _ in shown.values()], rows, text_columns, note)


def lines_by(
    frame: pd.DataFrame, group: str, x: str, y: str, name: Callable[[Any], str] = str, kind: Kind = "line"
) -> list[Series]:
    return [Series(name(key), rows[x], rows[y], kind) for key, rows in frame.groupby(group, sort=False)]


def flow_areas(steps: pd.DataFrame, end_h: float, labels: dict[str, str]) -> list[Series]:
    """Powers that hold for a step, as stacked blocks under the load; what is taken up lies below zero."""
    edges_h = [*steps["begin_h"], end_h]
    x = [hour for at in range(len(steps)) for hour in edges_h[at : at + 2]]
    series = []
    for column, label in labels.items():
        if column not in steps:
            continue
        given, taken = steps[column].clip(lower=0), steps[column].clip(upper=0)
        if given.max() > 1e-6:
            colour = UNSERVED_COLOUR if column == "unserved_kw" else None
            series.append(Series(label, x, given.repeat(2), "area", colour, stack="given"))
        if taken.min() < -1e-6:
            series.append(
                Series(
                    "Catching up" if column == "shifted_kw" else f"{label}, charging",
                    x,
                    taken.repeat(2),
                    "area",
                    stack="taken",
                )
            )
    return [*series, Series("Load", x, steps["load_kw"].repeat(2), colour="#222222")]


def tested_on(results: BackupResults) -> str:
    """The outages on which coverage is measured."""
    if results.facility["outages"]["model"] == "season":
        return "the fixed outage windows"
    return "outages that the sizing never saw"


def size(value: float) -> str:
    return number(value, 3)


def in_unit(label: str, unit: Unit) -> tuple[str, Callable[[Any], str]]:
    """The heading and format of a metric column, in the reader's unit."""
    return f"{label}, {unit.many}", lambda metric: unit.figure(metric, 3)


def dollars(value: float) -> str:
    return usd(value, 3)


def yes_or_no(value: bool) -> str:
    return "yes" if value else "no"
