"""Which years a record covers, and which of them to learn from."""

import math
from dataclasses import dataclass

import pandas as pd

Period = tuple[int | None, int | None]  # the first and last year asked for

# Assumptions: a year is cut short if other years have this much in the part of it that the record lacks.
_MISSING_SHARE, _MISSING_DAYS = 0.25, 2.0


@dataclass(frozen=True)
class Years:
    used: tuple[int, ...]
    length: float
    """What a count is divided by. Two parts of years may add up to one."""
    left_out: tuple[int, ...] = ()
    partial: tuple[int, ...] = ()
    """Years that are used though they are cut short."""
    unfiled: tuple[int, ...] = ()
    """Years between the files: quiet, or missing."""

    @property
    def any_whole(self) -> bool:
        return self.partial != self.used


def years_to_use(events: pd.DataFrame, period: Period) -> Years:
    """For one utility's outages of one kind. A file covers every year from its first outage to its last.

    A year that is cut short is used only for want of a whole one: outages are too seasonal to scale it up.
    One that ends the record is also used if it is the last year asked for. One between two files counts, as
    a quiet one, only where the period has both its ends stated.
    """
    start = events["start"]
    ends = pd.DataFrame({name: events.get(name, start.dt.year) for name in ("file_from", "file_to")})
    spans = ends.groupby(events["file"]).agg({"file_from": "min", "file_to": "max"})
    covered = sorted({year for first, last in spans.to_numpy() for year in range(first, last + 1)})
    cut_short, first, last = _cut_short(start, covered), covered[0], covered[-1]
    asked = list(range(max(first, period[0] or first), min(last, period[1] or last) + 1))
    unfiled = tuple(year for year in asked if year not in covered)
    asked = asked if all(period) else [year for year in asked if year in covered]
    if whole := [year for year in asked if year not in cut_short]:
        used = [year for year in asked if year in whole or year == period[1]]
        left_out = tuple(year for year in asked if year not in used)
        return Years(
            tuple(used), len(used), left_out, tuple(year for year in used if year not in whole), unfiled
        )
    if not asked:
        return Years((), 0)
    within = start[start.dt.year.isin(asked)]
    length = max(1, math.ceil((within.max() - within.min()).days / 365.25 - 1 / 12))
    return Years(tuple(asked), min(length, len(asked)), partial=tuple(asked))


def _cut_short(start: pd.Series, covered: list[int]) -> set[int]:
    """The first year if the record starts well into the season, and the last if it stops before its end."""
    day, found = start.dt.day_of_year, set()
    edges = (covered[0], day < start.min().day_of_year), (covered[-1], day > start.max().day_of_year)
    for year, lacking in edges if len(covered) > 1 else ():
        of_others = start.dt.year != year
        n_days = start[of_others & lacking].dt.normalize().nunique()
        if lacking[of_others].mean() > _MISSING_SHARE and n_days / (len(covered) - 1) >= _MISSING_DAYS:
            found.add(year)
    return found
