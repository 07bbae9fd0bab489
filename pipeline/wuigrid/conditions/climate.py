"""Each community's height and normal temperatures, and how far they lie from its weather station's."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.conditions.cautions import warnings_about
from wuigrid.conditions.community import NORMAL_COLUMNS
from wuigrid.errors import InputError
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.elevation import highest_between_m, sample_elevation_m, survey_elevation_m
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.normals import MONTHS, read_normals
from wuigrid.screening.surroundings import haversine_km

LAPSE_C_PER_M = 0.005
KM_PER_M_OF_HEIGHT = 0.1  # a station 100 m higher is as unlike as one 10 km away
# A ridge parts climates, as the Sierra does its forests from the desert. Chosen by `benchmarks.climates`.
KM_PER_M_OF_RIDGE = 0.03
N_NEIGHBOURS, N_CANDIDATES = 5, 15
# An assumption: a station this far from the most alike one counts less, as a coast's does inland.
OTHER_CLIMATE_C = 3.0
LOCAL_KM = 40.0  # counting height and ridges; beyond it a month's error passes 1.4 °C
REACH_KM = 100.0  # over the ground


def find_climates(
    sites: pd.DataFrame, elevation: GeoInput | None, normals: GeoInput | None
) -> tuple[pd.DataFrame, list[str]]:
    """`elevation_m`, `normal_c_01` to `normal_c_12`, `rain_mm` (NaN where unknown) and `climate_basis`."""
    ids = sites["community_id"].to_numpy()
    longitude, latitude = sites[["longitude", "latitude"]].to_numpy(float).T
    elevation_m, rain_mm = np.full((2, len(sites)), np.nan)
    normal_c, unlike_km = np.full((len(sites), 12), np.nan), np.full(len(sites), np.inf)
    warnings: list[str] = []
    if elevation:
        elevation_m = sample_elevation_m(elevation, longitude, latitude).round(1)
    if normals:
        stations, warnings = read_normals(normals)
        if elevation:
            _refuse_other_units(stations, elevation, normals)
        gauges = stations[stations["rain_mm"] > 0]
        places = np.column_stack([longitude, latitude, elevation_m])
        for at, alike in enumerate(most_alike(stations, places, elevation)):
            if len(alike.rows):
                normal_c[at], unlike_km[at] = normals_from(stations, alike), alike.unlike_km[0]
        for at, alike in enumerate(most_alike(gauges, places, elevation)):
            if len(alike.rows):
                rain_mm[at] = rain_mm_from(gauges, alike)
    has_normals, has_height = np.isfinite(unlike_km), np.isfinite(elevation_m)
    basis = np.select([has_height & (unlike_km <= LOCAL_KM), has_normals], ["local", "regional"], "default")

    cases = [
        (
            ~has_height & bool(elevation),
            f"{elevation} gives no height for some communities",
            "Add the tiles that cover them.",
        ),
        (
            ~has_normals & bool(normals),
            f"{normals} has no station within {REACH_KM:.0f} km of some communities",
            "They keep their weather station's temperatures.",
        ),
        (
            has_normals & ~has_height,
            "Normals were carried to communities of unknown height",
            "In hills they may be several degrees off: give inputs.elevation.",
        ),
        (
            has_height & (basis == "regional"),
            f"The stations of {normals} are all far from some communities, far above or below them, "
            "or behind a ridge",
            "A month may be 2 to 4 °C off, and at worst 8.",
        ),
    ]
    table = pd.DataFrame({"community_id": ids, "elevation_m": elevation_m})
    table[NORMAL_COLUMNS] = normal_c.round(2)
    return table.assign(rain_mm=rain_mm.round(), climate_basis=basis), warnings + warnings_about(ids, cases)


@dataclass(frozen=True)
class Alike:
    """A place's stations, most alike first: their rows, how far above it they lie, and how far off."""

    rows: np.ndarray
    above_m: np.ndarray
    unlike_km: np.ndarray

    def best(self, count: int, further_km: np.ndarray | float = 0.0) -> "Alike":
        unlike_km = self.unlike_km + further_km
        order = np.argsort(unlike_km, kind="stable")[:count]
        return Alike(self.rows[order], self.above_m[order], unlike_km[order])

    @property
    def weights(self) -> np.ndarray:
        return np.maximum(self.unlike_km, 0.1) ** -2


