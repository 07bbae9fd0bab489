"""From what a place met to its rate, season and durations, and its record year by year."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from wuigrid.outages.events import NO_OUTAGES, Floats, OutagePattern, Tally
from wuigrid.outages.psps import shutoff_record
from wuigrid.outages.records.place import Place
from wuigrid.outages.samples import Experience, Sample

TYPICAL_OUTAGES = (
    5.0  # an assumption: the utility's outages shape season and tail as much as 5 of the place's
)
RAREST_PER_YEAR = 0.02  # an assumption: less is the faint reach of a circuit that serves somewhere else
RECENT_YEARS = 3


@dataclass(frozen=True)
class Learnt:
    """One kind of outage at one place."""

    per_year: Tally
    pattern: OutagePattern
    """The rate, the season and the spread of lengths of those that are no storms."""
    basis: str
    source: str
    tells_places_apart: bool
    """False where the figure is one constant for many places."""
    recent_hours_per_year: float = np.nan
    years: tuple[int, ...] = ()
    by_year: dict[int, Tally] = field(default_factory=dict)
    """Empty where the figure comes from no record of the study's."""
    storms: Tally = NO_OUTAGES
    """The part of `per_year` that storms cause."""
    assumed: Tally = NO_OUTAGES
    """The part of `per_year` that is a default."""


def learn(experiences: Sequence[Experience], place: Place) -> Learnt:
    """Each year is taken from the first experience that covers it, so no outage counts twice."""
    years_from: dict[int, Experience] = {}
    used, met, typical = [], [], []
    length = 0.0
    for experience in experiences:
        record = experience.record
        new_years = [year for year in record.years.used if year not in years_from]
        if not new_years:
            continue
        years_from |= dict.fromkeys(new_years, experience)
        length += min(len(new_years), record.years.length)
        used.append(experience)
        met.append(experience.met.take(np.isin(experience.met.year, new_years)))
        typical.append(record.typical.weighted(record.typical.weight * len(new_years)))

    own = Sample.joined(met)
    tells_places_apart = any(one.basis != "default" for one in used)
    if tells_places_apart and own.weight.sum() / length < RAREST_PER_YEAR:
        own = own.weighted(np.zeros(len(own.weight)))
    of_utility = Sample.joined(typical)
    of_utility = of_utility.weighted(of_utility.weight * TYPICAL_OUTAGES / len(years_from))
    per_year = _tally(own) * (1 / length)
    by_year = {year: _tally(own.take(own.year == year)) for year in sorted(years_from)}
    recent = [year for year in by_year if year in years_from[year].record.years.whole][-RECENT_YEARS:]
    main = max(used, key=lambda one: sum(one is each for each in years_from.values()))
    return Learnt(
        per_year,
        _pattern(Sample.joined([own, of_utility]), per_year.outages, place),
        main.basis,
        " and ".join(one.source for one in used),
        tells_places_apart=tells_places_apart,
        recent_hours_per_year=float(np.mean([by_year[year].hours for year in recent] or [per_year.hours])),
        years=tuple(by_year),
        by_year=by_year,
    )


def _tally(sample: Sample) -> Tally:
    return Tally(float(sample.weight.sum()), float(sample.weight @ sample.duration_h))


def _pattern(sample: Sample, rate_per_year: float, place: Place) -> OutagePattern:
    share = sample.weight / sample.weight.sum()
    return OutagePattern(
        rate_per_year,
        np.bincount(sample.month, share, 12).astype(float),
        _clock_hour_share(sample.hour + sample.in_utc * place.utc_offset_h, share),
        partial(_quantile_h, sample.duration_h, share),
    )


def _quantile_h(duration_h: Floats, weight: Floats, shares: Floats) -> Floats:
    # The very longest row is often a line that burned, so the ends stop just short of it.
    return np.quantile(duration_h, np.clip(shares, 5e-4, 1 - 5e-4), weights=weight, method="inverted_cdf")


def _clock_hour_share(hour: Floats, share: Floats) -> Floats:
    """Outages that have only a date start at the hours of California's shutoffs."""
    timed = np.isfinite(hour)
    of_timed = np.bincount(hour[timed].astype(int) % 24, share[timed], 24)
    return of_timed + share[~timed].sum() * shutoff_record("all").clock_hour_share
