"""The ZIP code of each community, and the ZIP codes around it."""

from dataclasses import dataclass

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


@dataclass(frozen=True)
class ZipAreas:
    """`inputs.zip_codes`, read once for all that is given by ZIP code."""

    source: GeoInput
    centres: pd.DataFrame  # `zip_code`, `longitude` and `latitude` of each shape
    of_sites: np.ndarray  # each site's code, or ""
    warnings: list[str]


def find_zip_areas(sites: pd.DataFrame, source: GeoInput) -> ZipAreas:
    """A site's ZIP code is the area over its centre, or else the nearest point."""
    longitude, latitude = sites[["longitude", "latitude"]].to_numpy(float).T
    centres, codes, warnings = read_zip_codes(source, shapely.points(longitude, latitude))
    points = centres[~centres["is_area"]]
    if len(points):
        rows, distance_km = nearest(points, longitude, latitude)
        codes = np.where((codes == "") & (distance_km <= OWN_POINT_KM), points["zip_code"].iloc[rows], codes)
    return ZipAreas(source, centres, codes, warnings)


def neighbours_of(
    centres: pd.DataFrame, longitude: float, latitude: float, other_than: str = ""
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the nearest ZIP codes in the region, and their weights of 1 / distance."""
    km = haversine_km(longitude, latitude, centres["longitude"].to_numpy(), centres["latitude"].to_numpy())
    in_region = np.flatnonzero(km <= REGION_KM)
    row_of_code: dict[str, int] = {}
    for row in in_region[np.argsort(km[in_region], kind="stable")]:
        if (code := centres["zip_code"].iloc[row]) != other_than:
            row_of_code.setdefault(code, row)
        if len(row_of_code) == N_NEIGHBOURS:
            break
    rows = np.array(list(row_of_code.values()), int)
    return rows, 1 / np.maximum(km[rows], 1)
