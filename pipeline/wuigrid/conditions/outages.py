"""Each community's own shutoffs and other outages, from the records that reach it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.outages.circuits import read_circuits
from wuigrid.io.outages.names import utility_name
from wuigrid.io.outages.outage_rows import KINDS, OTHER, SHUTOFF
from wuigrid.io.outages.utility_records import read_utility_records
from wuigrid.outages.events import OutagePattern
from wuigrid.outages.learning import Learnt, learn
from wuigrid.outages.local import PREFIXES, pattern_columns
from wuigrid.outages.model import outage_model
from wuigrid.outages.nearby import ByArea, ByCircuit, Experience, Place, Smoothing
from wuigrid.outages.network import join_logs
from wuigrid.outages.periods import Period, years_to_use
from wuigrid.outages.psps import shutoff_record
from wuigrid.screening.cautions import warned
from wuigrid.settings.design.outages import PSPS_UTILITIES, OutageSettings
from wuigrid.year import years_in_words

_PLURAL = {SHUTOFF: "shutoffs", OTHER: "other outages"}
_SUMMARY_YEARS = (2019, 2020, 2021)
_LOPSIDED_SHARE = 0.6  # of the hours, in one of three or more years; an assumption


class _Learner:
    """The records, read once."""

    def __init__(self, circuits: GeoInput | None, outage_records: GeoInput, smoothing: Smoothing) -> None:
        records = read_utility_records(outage_records)
        self.warnings, self._logs = list(records.warnings), None
        if len(records.logs):
            if circuits is None:
                raise InputError(
                    f"{records.logs['file'].iloc[0]} is a log by circuit, and nothing says where the "
                    "circuits run. Add inputs.circuits."
                )
            lines = read_circuits(circuits)
            network = join_logs(lines, records.logs)
            self._logs = ByCircuit(network, smoothing)
            self.warnings += [*lines.warnings, *network.warnings]
        elif circuits:
            self.warnings.append(
                f"{circuits} is not used, since inputs.outage_records has no log by circuit."
            )
        areas = ByArea(records.areas) if len(records.areas) else None
        self.sources: list[ByCircuit | ByArea] = [source for source in (self._logs, areas) if source]
        events = pd.concat(
            source.shelf.events[["kind", "utility", "start", "file"]] for source in self.sources
        )
        self._name, self._events = str(outage_records), events
        logged = self._logs.shelf.events if self._logs else events.iloc[:0]
        self._most_logged = logged.loc[logged["kind"] == OTHER, "utility"].mode()

    def check(self, period: Period) -> None:
        if not years_to_use(self._events, period).used:
            years = self._events["start"].dt.year
            raise InputError(
                f"{self._name} runs from {years.min()} to {years.max()}, and covers none of the years from "
                "outages.first_year to outages.last_year. Change those keys, or add a record of their years."
            )

    def at(self, place: Place, kind: str, period: Period) -> Learnt:
        if experiences := self._experiences(place, kind, period):
            return learn(experiences, place.longitude)
        if kind == OTHER:
            never = OutagePattern(0.0, np.full(12, 1 / 12), np.full(24, 1 / 24), np.ones_like)
            return Learnt(never, 0.0, "default", "no record, so none are counted")
        utility = place.utility if place.utility in PSPS_UTILITIES else "all"
        model = outage_model(OutageSettings(utility=utility))
        source = f"California's summary of circuits that had any in {years_in_words(_SUMMARY_YEARS)}"
        return Learnt(
            shutoff_record(utility, place.latitude < 0),
            model.figures["shutoff_hours_per_year"],
            "default",
            source,
        )

    def _experiences(self, place: Place, kind: str, period: Period) -> list[Experience]:
        """The best that there are: local before regional, and whole years before parts."""
        found = [met for source in self.sources if (met := source.near(place, kind, period))]
        if found:
            rank = [(met.basis != "local", not met.book.years.any_whole) for met in found]
            return [met for met, its in zip(found, rank, strict=True) if its == min(rank)]
        wider = [(place.utility, "regional")] if place.utility else []
        wider += [(utility, "default") for utility in self._most_logged[:1] if kind == OTHER]
        for utility, basis in wider:
            if self._logs and (met := self._logs.of_utility(utility, kind, period, basis)):
                return [met]
        return []

    def about_years(self) -> Iterator[str]:
        for source in self.sources:
            for (kind, utility, _), book in source.shelf.books.items():
                what = f"The record of {utility} {_PLURAL[kind]}".replace("  ", " ")
                if book and book.years.left_out:
                    part = years_in_words(book.years.left_out)
                    yield f"{what} covers only part of {part}, which is left out."
                if book and book.years.partial:
                    part = years_in_words(book.years.partial)
                    yield f"{what} covers only part of {part}, which is counted, so its rate may be too low."
                if book and book.years.unfiled:
                    gap = f"{what} has a gap between its files in {years_in_words(book.years.unfiled)}"
                    yield (
                        f"{gap}, which is counted as having had none. If it had any, add them."
                        if book.years.unfiled[0] in book.years.used
                        else f"{gap}, which is left out. If it had none, the rate is too high: set "
                        "outages.first_year and outages.last_year to count it."
                    )


def find_outages(
    sites: pd.DataFrame,
    circuits: GeoInput | None,
    outage_records: GeoInput,
    first_year: int | None = None,
    last_year: int | None = None,
    own_years: Mapping[str, Period] | None = None,
    smoothing: Smoothing | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each site, from which `local_model` needs nothing more, and warnings.

    `own_years` holds the first and last year of communities that override them.
    """
    learner, own_years = _Learner(circuits, outage_records, smoothing or Smoothing()), own_years or {}
    for period in {(first_year, last_year), *own_years.values()}:
        learner.check(period)
    utilities = (
        sites.reindex(columns=["utility"], fill_value="")["utility"]
        .fillna("")
        .astype("str")
        .map(utility_name)
    )
    rows, learnt = [], []
    for name, *where in zip(
        sites["community_id"], sites["longitude"], sites["latitude"], utilities, strict=True
    ):
        period = own_years.get(name, (first_year, last_year))
        shutoffs, others = (learner.at(Place(*where), kind, period) for kind in KINDS)
        rows.append({"community_id": name, **_columns(shutoffs, others)})
        learnt.append((shutoffs, others))
    warnings = [*learner.warnings, *learner.about_years(), *_fallbacks(learnt), *_lopsided(learnt)]
    warnings += _unlike_years(
        one for (one, _), row in zip(learnt, rows, strict=True) if row["community_id"] not in own_years
    )
    table = pd.DataFrame(rows, columns=None if rows else ["community_id"])
    years = {name: "Int64" for name in ("quietest_year", "worst_year") if rows}
    return table.astype(years), list(dict.fromkeys(warnings))


