"""The sample of days on which searches explore, and the chance that the grid is down."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid.microgrid.kernel.lanes import REPEATED
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score, score_roughly
from wuigrid.microgrid.model.shutoffs import chance_down, coverage, draw
from wuigrid.microgrid.model.simulate import operate
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.outages.events import OutageModel, mixture
from wuigrid.year import HOURS

from tests.microgrid.sites import hamlet


def test_a_third_of_the_days_gives_nearly_the_figures_of_the_whole_year():
    site = hamlet()
    _, hours = site.on_sampled_days.in_single_precision
    assert (hours["grid"] != REPEATED).mean() == pytest.approx(1 / 3, abs=0.01)
    space, shutoffs = DesignSpace(site), shutoff_sets(site).search
    designs = space.decode(space.reference_genes("front"))
    whole, sampled = score(site, designs, shutoffs), score_roughly(site.on_sampled_days, designs, shutoffs)
    for name, tolerance in (("lec_usd_per_kwh", 0.01), ("grid_integration", 0.02), ("co2_kg_per_kwh", 0.01)):
        assert np.abs(sampled[name] - whole[name]).mean() < tolerance, name


def test_where_all_days_are_alike_the_sample_wears_a_battery_and_meets_outages_as_the_year_does():
    site = hamlet(np.tile(np.linspace(10, 40, 24), 365), battery={"life_years": 100})
    site = replace(site, new_pv_kw_per_kw=np.tile(site.new_pv_kw_per_kw[4008:4032], 365))
    design = as_records(Design(pv_kw=200, battery_kwh=150, battery_kw=100))
    shutoffs = shutoff_sets(site).search
    whole, sampled = (operate(one, design, shutoffs, rough=True) for one in (site, site.on_sampled_days))
    assert whole.battery_wear > 0.02 and whole.shutoff_unserved_kwh > 0
    assert sampled.battery_wear == pytest.approx(whole.battery_wear, rel=0.02)
    assert sampled.shutoff_unserved_kwh == pytest.approx(whole.shutoff_unserved_kwh, rel=0.01)


@pytest.mark.parametrize(
    "changes",
    [
        {"generator": {"sizes_kw": []}},
        {"grid": {"import_limit_kw": 12}},
        {"search": {"limits": {"grid_integration": 0.3}}},
    ],
)
def test_every_day_is_run_where_single_days_can_decide(changes):
    _, hours = hamlet(**changes).on_sampled_days.in_single_precision
    assert (hours["grid"] != REPEATED).all()


def starting_at(hour, length_h, rate_per_year, **more):
    start_share = (np.arange(HOURS) == hour).astype(float)
    return OutageModel(rate_per_year, start_share, lambda shares: np.full_like(shares, length_h), **more)


def test_the_chance_of_being_down_counts_each_kind_a_flicker_in_part_and_the_turn_of_the_year():
    others = mixture([starting_at(100, 0.25, 0.4), starting_at(200, 2, 0.1)])
    expected = np.zeros(HOURS)
    expected[[HOURS - 1, 0, 1]], expected[100], expected[[200, 201]] = 0.5, 0.4 * 0.25, 0.1
    np.testing.assert_allclose(
        chance_down(starting_at(HOURS - 1, 3, 0.5, others=others)), expected, atol=1e-11
    )


def test_the_chance_of_being_down_is_that_of_many_draws():
    outages = hamlet().outages
    drawn = coverage(draw(outages, 200_000, np.random.default_rng(0)))
    np.testing.assert_allclose(chance_down(outages), drawn, atol=0.04 * drawn.max())
