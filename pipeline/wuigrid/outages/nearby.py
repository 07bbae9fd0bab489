"""The outages that a customer at one place met: those of the circuits near it, or of the polygons over it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from wuigrid.io.outages.names import may_be_one_utility
from wuigrid.outages.events import Floats
from wuigrid.outages.network import Network, position_km
from wuigrid.outages.periods import Period, Years, years_to_use

# Assumptions. A 4 km grid of points leaves no place further than 3 km from one.
LOCAL_KM, REGIONAL_KM, REGION_SPREAD_KM = 5.0, 25.0, 10.0
EDGE_DEGREES = 0.001  # a polygon within about 100 m is over a place
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Smoothing:
    """The middle of the values that `python -m benchmarks.local_outages --tune` finds about equally good."""

    spread_km: float = 1.0
    """How fast a circuit's weight falls with distance, beyond the nearest."""
    region_years: float = 0.25
    """The region counts as much as this many years of one typical circuit."""


@dataclass(frozen=True)
class Place:
    longitude: float
    latitude: float
    utility: str = ""


@dataclass(frozen=True, eq=False)
class Book:
    """Outages of one kind, within a period. Those of a whole utility are the pool behind any one place's."""

    events: pd.DataFrame
    years: Years

    @cached_property
    def arrays(self) -> dict[str, np.ndarray]:
        start, events = self.events["start"].dt, self.events
        return {
            "year": start.year.to_numpy(),
            "month": start.month.to_numpy() - 1,
            "hour": start.hour.where(events["clock"] != "none").to_numpy(float),
            "in_utc": (events["clock"] == "utc").to_numpy(),
            "duration_h": events["duration_h"].to_numpy(),
            "customers": events["customers"].fillna(1).to_numpy(),
        }


@dataclass(frozen=True)
class Experience:
    book: Book
    chance: Floats
    """For each outage of the book, the chance that it hit a given customer of the place."""
    basis: str
    source: str
    duration_h: Floats | None = None
    """In place of the book's, where outages ran into one another here."""


@dataclass
class Shelf:
    """A record's books, by kind, utility and period, each made once."""

    events: pd.DataFrame
    books: dict[tuple[str, str, Period], Book | None] = field(default_factory=dict)

    def book(self, kind: str, utility: str, period: Period) -> Book | None:
        """None if the record does not cover this."""
        key = kind, utility, period
        if key not in self.books:
            events = self.events[(self.events["kind"] == kind) & (self.events["utility"] == utility)]
            years = years_to_use(events, period) if len(events) else Years((), 0)
            self.books[key] = Book(events, years) if years.used else None
        return self.books[key]


class ByCircuit:
    """Learns from logs."""

    def __init__(self, network: Network, smoothing: Smoothing) -> None:
        self.shelf, self._smoothing = Shelf(network.events), smoothing
        customers = network.circuits["customers"]
        size = customers / customers.median() if customers.notna().any() else customers.fillna(1)
        self._size = size.fillna(1).to_numpy()
        # Customers are taken to be spread evenly along a circuit, and at the usual density if uncounted.
        per_point = size / network.points["circuit"].value_counts().reindex(size.index)
        self._per_point = per_point.fillna(per_point.median()).fillna(1).to_numpy()
        self._lines = {
            str(utility): (KDTree(position_km(at["longitude"], at["latitude"])), at["circuit"].to_numpy())
            for utility, at in network.points.groupby(
                network.points["circuit"].map(network.circuits["utility"])
            )
        }

    def near(self, place: Place, kind: str, period: Period) -> Experience | None:
        """From the circuits within reach, of the utility whose line comes nearest."""
        at_km = position_km(np.array(place.longitude), np.array(place.latitude))
        lines = [
            (float(tree.query(at_km)[0]), utility)
            for utility, (tree, _) in self._lines.items()
            if may_be_one_utility(utility, place.utility)
        ]
        nearest_km, utility = min(lines, default=(np.inf, ""))
        if nearest_km > REGIONAL_KM or not (book := self.shelf.book(kind, utility, period)):
            return None
        tree, circuit_at = self._lines[utility]
        points = np.array(tree.query_ball_point(at_km, REGIONAL_KM + REGION_SPREAD_KM, return_sorted=True))
        circuit, km2 = circuit_at[points], ((tree.data[points] - at_km) ** 2).sum(axis=1)
        # By line more than by customers, or a town would speak for the hills around it.
        region = self._summed(circuit, np.exp(-km2 / 2 / REGION_SPREAD_KM**2)) * np.minimum(self._size, 1)
        regional = _chance(book, region)
        if nearest_km > LOCAL_KM:
            return Experience(book, regional, "regional", "circuits of the region")

        beyond = (km2 - nearest_km**2) / self._smoothing.spread_km**2
        closeness = self._summed(circuit, np.exp(-beyond / 2) * (beyond < 9))
        local = _chance(book, closeness * self._per_point)
        circuit_years = np.minimum(closeness, 1) @ self._size * book.years.length
        trust = circuit_years / (circuit_years + self._smoothing.region_years)
        if not local[np.isin(book.arrays["year"], book.years.used)].any():  # covered, and never listed
            trust = 1.0
        return Experience(book, trust * local + (1 - trust) * regional, "local", "circuits nearby")

    def of_utility(self, utility: str, kind: str, period: Period, basis: str) -> Experience | None:
        """The mean customer of the circuits that the logs list, wherever they are."""
        if not (book := self.shelf.book(kind, utility, period)):
            return None
        listed = np.bincount(book.events["circuit"], minlength=len(self._size)) > 0
        source = f"the mean of {utility or 'all'} circuits that had any"
        return Experience(book, _chance(book, listed * self._size), basis, source)

    def _summed(self, circuit: np.ndarray, weight: Floats) -> Floats:
        return np.bincount(circuit, weight, len(self._size)).astype(float)


