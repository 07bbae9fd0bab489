"""A place's other outages, from tables of yearly minutes and interruptions.

Such a table counts every outage, so the shutoffs that a log holds for the same circuit and year are taken out.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.io.outages.kinds import SHUTOFF
from wuigrid.io.outages.periods import Period
from wuigrid.io.outages.shares import relative_sizes
from wuigrid.outages.events import Floats, Tally
from wuigrid.outages.nearby import Nearby, Smoothing
from wuigrid.outages.network import Network, names_a_circuit
from wuigrid.outages.place import Place

_FIGURES = ["outages", "hours"]


@dataclass(frozen=True)
class Yearly:
    """All of a place's outages but its shutoffs."""

    by_year: dict[int, Tally]
    basis: str
    source: str
    tells_places_apart: bool


class ByYear:
    """A circuit without a figure of its own takes its division's, or else its utility's."""

    def __init__(self, reliability: pd.DataFrame, network: Network | None, smoothing: Smoothing) -> None:
        self._smoothing = smoothing
        self._years = sorted(reliability["year"].unique().tolist())
        wider = reliability[~names_a_circuit(reliability)]
        of_utilities = wider[wider["division"] == ""].groupby(["utility", "year"])[_FIGURES].mean()
        self._of_utilities = of_utilities
        if network is None:
            return

        circuits = network.circuits.loc[network.points["circuit"].unique()]
        shutoffs = _shutoffs(network, self._years)
        of_divisions = wider[wider["division"] != ""].groupby(["division", "year"])[_FIGURES].mean()
        self._of_utilities = _less_mean_shutoffs(
            of_utilities, _utility_rows(circuits, of_utilities), circuits, shutoffs
        )
        of_divisions = _less_mean_shutoffs(of_divisions, circuits["division"], circuits, shutoffs)

        own = _own_figures(network, shutoffs)
        by_division = _spread(of_divisions, circuits["division"])
        by_utility = _spread(self._of_utilities, _utility_rows(circuits, of_utilities))
        figures = own.combine_first(by_division).combine_first(by_utility).reindex(shutoffs.index)
        shape = len(network.circuits), len(self._years)
        self._outages = figures["outages"].to_numpy(float).reshape(shape)
        self._hours = figures["hours"].to_numpy(float).reshape(shape)
        self._has_own = network.circuits.index.isin(own.index.get_level_values("circuit"))
        self._has_division = network.circuits.index.isin(by_division.index.get_level_values("circuit"))

    def at(self, place: Place, nearby: Nearby | None, period: Period) -> Yearly | None:
        """None if no table has a figure for the place in these years."""
        of_circuits = self._of_circuits(nearby, period) if nearby else None
        return of_circuits or self._of_utility(place, period)

    def _of_circuits(self, nearby: Nearby, period: Period) -> Yearly | None:
        circuits = nearby.circuits
        asked = [at for at, year in enumerate(self._years) if period.holds(year)]
        own = {self._years[at]: self._mean(circuits, at, nearby.own_share) for at in asked}
        region = {self._years[at]: self._mean(circuits, at, nearby.region_share) for at in asked}
        # One stormy year foretells little, so a place's own years are weighed against its region's.
        n_years = sum(tally is not None for tally in own.values())
        trust = n_years / (n_years + self._smoothing.reliability_region_years) if n_years else 0.0
        by_year = {
            year: (own[year] or of_region) * trust + of_region * (1 - trust)
            for year, of_region in region.items()
            if of_region is not None
        }
        if not by_year:
            return None
        if nearby.own_share @ self._has_own[circuits] >= 0.5:
            return Yearly(by_year, nearby.basis, f"the yearly figures of {nearby.source}", True)
        if nearby.own_share @ self._has_division[circuits] >= 0.5:
            return Yearly(by_year, "regional", "the yearly figures of its division", True)
        if self._has_own[circuits].any() or self._has_division[circuits].any():
            return Yearly(by_year, "regional", "the yearly figures of circuits of the region", True)
        return Yearly(by_year, "regional", "the yearly figures of its whole utility", False)

    def _mean(self, circuits: np.ndarray, year_at: int, share: Floats) -> Tally | None:
        """The mean over those circuits that have a figure in the year. None if none that counts has one."""
        outages, hours = self._outages[circuits, year_at], self._hours[circuits, year_at]
        known = np.isfinite(hours) & (share > 0)
        if not known.any():
            return None
        weight = share[known] / share[known].sum()
        return Tally(float(weight @ outages[known]), float(weight @ hours[known]))

    def _of_utility(self, place: Place, period: Period) -> Yearly | None:
        named = set(self._of_utilities.index.get_level_values("utility"))
        if place.utility in named:
            utility = place.utility
        elif len(named) == 1 and place.may_be_served_by(min(named)):
            utility = min(named)
        else:
            return None
        by_year = {
            int(year): Tally(float(row["outages"]), float(row["hours"]))
            for year, row in self._of_utilities.loc[utility].iterrows()
            if period.holds(year)
        }
        return (
            Yearly(by_year, "regional", "the yearly figures of its whole utility", False) if by_year else None
        )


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
    """By circuit and year, without shutoffs."""
    if network.reliability.empty:
        return shutoffs.iloc[:0]
    figures = network.reliability.groupby(["circuit", "year"])[_FIGURES].mean()
    # A table lists spare circuits too. They have zeros throughout, and no customers where others have some.
    customers = network.circuits["customers"]
    never_out = figures["hours"].groupby("circuit").transform("max") == 0
    uncounted = figures.index.get_level_values("circuit").isin(customers.index[customers.isna()])
    figures = figures[~(never_out & uncounted & (customers.notna().mean() > 0.5))]
    return (figures - shutoffs.reindex(figures.index)).clip(lower=0)


def _utility_rows(circuits: pd.DataFrame, of_utilities: pd.DataFrame) -> pd.Series:
    """The name under which each circuit's utility has its figures. A table that names none is of all."""
    named = of_utilities.index.get_level_values("utility")
    return circuits["utility"].where(circuits["utility"].isin(named), "")


def _less_mean_shutoffs(
    figures: pd.DataFrame, group: pd.Series, circuits: pd.DataFrame, shutoffs: pd.DataFrame
) -> pd.DataFrame:
    """Figures by division or utility and year, less the shutoffs of a mean customer of its circuits."""
    size = relative_sizes(circuits["customers"])
    rows = shutoffs.reset_index().join(group.rename("group"), on="circuit", how="inner")
    share = rows["circuit"].map(size / size.groupby(group).transform("sum"))
    mean = rows[_FIGURES].mul(share, axis=0).groupby([rows["group"], rows["year"]]).sum()
    return (figures - mean.reindex(figures.index, fill_value=0.0)).clip(lower=0)


def _spread(figures: pd.DataFrame, group: pd.Series) -> pd.DataFrame:
    """Figures by division or utility and year, given to each of its circuits."""
    members = pd.DataFrame({"circuit": group.index, "group": group.astype("str").to_numpy()})
    rows = figures.rename_axis(["group", "year"]).reset_index().astype({"group": "str"})
    return members.merge(rows, on="group").set_index(["circuit", "year"])[_FIGURES]
