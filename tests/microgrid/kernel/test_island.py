"""Each rule of an island that holds, in cases worked out here.

A mean of 16 kW swings by 2 x 4 kW, to a peak of 24 kW. A motor's start adds 19 kVA, which makes 43.
"""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid.microgrid.model.design import NEVER_RESTS_KW, Design, as_records
from wuigrid.microgrid.model.simulate import hourly_year

from tests.microgrid.sites import LOAD_CONTROL, LOSSLESS, hamlet, hours_down

FLOWS = ("generator", "battery", "dumped", "unserved")
DARK = {"unserved": 16}
FULL_TANK = Design(tank_litres=1000, reserve_soc=1)
RUNNING = {"dispatch_load_kw": NEVER_RESTS_KW}


def hours(n, sizes, load_kw=16.0, **sections):
    """The flows that are not zero, in each of the first hours of a shutoff. A kW of panels gives a kW."""
    plain = {
        "island": {"swing_kw": 2},
        "battery": LOSSLESS,
        "pv": {"degradation_per_year": 0},
        "generator": {"min_load": 0.25, "fuel_curve": (0, 0.25, 0, 0, 0)},
    }
    site = hamlet(np.full(8760, load_kw), np.ones(8760), **plain | sections)
    year = hourly_year(site, as_records(replace(FULL_TANK, **sizes)), hours_down(0, n))
    rows = year[[f"{name}_kw" for name in FLOWS]].to_numpy()[:n]
    return [
        {name: round(kw, 6) for name, kw in zip(FLOWS, row, strict=True) if abs(kw) > 1e-9} for row in rows
    ]


def battery(kwh, kw):
    return {"battery_kwh": kwh, "battery_kw": kw}


ONE_HOUR = {
    "panels alone form no grid": ({"pv_kw": 100}, {"dumped": 100, "unserved": 16}),
    "a charged battery does": ({"pv_kw": 100, **battery(20, 9)}, {"dumped": 84}),
    "and so does a generator, which must then run": (
        {"pv_kw": 100, "generator_kw": 20},
        {"generator": 5, "dumped": 89},
    ),
    "a generator below the mean trips": ({"generator_kw": 15}, DARK),
    "so does one below the peak": ({"generator_kw": 23.9}, DARK),
    "one as large as the peak holds": ({"generator_kw": 24}, {"generator": 16}),
    "a fifth of the sun counts against the peak": ({"pv_kw": 10, "generator_kw": 22}, {"generator": 6}),
    "but no more": ({"pv_kw": 10, "generator_kw": 21.9}, {"dumped": 10, "unserved": 16}),
    "an inverter below the peak trips": (battery(100, 23.9), DARK),
    "one as large as the peak holds, too": (battery(100, 24), {"battery": 16}),
    "with the hour's energy and a quarter of an hour at the peak": (battery(22.1, 24), {"battery": 16}),
    "but not with less": (battery(21.9, 24), DARK),
    "generator and battery add up": (
        {"generator_kw": 10, **battery(100, 14), **RUNNING},
        {"generator": 10, "battery": 6},
    ),
    "to no more than their sum": ({"generator_kw": 10, **battery(100, 13.9), **RUNNING}, DARK),
    "a generator that waits to be called comes too late": ({"generator_kw": 30, **battery(100, 23.9)}, DARK),
    "fuel for the whole hour": ({"generator_kw": 24, "tank_litres": 4}, {"generator": 16}),
    "and for less": ({"generator_kw": 24, "tank_litres": 3.9}, DARK),
}


@pytest.mark.parametrize(("sizes", "flows"), ONE_HOUR.values(), ids=ONE_HOUR)
def test_one_hour(sizes, flows):
    assert hours(1, sizes) == [flows]


@pytest.mark.parametrize(
    ("sizes", "holds"),
    [
        ({"generator_kw": 11}, True),
        ({"generator_kw": 10.9}, False),
        (battery(100, 7.4), True),
        (battery(100, 7.3), False),
        ({"generator_kw": 5, **battery(100, 4), **RUNNING}, True),
        ({"generator_kw": 5, **battery(100, 3.9), **RUNNING}, False),
    ],
)
def test_a_motor_must_start_at_the_peak(sizes, holds):
    # 1 kW peaks at 3, and the start makes 22 kVA. A generator gives 2 kVA for each kW, and an inverter 3.
    assert ("unserved" not in hours(1, sizes, load_kw=1.0)[0]) == holds


