from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from wuigrid.errors import InputError
from wuigrid.microgrid.model.design import NEVER_RESTS_KW, NEVER_USD, Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import draw
from wuigrid.microgrid.search.front import COLUMN_OF
from wuigrid.microgrid.search.optimise import optimise_site, simulate_design
from wuigrid.microgrid.search.sensitivity import sensitivity
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.sizing.own_meters import under_own_meters

from tests.microgrid.sites import LOAD_KW, design_files, hamlet

QUICK = {"evaluations": 1024, "fresh_shutoffs": 500}
NO_WIND = {"max_turbines": 0}


@pytest.fixture(scope="module")
def site():
    return hamlet()


@pytest.fixture(scope="module")
def optimum(site):
    return optimise_site(site)


def test_no_design_on_the_front_beats_another(optimum):
    scores = optimum.front[list(COLUMN_OF.values())].to_numpy()
    assert len(scores) > 100
    assert all((scores <= row).all(axis=1).sum() == 1 for row in scores)


def test_each_pick_is_the_best_at_what_it_is_named_for(optimum):
    picks, front = optimum.picks.set_index("pick"), optimum.front
    assert picks.lec_usd_per_kwh["cheapest"] <= front.lec_usd_per_kwh.min() * 1.001
    assert picks.co2_kg_per_kwh["cleanest"] <= front.co2_kg_per_kwh.min() + 0.001
    assert picks.ride_through_share["most_reliable"] == 1
    good = front[(front.shutoff_served_share >= 0.99) & (front.generator_hours <= 200)]
    assert picks.lec_usd_per_kwh["recommended"] <= good.lec_usd_per_kwh.min() * 1.002
    assert picks.meets_target[["recommended", "generator_only"]].all()
    assert not picks.loc["generator_only", ["pv_kw", "wind_kw", "battery_kwh"]].any()
    assert picks.design_id.is_unique


def test_the_recommended_design_holds_on_shutoffs_that_nothing_was_chosen_by(site, optimum):
    others = draw(site.outages, 50_000, np.random.default_rng(12345))
    unserved_kwh = score(site, as_records(optimum.design("recommended")), others)["unserved_kwh"][0]
    assert 1 - unserved_kwh / site.shutoff_demand_kwh > 0.99 - 0.001  # three standard errors of 10,000


def test_a_pick_read_back_from_its_table_simulates_to_the_same_figures(site, optimum):
    again = simulate_design(site, optimum.design("recommended"))
    assert again.to_numpy() == pytest.approx(optimum.picks.iloc[0][again.index].to_numpy(float))


@pytest.mark.parametrize("algorithm", ["epsilon", "nsga2"])
def test_the_same_seed_gives_the_same_front_and_another_does_not(algorithm):
    first, again, other = (
        optimise_site(hamlet(search={**QUICK, "seed": seed, "algorithm": algorithm})).front
        for seed in (1, 1, 2)
    )
    pd.testing.assert_frame_equal(first, again, check_exact=True)
    assert not first.equals(other)


def test_the_search_is_as_good_as_trying_every_size_on_a_grid():
    site = hamlet(wind=NO_WIND, search={**QUICK, "evaluations": 3000, "dispatch": "load_following"})
    grid = [Design(pv, 0, 13.5 * modules, 11.5 * modules) for pv in range(0, 150, 5) for modules in range(30)]
    best = score(site, as_records(*grid), shutoff_sets(site).search)["lec_usd_per_kwh"].min()
    assert optimise_site(site).picks.set_index("pick").lec_usd_per_kwh["cheapest"] <= best * 1.001


def test_where_power_is_cheap_a_small_battery_is_found_that_spares_a_larger_generator():
    town = under_own_meters(hamlet(30 * LOAD_KW, wind=NO_WIND))
    plain = Design(battery_kwh=12 * 13.5, battery_kw=12 * 11.5, generator_kw=750, tank_litres=15_000)
    kept_full = replace(plain, grid_charge_soc=1, grid_charge_below_usd_per_kwh=NEVER_USD)
    for_the_peaks = simulate_design(town, replace(kept_full, dispatch_load_kw=NEVER_RESTS_KW))
    assert for_the_peaks.shutoff_served_share >= 0.99
    picks = optimise_site(town).picks.set_index("pick")
    assert picks.npc_usd["recommended"] <= for_the_peaks.npc_usd < picks.npc_usd["generator_only"]


def test_without_a_generator_the_recommended_design_is_as_cheap_as_the_best_on_a_grid():
    site = hamlet(wind=NO_WIND, generator={"sizes_kw": []}, search={"fresh_shutoffs": 500})
    grid = [
        Design(pv, 0, 13.5 * modules, 11.5 * modules, reserve_soc=reserve)
        for pv in range(100, 260, 10)
        for modules in range(15, 52)
        for reserve in (0.2, 0.5, 0.8)
    ]
    scores = score(site, as_records(*grid), shutoff_sets(site).fresh)
    best = scores["lec_usd_per_kwh"][scores["shutoff_served_share"] >= 0.99].min()
    recommended = optimise_site(site).picks.iloc[0]
    assert recommended.meets_target and recommended.lec_usd_per_kwh <= best * 1.005


