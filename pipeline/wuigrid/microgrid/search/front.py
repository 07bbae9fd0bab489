"""The search for a community's Pareto front."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from wuigrid.errors import InputError
from wuigrid.microgrid.kernel.lanes import Array, Records
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import Scores, score, score_roughly
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.epsilon import EpsilonMOEA
from wuigrid.microgrid.search.settling import UntilSettled
from wuigrid.microgrid.search.space import DesignSpace

COLUMN_OF = {
    "lec": "lec_usd_per_kwh",
    "lolp": "lolp",
    "grid_integration": "grid_integration",
    "co2": "co2_kg_per_kwh",
}
_NSGA2_POPULATION = 128
_RANDOM_FIRST = 64
_LEAST_SCALE = {"lec": 0.1, "lolp": 1e-5, "grid_integration": 0.1, "co2": 0.1}
_BOX_SHARE = {2: 0.001, 3: 0.005, 4: 0.01}  # of each objective's scale, for a front of a few hundred


def excess_over_limits(site: Site, scores: Scores, final: bool = False) -> Array:
    """A column for each of the study's limits: how far each design is over it, as a share of it.

    Until the `final` scoring a margin is kept, or fresh shutoffs would tip half the front over a limit.
    """
    limits = site.settings.search.limits
    if not final and site.outages.fixed is None and site.outages.ever_fails:
        limits = {name: limit * (0.9 if name == "lolp" else 0.998) for name, limit in limits.items()}
    excess = [(scores[COLUMN_OF[name]] - limit) / max(limit, 1e-6) for name, limit in limits.items()]
    return np.array(excess).reshape(len(limits), len(scores["lolp"])).T


def objectives_of(site: Site, scores: Scores) -> Array:
    return np.column_stack([scores[COLUMN_OF[name]] for name in site.settings.search.objectives])


class SizingProblem(Problem):
    """Keeps what it has scored, so that each pick can start from the best designs of the whole search."""

    def __init__(self, space: DesignSpace, shutoffs: Records) -> None:
        search = space.site.settings.search
        super().__init__(
            n_var=space.n_genes, n_obj=len(search.objectives), n_ieq_constr=len(search.limits), xl=0.0, xu=1.0
        )
        self.space, self.shutoffs = space, shutoffs
        self._tried: list[tuple[Array, Scores]] = []

    def _evaluate(self, genes: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        site = self.space.site
        scores = score_roughly(site.on_sampled_days, self.space.decode(genes), self.shutoffs)
        self._tried.append((genes, scores))
        out["F"] = objectives_of(site, scores)
        if self.n_ieq_constr:
            out["G"] = excess_over_limits(site, scores)

    def tried(self) -> tuple[Array, Scores]:
        genes, scores = zip(*self._tried, strict=True)
        return np.vstack(genes), {name: np.concatenate([part[name] for part in scores]) for name in scores[0]}


def _box_sizes(problem: SizingProblem) -> Array:
    """ε for each objective, as a share of what doing nothing scores, or of its limit if that is lower."""
    site, search = problem.space.site, problem.space.site.settings.search
    today = score(site, as_records(Design()), problem.shutoffs, built=False)
    scales = [
        max(min(today[COLUMN_OF[name]][0], search.limits.get(name, np.inf)), _LEAST_SCALE[name])
        for name in search.objectives
    ]
    return np.array(scales) * _BOX_SHARE[len(scales)]


def _first_genes(space: DesignSpace, rng: np.random.Generator) -> Array:
    """The reference designs, and some random ones for a site that is unlike any of theirs."""
    n_first = space.site.settings.search.evaluations // 2
    reference = space.reference_genes("front")[: n_first - _RANDOM_FIRST]
    return np.vstack([reference, space.first_genes(_RANDOM_FIRST, rng)])


def search_front(problem: SizingProblem, rng: np.random.Generator) -> Array:
    """The genes of the designs on the front, or of the nearest if none keeps the limits."""
    space, site = problem.space, problem.space.site
    search = site.settings.search
    first_genes = _first_genes(space, rng)
    seed = int(rng.integers(2**32))
    if search.algorithm == "epsilon":
        algorithm = EpsilonMOEA(_box_sizes(problem), first_genes, search.evaluations)
        algorithm.termination = UntilSettled(search.evaluations)
        return algorithm.setup(problem, seed=seed).run().X
    from pymoo.algorithms.moo.nsga2 import NSGA2  # slow to import

    nsga2 = NSGA2(pop_size=_NSGA2_POPULATION, sampling=first_genes)
    nsga2.setup(problem, termination=("n_eval", search.evaluations), seed=seed)
    nsga2.run()
    return nsga2.opt.get("X")


def limits_not_met(site: Site, scores: Scores) -> InputError:
    """Name the limits that no design keeps, or all of them if they fail only together."""
    limits = site.settings.search.limits
    least = {name: scores[COLUMN_OF[name]].min() for name in limits}
    broken = [name for name in limits if least[name] > limits[name]]
    said = " and ".join(
        f"{name} at most {limits[name]:g} (the least found is {least[name]:.3g})" for name in broken or limits
    )
    together = "" if broken else " at once"
    return InputError(f"No design has {said}{together}. Loosen search.limits, or allow larger equipment.")
