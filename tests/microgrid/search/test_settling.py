"""A search starts from the reference designs, and stops once it has nothing more to gain."""

import numpy as np
import pytest
from pymoo.problems.functional import FunctionalProblem
from wuigrid.microgrid.search.epsilon import EpsilonMOEA
from wuigrid.microgrid.search.front import SizingProblem
from wuigrid.microgrid.search.settling import UntilSettled
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace

from tests.microgrid.sites import hamlet

MOST_EVALUATIONS = 3200


def evaluations_spent(second_objective):
    problem = FunctionalProblem(2, [lambda genes: genes[0], second_objective], xl=0, xu=1)
    first_genes = np.column_stack([np.linspace(0, 1, 128), np.zeros(128)])
    algorithm = EpsilonMOEA(np.array([0.01, 0.01]), first_genes, MOST_EVALUATIONS)
    algorithm.termination = UntilSettled(MOST_EVALUATIONS)
    algorithm.setup(problem, seed=1).run()
    return algorithm.evaluator.n_eval


def test_a_search_that_starts_on_the_front_stops_at_the_least_effort():
    assert evaluations_spent(lambda genes: 1 - genes[0] + genes[1]) == 1280


def test_a_search_that_keeps_gaining_spends_all_that_it_may():
    gains = iter(np.linspace(0, 1, 2 * MOST_EVALUATIONS))
    assert evaluations_spent(lambda genes: 1 - genes[0] - next(gains)) == MOST_EVALUATIONS


@pytest.mark.parametrize("scale", [0.5, 30])
def test_the_reference_designs_hold_a_cheaper_start_than_as_many_random_ones(scale):
    site = hamlet(load_kw=scale * hamlet().load_kw)
    space = DesignSpace(site)
    problem = SizingProblem(space, shutoff_sets(site).search)
    reference = space.reference_genes("target")

    def least_cost_that_serves(genes):
        cost, lolp = problem.evaluate(genes)[:, :2].T
        return cost[lolp < 0.02 * site.shutoff_demand_kwh / site.demand_kwh].min()

    random = space.first_genes(len(reference), np.random.default_rng(0))
    assert least_cost_that_serves(reference) < least_cost_that_serves(random)
