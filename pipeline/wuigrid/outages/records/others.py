"""A place's outages other than shutoffs: what a log holds, and the rest that a table or a default adds."""

from dataclasses import replace

from wuigrid.outages.events import NO_OUTAGES, Tally, blended
from wuigrid.outages.records.by_year import Yearly
from wuigrid.outages.records.defaults import Default
from wuigrid.outages.records.learning import Learnt
from wuigrid.outages.records.unlogged import fault_pattern, faults_and_storms


def with_yearly_figures(logged: Learnt | None, yearly: Yearly) -> Learnt:
    """The table's outages. It counts the log's too, so the log only says what part of them is like."""
    total = sum(yearly.by_year.values(), NO_OUTAGES) * (1 / len(yearly.by_year))
    of_log = logged.per_year if logged else NO_OUTAGES
    if logged and of_log.hours > total.hours:
        return logged
    learnt = _with_rest(logged, total - of_log)
    return replace(
        learnt,
        basis=yearly.basis,
        source=yearly.source,
        tells_places_apart=yearly.tells_places_apart or bool(logged and logged.tells_places_apart),
        years=tuple(yearly.by_year),
        by_year=yearly.by_year,
    )


def with_default(fast_trips: Learnt | None, default: Default) -> Learnt:
    """The default's outages, with the place's own fast trips in place of the default's if a log has them."""
    if fast_trips is None:
        learnt = _with_rest(None, default.other_outages)
        return replace(learnt, source=default.other_outages_in_words, assumed=learnt.per_year)
    assumed = default.faults_and_storms
    return replace(
        _with_rest(fast_trips, assumed),
        by_year={year: tally + assumed for year, tally in fast_trips.by_year.items()},
        assumed=assumed,
    )


def _with_rest(logged: Learnt | None, rest: Tally) -> Learnt:
    """A log's outages, if there is one, and further faults and storms."""
    unlogged = faults_and_storms(rest.outages, rest.hours)
    per_year = unlogged.faults + unlogged.storms
    pattern = fault_pattern(unlogged.faults)
    if logged is None:
        return Learnt(per_year, pattern, "default", "", tells_places_apart=False, storms=unlogged.storms)
    if logged.per_year.outages:
        pattern = blended([logged.pattern.with_mean(logged.per_year.mean_h), pattern])
    return replace(logged, per_year=logged.per_year + per_year, pattern=pattern, storms=unlogged.storms)
