"""A few outages that stand for many (Schweiger and Macdonald, sections 2.3 and 3.1)."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from wuigrid.outages.events import Floats, Outages
from wuigrid.year import HOURS

DURATION_WEIGHT = 2.0  # gives duration as much say as season and hour together, and a little more


@dataclass(frozen=True)
class Representatives:
    index: NDArray[np.intp]
    """Which outages were chosen, the extremes first."""
    stands_for: NDArray[np.intp]
    """For every outage, the position in `index` of the one that stands for it."""
    n_extremes: int

    @property
    def share(self) -> Floats:
        return np.bincount(self.stands_for) / len(self.stands_for)


def representative_outages(
    outages: Outages, count: int, severities: Sequence[Floats] = (), seed: int = 1
) -> Representatives:
    """At most `count` real outages: the worst by each of `severities`, and those nearest the k-means centres.

    Outages are clustered by duration, time of year and time of day. An extreme stands only for itself.
    """
    extremes = list(dict.fromkeys(int(np.argmax(severity)) for severity in severities))[: count - 1]
    others = np.setdiff1d(np.arange(len(outages)), extremes)
    if count >= len(outages):
        index = np.concatenate([extremes, others]).astype(np.intp)
        return Representatives(index, np.argsort(index), len(extremes))
    features = _features(outages.take(others))
    # Outages that repeat leave fewer clusters, which is no fault.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        clusters = KMeans(count - len(extremes), n_init=3, random_state=seed).fit(features)
    distance = np.linalg.norm(features - clusters.cluster_centers_[clusters.labels_], axis=1)
    chosen, stands_for = list(extremes), np.empty(len(outages), np.intp)
    stands_for[extremes] = np.arange(len(extremes))
    for label in np.unique(clusters.labels_):
        members = np.flatnonzero(clusters.labels_ == label)
        stands_for[others[members]] = len(chosen)
        chosen.append(int(others[members[np.argmin(distance[members])]]))
    return Representatives(np.array(chosen), stands_for, len(extremes))


def _features(outages: Outages) -> Floats:
    # On a circle, December lies next to January and 23:00 next to 01:00.
    angles = 2 * np.pi * np.column_stack([outages.start_h / HOURS, outages.start_h / 24])
    length = DURATION_WEIGHT * outages.duration_h / (outages.duration_h.std() or 1)
    return np.column_stack([length, np.cos(angles), np.sin(angles)])