def most_alike(stations: pd.DataFrame, places: np.ndarray, elevation: GeoInput | None) -> list[Alike]:
    """For each row of longitude, latitude and height: by distance, height, and any ridge on the way."""
    ends = stations[["longitude", "latitude", "elevation_m"]].to_numpy(float)
    found = []
    for longitude, latitude, elevation_m in places:
        km = haversine_km(longitude, latitude, ends[:, 0], ends[:, 1])
        near = np.flatnonzero(km <= REACH_KM)
        above_m = np.nan_to_num(ends[near, 2] - elevation_m)
        found.append(Alike(near, above_m, km[near] + KM_PER_M_OF_HEIGHT * np.abs(above_m)).best(N_CANDIDATES))
    counts = [len(alike.rows) for alike in found]
    ridge_m = np.zeros(sum(counts))
    if elevation and len(ridge_m):
        starts, ends = places.repeat(counts, axis=0), ends[np.concatenate([alike.rows for alike in found])]
        over_m = highest_between_m(elevation, starts[:, :2], ends[:, :2]) - np.maximum(starts, ends)[:, 2]
        ridge_m = np.fmax(over_m, 0)
    further_km = np.split(KM_PER_M_OF_RIDGE * ridge_m, np.cumsum(counts))
    return [alike.best(N_NEIGHBOURS, km) for alike, km in zip(found, further_km[:-1], strict=True)]


def normals_from(stations: pd.DataFrame, alike: Alike) -> np.ndarray:
    moved_c = stations[MONTHS].to_numpy()[alike.rows] + LAPSE_C_PER_M * alike.above_m[:, None]
    agreement = np.exp(-np.mean((moved_c - moved_c[0]) ** 2, axis=1) / (2 * OTHER_CLIMATE_C**2))
    return np.average(moved_c, axis=0, weights=alike.weights * agreement)


def rain_mm_from(gauges: pd.DataFrame, alike: Alike) -> float:
    """A geometric mean, since one mountain station can have several times a valley's."""
    return float(np.exp(np.average(np.log(gauges["rain_mm"].to_numpy()[alike.rows]), weights=alike.weights)))


def _refuse_other_units(stations: pd.DataFrame, elevation: GeoInput, normals: GeoInput) -> None:
    """Feet pass for metres in either file alone, but not in the two together."""
    high = stations[stations["elevation_m"] > 200]
    mapped_m = sample_elevation_m(elevation, high["longitude"].to_numpy(), high["latitude"].to_numpy())
    ratios = (mapped_m / high["elevation_m"]).dropna()
    if len(ratios) >= 3 and not 0.5 < ratios.median() < 2:
        raise InputError(
            f"{elevation} puts the stations of {normals} at {ratios.median():.2g} times the heights that "
            "they state. Give both in metres."
        )


def describe_elevation(source: GeoInput) -> Iterator[str]:
    longitude, latitude, elevation_m = survey_elevation_m(source)
    yield f"heights of {elevation_m.min():,.0f} to {elevation_m.max():,.0f} m at a sample of points"
    yield span_in_words(longitude.min(), latitude.min(), longitude.max(), latitude.max())


def describe_climate_normals(source: GeoInput) -> Iterator[str]:
    stations, warnings = read_normals(source)
    monthly_c, elevation_m = stations[MONTHS].to_numpy(), stations["elevation_m"]
    units = " and ".join(sorted(set(stations["unit"])))
    yield (
        f"{len(stations):,} stations with temperatures, read as {units}; "
        f"months of {monthly_c.min():.0f} to {monthly_c.max():.0f} °C; "
        f"{elevation_m.min():,.0f} to {elevation_m.max():,.0f} m up"
    )
    if len(rain_mm := stations["rain_mm"].dropna()):
        yield f"{len(rain_mm):,} with rain, of {rain_mm.min():,.0f} to {rain_mm.max():,.0f} mm a year"
    positions = stations[["longitude", "latitude"]]
    yield span_in_words(*positions.min(), *positions.max())
    yield from warnings
