"""Each state of dispatch, in one hour worked out here. The battery is lossless: 100 kWh and 20 kW.

There is load control; test_island.py has the rules that hold without it.
"""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import polynomial
from wuigrid.io.generator_table import LITRES_PER_GALLON
from wuigrid.microgrid.kernel.lanes import DOWN, HOUR, NOTICE
from wuigrid.microgrid.kernel.years import trace_hours
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.fuel import fuel_curves
from wuigrid.microgrid.model.packing import pack
from wuigrid.settings.design.equipment import Generator

from tests.microgrid.sites import LOAD_CONTROL, LOSSLESS, hamlet

DESIGN = Design(
    pv_kw=1,
    battery_kwh=100,
    battery_kw=20,
    generator_kw=20,
    tank_litres=1000,
    discharge_above_usd_per_kwh=0.4,
    grid_charge_below_usd_per_kwh=0.2,
    export_first_above_usd_per_kwh=0.1,
    sell_battery_above_usd_per_kwh=0.5,
    reserve_soc=0.3,
    grid_charge_soc=0.62,
    export_floor_soc=0.38,
    dispatch_load_kw=5,
    critical_load_kw=12,
    generator_charge_soc=0.8,
)
FLOWS = ("generator", "battery", "bought", "sold", "dumped", "unserved")


def one_hour(
    load, sun=0, stored=50, buy=0.3, sell=0.05, down=False, notice=False, dispatch="searched", **changes
):
    """The flows that are not zero. The peak load is 40 kW; 30 kW can be bought and 15 kW sold."""
    site = hamlet(
        np.full(8760, 40.0),
        battery=LOSSLESS,
        generator={"min_load": 0.25, "fuel_curve": (0.05, 0.25, 0, 0, 0)},
        grid={"import_limit_kw": 30, "export_limit_kw": 15},
        outages={"model": "none"},
        island=LOAD_CONTROL,
        search={"dispatch": dispatch},
    )
    blocks = pack(site, as_records(replace(DESIGN, **changes)))
    blocks["stored_kwh"] = stored
    hours = np.array([(load, sun, 0, buy, sell, 1, DOWN if down else NOTICE * notice, 0, 0)], HOUR)
    ((*flows, stored_after),) = trace_hours(blocks, site.plant, hours)
    assert stored_after == pytest.approx(stored - flows[FLOWS.index("battery")])
    return {name: kw for name, kw in zip(FLOWS, flows, strict=True) if abs(kw) > 1e-12}


CONNECTED = {
    "1 surplus charges first": ({"load": 10, "sun": 36}, {"battery": -20, "sold": 6}),
    "1 what neither takes is dumped": (
        {"load": 10, "sun": 40, "stored": 97},
        {"battery": -3, "sold": 15, "dumped": 12},
    ),
    "2 surplus is exported first": ({"load": 10, "sun": 28, "sell": 0.2}, {"battery": -3, "sold": 15}),
    "3 the battery joins the export, down to its floor": (
        {"load": 10, "sun": 12, "sell": 0.6},
        {"battery": 12, "sold": 14},
    ),
    "3 up to the export limit": ({"load": 10, "sun": 20, "sell": 0.6}, {"battery": 5, "sold": 15}),
    "4 the grid joins the charging, up to the set point": (
        {"load": 10, "sun": 14, "buy": 0.1},
        {"battery": -12, "bought": 8},
    ),
    "5 a dear deficit is met by the battery": ({"load": 10, "buy": 0.5}, {"battery": 10}),
    "5 down to the reserve": ({"load": 10, "buy": 0.5, "stored": 34}, {"battery": 4, "bought": 6}),
    "6 a middling one is bought": ({"load": 10}, {"bought": 10}),
    "7 a cheap one is bought, and charges too": ({"load": 10, "buy": 0.1}, {"battery": -12, "bought": 22}),
    "7 up to the import limit": ({"load": 25, "buy": 0.1}, {"battery": -5, "bought": 30}),
    "8 the battery meets the deficit and exports": ({"load": 5, "sell": 0.6}, {"battery": 12, "sold": 7}),
    "the reserve gives way at the import limit": ({"load": 38, "stored": 20}, {"battery": 8, "bought": 30}),
    "then the generator starts": ({"load": 38, "stored": 0}, {"generator": 8, "bought": 30}),
    "then load is lost": (
        {"load": 55, "stored": 1},
        {"generator": 20, "battery": 1, "bought": 30, "unserved": 4},
    ),
    "notice fills the battery at any price": (
        {"load": 5, "buy": 0.5, "notice": True},
        {"battery": -20, "bought": 25},
    ),
}

