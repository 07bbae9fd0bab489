"""The climate zone of each community: its county's in the energy code, or else its weather station's."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from wuigrid.bundle import bundled
from wuigrid.io.downloads.cache import fetch
from wuigrid.io.downloads.table import is_address
from wuigrid.io.tables.header import place_key
from wuigrid.io.weather.year import climate_zone_of, read_epw

# Nevada has a Humboldt County too, so a name without a code counts only within this rough outline.
CALIFORNIA = shapely.Polygon(
    [(-125, 42), (-120, 42), (-120, 39), (-114.6, 35), (-114, 34.3), (-114.5, 32.5), (-121, 32.5), (-125, 39)]
)


def county_zones(communities: pd.DataFrame) -> pd.Series:
    """The zone by FIPS code, or by name where the county layer has no codes; missing for other counties."""
    table = pd.read_csv(bundled("resources/climate_zones.csv"), comment="#", dtype="str")
    by_code = communities["fips"].map(table.set_index("fips")["climate_zone"])
    zone_of_name = dict(zip(table["county"].map(place_key), table["climate_zone"], strict=True))
    by_name = communities["county"].map(lambda name: zone_of_name.get(place_key(name)))
    in_state = shapely.intersects_xy(CALIFORNIA, *communities[["longitude", "latitude"]].to_numpy(float).T)
    return by_code.astype("str").mask((communities["fips"] == "") & in_state, by_name.astype("str"))


def climate_zones(communities: pd.DataFrame, stations: pd.DataFrame) -> tuple[np.ndarray, int]:
    """Each community's zone, and how many of them came from the weather."""
    zones = county_zones(communities)
    unknown = zones.isna()
    needed = stations[stations["station"].isin(communities["station"][unknown])]
    of_station = {row.station: climate_zone_of(read_epw(_local(row.source))) for row in needed.itertuples()}
    return np.where(unknown, communities["station"].map(of_station), zones), int(unknown.sum())


def _local(source: str) -> Path:
    return fetch(source) if is_address(source) else Path(source)
