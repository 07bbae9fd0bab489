"""In which hours of the year outages start."""

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.outages.events import Floats
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.year import HOUR_OF_DAY, MONTH, Hourly, clock_hours

# Assumptions: a storm starts on one of the fifth of a month's days that begin the darkest three.
STORM_DAY_SHARE = 0.2
STORM_SPELL_DAYS = 3


def start_share(month_share: Floats, clock_hour_share: Floats, days: Floats | None = None) -> Hourly:
    """Spread starts over the year so that each month keeps its share, whatever the weights of its days."""
    weight = clock_hour_share[HOUR_OF_DAY[clock_hours()]]
    if days is not None:
        weight = weight * np.repeat(days, 24)
    share = weight * (month_share / np.bincount(MONTH - 1, weight))[MONTH - 1]
    return share / share.sum()


def fosberg_index(air_c: Floats, relative_humidity: Floats, wind_m_s: Floats) -> Floats:
    """Fosberg's fire weather index: about 100 for bone-dry fuel in a wind of 30 mph."""
    air_f, percent, wind_mph = air_c * 1.8 + 32, relative_humidity * 100, wind_m_s / 0.44704
    fuel_moisture_percent = np.select(
        [percent < 10, percent <= 50],
        [
            0.03229 + 0.281073 * percent - 0.000578 * percent * air_f,
            2.22749 + 0.160107 * percent - 0.01478 * air_f,
        ],
        21.0606 + 0.005565 * percent**2 - 0.00035 * percent * air_f - 0.483199 * percent,
    )
    wet = fuel_moisture_percent / 30
    return (1 - 2 * wet + 1.5 * wet**2 - 0.5 * wet**3) * np.sqrt(1 + wind_mph**2) / 0.3002


def fire_weather_days(weather_hours: pd.DataFrame, day_share: float) -> Floats:
    """1 for the days of each month with the highest mean fire weather index, 0 for the others."""
    columns = (weather_hours[name].to_numpy(float) for name in ("air_c", "relative_humidity", "wind_m_s"))
    return _highest_of_each_month(fosberg_index(*columns).reshape(-1, 24).mean(axis=1), day_share)


def dark_days(weather_hours: pd.DataFrame) -> Floats:
    """1 for the days of each month that begin its least sunny spells, 0 for the others."""
    daily_sun = weather_hours["ghi_w_m2"].to_numpy(float).reshape(-1, 24).sum(axis=1)
    sun_in_spell = np.sum([np.roll(daily_sun, -ahead) for ahead in range(STORM_SPELL_DAYS)], axis=0)
    return _highest_of_each_month(-sun_in_spell, STORM_DAY_SHARE)


def _highest_of_each_month(index: Floats, day_share: float) -> Floats:
    chosen = np.zeros(len(index))
    for month in range(1, 13):
        days = np.flatnonzero(MONTH[::24] == month)
        count = max(1, round(day_share * len(days)))
        chosen[days[np.argsort(-index[days], kind="stable")[:count]]] = 1
    return chosen


def day_weight(settings: OutageSettings, weather_hours: pd.DataFrame | None) -> Floats | None:
    if not settings.on_fire_weather:
        return None
    if weather_hours is None:
        raise InputError("outages.on_fire_weather needs weather. Name a weather file, or remove that key.")
    return fire_weather_days(weather_hours, settings.fire_weather_day_share)
