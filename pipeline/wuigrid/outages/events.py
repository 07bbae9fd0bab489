"""A set of outages, and the model that draws them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from wuigrid.year import HOURS, Hourly

Floats = NDArray[np.float64]
Quantile = Callable[[Floats], Floats]
ASSUMED_YEAR_RANGE = (0.0, 2.5)  # where no record gives two years
_EVEN_SHARES = (np.arange(2000) + 0.5) / 2000
_FINE_SHARES = (np.arange(20_000) + 0.5) / 20_000


@dataclass(frozen=True)
class Tally:
    """A customer's outages and hours without power, in a year."""

    outages: float
    hours: float

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.outages + other.outages, self.hours + other.hours)

    def __sub__(self, other: "Tally") -> "Tally":
        return Tally(self.outages - other.outages, self.hours - other.hours)

    def __mul__(self, factor: float) -> "Tally":
        return Tally(self.outages * factor, self.hours * factor)

    @property
    def mean_h(self) -> float:
        """The mean length of an outage, or 0 without any."""
        return self.hours / self.outages if self.outages > 1e-12 else 0.0


NO_OUTAGES = Tally(0.0, 0.0)


@dataclass(frozen=True)
class Outages:
    """Starts count hours from 1 January in standard time. An outage may run past the end of the year."""

    start_h: Floats
    duration_h: Floats

    def __len__(self) -> int:
        return len(self.start_h)

    def take(self, index: NDArray[np.intp] | slice) -> "Outages":
        return Outages(self.start_h[index], self.duration_h[index])

    def followed_by(self, more: "Outages") -> "Outages":
        return Outages(np.append(self.start_h, more.start_h), np.append(self.duration_h, more.duration_h))


@dataclass(frozen=True)
class OutagePattern:
    """What a record says of one site's outages."""

    rate_per_year: float
    month_share: Floats
    clock_hour_share: Floats
    duration_quantile_h: Quantile

    def with_mean(self, mean_h: float) -> "OutagePattern":
        """The same, with every duration stretched alike."""
        durations_h = self.duration_quantile_h(_EVEN_SHARES)
        stretched_h = durations_h * mean_h / durations_h.mean()
        return replace(self, duration_quantile_h=partial(_between, _EVEN_SHARES, stretched_h))


def blended(patterns: Sequence[OutagePattern]) -> OutagePattern:
    """The pattern of several kinds of outage taken together."""
    rates = [pattern.rate_per_year for pattern in patterns]
    return OutagePattern(
        sum(rates),
        np.average([pattern.month_share for pattern in patterns], axis=0, weights=rates),
        np.average([pattern.clock_hour_share for pattern in patterns], axis=0, weights=rates),
        _blended_quantile([pattern.duration_quantile_h for pattern in patterns], rates),
    )


def _blended_quantile(quantiles: Sequence[Quantile], rates: Sequence[float]) -> Quantile:
    durations_h = np.concatenate([quantile(_EVEN_SHARES) for quantile in quantiles])
    by_length = np.argsort(durations_h, kind="stable")
    weight = np.repeat(rates, len(_EVEN_SHARES))[by_length]
    by_length, weight = by_length[weight > 0], weight[weight > 0]
    shorter_share = (np.cumsum(weight) - weight / 2) / weight.sum()
    return partial(_between, shorter_share, durations_h[by_length])


def _between(shorter_share: Floats, durations_h: Floats, shares: Floats) -> Floats:
    return np.interp(shares, shorter_share, durations_h)


@dataclass(frozen=True, eq=False)
class LearntOutages:
    """The pattern of a user's history, in plain numbers that a file can keep."""

    rate_per_year: float
    month_share: Floats
    clock_hour_share: Floats
    duration_h: Floats
    shorter_share: Floats
    warnings: tuple[str, ...]

    @property
    def pattern(self) -> OutagePattern:
        return OutagePattern(self.rate_per_year, self.month_share, self.clock_hour_share, self._quantile_h)

    def _quantile_h(self, share: Floats) -> Floats:
        return np.interp(share, self.shorter_share, self.duration_h)


