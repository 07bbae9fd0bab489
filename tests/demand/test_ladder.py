from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wuigrid.demand.community import average_homes
from wuigrid.demand.envelope import envelope_of
from wuigrid.demand.house import simulate_run
from wuigrid.demand.ladder import (
    HouseRun,
    house_runs,
    interpolated,
    interpolated_stock,
    rung_weights,
    stock_run,
)
from wuigrid.demand.machine_sizes import with_pump_of
from wuigrid.demand.place import Homes, Place
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.weather.shift import moved
from wuigrid.io.weather.year import read_epw
from wuigrid.settings.design.loads import CLIMATE_ZONES, Loads

from tests.demand.made_up import made_up_houses, made_up_run

pytestmark = pytest.mark.usefixtures("quick_energyplus")

SHIFT_C = (-3.5, -3, -2.5, -2, -1, -0.5, 0, -0.5, -1, -2, -3, -3.9)
PROTOTYPE = Loads(homes="prototype")


@given(st.lists(st.floats(-20, 20), min_size=12, max_size=12))
def test_each_month_lies_between_two_rungs_and_no_rung_is_idle(shift_c):
    weights = rung_weights(Place(1, shift_c=tuple(shift_c)))
    np.testing.assert_allclose(sum(weights.values()), 1)
    np.testing.assert_allclose(sum(rung * weight for rung, weight in weights.items()), shift_c, atol=1e-5)
    assert all(weight.any() for weight in weights.values())


def test_runs_have_names_of_their_own_and_only_those_needed_are_asked_for():
    def names(loads, **place):
        return [run.name for run in house_runs(loads, Place(1, **place))]

    assert names(PROTOTYPE) == ["gas", "resistance", "heat_pump"]
    assert names(PROTOTYPE, shift_c=SHIFT_C) == [
        *("resistance_minus4", "resistance", "heat_pump_minus4", "heat_pump")
    ]
    assert names(Loads(idf={"gas": "a.idf"}), shift_c=(4,) * 12) == ["gas_plus4"]
    assert names(Loads(), homes=(Homes("older", 1, 90), Homes("newer", 0, 90))) == ["older_heat_pump"]


@pytest.mark.parametrize("loads", [PROTOTYPE, Loads(idf={"gas": "a.idf", "heat_pump": "b.idf"})])
def test_the_ladder_gives_what_a_house_would_use_in_the_moved_weather(loads):
    place = Place(1, shift_c=SHIFT_C)
    for heating, home in average_homes(made_up_houses(loads, place), loads, place)[1].items():
        direct_kw = made_up_run(heating, SHIFT_C)["total_kw"]
        assert home.total_kw.sum() == pytest.approx(direct_kw.sum(), rel=0.02)
        assert home.total_kw.max() == pytest.approx(direct_kw.max(), rel=0.02)


def test_a_stock_homes_heater_stops_part_of_the_way_between_two_rungs():
    place = Place(1, shift_c=SHIFT_C)
    found = interpolated_stock(made_up_houses(Loads(), place), "older", place)
    direct = made_up_run("heat_pump", SHIFT_C)
    for column in ("air_c", "heat_kw", "cooling_kw"):
        np.testing.assert_allclose(found[column], direct[column], atol=0.002)


def test_height_alone_changes_nothing():
    house = made_up_run("resistance")
    found = interpolated({HouseRun("resistance"): house}, HouseRun("resistance"), Place(1, elevation_m=2000))
    np.testing.assert_array_equal(found["total_kw"], house["total_kw"])


