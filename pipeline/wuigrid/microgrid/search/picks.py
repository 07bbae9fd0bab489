"""The few designs that a reader is shown, each refined by a search of its own."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wuigrid.microgrid.kernel.lanes import Array, Records
from wuigrid.microgrid.model.design import Design, Designs, as_records
from wuigrid.microgrid.model.economics import Scores, score_roughly
from wuigrid.microgrid.model.fuel import tank_litres
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.front import excess_over_limits
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.microgrid.search.variation import differential, polynomial_mutation
from wuigrid.settings.design.search import Search

Concern = Callable[[Site, Scores], Array]  # what a pick minimises before cost
POPULATION = 32
TOLERATED_LOLP = 1e-4  # with the grid up: about an hour a year; an assumption
_CONVERGED_SURVIVORS = 12
_CONVERGED_SHARE = 0.005
_NO_LOSS = 1e-9  # a smaller LOLP is rounding
_CO2_STEP = 0.001  # kg/kWh; a smaller gain is not worth paying for


def _unserved_share(scores: Scores) -> Array:
    return np.fmax(1 - scores["shutoff_served_share"], 0)  # it is NaN where the grid never fails


def lost_with_grid_up(site: Site, scores: Scores) -> Array:
    """The share of demand lost to a tight import limit, beyond what is tolerated."""
    in_shutoffs = _unserved_share(scores) * site.shutoff_demand_kwh / site.demand_kwh
    return np.maximum(scores["lolp"] - in_shutoffs - TOLERATED_LOLP, 0)


def shortfall(site: Site, scores: Scores, strictness: Array | float = 1.0) -> Array:
    """How far each design misses the recommended design's targets; 0 if it meets them.

    With a `strictness` of 2, it may leave only half as much unserved.
    """
    search = site.settings.search
    unserved = _unserved_share(scores)
    extra_hours = (scores["generator_hours"] - search.max_generator_hours) / max(
        search.max_generator_hours, 1
    )
    extra_unserved = unserved - (1 - search.target_served_share) / strictness - 1e-12
    return np.maximum(extra_unserved, 0) + np.maximum(extra_hours, 0) + lost_with_grid_up(site, scores)


def misses(site: Site, scores: Scores, strictness: float = 1.0) -> Array:
    """The shortfall, and the most by which a design breaks one of the study's limits."""
    return shortfall(site, scores, strictness) + excess_over_limits(site, scores, final=True).max(
        axis=1, initial=0
    )


def penalised_cost(site: Site, scores: Scores) -> Array:
    """Cost raised by 4% for each point missed, which keeps a near miss with a smaller generator alive."""
    return scores["lec_usd_per_kwh"] * (1 + 4 * shortfall(site, scores))


FIRST_CONCERN: dict[str, Concern] = {
    "recommended": shortfall,
    "cheapest": lambda site, scores: scores["lec_usd_per_kwh"],
    "most_reliable": lambda site, scores: np.maximum(scores["lolp"], _NO_LOSS),
    "cleanest": lambda site, scores: scores["co2_kg_per_kwh"] // _CO2_STEP,
}


def ranking(site: Site, scores: Scores, concern: Array, final: bool = False) -> NDArray[np.int64]:
    """Best first: by the study's limits, by load lost while the grid is up, by `concern`, and by cost."""
    keys = [scores["lec_usd_per_kwh"], concern, lost_with_grid_up(site, scores)]
    if site.settings.search.limits:
        keys.append(np.maximum(excess_over_limits(site, scores, final), 0).sum(axis=1))
    return np.lexsort(keys)


def _survivors(site: Site, scores: Scores, concern: Concern) -> NDArray[np.int64]:
    order = ranking(site, scores, concern(site, scores))
    # Many genes do nothing in a given design, so equal costs mean one design; keep it once.
    costs, is_new = scores["lec_usd_per_kwh"][order], np.ones(len(order), bool)
    is_new[1:] = costs[1:] != costs[:-1]
    return order[is_new][:POPULATION]


def _children(parents: Array, rng: np.random.Generator) -> Array:
    """`parents` come best first, and the better are chosen more often."""
    bases = parents[(rng.random(POPULATION) ** 2 * len(parents)).astype(int)]
    plus, minus = parents[rng.integers(len(parents), size=(2, POPULATION))]
    return differential(bases, rng.uniform(0.3, 1.0, (POPULATION, 1)) * (plus - minus), rng)


def _have_converged(costs: Array) -> bool:
    """Whether the better of a population's survivors, which come best first, all cost about the same."""
    better = costs[:_CONVERGED_SURVIVORS]
    return bool(np.ptp(better) <= _CONVERGED_SHARE * abs(better[0]))


def generations_of(site: Site, by_default: int) -> int:
    """The generations that a search gets, in proportion to the evaluations that the study allows."""
    return math.ceil(by_default * site.settings.search.evaluations / Search().evaluations)


class Survivors(NamedTuple):
    """What is left of one population, best first, with its rough scores."""

    genes: Array
    scores: Scores


def refine(
    space: DesignSpace,
    shutoffs: Records,
    genes: Array,
    concerns: Sequence[Concern],
    generations: int,
    rng: np.random.Generator,
    most_generations: int = 0,
    exploring: bool = False,
) -> list[Survivors]:
    """Differential evolution with a population for each concern. Returns each one's survivors.

    After `generations`, it goes on toward `most_generations` until every population has converged.
    While `exploring`, designs run through a sample of the year's days.
    """
    site = space.site.on_sampled_days if exploring else space.site
    scores = score_roughly(site, space.decode(genes), shutoffs)
    for generation in range(max(generations, most_generations)):
        populations = [_survivors(site, scores, concern) for concern in concerns]
        costs = scores["lec_usd_per_kwh"]
        if generation >= generations and all(_have_converged(costs[rows]) for rows in populations):
            break
        children = polynomial_mutation(np.vstack([_children(genes[rows], rng) for rows in populations]), rng)
        born, kept = score_roughly(site, space.decode(children), shutoffs), np.concatenate(populations)
        genes = np.vstack([genes[kept], children])
        scores = {name: np.concatenate([column[kept], born[name]]) for name, column in scores.items()}
    return [
        Survivors(genes[rows], {name: column[rows] for name, column in scores.items()})
        for rows in (_survivors(site, scores, concern) for concern in concerns)
    ]


def generators_alone(space: DesignSpace) -> Designs:
    """Each size on offer as a plain standby set; doing nothing if there is none."""
    sizes_kw = space.generator_kw[1:]
    tanks = tank_litres(space.site.settings.generator, sizes_kw)
    designs = [
        Design(generator_kw=kw, tank_litres=litres) for kw, litres in zip(sizes_kw, tanks, strict=True)
    ]
    return as_records(*(designs or [Design()]))
