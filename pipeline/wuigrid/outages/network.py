"""Join logs of outages to the circuits that they name."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wuigrid.errors import InputError
from wuigrid.io.outages.circuits import Circuits
from wuigrid.outages.events import Floats

UNKNOWN = "?"  # the utility of circuits that no log covers; "" is the one utility of logs that name none
_EARTH_KM = 6371.0
_MOST_UNPLACED_SHARE = 0.05
_SAME_START_H = 24.0  # an assumption, wide enough for another clock or a date alone


@dataclass(frozen=True)
class Network:
    circuits: pd.DataFrame
    """`utility`, and `customers` or NaN. Circuits that only a log knows come last, and have no points."""
    points: pd.DataFrame
    events: pd.DataFrame
    """The logs' rows, with the row of their `circuit` and the `share` of its customers that they hit.

    `file_from` and `file_to` are the years that a row's file spanned, before repeats were dropped.
    """
    warnings: tuple[str, ...]


def position_km(longitude: Floats, latitude: Floats) -> Floats:
    """In three dimensions, where a straight line is as good as the way over the ground."""
    east, north = np.radians(longitude), np.radians(latitude)
    return _EARTH_KM * np.stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1
    )


def join_logs(circuits: Circuits, logs: pd.DataFrame) -> Network:
    number = _matched(circuits, logs)
    if number.isna().all():
        example = next(key for key in logs.iloc[0][["circuit", "circuit_id"]] if key)
        raise InputError(
            f"No circuit of {logs['file'].iloc[0]}, such as {example!r}, is among those of "
            f"{circuits.table['file'].iloc[0]}, such as {circuits.aliases['key'].iloc[0]!r}. Give "
            "inputs.circuits the same utility's circuits, with the ids or names that the log uses."
        )
    utility = _utility_of_circuits(circuits, logs["utility"].groupby(number).agg(_commonest))
    own = number.map(utility)
    of_file = own.groupby(logs["file"]).transform(_commonest)
    logs = logs.assign(
        utility=logs["utility"].where(logs["utility"] != "", own.fillna(of_file)).astype("str")
    )
    number = number.where(own == logs["utility"])  # another utility's circuit of the same name
    warnings = _unplaced(logs, number.isna())

    name = logs["circuit"].where(logs["circuit"] != "", logs["circuit_id"])
    unplaced = logs[number.isna()].groupby(["utility", name[number.isna()]]).ngroup() + len(utility)
    events = logs.assign(circuit=number.fillna(unplaced).astype(int), minute=logs["start"].dt.floor("min"))
    events = events.sort_values(
        ["kind", "circuit", "start", "duration_h"], ascending=[True, True, True, False]
    )
    years = events["start"].dt.year.groupby([events["file"], events["utility"], events["kind"]])
    events = events.assign(file_from=years.transform("min"), file_to=years.transform("max"))
    events = _once_each(events, warnings)

    listed = events.groupby("circuit").agg({"utility": "first", "customers": "max"})
    table = circuits.table.assign(utility=utility).combine_first(listed)[["utility", "customers"]]
    customers = np.fmax(table["customers"], listed["customers"].reindex(table.index))
    table["customers"] = customers.where(customers > 0)
    events = events.assign(share=_shares(events, table["customers"]))
    return Network(table, circuits.points, events, tuple(warnings))


def _once_each(events: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Editions of a log differ in their details, so an outage in several files is taken from the fullest."""
    detail = events.groupby("file").agg(
        counted=("customers", lambda counts: counts.notna().any()),
        by_minutes=("by_minutes", "any"),
        reaches=("file_to", "max"),
        rows=("start", "size"),
    )
    rank = pd.Series(np.arange(len(detail)), detail.sort_values(list(detail), kind="stable").index)
    own = events["file"].map(rank)
    best = own.groupby(_outage_numbers(events, _SAME_START_H)).transform("max")
    for (lesser, fuller), count in own.groupby([own, best]).size().items():
        if lesser != fuller:
            warnings.append(
                f"{count:,} rows of {rank.index[lesser]} are left out, as {rank.index[fuller]} has outages "
                "of the same circuits on the same days."
            )
    events = events[own == best]
    return events[
        ~events.round({"duration_h": 1}).duplicated(["circuit", "minute", "duration_h", "customers"])
    ]


