"""What every model is given, ours or a user's: the one calendar, and the station's site and design days."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wuigrid import year
from wuigrid.demand.machine_sizes import design_c
from wuigrid.io.energyplus.idf import IdfObject, idf_object
from wuigrid.io.weather.year import Weather


@dataclass(frozen=True)
class DesignDay:
    month: int
    air_c: float
    daily_range_c: float
    dew_point_c: float
    wind_m_s: float


def design_day(weather: Weather, heating: bool) -> DesignDay:
    """Design conditions from the hours themselves, since not every file has them in its header."""
    hours = weather.hours
    air_c = design_c(hours["air_c"].to_numpy())[0 if heating else 1]
    extreme = hours[hours["air_c"] <= air_c] if heating else hours[hours["air_c"] >= air_c]
    monthly_c = monthly_air_c(weather)
    month = int(monthly_c.argmin() if heating else monthly_c.argmax()) + 1
    days_c = hours["air_c"].to_numpy()[month == year.MONTH].reshape(-1, 24)
    daily_range_c = 0.0 if heating else float(np.ptp(days_c, axis=1).mean())
    dew_point_c = min(float(extreme["dew_point_c"].mean()), air_c - daily_range_c)
    return DesignDay(month, air_c, daily_range_c, dew_point_c, float(extreme["wind_m_s"].mean()))


def monthly_air_c(weather: Weather) -> np.ndarray:
    return weather.hours["air_c"].groupby(year.MONTH).mean().to_numpy()


def mean_mains_c(weather: Weather) -> float:
    """The yearly mean of EnergyPlus's correlation for mains water: 6 °F above that of the air."""
    return float(weather.hours["air_c"].mean()) + 6 / 1.8


def station_objects(weather: Weather, daylight_saving: bool) -> Iterator[IdfObject]:
    yield idf_object(
        "RunPeriod",
        "year",
        Begin_Month=1,
        Begin_Day_of_Month=1,
        Begin_Year=year.CALENDAR_YEAR,
        End_Month=12,
        End_Day_of_Month=31,
        End_Year=year.CALENDAR_YEAR,
        Day_of_Week_for_Start_Day=year.FIRST_WEEKDAY,
    )
    if daylight_saving:  # moves the schedules; results stay in standard time
        yield idf_object(
            "RunPeriodControl:DaylightSavingTime", "2nd Sunday in March", "1st Sunday in November"
        )
    yield idf_object(
        "Site:Location",
        "station",
        weather.latitude,
        weather.longitude,
        weather.utc_offset_h,
        weather.elevation_m,
    )
    yield idf_object(
        "Site:WaterMainsTemperature",
        "Correlation",
        Annual_Average_Outdoor_Air_Temperature=weather.hours["air_c"].mean(),
        Maximum_Difference_In_Monthly_Average_Outdoor_Air_Temperatures=np.ptp(monthly_air_c(weather)),
    )
    for heating in (True, False):
        day = design_day(weather, heating)
        yield idf_object(
            "SizingPeriod:DesignDay",
            "coldest day" if heating else "hottest day",
            Month=day.month,
            Day_of_Month=21,
            Day_Type="WinterDesignDay" if heating else "SummerDesignDay",
            Maximum_DryBulb_Temperature=day.air_c,
            Daily_DryBulb_Temperature_Range=day.daily_range_c,
            Humidity_Condition_Type="DewPoint",
            Wetbulb_or_DewPoint_at_Maximum_DryBulb=day.dew_point_c,
            Barometric_Pressure=weather.hours["pressure_pa"].mean(),
            Wind_Speed=day.wind_m_s,
            Wind_Direction=0,
            Solar_Model_Indicator="ASHRAEClearSky",
            Sky_Clearness=0 if heating else 1,
        )
