import itertools
from functools import cache

import numpy as np
import pandas as pd
import pytest
from wuigrid import year
from wuigrid.demand.envelope import envelope_objects, envelope_of
from wuigrid.demand.house import simulate_house
from wuigrid.demand.station import design_day
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.weather.year import read_epw
from wuigrid.settings.design.loads import CLIMATE_ZONES, House

from benchmarks.house import LIMITS, disagreement

pytestmark = pytest.mark.usefixtures("quick_energyplus")


@cache
def san_francisco(heating, **changes):
    return simulate_house(read_epw(bundled_weather()), "3C", heating, House(**changes))


def station(reference_data, name):
    return next((reference_data / "weather").glob(f"*{name}*"))


def assert_like_prototype(ours, path):
    errors = disagreement(ours, pd.read_csv(path).rename(columns=lambda name: name.removesuffix("h")))
    print(
        path.stem,
        f"{ours['total_kw'].sum():.0f} kWh",
        {name: f"{error:+.1%}" for name, error in errors.items()},
    )
    assert not {name: error for name, error in errors.items() if abs(error) > LIMITS[name]}


def test_the_house_matches_the_prototype_in_san_francisco(reference_data):
    assert_like_prototype(san_francisco("gas"), reference_data / "house/3C_gas_san_francisco.csv")


@pytest.mark.parametrize("heating", ["gas", "resistance", "heat_pump"])
def test_the_house_matches_the_prototype_in_fresno(heating, reference_data):
    ours = simulate_house(read_epw(station(reference_data, "Fresno")), "3B", heating, House())
    assert_like_prototype(ours, reference_data / f"house/3B_{heating}_fresno.csv")


def test_yearly_use_is_that_of_the_prototypes_run():
    kwh = san_francisco("gas").sum()
    assert kwh["total_kw"] == pytest.approx(9580, rel=0.07)
    assert (kwh["lights_kw"], kwh["equipment_kw"]) == pytest.approx((1249, 7016), rel=0.005)
    assert kwh["heating_kw"] == kwh["water_heating_kw"] == 0
    assert kwh["other_kw"] < 0.01


def test_weekends_fall_on_the_one_calendar():
    daily_kwh = san_francisco("gas")["equipment_kw"].to_numpy().reshape(-1, 24).sum(axis=1)
    np.testing.assert_array_equal(daily_kwh > daily_kwh.mean(), year.WEEKDAY[::24] >= 5)


def test_daylight_saving_moves_the_routine_once():
    lights_kw = san_francisco("gas")["lights_kw"].to_numpy()
    expected_kw = lights_kw[:24][year.HOUR_OF_DAY[year.clock_hours()]]
    change_days = np.isin(
        np.arange(year.HOURS) // 24, [year.hour_of_year(*day) // 24 for day in ((3, 12), (11, 5))]
    )
    np.testing.assert_allclose(lights_kw[~change_days], expected_kw[~change_days])


def test_heating_options_rank_as_in_the_paper_and_share_all_else():
    gas, heat_pump, resistance = (san_francisco(option) for option in ("gas", "heat_pump", "resistance"))
    assert gas["total_kw"].sum() < heat_pump["total_kw"].sum() < resistance["total_kw"].sum()
    assert 2 < resistance["heating_kw"].sum() / heat_pump["heating_kw"].sum() < 4
    np.testing.assert_allclose(resistance["total_kw"] - resistance["heating_kw"], gas["total_kw"], atol=0.01)


def test_the_all_electric_home_heats_its_water_at_a_heat_pumps_efficiency():
    kwh = san_francisco("gas", all_electric=True).sum()
    mains_c = 17.1
    daily_kj = 4.186 * (173 * (40.6 - mains_c) + 71 * (48.9 - mains_c)) + 2 * (48.9 - 23) * 86.4
    assert daily_kj * 365 / 3600 / kwh["water_heating_kw"] == pytest.approx(2.75, rel=0.15)
    assert kwh["equipment_kw"] > san_francisco("gas")["equipment_kw"].sum() + 500


def test_the_water_heater_cools_the_house_a_little_and_leaves_the_air_conditioner_its_size():
    usual, all_electric = san_francisco("gas"), san_francisco("gas", all_electric=True)
    assert all_electric["cooling_kw"].sum() < 0.9 * usual["cooling_kw"].sum()
    assert all_electric["cooling_kw"].max() == pytest.approx(usual["cooling_kw"].max(), rel=0.1)


@pytest.mark.slow
def test_an_older_shell_needs_more_heat_and_a_thriftier_thermostat_less():
    usual = san_francisco("resistance").sum()
    assert san_francisco("resistance", envelope="iecc_2006")["heating_kw"].sum() > 1.3 * usual["heating_kw"]
    thrifty = san_francisco("resistance", heating_setpoint_c=19, cooling_setpoint_c=27).sum()
    assert (thrifty[["heating_kw", "cooling_kw"]] < 0.6 * usual[["heating_kw", "cooling_kw"]]).all()


@pytest.mark.slow
@pytest.mark.parametrize("heating", ["resistance", "heat_pump"])
def test_a_house_that_needs_no_cooling_or_heating_still_runs(heating):
    kwh = san_francisco(heating, heating_setpoint_c=10, cooling_setpoint_c=35).sum()
    assert kwh["cooling_kw"] < 20
    assert kwh["total_kw"] == pytest.approx(1249 + 7016 + 187, rel=0.04)


@pytest.mark.parametrize(("code", "zone"), list(itertools.product(["iecc_2021", "iecc_2006"], CLIMATE_ZONES)))
def test_every_wall_is_built_to_its_zones_u_factor(code, zone):
    envelope = envelope_of(code, zone)
    objects = {(entry.kind, entry.leading[0]): entry for entry in envelope_objects(envelope)}
    layers = [objects["Material", name].named for name in objects["Construction", "wall"].leading[1:]]
    resistance_m2k_w = 0.03 + 0.12 + sum(layer["Thickness"] / layer["Conductivity"] for layer in layers)
    assert 1 / resistance_m2k_w == pytest.approx(envelope.wall_u * 5.678)


@pytest.mark.parametrize("name", ["Fresno", "OROVILLE", "Shasta"])
def test_design_days_from_the_hours_are_near_ashraes(name, reference_data):
    path = station(reference_data, name)
    header = path.read_text(encoding="latin-1").splitlines()[1].split(",")
    cold, hot = (design_day(read_epw(path), heating) for heating in (True, False))
    assert cold.air_c == pytest.approx(float(header[header.index("Heating") + 2]), abs=2)
    assert hot.air_c == pytest.approx(float(header[header.index("Cooling") + 3]), abs=2)
    assert hot.daily_range_c == pytest.approx(float(header[header.index("Cooling") + 2]), abs=2.5)
