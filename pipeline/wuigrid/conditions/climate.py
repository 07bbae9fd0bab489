"""Each community's height and normal temperatures, and how far they lie from its weather station's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wuigrid.conditions.cautions import Caution, warnings_about
from wuigrid.conditions.community import NORMAL_COLUMNS
from wuigrid.errors import InputError
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.heights.elevation import (
    AGREEING_FACTOR,
    UnknownUnitError,
    highest_between_m,
    sample_elevation_m,
    survey_elevation_m,
    with_unit_settled,
)
from wuigrid.io.geo.heights.units import METRES_PER
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.normals import MONTHS, read_normals
from wuigrid.screening.surroundings import haversine_km

LAPSE_C_PER_M = 0.005
KM_PER_M_OF_HEIGHT = 0.1  # a station 100 m higher is as unlike as one 10 km away
# A ridge parts climates, as the Sierra does its forests from the desert. Chosen by `benchmarks.climates`.
KM_PER_M_OF_RIDGE = 0.03
N_NEIGHBOURS = 5
N_CANDIDATES = 15
# An assumption: a station this far from the most alike one counts less, as a coast's does inland.
OTHER_CLIMATE_C = 3.0
LOCAL_KM = 40.0  # counting height and ridges; beyond it a month's error passes 1.4 °C
REACH_KM = 100.0  # over the ground


def find_climates(
    sites: pd.DataFrame, elevation: GeoInput | None, normals: GeoInput | None
) -> tuple[pd.DataFrame, list[str]]:
    """`elevation_m`, `normal_c_01` to `normal_c_12`, `rain_mm` (NaN where unknown) and `climate_basis`."""
    longitude, latitude = sites[["longitude", "latitude"]].to_numpy(float).T
    places = pd.DataFrame({"longitude": longitude, "latitude": latitude, "elevation_m": np.nan})
    normal_c = np.full((len(sites), 12), np.nan)
    rain_mm = np.full(len(sites), np.nan)
    unlike_km = np.full(len(sites), np.inf)
    warnings: list[str] = []
    if normals:
        stations, warnings = read_normals(normals)
        if elevation:
            elevation = _checked_by_stations(elevation, stations, normals, warnings)
    if elevation:
        places["elevation_m"] = sample_elevation_m(elevation, longitude, latitude).round(1)
    if normals:
        stations_c = stations[MONTHS].to_numpy()
        for at, alike in enumerate(most_alike(stations, places, elevation)):
            if len(alike.rows):
                normal_c[at] = normals_from(stations_c, alike)
                unlike_km[at] = alike.unlike_km[0]
        gauges = stations[stations["rain_mm"] > 0]
        for at, alike in enumerate(most_alike(gauges, places, elevation)):
            if len(alike.rows):
                rain_mm[at] = _rain_mm_from(gauges, alike)

    is_local = places["elevation_m"].notna() & (unlike_km <= LOCAL_KM)
    table = pd.DataFrame(
        {"community_id": sites["community_id"].to_numpy(), "elevation_m": places["elevation_m"]}
    )
    table[NORMAL_COLUMNS] = normal_c.round(2)
    table["rain_mm"] = rain_mm.round()
    table["climate_basis"] = np.select([is_local, np.isfinite(unlike_km)], ["local", "regional"], "default")
    return table, warnings + _cautions(table, elevation, normals)


def _cautions(table: pd.DataFrame, elevation: GeoInput | None, normals: GeoInput | None) -> list[str]:
    has_height = table["elevation_m"].notna()
    has_normals = table["climate_basis"] != "default"
    cautions = [
        Caution(
            ~has_height & bool(elevation),
            f"{elevation} gives no height for some communities",
            "They lie off the map, or on zeros or other values that only fill it. Add tiles that cover them.",
        ),
        Caution(
            ~has_normals & bool(normals),
            f"{normals} has no station within {REACH_KM:.0f} km of some communities",
            "They keep their weather station's temperatures.",
        ),
        Caution(
            has_normals & ~has_height,
            "Normals were carried to communities of unknown height",
            "In hills they may be several degrees off: give inputs.elevation a map that covers them.",
        ),
        Caution(
            has_height & (table["climate_basis"] == "regional"),
            f"The stations of {normals} are all far from some communities, far above or below them, "
            "or behind a ridge",
            "A month may be 2 to 4 °C off, and at worst 8.",
        ),
    ]
    return warnings_about(table["community_id"], cautions)


@dataclass(frozen=True)
class Alike:
    """A place's stations, most alike first: their rows, how far above it they lie, and how far off."""

    rows: np.ndarray
    above_m: np.ndarray
    unlike_km: np.ndarray

    def best(self, count: int, added_km: np.ndarray | float = 0.0) -> "Alike":
        """The most alike of them, once each is taken to be this much further off."""
        unlike_km = self.unlike_km + added_km
        order = np.argsort(unlike_km, kind="stable")[:count]
        return Alike(self.rows[order], self.above_m[order], unlike_km[order])

    @property
    def weights(self) -> np.ndarray:
        return np.maximum(self.unlike_km, 0.1) ** -2


