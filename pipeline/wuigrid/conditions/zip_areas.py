"""The ZIP code of each community, and the ZIP codes around it."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import mode
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.zip_codes import read_zip_codes
from wuigrid.screening.surroundings import haversine_km, nearest

# Assumptions.
OWN_POINT_KM = 15.0
REGION_KM = 30.0
N_NEIGHBOURS = 5
_REGION_DEGREES = REGION_KM / 110  # of latitude, at most


@dataclass(frozen=True)
class ZipAreas:
    """`inputs.zip_codes`, read once for all that is given by ZIP code."""

    source: GeoInput
    centres: pd.DataFrame  # `zip_code`, `longitude` and `latitude` of each shape
    of_sites: np.ndarray  # each site's code, or ""
    warnings: list[str]


def find_zip_areas(
    sites: pd.DataFrame, source: GeoInput, samples: Mapping[str, np.ndarray] | None = None
) -> ZipAreas:
    """A position's ZIP code is the area over it, or else the nearest point.

    A site has the commonest code among its homes in `samples`, or without any that of its centre.
    """
    positions = list(sites[["longitude", "latitude"]].to_numpy(float)[:, None])
    if samples:
        positions = [samples.get(name, at) for name, at in zip(sites["community_id"], positions, strict=True)]
    longitude, latitude = np.concatenate([np.empty((0, 2)), *positions]).T
    centres, codes, warnings = read_zip_codes(source, shapely.points(longitude, latitude))
    points = centres[~centres["is_area"]]
    if len(points):
        rows, distance_km = nearest(points, longitude, latitude)
        codes = np.where((codes == "") & (distance_km <= OWN_POINT_KM), points["zip_code"].iloc[rows], codes)
    codes_by_site = np.split(codes, np.cumsum([len(each) for each in positions]))[:-1]
    of_sites = [mode([code for code in own if code] or [""]) for own in codes_by_site]
    return ZipAreas(source, centres, np.array(of_sites, object), warnings)


class ZipCentres(NamedTuple):
    """The rows of a table of centres as arrays, since each of thousands of communities searches them."""

    codes: np.ndarray
    longitudes: np.ndarray
    latitudes: np.ndarray

    @classmethod
    def of(cls, table: pd.DataFrame) -> "ZipCentres":
        return cls(
            table["zip_code"].to_numpy(object), table["longitude"].to_numpy(), table["latitude"].to_numpy()
        )


def neighbours_of(
    centres: ZipCentres, longitude: float, latitude: float, other_than: str = ""
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the nearest ZIP codes in the region, and their weights of 1 / distance."""
    codes, longitudes, latitudes = centres
    near = np.flatnonzero(np.abs(latitudes - latitude) <= _REGION_DEGREES)  # quicker than every distance
    km = np.full(len(codes), np.inf)
    km[near] = haversine_km(longitude, latitude, longitudes[near], latitudes[near])
    in_region = np.flatnonzero(km <= REGION_KM)
    row_of_code: dict[str, int] = {}
    for row in in_region[np.argsort(km[in_region], kind="stable")]:
        if (code := codes[row]) != other_than:
            row_of_code.setdefault(code, row)
        if len(row_of_code) == N_NEIGHBOURS:
            break
    rows = np.array(list(row_of_code.values()), int)
    return rows, 1 / np.maximum(km[rows], 1)
