"""Names that people use, such as "Guerneville (north)"."""

import numpy as np
import pandas as pd

from wuigrid.screening.surroundings import Surroundings, compass_point

DIRECTIONS = np.array(
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"]
)


def names_of(sites: pd.DataFrame, around: Surroundings) -> pd.Series:
    """Each site's name. One that the user gave stays as it is, and no two others are the same.

    A site in a place is named for the part of it. Others keep their label, such as "3 km NE of Magalia".
    """
    names = sites["place"].astype(object).where(sites["place"] != "", sites["community_id"].astype(object))
    unnamed = sites[sites["name"] == ""]
    parts = pd.Series("", sites.index, object)
    if around.place_layer is not None:
        localities = _localities(unnamed, around)
        for row, members in unnamed[localities >= 0].groupby(localities[localities >= 0]):
            place = around.places.iloc[row]
            names[members.index] = place["place"]
            parts[members.index] = _parts(members, place)
    return sites["name"].mask(sites["name"] == "", _numbered(names[unnamed.index], parts[unnamed.index]))


def _localities(sites: pd.DataFrame, around: Surroundings) -> np.ndarray:
    """The row of the place that each site is a part of, or -1."""
    return around.place_rows(sites["longitude"].to_numpy(float), sites["latitude"].to_numpy(float))


def _parts(members: pd.DataFrame, place: pd.Series) -> np.ndarray:
    """Where each lies: seen from the middle of them all, or if there is only one from the place's."""
    longitude, latitude = members["longitude"].to_numpy(), members["latitude"].to_numpy()
    middle = (longitude.mean(), latitude.mean()) if len(members) > 1 else place[["longitude", "latitude"]]
    return DIRECTIONS[compass_point(*middle, longitude, latitude)]


def _numbered(names: pd.Series, parts: pd.Series) -> pd.Series:
    """Each name with its part in brackets, and a number if it would stand twice."""
    same = pd.DataFrame({"name": names, "part": parts}).groupby(["name", "part"])["name"]
    numbers = (same.cumcount() + 1).astype("str").where(same.transform("size") > 1, "")
    brackets = [f"{part} {number}".strip() for part, number in zip(parts, numbers, strict=True)]
    full = [f"{name} ({inside})" if inside else name for name, inside in zip(names, brackets, strict=True)]
    return pd.Series(full, names.index, "str")
