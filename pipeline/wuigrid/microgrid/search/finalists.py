"""The few dozen designs, refined from what the search tried, among which the picks are chosen."""

from functools import partial

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import LANES, Array, Records
from wuigrid.microgrid.model.economics import Scores, judged, score_roughly, score_table
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.front import SizingProblem
from wuigrid.microgrid.search.picks import (
    FIRST_CONCERN,
    POPULATION,
    Survivors,
    generations_of,
    penalised_cost,
    ranking,
    refine,
    shortfall,
)
from wuigrid.microgrid.search.shutoff_sets import ShutoffSets
from wuigrid.microgrid.search.space import DesignSpace

# Generations at the default budget
_EXPLORING = 6
_SECURING = 3
_LEAST_POLISHING, _MOST_POLISHING = 4, 40  # in each round
_FIRST_STRICTNESS = 1.03
_MOST_ROUNDS = 8
_LEADERS = 4  # of a population, who go on to the next
_FEW_PANELS_SHARE = 0.5  # of the array that meets yearly use; where no more than this pays, power is cheap
_MOST_TRUSTED_STRICTNESS = 1.3  # a design that needs more was fitted to the gaps in the small set


def _polish(
    space: DesignSpace, shutoffs: Records, genes: Array, strictness: float, rng: np.random.Generator
) -> Survivors:
    """The survivors of a search for the cheapest design that meets the target."""
    least, most = (generations_of(space.site, n) for n in (_LEAST_POLISHING, _MOST_POLISHING))
    concerns = [partial(shortfall, strictness=strictness)]
    (survivors,) = refine(space, shutoffs, genes, concerns, least, rng, most_generations=most)
    return survivors


def _starts_without_a_generator(
    space: DesignSpace, shutoffs: Records, genes: Array, strictness: float, rng: np.random.Generator
) -> Array:
    """Such a search settles early, so it starts again from other plants.

    Those of another kind are first polished alone, since beside the best so far they would die out.
    """
    leaders = _polish(space, shutoffs, genes, strictness, rng).genes[:_LEADERS]
    dispatches = (space.with_a_large_reserve, space.with_cheap_charging) if space.searches_dispatch else ()
    for other_kind in (*dispatches, space.with_another_turbine, space.with_a_turbine_less):
        if len(starts := other_kind(leaders[0])):
            rivals = _polish(space, shutoffs, starts, strictness, rng).genes[:_LEADERS]
            both = np.vstack([leaders, rivals])
            scores = score_roughly(space.site, space.decode(both), shutoffs)
            leaders = both[ranking(space.site, scores, shortfall(space.site, scores, strictness))]
    best = leaders[0]
    return np.vstack([leaders, space.with_storage_for_panels(best), space.with_least_inverter(best)])


def _strictness_for(guiding: Scores, fresh: Scores, so_far: float) -> float:
    """Aim as much higher or lower on the guiding shutoffs as the fresh ones proved harder or easier."""
    lost, lost_fresh = (np.nan_to_num(1 - one["shutoff_served_share"][0]) for one in (guiding, fresh))
    return float(np.clip(1.01 * lost_fresh / lost, 0.6, 4)) if lost > 0 else 2 * so_far


