"""How far each site lies from a larger settlement: a hint of the length of line that serves it alone."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.store import load_columns

_CELL_M = 100.0  # a cell's centre stands for all the buildings in it


def larger_settlement_km(files: ScreeningFiles, site_buildings: pd.DataFrame) -> pd.Series:
    """By site, the gap between its buildings and those of a cluster with more; blank if there is none."""
    cluster = load_columns(files.building_clusters)["cluster"]
    sizes = np.bincount(cluster[cluster >= 0])
    at = load_columns(files.buildings, ["x_m", "y_m"])
    column, row = ((at.pop(name) // _CELL_M).astype(np.int64) for name in ("x_m", "y_m"))
    cell = column * 2**24 + row
    clustered = np.flatnonzero(cluster >= 0)
    kept = clustered[~pd.Series(cell[clustered]).duplicated().to_numpy()]
    points, size = (np.column_stack([column[kept], row[kept]]) + 0.5) * _CELL_M, sizes[cluster[kept]]
    sites = site_buildings.groupby("community_id").indices
    own = site_buildings[["x_m", "y_m"]].to_numpy(float)
    # Most buildings are in towns larger than any site, which can share one tree.
    in_town = size > max(map(len, sites.values()), default=0)
    towns, by_size = KDTree(points[in_town], balanced_tree=False), np.argsort(-size[~in_town])
    others, other_size = points[~in_town][by_size], size[~in_town][by_size]
    gaps_m = {}
    for name, rows in sites.items():
        gap_m, larger = towns.query(own[rows])[0].min(), others[: np.count_nonzero(other_size > len(rows))]
        low, high = own[rows].min(axis=0) - gap_m, own[rows].max(axis=0) + gap_m
        nearer = larger[(larger[:, 0] > low[0]) & (larger[:, 0] < high[0])]
        nearer = nearer[(nearer[:, 1] > low[1]) & (nearer[:, 1] < high[1])]
        gaps_m[name] = KDTree(own[rows]).query(nearer)[0].min(initial=gap_m)
    return pd.Series(gaps_m, dtype=float).replace(np.inf, np.nan) / 1000
