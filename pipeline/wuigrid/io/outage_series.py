"""EAGLE-I: customers without power in each county, every 15 minutes in UTC. Streamed, as a year is 1 GB."""

from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outage_filters import clock_times, in_years, no_such, place_name
from wuigrid.io.table_numbers import cell_error
from wuigrid.io.tables import numbers, read_table, stream_table, times
from wuigrid.settings.base import changed_keys
from wuigrid.settings.outages import OutageSettings
from wuigrid.year import HOURS

SERIES_COLUMNS = {
    "run_start_time": [],
    "customers_out": ["sum"],
    "fips_code": ["fips"],
    "county": [],
    "state": [],
    "total_customers": [],
}
SERIES_NEEDS = ["run_start_time", "customers_out"]
STEP = pd.Timedelta(minutes=15)
STEP_H = 0.25
LEAST_WHOLE_YEAR = 0.9  # a county's own file may be silent in its first and last weeks
LONGEST_GAP_STEPS = 4  # a missing row is a zero or a gap; a short run of them amid an outage is a gap


def read_county_series(
    paths: list[Path], settings: OutageSettings
) -> tuple[pd.DataFrame, float | None, float, tuple[str, ...]]:
    """One county's outages, the customers they are shared among, the years covered, and warnings."""
    for key in sorted(changed_keys(settings) & {"utility", "circuit"}):
        raise InputError(f"{paths[0]} is a county series, which has no {key}. Remove outages.{key}.")
    files = [_county_rows(path, settings) for path in paths]
    rows = pd.concat([rows for rows, _ in files])
    if rows["key"].nunique() > 1:
        raise _several_counties(paths[0], list(rows["place"].unique()))
    if rows.empty:
        raise InputError(f"{paths[0]} has no counts of customers out. Download it again.")
    counts, n_bridged = _counts(rows)
    customers = _customers(rows, settings)
    if customers and counts.max() > 2 * customers:
        raise InputError(
            f"{paths[0]} has {counts.max():,.0f} customers out at once, in a county of {customers:,.0f}. "
            "Correct outages.customers."
        )
    if customers is None and (settings.customers_out_share or not settings.rate_per_year):
        raise InputError(
            f"{paths[0]} does not say how many customers the county has. Set outages.customers, or set "
            "outages.customers_file to EAGLE-I's table of them."
        )
    if settings.customers_out_share and customers:
        counts, customers = (counts >= settings.customers_out_share * customers).astype(float), 1
    events = _layers(counts)
    events["start"] = clock_times(events["start"], settings)
    years = settings.record_years or _years_covered([span for _, span in files], settings)
    warnings = []
    if years < LEAST_WHOLE_YEAR and not (settings.record_years or settings.rate_per_year):
        warnings.append(
            f"The county series spans only {years * 365:.0f} days, and its rate was scaled up to a year. "
            "Outages are seasonal: give whole years, or set outages.record_years to the time observed."
        )
    if n_bridged:
        warnings.append(f"{n_bridged:,} missing quarter hours of the county series were bridged.")
    if "time_zone" not in changed_keys(settings) and not rows["place"].iloc[0].endswith("California"):
        warnings.append(
            "Outage times were moved to California's clock. Set outages.time_zone if that is wrong."
        )
    return events[in_years(events["start"], settings)], customers, years, tuple(warnings)


def _county_rows(path: Path, settings: OutageSettings) -> tuple[pd.DataFrame, pd.Series]:
    """The chosen county's rows, and times that span those of every county in the file."""
    kept, edges = [], []
    labels: dict[str, str] = {}
    wanted: set[str] = set()
    for part in stream_table(path, SERIES_COLUMNS, SERIES_NEEDS):
        if part.empty:
            continue
        edges.append(part.iloc[[0, -1]])
        keys = _county_keys(part)
        # Each county is looked at once, not once a row, which keeps a national file quick.
        for row, key in keys[~keys.isin(labels)].drop_duplicates().items():
            place = part.loc[row].to_dict()
            labels[key] = _label(place)
            if _is_county(place, settings.county):
                wanted.add(key)
        if len(wanted) > 1:
            raise _several_counties(path, sorted(labels[key] for key in wanted))
        kept.append(part[keys.isin(wanted)])
    if not labels:
        raise InputError(f"{path} has a header but no rows. Download it again.")
    if not wanted:
        raise no_such(path, "county", settings.county or "", set(labels.values()))
    table, span, key = pd.concat(kept), pd.concat(edges), wanted.pop()
    count = numbers(table, "customers_out", path, allow_blank=True, whole=True)
    if (count < 0).any():
        raise cell_error(
            table, "customers_out", path, count < 0, "is negative. Correct it or remove the row."
        )
    rows = pd.DataFrame({"time": _utc(table, path, settings), "count": count})
    rows = rows.assign(key=key, place=labels[key])
    if "total_customers" in table:
        rows["customers"] = numbers(table, "total_customers", path, allow_blank=True, whole=True)
    both = pd.concat([table, span[~span.index.isin(table.index)]])
    return rows.dropna(subset="count"), _utc(both[~both.index.duplicated()], path, settings)


