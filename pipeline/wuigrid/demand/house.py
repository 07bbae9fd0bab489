"""Hourly electricity of one home by end use, from EnergyPlus."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.demand.ducts import duct_objects
from wuigrid.demand.envelope import envelope_objects, envelope_of
from wuigrid.demand.hvac import VENTILATION_W, hvac_objects, prototype_controls
from wuigrid.demand.ladder import HouseRun
from wuigrid.demand.machine_sizes import design_c
from wuigrid.demand.neighbours import meters_of, side_by_side
from wuigrid.demand.routine import routine_objects
from wuigrid.demand.station import mean_mains_c, station_objects
from wuigrid.demand.stock_house import stock_objects
from wuigrid.demand.water_heater import water_heater_objects
from wuigrid.errors import InputError
from wuigrid.io.energyplus.idf import IdfObject, idf_object, idf_text
from wuigrid.io.energyplus.program import EnergyPlus, chosen_sizes, find_energyplus, run_energyplus
from wuigrid.io.energyplus.user_idf import check_version, movable_text, read_idf
from wuigrid.io.files import whole_file
from wuigrid.io.weather.epw import write_epw
from wuigrid.io.weather.shift import moved
from wuigrid.io.weather.year import Weather
from wuigrid.settings.design.loads import CLIMATE_ZONES, Heating, House
from wuigrid.year import HOURS, Hourly

STEPS_PER_HOUR = 2
STOCK_STEPS_PER_HOUR = 1  # within 2% of two steps in heating and cooling, in little over half the time
HOTTEST_C, DAMPEST_C = 52.0, 35.0  # air and dew point; a cooler has long run flat out by then
TOTAL_METER = "Electricity:Facility"
HEAT_METER, BACKUP_METER = "HeatingCoils:EnergyTransfer", "backup"
MOST_AIR_M3_S_PER_W = 6.041e-5  # EnergyPlus's limit for a coil, which in most summers decides its size
END_USES = {
    "heating_kw": ["Heating:Electricity"],
    "cooling_kw": ["Cooling:Electricity"],
    "fans_kw": ["Fans:Electricity"],
    "lights_kw": ["InteriorLights:Electricity", "ExteriorLights:Electricity"],
    "equipment_kw": ["InteriorEquipment:Electricity", "ExteriorEquipment:Electricity"],
    "water_heating_kw": ["WaterSystems:Electricity"],
}
_FEW_FILES = idf_object("OutputControl:Files", Output_ESO="No", Output_Tabular="No")
# In a user's model, the kinds of object that start like this give way to ours.
_REPLACED = (
    "runperiod",
    "sizingperiod:",
    "site:location",
    "site:watermainstemperature",
    "output:",
    "outputcontrol:files",
)


def simulate_run(
    weather: Weather, zone: str, run: HouseRun, house: House, keep_idf: Path | None = None
) -> pd.DataFrame:
    """One run of the ladder, from the station's own weather and at its `elevation_m`."""
    if run.before_electrifying:
        house = house.model_copy(update={"all_electric": False})
    uses = simulate_house(_weather_of(run, weather), zone, run.heating, house, keep_idf, run.kind)
    return uses.assign(elevation_m=weather.elevation_m)


def simulate_together(
    weather: Weather, zone: str, runs: Mapping[HouseRun, Path], house: House
) -> dict[HouseRun, pd.DataFrame]:
    """`simulate_run` for all of a run's `company`, in one model, which is saved at the path of each."""
    first, *others = runs
    if not others:
        return {first: simulate_run(weather, zone, first, house, runs[first])}
    warmed, engine = _weather_of(first, weather), find_energyplus(house.energyplus)
    kinds = {run: str(run.kind) for run in runs}
    homes = {kind: stock_objects(warmed, zone, first.heating, house, kind) for kind in kinds.values()}
    setting = _setting(warmed, zone, house, engine.version, is_stock=True)
    text = idf_text([*setting, *side_by_side(homes), _FEW_FILES], engine)
    label = f"the zone {zone} {' and '.join(homes)} houses at station {weather.name}"
    with tempfile.TemporaryDirectory(prefix="wuigrid-house-") as scratch:
        all_meters = _run(engine, text, warmed, Path(scratch), label, runs.values())
    tables = {}
    for run, kind in kinds.items():
        meters = meters_of(kind, all_meters)
        uses = _end_uses(meters)
        tables[run] = uses.assign(
            other_kw=0.0,
            total_kw=uses.sum(axis=1),
            air_c=warmed.hours["air_c"].to_numpy(),
            heat_kw=meters[HEAT_METER.lower()].clip(min=0),
            backup_kw=meters[BACKUP_METER],
            elevation_m=weather.elevation_m,
        )
    return tables


