"""Each community's own shutoffs and other outages, as a row of plain columns."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from wuigrid.conditions.outage_cautions import PLURAL, about_places, about_years, unlike_years
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.outages.circuits import read_circuits
from wuigrid.io.outages.kinds import OTHER, SHUTOFF
from wuigrid.io.outages.names import utility_name
from wuigrid.io.outages.periods import Period, years_of_utility
from wuigrid.io.outages.utility_records import read_utility_records
from wuigrid.outages.local import pattern_columns
from wuigrid.outages.records.learner import Learner, PlaceOutages
from wuigrid.outages.records.learning import Learnt
from wuigrid.outages.records.nearby import Smoothing
from wuigrid.outages.records.place import Place
from wuigrid.outages.records.unlogged import storm_pattern
from wuigrid.screening.cautions import warned
from wuigrid.screening.climate import CALIFORNIA
from wuigrid.year import years_in_words


def find_outages(
    sites: pd.DataFrame,
    circuits: GeoInput | None,
    outage_records: GeoInput,
    first_year: int | None = None,
    last_year: int | None = None,
    own_years: Mapping[str, tuple[int | None, int | None]] | None = None,
    smoothing: Smoothing | None = None,
    samples: Mapping[str, np.ndarray] | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each site, from which `local_model` needs nothing more, and warnings.

    Beside their ids and positions, `sites` may have `hazard_share` and the columns of `find_utilities`.
    `own_years` holds the first and last year of communities that override them. `samples` holds the positions
    of some homes of those whose circuits are not to be taken from their centre.
    """
    learner = Learner(circuits, outage_records, smoothing or Smoothing())
    shared_period = Period(first_year, last_year)
    own_period = {name: Period(*years) for name, years in (own_years or {}).items()}
    for period in {shared_period, *own_period.values()}:
        learner.check(period)

    rows, learnt = [], {}
    for site in sites.to_dict("records"):
        name, place = site["community_id"], _place(site)
        if samples and name in samples:
            place = replace(place, homes=tuple(map(tuple, samples[name])))
        learnt[name] = learner.at(place, own_period.get(name, shared_period))
        rows.append({"community_id": name, **_columns(learnt[name], place)})

    warnings = [*learner.warnings, *about_years(learner.records), *about_places(list(learnt.values()))]
    if any(own_period.get(name, shared_period) == Period() for name in learnt):
        warnings += learner.about_shared_period()
    warnings += unlike_years([each.shutoffs for name, each in learnt.items() if name not in own_period])
    if not rows:
        return pd.DataFrame(columns=["community_id"]), warnings
    table = pd.DataFrame(rows).astype({"quietest_year": "Int64", "worst_year": "Int64"})
    return table, list(dict.fromkeys(warnings))


def _place(site: dict[Any, Any]) -> Place:
    def text(column: str) -> str:
        return site[column] if isinstance(site.get(column), str) else ""

    return Place(
        site["longitude"],
        site["latitude"],
        utility=utility_name(text("utility")),
        ruled_out=frozenset(text("outside_territories_of").split()),
        in_california=bool(shapely.intersects_xy(CALIFORNIA, site["longitude"], site["latitude"])),
        in_fire_country=None if pd.isna(site.get("hazard_share")) else bool(site["hazard_share"] > 0),
    )


def _columns(learnt: PlaceOutages, place: Place) -> dict[str, Any]:
    shutoffs, others = learnt.shutoffs, learnt.others
    kinds = {SHUTOFF: shutoffs, OTHER: others}
    years = [f"{PLURAL[kind]} {years_in_words(one.years)}" for kind, one in kinds.items() if one.years]
    return {
        "outage_basis": shutoffs.basis,
        "other_outage_basis": others.basis,
        "outage_years": "; ".join(years),
        "ranked": shutoffs.tells_places_apart or others.tells_places_apart,
        **_kind_columns("shutoff", shutoffs),
        **_kind_columns("other_outage", others),
        "recent_shutoff_hours_per_year": shutoffs.recent_hours_per_year,
        "assumed_shutoff_hours_in_2019": learnt.assumed_shutoff_hours_in_2019,
        "assumed_other_outages_per_year": others.assumed.outages,
        "assumed_other_outage_hours_per_year": others.assumed.hours,
        **pattern_columns("storm", storm_pattern(others.storms, place.latitude < 0), others.storms.hours),
        **_extreme_years(shutoffs, others),
    }


def _kind_columns(prefix: str, learnt: Learnt) -> dict[str, Any]:
    """The count and hours include storms. The season and durations do not, as storms have their own."""
    return {
        **pattern_columns(prefix, learnt.pattern, (learnt.per_year - learnt.storms).hours),
        f"{prefix}s_per_year": learnt.per_year.outages,
        f"{prefix}_hours_per_year": learnt.per_year.hours,
        f"{prefix}_source": learnt.source,
        f"{prefix}_years": list(learnt.by_year),
        f"{prefix}s_by_year": [tally.outages for tally in learnt.by_year.values()],
        f"{prefix}_hours_by_year": [tally.hours for tally in learnt.by_year.values()],
    }


def _extreme_years(*kinds: Learnt) -> dict[str, Any]:
    """The quietest and the worst year, by the hours of both kinds. A kind that lacks a year has its mean."""
    years = sorted({year for kind in kinds for year in kind.by_year})
    hours = {year: sum(kind.by_year.get(year, kind.per_year).hours for kind in kinds) for year in years}
    columns: dict[str, Any] = {}
    for name, pick in (("quietest_year", min), ("worst_year", max)):
        year = pick(hours, key=hours.__getitem__, default=None)
        columns[name] = year
        columns[f"{name}_hours"] = np.nan if year is None else hours[year]
    return columns


def describe_circuits(source: GeoInput) -> Iterator[str]:
    circuits = read_circuits(source)
    at = circuits.points[["longitude", "latitude"]]
    yield f"{len(circuits.table):,} circuits, at {span_in_words(*at.min(), *at.max())}"
    if n_at_substations := circuits.table["at_substation"].sum():
        yield f"{n_at_substations:,} of them are placed only by their substation"
    if n_counted := circuits.table["customers"].notna().sum():
        yield f"{n_counted:,} of them have a count of customers"
    else:
        yield "no counts of customers, so each circuit's largest outage stands for its size"
    yield from warned(circuits.warnings)


def describe_outage_records(source: GeoInput) -> Iterator[str]:
    records = read_utility_records(source)
    yield from _describe_events(records.logs, "rows by circuit")
    yield from _describe_events(records.areas, "polygons")
    if len(records.reliability):
        for file, rows in records.reliability.groupby("file"):
            yield (
                f"{file}: {len(rows):,} yearly figures for {years_in_words(rows['year'])}, with a median of "
                f"{rows['hours'].median():.1f} h in {rows['outages'].median():.1f} outages"
            )
    yield from warned(records.warnings)


def _describe_events(events: pd.DataFrame, form: str) -> Iterator[str]:
    if events.empty:
        return
    for (kind, utility), rows in events.groupby(["kind", "utility"]):
        years = years_of_utility(events, str(kind), str(utility), Period())
        start = rows["start"]
        from_dates = " (from dates alone)" if (rows["clock"] == "none").any() else ""
        yield (
            f"{utility} {PLURAL[str(kind)]}: {len(rows):,} {form} from {start.min():%Y-%m-%d} to "
            f"{start.max():%Y-%m-%d}, with a median of {rows['duration_h'].median():.1f} h{from_dates}; "
            f"{'whole years' if years.whole else 'only part of'} {years_in_words(years.whole or years.used)}"
        ).strip()
