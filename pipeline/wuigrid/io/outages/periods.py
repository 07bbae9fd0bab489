"""Which years a record covers, and which of them to learn from."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from wuigrid.io.outages.kinds import SHUTOFF

FIRST_STATEWIDE_YEAR = 2019  # the first in which all three large utilities shut off on a large scale
# Assumptions. A year is cut short if other years have this share of their outages in the part that it lacks,
# and have them on this many days a year. A whole state's record is so full that a few days in all will do.
_MISSING_SHARE = 0.25
_MISSING_DAYS_PER_YEAR = 2.0
_MISSING_DAYS_STATEWIDE = 3


class Period(NamedTuple):
    """The first and last year that are asked for."""

    first: int | None = None
    last: int | None = None

    def holds(self, year: int) -> bool:
        return (self.first or year) <= year <= (self.last or year)


@dataclass(frozen=True)
class Years:
    used: tuple[int, ...]
    length: float
    """What a count is divided by. Two parts of years may add up to one."""
    left_out: tuple[int, ...] = ()
    """Years that are left out because they are cut short."""
    partial: tuple[int, ...] = ()
    """Years that are used though they are cut short."""
    unfiled: tuple[int, ...] = ()
    """Years between the files: quiet, or missing."""

    @property
    def whole(self) -> tuple[int, ...]:
        return tuple(year for year in self.used if year not in self.partial)


def with_file_years(rows: pd.DataFrame) -> pd.DataFrame:
    """Add `file_from` and `file_to`: the years of the first and last outage of its kind in a row's file."""
    years = rows["start"].dt.year.groupby([rows["file"], rows["kind"]])
    return rows.assign(file_from=years.transform("min"), file_to=years.transform("max"))


def years_of_utility(events: pd.DataFrame, kind: str, utility: str, period: Period) -> Years:
    """The years in which a utility's outages of a kind are known.

    A file covers the same years for every utility that it names. One with no row in a year had no outages.
    """
    of_kind = events[events["kind"] == kind]
    files = of_kind["file"][of_kind["utility"] == utility].unique()
    return years_to_use(of_kind[of_kind["file"].isin(files)], period) if len(files) else Years((), 0)


def years_to_use(events: pd.DataFrame, period: Period) -> Years:
    """The years of some files to learn from. A file covers every year from its first outage to its last.

    A year that is cut short is used only for want of a whole one: outages are too seasonal to scale it up.
    It is also used if it is the last year asked for, or if the record's other end makes it whole. A year
    between two files counts, as a quiet one, only where the period has both its ends stated.
    """
    spans = events[["file_from", "file_to"]].drop_duplicates().to_numpy()
    covered = sorted({year for first, last in spans for year in range(first, last + 1)})
    statewide = bool((events["statewide"] & (events["kind"] == SHUTOFF)).any())
    cut_short = _cut_short(events["start"], covered, statewide)
    asked = [year for year in range(covered[0], covered[-1] + 1) if period.holds(year)]
    if statewide and period.first is None:
        asked = [year for year in asked if year >= FIRST_STATEWIDE_YEAR] or asked
    unfiled = tuple(year for year in asked if year not in covered)
    if not (period.first and period.last):
        asked = [year for year in asked if year in covered]

    partial = tuple(year for year in asked if year in cut_short)
    if len(partial) == len(asked):
        return _only_parts(events["start"], partial)
    if len(partial) == 2 and _ends_make_a_year(events["start"]):
        return Years(tuple(asked), len(asked) - 1, partial=partial, unfiled=unfiled)
    left_out = tuple(year for year in partial if year != period.last)
    used = tuple(year for year in asked if year not in left_out)
    return Years(used, len(used), left_out, tuple(year for year in partial if year in used), unfiled)


def span_years(start: pd.Series) -> int:
    """The time from the first outage to the last, rounded up to whole years with a month's grace."""
    return max(1, math.ceil((start.max() - start.min()).days / 365.25 - 1 / 12))


def _only_parts(start: pd.Series, years: tuple[int, ...]) -> Years:
    if not years:
        return Years((), 0)
    return Years(years, min(span_years(start[start.dt.year.isin(years)]), len(years)), partial=years)


def _ends_make_a_year(start: pd.Series) -> bool:
    """Whether the record stops at the time of year at which it began, within a month."""
    return abs(start.max().day_of_year - start.min().day_of_year) <= 31


def _cut_short(start: pd.Series, covered: list[int], statewide: bool) -> set[int]:
    """The first year if the record starts well into the season, and the last if it stops before its end."""
    if len(covered) == 1:
        return set()
    day = start.dt.day_of_year
    lacking_in = {covered[0]: day < start.min().day_of_year, covered[-1]: day > start.max().day_of_year}
    least_days = _MISSING_DAYS_PER_YEAR * (len(covered) - 1)
    if statewide:
        least_days = min(least_days, _MISSING_DAYS_STATEWIDE)
    found = set()
    for year, lacking in lacking_in.items():
        of_other_years = start.dt.year != year
        n_days = start[of_other_years & lacking].dt.normalize().nunique()
        if lacking[of_other_years].mean() > _MISSING_SHARE and n_days >= least_days:
            found.add(year)
    return found