def _weather_of(run: HouseRun, station: Weather) -> Weather:
    warmed = moved(station, [run.shift_c] * 12)
    return _within_reason(warmed) if run.kind and run.shift_c > 0 else warmed


def _within_reason(weather: Weather) -> Weather:
    """The records capped. A desert's warmest rung lies far above any place, and EnergyPlus can fail on it."""
    air_c, dew_point_c = weather.records["air_c"], weather.records["dew_point_c"]
    capped = {"air_c": air_c.clip(upper=HOTTEST_C), "dew_point_c": dew_point_c.clip(upper=DAMPEST_C)}
    return replace(weather, records=weather.records.assign(**capped))


def simulate_house(
    weather: Weather,
    zone: str,
    heating: Heating,
    house: House,
    keep_idf: Path | None = None,
    kind: str | None = None,
) -> pd.DataFrame:
    """8,760 rows of `total_kw` and its parts. The model is also saved as `keep_idf`, even if it fails.

    It is the prototype or the user's model, unless `kind` names a stock home. Built-in houses also have the
    `air_c` that they stood in, and stock homes and heat pumps the `heat_kw` that their heaters deliver.
    A heat pump's `backup_kw` is its resistance heater's part.
    """
    if house.homes == "stock" and not kind:
        house = house.model_copy(update={"homes": "prototype"})
    engine = find_energyplus(house.energyplus)
    model = house.idf[heating] if house.idf else f"the zone {zone} {kind or 'prototype'} house"
    label = f"{model} with {heating} heating at station {weather.name}"
    with tempfile.TemporaryDirectory(prefix="wuigrid-house-") as scratch:
        folder = Path(scratch)
        if house.idf:
            text = _users_model(house.idf[heating], weather, house, engine, folder)
        else:
            text = idf_text(house_objects(weather, zone, heating, house, engine.version, kind), engine)
        meters = _run(engine, text, weather, folder, label, [keep_idf] if keep_idf else [])
        sizes = chosen_sizes(folder) if heating == "heat_pump" and not (kind or house.idf) else None
    total_kw = meters.get(TOTAL_METER.lower(), np.zeros(HOURS))
    if not total_kw.any():
        raise InputError(f"No electricity is used by {label}. Give the model its lights and appliances.")
    uses = _end_uses(meters)
    uses = uses.assign(other_kw=(total_kw - uses.sum(axis=1)).round(9).clip(lower=0), total_kw=total_kw)
    if house.idf:
        return uses
    uses["air_c"] = weather.hours["air_c"].to_numpy()
    if kind or sizes:
        uses["heat_kw"] = meters.get(HEAT_METER.lower(), np.zeros(HOURS)).clip(min=0)
    if not kind:
        uses["winter_design_c"], uses["summer_design_c"] = design_c(uses["air_c"].to_numpy())
    if heating == "heat_pump":
        uses["backup_kw"] = meters[BACKUP_METER]
    return uses.assign(**_pump_columns(uses, sizes)) if sizes else uses


def _run(
    engine: EnergyPlus, text: str, weather: Weather, folder: Path, label: str, keep_as: Iterable[Path]
) -> dict[str, Hourly]:
    idf, epw = folder / "in.idf", folder / "in.epw"
    idf.write_text(text, encoding="utf-8")
    for path in keep_as:
        with whole_file(path) as partial:
            partial.write_text(text, encoding="utf-8")
    write_epw(weather, weather.records, epw)
    return run_energyplus(engine, idf, epw, label)


def _end_uses(meters: Mapping[str, Hourly]) -> pd.DataFrame:
    nothing_kw = np.zeros(HOURS)
    return pd.DataFrame(
        {use: sum(meters.get(name.lower(), nothing_kw) for name in names) for use, names in END_USES.items()}
    )