def test_a_soft_starter_lets_a_small_generator_hold():
    island = {"swing_kw": 2, "motor_start_kva": 7}
    assert hours(1, {"generator_kw": 5}, load_kw=1.0, island=island) == [{"generator": 1.25, "dumped": 0.25}]


def test_only_the_critical_load_has_to_be_carried():
    # 4 kW peaks at 8, and the start makes 27 kVA.
    assert hours(1, {"generator_kw": 13.5}, outages={"critical_share": 0.25}) == [{"generator": 4}]


def test_in_the_dark_the_sun_charges_the_battery_until_it_can_carry_an_hour():
    # The peak less a fifth of the sun is 22.4 kW, so an hour takes 8 kWh and must leave 5.6.
    lit, dark = {"battery": 8}, {"battery": -8, "unserved": 16}
    assert hours(4, {"pv_kw": 8, **battery(20, 23)}) == [lit, dark, lit, dark]


def test_a_generator_leaves_the_battery_the_charge_for_its_part_of_the_peak():
    # Beside 20 kW, that part is 4 kW, which takes 1 kWh.
    flows = hours(3, {"generator_kw": 20, **battery(26, 24)}, search={"dispatch": "load_following"})
    assert flows == [{"battery": 16}, {"generator": 7, "battery": 9}, {"generator": 16}]


def lit_hours(loads_kw, **sizes):
    """Whether each hour is lit, with a generator that could carry any of them."""
    site = hamlet(np.resize(np.array(loads_kw, float), 8760), island={"swing_kw": 2}, battery=LOSSLESS)
    design = replace(FULL_TANK, generator_kw=60, **sizes)
    year = hourly_year(site, as_records(design), hours_down(0, len(loads_kw)))
    return list(year.unserved_kw[: len(loads_kw)] < 1e-9)


def test_the_generator_misses_a_peak_that_follows_an_hour_of_rest():
    # 4, 9 and 16 kW peak at 8, 15 and 24. The controls call the generator above half of 16 kW.
    assert lit_hours([4, 16, 16, 4, 9, 16], **battery(100, 16)) == [True, False, True, True, True, True]


def test_a_generator_that_is_called_at_a_lower_load_is_there_in_time():
    assert lit_hours([4, 16], **battery(100, 16), dispatch_load_kw=3.9) == [True, True]


def test_a_low_battery_calls_the_generator_whatever_the_load():
    # Two hours leave 3 kWh of 11, which is under a quarter of an hour at 16 kW.
    assert lit_hours([4, 4, 16], **battery(11, 16)) == [True, True, True]


def test_each_outage_starts_with_the_generator_at_rest():
    site = hamlet(np.full(8760, 16.0), island={"swing_kw": 2}, battery=LOSSLESS)
    design = as_records(replace(FULL_TANK, generator_kw=60, **battery(100, 16)))
    year = hourly_year(site, design, hours_down(0, 2) | hours_down(5, 2))
    assert list(np.flatnonzero(year.unserved_kw > 1e-9)) == [0, 5]


def test_a_dark_hour_burns_no_fuel():
    load_kw = np.where(np.arange(8760) == 0, 30.0, 16.0)
    site = hamlet(load_kw, island={"swing_kw": 2}, generator={"fuel_curve": (0, 0.25, 0, 0, 0)})
    year = hourly_year(site, as_records(Design(generator_kw=24, tank_litres=4)), hours_down(0, 3))
    assert list(year.unserved_kw[:3]) == [30, 0, 16]


@pytest.mark.parametrize(
    ("sizes", "flows"),
    [
        ({"generator_kw": 10}, {"generator": 10, "unserved": 6}),
        ({"pv_kw": 3, **battery(5, 20)}, {"battery": 5, "unserved": 8}),
        ({"pv_kw": 100}, {"dumped": 100, "unserved": 16}),
    ],
)
def test_load_control_serves_part_of_an_hour_but_forms_no_grid(sizes, flows):
    assert hours(1, sizes, island=LOAD_CONTROL) == [flows]


def test_a_generator_loses_power_with_altitude():
    # 2,000 m above where the loss begins, 77% is left: 24.02 kW of 31.2, and 23.9 of 31.1.
    assert hours(1, {"generator_kw": 31.2}, elevation_m=2300) == [{"generator": 16}]
    assert hours(1, {"generator_kw": 31.1}, elevation_m=2300) == [DARK]
    assert hours(1, {"generator_kw": 24}, elevation_m=300) == [{"generator": 16}]
