"""A utility's outages of one kind, and those of them that a place met."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wuigrid.io.outages.periods import Period, Years, years_of_utility
from wuigrid.outages.events import Floats

MOST_TYPICAL = 1000  # so that the work for a place does not grow with the record


@dataclass(frozen=True)
class Sample:
    """Outages, each with a weight."""

    year: NDArray[np.intp]
    month: NDArray[np.intp]
    """From 0 for January."""
    hour: Floats
    """NaN where the record gives only a date."""
    in_utc: NDArray[np.bool_]
    duration_h: Floats
    weight: Floats

    def take(self, rows: np.ndarray) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    def weighted(self, weight: Floats) -> Self:
        return replace(self, weight=weight)

    @classmethod
    def joined(cls, samples: list["Sample"]) -> Self:
        return cls(*(np.concatenate([getattr(one, each.name) for one in samples]) for each in fields(cls)))


@dataclass(frozen=True, eq=False)
class UtilityOutages:
    """One utility's outages of one kind in a record, and the years to learn from."""

    events: pd.DataFrame
    years: Years

    @cached_property
    def sample(self) -> Sample:
        """Every row, weighted by its customers."""
        start, clock = self.events["start"].dt, self.events["clock"]
        return Sample(
            year=start.year.to_numpy(),
            month=start.month.to_numpy() - 1,
            hour=start.hour.where(clock != "none").to_numpy(float),
            in_utc=(clock == "utc").to_numpy(),
            duration_h=self.events["duration_h"].to_numpy(),
            weight=self.events["customers"].fillna(1).to_numpy(),
        )

    @cached_property
    def in_years(self) -> NDArray[np.bool_]:
        return np.isin(self.sample.year, self.years.used)

    @cached_property
    def typical(self) -> Sample:
        """What the utility's outages are like, with weights that add up to 1."""
        # Where the period had no outage, other years still say what one would be like.
        sample = self.sample.take(self.in_years) if self.in_years.any() else self.sample
        if len(sample.weight) <= MOST_TYPICAL:
            return sample.weighted(sample.weight / sample.weight.sum())
        rows = evenly_through(sample.duration_h, sample.weight, MOST_TYPICAL)
        return sample.take(rows).weighted(np.full(MOST_TYPICAL, 1 / MOST_TYPICAL))

    @cached_property
    def only_fast_trips(self) -> bool:
        return bool(self.events["only_fast_trips"].all())


def evenly_through(duration_h: Floats, weight: Floats, n: int) -> NDArray[np.intp]:
    """The rows of `n` equally likely outages, taken at even steps through the weights, shortest first."""
    by_length = np.argsort(duration_h, kind="stable")
    reached = np.cumsum(weight[by_length])
    return by_length[np.searchsorted(reached, (np.arange(n) + 0.5) / n * reached[-1])]


@dataclass(frozen=True)
class Experience:
    """What one record says of one kind of outage at a place."""

    record: UtilityOutages
    met: Sample
    """The weight of each outage is the chance that it hit a given customer of the place."""
    basis: str
    source: str


class OutagesByUtility:
    """A record's outages by kind, utility and period, each selected once."""

    def __init__(self, events: pd.DataFrame) -> None:
        self.events = events
        self.selected: dict[tuple[str, str, Period], UtilityOutages | None] = {}

    def of(self, kind: str, utility: str, period: Period) -> UtilityOutages | None:
        """None if the record does not cover this."""
        key = kind, utility, period
        if key not in self.selected:
            years = years_of_utility(self.events, kind, utility, period)
            events = self.events[(self.events["kind"] == kind) & (self.events["utility"] == utility)]
            self.selected[key] = UtilityOutages(events, years) if years.used else None
        return self.selected[key]
