"""A community on its ground, with the wire between its homes, as shapes for a small inline SVG."""

import base64
import hashlib
import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely

from wuigrid.cores import Task
from wuigrid.report.land.ground import Floats, Ground, shading
from wuigrid.report.refresh import Memory
from wuigrid.report.rounding import round_length
from wuigrid.report.units import Unit, units_of
from wuigrid.report.words import HAZARDS

WIDTH, HEIGHT = 480, 340  # SVG units
METRES_PER_DEGREE = 111_195
LEAST_HEIGHT_M = 900
_TERRAIN_STEP = 10  # SVG units
_LEAST_MAPS_FOR_A_HELPER = 300  # it must import the readers of maps for itself


@dataclass(frozen=True)
class SiteMap:
    """Text is an SVG path, unless it is the picture of the `shading`."""

    zones: dict[str, str]  # by hazard class
    shading: str
    contours: str
    contour_m: float
    roads: str
    neighbours: str
    wires: str
    homes: list[list[float]]
    other_buildings: list[list[float]]
    unit_m: float
    scale_length: float
    scale_label: str
    width: int = WIDTH
    height: int = HEIGHT


class Frame:
    """The ground that one map shows, and its place on the page."""

    def __init__(self, outline_bounds: Sequence[float]) -> None:
        west, south, east, north = outline_bounds
        self.name = repr(outline_bounds)  # frames of the same name are alike
        self._centre = np.array([west + east, south + north]) / 2
        metres = METRES_PER_DEGREE * np.array([math.cos(math.radians(self._centre[1])), 1])
        across_m, up_m = metres * (east - west, north - south)
        self.unit_m = max(1.6 * across_m / WIDTH, 1.6 * up_m / HEIGHT, LEAST_HEIGHT_M / HEIGHT)
        self._units_per_degree = metres / self.unit_m
        reach = 0.51 * np.array([WIDTH, HEIGHT]) / self._units_per_degree
        self.window = (*(self._centre - reach), *(self._centre + reach))

    def to_page(self, degrees: Floats) -> Floats:
        return np.array([WIDTH, HEIGHT]) / 2 + (degrees - self._centre) * self._units_per_degree * (1, -1)

    def to_degrees(self, page: Floats) -> Floats:
        return self._centre + (page - np.array([WIDTH, HEIGHT]) / 2) / self._units_per_degree * (1, -1)


def map_preparations(ground: Ground) -> list[Task]:
    """In a large study's first report, the finding of all its maps' layers, for `site_maps` to recall."""
    if len(ground.results.communities) < _LEAST_MAPS_FOR_A_HELPER:
        return []
    height = units_of(ground.results.run).height
    if _layers_memory(ground, height).values:
        return []
    frames = [Frame(ground.outline_bounds[name]) for name in ground.results.communities["community_id"]]
    return [partial(_remembered_layers, ground, frames, height)]


def site_maps(ground: Ground, community_ids: Sequence[str]) -> Iterator[SiteMap]:
    """A map of each community, from at most one pass over each layer."""
    results, units = ground.results, units_of(ground.results.run)
    frames = [Frame(ground.outline_bounds[name]) for name in community_ids]
    building_rows = results.buildings.groupby("community_id").indices
    degrees, are_homes = results.buildings[["longitude", "latitude"]].to_numpy(), results.buildings["is_home"]
    homes, other_buildings = {}, {}
    for name, frame in zip(community_ids, frames, strict=True):
        rows = building_rows.get(name, [])
        points, is_home = frame.to_page(degrees[rows]).round(1), are_homes.to_numpy(bool)[rows]
        homes[name], other_buildings[name] = points[is_home], points[~is_home]
    wire_paths = _remembered_wires(ground, homes)
    all_layers = _remembered_layers(ground, frames, units.height)
    for name, frame, layers in zip(community_ids, frames, all_layers, strict=True):
        scale_m, scale_label = units.scale_bar(WIDTH * frame.unit_m / 4)
        layers = {
            **layers,
            "zones": {hazard: path for hazard in HAZARDS if (path := layers["zones"][hazard])},
        }
        yield SiteMap(
            **layers,
            wires=wire_paths[name],
            homes=homes[name].tolist(),
            other_buildings=other_buildings[name].tolist(),
            unit_m=frame.unit_m,
            scale_length=round(scale_m / frame.unit_m, 1),
            scale_label=scale_label,
        )


