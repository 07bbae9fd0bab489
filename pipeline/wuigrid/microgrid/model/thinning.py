"""Sets of outages that stand for a large draw, and are far quicker to simulate.

The simulator runs the longest outage from each start, and gets all the shorter ones from it for nothing.
So a set is quick when it has few starts, however many lengths each has.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from wuigrid.microgrid.kernel.lanes import SHUTOFF, Array, Records
from wuigrid.microgrid.model.shutoffs import GOLDEN_STEP, in_order, of_each_kind, sum_during, weighted_to
from wuigrid.year import HOURS, Hourly

# For each band of length, its longest outage in hours and the number of lengths that share a start
_LENGTHS_PER_START = {8: 1, 36: 3, HOURS: 6}
_START_COSTS_H = 6  # entering an outage takes about as long as simulating this many of its hours
_LEAST_H_PER_START = 40  # or a record of short faults alone would get thousands of starts
_MOST_H_PER_START = 600  # or a record of month-long outages would get a handful
_NARROWING = 1.5  # of the strata toward the hardest starts, where a good design loses its load
_LEAST_HARDNESS_SHARE = 0.25  # of the load, however sunny the outage

_SHARING_BANDS_H = (4, 24, 72, HOURS)  # the longest of each; outages in the first keep their own starts
_SIMULATED_H_PER_DRAW = 4.5
_LEAST_STARTS = 12
# With no notice to charge a battery, losses vary more from start to start. The factor was found by trial.
_SUDDEN_SPREAD = 3


def with_shared_starts(outages: Records) -> Records:
    """The same outages, with those that start at about the same time of year moved to one start."""
    band_of = np.searchsorted(_SHARING_BANDS_H, outages["hours"])
    bands = [
        rows
        for sudden, band in product((0, 1), range(1, len(_SHARING_BANDS_H)))
        if len(rows := np.flatnonzero((band_of == band) & (outages["sudden"] == sudden)))
    ]
    at_stake = outages["weight"] * outages["hours"] * np.where(outages["sudden"], _SUDDEN_SPREAD, 1)
    dark_h = np.array([at_stake[rows].sum() for rows in bands])
    # A start takes as long to simulate as the longest of its outages.
    cost_h = np.array([np.sort(outages["hours"][rows])[len(rows) * 19 // 20] for rows in bands])
    allotted = _allotted(dark_h, cost_h, _SIMULATED_H_PER_DRAW * len(outages))
    moved = outages.copy()
    for rows, n_starts in zip(bands, np.maximum(allotted, _LEAST_STARTS).astype(int), strict=True):
        if len(rows) > n_starts:
            moved["start"][rows] = _gathered(outages["start"][rows], n_starts)
    return moved


def _allotted(dark_h: Array, cost_h: Array, budget_h: float) -> Array:
    """Neyman's allocation: starts go with a band's dark hours, and against the root of what each costs."""
    wanted = dark_h / np.sqrt(cost_h)
    return wanted * budget_h / (wanted @ cost_h or 1)


def _gathered(starts: NDArray[np.int32], n_runs: int) -> NDArray[np.int32]:
    """Each start replaced by one of its run of neighbours. The runs take the hours of the day in turn."""
    run_of = np.empty(len(starts), int)
    run_of[np.argsort(starts, kind="stable")] = np.arange(len(starts)) * n_runs // len(starts)
    by_run_and_clock = starts[np.argsort(run_of * 24 + starts % 24, kind="stable")]
    sizes = np.bincount(run_of)
    firsts = np.cumsum(sizes) - sizes
    # The turn begins where the draw says, or every seed would miss the same hours of the year.
    places = (_evenly_mixed(n_runs) + starts.sum() * GOLDEN_STEP) % 1
    return by_run_and_clock[firsts + (sizes * places).astype(int)][run_of]


def _evenly_mixed(n: int) -> Array:
    """Shares between 0 and 1, of which any few in a row are far apart."""
    return (0.5 + np.arange(n) * GOLDEN_STEP) % 1


@dataclass(frozen=True, eq=False)
class _Ranking:
    """Some figures in an order, with the share of all dark hours that has passed by the end of each."""

    values: Records
    running_share: Array

    def at(self, shares: Array) -> Records:
        return self.values[np.searchsorted(self.running_share[:-1], shares)]


@dataclass(frozen=True, eq=False)
class _Band:
    """The drawn outages of one kind and of like length."""

    outages: Records
    lengths_per_start: int
    load_kw: Hourly
    after_sun_kw: Hourly

    @cached_property
    def dark_h(self) -> Array:
        return self.outages["weight"] * self.outages["hours"]

    @cached_property
    def h_per_start(self) -> float:
        """The hours that it takes to simulate one start, which is about the longest of its outages."""
        return _START_COSTS_H + float(self._lengths.at(np.array([0.9]))[0])

    def thinned(self, n_starts: int) -> Records:
        """A start from each stratum of hardness, with lengths from across the band."""
        edges = 1 - np.linspace(1, 0, n_starts + 1) ** _NARROWING
        shares = np.diff(edges)
        # Together the starts cover each range of lengths once, and each takes a part as wide as its share.
        turns = np.argsort(_evenly_mixed(n_starts))
        offsets = np.empty(n_starts)
        offsets[turns] = np.cumsum(shares[turns]) - shares[turns] / 2
        length_shares = (offsets[:, None] + np.arange(self.lengths_per_start)) / self.lengths_per_start

        kept = np.zeros(length_shares.shape, SHUTOFF)
        kept["sudden"] = self.outages["sudden"][0]
        kept["start"] = self._starts.at(edges[:-1] + shares / 2)[:, None]
        kept["hours"] = self._lengths.at(length_shares)
        kept["weight"] = shares[:, None] / kept["hours"]
        return weighted_to(kept.ravel(), self.load_kw, self._demand_kwh)

    @cached_property
    def _demand_kwh(self) -> float:
        return float(self.outages["weight"] @ sum_during(self.outages, self.load_kw))

    @cached_property
    def _lengths(self) -> _Ranking:
        return self._ranked(self.outages["hours"], self.outages["hours"])

    @cached_property
    def _starts(self) -> _Ranking:
        """By how hard an outage of the band's mean length would be from each."""
        typical = self.outages.copy()
        typical["hours"] = round(np.average(typical["hours"], weights=self.dark_h))
        return self._ranked(typical["start"], _hardness(typical, self.load_kw, self.after_sun_kw))

    def _ranked(self, values: Records, by: Records) -> _Ranking:
        order = np.argsort(by, kind="stable")
        return _Ranking(values[order], np.cumsum(self.dark_h[order]) / self.dark_h.sum())


