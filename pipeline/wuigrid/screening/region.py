"""What lies in a study's region."""

import difflib

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.tables.header import place_key
from wuigrid.screening.geometry.overlay import Overlay
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region


def points_in(
    region: Region, around: Surroundings, longitude: np.ndarray, latitude: np.ndarray
) -> np.ndarray:
    if region.box:
        shapes = np.array([shapely.box(*region.box)])
    elif region.counties:
        shapes = np.concatenate([_county_shapes(name, around) for name in region.counties])
    else:
        return np.ones(len(longitude), bool)
    return Overlay(longitude, latitude).within(shapes)


def centres_in(region: Region, centres: pd.DataFrame) -> np.ndarray:
    """For a table with `longitude`, `latitude` and `county`."""
    if region.box:
        return shapely.intersects_xy(shapely.box(*region.box), centres["longitude"], centres["latitude"])
    wanted = set(map(place_key, region.counties))
    return np.array([not wanted or place_key(name) in wanted for name in centres["county"].tolist()], bool)


def _county_shapes(name: str, around: Surroundings) -> np.ndarray:
    names = around.counties["county"]
    shapes = around.counties.geometry[names.map(place_key) == place_key(name)].to_numpy()
    if not len(shapes):
        closest = difflib.get_close_matches(name.title(), names.tolist(), n=1, cutoff=0)
        hint = f"Did you mean {closest[0]!r}?" if closest else "Add inputs.counties."
        raise InputError(f"region.counties: there is no county {name!r} in inputs.counties. {hint}")
    return shapes
