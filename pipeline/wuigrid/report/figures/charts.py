"""The kinds of chart in Perera et al. 2023, figures 3 to 9, drawn from this run's results."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wuigrid.io.geo.cells import shortened
from wuigrid.io.results.reader import Results
from wuigrid.report import colours
from wuigrid.report.brief.charts import HEATING_COLOURS, SEASON_COLOURS
from wuigrid.report.funnel import Step
from wuigrid.report.rounding import counted, exact_percent
from wuigrid.report.words import HEATING, SEASONS

if TYPE_CHECKING:  # matplotlib is slow to import, and a refresh seldom draws
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

Array = NDArray[np.float64]

COST = "lec_usd_per_kwh"
MOST_LABEL_LETTERS = 45  # more would crowd out the chart
MARKERS = "os^Dv<>"
LABELS = {
    "lec_usd_per_kwh": "Levelised cost, $ per kWh",
    "grid_integration": "Grid integration: share of demand bought",
    "co2_kg_per_kwh": "CO₂, kg per kWh",
    "unmet_share": "Demand unmet in outages",
    "lolp": "LOLP: yearly demand unserved",
}
SHARES = ("grid_integration", "unmet_share", "lolp")


@dataclass(frozen=True)
class Cases:
    """The featured communities. Charts of one community show the first."""

    labels: list[str]
    heatings: list[str]
    fronts: list[pd.DataFrame]
    days: list[pd.DataFrame]  # load_by_season, with kW per home

    @classmethod
    def of(cls, results: Results, chosen: pd.DataFrame) -> Cases:
        rows = list(chosen.itertuples())
        fronts = [results.front(row.community_id, row.heating) for row in rows]
        return cls(
            labels=[
                f"{shortened(row.name, MOST_LABEL_LETTERS)}, {counted(row.n_homes, 'home')}" for row in rows
            ],
            heatings=[row.heating for row in rows],
            fronts=[front.assign(unmet_share=1 - front["shutoff_served_share"]) for front in fronts],
            days=days_per_home(results, chosen),
        )

    def day(self, case: int, heating: str, season: str | None = None) -> pd.Series:
        """kW per home by hour, in one season or averaged over the four."""
        days = self.days[case]
        rows = days[(days["heating"] == heating) & days["season"].isin([season] if season else SEASONS)]
        return rows.groupby(rows["hour"] + 0.5)["kw"].mean()


def days_per_home(results: Results, communities: pd.DataFrame) -> list[pd.DataFrame]:
    days = map(results.load_by_season, communities["community_id"])
    return [
        day.assign(kw=day["load_kw"] / max(n_homes, 1))
        for day, n_homes in zip(days, communities["n_homes"], strict=True)
    ]


Drawing = tuple[str, Callable[[Cases, "Figure"], None], list[pd.DataFrame]]


def charts_for(cases: Cases) -> dict[str, Drawing]:
    """By file stem: the caption, the drawing function, and the tables that it draws from."""
    first = cases.labels[0]
    charts: dict[str, Drawing] = {
        "demand": ("Demand by place and season", demand, cases.days),
        "heating": (f"Demand under each heating option: {first}", heating, cases.days[:1]),
        "cost_and_grid": ("Least cost at each level of grid integration", cost_and_grid, cases.fronts),
        "spread": ("The spread of designs in each community", spread, cases.fronts),
    }
    if cases.fronts[0]["shutoff_served_share"].notna().all():
        for stem, name, column in (
            ("grid", "grid integration", "grid_integration"),
            ("co2", "CO₂", "co2_kg_per_kwh"),
        ):
            charts[f"front_{stem}"] = (
                f"Cost, {name} and shutoffs: {first}",
                partial(first_front, column),
                cases.fronts[:1],
            )
    return charts


def label_axis(axis: Axis, column: str) -> None:
    axis.set_label_text(LABELS[column])
    if column in SHARES:
        axis.set_major_formatter(lambda share, _: exact_percent(round(share, 9)))


def funnel(steps: list[Step], figure: Figure) -> None:
    figure.set_size_inches(9, 3.2)
    axes = figure.subplots()
    counts = [step.count for step in steps]
    bars = axes.barh(
        [f"{step.title}\n{fill(step.test, 60)}" for step in steps], counts, color=colours.BLUE, height=0.6
    )
    axes.bar_label(bars, [f"{count:,}" for count in counts], padding=4)
    axes.set(xlabel="Settlements", xlim=(0, 1.08 * max(*counts, 1)))
    axes.locator_params(axis="x", integer=True)
    axes.invert_yaxis()


def demand(cases: Cases, figure: Figure) -> None:
    figure.set_size_inches(9, 5.4)
    by_place, by_season = figure.subplots(1, 2, sharey=True)
    for case, label in enumerate(cases.labels):
        style = {
            "color": colours.SERIES[case],
            "marker": MARKERS[case],
            "markevery": (case, 7),
            "markersize": 4,
        }
        by_place.plot(cases.day(case, cases.heatings[case]), label=label, **style)
    for season, marker in zip(SEASONS, MARKERS, strict=False):
        day = cases.day(0, cases.heatings[0], season)
        by_season.plot(
            day,
            label=season.capitalize(),
            color=SEASON_COLOURS[season],
            marker=marker,
            markevery=6,
            markersize=4,
        )
    by_place.set(title="An average day in each place", ylabel="kW per home", ylim=(0, None))
    by_season.set(title=f"By season:\n{fill(cases.labels[0], 45)}")
    for axes in (by_place, by_season):
        axes.set(xlabel="Hour, standard time", xticks=range(0, 25, 6))
        axes.legend(fontsize=7.5, loc="upper left", bbox_to_anchor=(0, -0.18))


def heating(cases: Cases, figure: Figure) -> None:
    panels = figure.subplots(1, 2, sharey=True)
    for axes, season in zip(panels, ("winter", "summer"), strict=True):
        for option, dashes in zip(cases.days[0]["heating"].unique(), ("-", "--", ":", "-."), strict=False):
            axes.plot(
                cases.day(0, option, season),
                dashes,
                label=HEATING[option],
                color=HEATING_COLOURS[option],
                lw=2,
            )
        axes.set(title=season.capitalize(), xlabel="Hour, standard time", xticks=range(0, 25, 6))
    panels[0].set(ylabel="kW per home", ylim=(0, None))
    panels[1].legend()


def least_cost_curve(front: pd.DataFrame, other: str) -> pd.DataFrame:
    """The designs that no other beats on both cost and `other`."""
    ordered = front.sort_values([other, COST])
    cost = ordered[COST]
    return ordered[cost < cost.cummin().shift(fill_value=np.inf)]


def cost_and_grid(cases: Cases, figure: Figure) -> None:
    axes = figure.subplots()
    for label, designs, colour, marker in zip(
        cases.labels, cases.fronts, colours.SERIES, MARKERS, strict=False
    ):
        curve = least_cost_curve(designs, "grid_integration")
        axes.plot(
            curve["grid_integration"], curve[COST], marker=marker, ms=4, lw=1, color=colour, label=label
        )
    label_axis(axes.xaxis, "grid_integration")
    axes.set(ylabel=LABELS[COST], ylim=(0, None))
    axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))


def least_cost_within(x: Array, y: Array, cost: Array, x_limits: Array, y_limits: Array) -> Array:
    """The cheapest design within each pair of limits, a row for each of `y_limits`; infinite where none is.

    Contours of the costs themselves would be noise, since the front has a fourth objective.
    """
    within = (x <= x_limits[None, :, None]) & (y <= y_limits[:, None, None])
    return np.asarray(np.where(within, cost, np.inf).min(axis=2))


def first_front(other: str, cases: Cases, figure: Figure) -> None:
    three_objectives(cases.fronts[0], other, "unmet_share", figure)


def three_objectives(front: pd.DataFrame, across: str, up: str, figure: Figure) -> None:
    """Cost as colour. Each panel has its own scale, since the least costs span far less than all of them."""
    x, y, cost = (front[column].to_numpy(float) for column in (across, up, COST))
    points, contours = figure.subplots(1, 2, sharex=True, sharey=True)
    dots = points.scatter(x, y, c=cost, s=16, cmap="cividis", vmax=np.quantile(cost, 0.95))
    x_limits = np.linspace(x.min(), x.max() + 1e-6, 150)
    y_limits = np.linspace(0, 1, 150) ** 2 * (y.max() + 1e-6)  # finer near zero, where cost climbs
    surface = np.ma.masked_invalid(least_cost_within(x, y, cost, x_limits, y_limits))
    from matplotlib.ticker import MaxNLocator

    levels = MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(
        cost.min(), np.quantile(surface.compressed(), 0.97) + 1e-3
    )
    bands = contours.contourf(x_limits, y_limits, surface, levels=levels, extend="max", cmap="viridis")
    for axes, title, coloured in (
        (points, "Designs on the front", dots),
        (contours, "Least cost within both limits", bands),
    ):
        axes.set_title(title)
        axes.use_sticky_edges = False
        label_axis(axes.xaxis, across)
        figure.colorbar(coloured, ax=axes, label=LABELS[COST], extend="max")
    label_axis(points.yaxis, up)


def spread(cases: Cases, figure: Figure) -> None:
    has_shutoffs = any(front["unmet_share"].notna().any() for front in cases.fronts)
    boxes(cases.labels, cases.fronts, [COST, "unmet_share"] if has_shutoffs else [COST], figure)


def boxes(labels: list[str], fronts: list[pd.DataFrame], columns: list[str], figure: Figure) -> None:
    """A panel for each column, with a box for each front."""
    row = figure.subplots(1, len(columns), sharey=True, squeeze=False)[0]
    for axes, column in zip(row, columns, strict=True):
        axes.boxplot(
            [front[column].dropna() for front in fronts],
            orientation="horizontal",
            patch_artist=True,
            boxprops={"facecolor": colours.SKY},
            medianprops={"color": colours.INK},
            flierprops={"markersize": 2},
            manage_ticks=False,
            widths=0.5,
        )
        axes.set_xlim(0, None)
        label_axis(axes.xaxis, column)
    row[0].set_yticks(range(1, len(labels) + 1), labels)
    row[0].set(title="Boxes hold the middle half of the front", ylim=(len(labels) + 0.6, 0.4))
