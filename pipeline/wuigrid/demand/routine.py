"""The household's day: people, lights and appliances, with the figures of PNNL's single-family prototype."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from wuigrid.demand.envelope import LIVING
from wuigrid.demand.profiles import daily_profiles
from wuigrid.io.energyplus.idf import IdfObject, Value, idf_object

PEOPLE, PERSON_W = 3, 117.0
LIGHTS_W, GARAGE_LIGHTS_W, OUTDOOR_LIGHTS_W = 338.0, 7.0, 43.0


@dataclass(frozen=True)
class Appliance:
    """Peak power, and the shares of its heat that are moisture, radiation, or lost down a vent or drain."""

    profile: str
    peak_w: float
    latent: float
    radiant: float
    lost: float
    gas: bool = False


_IN_EVERY_HOME = (
    Appliance("refrigerator", 91, 0, 1, 0),
    Appliance("dishwasher", 66, 0.15, 0.6, 0.25),
    Appliance("washer", 28, 0, 0.8, 0.2),
)
_PLUGS = Appliance("plugs", 1013, 0.06, 0.55, 0.25)
_WITH_GAS = (
    Appliance("dryer", 19, 0, 1, 0),
    _PLUGS,
    Appliance("dryer", 396, 0.05, 0.1, 0.85, gas=True),
    Appliance("range", 541, 0.06, 0.69, 0.25, gas=True),
    Appliance("plugs", 61, 0.06, 0.69, 0.25, gas=True),
)
ELECTRIC_DRYER = Appliance("dryer", 213, 0.05, 0.15, 0.8)
ELECTRIC_RANGE = Appliance("range", 248, 0.3, 0.4, 0.3)
_ALL_ELECTRIC = (ELECTRIC_DRYER, ELECTRIC_RANGE, replace(_PLUGS, peak_w=908))


def constant_schedule(name: str, value: float) -> IdfObject:
    return idf_object("Schedule:Constant", name, "any", value)


def weekly_schedule(name: str, weekday: pd.Series, weekend: pd.Series) -> Iterator[IdfObject]:
    """Nothing runs on the heating design day, so that the heating is sized without the household's help."""
    days: list[Value] = []
    for day_types, label, values in (
        ("Weekends", "weekend", weekend),
        ("WinterDesignDay", "sizing", weekday * 0),
        ("AllOtherDays", "weekday", weekday),
    ):
        yield idf_object("Schedule:Day:Hourly", f"{name} {label}", "any", *values)
        days += [day_types, f"{name} {label}"]
    yield idf_object("Schedule:Week:Compact", f"{name} week", *days)
    yield idf_object("Schedule:Year", name, "any", f"{name} week", 1, 1, 12, 31)


def computed_gain(name: str, *program: str) -> Iterator[IdfObject]:
    """Heat into the house that a program sets, as `<name>_w`, before each time step."""
    yield idf_object("OtherEquipment", name, "None", LIVING, "always", "EquipmentLevel", 0)
    yield idf_object("EnergyManagementSystem:Actuator", f"{name}_w", name, "OtherEquipment", "Power Level")
    yield idf_object("EnergyManagementSystem:Program", f"{name}_gain", *program)
    when = "BeginZoneTimestepBeforeInitHeatBalance"
    yield idf_object("EnergyManagementSystem:ProgramCallingManager", name, when, f"{name}_gain")


def routine_objects(all_electric: bool, plugs_w: float = _PLUGS.peak_w) -> Iterator[IdfObject]:
    yield idf_object("ScheduleTypeLimits", "any")
    yield constant_schedule("always", 1)
    yield constant_schedule("activity", PERSON_W)
    weekday, weekend = daily_profiles(), daily_profiles(weekend=True)
    for name in weekday.columns.drop("tap_litres"):
        yield from weekly_schedule(name, weekday[name], weekend[name])
    yield idf_object(
        "People",
        "occupants",
        LIVING,
        "people",
        "People",
        PEOPLE,
        Fraction_Radiant=0,
        Activity_Level_Schedule_Name="activity",
    )
    yield idf_object(
        "Lights",
        "indoor lights",
        LIVING,
        "lights",
        "LightingLevel",
        LIGHTS_W,
        Fraction_Radiant=0.6,
        Fraction_Visible=0.2,
    )
    yield idf_object("Exterior:Lights", "garage lights", "lights", GARAGE_LIGHTS_W)
    yield idf_object("Exterior:Lights", "outdoor lights", "outdoor_lights", OUTDOOR_LIGHTS_W)
    for appliance in _IN_EVERY_HOME + (_ALL_ELECTRIC if all_electric else _WITH_GAS):
        yield idf_object(
            "GasEquipment" if appliance.gas else "ElectricEquipment",
            f"{'gas' if appliance.gas else 'electric'} {appliance.profile}",
            LIVING,
            appliance.profile,
            "EquipmentLevel",
            plugs_w if appliance is _PLUGS else appliance.peak_w,
            Fraction_Latent=appliance.latent,
            Fraction_Radiant=appliance.radiant,
            Fraction_Lost=appliance.lost,
        )
