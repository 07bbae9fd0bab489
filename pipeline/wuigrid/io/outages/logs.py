"""Read the files of `outages.model: history`: logs of starts and ends, or EAGLE-I's series of a county.

A log is read by the same rules as one in `inputs.outage_records`. Filters take the place of a map,
and the years are the whole file's unless the study chooses others.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outages.counties import SERIES_COLUMNS, SERIES_NEEDS
from wuigrid.io.outages.headings import looks_like_customers, unread_warning
from wuigrid.io.outages.kinds import SHUTOFF, kinds_of
from wuigrid.io.outages.names import circuit_key, own_circuit_names, utility_name
from wuigrid.io.outages.outage_rows import is_published_shutoffs, outage_rows, read_log_tables, unread_counts
from wuigrid.io.outages.periods import Period, span_years, with_file_years, years_to_use
from wuigrid.io.outages.record import OutageRecord, in_years, no_such
from wuigrid.io.outages.series import read_county_series
from wuigrid.io.outages.shares import circuit_customers, once_each, relative_sizes, shares_hit
from wuigrid.io.outages.spans import Clock
from wuigrid.io.tables.header import MissingColumnError, place_key
from wuigrid.io.tables.reader import stream_table
from wuigrid.settings.base import changed_keys
from wuigrid.settings.design.outages import SERIES_KEYS, OutageSettings
from wuigrid.year import years_in_words

MOST_LIKELY_PER_YEAR = 20  # an assumption: few single sites lose power more often
_FILTERS = ("utility", "circuit", "county")


def read_outage_record(settings: OutageSettings) -> OutageRecord:
    """The outages that pass the settings' filters. The kind of file is told by its columns."""
    paths = [path for path in (settings.file, *settings.more_files) if path]
    if _is_series(paths[0]):
        return read_county_series(paths, settings)
    if keys := changed_keys(settings) & SERIES_KEYS:
        raise InputError(
            f"outages.{min(keys)} is for EAGLE-I series, but {paths[0]} is a log. Remove that key."
        )
    warnings: list[str] = []
    logs = [
        _log_rows(table, label, settings, warnings)
        for path in paths
        for label, table in read_log_tables(path, str(path)).items()
    ]
    rows = with_file_years(pd.concat(logs, ignore_index=True))
    rows["own_circuit"] = own_circuit_names(rows)
    # The whole file's span is the time observed, though the chosen circuit may have been hit only late in it.
    in_period, years = _period(rows, settings, warnings)
    chosen = rows.assign(in_period=in_period)[_pass_filters(rows, paths[0], settings)]
    events = _weighted(chosen, warnings)
    n_sites = events["circuit"].nunique()
    if n_sites and not settings.rate_per_year:
        warnings += _unnamed_circuits(events, len(events) / n_sites / years)
    events = events[["start", "duration_h", "weight"]].sort_values(["start", "duration_h"], ignore_index=True)
    return OutageRecord(events, n_sites, years, tuple(warnings))


def _is_series(path: Path) -> bool:
    """A log fails this at its header, so it is read through only once."""
    try:
        next(stream_table(path, SERIES_COLUMNS, SERIES_NEEDS))
    except MissingColumnError:
        return False
    return True


def _log_rows(table: pd.DataFrame, label: str, settings: OutageSettings, warnings: list[str]) -> pd.DataFrame:
    """The usable rows, with a `kind`, and what each filter would go by as the file writes it."""
    rows = outage_rows(table, label, {}, warnings, Clock(settings.time_zone, settings.day_first))
    table = table.loc[rows.index]
    written = table.reindex(columns=[*_FILTERS, "circuit_id"], fill_value="").astype("str")
    written["circuit"] = written["circuit"].where(written["circuit"] != "", written["circuit_id"])
    for column in changed_keys(settings).intersection(_FILTERS):
        if (written[column] == "").all():
            raise InputError(
                f"{label} has no {column} column, so outages.{column} cannot be used. Remove it."
            )
    published = is_published_shutoffs(table)
    if (written["circuit"] != "").any():
        warnings += unread_counts(table, label)
    elif published and "customers" in table:
        raise InputError(
            f"{label} names no circuits, so the whole state's shutoffs would count as one site's. "
            "Keep the record's Circuit Name column."
        )
    else:
        rows["customers"] = np.nan
        upshot = "The log names no circuits, so each row is taken to have hit the site itself."
        warnings += unread_warning(label, filter(looks_like_customers, table.columns), upshot)
    kind = kinds_of(table, rows["duration_h"], published, label, warnings=[])  # all have one notice here
    return rows.assign(kind=kind).join(written[list(_FILTERS)].add_prefix("written_"))


