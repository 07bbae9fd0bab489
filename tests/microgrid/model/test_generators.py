"""Fuels, test runs, sets side by side, and failures of each kind of equipment."""

import numpy as np
import pytest
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.generators import ratings_on_offer_kw
from wuigrid.microgrid.search.reliability import lost_to_failures, ride
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.settings.design.equipment import Generator

from tests.microgrid.sites import LOAD_CONTROL, LOAD_KW, LOSSLESS, design_files, hamlet, scores_of

GALLON = 3.785411784
TEN_HOURS = {"model": "season", "windows": [{"month": 10, "day": 1, "duration_h": 10}]}
QUICK = {"evaluations": 1024, "fresh_shutoffs": 500}
NEVER_FAILS = {"availability": 1, "failure_to_start": 0, "mean_hours_to_failure": 1e12}


def ten_hours(load_kw, rated_kw, **generator):
    site = hamlet(
        np.full(8760, load_kw),
        outages=TEN_HOURS,
        island=LOAD_CONTROL,
        generator={"test_hours_per_year": 0, **generator},
        finance={"years": 1, "discount_rate": 0, "fuel_escalation": 0},
        grid={"co2_kg_per_kwh": 0},
    )
    return scores_of(site, Design(generator_kw=rated_kw, tank_litres=1e5))


@pytest.mark.parametrize(("load_kw", "thousand_btu"), [(11.0, 204), (22.0, 327)])
def test_a_propane_set_burns_what_its_maker_says_at_propanes_price_and_co2(load_kw, thousand_btu):
    litres = 10 * thousand_btu / 91.5 * GALLON
    found = ten_hours(load_kw, 22, fuel="propane", co2_kg_per_kw=0)
    figures = [found[name] for name in ("fuel_litres", "npc_fuel_usd", "co2_kg_per_year")]
    assert figures == pytest.approx([litres, 0.92 * litres, 1.52 * litres])


def test_test_runs_take_fuel_upkeep_and_life_and_serve_no_one():
    generator = {"fuel_curve": (0.05, 0.25, 0, 0, 0), "life_hours": 100, "tank_usd_per_litre": 0}
    without, tested = (ten_hours(10.0, 20, **generator, test_hours_per_year=h) for h in (0, 40))
    added = {name: tested[name] - without[name] for name in tested}
    assert added["fuel_litres"] == pytest.approx(40 * (0.05 * 20 + 0.25 * 6))
    assert added["npc_generator_usd"] == pytest.approx(40 * 20 * 0.02 + 0.4 * 20 * 800)
    assert added["generator_hours"] == added["grid_integration"] == 0


def test_three_sets_side_by_side_burn_what_each_would_alone():
    found = ten_hours(150.0, 300, sizes_kw=[100])  # a 100 kW set at half load burns 4.1 gallons an hour
    assert (found["fuel_litres"], found["unserved_kwh"]) == pytest.approx((10 * 3 * 4.1 * GALLON, 0))


@pytest.mark.parametrize(
    ("rated_kw", "gallons_per_kw"), [(4, 0.69 / 8), (400, (21.5 / 300 + 35.7 / 500) / 2)]
)
def test_a_size_not_published_burns_as_its_neighbours_do(rated_kw, gallons_per_kw):
    found = ten_hours(float(rated_kw), rated_kw, sizes_kw=[rated_kw])
    assert found["fuel_litres"] == pytest.approx(10 * rated_kw * gallons_per_kw * GALLON)


def test_banks_are_offered_only_beyond_the_largest_set():
    generator = Generator(sizes_kw=[20, 60, 100])
    assert list(ratings_on_offer_kw(generator, 50)) == [0, 20, 60]
    assert list(ratings_on_offer_kw(generator, 350)) == [0, 20, 60, 100, 120, 200, 300, 400]
    assert ratings_on_offer_kw(Generator(sizes_kw=[100], max_sets=2), 350)[-1] == 200
    assert len(ratings_on_offer_kw(Generator(sizes_kw=[5]), 25_000)) < 200


def test_a_town_gets_as_many_sets_as_it_needs_or_is_warned():
    town, held = (
        design_files(hamlet(1000 * LOAD_KW, search=QUICK, generator={"max_sets": n})) for n in (None, 1)
    )
    standby = town["picks.csv"].set_index("pick").loc["generator_only"]
    assert standby.meets_target and standby.generator_kw == 2000 * standby.generator_sets > 16_000
    assert any("generator.max_sets" in warning for warning in held["design.json"]["warnings"])
    assert town["picks.csv"].npc_usd[0] < held["picks.csv"].npc_usd[0]


def with_failures(design, **sections):
    plain = {"outages": TEN_HOURS, "battery": LOSSLESS, "island": {"swing_kw": 2}}
    site = hamlet(np.full(8760, 16.0), np.ones(8760), **plain | sections)
    sound, real = ride(site, as_records(design), shutoff_sets(site).fresh)
    assert sound.served_share == [1]
    lost = lost_to_failures(site, as_records(design), shutoff_sets(site).fresh)
    assert lost == pytest.approx(1 - real.served_share)
    return real.served_share[0]


def test_each_set_of_a_bank_fails_on_its_own():
    # The peak is 24 kW, so any two of three 12 kW sets will do.
    generator = NEVER_FAILS | {"sizes_kw": [12], "availability": 0.7}
    served = with_failures(Design(generator_kw=36, tank_litres=1000), generator=generator)
    assert served == pytest.approx(0.7**3 + 3 * 0.7**2 * 0.3, abs=0.015)


def test_the_sets_that_are_left_burn_only_their_own_fuel():
    # One of two 24 kW sets burns 0.05 x 24 + 0.3 x 16 x 16 / 24 = 4.4 litres an hour, and both burn 4.
    generator = NEVER_FAILS | {"sizes_kw": [24], "availability": 0.5, "fuel_curve": (0.05, 0, 0.3, 0, 0)}
    served = with_failures(Design(generator_kw=48, tank_litres=40.1), generator=generator)
    assert served == pytest.approx(0.25 + 0.5 * 0.9, abs=0.015)


def test_batteries_and_panels_fail_too():
    # Without panels the battery lasts 4 hours; without the battery, nothing forms a grid.
    design = Design(pv_kw=100, battery_kwh=71, battery_kw=24, reserve_soc=1)
    served = with_failures(design, pv={"availability": 0.6}, battery=LOSSLESS | {"availability": 0.8})
    assert served == pytest.approx(0.8 * (0.6 + 0.4 * 0.4), abs=0.015)