def most_alike(stations: pd.DataFrame, places: pd.DataFrame, elevation: GeoInput | None) -> list[Alike]:
    """The stations most like each place, by distance, height, and any ridge on the way.

    Both tables have `longitude`, `latitude` and `elevation_m`.
    """
    longitude = stations["longitude"].to_numpy(float)
    latitude = stations["latitude"].to_numpy(float)
    elevation_m = stations["elevation_m"].to_numpy(float)
    candidates = []
    for place in places.to_dict("records"):
        km = haversine_km(place["longitude"], place["latitude"], longitude, latitude)
        rows = np.flatnonzero(km <= REACH_KM)
        above_m = np.nan_to_num(elevation_m[rows] - place["elevation_m"])
        unlike_km = km[rows] + KM_PER_M_OF_HEIGHT * np.abs(above_m)
        candidates.append(Alike(rows, above_m, unlike_km).best(N_CANDIDATES))

    counts = [len(alike.rows) for alike in candidates]
    ridge_m = np.zeros(sum(counts))
    if elevation and len(ridge_m):
        starts = places.iloc[np.repeat(np.arange(len(places)), counts)]
        ends = stations.iloc[np.concatenate([alike.rows for alike in candidates])]
        ridge_m = _ridge_m(elevation, starts, ends)
    ridge_m_of_place = np.split(ridge_m, np.cumsum(counts))[:-1]
    return [
        alike.best(N_NEIGHBOURS, KM_PER_M_OF_RIDGE * own_m)
        for alike, own_m in zip(candidates, ridge_m_of_place, strict=True)
    ]


def _ridge_m(elevation: GeoInput, starts: pd.DataFrame, ends: pd.DataFrame) -> np.ndarray:
    """How far the ground between each pair of points rises above the higher of the two."""
    position = ["longitude", "latitude"]
    highest_m = highest_between_m(elevation, starts[position].to_numpy(float), ends[position].to_numpy(float))
    higher_end_m = np.maximum(starts["elevation_m"].to_numpy(float), ends["elevation_m"].to_numpy(float))
    return np.fmax(highest_m - higher_end_m, 0)


def normals_from(stations_c: np.ndarray, alike: Alike) -> np.ndarray:
    """A place's monthly temperatures: the mean of its stations', each moved to the place's height."""
    moved_c = stations_c[alike.rows] + LAPSE_C_PER_M * alike.above_m[:, None]
    agreement = np.exp(-np.mean((moved_c - moved_c[0]) ** 2, axis=1) / (2 * OTHER_CLIMATE_C**2))
    return np.average(moved_c, axis=0, weights=alike.weights * agreement)


def _rain_mm_from(gauges: pd.DataFrame, alike: Alike) -> float:
    """A place's yearly rain. The mean is geometric, as a mountain's can be several times a valley's."""
    log_mm = np.log(gauges["rain_mm"].to_numpy()[alike.rows])
    return float(np.exp(np.average(log_mm, weights=alike.weights)))


def _checked_by_stations(
    elevation: GeoInput, stations: pd.DataFrame, normals: GeoInput, warnings: list[str]
) -> GeoInput:
    """The map, with its unit settled by the stations' heights if need be. It is refused if they disagree."""
    settled = with_unit_settled(elevation, lambda: stations)
    if settled.unit != elevation.unit:
        warnings.append(
            f"{elevation} states no unit of height. It was read in {settled.unit}, which agrees with the "
            f"stations of {normals}. Set inputs.elevation_unit to confirm that."
        )
    high = stations[stations["elevation_m"] > 200]
    mapped_m = sample_elevation_m(settled, high["longitude"].to_numpy(), high["latitude"].to_numpy())
    ratios = (mapped_m / high["elevation_m"]).dropna()
    most_disagree = len(ratios) >= 3 and not 0.5 < ratios.median() < 2
    # One or two stations may be misplaced, so they must show the very ratio of feet to metres.
    as_feet = (ratios * METRES_PER["ft"]).between(1 / AGREEING_FACTOR, AGREEING_FACTOR)
    if most_disagree or (len(ratios) and as_feet.all() and not elevation.unit):
        raise InputError(
            f"{elevation} puts the stations of {normals} at {ratios.median():.2g} times the heights that "
            "they state. Give the stations' in metres, and the map's unit as inputs.elevation_unit."
        )
    return settled


def describe_elevation(source: GeoInput) -> Iterator[str]:
    try:
        longitude, latitude, elevation_m = survey_elevation_m(source)
    except UnknownUnitError:  # looking the communities up settles it, or asks
        longitude, latitude, elevation_m = survey_elevation_m(replace(source, unit="ft"))
        yield "no unit of height is stated, and the coordinates are in feet; if the heights are too:"
    yield f"heights of {elevation_m.min():,.0f} to {elevation_m.max():,.0f} m at a sample of points"
    yield span_in_words(longitude.min(), latitude.min(), longitude.max(), latitude.max())


def describe_climate_normals(source: GeoInput) -> Iterator[str]:
    stations, warnings = read_normals(source)
    monthly_c = stations[MONTHS].to_numpy()
    elevation_m = stations["elevation_m"]
    units = " and ".join(sorted(set(stations["unit"])))
    yield (
        f"{len(stations):,} stations with temperatures, read as {units}; "
        f"months of {monthly_c.min():.0f} to {monthly_c.max():.0f} °C; "
        f"{elevation_m.min():,.0f} to {elevation_m.max():,.0f} m up"
    )
    rain_mm = stations["rain_mm"].dropna()
    if len(rain_mm):
        yield f"{len(rain_mm):,} with rain, of {rain_mm.min():,.0f} to {rain_mm.max():,.0f} mm a year"
    positions = stations[["longitude", "latitude"]]
    yield span_in_words(*positions.min(), *positions.max())
    yield from warnings