def _pass_filters(rows: pd.DataFrame, path: Path, settings: OutageSettings) -> pd.Series:
    """Over all files together, since a circuit may have had no outage in one file's year."""
    circuit = circuit_key(settings.circuit or "")
    same_circuit = rows["own_circuit"][(rows[["circuit", "circuit_id"]] == circuit).any(axis=1)]
    matching = {
        "utility": rows["utility"].map(place_key) == place_key(utility_name(settings.utility)),
        "circuit": rows["own_circuit"].isin(same_circuit),
        "county": rows["written_county"].map(place_key) == place_key(settings.county or ""),
    }
    kept = pd.Series(True, index=rows.index)
    for column in _FILTERS:
        if column not in changed_keys(settings):
            continue
        if not (kept & matching[column]).any():
            raise no_such(path, column, getattr(settings, column), set(rows[f"written_{column}"][kept]))
        kept &= matching[column]
    return kept


def _weighted(rows: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """The period's outages, each with the `weight` of the customers that it hit. A mean site weighs 1."""
    site = rows["own_circuit"]
    if (site == "").all():
        site = rows["written_county"].map(place_key)
    rows = rows.assign(circuit=rows.groupby([rows["utility"], site]).ngroup())
    events = once_each(rows, warnings)
    if len(events) < len(rows):
        warnings.append(
            f"{len(rows) - len(events):,} rows repeat or overlap another of the same circuit, and count once."
        )
    customers = circuit_customers(events, pd.Series(np.nan, events["circuit"].unique()))
    events = events.assign(share=shares_hit(events, customers))[events["in_period"]]
    if (events["share"] < 1).any():
        warnings.append(
            "Each outage counts by the share of its circuit's customers that it hit, taking the circuit's "
            "largest outage as all of them. If every row hit your own site, remove the column of customers."
        )
    size = relative_sizes(customers)[events["circuit"].unique()]
    return events.assign(weight=events["share"] * events["circuit"].map(size / size.mean()))


def _unnamed_circuits(events: pd.DataFrame, rate_per_year: float) -> list[str]:
    """Outages of many places that pass for one place's overstate the rate many times over."""
    unnamed = events["own_circuit"] == ""
    if unnamed.any() and not unnamed.all():
        return [f"{unnamed.sum():,} outages name no circuit, and count as those of one more site."]
    if unnamed.all() and rate_per_year > MOST_LIKELY_PER_YEAR:
        return [
            f"The outage log names no circuits, so one site gets {rate_per_year:,.0f} outages a year. "
            "If it covers many places, add a circuit column, or set outages.rate_per_year."
        ]
    return []


def _period(rows: pd.DataFrame, settings: OutageSettings, warnings: list[str]) -> tuple[pd.Series, float]:
    """Which rows lie in the years to learn from, and how many years those are."""
    asked = in_years(rows["start"], settings)
    if settings.record_years or not asked.any():
        return asked, settings.record_years or 1.0
    if not (settings.rate_per_year or settings.first_year or settings.last_year):
        warnings += _other_years_than_local(rows)
    start = rows["start"][asked]
    if not (settings.first_year or settings.last_year):
        return asked, span_years(start)
    if not settings.rate_per_year:
        warnings += _silent_years(start.min().year, start.max().year, settings)
    return asked, (settings.last_year or start.max().year) - (settings.first_year or start.min().year) + 1


def _other_years_than_local(rows: pd.DataFrame) -> list[str]:
    """A history takes the whole file, where `local` would take a statewide record's whole, recent years."""
    if not (rows["statewide"] & (rows["kind"] == SHUTOFF)).all():
        return []
    year = rows["start"].dt.year
    of_local = years_to_use(rows, Period()).used
    if year.isin(of_local).all():
        return []
    return [
        f"The outage history is learnt from all of {year.min()} to {year.max()}. outages.model local would "
        f"use {years_in_words(of_local)}, leaving out parts of years and any before shutoffs became common. "
        "To compare the two, set outages.first_year and outages.last_year."
    ]


def _silent_years(first: int, last: int, settings: OutageSettings) -> list[str]:
    """Years asked for beyond the file's own count as years without outages, which may not be meant."""
    if (settings.first_year or first) >= first and (settings.last_year or last) <= last:
        return []
    return [
        f"The outage history has outages only from {first} to {last}. The other years that you chose count "
        "as years without any, which lowers the rate. If the record does not cover them, narrow "
        "outages.first_year and last_year."
    ]
