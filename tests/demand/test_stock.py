from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from wuigrid import year
from wuigrid.demand.average_home import kwh_by_month
from wuigrid.demand.community import home_loads
from wuigrid.demand.house import simulate_run
from wuigrid.demand.ladder import stock_run
from wuigrid.demand.place import USUAL_HOMES, Place
from wuigrid.demand.stock_mix import large_appliances_kw
from wuigrid.demand.water_heater import WATER_HEATER_COP
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.weather.year import read_epw
from wuigrid.settings.design.loads import House, Loads

from benchmarks import metered_peaks
from tests.demand.made_up import community_loads_kw, made_up_houses
from tests.demand.test_house import san_francisco

pytestmark = pytest.mark.usefixtures("quick_energyplus")


def loads_kw(place=None, **keys):
    loads, place = Loads(**keys), place or Place(20)
    return community_loads_kw(made_up_houses(loads, place), loads, place)


@cache
def simulated(kind, **keys):
    return simulate_run(read_epw(bundled_weather()), "3C", stock_run(kind), House(**keys))


def test_todays_mix_lies_between_gas_and_heat_pumps_and_summers_are_alike():
    found = loads_kw()
    assert sorted(found, key=lambda heating: found[heating].sum()) == [
        "gas",
        "as_is",
        "heat_pump",
        "resistance",
    ]
    afternoons = (year.MONTH == 7) & (year.HOUR_OF_DAY == 15)
    np.testing.assert_allclose(found["resistance"][afternoons], found["gas"][afternoons])


@pytest.mark.parametrize("n_homes", [1, 7, 10_000])
def test_a_community_uses_each_month_what_its_conditions_say(n_homes):
    place = Place(n_homes, shift_c=(-1.5,) * 12, seed=n_homes)
    stated_kwh = home_loads(made_up_houses(Loads(), place), Loads(heating="gas"), place).kwh_by_month
    found_kw = loads_kw(place)["as_is"]
    assert found_kw.min() >= 0
    assert found_kw.sum() == pytest.approx(n_homes * stated_kwh.sum())
    np.testing.assert_allclose(kwh_by_month(found_kw), n_homes * stated_kwh, rtol=0.005)


def test_californias_wet_country_uses_electricity_where_towns_burn_gas():
    def kwh(rain_mm, in_california=True, **keys):
        place = Place.of({"n_homes": 20, "rain_mm": rain_mm, "in_california": in_california}, [0] * 12, 0)
        return {heating: kwh_by_month(kw) for heating, kw in loads_kw(place, **keys).items()}

    dry, wet = kwh(500), kwh(1200)
    assert wet["as_is"][0] > 1.05 * dry["as_is"][0]
    assert wet["gas"][6] > 1.05 * dry["gas"][6]  # water heaters, dryers and ranges
    electrified = [kwh(rain_mm, all_electric=True)["heat_pump"] for rain_mm in (500, 1200)]
    np.testing.assert_allclose(*electrified)
    np.testing.assert_allclose(kwh(1200, in_california=False)["as_is"], kwh(None)["as_is"])
    np.testing.assert_allclose(kwh(50)["as_is"], kwh(400)["as_is"])  # no further than it was fitted


def test_use_grows_with_floor_area_as_recs_finds():
    doubled = tuple(replace(homes, floor_m2=2 * homes.floor_m2) for homes in USUAL_HOMES)
    ratio = loads_kw(Place(20, doubled))["as_is"].sum() / loads_kw()["as_is"].sum()
    assert np.log2(ratio) == pytest.approx(0.4, abs=0.05)


def test_a_known_yearly_use_is_of_the_first_option_and_overrides_bills():
    billed = Place(10, billed_kwh=(900,) * 12)
    assert loads_kw(billed, yearly_kwh_per_home=7000)["gas"].sum() == pytest.approx(70_000)
    found = loads_kw(billed, yearly_kwh_per_home=7000, heating=["as_is", "gas"])
    assert found["gas"].sum() < found["as_is"].sum() == pytest.approx(70_000)


def test_all_electric_adds_the_same_to_every_option():
    before, after = loads_kw(), loads_kw(all_electric=True)
    added_kwh = [(after[heating] - before[heating]).sum() / 20 for heating in before]
    assert added_kwh == pytest.approx([added_kwh[0]] * 4)
    assert 500 < added_kwh[0] < 2500


def test_a_few_homes_peak_far_above_their_share_of_a_village():
    def peak_over_mean(n_homes):
        found_kw = loads_kw(Place(n_homes), heating="as_is")["as_is"]
        return found_kw.max() / found_kw.mean()

    assert peak_over_mean(1) > 1.4 * peak_over_mean(5) > 1.4 * 1.2 * peak_over_mean(99)


@pytest.mark.slow
def test_one_to_ten_homes_peak_within_a_fifth_of_metered_ones(reference_data, tmp_path, monkeypatch):
    monkeypatch.setenv("WUIGRID_HOUSE_RUNS", str(tmp_path))
    assert metered_peaks.main() == 0


def test_water_is_heated_as_energyplus_heats_it():
    ours_kw = large_appliances_kw(read_epw(bundled_weather()).hours["air_c"].to_numpy(), True)["water"]
    theirs_kw = san_francisco("gas", all_electric=True)["water_heating_kw"]
    np.testing.assert_allclose(kwh_by_month(ours_kw / WATER_HEATER_COP), kwh_by_month(theirs_kw), rtol=0.08)


@pytest.mark.slow
def test_older_and_manufactured_homes_need_more_heat_for_their_size():
    kwh_m2 = {homes.kind: simulated(homes.kind)["heat_kw"].sum() / homes.floor_m2 for homes in USUAL_HOMES}
    assert min(kwh_m2["older"], kwh_m2["manufactured"]) > 1.3 * kwh_m2["newer"]


@pytest.mark.slow
def test_thermostats_act_on_stock_homes():
    usual, kept = simulated("older"), simulated("older", heating_setpoint_c=22.2, cooling_setpoint_c=28)
    assert kept["heat_kw"].sum() > 1.5 * usual["heat_kw"].sum()
    assert kept["cooling_kw"].sum() < 0.5 * usual["cooling_kw"].sum()
