"""Maps for print, with a legend and a scale bar."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from wuigrid.report import colours
from wuigrid.report.advice.tables import NET_PER_HOME
from wuigrid.report.figures.backdrop import Backdrop
from wuigrid.report.figures.map_names import Names
from wuigrid.report.land.basemap import Box, ground_km_per_map_km, mercator_km
from wuigrid.report.land.ground import Floats
from wuigrid.report.rounding import counted, round_length
from wuigrid.report.units import Units
from wuigrid.report.words import HAZARDS, MICROGRID, OPTIONS, WHOLE_HOMES

if TYPE_CHECKING:  # matplotlib is slow to import, and a refresh seldom draws
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

MOST_NAMES = 15
# In square points. A dot's area goes with its homes, and the largest is smaller where there are many dots.
_ALL_DOTS_AREA, _LARGEST_DOT_AREAS, _SMALLEST_DOT_AREA = 24_000, (30, 150), 5


@dataclass(frozen=True)
class Measure:
    column: str
    caption: str
    label: str
    names_microgrids: bool = False


MEASURES = {
    "map_advice": Measure(
        NET_PER_HOME,
        "Where the advised backup gains most",
        "Losses avoided less the cost, $ per home a year",
    ),
    "map_homes": Measure("n_homes", "The communities and their homes", "Homes"),
    "map_verdict": Measure("best_option", WHOLE_HOMES, "", names_microgrids=True),
    "map_cost": Measure(
        "usd_per_home_month",
        "For engineers: monthly cost with a microgrid on one shared meter",
        "$ per home per month",
        names_microgrids=True,
    ),
    "map_priority": Measure(
        "home_hours_per_1000_usd",
        "For engineers: hours of outage spared by a microgrid on one shared meter",
        "Hours a year, added up over the homes, per $1,000",
        names_microgrids=True,
    ),
}


def community_map(backdrop: Backdrop, communities: pd.DataFrame, measure: Measure, figure: Figure) -> None:
    figure.set_size_inches(7.5, 7.6)
    axes, basemap = figure.subplots(), backdrop.basemap
    ground_keys = _draw_ground(axes, backdrop)
    communities = communities.sort_values("n_homes", ascending=False, kind="stable")  # small dots lie on top
    points = mercator_km(communities["longitude"], communities["latitude"])
    most_homes = max(communities["n_homes"].max(), 1)
    largest_area = float(np.clip(_ALL_DOTS_AREA / len(points), *_LARGEST_DOT_AREAS))

    def area_of(n_homes: Any) -> Any:
        return np.maximum(largest_area * n_homes / most_homes, _SMALLEST_DOT_AREA)

    areas = area_of(communities["n_homes"].to_numpy(float))
    colour_keys = _draw_dots(axes, figure, points, areas, communities[measure.column], measure)
    shown_homes = sorted({max(round(round_length(most_homes / step)), 1) for step in (1, 4, 16)})
    size_keys = [_dot(colours.GREY, counted(n, "home"), area_of(n)) for n in shown_homes]

    radii = np.sqrt(areas) / 2
    names = Names(axes, backdrop.view, points, radii)
    if len(points) <= MOST_NAMES:
        for point, radius, name in zip(points, radii, communities["name"], strict=True):
            names.beside(point, radius, name, gid="name")
    names.towns(basemap.towns)
    frame = shapely.box(*backdrop.view)
    counties = [label for label in basemap.county_labels if shapely.intersects_xy(frame, *label[1:])]
    for county in counties if len(counties) <= MOST_NAMES else ():
        names.county(*county)

    keys = [*colour_keys, *size_keys, *ground_keys]
    axes.legend(
        handles=keys,
        loc="upper left",
        bbox_to_anchor=(0, 0),
        ncols=4,
        fontsize=8,
        columnspacing=1,
        labelspacing=1,
    )
    if measure.names_microgrids:
        axes.set_title(fill(f"This is not the advice. {MICROGRID}", 105), fontsize=8)
    _scale_bar(axes, backdrop.view, backdrop.units)


def _draw_ground(axes: Axes, backdrop: Backdrop) -> list[Artist]:
    """Returns the keys of its legend."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    basemap = backdrop.basemap
    west, south, east, north = backdrop.view
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], aspect=1, facecolor=colours.LAND)
    axes.spines[:].set(visible=True, color=colours.GREY)
    keys: list[Artist] = [
        Patch(color=colours.HAZARD[name], label=f"{HAZARDS[name]} hazard") for name in basemap.hazard_classes
    ]
    if backdrop.has_sea:
        keys.append(Patch(color=colours.SEA, label="Sea, or no terrain map"))
    axes.imshow(backdrop.pixels, extent=(west, east, south, north), interpolation="none")
    axes.plot(*basemap.road_lines.T, color=colours.ROAD, linewidth=0.4)
    axes.plot(*basemap.county_lines.T, color="#6d787f", linewidth=0.5)
    if basemap.county_labels:
        keys.append(Line2D([], [], color="#6d787f", linewidth=0.8, label="County line"))
    return keys


def _draw_dots(
    axes: Axes, figure: Figure, points: Floats, areas: Floats, values: pd.Series, measure: Measure
) -> list[Line2D]:
    """Returns the keys of its legend."""
    from matplotlib.colors import LinearSegmentedColormap

    def scatter(rows: NDArray[np.bool_], **colouring: Any) -> PathCollection:
        x, y = points[rows].T
        return axes.scatter(x, y, areas[rows], edgecolors=colours.INK, linewidths=0.4, zorder=3, **colouring)

    known, keys = (values.notna() & (values != "")).to_numpy(), []
    if measure.column == "best_option":
        scatter(known, c=values[known].map(colours.OPTIONS))
        keys += [_dot(colours.OPTIONS[name], label) for name, label in OPTIONS.items() if name in set(values)]
    else:
        ramp = LinearSegmentedColormap.from_list("wuigrid", colours.RAMP)
        low, high = np.quantile(values[known].astype(float), [0.02, 0.98], method="nearest")
        dots = scatter(known, c=values[known].astype(float), cmap=ramp, vmin=low, vmax=high)
        clipped = values.min() < low or values.max() > high
        figure.colorbar(
            dots, ax=axes, label=measure.label, shrink=0.55, extend="both" if clipped else "neither"
        )
    if not known.all():
        scatter(~known, c="white")
        keys.append(_dot("white", "No figure"))
    return keys


def _dot(colour: str, label: str, area: float = 36) -> Line2D:
    from matplotlib.lines import Line2D

    return Line2D([], [], marker="o", ms=area**0.5, ls="", mfc=colour, mec=colours.INK, mew=0.4, label=label)


def _scale_bar(axes: Axes, view: Box, units: Units) -> None:
    west, south, east, north = view
    span = east - west
    true_share = ground_km_per_map_km((south + north) / 2)
    length_m, label = units.scale_bar(1000 * span * true_share / 4)
    x, y = west + 0.04 * span, south + 0.04 * span
    axes.plot(
        [x, x + length_m / 1000 / true_share],
        [y, y],
        color=colours.INK,
        linewidth=2.5,
        solid_capstyle="butt",
        gid="scale",
    )
    axes.text(x, y + 0.012 * span, label)
    axes.text(0.97, 0.97, "N ↑", transform=axes.transAxes, ha="right", va="top")
