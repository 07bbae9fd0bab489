"""A place's outages other than shutoffs, from tables of yearly minutes and interruptions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.io.outages.periods import Period
from wuigrid.outages.events import Floats, Tally
from wuigrid.outages.records.nearby import Nearby, Smoothing
from wuigrid.outages.records.network import Network
from wuigrid.outages.records.place import Place
from wuigrid.outages.records.yearly_figures import CircuitFigures, circuit_figures, utility_figures

_OF_WHOLE_UTILITY = "the yearly figures of its whole utility"


@dataclass(frozen=True)
class Yearly:
    """All of a place's outages but its shutoffs."""

    by_year: dict[int, Tally]
    basis: str
    source: str
    tells_places_apart: bool


class ByYear:
    def __init__(self, reliability: pd.DataFrame, network: Network | None, smoothing: Smoothing) -> None:
        self._smoothing = smoothing
        self._of_utilities = utility_figures(reliability, network)
        self._of_circuits = circuit_figures(reliability, network) if network else None

    def at(self, place: Place, nearby: Nearby | None, period: Period) -> Yearly | None:
        """None if no table has a figure for the place in these years."""
        if nearby and self._of_circuits and (by_year := self._smoothed(self._of_circuits, nearby, period)):
            return _with_basis(by_year, self._of_circuits, nearby)
        return self._of_utility(place, period)

    def _smoothed(self, figures: CircuitFigures, nearby: Nearby, period: Period) -> dict[int, Tally]:
        """The place's own figures, drawn toward its region's, and their length toward its utility's.

        How often a circuit fails says much about its next year. How long it stayed dark says little, since
        that depends on where the year's worst storm or fire happened to strike.
        """
        years = [year for year in figures.years if period.holds(year)]
        own = {year: _mean(figures, year, nearby.circuits, nearby.own_share) for year in years}
        n_years = sum(tally is not None for tally in own.values())
        trust = _trust(n_years, self._smoothing.reliability_region_years)
        trust_in_length = _trust(n_years, self._smoothing.reliability_length_years)
        by_year = {}
        for year in years:
            region = _mean(figures, year, nearby.circuits, nearby.region_share)
            if region is None:
                continue
            tally = (own[year] or region) * trust + region * (1 - trust)
            if usual_h := figures.usual_length_h.get((nearby.utility, year)):
                hours = trust_in_length * tally.hours + (1 - trust_in_length) * tally.outages * usual_h
                tally = Tally(tally.outages, hours)
            by_year[year] = tally
        return by_year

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
        return Yearly(by_year, "regional", _OF_WHOLE_UTILITY, tells_places_apart=False) if by_year else None


def _trust(own_years: int, other_years: float) -> float:
    """The weight of a place's own figures, against others that count as so many years."""
    return own_years / (own_years + other_years) if own_years else 0.0


def _mean(figures: CircuitFigures, year: int, circuits: np.ndarray, share: Floats) -> Tally | None:
    """The mean over those circuits that have a figure in the year. None if none with a share has one."""
    column = figures.years.index(year)
    outages = figures.outages[circuits, column]
    hours = figures.hours[circuits, column]
    known = np.isfinite(hours) & (share > 0)
    if not known.any():
        return None
    weight = share[known] / share[known].sum()
    return Tally(float(weight @ outages[known]), float(weight @ hours[known]))


def _with_basis(by_year: dict[int, Tally], figures: CircuitFigures, nearby: Nearby) -> Yearly:
    has_own = figures.has_own[nearby.circuits]
    has_division = figures.has_division[nearby.circuits]
    if nearby.own_share @ has_own >= 0.5:
        return Yearly(by_year, nearby.basis, f"the yearly figures of {nearby.source}", True)
    if nearby.own_share @ has_division >= 0.5:
        return Yearly(by_year, "regional", "the yearly figures of its division", True)
    if has_own.any() or has_division.any():
        return Yearly(by_year, "regional", "the yearly figures of circuits of the region", True)
    return Yearly(by_year, "regional", _OF_WHOLE_UTILITY, False)