def _hardness(outages: Records, load_kw: Hourly, after_sun_kw: Hourly) -> Array:
    """Hard outages are long, cold and dark: they have much load that panels would not cover."""
    return np.maximum(sum_during(outages, after_sun_kw), _LEAST_HARDNESS_SHARE * sum_during(outages, load_kw))


def thinned(outages: Records, load_kw: Hourly, after_sun_kw: Hourly, budgets_h: list[int]) -> list[Records]:
    """For each budget, a set that takes about so many hours to simulate and holds the same demand.

    `after_sun_kw` is the load less the output of a large array. The hardest outage of each kind is kept.
    """
    hardest, bands = [], []
    for kind in of_each_kind(outages[outages["weight"] > 0]):
        row = _hardness(kind, load_kw, after_sun_kw).argmax()
        hardest.append(kind[[row]])
        rest = np.delete(kind, row)
        band_of = np.searchsorted(list(_LENGTHS_PER_START), rest["hours"])
        for band, lengths_per_start in enumerate(_LENGTHS_PER_START.values()):
            if (band_of == band).any():
                bands.append(_Band(rest[band_of == band], lengths_per_start, load_kw, after_sun_kw))
    if not bands:
        return [outages for _ in budgets_h]
    return [
        in_order(np.concatenate([*hardest, *map(_Band.thinned, bands, _starts_of(bands, budget_h))]))
        for budget_h in budgets_h
    ]


def _starts_of(bands: list[_Band], budget_h: int) -> list[int]:
    """The number of starts that each band keeps."""
    dark_h = np.array([band.dark_h.sum() for band in bands])
    n_starts = _allotted(dark_h, np.array([band.h_per_start for band in bands]), budget_h)
    fewest = dark_h / dark_h.sum() * budget_h / _MOST_H_PER_START
    return np.ceil(n_starts.clip(fewest, budget_h / _LEAST_H_PER_START)).astype(int).tolist()
