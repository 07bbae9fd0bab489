"""Each community's nearest site for a hub, and how well its homes could reach it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.io.files import whole_file, write_json
from wuigrid.io.geo.hub_sites import read_hub_sites
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.cautions import some, warned
from wuigrid.screening.home_rows import home_rows
from wuigrid.screening.surroundings import haversine_km, nearest

# Assumptions
HALF_USE_KM = 5.0  # a hub's use halves with each such distance, as the crow flies
MOST_KM = 20.0  # a community farther than this from every site has no hub
UNMAPPED_HOME_KM = 1.0  # where only a community's centre is known, its homes lie about this far from it
COLUMNS = ["community_id", "hub_id", "hub_name", "hub_longitude", "hub_latitude", "hub_km", "reach_share"]


def find_hubs(
    sites: pd.DataFrame, buildings: pd.DataFrame, source: GeoInput
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each community that has a site within reach, and warnings.

    `reach_share` is the use that its homes would make of the hub, beside that of homes next door.
    """
    hub_sites, warnings = read_hub_sites(source)
    if sites.empty:
        return pd.DataFrame(columns=COLUMNS), warnings
    rows, hub_km = nearest(hub_sites, sites["longitude"].to_numpy(float), sites["latitude"].to_numpy(float))
    table = hub_sites.iloc[rows].add_prefix("hub_").reset_index(drop=True)
    table["community_id"] = sites["community_id"].to_numpy()
    table["hub_km"] = hub_km
    table["hub_id"] = [
        f"{north:.5f}_{east:.5f}" for north, east in table[["hub_latitude", "hub_longitude"]].to_numpy()
    ]
    table["reach_share"] = _reach_shares(table, home_rows(buildings))
    is_too_far = table["hub_km"] > MOST_KM
    if is_too_far.any():
        warnings.append(
            f"No site of {source} lies within {MOST_KM:g} km of some communities "
            f"({some(table['community_id'][is_too_far])}), so they are offered no hub."
        )
    return table.loc[~is_too_far, COLUMNS], warnings


def _reach_shares(table: pd.DataFrame, homes: pd.DataFrame) -> list[float]:
    rows_by_community = homes.groupby("community_id").indices
    longitudes, latitudes = homes["longitude"].to_numpy(float), homes["latitude"].to_numpy(float)
    shares = []
    for link in table.to_dict("records"):
        rows = rows_by_community.get(link["community_id"])
        if rows is None:
            distance_km = np.hypot(link["hub_km"], UNMAPPED_HOME_KM)
        else:
            distance_km = haversine_km(
                link["hub_longitude"], link["hub_latitude"], longitudes[rows], latitudes[rows]
            )
        shares.append(float(np.mean(0.5 ** (distance_km / HALF_USE_KM))))
    return shares


def write_hubs(path: Path, table: pd.DataFrame, warnings: list[str]) -> None:
    # A spreadsheet would run a name that starts like a formula.
    table = table.assign(hub_name=table["hub_name"].astype("str").str.lstrip("=+-@\t\r "))
    with whole_file(path) as partial:
        rounded = table.round({"hub_longitude": 6, "hub_latitude": 6, "hub_km": 3, "reach_share": 4})
        rounded.to_csv(partial, index=False, lineterminator="\n")
    write_json(warnings, path.with_suffix(".warnings.json"))


def describe_hub_sites(source: GeoInput) -> Iterator[str]:
    """For `wuigrid check`."""
    hub_sites, warnings = read_hub_sites(source)
    yield f"{len(hub_sites):,} sites, such as {hub_sites['name'].iloc[0]}"
    yield from warned(warnings)
