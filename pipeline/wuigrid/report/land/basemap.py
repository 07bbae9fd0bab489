"""What lies under the communities on the atlas's map and on the printed ones, in Web Mercator kilometres.

A state's hazard zones have millions of corners, so they are drawn once into a picture.
"""

import json
from dataclasses import dataclass
from itertools import compress, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageColor
from PIL.PngImagePlugin import PngInfo

from wuigrid.io.files import whole_file
from wuigrid.io.results.reader import Results
from wuigrid.report import colours
from wuigrid.report.charts import compact
from wuigrid.report.land.ground import Ground, shading
from wuigrid.report.land.sea import sea_among
from wuigrid.report.refresh import Memory, Refresh, files_stamp

EARTH_RADIUS_KM = 6378.137
PICTURE_PIXELS, TERRAIN_PIXELS = 4096, 2100
_BLANK_PIXELS = 16  # of the terrain's picture, where the study has no map of heights
MOST_ROAD_CORNERS = 60_000
LEAST_SPAN_KM = 12.0
SEARCH_REACH_KM = 1500.0  # beyond the view: on the map, about the length of California
Shapes = NDArray[np.object_]
Box = tuple[float, float, float, float]  # west, south, east, north


def mercator_km(longitude: ArrayLike, latitude: ArrayLike) -> NDArray[np.float64]:
    east = np.radians(np.asarray(longitude, float))
    north = np.arcsinh(np.tan(np.radians(np.asarray(latitude, float))))
    return EARTH_RADIUS_KM * np.column_stack([east, north])


def projected(shapes: Any) -> Any:
    return shapely.transform(shapes, lambda degrees: mercator_km(*degrees.T))


@dataclass(frozen=True)
class Basemap:
    view: Box  # holds every community and facility
    picture: Path
    picture_box: Box
    hazard_classes: list[str]
    county_lines: NDArray[np.float64]  # x and y, with NaN between lines
    county_labels: list[tuple[str, float, float]]
    county_centres: list[tuple[str, float, float]]  # of every county, also beyond the map, for its search
    terrain: Path | None
    sea: Path | None
    terrain_box: Box  # of both
    road_lines: NDArray[np.float64]
    towns: list[tuple[str, float, float]]  # the largest first, and also beyond the map
    warnings: list[str]


def facility_points_km(results: Results) -> dict[str, NDArray[np.float64]]:
    positions = {each["name"]: each.get("position") for each in results.run["study"]["facilities"]}
    return {name: mercator_km(at["longitude"], at["latitude"])[0] for name, at in positions.items() if at}


def make_basemap(ground: Ground, refresh: Refresh) -> Basemap | None:
    """None when there is nothing to put on a map."""
    results = ground.results
    places = results.communities if len(results.communities) else results.clusters
    if places.empty:
        return None
    points_km = mercator_km(places["longitude"], places["latitude"])
    view = _around(np.vstack([points_km, *facility_points_km(results).values()]), margin=0.12)
    span_km = max(view[2] - view[0], view[3] - view[1])
    window = shapely.box(*view).buffer(max(1.2 * span_km, 30), join_style="mitre")
    path = results.layout.report / "assets" / "hazard_zones.png"
    if refresh.is_stale([path], files_stamp([results.hazard_zones_file]), view):
        _paint_zones(*_zones_in(results, window, span_km / PICTURE_PIXELS / 2), window, path)
    with Image.open(path) as picture:
        box, classes = json.loads(picture.info["zones"])
    terrain, terrain_box = path.with_name("terrain.png"), _filling_a_screen(view, span_km)
    counties_stamp = files_stamp([results.layout.screening / "counties.parquet"])
    memory = Memory(results.layout.report_memory / "basemap.json", ground.version, counties_stamp, view)
    sea = path.with_name("sea.png")
    if refresh.is_stale([terrain, sea], ground.version, view) or not memory.values:
        memory.values = _paint_ground(ground, terrain_box, terrain, sea)
        memory.values |= _roads_and_towns(ground, window, span_km) | {"warnings": ground.warnings}
        memory.values |= _counties(results, window, span_km)
        memory.save()
    return Basemap(
        view,
        path,
        tuple(box),
        classes,
        county_lines=np.array(memory.values["county_lines"], float).T,
        county_labels=[tuple(label) for label in memory.values["county_labels"]],
        county_centres=[tuple(centre) for centre in memory.values["county_centres"]],
        terrain=terrain if memory.values["has_terrain"] else None,
        sea=sea if memory.values["has_sea"] else None,
        terrain_box=terrain_box,
        road_lines=np.array(memory.values["roads"], float).T,
        towns=[tuple(town) for town in memory.values["towns"]],
        warnings=memory.values["warnings"],
    )


def _filling_a_screen(view: Box, span_km: float) -> Box:
    """All that a map shows around the view, even if it is two and a half times as wide as it is high."""
    west, south, east, north = view
    middle = (west + east) / 2
    return middle - 1.25 * span_km, south - 0.55 * span_km, middle + 1.25 * span_km, north + 0.55 * span_km


