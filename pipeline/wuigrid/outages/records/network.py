"""Join logs of outages, and tables of reliability, to the circuits that they name."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.outages.circuits import Circuits
from wuigrid.io.outages.names import own_circuit_names
from wuigrid.io.outages.shares import circuit_customers, once_each, shares_hit
from wuigrid.outages.records.matching import commonest_utility, matched_circuits, utility_of_circuits


@dataclass(frozen=True)
class Network:
    circuits: pd.DataFrame
    """`utility`, `division`, `at_substation`, and `customers` or NaN.

    Circuits that only a log knows come last, and have no points.
    """
    points: pd.DataFrame
    events: pd.DataFrame
    """The logs' rows, with the row of their `circuit` and the `share` of its customers that they hit."""
    reliability: pd.DataFrame
    """The yearly figures of single circuits, with the row of their `circuit`."""
    warnings: tuple[str, ...]


def names_a_circuit(rows: pd.DataFrame) -> pd.Series:
    return rows["circuit_id"] + rows["circuit"] != ""


def join_records(circuits: Circuits, logs: pd.DataFrame, reliability: pd.DataFrame) -> Network:
    """Either kind of record may be empty. `reliability` may also have rows for divisions and utilities."""
    by_circuit = reliability[names_a_circuit(reliability)] if len(reliability) else reliability
    records = {name: rows for name, rows in (("logs", logs), ("reliability", by_circuit)) if len(rows)}
    numbers = {name: _matched(circuits, rows) for name, rows in records.items()}
    stated = [
        pd.DataFrame({"utility": rows["utility"], "circuit": numbers[name]}) for name, rows in records.items()
    ]
    told = pd.concat([*stated, _told_by_division(circuits, reliability)], ignore_index=True)
    utility = utility_of_circuits(circuits, commonest_utility(told["utility"], told["circuit"]))
    table = circuits.table.assign(utility=utility)[["utility", "division", "at_substation", "customers"]]

    warnings: list[str] = []
    events = logs
    if len(logs):
        events = _numbered(logs, numbers["logs"], utility, warnings)
        events = once_each(events, warnings)
        table = _with_unplaced(table, events)
        events = events.assign(share=shares_hit(events, table["customers"]))
    if len(by_circuit):
        warnings += _unmatched_reliability(by_circuit, numbers["reliability"].isna())
        by_circuit = by_circuit.assign(circuit=numbers["reliability"]).dropna(subset="circuit")
        by_circuit = by_circuit.astype({"circuit": int})
    return Network(table, circuits.points, events, by_circuit, tuple(warnings))


def _matched(circuits: Circuits, rows: pd.DataFrame) -> pd.Series:
    number = matched_circuits(circuits, rows)
    if number.isna().all():
        first = rows.iloc[0]
        raise InputError(
            f"No circuit of {first['file']}, such as {first['circuit'] or first['circuit_id']!r}, is among "
            f"those of {circuits.table['file'].iloc[0]}, such as {circuits.aliases['key'].iloc[0]!r}. Give "
            "inputs.circuits the same utility's circuits, with the ids or names that the record uses."
        )
    return number


def _told_by_division(circuits: Circuits, reliability: pd.DataFrame) -> pd.DataFrame:
    """The `utility` of each `circuit` whose division has a row of its own."""
    if reliability.empty:
        return pd.DataFrame()
    rows = reliability[~names_a_circuit(reliability) & (reliability["division"] != "")]
    utility = circuits.table["division"].map(rows.groupby("division")["utility"].first()).dropna()
    if len(rows) and utility.empty:
        raise InputError(
            f"{rows['file'].iloc[0]} has figures by division, such as {rows['division'].iloc[0]!r}, and no "
            "circuit is in any of them. Give a file of inputs.circuits a column called division."
        )
    return pd.DataFrame({"utility": utility, "circuit": utility.index})


def _numbered(logs: pd.DataFrame, number: pd.Series, utility: pd.Series, warnings: list[str]) -> pd.DataFrame:
    """The rows with a utility, and a number for their `circuit`. Those that no map has get new numbers."""
    of_circuit = number.map(utility)
    of_file = logs["file"].map(commonest_utility(of_circuit, logs["file"]))
    logs = logs.assign(utility=logs["utility"].where(logs["utility"] != "", of_circuit.fillna(of_file)))
    logs = logs.astype({"utility": "str"})
    number = number.where(of_circuit == logs["utility"])  # another utility's circuit of the same name
    warnings += _unmatched_hours(logs, number.isna())
    unplaced = logs[number.isna()]
    new_number = len(utility) + unplaced.groupby(["utility", own_circuit_names(unplaced)]).ngroup()
    return logs.assign(circuit=number.fillna(new_number).astype(int))


def _with_unplaced(table: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """The circuits, followed by those that only the logs know, with the customers that the logs imply."""
    table = table.reindex(np.arange(max(len(table), events["circuit"].max() + 1)))
    return table.assign(
        utility=table["utility"].fillna(events.groupby("circuit")["utility"].first()),
        customers=circuit_customers(events, table["customers"]),
    )


def _unmatched_hours(logs: pd.DataFrame, unmatched: pd.Series) -> list[str]:
    """A circuit that goes by another name in the log would pass for one that never failed."""
    hours = logs["customers"].fillna(1) * logs["duration_h"]
    logs = logs.assign(hours=hours, lost_hours=hours.where(unmatched, 0))
    warnings = []
    for file, rows in logs.groupby("file"):
        if not rows["lost_hours"].any():
            continue
        parts = []
        for utility, own in rows.groupby("utility"):
            if own["lost_hours"].any():
                worst = own.loc[own["lost_hours"].idxmax()]
                share = f"{_lost_percent(own)} of {utility}'s, " if utility else ""
                parts.append(f"{share}such as on {worst['circuit'] or worst['circuit_id']!r}")
        warnings.append(
            f"{_lost_percent(rows)} of the customer-hours in {file} matched no circuit of inputs.circuits "
            f"({'; '.join(parts)}). If those circuits are there under other ids or names, places near them "
            "seem quieter than they are."
        )
    return warnings


def _lost_percent(rows: pd.DataFrame) -> str:
    share = rows["lost_hours"].sum() / rows["hours"].sum()
    return f"{share:.1%}" if share >= 0.001 else "less than 0.1%"


def _unmatched_reliability(rows: pd.DataFrame, unmatched: pd.Series) -> list[str]:
    warnings = []
    for file, lost in rows[unmatched].groupby("file"):
        worst = lost.loc[lost["hours"].idxmax()]
        warnings.append(
            f"{len(lost):,} of the {(rows['file'] == file).sum():,} yearly figures in {file} matched no "
            f"circuit of inputs.circuits, such as that of {worst['circuit'] or worst['circuit_id']!r}."
        )
    return warnings