@dataclass(frozen=True, eq=False)
class OutageModel:
    """How often outages come, when they start and how long they last.

    These are the shutoffs, which may come with notice. Faults, fast trips and storms, which do not, are in
    `others`. Start and length are independent, unless the model has `parts`.
    """

    rate_per_year: float
    start_share: Hourly
    """The share of outages that start in each hour of the year."""
    duration_quantile_h: Quantile
    fixed: Outages | None = None
    warnings: tuple[str, ...] = ()
    others: "OutageModel | None" = None
    year_range: tuple[float, float] = (1.0, 1.0)
    """The quietest year's hours and the worst's, over the mean. What a study states has no range."""
    parts: tuple["OutageModel", ...] = ()
    """The kinds that a `mixture` is drawn from, each with its own season and lengths."""

    @property
    def ever_fails(self) -> bool:
        return self.rate_per_year > 0 or self.others is not None

    @property
    def hours_per_year(self) -> float:
        """Of the shutoffs alone."""
        return self.rate_per_year * self.mean_duration_h

    @property
    def figures(self) -> dict[str, float]:
        return {
            "shutoffs_per_year": self.rate_per_year,
            "shutoff_hours_per_year": self.hours_per_year,
            "other_outages_per_year": self.others.rate_per_year if self.others else 0.0,
            "other_outage_hours_per_year": self.others.hours_per_year if self.others else 0.0,
        }

    def sample(self, n: int, rng: np.random.Generator) -> Outages:
        """`n` equally likely outages. Fixed windows are taken in turn; a grid that never fails gives none."""
        if self.rate_per_year == 0:
            return Outages(np.empty(0), np.empty(0))
        if self.fixed is not None:
            return self.fixed.take(np.arange(n) % len(self.fixed))
        if self.parts:
            return self._sample_of_parts(n, rng)
        return Outages(self._starts_h(n, rng), self.duration_quantile_h(rng.random(n)))

    def _starts_h(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.choice(HOURS, n, p=self.start_share) + rng.random(n)

    def _sample_of_parts(self, n: int, rng: np.random.Generator) -> Outages:
        """Drawn in strata, since a few long storms hold most of the hours and chance would miscount them."""
        rates = np.array([part.rate_per_year for part in self.parts])
        edges = np.append(0, np.cumsum(rates)) / rates.sum()
        shares = (rng.permutation(n) + rng.random(n)) / n
        part_of = np.searchsorted(edges[1:-1], shares, side="right")
        start_h, duration_h = np.empty(n), np.empty(n)
        for at, part in enumerate(self.parts):
            own = part_of == at
            start_h[own] = part._starts_h(int(own.sum()), rng)
            duration_h[own] = part.duration_quantile_h(
                (shares[own] - edges[at]) / (edges[at + 1] - edges[at])
            )
        return Outages(start_h, duration_h)

    @cached_property
    def even_durations_h(self) -> Floats:
        """Many lengths that are all equally likely, from the shortest up."""
        return self.duration_quantile_h(_FINE_SHARES)

    @cached_property
    def mean_duration_h(self) -> float:
        if self.fixed is not None:
            return float(self.fixed.duration_h.mean())
        if self.parts:
            rates = [part.rate_per_year for part in self.parts]
            return float(np.average([part.mean_duration_h for part in self.parts], weights=rates))
        return float(self.even_durations_h.mean())

    @property
    def probability(self) -> float:
        """The share of all time that the grid is down (Schweiger and Macdonald, Eq. 1)."""
        return self.hours_per_year / HOURS + (self.others.probability if self.others else 0)


def mixture(parts: Sequence[OutageModel]) -> OutageModel:
    """One model for several kinds of outage, in which the long ones keep their own season."""
    rates = [part.rate_per_year for part in parts]
    return OutageModel(
        sum(rates),
        np.average([part.start_share for part in parts], axis=0, weights=rates),
        _blended_quantile([part.duration_quantile_h for part in parts], rates),
        parts=tuple(parts),
    )