ISLANDED = {
    "1 battery charging": ({"load": 10, "sun": 35}, {"battery": -20, "dumped": 5}),
    "2 frugal discharge": ({"load": 4}, {"battery": 4}),
    "2 gives way when the battery is short": ({"load": 4, "stored": 3}, {"generator": 20, "battery": -16}),
    "3 set point, at full power": ({"load": 8}, {"generator": 20, "battery": -12}),
    "3 but no further than the set point": ({"load": 8, "stored": 77}, {"generator": 11, "battery": -3}),
    "4 load following": ({"load": 15}, {"generator": 15}),
    "5 peak shaving": ({"load": 33}, {"generator": 20, "battery": 13}),
    "5 then loss of supply": ({"load": 33, "stored": 6}, {"generator": 20, "battery": 6, "unserved": 7}),
    "minimum load spills": (
        {"load": 2, "stored": 99, "dispatch_load_kw": 0},
        {"generator": 5, "battery": -1, "dumped": 2},
    ),
    # 15 kW burns 0.05 x 20 + 0.25 x 15 = 4.75 litres an hour
    "the last fuel lasts part of the hour": (
        {"load": 15, "tank_litres": 1.9},
        {"generator": 6, "battery": 9},
    ),
    "plain load following empties the battery first": (
        {"load": 15, "stored": 7, "dispatch": "load_following"},
        {"generator": 8, "battery": 7},
    ),
}


@pytest.mark.parametrize(("given", "flows"), CONNECTED.values(), ids=CONNECTED)
def test_grid_connected_state(given, flows):
    assert one_hour(**given) == pytest.approx(flows)


@pytest.mark.parametrize(("given", "flows"), ISLANDED.values(), ids=ISLANDED)
def test_islanded_state(given, flows):
    assert one_hour(**given, down=True) == pytest.approx(flows)


def test_the_fuzzy_controller_blends_its_four_rules():
    rules = {"rule_low_full": -0.4, "rule_low_empty": 0.4, "rule_high_full": 0.2, "rule_high_empty": 1.0}
    # Mismatch 30/40 and depth 0.6 fire the rules by 0.1, 0.15, 0.3 and 0.45: a load factor of 0.53.
    assert one_hour(30, stored=40, **rules) == pytest.approx({"generator": 10.6, "bought": 19.4})
    # Mismatch 0.1 and depth 0.6 give 0.14, below the minimum load.
    assert one_hour(4, stored=40, **rules) == pytest.approx({"bought": 4})


def test_fuel_curves_pass_through_the_published_points():
    curve = fuel_curves(Generator(), np.array([100.0]))[:, 0]
    gallons = polynomial.polyval([0.25, 0.5, 0.75, 1], curve) / LITRES_PER_GALLON
    assert gallons == pytest.approx([2.6, 4.1, 5.8, 7.4])


def test_every_generator_burns_more_at_higher_load_and_is_no_better_than_real_engines():
    sizes_kw, load = np.array(Generator().sizes_kw), np.linspace(0.15, 1, 50)
    litres = polynomial.polyval(load, fuel_curves(Generator(), sizes_kw))
    assert (np.diff(litres) > 0).all()
    assert (np.outer(sizes_kw, load) / (litres * 10.75)).max() < 0.4
