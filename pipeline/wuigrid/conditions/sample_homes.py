"""A few homes that stand for each community which is too wide for its centre to."""

import numpy as np
import pandas as pd

from wuigrid.screening.home_rows import home_rows

N_SAMPLE_HOMES = 9
# A hamlet is small. A cluster or an outline that the study names goes by its centre, as it always has.
ORIGINS_BY_HOMES = ("cut", "place", "table")


def sample_homes(sites: pd.DataFrame, site_buildings: pd.DataFrame) -> dict[str, np.ndarray]:
    """By community, rows of longitude and latitude, evenly spaced among its homes from west to east."""
    if "origin" not in sites or not (is_wide := sites["origin"].isin(ORIGINS_BY_HOMES)).any():
        return {}
    is_wanted = site_buildings["community_id"].isin(sites["community_id"][is_wide])
    needed = site_buildings.columns.intersection(
        ["community_id", "longitude", "latitude", "is_home", "n_homes"]
    )
    homes = home_rows(site_buildings.loc[is_wanted, needed])
    positions = homes[["longitude", "latitude"]].to_numpy(float)
    samples = {}
    for name, rows in homes.groupby("community_id").indices.items():
        n_taken = min(N_SAMPLE_HOMES, len(rows))
        samples[str(name)] = positions[rows[((np.arange(n_taken) + 0.5) * len(rows) / n_taken).astype(int)]]
    return samples
