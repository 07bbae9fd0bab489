"""Maps for print, with a legend and a scale bar."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from PIL import Image

from wuigrid.report import colours
from wuigrid.report.advice.tables import NET_PER_HOME
from wuigrid.report.basemap import Basemap, Box, ground_km_per_map_km, mercator_km
from wuigrid.report.rounding import length_label, round_length
from wuigrid.report.words import HAZARDS, OPTIONS, WHOLE_HOMES

if TYPE_CHECKING:  # matplotlib is slow to import, and a refresh seldom draws
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

PRINTED_PIXELS = 1100  # about the map's own width in the PNG
MOST_NAMES = 15


@dataclass(frozen=True)
class Measure:
    column: str
    caption: str
    label: str


MEASURES = {
    "map_advice": Measure(
        NET_PER_HOME, "Where the advised backup gains most", "Net benefit, $ per home a year"
    ),
    "map_verdict": Measure("best_option", WHOLE_HOMES, ""),
    "map_homes": Measure("n_homes", "The communities and their homes", "Homes"),
    "map_cost": Measure(
        "usd_per_home_month",
        "Monthly cost with a microgrid, if the homes may share one meter",
        "$ per home per month",
    ),
    "map_priority": Measure(
        "home_hours_per_1000_usd",
        "Where a dollar spares most hours of shutoff",
        "Home-hours a year per $1,000",
    ),
}


def community_map(basemap: Basemap, communities: pd.DataFrame, measure: Measure, figure: Figure) -> None:
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    ramp = LinearSegmentedColormap.from_list("wuigrid", colours.RAMP)
    figure.set_size_inches(7.5, 7.3)
    axes = figure.subplots()
    west, south, east, north = view = _squared(basemap.view)
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], aspect=1, facecolor=colours.LAND)
    axes.spines[:].set(visible=True, color=colours.GREY)
    _paint(axes, basemap.picture, basemap.picture_box, view, Image.Resampling.NEAREST)
    if basemap.terrain:
        _paint(axes, basemap.terrain, basemap.terrain_box, view, Image.Resampling.BILINEAR)
    axes.plot(*basemap.road_lines.T, color=colours.ROAD, linewidth=0.4)
    axes.plot(*basemap.county_lines.T, color="#6d787f", linewidth=0.5)
    labels = [
        label
        for label in basemap.county_labels
        if abs(label[1] - (west + east) / 2) < 0.44 * (east - west) and south < label[2] < north
    ]
    for name, x, y in labels if len(labels) <= MOST_NAMES else ():
        axes.text(x, y, name.upper(), ha="center", color="#55626b", fontsize=8, clip_on=True)

    points = mercator_km(communities["longitude"], communities["latitude"])
    style: dict[str, Any] = {
        "s": 60 if len(points) < 100 else 14,
        "edgecolors": colours.INK,
        "linewidths": 0.4,
        "zorder": 3,
    }
    values, (x, y) = communities[measure.column], points.T
    known = (values.notna() & (values != "")).to_numpy()
    keys: list[Patch | Line2D] = []
    if measure.column == "best_option":
        axes.scatter(x[known], y[known], c=values[known].map(colours.OPTIONS), **style)
        keys += [_dot(colours.OPTIONS[name], label) for name, label in OPTIONS.items() if name in set(values)]
    else:
        low, high = np.quantile(values[known].astype(float), [0.02, 0.98], method="nearest")
        dots = axes.scatter(
            x[known], y[known], c=values[known].astype(float), cmap=ramp, vmin=low, vmax=high, **style
        )
        clipped = values.min() < low or values.max() > high
        figure.colorbar(
            dots, ax=axes, label=measure.label, shrink=0.55, extend="both" if clipped else "neither"
        )
    axes.scatter(x[~known], y[~known], c="white", **style)
    if len(points) <= MOST_NAMES:
        _name_dots(axes, points, communities["name"].tolist(), view)

    keys += [
        Patch(color=colours.HAZARD[name], label=f"{HAZARDS[name]} hazard") for name in basemap.hazard_classes
    ]
    if basemap.county_labels:
        keys.append(Line2D([], [], color="#6d787f", linewidth=0.8, label="County line"))
    if not known.all():
        keys.append(_dot("white", "No figure"))
    if keys:
        axes.legend(
            handles=keys, loc="upper left", bbox_to_anchor=(0, 0), ncols=4, fontsize=8, columnspacing=1
        )
    _scale_bar(axes, view)


def _dot(colour: str, label: str) -> Line2D:
    from matplotlib.lines import Line2D

    return Line2D([], [], marker="o", ls="", mfc=colour, mec=colours.INK, mew=0.4, label=label)


def _name_dots(axes: Axes, points: np.ndarray, names: list[str], view: Box) -> None:
    """Each name goes on the first side of its dot that is on the map and free of dots and other names."""
    span_km, frame = view[2] - view[0], shapely.box(*view)
    dot_km, letter_km, line_km = (share * span_km for share in (0.011, 0.0095, 0.022))
    taken = list(shapely.buffer(shapely.points(points), dot_km))
    for point, name in zip(points, names, strict=True):
        half = np.array([letter_km * len(name), line_km]) / 2
        for side in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            centre = point + (half + 1.1 * dot_km) * side
            room = shapely.box(*(centre - half), *(centre + half))
            if frame.contains(room) and not shapely.intersects(room, taken).any():
                x, y = centre - half * (side[0], 0)
                align = ("center", "left", "right")[side[0]]
                axes.text(x, y, name, ha=align, va="center", fontsize=7.5, gid="name")
                taken.append(room)
                break


def _squared(box: Box) -> Box:
    west, south, east, north = box
    x, y, half = (west + east) / 2, (south + north) / 2, max(east - west, north - south) / 2
    return x - half, y - half, x + half, y + half


def _paint(axes: Axes, path: Path, box: Box, view: Box, resampling: Image.Resampling) -> None:
    west, south, east, north = box
    with Image.open(path) as picture:
        across, down = picture.width / (east - west), picture.height / (north - south)
        window = (
            (view[0] - west) * across,
            (north - view[3]) * down,
            (view[2] - west) * across,
            (north - view[1]) * down,
        )
        size = (PRINTED_PIXELS, PRINTED_PIXELS)
        part = picture.convert("RGBA").transform(size, Image.Transform.EXTENT, window, resampling)
    axes.imshow(part, extent=(view[0], view[2], view[1], view[3]), interpolation="none")


def _scale_bar(axes: Axes, view: Box) -> None:
    west, south, east, north = view
    span = east - west
    true_share = ground_km_per_map_km((south + north) / 2)
    length_km = round_length(span * true_share / 4)
    x, y = west + 0.04 * span, south + 0.04 * span
    axes.plot(
        [x, x + length_km / true_share],
        [y, y],
        color=colours.INK,
        linewidth=2.5,
        solid_capstyle="butt",
        gid="scale",
    )
    axes.text(x, y + 0.012 * span, length_label(length_km * 1000))
    axes.text(0.97, 0.97, "N ↑", transform=axes.transAxes, ha="right", va="top")