def _county_keys(part: pd.DataFrame) -> pd.Series:
    """The FIPS code without leading zeros, or else the name, however each row spells it."""
    if "fips_code" in part:
        return part["fips_code"].str.removesuffix(".0").str.lstrip("0")
    names = part.reindex(columns=["county", "state"], fill_value="").astype("str")
    written = names["county"] + names["state"]
    return written.map({name: place_name(name) for name in written.unique()})


def _label(place: dict) -> str:
    return ", ".join(place[key] for key in ("county", "state") if place.get(key)) or place.get(
        "fips_code", ""
    )


def _is_county(place: dict, wanted: str | None) -> bool:
    if wanted is None:
        return True
    if wanted.isdigit():
        return place.get("fips_code", "").removesuffix(".0").lstrip("0") == wanted.lstrip("0")
    county, _, state = wanted.partition(",")
    in_state = not state or place_name(state) == place_name(place.get("state", ""))
    return in_state and place_name(county) == place_name(place.get("county", ""))


def _several_counties(path: Path, labels: list[str]) -> InputError:
    return InputError(
        f"{path} holds several counties ({'; '.join(labels[:3])}). Set outages.county to one, with its "
        "state or as its FIPS code."
    )


def _utc(table: pd.DataFrame, path: Path, settings: OutageSettings) -> pd.Series:
    written = times(table, "run_start_time", path, day_first=settings.day_first)
    return (written.dt.tz_localize("UTC") if written.dt.tz is None else written).dt.round(STEP)


def _counts(rows: pd.DataFrame) -> tuple[pd.Series, int]:
    counts = rows.groupby("time")["count"].max().asfreq(STEP)
    missing = counts.isna()
    short = missing & (missing.groupby((~missing).cumsum()).transform("sum") <= LONGEST_GAP_STEPS)
    bridge = np.minimum(counts.ffill(), counts.bfill())
    return counts.mask(short, bridge).fillna(0), int((short & (bridge > 0)).sum())


def _layers(counts: pd.Series) -> pd.DataFrame:
    """Split the count into outages, taking those who lost power last to be restored first.

    The series does not say who is out. Any split keeps the customer-hours, and so the outage probability.
    """
    changes = np.diff(counts.to_numpy(), prepend=0, append=0)
    still_out: list[list[float]] = []
    events = []
    for step in np.flatnonzero(changes).tolist():
        change = changes[step]
        if change > 0:
            still_out.append([step, change])
        while change < 0 and still_out:
            began, customers = still_out.pop()
            restored = min(customers, -change)
            events.append((began, (step - began) * STEP_H, restored))
            change += restored
            if customers > restored:
                still_out.append([began, customers - restored])
    table = pd.DataFrame(sorted(events), columns=["start", "duration_h", "weight"], dtype=float)
    return table.assign(start=counts.index[table["start"].astype(int)])


def _customers(rows: pd.DataFrame, settings: OutageSettings) -> float | None:
    if settings.customers:
        return settings.customers
    if path := settings.customers_file:
        table = read_table(path, {"fips_code": ["county fips", "fips"], "customers": ["total customers"]})
        fips = rows["key"].iloc[0]
        table = table[table["fips_code"].str.lstrip("0") == fips]
        if table.empty or not fips:
            raise InputError(
                f"{path} has no row for the county's FIPS code {fips!r}. Set outages.customers instead."
            )
        return float(numbers(table, "customers", path, whole=True).iloc[0])
    known = rows["customers"].dropna() if "customers" in rows else pd.Series()
    return float(known.median()) if len(known) else None


def _years_covered(spans: list[pd.Series], settings: OutageSettings) -> float:
    days: set[pd.Timestamp] = set()
    for span in spans:
        days.update(pd.date_range(span.min().floor("D"), span.max().floor("D")))
    return max(1, int(in_years(pd.Series(sorted(days)), settings).sum())) * 24 / HOURS
