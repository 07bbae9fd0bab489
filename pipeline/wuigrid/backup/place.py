"""What a study knows of the places at which its facilities stand."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from wuigrid.conditions.find import find_surroundings
from wuigrid.errors import InputError
from wuigrid.io.downloads.cache import fetch
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.stations import read_stations
from wuigrid.screening.surroundings import nearest
from wuigrid.settings.inputs import is_local

Place = dict[str, Any]
FAR_STATION_KM = 100.0


def find_places(
    whereabouts: Sequence[dict[str, Any]],
    weather: Sequence[Path],
    inputs: Mapping[str, GeoInput],
    warming_c: float,
) -> dict[str, Place]:
    """By name: its conditions, `warnings`, and the nearest station's `weather_source` if it needs one."""
    sites, stations = (
        pd.DataFrame(whereabouts).rename(columns={"name": "community_id"}),
        read_stations(weather),
    )
    rows, distance_km = nearest(stations, sites["longitude"].to_numpy(), sites["latitude"].to_numpy())
    years = {each["name"]: each["years"] for each in whereabouts if each["years"]}
    table, warnings = find_surroundings(sites[["community_id", "longitude", "latitude"]], inputs, years)
    places, found = {}, json.loads(table.to_json(orient="records", double_precision=15))
    for facility, place, row, km in zip(whereabouts, found, rows, distance_km, strict=True):
        said = [text.replace("communities", "facilities") for text in warnings]
        if not facility["has_weather"]:
            place["weather_source"] = stations["source"].iloc[row]
            if km > FAR_STATION_KM:
                said.append(
                    f"The nearest weather station is {km:,.0f} km away. Check position, or give weather."
                )
        places[facility["name"]] = place | {"warming_c": warming_c, "warnings": said}
    return places


def places_of_a_study(
    whereabouts: Sequence[dict[str, Any]],
    weather: Sequence[Path],
    inputs: Mapping[str, GeoInput],
    warming_c: float,
) -> dict[str, Place]:
    """As `find_places`, with the weather fetched. A facility for which that fails has only an `error`."""
    try:
        places = find_places(whereabouts, weather, inputs, warming_c)
        fetch_weather_of(places)
    except InputError as mistake:
        if len(whereabouts) == 1:
            return {whereabouts[0]["name"]: {"error": str(mistake)}}
        places = {}
        for facility in whereabouts:  # to find whose fault it is
            places |= places_of_a_study([facility], weather, inputs, warming_c)
    return places


def fetch_weather_of(places: Mapping[str, Place]) -> None:
    """Put the local copy in place of each address."""
    for place in places.values():
        if not is_local(source := place.get("weather_source", ".")):
            place["weather_source"] = str(fetch(source))
