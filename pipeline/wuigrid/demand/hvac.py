"""Heating, cooling and ventilation: one single-speed unit with a cycling fan.

Efficiencies and performance curves are those of PNNL's single-family prototype. COPs leave out the fan.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from wuigrid.demand.envelope import LIVING
from wuigrid.demand.machine_sizes import CRANKCASE_BELOW_C, CRANKCASE_KW, DEFROSTS_UP_TO_C
from wuigrid.demand.routine import constant_schedule
from wuigrid.io.energyplus.idf import IdfObject, Value, idf_object
from wuigrid.settings.design.loads import Heating, House

UNIT, SUPPLY_NODE, RETURN_NODE = "air handler", "supply air", "return air"
VENTILATION_M3_S, VENTILATION_W = 0.0283, 21.4
SUPPLY_COOLING_C, SUPPLY_HEATING_C = 12.0, 50.0


@dataclass(frozen=True)
class Sizes:
    """What is not given, EnergyPlus sizes on the design days. The heater is a furnace, or the backup."""

    unit_w: Value = "autosize"
    heater_w: Value = "autosize"
    air_m3_s: Value = "autosize"
    sensible_share: Value = "autosize"


AUTOSIZED = Sizes()


@dataclass(frozen=True)
class CoolingRating:
    """Capacity and input are biquadratic in indoor wet bulb and outdoor dry bulb; cycling is in part load."""

    cop: float
    capacity: tuple[float, ...]
    input_per_output: tuple[float, ...]
    cycling: tuple[float, ...]


_AIR_CONDITIONER = CoolingRating(
    cop=4.07,
    capacity=(1.26489, -0.035055, 0.00211086, -0.00152689, -7.03e-6, -0.000469184),
    input_per_output=(0.384024, 0.0296967, -0.00113293, 0.00649067, 0.000262699, -0.000120722),
    cycling=(0.8014, 0.2374, -0.0394),
)
_HEAT_PUMP = CoolingRating(
    cop=4.30,
    capacity=(0.766956, 0.0107756, -4.147e-5, 0.00134961, -0.000261144, 0.000457488),
    input_per_output=(0.297145, 0.0430933, -0.000748766, 0.00597727, 0.000482112, -0.000956448),
    cycling=(0.85, 0.15, 0),
)
_HEATING_COILS = {
    "gas": "Coil:Heating:Fuel",
    "resistance": "Coil:Heating:Electric",
    "heat_pump": "Coil:Heating:DX:SingleSpeed",
}


def prototype_controls(house: House) -> Iterator[IdfObject]:
    """Constant setpoints, and a fan that brings in fresh air all day."""
    heating_c, cooling_c = house.setpoints_c
    yield constant_schedule("heating setpoint", heating_c)
    yield constant_schedule("cooling setpoint", cooling_c)
    yield idf_object(
        "ZoneVentilation:DesignFlowRate",
        "fresh air",
        LIVING,
        "always",
        "Flow/Zone",
        VENTILATION_M3_S,
        Ventilation_Type="Exhaust",  # for the fans' heat, which stays outside
        Fan_Pressure_Rise=VENTILATION_W / VENTILATION_M3_S,
        Fan_Total_Efficiency=1,
    )


def hvac_objects(
    heating: Heating, sizes: Sizes = AUTOSIZED, cooling_cop: float | None = None
) -> Iterator[IdfObject]:
    """The model must also have the schedules `heating setpoint` and `cooling setpoint`."""
    yield from _thermostat()
    yield idf_object(
        "ZoneHVAC:EquipmentList", "machines", "SequentialLoad", "AirLoopHVAC:UnitarySystem", UNIT, 1, 1
    )
    yield idf_object(
        "ZoneHVAC:EquipmentConnections", LIVING, "machines", SUPPLY_NODE, RETURN_NODE, "room air"
    )
    yield idf_object(
        "Sizing:Zone",
        LIVING,
        Zone_Cooling_Design_Supply_Air_Temperature=SUPPLY_COOLING_C,
        Zone_Heating_Design_Supply_Air_Temperature=SUPPLY_HEATING_C,
        Zone_Cooling_Design_Supply_Air_Humidity_Ratio=0.008,
        Zone_Heating_Design_Supply_Air_Humidity_Ratio=0.008,
    )
    yield idf_object(
        "Fan:OnOff",
        "blower",
        Fan_Total_Efficiency=0.5,
        Pressure_Rise=400,
        Maximum_Flow_Rate=sizes.air_m3_s,
        Motor_Efficiency=0.86,
        Air_Inlet_Node_Name=RETURN_NODE,
        Air_Outlet_Node_Name="blown air",
    )
    yield idf_object("Curve:Quadratic", "unchanged", 1, 0, 0, 0, 2)
    rating = _HEAT_PUMP if heating == "heat_pump" else _AIR_CONDITIONER
    yield from _cooling_coil(replace(rating, cop=cooling_cop or rating.cop), sizes)
    yield from _heating_coils(heating, sizes)
    backup = {
        "Supplemental_Heating_Coil_Object_Type": "Coil:Heating:Electric",
        "Supplemental_Heating_Coil_Name": "backup heater",
    }
    yield idf_object(
        "AirLoopHVAC:UnitarySystem",
        UNIT,
        "Load",
        LIVING,
        Air_Inlet_Node_Name=RETURN_NODE,
        Air_Outlet_Node_Name=SUPPLY_NODE,
        Supply_Fan_Object_Type="Fan:OnOff",
        Supply_Fan_Name="blower",
        Fan_Placement="BlowThrough",
        Heating_Coil_Object_Type=_HEATING_COILS[heating],
        Heating_Coil_Name="heater",
        Cooling_Coil_Object_Type="Coil:Cooling:DX:SingleSpeed",
        Cooling_Coil_Name="cooler",
        Cooling_Supply_Air_Flow_Rate_Method="SupplyAirFlowRate",
        Cooling_Supply_Air_Flow_Rate=sizes.air_m3_s,
        Heating_Supply_Air_Flow_Rate_Method="SupplyAirFlowRate",
        Heating_Supply_Air_Flow_Rate=sizes.air_m3_s,
        No_Load_Supply_Air_Flow_Rate_Method="SupplyAirFlowRate",
        No_Load_Supply_Air_Flow_Rate=0,
        Maximum_Outdoor_DryBulb_Temperature_for_Supplemental_Heater_Operation=10,
        **(backup if heating == "heat_pump" else {}),
    )


def _thermostat() -> Iterator[IdfObject]:
    yield constant_schedule("heat or cool", 4)
    yield idf_object("ThermostatSetpoint:DualSetpoint", "setpoints", "heating setpoint", "cooling setpoint")
    yield idf_object(
        "ZoneControl:Thermostat",
        "thermostat",
        LIVING,
        "heat or cool",
        "ThermostatSetpoint:DualSetpoint",
        "setpoints",
    )


def _cooling_coil(rating: CoolingRating, sizes: Sizes) -> Iterator[IdfObject]:
    yield idf_object("Curve:Biquadratic", "cooling capacity", *rating.capacity, 12.8, 23.9, 18, 50)
    yield idf_object("Curve:Biquadratic", "cooling input", *rating.input_per_output, 12.8, 23.9, 18, 50)
    yield idf_object("Curve:Quadratic", "cycling", *rating.cycling, 0, 1)
    yield idf_object(
        "Coil:Cooling:DX:SingleSpeed",
        "cooler",
        Gross_Rated_Total_Cooling_Capacity=sizes.unit_w,
        Gross_Rated_Sensible_Heat_Ratio=sizes.sensible_share,
        Gross_Rated_Cooling_COP=rating.cop,
        Rated_Air_Flow_Rate=sizes.air_m3_s,
        Air_Inlet_Node_Name="blown air",
        Air_Outlet_Node_Name="cooled air",
        Total_Cooling_Capacity_Function_of_Temperature_Curve_Name="cooling capacity",
        Total_Cooling_Capacity_Function_of_Flow_Fraction_Curve_Name="unchanged",
        Energy_Input_Ratio_Function_of_Temperature_Curve_Name="cooling input",
        Energy_Input_Ratio_Function_of_Flow_Fraction_Curve_Name="unchanged",
        Part_Load_Fraction_Correlation_Curve_Name="cycling",
    )


def _heating_coils(heating: Heating, sizes: Sizes) -> Iterator[IdfObject]:
    if heating != "heat_pump":  # both burn or heat at EnergyPlus's default efficiency: 0.8 and 1
        yield _plain_heater(_HEATING_COILS[heating], "heater", "cooled air", sizes)
        return
    yield _plain_heater("Coil:Heating:Electric", "backup heater", "warmed air", sizes)
    yield idf_object("Curve:Cubic", "heating capacity", 0.7587, 0.02763, 1.487e-4, 3.5e-6, -20, 20)
    yield idf_object("Curve:Cubic", "heating input", 1.1925, -0.03004, 1.037e-3, -2.333e-5, -20, 20)
    yield idf_object("Curve:Biquadratic", "defrost input", 1, 0, 0, 0, 0, 0, -50, 50, -50, 50)
    yield idf_object(
        "Coil:Heating:DX:SingleSpeed",
        "heater",
        Gross_Rated_Heating_Capacity=sizes.unit_w,
        Gross_Rated_Heating_COP=3.84,
        Rated_Air_Flow_Rate=sizes.air_m3_s,
        Air_Inlet_Node_Name="cooled air",
        Air_Outlet_Node_Name="warmed air",
        Heating_Capacity_Function_of_Temperature_Curve_Name="heating capacity",
        Heating_Capacity_Function_of_Flow_Fraction_Curve_Name="unchanged",
        Energy_Input_Ratio_Function_of_Temperature_Curve_Name="heating input",
        Energy_Input_Ratio_Function_of_Flow_Fraction_Curve_Name="unchanged",
        Part_Load_Fraction_Correlation_Curve_Name="cycling",
        Defrost_Energy_Input_Ratio_Function_of_Temperature_Curve_Name="defrost input",
        Minimum_Outdoor_DryBulb_Temperature_for_Compressor_Operation=-23.3,
        Maximum_Outdoor_DryBulb_Temperature_for_Defrost_Operation=DEFROSTS_UP_TO_C,
        Crankcase_Heater_Capacity=1000 * CRANKCASE_KW,
        Maximum_Outdoor_DryBulb_Temperature_for_Crankcase_Heater_Operation=CRANKCASE_BELOW_C,
        Defrost_Strategy="ReverseCycle",
        Defrost_Control="OnDemand",
    )


def _plain_heater(kind: str, name: str, inlet: str, sizes: Sizes) -> IdfObject:
    return idf_object(
        kind,
        name,
        Nominal_Capacity=sizes.heater_w,
        Air_Inlet_Node_Name=inlet,
        Air_Outlet_Node_Name=SUPPLY_NODE,
    )