def test_two_objectives_with_limits_on_the_others():
    search = {**QUICK, "objectives": ["lec", "grid_integration"], "limits": {"lolp": 0.0002, "co2": 0.15}}
    front = optimise_site(hamlet(search=search)).front
    assert len(front) >= 10
    assert (front.lolp <= 0.0002).all() and (front.co2_kg_per_kwh <= 0.15).all()
    assert front.lec_usd_per_kwh.is_monotonic_increasing and front.grid_integration.is_monotonic_decreasing


@pytest.mark.parametrize("algorithm", ["epsilon", "nsga2"])
def test_a_limit_that_nothing_keeps_is_named(algorithm):
    search = {**QUICK, "algorithm": algorithm, "limits": {"co2": 0.001, "lolp": 0.5}}
    with pytest.raises(InputError, match=r"No design has co2 at most 0.001 \(the least found is 0.0\d+\)\."):
        optimise_site(hamlet(search=search))


def test_an_unreachable_target_is_said_and_picks_on_a_bound_are_flagged():
    site = hamlet(
        search=QUICK, wind=NO_WIND, generator={"sizes_kw": []}, pv={"max_kw": 20}, battery={"max_kwh": 30}
    )
    files = design_files(site)
    nearest, facts = files["picks.csv"].iloc[0], files["design.json"]
    assert (nearest.pv_kw, nearest.battery_kwh, nearest.generator_kw) == (20, 30, 0)
    assert {"pv_kw", "battery_kwh"} <= set(nearest.at_upper_bound.split())
    assert not facts["target_met"]
    assert any("No design serves 99.0%" in warning for warning in facts["warnings"])
    assert any("pv.max_kw" in warning for warning in facts["warnings"])


def test_a_limit_on_generator_hours_is_kept():
    recommended = optimise_site(hamlet(search={**QUICK, "max_generator_hours": 1})).picks.iloc[0]
    assert recommended.meets_target and recommended.generator_hours <= 1


def test_a_grid_that_never_fails_has_no_shutoff_figures():
    files = design_files(hamlet(search=QUICK, outages={"model": "none"}))
    assert files["picks.csv"].shutoff_served_share.isna().all()
    assert (files["picks.csv"].lolp == 0).all()
    assert files["hourly.parquet"].grid_up.all() and files["survival.csv"].empty


def test_bounds_scale_with_the_community_and_follow_the_settings(site):
    small, large = DesignSpace(site), DesignSpace(hamlet(10 * site.load_kw))
    assert [large.most[name] / small.most[name] for name in small.most] == pytest.approx([10] * 5, rel=0.3)
    space = DesignSpace(
        hamlet(
            battery={"max_kw_per_kwh": 0.02},
            generator={"sizes_kw": [7], "max_sets": 1, "tank_hours": 10, "fuel_curve": (0, 0.3, 0, 0, 0)},
        )
    )
    largest = space.decode(np.ones((1, space.n_genes)))[0]
    assert largest["battery_kw"] == pytest.approx(0.02 * largest["battery_kwh"], abs=0.1)
    assert (largest["generator_kw"], largest["tank_litres"]) == (7, 21)


def test_dearer_inputs_never_make_the_recommended_design_cheaper():
    site = hamlet(search={**QUICK, "evaluations": 3000})
    table = sensitivity(site, optimise_site(site))
    cost = table.set_index(["parameter", "factor"]).usd_per_home_month
    for parameter in ("battery_price", "pv_price", "electricity_price"):
        assert cost[parameter].is_monotonic_increasing
    assert cost["fuel_price"].to_numpy() == pytest.approx(
        cost["fuel_price", 1], rel=0.02
    )  # it runs for hours only
    today = table.set_index(["parameter", "factor"]).grid_only_usd_per_home_month
    assert today["electricity_price", 1.3] == pytest.approx(1.3 * today["electricity_price", 1])
    assert today["shutoff_rate", 2] < today["shutoff_rate", 0.5]


def test_no_pick_saves_money_by_dropping_load_at_the_import_limit():
    site = hamlet(
        search=QUICK | {"max_generator_hours": 9000},
        outages={"model": "none"},
        grid={"import_limit_kw": 10},
        pv={"max_kw": 20},
    )
    picks = optimise_site(site).picks.set_index("pick")
    assert (picks.lolp[["recommended", "cheapest", "cleanest"]] <= 1e-4).all()
    assert picks.lolp["grid_only"] > 0.2 and not picks.meets_target["grid_only"]


def test_where_no_equipment_pays_and_none_is_needed_the_answer_is_to_do_nothing():
    site = hamlet(
        search=QUICK,
        outages={"model": "none"},
        tariff={"periods": [{"usd_per_kwh": 0.05}], "export_periods": [{"usd_per_kwh": 0}]},
    )
    picks = optimise_site(site).picks.set_index("pick")
    assert (picks.capital_usd[["recommended", "cheapest"]] == 0).all()


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (Design(pv_kw=-1), "pv_kw cannot be -1"),
        (Design(turbines=0.5), "whole number"),
        (Design(battery_kwh=100), "without battery_kw"),
        (Design(generator_kw=20), "without tank_litres"),
    ],
)
def test_a_design_that_cannot_work_as_meant_is_refused(site, design, message):
    with pytest.raises(InputError, match=message):
        simulate_design(site, design)
