"""Each circuit's and utility's yearly outages, without its shutoffs.

A table of reliability counts every outage, so those that a log of shutoffs holds for the year are taken out.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wuigrid.io.outages.kinds import SHUTOFF
from wuigrid.io.outages.shares import relative_sizes
from wuigrid.outages.events import Floats
from wuigrid.outages.records.network import Network, names_a_circuit

FEWEST_CIRCUITS = 50  # an assumption: fewer do not tell how long a utility's outages usually last
_FIGURES = ["outages", "hours"]


@dataclass(frozen=True)
class CircuitFigures:
    """A circuit without a figure of its own has its division's, or else its utility's, or else NaN."""

    years: list[int]
    outages: Floats
    """A row for each circuit, and a column for each year."""
    hours: Floats
    has_own: NDArray[np.bool_]
    has_division: NDArray[np.bool_]
    usual_length_h: dict[tuple[str, int], float]
    """By utility and year, the mean length of its customers' outages."""


def circuit_figures(reliability: pd.DataFrame, network: Network) -> CircuitFigures:
    years = sorted(reliability["year"].unique().tolist())
    shutoffs = _shutoffs(network, years)
    mapped = _mapped(network)
    of_divisions = _less_shutoffs(_wider_rows(reliability, "division"), mapped["division"], network, shutoffs)
    of_utilities = utility_figures(reliability, network)

    own = _own_figures(network, shutoffs)
    by_division = _spread(of_divisions, mapped["division"])
    by_utility = _spread(of_utilities, _utility_in_table(mapped, of_utilities))
    figures = own.reindex(shutoffs.index).fillna(by_division).fillna(by_utility)
    return CircuitFigures(
        years,
        outages=figures["outages"].to_numpy(float).reshape(-1, len(years)),
        hours=figures["hours"].to_numpy(float).reshape(-1, len(years)),
        has_own=network.circuits.index.isin(own.index.get_level_values("circuit")),
        has_division=network.circuits.index.isin(by_division.index.get_level_values("circuit")),
        usual_length_h=_usual_length_h(own, network),
    )


def utility_figures(reliability: pd.DataFrame, network: Network | None) -> pd.DataFrame:
    """The `outages` and `hours` of the rows for whole utilities, by `utility` and `year`."""
    figures = _wider_rows(reliability, "utility")
    if network is None or figures.empty:
        return figures
    shutoffs = _shutoffs(network, sorted(reliability["year"].unique().tolist()))
    return _less_shutoffs(figures, _utility_in_table(_mapped(network), figures), network, shutoffs)


def _mapped(network: Network) -> pd.DataFrame:
    return network.circuits.loc[network.points["circuit"].unique()]


def _wider_rows(reliability: pd.DataFrame, level: str) -> pd.DataFrame:
    """The figures of each "division", or of each "utility", by year."""
    is_division = reliability["division"] != ""
    rows = reliability[~names_a_circuit(reliability) & (is_division == (level == "division"))]
    return rows.groupby([level, "year"])[_FIGURES].mean()


def _shutoffs(network: Network, years: list[int]) -> pd.DataFrame:
    """A mean customer's shutoffs on every circuit in each of these years."""
    every = pd.MultiIndex.from_product([network.circuits.index, years], names=["circuit", "year"])
    if network.events.empty:
        return pd.DataFrame(0.0, every, _FIGURES)
    events = network.events[network.events["kind"] == SHUTOFF]
    figures = pd.DataFrame({"outages": events["share"], "hours": events["share"] * events["duration_h"]})
    year = events["start"].dt.year.rename("year")
    return figures.groupby([events["circuit"], year]).sum().reindex(every, fill_value=0.0)


def _own_figures(network: Network, shutoffs: pd.DataFrame) -> pd.DataFrame:
    """Those of single circuits, by circuit and year."""
    if network.reliability.empty:
        return shutoffs.iloc[:0]
    figures = network.reliability.groupby(["circuit", "year"])[_FIGURES].mean()
    customers = network.circuits["customers"]
    if customers.notna().mean() > 0.5:
        # A table lists spare circuits too, which have zeros throughout and no customers.
        never_out = figures["hours"].groupby("circuit").transform("max") == 0
        uncounted = figures.index.get_level_values("circuit").isin(customers.index[customers.isna()])
        figures = figures[~(never_out & uncounted)]
    return (figures - shutoffs.reindex(figures.index)).clip(lower=0)


def _usual_length_h(own: pd.DataFrame, network: Network) -> dict[tuple[str, int], float]:
    rows = own.reset_index()
    size = rows["circuit"].map(relative_sizes(network.circuits["customers"]))
    utility = rows["circuit"].map(network.circuits["utility"])
    groups = rows[_FIGURES].mul(size, axis=0).groupby([utility, rows["year"]])
    sums = groups.sum()[groups.size() >= FEWEST_CIRCUITS]
    return (sums["hours"] / sums["outages"])[sums["outages"] > 0].to_dict()


def _utility_in_table(circuits: pd.DataFrame, of_utilities: pd.DataFrame) -> pd.Series:
    """The name under which each circuit's utility has its figures. A table that names none is of all."""
    named = of_utilities.index.get_level_values("utility")
    return circuits["utility"].where(circuits["utility"].isin(named), "")


def _less_shutoffs(
    figures: pd.DataFrame, group: pd.Series, network: Network, shutoffs: pd.DataFrame
) -> pd.DataFrame:
    """Figures by division or utility and year, less the shutoffs of a mean customer of its circuits."""
    size = relative_sizes(network.circuits["customers"])[group.index]
    rows = shutoffs.reset_index().join(group.rename("group"), on="circuit", how="inner")
    share = rows["circuit"].map(size / size.groupby(group).transform("sum"))
    mean = rows[_FIGURES].mul(share, axis=0).groupby([rows["group"], rows["year"]]).sum()
    return (figures - mean.reindex(figures.index, fill_value=0.0).to_numpy()).clip(lower=0)


def _spread(figures: pd.DataFrame, group: pd.Series) -> pd.DataFrame:
    """Figures by division or utility and year, given to each of its circuits."""
    members = pd.DataFrame({"circuit": group.index, "group": group.astype("str").to_numpy()})
    rows = figures.rename_axis(["group", "year"]).reset_index().astype({"group": "str"})
    return members.merge(rows, on="group").set_index(["circuit", "year"])[_FIGURES]
