"""The circuits that may serve a place, and how likely each is to."""

from dataclasses import dataclass, replace
from statistics import fmean, mode

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wuigrid.io.outages.shares import relative_sizes
from wuigrid.outages.events import Floats
from wuigrid.outages.records.network import Network
from wuigrid.outages.records.place import Place, position_km

# Assumptions. A 4 km grid of points leaves no place further than 3 km from one.
LOCAL_KM = 5.0
REGIONAL_KM = 25.0
REGION_SPREAD_KM = 10.0
SUBSTATION_SPREAD_KM = 4.0  # a home is often served by a substation that is not its nearest


@dataclass(frozen=True)
class Smoothing:
    """How far a place borrows from those around it.

    `benchmarks.local_outages` and `benchmarks.all_outages` compare other values, given `--tune`.
    """

    spread_km: float = 1.0
    """How fast a circuit's weight falls with distance, beyond the nearest."""
    region_years: float = 0.25
    """In a log, the region counts as much as this many years of one typical circuit."""
    reliability_region_years: float = 0.33
    """In a table of reliability, the region counts as much as this many years of the place's own."""
    reliability_length_years: float = 4.0
    """And for how long an outage lasts, the whole utility counts as much as this many."""


@dataclass(frozen=True)
class Nearby:
    """The circuits of one utility around a place. Each array has an entry for each of them."""

    utility: str
    circuits: NDArray[np.intp]
    own_share: Floats
    """The share of the place's customers that each is taken to serve."""
    region_share: Floats
    n_own: float
    """How many typical circuits the place's own amount to. It is 0 where none is near enough."""
    basis: str
    source: str


@dataclass(frozen=True)
class _Points:
    """Those of one utility: along its lines, or at its substations."""

    utility: str
    at_substations: bool
    tree: KDTree
    circuit: NDArray[np.intp]


class CircuitMap:
    def __init__(self, network: Network, smoothing: Smoothing) -> None:
        self._smoothing = smoothing
        circuits, points = network.circuits, network.points
        self._size = relative_sizes(circuits["customers"]).to_numpy()
        # Customers are taken to be spread evenly along a circuit, and at the usual density if uncounted.
        per_point = circuits["customers"] / points["circuit"].value_counts().reindex(circuits.index)
        of_layer = per_point.groupby(circuits["at_substation"])
        self._customers_per_point = per_point.fillna(of_layer.transform("median")).fillna(1).to_numpy()
        points = points.join(circuits[["utility", "at_substation"]], on="circuit")
        self._layers = [
            _Points(str(utility), bool(at_substations), _tree(rows), rows["circuit"].to_numpy())
            for (utility, at_substations), rows in points.groupby(["utility", "at_substation"])
        ]

    def around(self, place: Place) -> Nearby | None:
        """Those of the utility that comes nearest, of the ones that may serve it. None if all are far."""
        positions = place.homes or [(place.longitude, place.latitude)]
        found = [self._at(position_km(np.array(x), np.array(y)), place) for x, y in positions]
        return _of_most_homes([nearby for nearby in found if nearby])

    def _at(self, at_km: Floats, place: Place) -> Nearby | None:
        distance_km = {
            at: float(layer.tree.query(at_km)[0])
            for at, layer in enumerate(self._layers)
            if place.may_be_served_by(layer.utility)
        }
        in_reach = [at for at, km in distance_km.items() if km <= REGIONAL_KM]
        close_lines = [
            at for at in in_reach if distance_km[at] <= LOCAL_KM and not self._layers[at].at_substations
        ]
        if not in_reach:
            return None
        nearest = min(close_lines or in_reach, key=distance_km.__getitem__)
        return self._weighted(self._layers[nearest], at_km, distance_km[nearest])

    def _weighted(self, layer: _Points, at_km: Floats, nearest_km: float) -> Nearby:
        points = np.array(
            layer.tree.query_ball_point(at_km, REGIONAL_KM + REGION_SPREAD_KM, return_sorted=True)
        )
        km2 = ((layer.tree.data[points] - at_km) ** 2).sum(axis=1)
        circuits, of_point = np.unique(layer.circuit[points], return_inverse=True)
        size = self._size[circuits]
        # By line more than by customers, or a town would speak for the hills around it.
        region = np.bincount(of_point, np.exp(-km2 / 2 / REGION_SPREAD_KM**2)) * np.minimum(size, 1)
        region_share = region / region.sum()
        if nearest_km > LOCAL_KM and not layer.at_substations:
            return Nearby(
                layer.utility, circuits, region_share, region_share, 0.0, "regional", "circuits of the region"
            )

        spread_km = SUBSTATION_SPREAD_KM if layer.at_substations else self._smoothing.spread_km
        beyond = (km2 - nearest_km**2) / spread_km**2
        closeness = np.bincount(of_point, np.exp(-beyond / 2) * (beyond < 9))
        customers = closeness * self._customers_per_point[circuits]
        return Nearby(
            layer.utility,
            circuits,
            own_share=customers / customers.sum(),
            region_share=region_share,
            n_own=float(np.minimum(closeness, 1) @ size),
            basis="regional" if layer.at_substations else "local",
            source="circuits of the nearest substations" if layer.at_substations else "circuits nearby",
        )


def _of_most_homes(of_homes: list[Nearby]) -> Nearby | None:
    """The mean of what is near each home, among those with the commonest utility and kind of source."""
    if len(of_homes) < 2:
        return next(iter(of_homes), None)
    commonest = mode((each.utility, each.source) for each in of_homes)
    alike = [each for each in of_homes if (each.utility, each.source) == commonest]
    circuits, at = np.unique(np.concatenate([each.circuits for each in alike]), return_inverse=True)
    return replace(
        alike[0],
        circuits=circuits,
        own_share=np.bincount(at, np.concatenate([each.own_share for each in alike])) / len(alike),
        region_share=np.bincount(at, np.concatenate([each.region_share for each in alike])) / len(alike),
        n_own=fmean(each.n_own for each in alike),
    )


def _tree(points: pd.DataFrame) -> KDTree:
    return KDTree(position_km(points["longitude"].to_numpy(), points["latitude"].to_numpy()))
