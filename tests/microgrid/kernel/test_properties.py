"""What must hold for any design."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wuigrid.microgrid.kernel.rides import ride_shutoffs
from wuigrid.microgrid.model.design import Design
from wuigrid.microgrid.model.economics import score, score_roughly
from wuigrid.microgrid.model.packing import pack
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS, draw, in_order, weighted_to
from wuigrid.microgrid.model.simulate import hourly_year, operate
from wuigrid.microgrid.search.reliability import ride
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.outages.model import outage_model

from tests.microgrid.sites import LOAD_CONTROL, hamlet, hours_down, scores_of

SITES = [
    hamlet(),
    hamlet(grid={"import_limit_kw": 12, "export_limit_kw": 4}, generator={"tank_hours": 5, "min_load": 0.5}),
    hamlet(
        outages={"smoke_dimming": 0.3, "notice_h": 12, "critical_share": 0.4},
        generator={"refuel_every_h": 24},
    ),
    hamlet(search={"dispatch": "load_following"}),
    hamlet(island=LOAD_CONTROL, generator={"sizes_kw": [5]}, elevation_m=2000),
]
genes = st.lists(st.floats(0, 1), min_size=19, max_size=19).map(lambda values: np.array([values]))
SLACK = 1e-8


@given(st.sampled_from(SITES), genes, st.integers(0, 8759), st.integers(1, 400))
def test_energy_balances_and_limits_hold_in_every_hour(site, genes, start, length):
    designs = DesignSpace(site).decode(genes)
    design, battery, year = (
        designs[0],
        site.settings.battery,
        hourly_year(site, designs, hours_down(start, length)),
    )
    supply = year[["pv_kw", "wind_kw", "generator_kw", "battery_kw", "import_kw", "unserved_kw"]].sum(axis=1)
    np.testing.assert_allclose(supply, year.load_kw + year.export_kw + year.dumped_kw, atol=SLACK)

    assert (year.loc[~year.grid_up, ["import_kw", "export_kw"]] == 0).all(axis=None)
    assert (year.import_kw * year.export_kw == 0).all()
    assert year.import_kw.between(0, site.import_limit_kw).all()
    assert year.export_kw.between(0, site.export_limit_kw).all()
    assert year.unserved_kw.between(0, year.load_kw).all()
    dark = year.unserved_kw == year.load_kw
    assert (year.unserved_kw * year.dumped_kw < SLACK)[~dark].all()
    assert (year.generator_kw[dark] == 0).all() and (year.battery_kw[dark] <= 0).all()
    if not site.settings.island.load_control:
        assert (year.unserved_kw[~year.grid_up & ~dark] < SLACK).all()
    generator_kw = design["generator_kw"] * site.generator_share
    assert year.generator_kw.between(0, generator_kw).all()
    running = year.generator_kw[year.grid_up & (year.generator_kw > 0)]
    assert (running >= site.settings.generator.min_load * generator_kw).all()
    assert (year.battery_kw.abs() <= design["battery_kw"]).all()

    if design["battery_kwh"]:
        min_soc = (
            0 if site.prices.battery.modules(design["battery_kwh"], design["battery_kw"]) else battery.min_soc
        )
        assert year.soc.between(min_soc, 1 + SLACK).all()
        usable_kwh = (np.array([1, *year.soc]) - min_soc) * design["battery_kwh"] * 0.9  # at mid-life
        stored_kwh = usable_kwh[1:] - usable_kwh[:-1] * (1 - battery.self_discharge_per_hour)
        efficiency = np.where(
            year.battery_kw > 0, 1 / battery.discharge_efficiency, battery.charge_efficiency
        )
        np.testing.assert_allclose(stored_kwh, -year.battery_kw * efficiency, atol=SLACK)


@pytest.mark.parametrize("site", SITES)
def test_a_design_scores_the_same_in_any_lane_and_company(site):
    space, shutoffs = DesignSpace(site), shutoff_sets(site).search
    designs = space.decode(np.random.default_rng(0).random((70, space.n_genes)))
    together, alone = score(site, designs, shutoffs), score(site, designs[45:46], shutoffs)
    assert {name: column[45] for name, column in together.items()} == pytest.approx(
        {name: column[0] for name, column in alone.items()}, rel=1e-12, nan_ok=True
    )
    lines = sum(column for name, column in together.items() if name.startswith("npc_") and name != "npc_usd")
    assert lines == pytest.approx(together["npc_usd"])


@given(st.sampled_from(SITES), genes, st.sampled_from([0, 24]))
def test_a_years_totals_are_the_sums_of_its_hours(site, genes, notice_h):
    # The year leaves out the states that its designs cannot reach in an hour; the hourly table never does.
    outages = site.settings.outages.model_copy(update={"model": "season", "notice_h": notice_h})
    site = replace(
        site, settings=site.settings.model_copy(update={"outages": outages}), outages=outage_model(outages)
    )
    designs = DesignSpace(site).decode(genes)
    run, year = operate(site, designs, NO_SHUTOFFS), hourly_year(site, designs, site.down_share > 0)
    for flow in ("generator", "export", "unserved"):
        assert getattr(run, f"{flow}_kwh") == pytest.approx([year[f"{flow}_kw"].sum()], abs=1e-6), flow
    renewable_kw = (year.pv_kw + year.wind_kw).clip(lower=0)
    assert run.wasted_kwh == pytest.approx([np.minimum(year.dumped_kw, renewable_kw).sum()], abs=1e-6)


SITE = SITES[0]
SHUTOFFS = weighted_to(
    draw(SITE.outages, 200, np.random.default_rng(0)), SITE.load_kw, SITE.shutoff_demand_kwh
)


@given(genes)
def test_no_fuel_equals_no_generator_in_a_shutoff(genes):
    genes[:, 5:9] = 0  # on the grid, fuel can be delivered
    dry, without = DesignSpace(SITE).decode(np.vstack([genes, genes]))[:, None]
    dry["tank_litres"], without["generator_kw"] = 0, 0
    served = score(SITE, np.concatenate([dry, without]), SHUTOFFS)["shutoff_served_share"]
    assert served[0] == served[1]


@given(genes)
def test_a_larger_fuel_tank_never_serves_less(genes):
    # Without load control, lighting one hour can use up what would have lit a heavier one.
    site = SITES[4]
    designs = DesignSpace(site).decode(np.repeat(genes, 6, axis=0))
    designs["tank_litres"] = [0, 20, 50, 100, 200, 400]
    assert (np.diff(score(site, designs, SHUTOFFS)["shutoff_served_share"]) >= -1e-9).all()


def test_riding_shutoffs_that_share_a_start_equals_riding_each_alone():
    site, rng = SITES[2], np.random.default_rng(2)
    designs, shutoffs = DesignSpace(site).decode(0.6 * rng.random((16, 19))), SHUTOFFS[:24].copy()
    shutoffs["start"] = np.tile([6500, 8750], 12)
    shutoffs, lives_h = in_order(shutoffs), rng.choice([np.inf, np.inf, np.inf, 0, 7.5], (24, 1))
    pv_works, battery_works = rng.random((2, 24)) < 0.85
    watched_h = np.maximum(shutoffs["hours"], rng.choice([0, 168], 24))

    def ridden(rows):
        chosen = (one[rows] for one in (shutoffs, watched_h, pv_works, battery_works, lives_h))
        return np.array(
            ride_shutoffs(pack(site, np.tile(designs, 2)), 16, site.plant, site.hours, site.hours, *chosen)
        )

    together = ridden(np.arange(24))
    np.testing.assert_array_equal(together, np.hstack([ridden([k]) for k in range(24)]))
    assert 0.1 < np.isfinite(together[1]).mean() < 0.9


def test_survival_never_rises_with_duration_and_failures_never_help():
    designs = DesignSpace(SITE).decode(np.random.default_rng(3).random((8, 19)) * 0.6)
    sound, real = ride(SITE, designs, SHUTOFFS)
    assert (sound.survival[0] == 1).all()
    assert (np.diff(sound.survival, axis=0) <= 0).all()
    assert (real.ride_through_share <= sound.ride_through_share).all()
    assert (real.served_share <= sound.served_share).all()
    assert sound.served_share == pytest.approx(
        score(SITE, designs, SHUTOFFS)["shutoff_served_share"], abs=1e-8
    )


@pytest.mark.parametrize("site", SITES)
def test_designs_without_batteries_fare_the_same_with_or_without_one_in_their_block(site):
    designs = DesignSpace(site).decode(np.random.default_rng(4).random((4, 19)) ** 2)
    designs["battery_kwh"] = designs["battery_kw"] = [0, 0, 0, 50]
    designs["generator_kw"][:3], designs["tank_litres"] = (
        site.needed_generator_kw * np.array([0.7, 1, 1.5]),
        300,
    )
    alone, beside = operate(site, designs[:3], SHUTOFFS), operate(site, designs, SHUTOFFS)
    assert (alone.generator_hours > 0).any() and (alone.shutoff_unserved_kwh > 0).any()
    for name, totals in vars(alone).items():
        assert totals == pytest.approx(getattr(beside, name)[..., :3], abs=1e-8), name
    for short, full in zip(ride(site, designs[:3], SHUTOFFS), ride(site, designs, SHUTOFFS), strict=True):
        assert short.served_share == pytest.approx(full.served_share[:3], abs=1e-8)


def test_a_turbine_works_in_a_shutoff():
    design = Design(battery_kwh=200, battery_kw=40, reserve_soc=1)
    calm, windy = (
        scores_of(SITE, replace(design, turbines=n), SHUTOFFS)["shutoff_served_share"] for n in (0, 4)
    )
    assert windy > calm + 0.1


@pytest.mark.parametrize("site", SITES)
def test_shutoffs_that_share_a_start_add_up_as_they_do_one_by_one(site):
    space, shutoffs = DesignSpace(site), draw(site.outages, 12, np.random.default_rng(0))
    designs = space.decode(0.6 * np.random.default_rng(0).random((16, space.n_genes)))
    shutoffs["start"], shutoffs["hours"][:4] = np.tile([6500, 8750], 6), 30
    year = operate(site, designs, shutoffs[:0])
    alone = [operate(site, designs, shutoffs[[k]]) for k in range(len(shutoffs))]
    for together in (in_order(shutoffs), in_order(shutoffs)[::-1].copy()):
        run = operate(site, designs, together)
        for name in ("shutoff_unserved_kwh", "fuel_litres", "generator_hours", "import_kwh_by_bin"):
            added = sum(getattr(one, name) - getattr(year, name) for one in alone)
            assert getattr(run, name) - getattr(year, name) == pytest.approx(added, abs=1e-7), name


@pytest.mark.parametrize("site", [*SITES, hamlet(finance={"years": 30}, battery={"life_years": 15})])
def test_single_precision_agrees_to_four_digits(site):
    space, shutoffs = DesignSpace(site), shutoff_sets(site).search
    designs = space.decode(np.random.default_rng(0).random((64, space.n_genes)))
    exact, rough = score(site, designs, shutoffs), score_roughly(site, designs, shutoffs)
    for name in ("lec_usd_per_kwh", "grid_integration", "co2_kg_per_kwh"):
        assert rough[name] == pytest.approx(exact[name], rel=5e-4, abs=1e-5), name
    # Without load control, the fifth digit of a battery's charge can tip a whole hour into the dark.
    served, roughly = exact["shutoff_served_share"], rough["shutoff_served_share"]
    tipped = ~np.isclose(roughly, served, rtol=5e-4, atol=1e-5)
    assert tipped.sum() <= (0 if site.settings.island.load_control else 1)
    assert roughly == pytest.approx(served, abs=0.002)
