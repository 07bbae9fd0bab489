"""A community's load, from its station's EnergyPlus runs and what is known of the place."""

from dataclasses import dataclass

import numpy as np

from wuigrid.demand.average_home import AverageHome, kwh_by_month
from wuigrid.demand.calibration import calibrated
from wuigrid.demand.ladder import Houses, interpolated, model_run, todays_heating, uses_bills
from wuigrid.demand.place import Place
from wuigrid.demand.spread import mean_home_kw
from wuigrid.demand.stock_mix import stock_homes
from wuigrid.demand.vacancy import vacancy_factor
from wuigrid.settings.design.loads import Heating, Loads
from wuigrid.year import HOURS, Hourly


@dataclass(frozen=True)
class HomeLoads:
    """What the mean home of a community uses."""

    kw: dict[str, Hourly]  # under each heating option
    kwh_by_month: np.ndarray  # as the homes are today, or under `todays_heating` if they are not stock homes


def home_loads(houses: Houses, loads: Loads, place: Place) -> HomeLoads:
    """The loads of a place's mean home. `houses` holds its `house_runs`."""
    today, options = average_homes(houses, loads, place)
    keep_months = loads.homes == "stock" or uses_bills(loads, place)
    hourly_kw = mean_home_kw(options, place.n_homes, loads, place.seed, keep_months)
    return HomeLoads(hourly_kw, kwh_by_month(today.total_kw))


def average_homes(
    houses: Houses, loads: Loads, place: Place
) -> tuple[AverageHome, dict[Heating, AverageHome]]:
    """Today's, and each option's, brought to the known yearly use or else to the bills, and then warmed.

    A known use already averages over vacant homes. Without one, stock homes are corrected for them.
    """
    today, options = _simulated(houses, loads, place)
    if not (loads.yearly_kwh_per_home or place.billed_kwh):
        if place.vacant_share is None or loads.homes != "stock":
            return today, options
        scale = vacancy_factor(place.vacant_share)
        return today.scaled(scale), {heating: home.scaled(scale) for heating, home in options.items()}
    unwarmed = _simulated(houses, loads, place.unwarmed) if place.warming_c else (today, options)
    if loads.yearly_kwh_per_home:
        scale = loads.yearly_kwh_per_home / unwarmed[1][loads.heating[0]].total_kw.sum()
        return today.scaled(scale), {heating: home.scaled(scale) for heating, home in options.items()}
    return calibrated(today, options, unwarmed[0], np.array(place.billed_kwh))


def _simulated(houses: Houses, loads: Loads, place: Place) -> tuple[AverageHome, dict[Heating, AverageHome]]:
    if loads.homes == "stock":
        return stock_homes(houses, loads, place)
    today = _model_home(houses, todays_heating(loads, place), loads, place, today=True)
    return today, {heating: _model_home(houses, heating, loads, place) for heating in loads.heating}


def _model_home(
    houses: Houses, heating: Heating, loads: Loads, place: Place, today: bool = False
) -> AverageHome:
    """The prototype, or the user's model."""
    run = model_run(heating, loads, place, today)
    uses = interpolated(houses, run, place)
    routine_kw = uses["total_kw"] - (uses["heating_kw"] + uses["cooling_kw"] + uses["fans_kw"])
    return AverageHome(
        np.maximum(routine_kw, 0),
        np.zeros(HOURS),
        uses["cooling_kw"] + uses["fans_kw"],  # a gas furnace's blower cannot be told from the cooling's
        uses["heating_kw"] if run.heating == heating else np.zeros(HOURS),
    )
