import numpy as np
import pytest
from wuigrid.bundle import bundled
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.study_file import read_study
from wuigrid.microgrid.model.design import Design
from wuigrid.microgrid.model.fuel import tank_litres
from wuigrid.microgrid.paper.run import study_place
from wuigrid.microgrid.paper.studies import front_of, site_for
from wuigrid.microgrid.search.optimise import simulate_design

from tests.microgrid.sites import ALL_YEAR_DOWN, LOAD_KW, hamlet


@pytest.fixture(scope="module")
def site():
    return hamlet(outages={"model": "season"}, search={"evaluations": 256, "fresh_shutoffs": 100})


@pytest.fixture(scope="module")
def place(site):
    return study_place(site, {"heat_pump": LOAD_KW, "gas": 1 + 0 * LOAD_KW})


def test_the_grid_is_down_in_the_windows_unless_shutoffs_are_left_out(site):
    lolp = {
        study: simulate_design(site_for(study, site), Design()).lolp
        for study in ("with_shutoffs", "without_shutoffs")
    }
    down = site.down_share > 0
    assert down.sum() == 120 + 168 + 168
    assert lolp == pytest.approx(
        {"with_shutoffs": LOAD_KW[down].sum() / LOAD_KW.sum(), "without_shutoffs": 0}
    )


def test_only_the_two_objective_fronts_keep_the_limit_on_lolp(place):
    most = place.fronts.groupby("study").lolp.max()
    assert most[["with_shutoffs", "without_shutoffs"]].max() <= 0.002
    assert most[["cost_lolp_grid", "cost_lolp_co2"]].min() > 0.002


def test_on_a_two_objective_front_less_grid_always_costs_more(place):
    front = front_of(place.fronts, "with_shutoffs").sort_values("grid_integration")
    assert len(front) > 2
    assert front.lec_usd_per_kwh.is_monotonic_decreasing


def test_summer_is_the_92_days_from_june_to_august(place):
    assert list(place.use.loc["gas"]) == [8760, 92 * 24]


def test_the_papers_generator_never_runs_dry():
    study = read_study(bundled("config/paper.yaml"), {"inputs": {"weather": str(bundled_weather())}})
    generator = study.generator
    site = hamlet(20 + 0 * LOAD_KW, outages=ALL_YEAR_DOWN, generator=generator, island=study.island)
    litres = tank_litres(generator, np.array([20.0]))[0]
    assert simulate_design(site, Design(generator_kw=20, tank_litres=litres)).lolp == pytest.approx(
        0, abs=1e-6
    )
