"""Find the circuit that each row of a record names, and the utility of each circuit."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wuigrid.io.outages.circuits import Circuits
from wuigrid.outages.records.place import position_km

UNKNOWN = (
    "?"  # the utility of circuits that no record covers; "" is the one utility of records that name none
)


def matched_circuits(circuits: Circuits, rows: pd.DataFrame) -> pd.Series:
    """Each row's circuit, or NaN: by its id, name or stem, or by the id that another row gives its name."""
    aliases = circuits.aliases.join(circuits.table["utility"], on="circuit")
    found = _looked_up(aliases, rows, "circuit_id")
    found = found.fillna(_looked_up(aliases, rows, "circuit"))
    # Stem is never matched to stem, or FEEDER_2 would pass for FEEDER_1.
    found = found.fillna(_looked_up(aliases[~aliases["is_stem"]], rows, "stem"))
    by_name = found.groupby([rows["utility"], rows["circuit"]]).transform("first")
    return found.fillna(by_name.where(rows["circuit"] != ""))


def _looked_up(aliases: pd.DataFrame, rows: pd.DataFrame, column: str) -> pd.Series:
    """The circuit with each row's key: of the row's utility, or else of none. A row of none takes any."""
    of_utility = aliases.groupby(["utility", "key"])["circuit"].first()
    found = of_utility.reindex(pd.MultiIndex.from_frame(rows[["utility", column]])).set_axis(rows.index)
    of_none = rows[column].map(aliases[aliases["utility"] == ""].groupby("key")["circuit"].first())
    of_any = rows[column].map(aliases.groupby("key")["circuit"].first())
    return found.fillna(of_none).where(rows["utility"] != "", of_any).astype(float)


def commonest_utility(utility: pd.Series, groups: pd.Series) -> pd.Series:
    """By group, the utility that most of its rows name, or "" if none names any."""
    pairs = pd.DataFrame({"group": groups, "utility": utility.fillna("")}).dropna()
    counts = pairs.value_counts().reset_index().assign(is_blank=lambda table: table["utility"] == "")
    ranked = counts.sort_values(["is_blank", "count", "utility"], ascending=[True, False, True])
    return ranked.drop_duplicates("group").set_index("group")["utility"]


def utility_of_circuits(circuits: Circuits, in_records: pd.Series) -> pd.Series:
    """As its own file says, else as the records do, else that of the nearest such circuit in its file."""
    table = circuits.table
    utility = table["utility"].where(table["utility"] != "", in_records.reindex(table.index)).fillna("")
    middle = circuits.points.groupby("circuit")[["longitude", "latitude"]].median()
    at_km = position_km(middle["longitude"].to_numpy(), middle["latitude"].to_numpy())
    for _, of_file in utility.groupby(table["file"]):
        named = of_file.index[of_file != ""]
        unnamed = of_file.index[of_file == ""]
        if len(named):
            nearest = KDTree(at_km[named]).query(at_km[unnamed])[1]
            utility[unnamed] = utility[named[nearest]].to_numpy()
        elif not np.isin(of_file.index, in_records.index).any():
            utility[unnamed] = UNKNOWN
    return utility
