"""Find the place that an entry under `communities` names."""

import difflib

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.tables.header import place_key, plain_name
from wuigrid.screening.region import centres_in
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region

SAME_PLACE_DEGREES = 0.05  # assumption: rows of one name within about 5 km are one place


def find_place(key: str, wanted: str, around: Surroundings, region: Region) -> tuple[str, shapely.Geometry]:
    """The place's own spelling and its shape, which is a polygon wherever a file gives one.

    `wanted` is a name, or a name, a comma and a county. Of several places, those in the region count.
    """
    places = around.places
    spellings = places["place"].map(plain_name)
    name, county = wanted, ""
    if plain_name(wanted) not in set(spellings) and "," in wanted:
        name, county = (part.strip() for part in wanted.rsplit(",", 1))
    rows = places[spellings == plain_name(name)]
    if rows.empty:
        names = dict(zip(spellings, places["place"], strict=True))
        nearest = [names[each] for each in difflib.get_close_matches(plain_name(name), names, n=3, cutoff=0)]
        raise InputError(
            f"{key}: {around.place_layer} has no place called {name!r}. The nearest names are "
            f"{', '.join(nearest)}. Use one of those, add the place to inputs.places, or give an outline."
        )

    namesakes = around.at(_distinct(rows).rename(columns={"place": "name"}))
    found = namesakes[namesakes["county"].map(place_key) == place_key(county)] if county else namesakes
    if len(found) > 1 and (in_region := centres_in(region, found)).any():
        found = found[in_region]
    if len(found) == 1:
        return found["name"].iloc[0], found["shape"].iloc[0]

    listed = "; ".join(
        f"{row.name}{f', {row.county}' if row.county else ''} at [{row.longitude:.3f}, {row.latitude:.3f}]"
        for row in namesakes.itertuples()
    )
    counties = namesakes["county"]
    if len(told_apart := counties[(counties != "") & ~counties.duplicated(keep=False)]):
        mend = f'Name the county, as in `place: "{name}, {told_apart.iloc[0]}"`, or give an outline.'
    else:
        mend = "Give an outline in place of the name" + (
            "." if around.county_layer else ", or add inputs.counties and write the county after a comma."
        )
    problem = f"{len(found)} places are called {wanted!r}" if len(found) else f"no {name} lies in {county}"
    raise InputError(f"{key}: {problem}. inputs.places has {listed}. {mend}")


def _distinct(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each place among rows of one name. Its polygons are joined, and outrank its points."""
    rows = rows.iloc[np.argsort(-shapely.area(rows["shape"].to_numpy()), kind="stable")]
    kept: list[dict] = []
    for row in rows.to_dict("records"):
        near = (each for each in kept if shapely.dwithin(each["shape"], row["shape"], SAME_PLACE_DEGREES))
        if (same := next(near, None)) is None:
            kept.append(row)
        elif row["shape"].area > 0:
            same["shape"] = shapely.union(same["shape"], row["shape"])
    return pd.DataFrame(kept)
