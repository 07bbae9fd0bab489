"""From a log's rows to what one customer met: each outage once, by the share of its circuit that it hit.

The rows are those of `outage_rows`, with a `kind` and a number for their `circuit`.
"""

import numpy as np
import pandas as pd

from wuigrid.io.outages.kinds import SHUTOFF
from wuigrid.io.outages.spans import HOUR

_SAME_START_H = 24.0  # an assumption, wide enough for another clock or a date alone


def once_each(rows: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """The rows without repeats, in order of kind, circuit and start."""
    rows = rows.sort_values(["kind", "circuit", "start", "duration_h"], ascending=[True, True, True, False])
    rows = _from_fullest_files(rows, warnings)
    rounded = rows.assign(start=rows["start"].dt.floor("min"), duration_h=rows["duration_h"].round(1))
    return _uncounted_joined(rows[~rounded.duplicated(["circuit", "start", "duration_h", "customers"])])


def circuit_customers(events: pd.DataFrame, counted: pd.Series) -> pd.Series:
    """Each circuit's customers: those `counted`, or else those of its largest outage. NaN if neither.

    A larger shutoff shows that the count is out of date. A larger fault does not: a circuit may be feeding
    its neighbour when it trips, and the log then counts the customers of both.
    """

    def largest(rows: pd.DataFrame) -> pd.Series:
        return rows.groupby("circuit")["customers"].max().reindex(counted.index)

    updated = np.fmax(counted, largest(events[events["kind"] == SHUTOFF]))
    customers = updated.where(counted > 0, largest(events))
    return customers.where(customers > 0)


def relative_sizes(customers: pd.Series) -> pd.Series:
    """Each circuit's customers over the median circuit's. An uncounted circuit is taken as the median."""
    return (customers / customers.dropna().median()).fillna(1.0)


def shares_hit(events: pd.DataFrame, customers: pd.Series) -> pd.Series:
    """The share of its circuit that each row hit. Rows that overlap in time hit a customer at most once."""
    share = (events["customers"] / events["circuit"].map(customers)).fillna(1.0)
    together = share.groupby(_outage_numbers(events, events["duration_h"])).transform("sum")
    return share / together.clip(lower=1)


def _from_fullest_files(rows: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Editions of a log differ in their details, so an outage in several files is taken from the fullest."""
    detail = rows.groupby("file").agg(
        counted=("customers", lambda counts: counts.notna().any()),
        by_minutes=("by_minutes", "any"),
        reaches=("file_to", "max"),
        rows=("start", "size"),
    )
    files = detail.sort_values(list(detail), kind="stable").index
    own_rank = rows["file"].map(pd.Series(np.arange(len(files)), files))
    best_rank = own_rank.groupby(_outage_numbers(rows, _SAME_START_H)).transform("max")
    for (lesser, fuller), count in own_rank.groupby([own_rank, best_rank]).size().items():
        if lesser != fuller:
            warnings.append(
                f"{count:,} rows of {files[lesser]} are left out, as {files[fuller]} has outages "
                "of the same circuits on the same days."
            )
    return rows[own_rank == best_rank]


def _uncounted_joined(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows that count no customers each hit their whole circuit, so those that overlap are one outage."""
    outage = _outage_numbers(rows, rows["duration_h"])
    uncounted = rows["customers"].isna().groupby(outage).transform("all")
    after_first_h = (rows["start"] - rows["start"].groupby(outage).transform("min")) / HOUR
    whole_h = (after_first_h + rows["duration_h"]).groupby(outage).transform("max")
    rows = rows.assign(duration_h=whole_h.where(uncounted, rows["duration_h"]))
    return rows[~(uncounted & outage.duplicated())]


def _outage_numbers(rows: pd.DataFrame, lasting_h: pd.Series | float) -> pd.Series:
    """One number for all the rows of a circuit and kind that would overlap if they lasted so long."""
    end = rows["start"] + pd.to_timedelta(lasting_h, "h")
    circuit = [rows["kind"], rows["circuit"]]
    latest_end_before = end.groupby(circuit).cummax().groupby(circuit).shift()
    return (~(rows["start"] <= latest_end_before)).cumsum()
