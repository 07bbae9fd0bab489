"""The average stock home: the simulated kinds, by their shares and sizes and by what their owners run."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from wuigrid import year
from wuigrid.demand.average_home import AverageHome, kwh_by_month, through_months
from wuigrid.demand.ladder import Houses, interpolated_stock
from wuigrid.demand.place import USUAL_HOMES, Place
from wuigrid.demand.profiles import daily_profiles
from wuigrid.demand.routine import ELECTRIC_DRYER, ELECTRIC_RANGE
from wuigrid.demand.water_heater import TANK_C, TANK_LOSS_W_K, WATER_HEATER_COP, hot_litres
from wuigrid.settings.design.loads import STOCK_HEATING_C, Heating, Loads
from wuigrid.year import Hourly


@dataclass(frozen=True)
class Habits:
    """The five figures that are fitted to bills, by `python -m benchmarks.billed_homes`."""

    household_use: float  # lights, plugs and appliances, over what is simulated
    half_cooling_c: float  # the day's mean temperature at which half of the air conditioners are switched on
    resistance_share: float  # of all heat in a mild climate, from baseboards, furnaces and portable heaters
    cold_fall: float  # of heat that takes electricity, per 1,000 degree days more, as stoves take over
    rain_exponent: float  # electric heat and appliances go as rain to this power: wet forest lacks gas mains


FITTED = Habits(
    household_use=1.027, half_cooling_c=19.69, resistance_share=0.168, cold_fall=0.822, rain_exponent=1.049
)

# RECS 2020, California: shares of the 107 detached and mobile homes outside urban areas. The rest burn wood.
FURNACE_SHARE, HEAT_PUMP_SHARE = 0.69, 0.05
ELECTRIC_SHARES = {"water": 0.19, "dryer": 0.56, "range": 0.27}
PEOPLE_OVER_PROTOTYPE = 2.6 / 3
# 1 - exp(-degree days / this) of its 739 such homes have air conditioning, within 0.06 in each of 7 bands.
COOLED_DEGREE_DAYS, DEGREE_DAY_BASE_C = 322.0, 18.3

# The power that flattens a house's cooling, and the share of it that is spread round the day. They are fitted
# to the summer of five metered homes by `benchmarks.metered_peaks`, which judges by ten others.
COOLING_SPREAD = 0.45, 0.45

# Assumptions. With these powers of floor area, all use together grows as `AREA_EXPONENT` has it.
HOUSEHOLD_EXPONENT, WEATHER_EXPONENT = 0.3, 0.7
USUAL_RAIN_MM, FITTED_RAIN_MM = 800.0, (400.0, 1400.0)  # the middle of the fitted places, and nine in ten
SWITCHING_SPREAD_C = 3.0
MILD_DEGREE_DAYS, LEAST_LEFT_BY_STOVES = 1500.0, 0.2
BLOWER_KW_PER_KW = 0.04  # of a furnace's heat
WATER_KWH_PER_L_K = 4186 / 3.6e6
_USUAL_FLOOR_M2 = {homes.kind: homes.floor_m2 for homes in USUAL_HOMES}
_MEAN_FLOOR_M2 = sum(homes.share * homes.floor_m2 for homes in USUAL_HOMES)


def stock_homes(
    houses: Houses, loads: Loads, place: Place, habits: Habits = FITTED
) -> tuple[AverageHome, dict[Heating, AverageHome]]:
    """The average home as it is today, and under each option."""
    household_kw, cooling_kw, heat_pump_kw, heat_kw = np.zeros((4, year.HOURS))
    household_size = 0.0
    for homes in (homes for homes in place.homes if homes.share > 0):
        uses = interpolated_stock(houses, homes.kind, place)
        size = homes.share * (homes.floor_m2 / _MEAN_FLOOR_M2) ** HOUSEHOLD_EXPONENT
        household_size += size
        household_kw += size * uses["household_kw"]
        size = homes.share * (homes.floor_m2 / _USUAL_FLOOR_M2[homes.kind]) ** WEATHER_EXPONENT
        heating_fans_kw = np.where(uses["heat_kw"] > uses["cooling_kw"], uses["fans_kw"], 0)
        cooling_kw += size * (uses["cooling_kw"] + uses["fans_kw"] - heating_fans_kw)
        heat_pump_kw += size * (uses["heating_kw"] + heating_fans_kw)
        heat_kw += size * uses["heat_kw"]

    daily_c = uses["air_c"].reshape(-1, 24).mean(axis=1)
    wetness = np.clip(place.rain_mm or USUAL_RAIN_MM, *FITTED_RAIN_MM) / USUAL_RAIN_MM
    without_gas = wetness**habits.rain_exponent
    resistance_share = habits.resistance_share * without_gas
    cooling_kw = _in_many_households(cooling_kw * _cooling_share(daily_c, habits))
    blower_kw = BLOWER_KW_PER_KW * heat_kw
    heating_kw: dict[Heating, Hourly] = {
        "gas": blower_kw,
        "resistance": heat_kw,  # its blower's power ends as heat too
        "heat_pump": heat_pump_kw,
        "as_is": _share_left_by_stoves(daily_c - place.warming_c, habits)  # warming takes no stove away
        * (resistance_share * heat_kw + HEAT_PUMP_SHARE * heat_pump_kw + FURNACE_SHARE * blower_kw),
    }
    all_kw = large_appliances_kw(uses["air_c"], loads.daylight_saving)
    scale = habits.household_use * household_size * PEOPLE_OVER_PROTOTYPE
    electric_kw = [min(ELECTRIC_SHARES[name] * without_gas, 1) * kw for name, kw in all_kw.items()]
    todays_kw = appliances_kw = scale * np.sum(electric_kw, 0)
    if loads.all_electric:
        appliances_kw = scale * (all_kw["water"] / WATER_HEATER_COP + all_kw["dryer"] + all_kw["range"])
    routine_kw = habits.household_use * household_kw
    return AverageHome(routine_kw, todays_kw, cooling_kw, heating_kw["as_is"]), {
        heating: AverageHome(routine_kw, appliances_kw, cooling_kw, heating_kw[heating])
        for heating in loads.heating
    }


def _cooling_share(daily_c: np.ndarray, habits: Habits) -> Hourly:
    """Of all homes, those that have air conditioning and have it switched on."""
    degree_days = np.maximum(daily_c - DEGREE_DAY_BASE_C, 0).sum()
    switched_on = 1 / (1 + np.exp((habits.half_cooling_c - daily_c) / SWITCHING_SPREAD_C))
    return (1 - np.exp(-degree_days / COOLED_DEGREE_DAYS)) * np.repeat(switched_on, 24)


def _in_many_households(cooling_kw: Hourly) -> Hourly:
    """The same energy each month, with a lower peak: small machines run flat out, and some cool all night."""
    exponent, all_day_share = COOLING_SPREAD
    flat_kw = np.maximum(cooling_kw, 0) ** exponent
    around_kw = np.convolve(np.r_[flat_kw[-12:], flat_kw, flat_kw[:11]], np.full(24, 1 / 24), "valid")
    flat_kw += all_day_share * (around_kw - flat_kw)
    return flat_kw * (kwh_by_month(cooling_kw) / np.maximum(kwh_by_month(flat_kw), 1e-12))[year.MONTH - 1]


def _share_left_by_stoves(daily_c: np.ndarray, habits: Habits) -> float:
    colder = np.maximum(DEGREE_DAY_BASE_C - daily_c, 0).sum() - MILD_DEGREE_DAYS
    return float(np.clip(np.exp(-habits.cold_fall * colder / 1000), LEAST_LEFT_BY_STOVES, 1))


def large_appliances_kw(air_c: Hourly, daylight_saving: bool) -> dict[str, Hourly]:
    """The prototype's household with an electric dryer and range, and water heated by resistance."""
    monthly_c = kwh_by_month(air_c) / (24 * year.DAYS_IN_MONTH)
    # As in EnergyPlus's correlation: 6 °F above the mean air, with half its swing, a month late.
    mains_c = monthly_c.mean() + 6 / 1.8 + through_months(np.roll(monthly_c - monthly_c.mean(), 1)) / 2
    dryer, cooking, water_at_0_c, water_at_20_c = _profiles(daylight_saving)
    water_kw = water_at_0_c + (water_at_20_c - water_at_0_c) * mains_c / 20
    return {
        "water": np.maximum(water_kw, 0) + TANK_LOSS_W_K * (TANK_C - STOCK_HEATING_C) / 1000,
        "dryer": ELECTRIC_DRYER.peak_w / 1000 * dryer,
        "range": ELECTRIC_RANGE.peak_w / 1000 * cooking,
    }


@cache
def _profiles(daylight_saving: bool) -> np.ndarray:
    """The dryer's and the range's share of peak, and the kW that heats water from 0 and from 20 °C."""
    days = []
    for weekend in (False, True):
        shares = daily_profiles(weekend)
        water_kw = [hot_litres(c, weekend) * (TANK_C - c) * WATER_KWH_PER_L_K for c in (0, 20)]
        days.append(np.column_stack([shares["dryer"], shares["range"], *water_kw]))
    clock = year.clock_hours(daylight_saving)
    return np.array(days)[(year.WEEKDAY[clock] >= 5).astype(int), year.HOUR_OF_DAY[clock]].T
