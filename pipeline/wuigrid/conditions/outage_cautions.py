"""Warnings about the years and the places that the outage records cover."""

from collections import Counter
from collections.abc import Iterator, Sequence

from wuigrid.io.outages.kinds import OTHER, SHUTOFF
from wuigrid.io.outages.periods import Years
from wuigrid.outages.records.learner import PlaceOutages
from wuigrid.outages.records.learning import Learnt
from wuigrid.outages.samples import OutagesByUtility
from wuigrid.year import years_in_words

PLURAL = {SHUTOFF: "shutoffs", OTHER: "other outages"}
_LOPSIDED_SHARE = 0.6  # of the hours, in one of three or more years; an assumption


def about_years(records: Sequence[OutagesByUtility]) -> Iterator[str]:
    """Warnings of years that are cut short or missing, in the parts of the records that were used."""
    utilities_with: dict[tuple[str, Years], set[str]] = {}
    for record in records:
        for (kind, utility, _), outages in record.selected.items():
            if outages:
                utilities_with.setdefault((kind, outages.years), set()).add(utility)
    for (kind, years), utilities in utilities_with.items():
        whose = " and ".join(sorted(utilities - {""}))
        subject = f"The record of {whose} {PLURAL[kind]}" if whose else f"The record of {PLURAL[kind]}"
        yield from (f"{subject} {gap}" for gap in _gaps(years))


def _gaps(years: Years) -> Iterator[str]:
    if years.left_out:
        yield f"covers only part of {years_in_words(years.left_out)}, which is left out."
    if years.partial:
        part = f"covers only part of {years_in_words(years.partial)}"
        if years.length < len(years.used):
            yield f"{part}, which together count as one year."
        else:
            yield f"{part}, which is counted, so its rate may be too low."
    if years.unfiled:
        gap = f"has a gap between its files in {years_in_words(years.unfiled)}"
        if years.unfiled[0] in years.used:
            yield f"{gap}, which is counted as having had none. If it had any, add them."
        else:
            yield (
                f"{gap}, which is left out. If it had none, the rate is too high: set "
                "outages.first_year and outages.last_year to count it."
            )


def about_places(learnt: Sequence[PlaceOutages]) -> Iterator[str]:
    """Warnings of what stands in for a local record, and of a year that outweighs the others."""
    shutoffs = [each.shutoffs for each in learnt]
    others = [each.others for each in learnt]
    yield from _stand_ins(SHUTOFF, shutoffs)
    yield from _stand_ins(OTHER, others)
    if n_only_trips := sum(bool(each.assumed.hours and each.by_year) for each in others):
        yield (
            f"For {n_only_trips:,} communities the record of other outages holds only fast trips, so a "
            "default for faults and storms is added. Add a table of yearly minutes and interruptions "
            "(SAIDI and SAIFI) to inputs.outage_records to replace it."
        )
    yield from _lopsided(shutoffs)


def _stand_ins(kind: str, learnt: Sequence[Learnt]) -> Iterator[str]:
    counts = Counter(each.source for each in learnt if each.basis != "local")
    if counts:
        listed = "; ".join(f"for {count:,}, {source}" for source, count in counts.most_common())
        yield (
            f"No local record of {PLURAL[kind]} reaches {counts.total():,} of {len(learnt):,} "
            f"communities. In its place: {listed}."
        )


def _lopsided(shutoffs: Sequence[Learnt]) -> Iterator[str]:
    hours: dict[int, float] = {}
    for each in shutoffs:
        for year, tally in each.by_year.items():
            hours[year] = hours.get(year, 0) + tally.hours
    if len(hours) >= 3 and max(hours.values()) > _LOPSIDED_SHARE * sum(hours.values()):
        worst = max(hours, key=hours.__getitem__)
        yield (
            f"Of the communities' shutoff hours in {years_in_words(hours)}, "
            f"{hours[worst] / sum(hours.values()):.0%} fell in {worst}. The period sets the result: see "
            "recent_shutoff_hours_per_year, or try others with outages.first_year and outages.last_year."
        )


def unlike_years(shutoffs: Sequence[Learnt]) -> Iterator[str]:
    """A warning if the records give communities their shutoffs from different years."""
    counts = Counter(years_in_words(each.years) for each in shutoffs if each.by_year)
    if len(counts) > 1:
        listed = "; ".join(f"{years} for {count:,}" for years, count in counts.most_common())
        yield (
            f"The communities' shutoffs are from different years ({listed}), which skews their ranking. "
            "To compare like with like, set outages.first_year and outages.last_year to years that all share."
        )
