"""Names that people use, such as "Guerneville (north)"."""

import numpy as np
import pandas as pd
import shapely

from wuigrid.screening.surroundings import Surroundings, compass_point, nearest

DIRECTIONS = np.array(
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"]
)
CORE = "centre"
POINT_PLACE_KM = 2.0  # assumption: a neighbourhood this near to a place with no polygon is a part of it


def names_of(sites: pd.DataFrame, around: Surroundings) -> pd.Series:
    """Each site's name. One that the user gave stays as it is, and no two others are the same.

    A site in a place is named for its part of it. Others keep their label, such as "3 km NE of Magalia".
    """
    unnamed = sites[sites["name"] == ""]
    names = pd.Series([_label(site) for site in unnamed.to_dict("records")], unnamed.index, object)
    parts = pd.Series("", unnamed.index, object)
    if around.place_layer is not None and len(unnamed):
        place_rows = _place_rows(unnamed, around)
        for row, members in unnamed[place_rows >= 0].groupby(place_rows[place_rows >= 0]):
            place = around.places.iloc[row]
            names[members.index] = place["place"]
            parts[members.index] = _parts(members, place)
    parts[unnamed["is_core"]] = CORE
    return sites["name"].mask(sites["name"] == "", _numbered(names, parts))


def _label(site: dict) -> str:
    if site["kind"] != "scattered":
        return site["place"] or site["community_id"]
    if not site["place"]:
        return f"Scattered homes {site['community_id']}"
    return f"Scattered homes {'' if ' km ' in site['place'] else 'around '}{site['place']}"


def _place_rows(sites: pd.DataFrame, around: Surroundings) -> np.ndarray:
    """The row of the place that each site is a part of, or -1."""
    longitude, latitude = sites[["longitude", "latitude"]].to_numpy(float).T
    rows = np.where(sites["origin"] == "cut", sites["place_row"], around.place_rows(longitude, latitude))
    places = around.places
    with_polygon = places["place"][shapely.area(places["shape"].to_numpy()) > 0]
    points = places[~places["place"].isin(with_polygon)]
    if len(points):
        point, distance_km = nearest(points, longitude, latitude)
        is_part = (rows < 0) & (sites["kind"] == "neighbourhood") & (distance_km <= POINT_PLACE_KM)
        rows = np.where(is_part, points.index[point], rows)
    return rows


def _parts(members: pd.DataFrame, place: pd.Series) -> np.ndarray:
    """Where each lies: seen from the middle of them all, or if there is only one from the place's.

    A place's only neighbourhood beside its core needs no direction.
    """
    longitude, latitude = members["longitude"].to_numpy(), members["latitude"].to_numpy()
    middle = members[["longitude", "latitude"]].mean() if len(members) > 1 else place
    parts = DIRECTIONS[compass_point(middle["longitude"], middle["latitude"], longitude, latitude)]
    is_neighbourhood = (members["kind"] == "neighbourhood") & ~members["is_core"]
    return np.where(is_neighbourhood & (is_neighbourhood.sum() == 1), "", parts)


def _numbered(names: pd.Series, parts: pd.Series) -> pd.Series:
    """Each name with its part in brackets, and a number if it would stand twice."""
    same = pd.DataFrame({"name": names, "part": parts}).groupby(["name", "part"])["name"]
    numbers = (same.cumcount() + 1).astype("str").where(same.transform("size") > 1, "")
    brackets = [f"{part} {number}".strip() for part, number in zip(parts, numbers, strict=True)]
    full = [f"{name} ({inside})" if inside else name for name, inside in zip(names, brackets, strict=True)]
    return pd.Series(full, names.index, "str")
