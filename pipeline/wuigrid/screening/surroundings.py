"""What lies at and around a community's centre: wind, county, named place and weather station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from wuigrid.io.geo.boundaries import read_counties, read_place_shapes
from wuigrid.io.geo.crs import DEGREES
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.inputs import located_paths
from wuigrid.io.weather.stations import read_stations
from wuigrid.screening.geometry.overlay import Overlay

EARTH_RADIUS_KM = 6371.0088
COAST_DEGREES = 0.02  # a centre this close to a county, as in a bay, belongs to it
MAX_PLACE_KM = 80.0
COMPASS = np.array(["N", "NE", "E", "SE", "S", "SW", "W", "NW"])


@dataclass
class Surroundings:
    """The inputs that describe a place. Each is read when first needed, and adds to `warnings`."""

    weather: Sequence[Path]  # empty only in `wuigrid check`, before the stations are downloaded
    wind_map: GeoInput | None = None
    county_layer: GeoInput | None = None
    place_layer: GeoInput | None = None
    warnings: list[str] = field(default_factory=list)

    @staticmethod
    def located(records: Sequence[str], options: Mapping[str, str | None]) -> "Surroundings":
        """From the `<results>/inputs/<key>.json` of those inputs that the study gives."""
        given = {Path(record).stem: record for record in records}
        wind_map, counties, places = (
            GeoInput.located(given[key], options) if key in given else None
            for key in ("wind_map", "counties", "places")
        )
        return Surroundings(located_paths(given["weather"]), wind_map, counties, places)

    @cached_property
    def stations(self) -> pd.DataFrame:
        return read_stations(self.weather)

    @cached_property
    def counties(self) -> gpd.GeoDataFrame:
        if self.county_layer is None:
            return gpd.GeoDataFrame(
                pd.DataFrame(columns=["county", "fips"], dtype="str"), geometry=[], crs=DEGREES
            )
        counties, warnings = read_counties(self.county_layer)
        self.warnings += warnings
        return counties

    @cached_property
    def places(self) -> pd.DataFrame:
        """`place`, `longitude`, `latitude` and `shape`."""
        if self.place_layer is None:
            return pd.DataFrame(columns=["place", "longitude", "latitude", "shape"])
        places, warnings = read_place_shapes(self.place_layer)
        self.warnings += warnings
        return places

    def place_rows(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        """For each point, the row of the smallest place whose polygon holds it, or -1."""
        shapes = self.places["shape"].to_numpy()
        areas = shapely.area(shapes)
        largest_first = np.argsort(-areas, kind="stable")[: np.count_nonzero(areas)]
        rank = np.full(len(longitude), -1, np.int32)
        if len(largest_first):
            Overlay(longitude, latitude).raise_to(rank, shapes[largest_first], np.arange(len(largest_first)))
        return np.append(largest_first, -1)[rank]

    def at(self, centres: pd.DataFrame) -> pd.DataFrame:
        """`centres` with `wind_m_s`, `station`, `station_km`, `county`, `fips` and `place` added."""
        longitude, latitude = centres["longitude"].to_numpy(), centres["latitude"].to_numpy()
        station, station_km = self._nearest_stations(longitude, latitude)
        county = self._county_rows(shapely.points(longitude, latitude))
        return centres.assign(
            wind_m_s=self._wind_m_s(longitude, latitude),
            station=station,
            station_km=station_km,
            county=self.counties["county"].reindex(county, fill_value="").to_numpy(),
            fips=self.counties["fips"].reindex(county, fill_value="").to_numpy(),
            place=self._place_labels(longitude, latitude),
        )

    def _nearest_stations(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if not self.weather:
            return np.full(len(longitude), ""), np.full(len(longitude), np.nan)
        rows, distance_km = nearest(self.stations, longitude, latitude)
        return self.stations["station"].to_numpy()[rows], distance_km

    def _wind_m_s(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        if self.wind_map is None:
            return np.full(len(longitude), np.nan)
        from wuigrid.io.geo.wind_map import sample_wind_m_s  # rasterio is slow to import

        return sample_wind_m_s(self.wind_map, longitude, latitude)

    def _county_rows(self, points: np.ndarray) -> np.ndarray:
        rows = np.full(len(points), -1)
        shapes = self.counties.geometry.to_numpy()
        for query in ({"predicate": "intersects"}, {"predicate": "dwithin", "distance": COAST_DEGREES}):
            untold = np.flatnonzero(rows < 0)
            county, point = shapely.STRtree(points[untold]).query(shapes, **query)
            rows[untold[point[::-1]]] = county[::-1]
        return rows

    def _place_labels(self, longitude: np.ndarray, latitude: np.ndarray) -> list[str]:
        if self.place_layer is None:
            return [""] * len(longitude)
        rows, distance_km = nearest(self.places, longitude, latitude)
        found = self.places.iloc[rows]
        seen_from = found["longitude"].to_numpy(), found["latitude"].to_numpy()
        points = COMPASS[compass_point(*seen_from, longitude, latitude)]
        return [
            "" if km > MAX_PLACE_KM else name if km < 0.5 else f"{max(km, 1):.0f} km {point} of {name}"
            for name, km, point in zip(found["place"].tolist(), distance_km, points, strict=True)
        ]


def compass_point(
    from_longitude: np.ndarray | float,
    from_latitude: np.ndarray | float,
    longitude: np.ndarray,
    latitude: np.ndarray,
) -> np.ndarray:
    """The nearest of eight directions, from 0 for north and clockwise."""
    east = (longitude - from_longitude) * np.cos(np.radians(latitude))
    bearing = np.arctan2(east, latitude - from_latitude)
    return np.rint(bearing / (np.pi / 4)).astype(int) % 8


def nearest(
    sites: pd.DataFrame, longitude: np.ndarray, latitude: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The row of the nearest site (the first, of several at one spot) and its haversine distance in km."""
    positions = _on_unit_sphere(sites["longitude"].to_numpy(float), sites["latitude"].to_numpy(float))
    spots, first_rows = np.unique(positions, axis=0, return_index=True)
    chord, spot = KDTree(spots).query(_on_unit_sphere(longitude, latitude))
    return first_rows[spot], _arc_km(chord)


def haversine_km(
    longitude: float, latitude: float, longitudes: np.ndarray, latitudes: np.ndarray
) -> np.ndarray:
    """From one point to each of many."""
    here = _on_unit_sphere(np.array([longitude]), np.array([latitude]))
    return _arc_km(np.linalg.norm(_on_unit_sphere(longitudes, latitudes) - here, axis=1))


def _arc_km(chord: np.ndarray) -> np.ndarray:
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))


def _on_unit_sphere(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    east, north = np.radians(longitude), np.radians(latitude)
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
