"""Group buildings into settlements."""

import numpy as np

from wuigrid.errors import InputError
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.geometry.dbscan import NOISE, grid_dbscan
from wuigrid.screening.store import load_columns, save_columns

MAX_PAIRS = 2e9  # of neighbours, at 8 bytes each in scikit-learn


def find_clusters(
    x_m: np.ndarray, y_m: np.ndarray, eps_m: float, min_samples: int, clustering: str = "grid"
) -> np.ndarray:
    """Each building's cluster, numbered from 0, or NOISE. The grouping never depends on row order."""
    if not len(x_m):
        return np.empty(0, np.int32)
    if clustering == "grid":
        return grid_dbscan(x_m, y_m, eps_m, min_samples)[0]
    return _by_scikit_learn(np.column_stack([x_m, y_m]), eps_m, min_samples)


def write_clusters(files: ScreeningFiles, eps_m: float, min_samples: int, clustering: str) -> None:
    columns = load_columns(files.buildings, ["x_m", "y_m"])
    labels = find_clusters(columns["x_m"], columns["y_m"], eps_m, min_samples, clustering)
    save_columns({"cluster": labels}, {}, files.building_clusters)


def _by_scikit_learn(points: np.ndarray, eps_m: float, min_samples: int) -> np.ndarray:
    from sklearn.cluster import DBSCAN
    from sklearn.neighbors import KDTree

    sample = points[:: len(points) // 1000 + 1]
    n_pairs = len(points) * KDTree(points).query_radius(sample, eps_m, count_only=True).mean()
    if n_pairs > MAX_PAIRS:
        raise InputError(
            f"scikit-learn would need about {8 * n_pairs / 1e9:,.0f} GB for these buildings. "
            "Set screening.clustering to grid, which gives the same clusters."
        )
    fit = DBSCAN(eps=eps_m, min_samples=min_samples, algorithm="kd_tree").fit(points)
    labels, core = fit.labels_.astype(np.int32), fit.core_sample_indices_
    border = np.setdiff1d(np.flatnonzero(labels != NOISE), core)
    if len(border):  # scikit-learn gives a border point to whichever cluster comes first in the file
        for point, near in zip(border, KDTree(points[core]).query_radius(points[border], eps_m), strict=True):
            x, y = points[core[near]].T
            distance2 = (x - points[point, 0]) ** 2 + (y - points[point, 1]) ** 2
            labels[point] = labels[core[near[np.lexsort((y, x, distance2))[0]]]]
    return labels
