"""Read counties, named places, roads, and the outline of a drawn community."""

import re
from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.cells import on_one_line
from wuigrid.io.geo.crs import DEGREES, within_180
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.polygons import read_polygons, repaired
from wuigrid.io.geo.sources import GeoInput, nothing_read

# `name` goes before `county` and `place`, which beside it hold a code (Census) or a kind (OpenStreetMap).
COUNTY_COLUMNS = {
    "county_name": ["county_nam", "cnty_name", "name", "namelsad", "cdt_name_short", "name20", "county"],
    "fips": ["geoid", "geoid20", "geoid10", "county_fips", "census_geoid"],
}
PLACE_COLUMNS = {
    "name": ["place_name", "feature_name", "names", "place", "city", "town", "cdp"],
    "census_kind": ["funcstat"],
    "census_state": ["usps"],
}
_CENSUS_KIND = r" (CDP|city|town|village|borough)$"


def read_counties(source: GeoInput) -> tuple[gpd.GeoDataFrame, list[str]]:
    """Columns `county` and `fips` (five digits, or blank), and warnings."""
    reader = FeatureReader(source, COUNTY_COLUMNS)
    parts = []
    for label, batch in read_polygons(reader):
        if "county_name" not in batch.columns:
            raise InputError(f"{label} has no column of county names. Add one called name or county.")
        table = batch.columns.reindex(columns=list(COUNTY_COLUMNS), fill_value="")
        parts.append(gpd.GeoDataFrame(table, geometry=batch.shapes, crs=DEGREES))
    counties = pd.concat(parts, ignore_index=True).rename(columns={"county_name": "county"})
    counties["county"] = on_one_line(counties["county"]).str.replace(r"(?i) county$", "", regex=True)
    counties["fips"] = counties["fips"].str.extract(r"^(\d{4,5})(?:\.0)?$")[0].str.zfill(5).fillna("")
    return counties.sort_values(["county", "fips"], ignore_index=True), reader.warnings


def read_places(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """Columns `place`, `longitude` and `latitude`, and warnings."""
    places, warnings = read_place_shapes(source)
    return places.drop(columns="shape"), warnings


def read_place_shapes(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """Those columns and `shape`, which is a valid polygon or else a point, and warnings."""
    reader = FeatureReader(source, PLACE_COLUMNS, ("Point", "Polygon"))
    parts = []
    for file in reader.files():
        for batch in reader.batches(file):
            if "name" not in batch.columns:
                raise InputError(f"{file.label} has no column of place names. Add one called name.")
            names = on_one_line(batch.columns["name"])
            if {"census_kind", "census_state"} <= set(batch.columns):  # the gazetteer says "Magalia CDP"
                names = names.str.replace(_CENSUS_KIND, "", regex=True)
            centres, areas = shapely.centroid(batch.shapes), repaired(batch.shapes)
            longitude, latitude = shapely.bounds(centres).T[:2]
            part = pd.DataFrame({"place": names, "longitude": longitude, "latitude": latitude})
            parts.append(part.assign(shape=np.where(shapely.is_missing(areas), centres, areas)))
    places = pd.concat(parts) if parts else pd.DataFrame(columns=["place", "longitude", "latitude"])
    usable = (places["place"] != "") & (places["latitude"].abs() <= 90) & (places["longitude"].abs() <= 180)
    if not usable.any():
        raise nothing_read(source, "named places")
    if not usable.all():
        reader.warnings.append(
            f"Rows of {source} without a name or position were left out: {(~usable).sum():,}."
        )
    return places[usable].sort_values(["place", "longitude", "latitude"], ignore_index=True), reader.warnings


def read_roads(source: GeoInput) -> tuple[np.ndarray, list[str]]:
    """Lines in degrees, and warnings."""
    reader = FeatureReader(source, {}, ("Line",))
    shapes = [batch.shapes for file in reader.files() for batch in reader.batches(file)]
    parts = shapely.get_parts(np.concatenate([np.array([], object), *shapes]))
    lines = parts[shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING]
    if not len(lines):
        raise nothing_read(source, "roads as lines")
    return lines, reader.warnings


def read_outline(community_id: str, outline: str | Path | Sequence[Sequence[float]]) -> shapely.Geometry:
    """All the polygons of a file, or the one through a list of [longitude, latitude]."""
    key = f"communities.{community_id}.outline"
    if isinstance(outline, str | Path):
        try:
            reader = FeatureReader(GeoInput("outline", [Path(outline)]), {})
            return shapely.union_all(np.concatenate([batch.shapes for _, batch in read_polygons(reader)]))
        except InputError as error:
            problem = str(error).replace("Set inputs.outline_layer to", "Save the outline alone. It is in")
            problem = re.sub(r"([Ss])et inputs\.outline_crs.*", r"\1ave the outline in degrees.", problem)
            raise InputError(problem.replace("inputs.outline", key)) from None
    corners = np.array(outline, float)
    if len(corners) < 3 or corners.shape[1:] != (2,) or (np.abs(corners) > [360, 90]).any():
        raise InputError(f"{key} needs three or more corners, each as [longitude, latitude] in degrees.")
    shape = repaired(within_180(np.array([shapely.Polygon(corners)])))[0]
    if shape is None:
        raise InputError(f"{key} encloses no area. List its corners in order around the community.")
    return shape
