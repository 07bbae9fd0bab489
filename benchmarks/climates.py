"""Foretell each NOAA station's normals, and each fire-country ZIP code's bills, from the others alone."""

import sys

import numpy as np
import pandas as pd
from wuigrid import year
from wuigrid.conditions.billed_months import usual_years
from wuigrid.conditions.bills import of_neighbours
from wuigrid.conditions.climate import LOCAL_KM, most_alike, normals_from
from wuigrid.io.geo.heights.elevation import sample_elevation_m
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.zip_codes import read_zip_codes
from wuigrid.io.meters.billed_use import read_billed_use
from wuigrid.io.weather.normals import MONTHS, read_normals
from wuigrid.io.weather.stations import read_stations
from wuigrid.io.weather.year import read_epw
from wuigrid.screening.surroundings import nearest

from benchmarks.reference import reference_data
from benchmarks.targets import meets


def given(key: str, name: str) -> GeoInput:
    return GeoInput(key, [reference_data() / name])


def temperatures() -> bool:
    stations, _ = read_normals(given("climate_normals", "terrain/noaa_monthly_normals.csv"))
    longitude, latitude, stated_m = stations[["longitude", "latitude", "elevation_m"]].to_numpy().T
    true_c = stations[MONTHS].to_numpy()

    terrain = given("elevation", "terrain/california_dem_1km.tif")

    def from_others(heights_m: np.ndarray, heights: GeoInput | None = terrain) -> tuple[np.ndarray, ...]:
        found = []
        places = stations[["longitude", "latitude"]].assign(elevation_m=heights_m)
        for name in stations.index:
            others = stations.drop(name)
            (alike,) = most_alike(others, places.loc[[name]], heights)
            found.append((normals_from(others[MONTHS].to_numpy(), alike), alike.unlike_km[0]))
        return tuple(map(np.array, zip(*found, strict=True)))

    def rms_c(found_c: np.ndarray, rows: np.ndarray | slice = slice(None)) -> float:
        return float(np.sqrt(np.mean((found_c - true_c)[rows] ** 2)))

    airports = read_stations([reference_data() / "weather"])
    airport_c = np.array(
        [read_epw(path).hours["air_c"].groupby(year.MONTH).mean() for path in airports["source"]]
    )
    mapped_m = sample_elevation_m(terrain, longitude, latitude)
    found_c, unlike_km = from_others(stated_m)
    local = unlike_km <= LOCAL_KM
    at_airport_c = airport_c[nearest(airports, longitude, latitude)[0]]
    print(f"{len(stations)} stations; RMS error of a month, °C")
    print(f"nearest of {len(airports)} weather files: {rms_c(at_airport_c):.2f}")
    print(f"normals, height unknown: {rms_c(from_others(np.nan * stated_m)[0]):.2f}")
    print(f"normals, with no ridges: {rms_c(from_others(stated_m, None)[0]):.2f}")
    worst_c = np.quantile(np.abs(found_c - true_c)[~local].max(axis=1), [0.5, 0.9, 1]).round(1)
    print(f"a regional station's worst month: median, nine in ten, and all within {worst_c}")
    print(f"{local.sum()} local: {rms_c(found_c, local):.2f}; regional: {rms_c(found_c, ~local):.2f}")
    return meets("normals, at the stated height", rms_c(found_c), "at most", 1.4) & meets(
        "normals, at the 1 km map's height", rms_c(from_others(mapped_m)[0]), "at most", 1.4
    )


def borrowed_bills() -> bool:
    months = read_billed_use(given("billed_use", "homes/pge_by_zip"))
    centres = read_zip_codes(given("zip_codes", "homes/zcta_centroids.csv"), np.array([], object))[0]
    placed = centres.join(usual_years(months[months["year"] < 2019]), on="zip_code", how="inner")
    truth = pd.read_csv(reference_data() / "homes/fire_country_zips.csv", dtype={"zip": str})
    found = np.array(
        [
            of_neighbours(placed[placed["zip_code"] != z.zip], z.longitude, z.latitude).monthly_kwh
            for z in truth.itertuples()
        ]
    )
    errors = np.abs(found.sum(axis=1) / truth["kwh_per_year"] - 1).dropna()
    print(f"{len(errors)} of {len(truth)} have neighbours; nine in ten within {errors.quantile(0.9):.0%}")
    # To be worth using, borrowed bills must do as well as homes simulated without any.
    return meets("yearly use from neighbours' bills, median error", errors.median(), "at most", 0.15)


if __name__ == "__main__":
    sys.exit(int(not temperatures() & borrowed_bills()))