def _paint_ground(ground: Ground, box: Box, terrain: Path, sea: Path) -> dict[str, Any]:
    """Paint the terrain's shadow and the sea, and say whether there is any of each."""
    west, south, east, north = box
    pixel_km = max(east - west, north - south) / (TERRAIN_PIXELS if ground.has_heights else _BLANK_PIXELS)
    spans = ((west, east), (north, south))
    x, y = (np.linspace(*ends, 2 * round(abs(ends[1] - ends[0]) / pixel_km) + 1)[1::2] for ends in spans)
    degrees = np.degrees(np.meshgrid(x / EARTH_RADIUS_KM, np.arctan(np.sinh(y / EARTH_RADIUS_KM))))
    heights_m = ground.heights_m(*degrees.reshape(2, 1, -1)).reshape(len(y), len(x))
    found = bool(np.isfinite(heights_m).any())
    with whole_file(terrain) as partial:
        shading(
            heights_m if found else heights_m[:2, :2], 1000 * pixel_km * ground_km_per_map_km(y.mean())
        ).save(partial)
    is_sea = sea_among(heights_m, degrees, ground.results.counties.geometry.to_numpy())
    picture = Image.fromarray(is_sea.astype(np.uint8))
    picture.putpalette([0, 0, 0, *ImageColor.getrgb(colours.SEA)])
    with whole_file(sea) as partial:
        picture.save(partial, transparency=0)
    return {"has_terrain": found, "has_sea": bool(is_sea.any())}


def ground_km_per_map_km(north_km: float) -> float:
    """Web Mercator stretches lengths away from the equator."""
    return float(1 / np.cosh(north_km / EARTH_RADIUS_KM))


def _roads_and_towns(ground: Ground, window: shapely.Polygon, span_km: float) -> dict[str, Any]:
    roads = projected(ground.roads)
    roads = shapely.get_parts(
        shapely.line_merge(shapely.multilinestrings(roads[shapely.intersects(roads, window)]))
    )
    roads = shapely.simplify(roads[np.argsort(-shapely.length(roads), kind="stable")], span_km / 4000)
    roads = roads[np.cumsum(shapely.get_num_coordinates(roads)) <= MOST_ROAD_CORNERS]  # the longest
    towns = ground.towns()
    at = mercator_km(towns["longitude"], towns["latitude"]).round(2)
    near = shapely.intersects_xy(window.buffer(SEARCH_REACH_KM), *at.T)
    return {
        "roads": [compact(values, 8) for values in _one_line(roads).T],
        "towns": [[name, *xy] for name, xy in zip(towns["place"][near], at[near].tolist(), strict=True)],
    }


def _one_line(lines: Shapes) -> NDArray[np.float64]:
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for line in lines for part in (shapely.get_coordinates(line), gap))]).round(
        2
    )


def _zones_in(results: Results, window: shapely.Polygon, tolerance_km: float) -> tuple[Shapes, Shapes]:
    """Projected and simplified, with their classes."""
    kept: list[tuple[Shapes, Shapes]] = [(np.array([], object), np.array([], object))]
    for shapes, classes in results.hazard_zones():
        near = shapely.intersects(projected(shapely.envelope(shapes)), window)
        degrees = np.degrees(tolerance_km / EARTH_RADIUS_KM)
        simple = shapely.simplify(shapes[near], degrees, preserve_topology=False)
        visible = ~shapely.is_empty(simple)
        kept.append((projected(simple[visible]), classes[near][visible]))
    zones, zone_classes = map(np.concatenate, zip(*kept, strict=True))
    return zones, zone_classes


def _around(points: NDArray[np.float64], margin: float) -> Box:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    half = np.maximum(np.ptp(points, axis=0) * (1 + 2 * margin), LEAST_SPAN_KM) / 2
    west, south, east, north = np.r_[centre - half, centre + half].round(2).tolist()
    return west, south, east, north


def _paint_zones(zones: Shapes, classes: Shapes, window: shapely.Polygon, path: Path) -> None:
    """The picture carries its own extent and classes, so that a refresh need not read the zones."""
    from rasterio import features, transform  # slow to import, and seldom needed

    extent = shapely.box(*shapely.total_bounds(zones)).intersection(window) if len(zones) else window
    west, south, east, north = box = (extent if extent.area else window).bounds
    pixel_km = max(east - west, north - south) / PICTURE_PIXELS
    width, height = (max(round(span / pixel_km), 1) for span in (east - west, north - south))
    placing = transform.Affine((east - west) / width, 0, west, 0, (south - north) / height, north)
    pixels, painted = np.zeros((height, width), np.uint8), []
    for code, name in enumerate(colours.HAZARD, start=1):
        if len(shapes := zones[classes == name]):
            features.rasterize(_as_geojson(shapes), out=pixels, transform=placing, default_value=code)
            painted.append(name)
    picture, notes = Image.fromarray(pixels), PngInfo()
    picture.putpalette(
        [part for colour in ("#fff", *colours.HAZARD.values()) for part in ImageColor.getrgb(colour)]
    )
    notes.add_text("zones", json.dumps([box, painted]))
    with whole_file(path) as partial:
        picture.save(partial, transparency=0, pnginfo=notes)


def _as_geojson(shapes: Shapes) -> list[dict[str, Any]]:
    """All at once, which is several times quicker than rasterio's asking each shape."""
    _, xy, (ring_ends, polygon_ends) = shapely.to_ragged_array(shapely.get_parts(shapes))
    corners = list(zip(*xy.T.tolist(), strict=True))
    rings = [corners[start:end] for start, end in pairwise(ring_ends.tolist())]
    return [
        {"type": "Polygon", "coordinates": rings[start:end]} for start, end in pairwise(polygon_ends.tolist())
    ]


def _counties(results: Results, window: shapely.Polygon, span_km: float) -> dict[str, Any]:
    shapes = projected(results.counties.geometry.to_numpy())
    near = shapely.intersects(shapes, window)
    shapes = shapely.simplify(shapes, span_km / 4000)
    lines = _one_line(shapely.get_rings(shapely.get_parts(shapes[near])))
    middles = shapely.get_coordinates(shapely.point_on_surface(shapes)).round(2).tolist()
    centres = [[name, x, y] for name, (x, y) in zip(results.counties["county"], middles, strict=True)]
    return {
        "county_lines": [compact(values, 8) for values in lines.T],
        "county_labels": list(compress(centres, near)),
        "county_centres": centres,
    }
