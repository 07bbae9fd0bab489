"""What is uncertain, and the seeded Monte Carlo draws of it that all options and communities share."""

import zlib
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Values = dict[str, Array]  # by assumption, a value for each case that is priced
N_DRAWS = 1000
# Every other assumption multiplies the line of cost that bears its name.
OUTAGE_RATE = "outage_rate"  # it multiplies what outages add to all lines
# These are drawn from one random stream. Neither add to them nor reorder them, or every study's odds would
# move. A new assumption gets a stream of its own.
_OF_THE_FIRST_STREAM = (
    *("pv_price", "wind_price", "battery_price", "generator_price", "home_generator_price", "fuel_price"),
    *("electricity_trend", "controls", "buried_wires", "line_price", "outage_rate"),
)


class Range(NamedTuple):
    """The distribution of one assumption.

    It is likeliest at `central` and ever less so towards each end, unless it is `ends_only` or `even`.
    """

    low: float
    central: float
    high: float
    share_below: float = 0.5  # of the draws, below `central`
    ends_only: bool = False  # a yes or a no
    even: bool = False  # on each side of `central`, the end is as likely as any other value

    @classmethod
    def with_mean(cls, low: float, mean: float, high: float, even: bool = False) -> "Range":
        """A range whose draws average `mean`."""
        return cls(low, mean, high, (high - mean) / (high - low) if high > low else 0.5, even=even)

    @classmethod
    def triangular(cls, low: float, likeliest: float, high: float) -> "Range":
        """A triangular range, whose draws fill all of it wherever the likeliest value lies."""
        return cls(low, likeliest, high, (likeliest - low) / (high - low) if high > low else 0.5)

    def at(self, shares: Array) -> Array:
        """The values below which these shares of all draws lie."""
        below = shares < self.share_below
        end = np.where(below, self.low, self.high)
        if self.ends_only:
            return end
        side = np.where(below, self.share_below, 1 - self.share_below)
        from_end = np.where(below, shares, 1 - shares) / side
        return end + (self.central - end) * (from_end if self.even else np.sqrt(from_end))


def central_values(ranges: Mapping[str, Range]) -> Values:
    """One case, with every assumption at its central value."""
    return {name: np.array([ends.central], float) for name, ends in ranges.items()}


def mean_values(ranges: Mapping[str, Range]) -> Values:
    """One case, with every assumption at the mean of its draws."""
    return {name: np.array([_mean(name, ends)]) for name, ends in ranges.items()}


def drawn_values(ranges: Mapping[str, Range]) -> Values:
    """A case for each draw. The seeds are no setting, so that all communities meet the same futures."""
    return {name: _drawn(name, ends) for name, ends in ranges.items()}


@lru_cache(maxsize=128)  # most ranges are the same in every community
def _drawn(assumption: str, ends: Range) -> Array:
    return ends.at(_shuffled_shares(assumption))


@lru_cache(maxsize=128)
def _mean(assumption: str, ends: Range) -> float:
    return float(_drawn(assumption, ends).mean())


@cache
def _shuffled_shares(assumption: str) -> Array:
    """One side of a Latin hypercube: evenly spaced shares, in a random order of the assumption's own."""
    shares = (np.arange(N_DRAWS) + 0.5) / N_DRAWS
    if assumption not in _OF_THE_FIRST_STREAM:
        return np.random.default_rng(zlib.crc32(assumption.encode())).permutation(shares)
    rows = np.random.default_rng(0).permuted(np.tile(shares, (len(_OF_THE_FIRST_STREAM), 1)), axis=1)
    return rows[_OF_THE_FIRST_STREAM.index(assumption)]
