"""From what a place met to its rate, season and durations, and its record year by year."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wuigrid.outages.events import Floats, OutagePattern
from wuigrid.outages.nearby import Experience
from wuigrid.outages.psps import shutoff_record

POOL_OUTAGES = 5.0  # an assumption: the utility's outages shape season and tail as much as 5 of the place's
RAREST_PER_YEAR = 0.02  # an assumption: less is the faint reach of a circuit that serves somewhere else


@dataclass(frozen=True)
class Learnt:
    """One kind of outage at one place."""

    pattern: OutagePattern
    hours_per_year: float
    basis: str
    source: str
    years: tuple[int, ...] = ()
    outages_by_year: tuple[float, ...] = ()
    hours_by_year: tuple[float, ...] = ()


def learn(experiences: Sequence[Experience], longitude: float) -> Learnt:
    """Each year is taken from the first experience that covers it, so no outage counts twice."""
    years: list[int] = []
    length, parts, sources = 0.0, [], []
    for met in experiences:
        if new := [year for year in met.book.years.used if year not in years]:
            years += new
            length += min(len(new), met.book.years.length)
            sources.append(met.source)
            in_use = np.isin(met.book.arrays["year"], new)
            # Where the period had no outage, other years still say what one would be like.
            pool = met.book.arrays["customers"] * (in_use | ~in_use.any())
            part = met.book.arrays | {"chance": met.chance * in_use, "pool": pool / pool.sum() * len(new)}
            parts.append(part if met.duration_h is None else part | {"duration_h": met.duration_h})
    events = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    chance = events["chance"] * (events["chance"].sum() / length >= RAREST_PER_YEAR)
    in_year = events["year"] == np.array(sorted(years))[:, None]
    outages, hours = in_year @ chance, in_year @ (chance * events["duration_h"])
    weight = chance + POOL_OUTAGES * events["pool"] / len(years)
    pattern = OutagePattern(
        outages.sum() / length,
        np.bincount(events["month"], weight, 12) / weight.sum(),
        _clock_hour_share(events["hour"] + events["in_utc"] * round(longitude / 15), weight),
        partial(_quantile_h, events["duration_h"], weight),
    )
    by_year = tuple(sorted(years)), tuple(outages.tolist()), tuple(hours.tolist())
    return Learnt(pattern, hours.sum() / length, experiences[0].basis, " and ".join(sources), *by_year)


def _quantile_h(duration_h: Floats, weight: Floats, shares: Floats) -> Floats:
    # The very longest row is often a line that burned, so the ends stop just short of it.
    return np.quantile(duration_h, np.clip(shares, 5e-4, 1 - 5e-4), weights=weight, method="inverted_cdf")


def _clock_hour_share(hour: Floats, weight: Floats) -> Floats:
    """Outages that have only a date start at the hours of California's shutoffs."""
    timed = np.isfinite(hour)
    share = np.bincount(hour[timed].astype(int) % 24, weight[timed], 24)
    return (share + weight[~timed].sum() * shutoff_record("all").clock_hour_share) / weight.sum()