def _columns(shutoffs: Learnt, others: Learnt) -> dict[str, Any]:
    kinds = dict(zip(KINDS, (shutoffs, others), strict=True))
    years = [f"{_PLURAL[kind]} {years_in_words(one.years)}" for kind, one in kinds.items() if one.years]
    if not shutoffs.years:
        years.insert(0, f"shutoffs {years_in_words(_SUMMARY_YEARS)}")
    columns: dict[str, Any] = {
        "outage_basis": shutoffs.basis,
        "other_outage_basis": others.basis,
        "outage_years": "; ".join(years),
    }
    for prefix, one in zip(PREFIXES, kinds.values(), strict=True):
        columns |= pattern_columns(prefix, one.pattern, one.hours_per_year) | {
            f"{prefix}_source": one.source,
            f"{prefix}_years": list(one.years),
            f"{prefix}s_by_year": list(one.outages_by_year),
            f"{prefix}_hours_by_year": list(one.hours_by_year),
        }
    return columns | _extreme_years(shutoffs, others)


def _extreme_years(*kinds: Learnt) -> dict[str, Any]:
    """By the hours of both kinds. In a year that a kind's record lacks, that kind has its mean."""
    by_year = [dict(zip(one.years, one.hours_by_year, strict=True)) for one in kinds]
    hours = {
        year: sum(own.get(year, one.hours_per_year) for own, one in zip(by_year, kinds, strict=True))
        for year in next((one.years for one in kinds if one.years and one.basis != "default"), ())
    }
    columns: dict[str, Any] = {}
    for name, pick in (("quietest_year", min), ("worst_year", max)):
        year = pick(hours, key=hours.__getitem__, default=None)
        columns |= {name: year, f"{name}_hours": np.nan if year is None else hours[year]}
    return columns


def _fallbacks(learnt: list[tuple[Learnt, Learnt]]) -> Iterator[str]:
    for at, kind in enumerate(KINDS):
        counts = Counter(pair[at].source for pair in learnt if pair[at].basis != "local")
        if listed := "; ".join(f"for {count:,}, {source}" for source, count in counts.most_common()):
            yield (
                f"No local record of {_PLURAL[kind]} reaches {counts.total():,} of {len(learnt):,} "
                f"communities. In its place: {listed}."
            )


def _unlike_years(shutoffs: Iterable[Learnt]) -> Iterator[str]:
    counts = Counter(years_in_words(one.years or _SUMMARY_YEARS) for one in shutoffs)
    if len(counts) > 1:
        listed = "; ".join(f"{years} for {count:,}" for years, count in counts.most_common())
        yield (
            f"The communities' shutoffs are from different years ({listed}), which skews their ranking. "
            "To compare like with like, set outages.first_year and outages.last_year to years that all share."
        )


def _lopsided(learnt: list[tuple[Learnt, Learnt]]) -> Iterator[str]:
    hours: dict[int, float] = {}
    for shutoffs, _ in learnt:
        for year, its_hours in zip(shutoffs.years, shutoffs.hours_by_year, strict=True):
            hours[year] = hours.get(year, 0) + its_hours
    if len(hours) >= 3 and max(hours.values()) > _LOPSIDED_SHARE * sum(hours.values()):
        worst = max(hours, key=hours.__getitem__)
        yield (
            f"Of the communities' shutoff hours in {years_in_words(hours)}, "
            f"{hours[worst] / sum(hours.values()):.0%} fell in {worst}. The period sets the result: "
            "try others with outages.first_year and outages.last_year."
        )


def describe_circuits(source: GeoInput) -> Iterator[str]:
    circuits = read_circuits(source)
    at = circuits.points[["longitude", "latitude"]]
    yield f"{len(circuits.table):,} circuits, at {span_in_words(*at.min(), *at.max())}"
    if not circuits.table["customers"].notna().any():
        yield "no counts of customers, so each circuit's largest outage stands for its size"
    yield from warned(circuits.warnings)


def describe_outage_records(source: GeoInput) -> Iterator[str]:
    records = read_utility_records(source)
    for form, rows in (("rows by circuit", records.logs), ("polygons", records.areas)):
        for (kind, utility), events in rows.groupby(["kind", "utility"]) if len(rows) else ():
            years, start = years_to_use(events, (None, None)), events["start"]
            yield (
                f"{utility} {_PLURAL[str(kind)]}: {len(events):,} {form} from {start.min():%Y-%m-%d} to "
                f"{start.max():%Y-%m-%d}, with a median of {events['duration_h'].median():.1f} h"
                f"{' (from dates alone)' * bool((events['clock'] == 'none').any())}; "
                f"{'whole years' if years.any_whole else 'only part of'} {years_in_words(years.used)}"
            ).strip()
    yield from warned(records.warnings)
