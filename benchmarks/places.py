"""Real places with their stations and climates, and their EnergyPlus runs, which are kept in a folder.

The folder is WUIGRID_HOUSE_RUNS, or build/house_runs. A run is filed under its model, so none goes stale.
"""

import hashlib
import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pandas as pd
from wuigrid.conditions.climate import find_climates
from wuigrid.conditions.community import monthly_mean_c, monthly_shift_c
from wuigrid.conditions.household_shares import find_household_shares
from wuigrid.conditions.zip_areas import find_zip_areas
from wuigrid.demand.house import house_objects, simulate_run
from wuigrid.demand.ladder import HouseRun, house_runs
from wuigrid.demand.place import USUAL_MOBILE_SHARE, Place
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.epw import read_site
from wuigrid.io.weather.shift import moved
from wuigrid.io.weather.year import Weather, climate_zone_of, read_epw
from wuigrid.screening.surroundings import nearest
from wuigrid.settings.design.loads import House, Loads

from benchmarks.reference import reference_data

HOUSEHOLD_TABLES = ("zcta_housing_2022.csv", "zcta_people_2018.csv", "empower_by_zip.csv")
weather_of = cache(read_epw)


@dataclass(frozen=True)
class Located:
    """A place at its nearest station, in that station's own climate zone."""

    epw: Path
    place: Place

    @property
    def weather(self) -> Weather:
        return weather_of(self.epw)

    @property
    def zone(self) -> str:
        return climate_zone_of(self.weather)

    def houses(self, loads: Loads) -> dict[HouseRun, pd.DataFrame]:
        house = House(**loads.house_settings)
        return {run: _kept_run(self.epw, run, house) for run in house_runs(loads, self.place)}


def locate(points: pd.DataFrame) -> list[Located]:
    """One home at each `longitude` and `latitude`, with the climate that a study would give it."""
    data = reference_data()
    files = sorted((data / "weather").glob("*.epw"))
    stations = pd.DataFrame([vars(read_site(path)) for path in files])
    rows, _ = nearest(stations, points["longitude"].to_numpy(), points["latitude"].to_numpy())
    climates, _ = find_climates(
        points.assign(community_id=points.index.astype(str)),
        GeoInput("elevation", [data / "terrain/california_dem_1km.tif"]),
        GeoInput("climate_normals", [data / "terrain/noaa_monthly_normals.csv"]),
    )
    station_c = {at: monthly_mean_c(weather_of(files[at]).hours) for at in set(rows)}
    return [
        Located(files[at], Place.of(row, monthly_shift_c(row, station_c[at]), seed=0))
        for at, row in zip(
            rows, climates.assign(n_homes=1, in_california=True).to_dict("records"), strict=True
        )
    ]


def household_shares(points: pd.DataFrame) -> pd.DataFrame:
    """What the Census's and emPOWER's tables give a community at each point."""
    data = reference_data()
    sites = points.assign(community_id=points.index.astype(str))
    zip_areas = find_zip_areas(sites, GeoInput("zip_codes", [data / "homes/zcta_centroids.csv"]))
    tables = [data / "households" / name for name in HOUSEHOLD_TABLES]
    return find_household_shares(sites, GeoInput("households", tables), zip_areas)[0]


def with_households(places: list[Located], points: pd.DataFrame) -> list[Located]:
    """The same places, with their ZIP codes' vacant and mobile homes."""
    shares = household_shares(points).fillna({"vacant_share": 0, "mobile_share": USUAL_MOBILE_SHARE})
    return [
        replace(each, place=replace(each.place, vacant_share=vacant).with_mobile_share(mobile))
        for each, vacant, mobile in zip(places, shares["vacant_share"], shares["mobile_share"], strict=True)
    ]


@cache
def _kept_run(epw: Path, run: HouseRun, house: House) -> pd.DataFrame:
    weather = weather_of(epw)
    zone = climate_zone_of(weather)
    model = house_objects(moved(weather, [run.shift_c] * 12), zone, run.heating, house, "25.2", run.kind)
    digest = hashlib.sha256(repr(list(model)).encode()).hexdigest()[:10]
    path = Path(os.environ.get("WUIGRID_HOUSE_RUNS", "build/house_runs"), f"{epw.stem}-{run.name}-{digest}")
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        simulate_run(weather, zone, run, house).to_parquet(path.with_suffix(".part"))
        path.with_suffix(".part").replace(path)
    return pd.read_parquet(path)