def _outage_numbers(events: pd.DataFrame, lasting_h: pd.Series | float) -> pd.Series:
    """One for all the rows of a circuit and kind that would overlap if they lasted so long."""
    end = events["start"] + pd.to_timedelta(lasting_h, "h")
    line = [events["kind"], events["circuit"]]
    return (~(events["start"] < end.groupby(line).cummax().groupby(line).shift())).cumsum()


def _commonest(names: pd.Series) -> str:
    named = names[names.notna() & (names != "")]
    return str(named.mode().iloc[0]) if len(named) else ""


def _matched(circuits: Circuits, logs: pd.DataFrame) -> pd.Series:
    """Each row's circuit: by id, else by name, else by the id that another row gives that name."""
    aliases = circuits.aliases.join(circuits.table["utility"], on="circuit")
    known: dict[tuple[str | None, str], int] = {}
    for key, number, utility in aliases.itertuples(index=False):
        known.setdefault((utility, key), number)
        known.setdefault((None, key), number)

    def find(utility: str, *keys: str) -> float:
        owners = (utility, "") if utility else (None,)
        return next((known[owner, key] for key in keys for owner in owners if (owner, key) in known), np.nan)

    rows = logs[["utility", "circuit_id", "circuit"]].itertuples(index=False)
    found = pd.Series([find(*row) for row in rows], logs.index, dtype=float)
    by_name = found.groupby([logs["utility"], logs["circuit"]]).transform("first")
    return found.fillna(by_name.where(logs["circuit"] != ""))


def _utility_of_circuits(circuits: Circuits, in_logs: pd.Series) -> pd.Series:
    """As its own file says, else as the logs do, else that of the nearest such circuit in its file."""
    table = circuits.table
    utility = table["utility"].where(table["utility"] != "", in_logs.reindex(table.index)).fillna("")
    middle = circuits.points.groupby("circuit")[["longitude", "latitude"]].median()
    at_km = position_km(*middle.to_numpy().T)
    for _, rows in utility.groupby(table["file"]):
        named, unnamed = rows.index[rows != ""], rows.index[rows == ""]
        if len(named):
            utility[unnamed] = utility[named[KDTree(at_km[named]).query(at_km[unnamed])[1]]].to_numpy()
        elif not rows.index.isin(in_logs.index).any():
            utility[unnamed] = UNKNOWN
    return utility


def _unplaced(logs: pd.DataFrame, unplaced: pd.Series) -> list[str]:
    """A circuit that goes by another name in the log would pass for one that never failed."""
    warnings = []
    for (file, utility), rows in logs.assign(customers=logs["customers"].fillna(1)).groupby(
        ["file", "utility"]
    ):
        lost = rows[unplaced[rows.index]]
        share = lost["customers"].sum() / rows["customers"].sum()
        if share > _MOST_UNPLACED_SHARE and (share < 1 or not utility):
            worst = lost.loc[lost["customers"].idxmax()]
            warnings.append(
                f"{share:.0%} of {f'{utility} ' if utility else 'the '}outages in {file} are on circuits "
                f"that inputs.circuits lacks, such as {worst['circuit'] or worst['circuit_id']!r}. If they "
                "are there under other ids or names, places near them seem quieter than they are."
            )
    return warnings


def _shares(events: pd.DataFrame, customers: pd.Series) -> pd.Series:
    """Rows that overlap in time are parts of a circuit, and together hit its customers at most once."""
    share = (events["customers"] / events["circuit"].map(customers)).fillna(1.0)
    return share / share.groupby(_outage_numbers(events, events["duration_h"])).transform("sum").clip(lower=1)
