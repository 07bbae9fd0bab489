"""Look up the height of the ground at points, in rasters."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.heights.fill import HIGHEST_M, is_fill, is_fill_at, without_impossible
from wuigrid.io.geo.heights.tiles import Tile, tiles_of
from wuigrid.io.geo.heights.units import METRES_PER
from wuigrid.io.geo.sources import GeoInput, nothing_read

MAX_DISAGREEMENT_M = 300.0  # coarse and fine maps of one canyon differ by less
SURVEY_STEPS, LINE_STEPS = 10, 25
# Assumptions: a station this high tells feet from metres, and a map is within this factor of its height.
LEAST_TELLING_HEIGHT_M = 100.0
AGREEING_FACTOR = 1.25
STATE_THE_UNIT = "Set inputs.elevation_unit to ft or m."


class UnknownUnitError(InputError):
    """A map's heights could be feet or metres."""


def sample_elevation_m(source: GeoInput, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The height at each point, NaN where the map has none. Where tiles overlap, the first counts."""
    elevation_m = np.full(len(longitude), np.nan)
    for tile, metres_per_unit in _tiles_with_units(source):
        found_m = _heights_m(tile, metres_per_unit, longitude, latitude)
        if (np.abs(found_m - elevation_m) > MAX_DISAGREEMENT_M).any():
            raise InputError(
                f"{tile.label} differs by over {MAX_DISAGREEMENT_M:.0f} m from another file of {source} at "
                "the same place. One may be in feet: give one map only, or state the unit in each."
            )
        elevation_m = np.where(np.isnan(elevation_m), found_m, elevation_m)
    return elevation_m


def highest_between_m(source: GeoInput, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The highest mapped ground, or NaN, on each straight line. Rows are longitude and latitude."""
    spans = (ends - starts + 180) % 360 - 180  # the short way over the date line
    points = starts[:, None] + spans[:, None] * np.arange(1, LINE_STEPS)[:, None] / LINE_STEPS
    longitude, latitude = (points.reshape(-1, 2).T + 180) % 360 - 180
    heights_m = np.full(len(longitude), np.nan)
    for tile, metres_per_unit in _tiles_with_units(source):
        found_m = tile.raster.at(longitude, latitude) * metres_per_unit  # zeros that fill make no ridge
        heights_m = np.fmax(heights_m, _checked_m(found_m, tile))
    return np.fmax.reduce(heights_m.reshape(len(starts), -1), axis=1)


def terrain_m(source: GeoInput, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Smooth heights for drawing, at rows of points that each cover one map."""
    heights_m = np.full(longitude.shape, np.nan)
    for tile, metres_per_unit in _tiles_with_units(source):
        found = tile.raster.smoothly_at(
            longitude, latitude, partial(is_fill, metres_per_unit=metres_per_unit)
        )
        heights_m = np.where(np.isnan(heights_m), found * metres_per_unit, heights_m)
    return heights_m


def survey_elevation_m(source: GeoInput) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Longitude, latitude and height at points spread over each tile."""
    parts = []
    for tile, metres_per_unit in _tiles_with_units(source):
        points = tile.raster.spread_points(SURVEY_STEPS)
        parts.append(np.column_stack([points, _heights_m(tile, metres_per_unit, *points.T)]))
    found = np.concatenate([np.empty((0, 3)), *parts])
    longitude, latitude, elevation_m = found[np.isfinite(found).all(axis=1)].T
    if not len(elevation_m):
        raise nothing_read(source, "heights")
    return longitude, latitude, elevation_m


def with_unit_settled(source: GeoInput, stations: Callable[[], pd.DataFrame]) -> GeoInput:
    """The input with a `unit` for its tiles that may be in feet, if the stations on them all agree on one.

    `stations` gives `longitude`, `latitude` and `elevation_m`, and is called only if there is doubt.
    """
    if source.unit or not any(tile.may_be_feet for tile in tiles_of(source)):
        return source
    known = stations()
    known = known[known["elevation_m"] >= LEAST_TELLING_HEIGHT_M]
    longitude, latitude = known[["longitude", "latitude"]].to_numpy(float).T
    mapped = np.full(len(known), np.nan)
    for tile in tiles_of(source):
        if tile.may_be_feet:
            mapped = np.fmax(mapped, tile.raster.at(longitude, latitude))
    metres_per_unit = (known["elevation_m"] / np.where(mapped > 0, mapped, np.nan)).dropna()
    for unit in ("ft", "m"):
        agrees = (metres_per_unit / METRES_PER[unit]).between(1 / AGREEING_FACTOR, AGREEING_FACTOR)
        if len(agrees) and agrees.all():
            return replace(source, unit=unit)
    return source


def _tiles_with_units(source: GeoInput) -> Iterator[tuple[Tile, float]]:
    """Each tile, and the metres in its unit.

    The study's unit is that of the tiles which state none. If some of those lie on a plane in feet it is
    theirs alone, so that a town's lidar can be given beside a global map in metres.
    """
    is_for_all = _unit_is_for_all(source)
    for tile in tiles_of(source):
        if tile.may_be_feet and not source.unit:
            raise UnknownUnitError(
                f"{tile.label} does not state the unit of its heights, and its coordinates are in feet, so "
                f"they may be too. {STATE_THE_UNIT}"
            )
        from_study = source.unit if is_for_all or tile.may_be_feet else None
        yield tile, METRES_PER[tile.stated_unit or from_study or "m"]


def _unit_is_for_all(source: GeoInput) -> bool:
    if not source.unit:
        return False
    kinds = {(tile.stated_unit, tile.may_be_feet) for tile in tiles_of(source)}
    stated = {unit for unit, _ in kinds}
    if not stated & {None, source.unit}:
        raise InputError(
            f"{source} states its heights in {' and '.join(sorted(filter(None, stated)))}, but "
            f"inputs.elevation_unit says {source.unit}. Remove that key, or mend the file."
        )
    return not any(may_be_feet for _, may_be_feet in kinds)


def _heights_m(tile: Tile, metres_per_unit: float, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    values = tile.raster.at(longitude, latitude)
    values[np.isnan(_checked_m(values * metres_per_unit, tile))] = np.nan
    values[is_fill_at(tile.raster, longitude, latitude, values, metres_per_unit)] = np.nan
    return values * metres_per_unit


def _checked_m(heights_m: np.ndarray, tile: Tile) -> np.ndarray:
    heights_m = without_impossible(heights_m)
    if (heights_m > HIGHEST_M).any():
        raise InputError(
            f"{tile.label} holds {np.nanmax(heights_m):,.0f}, which is no height in metres. "
            "If it is in feet, set inputs.elevation_unit to ft; if it marks a gap, declare it as no data."
        )
    return heights_m