def _refine_recommended(
    space: DesignSpace, sets: ShutoffSets, genes: Array, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Finalists scored on the fresh shutoffs. Polish until one meets the target there, and no more."""
    site = space.site
    finalists = []
    guide, strictness = sets.refining, _FIRST_STRICTNESS
    for _ in range(_MOST_ROUNDS):
        starts = np.vstack([genes, space.with_reserves(genes[0])])
        if not site.settings.generator.sizes_kw:
            starts = np.vstack([starts, space.with_least_inverter(genes[0])])
            starts = _starts_without_a_generator(space, guide, starts, strictness, rng)
        genes, guiding = _polish(space, guide, starts, strictness, rng)
        # Sizes come in steps, and the guide may refuse a smaller one that in truth just meets the target.
        smaller = space.a_step_smaller(genes[0])
        offered = np.vstack([genes[::2][: LANES - len(smaller)], smaller])
        finalists.append(score_table(site, space.decode(offered), sets.fresh))
        fresh = judged(finalists[-1])
        met = shortfall(site, fresh).min() == 0
        out_of_reach = shortfall(site, guiding, min(strictness, 1))[0] > 0  # not merely aimed lower
        binds = shortfall(site, guiding, 1.1 * strictness)[0] > 0
        aim = _strictness_for(guiding, fresh, strictness)
        overshot = met and binds and aim < 0.93 * strictness  # it buys more than the target asks
        if (met or out_of_reach) and not overshot:
            break
        strictness = aim
        if guide is sets.refining and aim > _MOST_TRUSTED_STRICTNESS:
            guide, strictness = sets.thorough, _FIRST_STRICTNESS
            genes = np.vstack([genes, space.sturdier(genes[0], POPULATION)])
    return finalists


def _starting_genes(site: Site, genes: Array, scores: Scores, pick: str) -> Array:
    """Every fourth of the best, so that the population starts with some variety."""
    return genes[ranking(site, scores, FIRST_CONCERN[pick](site, scores))[: 4 * POPULATION : 4]]


def _resized(space: DesignSpace, genes: Array, sizes_of: list[Array]) -> list[Array]:
    """Each generator with each of these sizes, under a design's dispatch and with the generator first."""
    dispatches = (genes, space.generator_first(genes))
    return [space.with_each_generator(dispatch, sizes) for dispatch in dispatches for sizes in sizes_of]


def _for_cheap_power(space: DesignSpace, genes: Array, thriftiest: Array) -> list[Array]:
    """Plants for backup alone, if few panels pay in the thriftiest design. A front has few to start from."""
    if space.decode(thriftiest[None])["pv_kw"].item() > _FEW_PANELS_SHARE * space.site.net_zero_pv_kw:
        return []
    return [space.standby_plants(genes), space.generators_with_panels(genes)]


def all_finalists(problem: SizingProblem, sets: ShutoffSets, rng: np.random.Generator) -> pd.DataFrame:
    """The best few designs for each pick, scored on the fresh shutoffs."""
    space, site, tried = problem.space, problem.space.site, problem.tried()
    starts = {pick: _starting_genes(site, *tried, pick) for pick in FIRST_CONCERN}
    concerns = [penalised_cost, FIRST_CONCERN["cheapest"], FIRST_CONCERN["cleanest"]]
    pooled = np.vstack([*starts.values(), space.reference_genes("target")])
    explored = refine(
        space, sets.search, pooled, concerns, generations_of(site, _EXPLORING), rng, exploring=True
    )
    nearly, cheapest, cleanest = (survivors.genes for survivors in explored)
    reliable = np.vstack([starts["most_reliable"], space.reference_genes("reliability")])
    safest = refine(
        space,
        sets.refining,
        reliable,
        [FIRST_CONCERN["most_reliable"]],
        generations_of(site, _SECURING),
        rng,
        exploring=True,
    )[0].genes
    # The most reliable design only just survives its own shutoffs, so offer sturdier ones to the fresh.
    others = np.vstack([cheapest[:3], cleanest[:3], safest[:3], space.sturdier(safest[0], LANES - 9)])
    # It is often the cheapest design plus a generator, which a search settled on another size misses.
    resized = _resized(space, nearly[0], [nearly[0], cheapest[0]])
    promising = [
        starts["recommended"],
        nearly[:16],
        *resized,
        *_for_cheap_power(space, nearly[0], cheapest[0]),
    ]
    recommended = _refine_recommended(space, sets, np.vstack(promising), rng)
    return pd.concat([*recommended, score_table(site, space.decode(others), sets.fresh)], ignore_index=True)


def finalists_from(
    space: DesignSpace, sets: ShutoffSets, genes: Array, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Finalists for the recommended design alone, from genes that another search tried."""
    site = space.site
    genes = np.vstack([genes, space.reference_genes("target")])
    scores = score_roughly(site.on_sampled_days, space.decode(genes), sets.search)
    start = _starting_genes(site, genes, scores, "recommended")
    nearly = refine(
        space, sets.search, start, [penalised_cost], generations_of(site, _EXPLORING), rng, exploring=True
    )[0].genes
    resized = _resized(space, nearly[0], [nearly[0]])
    promising = [start, nearly, *resized, *_for_cheap_power(space, nearly[0], nearly[0])]
    return _refine_recommended(space, sets, np.vstack(promising), rng)
