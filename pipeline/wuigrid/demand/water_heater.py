"""The all-electric home's water heater: a heat pump on an 80-gallon tank, which cools the room it is in.

Ratings, curves and draws are those of PNNL's single-family prototype. A gas heater uses no electricity, and
a tankless one gives the house no heat, so the other homes need no model of theirs.
"""

from collections.abc import Iterator

import pandas as pd

from wuigrid.demand.envelope import LIVING
from wuigrid.demand.profiles import daily_profiles
from wuigrid.demand.routine import computed_gain, constant_schedule, weekly_schedule
from wuigrid.io.energyplus.idf import IdfObject, idf_object

_INTAKE, _OUTLET = "water heater intake", "water heater outlet"
TANK_C, TAP_C = 48.9, 40.6
ROOM_HUMIDITY = 0.4  # an assumption
TANK_M3, WATER_HEATER_COP = 0.303, 2.75
TANK_LOSS_W_K = 2.0  # an assumption
WASHER_LITRES, DISHWASHER_LITRES = 53.0, 18.0  # a day, all of it hot


def hot_litres(mains_c: float, weekend: bool) -> pd.Series:
    """Water drawn from the tank in each hour of a day. Taps mix it with mains water."""
    day, week = daily_profiles(weekend), (5 * daily_profiles() + 2 * daily_profiles(weekend=True)).sum() / 7
    return (
        day["tap_litres"] * (TAP_C - mains_c) / (TANK_C - mains_c)
        + WASHER_LITRES * day["washer"] / week["washer"]
        + DISHWASHER_LITRES * day["dishwasher"] / week["dishwasher"]
    )


def _room_coupling(room_c: float) -> Iterator[IdfObject]:
    """Room air in, and the heat taken from it booked to the house a step later.

    Connected as the room's own equipment, the water heater's small air flow is what EnergyPlus 25.2 sizes the
    air conditioner on, without a warning.
    """
    yield constant_schedule("room temperature", room_c)
    yield constant_schedule("room humidity", ROOM_HUMIDITY)
    yield idf_object(
        "EnergyManagementSystem:Sensor", "taken_w", "water coil", "Cooling Coil Sensible Cooling Rate"
    )
    yield from computed_gain("water_heater", "SET water_heater_w = 0 - taken_w")


def water_heater_objects(mains_c: float, room_c: float) -> Iterator[IdfObject]:
    yield from _room_coupling(room_c)
    yield from weekly_schedule("hot litres", hot_litres(mains_c, False), hot_litres(mains_c, True))
    # The compressor holds the tank within a degree of TANK_C; the element waits until it falls behind.
    yield constant_schedule("compressor setpoint", TANK_C + 0.25)
    yield constant_schedule("element setpoint", TAP_C + 2)
    yield idf_object(
        "WaterHeater:HeatPump:PumpedCondenser",
        "water heater",
        Compressor_Setpoint_Temperature_Schedule_Name="compressor setpoint",
        Dead_Band_Temperature_Difference=0.5,
        Condenser_Water_Inlet_Node_Name="from tank",
        Condenser_Water_Outlet_Node_Name="to tank",
        Condenser_Water_Flow_Rate="autocalculate",
        Evaporator_Air_Flow_Rate="autocalculate",
        Inlet_Air_Configuration="Schedule",
        Air_Inlet_Node_Name=_INTAKE,
        Air_Outlet_Node_Name=_OUTLET,
        Inlet_Air_Temperature_Schedule_Name="room temperature",
        Inlet_Air_Humidity_Schedule_Name="room humidity",
        Tank_Name="tank",
        DX_Coil_Name="water coil",
        Compressor_Location="Schedule",
        Compressor_Ambient_Temperature_Schedule_Name="room temperature",
        Fan_Name="water heater fan",
    )
    yield idf_object(
        "WaterHeater:Mixed",
        "tank",
        TANK_M3,
        "element setpoint",
        Deadband_Temperature_Difference=2,
        Maximum_Temperature_Limit=80,
        Heater_Maximum_Capacity=4500,
        Heater_Fuel_Type="Electricity",
        Heater_Thermal_Efficiency=1,
        Ambient_Temperature_Indicator="Zone",
        Ambient_Temperature_Zone_Name=LIVING,
        Off_Cycle_Loss_Coefficient_to_Ambient_Temperature=TANK_LOSS_W_K,
        On_Cycle_Loss_Coefficient_to_Ambient_Temperature=TANK_LOSS_W_K,
        Peak_Use_Flow_Rate=0.001 / 3600,  # a litre an hour
        Use_Flow_Rate_Fraction_Schedule_Name="hot litres",
        Source_Side_Inlet_Node_Name="to tank",
        Source_Side_Outlet_Node_Name="from tank",
    )
    for name, coefficients in (  # by the room's wet bulb and the water's temperature
        ("water heating capacity", (0.563, 0.0437, 3.9e-5, 0.0055, -0.000148, -0.000145)),
        ("water heating cop", (1.1332, 0.063, -9.79e-5, -0.00972, -2.14e-5, -0.000686)),
    ):
        yield idf_object("Curve:Biquadratic", name, *coefficients, 0, 40, 0, 80)
    yield idf_object(
        "Coil:WaterHeating:AirToWaterHeatPump:Pumped",
        "water coil",
        Rated_Heating_Capacity=1500,
        Rated_COP=WATER_HEATER_COP,
        Rated_Condenser_Inlet_Water_Temperature=TANK_C,
        Rated_Evaporator_Air_Flow_Rate="autocalculate",
        Rated_Condenser_Water_Flow_Rate="autocalculate",
        Evaporator_Air_Inlet_Node_Name=_INTAKE,
        Evaporator_Air_Outlet_Node_Name="water coil air",
        Condenser_Water_Inlet_Node_Name="from tank",
        Condenser_Water_Outlet_Node_Name="to tank",
        Heating_Capacity_Function_of_Temperature_Curve_Name="water heating capacity",
        Heating_COP_Function_of_Temperature_Curve_Name="water heating cop",
    )
    yield idf_object(
        "Fan:OnOff",
        "water heater fan",
        Pressure_Rise=65,  # an assumption
        Maximum_Flow_Rate="autosize",
        Air_Inlet_Node_Name="water coil air",
        Air_Outlet_Node_Name=_OUTLET,
    )