def _remembered_wires(ground: Ground, homes: dict[str, Floats]) -> dict[str, str]:
    """The path of the wire between each community's homes. It takes scipy, which is slow to import."""
    memory = Memory(ground.results.layout.report_memory / "wires.json")
    keys = {name: hashlib.sha256(points.tobytes()).hexdigest()[:16] for name, points in homes.items()}
    if new := [name for name, key in keys.items() if key not in memory.values]:
        from wuigrid.screening.shape import wires

        for name in new:
            ends = zip(*wires(*homes[name].T), strict=True)
            memory.values[keys[name]] = "".join(
                f"M{a.real:g} {a.imag:g} {b.real:g} {b.imag:g}" for a, b in ends
            )
        memory.save()
    return {name: memory.values[key] for name, key in keys.items()}


def _remembered_layers(ground: Ground, frames: list[Frame], height: Unit) -> list[dict[str, Any]]:
    """A new design leaves its map as it was, and a state's layers are slow to read."""
    if not frames:
        return []
    memory = _layers_memory(ground, height)
    if new := [frame for frame in frames if frame.name not in memory.values]:
        memory.values |= zip((frame.name for frame in new), _layers(ground, new, height), strict=True)
        memory.save()
    return [memory.values[frame.name] for frame in frames]


def _layers_memory(ground: Ground, height: Unit) -> Memory:
    return Memory(ground.results.layout.report_memory / "grounds.json", ground.version, height)


def _layers(ground: Ground, frames: list[Frame], height: Unit) -> list[dict[str, Any]]:
    windows = np.array([shapely.box(*frame.window) for frame in frames])
    tree, layers = shapely.STRtree(windows), list(_terrains(ground, frames, height))
    for layer, frame, buildings in zip(layers, frames, ground.buildings_in(windows), strict=True):
        spots = np.unique(frame.to_page(buildings).round(), axis=0).tolist()
        layer |= {"neighbours": "".join(f"M{x:g} {y:g}h0" for x, y in spots), "roads": ""}
        layer["zones"] = dict.fromkeys(HAZARDS, "")

    def on_page(shape: shapely.Geometry, site: int) -> shapely.Geometry:
        part = shapely.transform(shapely.clip_by_rect(shape, *frames[site].window), frames[site].to_page)
        return shapely.get_parts(shapely.simplify(part, 0.4, preserve_topology=False))

    for road, site in tree.query(ground.roads).T:
        layers[site]["roads"] += _path(map(shapely.get_coordinates, on_page(ground.roads[road], site)))
    for shapes, classes in ground.results.hazard_zones():
        for zone, site in tree.query(shapes).T:
            rings = shapely.get_rings(shapely.orient_polygons(on_page(shapes[zone], site)))
            layers[site]["zones"][classes[zone]] += _path(map(shapely.get_coordinates, rings))
    return layers


def _terrains(ground: Ground, frames: list[Frame], height: Unit) -> Iterator[dict[str, Any]]:
    from contourpy import contour_generator

    x, y = np.meshgrid(np.arange(0, WIDTH + 1, _TERRAIN_STEP), np.arange(0, HEIGHT + 1, _TERRAIN_STEP))
    degrees = np.array([frame.to_degrees(np.column_stack([x.ravel(), y.ravel()])) for frame in frames])
    for frame, heights_m in zip(frames, ground.heights_m(degrees[..., 0], degrees[..., 1]), strict=True):
        if not np.isfinite(heights_m).any():
            yield {"shading": "", "contours": "", "contour_m": 0}
            continue
        low_m, high_m, heights_m = np.nanmin(heights_m), np.nanmax(heights_m), heights_m.reshape(x.shape)
        step_m = height.size * round_length(height.of(max((high_m - low_m) / 6, 5)))
        picture = io.BytesIO()
        shading(heights_m, _TERRAIN_STEP * frame.unit_m).save(picture, "PNG")
        contours = contour_generator(x, y, np.ma.masked_invalid(heights_m))
        levels = step_m * np.arange(np.ceil(low_m / step_m), high_m / step_m)
        lines = [shapely.linestrings(line) for level in levels for line in contours.lines(level)]
        yield {
            "shading": "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode(),
            "contours": _path(map(shapely.get_coordinates, shapely.simplify(lines, 0.3))),
            "contour_m": step_m,
        }


def _path(lines: Iterator[Floats]) -> str:
    return "".join(
        "M" + " ".join(f"{value:g}" for value in line.round(1).flat) for line in lines if len(line)
    )