def _chance(book: Book, circuit_weight: Floats) -> Floats:
    return (
        circuit_weight[book.events["circuit"].to_numpy()]
        * book.events["share"].to_numpy()
        / circuit_weight.sum()
    )


class ByArea:
    """Learns from polygons. They show who was out, so nothing is borrowed from the region."""

    def __init__(self, areas: pd.DataFrame) -> None:
        self.shelf = Shelf(
            areas.sort_values(["start", "duration_h"], ascending=[True, False], ignore_index=True)
        )
        # A whole event is one shape of many parts, far apart.
        parts, self._row = shapely.get_parts(self.shelf.events["shape"].to_numpy(), return_index=True)
        shapely.prepare(parts)
        self._tree, self._utility = shapely.STRtree(parts), self.shelf.events["utility"].to_numpy()

    def near(self, place: Place, kind: str, period: Period) -> Experience | None:
        point = shapely.Point(place.longitude, place.latitude)
        parts = self._tree.query(point.buffer(EDGE_DEGREES, quad_segs=1))
        over = np.unique(self._row[parts[shapely.dwithin(self._tree.geometries[parts], point, EDGE_DEGREES)]])
        utility = self._utility_at(point, place.utility, over)
        if utility is None or not (book := self.shelf.book(kind, utility, period)):
            return None
        chance, duration_h = np.zeros(len(book.events)), book.arrays["duration_h"].copy()
        hits = np.flatnonzero(book.events.index.isin(over))
        start_h = (book.events["start"] - book.events["start"].min()).to_numpy() / np.timedelta64(1, "h")
        start_h += book.arrays["in_utc"] * round(place.longitude / 15)
        clock, first = book.events["clock"].to_numpy(), None
        for at in hits[np.argsort(start_h[hits], kind="stable")]:
            if first is None or start_h[at] >= start_h[first] + duration_h[first]:
                first, chance[at] = at, 1.0
            elif (
                clock[at] == clock[first]
            ):  # it prolongs the outage under way; on another clock, it repeats it
                duration_h[first] = max(duration_h[first], start_h[at] + duration_h[at] - start_h[first])
        around = self._tree.query(point.buffer(REGIONAL_KM / _KM_PER_DEGREE, quad_segs=1))
        if utility not in self._utility[self._row[around]]:
            source = f"none, as no polygon comes within {REGIONAL_KM:.0f} km (is the record clipped?)"
            return Experience(book, chance, "regional", source)
        return Experience(book, chance, "local", "dated polygons", duration_h)

    def _utility_at(self, point: shapely.Point, stated: str, over: np.ndarray) -> str | None:
        """Whose polygons would show an outage here. None if the record does not reach the place."""
        if len(over):
            names = list(self._utility[over])
            return max(names, key=names.count)
        if stated and stated in self._utility:
            return stated
        nearest = self._tree.query_nearest(point, REGIONAL_KM / _KM_PER_DEGREE, all_matches=False)
        return next(
            (name for name in self._utility[self._row[nearest]] if may_be_one_utility(name, stated)), None
        )
