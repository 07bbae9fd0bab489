"""Small sets of outages, held against a large plain draw from the same model."""

import numpy as np
import pytest
from wuigrid.microgrid.kernel.lanes import SHUTOFF
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.shutoffs import draw, in_order, sum_during, weighted_to
from wuigrid.microgrid.model.simulate import operate, operate_once
from wuigrid.microgrid.model.thinning import thinned, with_shared_starts

from tests.microgrid.sites import hamlet

SITE = hamlet()
AFTER_SUN_KW = SITE.load_kw - 40 * SITE.pv_kw_per_kw
DESIGNS = as_records(
    Design(battery_kwh=200, battery_kw=60),
    Design(pv_kw=40, battery_kwh=200, battery_kw=60),
    Design(generator_kw=60, tank_litres=200),
)


@pytest.fixture(scope="module")
def many():
    outages = draw(SITE.outages, 10_000, np.random.default_rng(3))
    return in_order(weighted_to(outages, SITE.load_kw, SITE.shutoff_demand_kwh))


def lost_share(outages):
    return operate(SITE, DESIGNS, outages).shutoff_unserved_kwh / SITE.shutoff_demand_kwh


def simulated_h(outages):
    return sum(outages["hours"][outages["start"] == start].max() for start in set(outages["start"]))


@pytest.mark.parametrize(("budget_h", "tolerance"), [(2_000, 0.05), (10_000, 0.02)])
def test_a_thinned_set_holds_the_demand_and_the_losses_of_its_draw(many, budget_h, tolerance):
    (few,) = thinned(many, SITE.load_kw, AFTER_SUN_KW, [budget_h])
    assert few["weight"] @ sum_during(few, SITE.load_kw) == pytest.approx(SITE.shutoff_demand_kwh)
    assert simulated_h(few) < 1.3 * budget_h
    assert (lost_share(many) > 0.1).all()
    assert lost_share(few) == pytest.approx(lost_share(many), abs=tolerance)


def test_sharing_starts_keeps_each_outages_length_and_weight_and_the_losses(many):
    shared = with_shared_starts(many)
    assert (shared[["hours", "weight", "sudden"]] == many[["hours", "weight", "sudden"]]).all()
    assert simulated_h(shared) < simulated_h(many) / 2
    assert lost_share(in_order(shared)) == pytest.approx(lost_share(many), abs=0.01)


def test_shared_starts_see_the_few_hard_hours_that_short_faults_meet():
    """Shutoffs are half the draws and few of the dark hours, so the faults must keep their starts."""
    is_hard = np.zeros(8760)
    is_hard[np.arange(240, 250) * 24 + 17] = 1  # ten evenings of a heat wave
    errors = []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        outages = np.zeros(10_000, SHUTOFF)
        outages["start"], outages["hours"] = rng.integers(8760, size=10_000), rng.integers(5, 13, 10_000)
        outages["sudden"] = np.arange(10_000) % 2
        outages["weight"] = np.where(outages["sudden"], 1e-3, 1e-6)
        shared = with_shared_starts(outages)
        assert len(set(shared["start"])) < len(set(outages["start"]))
        met_h, truly_met_h = (one["weight"] @ sum_during(one, is_hard) for one in (shared, outages))
        errors.append(met_h / truly_met_h - 1)
    assert np.sqrt(np.mean(np.square(errors))) < 0.15


def test_outages_that_share_a_start_lose_what_each_would_alone(many):
    (few,) = thinned(many, SITE.load_kw, AFTER_SUN_KW, [400])
    assert len(set(few["start"])) < len(few)
    assert lost_share(few) == pytest.approx(sum(lost_share(few[[row]]) for row in range(len(few))))


def test_a_remembered_run_is_that_of_the_same_design_in_the_same_outages(many):
    some, others = many[:50], many[50:100]
    operate_once(SITE, DESIGNS, some)
    for designs, outages in [(DESIGNS[::-2], some), (DESIGNS, others)]:
        remembered, fresh = operate_once(SITE, designs, outages), operate(SITE, designs, outages)
        for name, totals in vars(fresh).items():
            assert getattr(remembered, name) == pytest.approx(totals), name