def _pump_columns(uses: pd.DataFrame, sizes: dict[tuple[str, str], float]) -> dict[str, Hourly | float]:
    """What `machine_sizes` needs to know of the prototype's heat pump."""
    pump_w = sizes["heater", "design size gross rated heating capacity [w]"]
    winter_w = sizes["backup heater", "design size nominal capacity [w]"]
    least_w = sizes["blower", "design size maximum flow rate [m3/s]"] / MOST_AIR_M3_S_PER_W
    blower_kw = np.maximum(uses["fans_kw"].to_numpy() - VENTILATION_W / 1000, 0)
    return {
        "blower_kw": blower_kw,
        "running_share": 1000 * blower_kw / sizes["blower", "design electric power consumption [w]"],
        "summer_size_kw": (pump_w if pump_w > winter_w else least_w) / 1000,
        "winter_size_kw": winter_w / 1000,
    }


def house_objects(
    weather: Weather, zone: str, heating: Heating, house: House, version: str, kind: str | None = None
) -> Iterator[IdfObject]:
    """The whole built-in model."""
    yield from _setting(weather, zone, house, version, is_stock=bool(kind))
    if kind:
        yield from stock_objects(weather, zone, heating, house, kind)
    else:
        yield from _prototype_objects(weather, zone, heating, house)
    if kind or heating == "heat_pump":
        yield idf_object("Output:Meter:MeterFileOnly", HEAT_METER, "Hourly")
    if heating == "heat_pump":
        yield idf_object(
            "Meter:Custom", BACKUP_METER, "Generic", "backup heater", "Heating Coil Electricity Energy"
        )
        yield idf_object("Output:Meter:MeterFileOnly", BACKUP_METER, "Hourly")
    yield from _outputs()


def _setting(weather: Weather, zone: str, house: House, version: str, is_stock: bool) -> Iterator[IdfObject]:
    """What a model has once, however many homes are in it."""
    if zone not in CLIMATE_ZONES:
        raise InputError(
            f"There is no house for climate zone {zone!r}. Use one of {', '.join(CLIMATE_ZONES)}."
        )
    yield idf_object("Version", ".".join(version.split(".")[:2]))
    sized = "No" if is_stock else "Yes"  # a stock home's machines have their sizes
    yield idf_object(
        "SimulationControl", Do_Zone_Sizing_Calculation=sized, Run_Simulation_for_Sizing_Periods="No"
    )
    yield idf_object("Building", "house", Terrain="Suburbs", Solar_Distribution="MinimalShadowing")
    steps_per_hour = STOCK_STEPS_PER_HOUR if is_stock else STEPS_PER_HOUR
    yield idf_object("Timestep", steps_per_hour)
    yield idf_object("ConvergenceLimits", Minimum_System_Timestep=60 // steps_per_hour)
    # Its override modes are quicker still, but their Euler steps can make an attic's temperature run away.
    yield idf_object("PerformancePrecisionTradeoffs", Use_Coil_Direct_Solutions="Yes")
    yield from station_objects(weather, house.daylight_saving)


def _prototype_objects(weather: Weather, zone: str, heating: Heating, house: House) -> Iterator[IdfObject]:
    yield from envelope_objects(envelope_of(house.prototype_envelope, zone))
    yield from routine_objects(house.all_electric)
    yield from prototype_controls(house)
    yield from hvac_objects(heating)
    yield from duct_objects()
    if house.all_electric:
        yield from water_heater_objects(mean_mains_c(weather), sum(house.setpoints_c) / 2)


def _outputs() -> Iterator[IdfObject]:
    yield _FEW_FILES
    for meter in [TOTAL_METER, *(name for names in END_USES.values() for name in names)]:
        yield idf_object("Output:Meter:MeterFileOnly", meter, "Hourly")


def _users_model(path: Path, weather: Weather, house: House, engine: EnergyPlus, folder: Path) -> str:
    objects = read_idf(path)
    check_version(objects, path, engine.version)
    kept = [fields for fields in objects if not fields[0].lower().startswith(_REPLACED)]
    controls = next((fields for fields in kept if fields[0].lower() == "simulationcontrol"), None)
    if controls is None:
        kept.append(controls := ["SimulationControl"])
    controls += [""] * (6 - len(controls))
    controls[4:6] = ["No", "Yes"]  # simulate the weather year, and not the design days
    ours = idf_text([*station_objects(weather, house.daylight_saving), *_outputs()], engine)
    return movable_text(kept, path, folder) + ours