@pytest.mark.slow
def test_a_stock_home_on_a_hill_is_as_energyplus_finds_it_there():
    weather, loads = read_epw(bundled_weather()), Loads()
    shift_c = tuple(np.subtract(SHIFT_C, 3))  # cold enough to defrost, and midway between two rungs
    place = Place(1, (Homes("older", 1, 162),), shift_c, elevation_m=1200)
    houses = {run: simulate_run(weather, "3C", run, loads) for run in house_runs(loads, place)}
    ours = interpolated_stock(houses, "older", place)
    there = moved(weather, shift_c, 1200)
    direct = simulate_run(there, "3C", stock_run("older"), loads)
    for column in ("heating_kw", "heat_kw"):
        assert ours[column].sum() == pytest.approx(direct[column].sum(), rel=0.03)
        assert ours[column].max() == pytest.approx(direct[column].max(), rel=0.1)
    resistance = simulate_run(there, "3C", HouseRun("resistance", kind="older"), loads)
    assert ours["heat_kw"].sum() == pytest.approx(resistance[["heating_kw", "fans_kw"]].sum().sum(), rel=0.07)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heating", "winter_c", "summer_c"), [("heat_pump", -4, 4), ("resistance", 4, -4), ("gas", 4, -4)]
)
def test_the_prototype_is_as_energyplus_sizes_it_where_winter_and_summer_lie_on_different_rungs(
    heating, winter_c, summer_c
):
    weather, loads = read_epw(bundled_weather()), Loads(homes="prototype", heating=(heating,))
    shift_c = (winter_c,) * 4 + (summer_c,) * 6 + (winter_c,) * 2
    place = Place(1, shift_c=shift_c, elevation_m=600)
    houses = {run: simulate_run(weather, "3C", run, loads) for run in house_runs(loads, place)}
    ours_kw = average_homes(houses, loads, place)[1][heating].total_kw
    direct_kw = simulate_run(moved(weather, shift_c, 600), "3C", HouseRun(heating), loads)["total_kw"]
    assert ours_kw.sum() == pytest.approx(direct_kw.sum(), rel=0.03)
    assert ours_kw.max() == pytest.approx(direct_kw.max(), rel=0.1)


@pytest.mark.parametrize(
    ("size_kw", "heating_kw", "fans_kw"),
    [(4, [0.2, 1, 4], [0, 0.1, 0.2]), (6, [0.2, 1, 3], [0, 0.1, 0.3]), (1, [0.2, 1.5, 5.5], [0, 0.05, 0.05])],
)
def test_a_pump_of_another_size_trades_heat_with_the_backup_heater(size_kw, heating_kw, fans_kw):
    # A 4 kW pump with a COP of 2: idle but for its crankcase, running half the hour, and 2 kW short.
    run = pd.DataFrame(
        {
            "heat_kw": [0, 2, 6],
            "backup_kw": [0, 0, 2],
            "heating_kw": [0.2, 1, 4],
            "running_share": [0, 0.5, 1],
        }
    ).assign(summer_size_kw=4, winter_size_kw=3, blower_kw=[0, 0.1, 0.2], fans_kw=[0, 0.1, 0.2])
    found = with_pump_of(size_kw, run.assign(total_kw=1 + run["heating_kw"] + run["fans_kw"]))
    np.testing.assert_allclose(found["heating_kw"], heating_kw)
    np.testing.assert_allclose(found["fans_kw"], fans_kw)
    np.testing.assert_allclose(found["total_kw"], 1 + np.add(heating_kw, fans_kw))


def test_zones_share_a_stock_homes_runs_only_where_it_is_built_alike():
    for kind, zone in product(("older", "newer", "manufactured"), CLIMATE_ZONES):
        assert envelope_of(kind, HouseRun("heat_pump", kind=kind).zone_for(zone)) == envelope_of(kind, zone)
    assert len({HouseRun("heat_pump", kind="older").zone_for(zone) for zone in CLIMATE_ZONES}) == 2
    assert HouseRun("heat_pump").zone_for("3C") == "3C"


@pytest.mark.slow
def test_a_rung_hotter_than_any_place_runs_and_keeps_its_own_temperatures_to_interpolate_by():
    weather = read_epw(bundled_weather())
    run = simulate_run(weather, "3B", HouseRun("heat_pump", 40, "newer"), Loads())
    np.testing.assert_allclose(run["air_c"], weather.hours["air_c"] + 40)
    assert run["cooling_kw"].min() > 0
