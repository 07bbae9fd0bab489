"""Runs without EnergyPlus: a house that needs heat and cold in proportion to the weather."""

import numpy as np
import pandas as pd
from wuigrid.demand.community import home_loads
from wuigrid.demand.ladder import house_runs
from wuigrid.year import HOUR_OF_DAY, HOURS, MONTH

AIR_C = 15 - 9 * np.cos(2 * np.pi * (np.arange(HOURS) - 400) / HOURS) - 7 * np.cos((HOUR_OF_DAY - 3) / 3.82)
KW_PER_HEAT_KW = {"gas": 0, "resistance": 1, "heat_pump": 0.35, "as_is": 0.1}


def made_up_run(heating, shift_c=0, routine_kw=0.5):
    air_c = AIR_C + np.broadcast_to(shift_c, 12)[MONTH - 1]
    heat_kw, cooling_kw = 0.2 * np.maximum(16 - air_c, 0), 0.15 * np.maximum(air_c - 22, 0)
    heating_kw = KW_PER_HEAT_KW[heating] * heat_kw
    return pd.DataFrame(
        {
            "total_kw": routine_kw + heating_kw + cooling_kw,
            "heating_kw": heating_kw,
            "cooling_kw": cooling_kw,
            "heat_kw": heat_kw,
            "backup_kw": 0.0,
            "fans_kw": 0.0,
            "air_c": air_c,
            "elevation_m": 0.0,
        }
    )


def made_up_houses(loads, place):
    electrified = loads.all_electric and loads.homes == "prototype"
    return {
        run: made_up_run(run.heating, run.shift_c, 0.5 + 0.2 * (electrified and not run.before_electrifying))
        for run in house_runs(loads, place)
    }


def community_loads_kw(houses, loads, place):
    return {heating: place.n_homes * kw for heating, kw in home_loads(houses, loads, place).kw.items()}
