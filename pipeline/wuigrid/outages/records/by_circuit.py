"""The outages that a customer at a place met, from logs by circuit."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from wuigrid.io.outages.periods import Period
from wuigrid.io.outages.shares import relative_sizes
from wuigrid.outages.records.nearby import Nearby, Smoothing
from wuigrid.outages.records.network import Network
from wuigrid.outages.samples import Experience, OutagesByUtility, UtilityOutages


class ByCircuit:
    def __init__(self, network: Network, smoothing: Smoothing) -> None:
        self.outages = OutagesByUtility(network.events)
        self._smoothing = smoothing
        self._size = relative_sizes(network.circuits["customers"]).to_numpy()
        self.utility_mean = cache(self._utility_mean)

    def near(self, nearby: Nearby, kind: str, period: Period) -> Experience | None:
        """From the place's own circuits, drawn a little toward the region's. None if no log covers them."""
        record = self.outages.of(kind, nearby.utility, period)
        if record is None:
            return None
        rows, of_row = _rows_of(record, nearby.circuits)
        own_share = nearby.own_share[of_row]
        trust = 1.0  # circuits that a log covers and never lists had no outages
        if nearby.n_own and own_share[record.in_years[rows]].any():
            own_years = nearby.n_own * record.years.length
            trust = own_years / (own_years + self._smoothing.region_years)
        served_share = trust * own_share + (1 - trust) * nearby.region_share[of_row]
        chance = served_share * record.events["share"].to_numpy()[rows]
        return Experience(record, record.sample.take(rows).weighted(chance), nearby.basis, nearby.source)

    def _utility_mean(self, utility: str, kind: str, period: Period) -> Experience | None:
        """The mean customer of the utility's circuits that had any outage, wherever they are."""
        record = self.outages.of(kind, utility, period)
        if record is None:
            return None
        events = record.events[record.in_years]
        listed_size = self._size[events["circuit"].unique()].sum()
        chance = self._size[events["circuit"]] * events["share"].to_numpy() / listed_size
        met = record.sample.take(record.in_years).weighted(chance)
        return Experience(record, met, "default", f"the mean of {utility}'s circuits that had any")


def _rows_of(record: UtilityOutages, circuits: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The record's rows on these circuits, and the position in `circuits` of each row's."""
    in_order = record.events["circuit"].to_numpy()
    first = np.searchsorted(in_order, circuits, side="left")
    n_rows = np.searchsorted(in_order, circuits, side="right") - first
    of_row = np.repeat(np.arange(len(circuits)), n_rows)
    rows_before = np.cumsum(n_rows) - n_rows
    return first[of_row] + np.arange(len(of_row)) - rows_before[of_row], of_row
