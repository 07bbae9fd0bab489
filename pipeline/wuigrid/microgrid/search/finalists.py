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
    penalised_cost,
    ranking,
    refine,
    shortfall,
)
from wuigrid.microgrid.search.reference_designs import reference_genes
from wuigrid.microgrid.search.shutoff_sets import ShutoffSets
from wuigrid.microgrid.search.space import DesignSpace

# Evaluations that each population gets in a phase of refining, as a share of those spent on the front
_REFINING_SHARE = {"exploring": 0.14, "polishing": 0.04, "securing": 0.05}
_FIRST_STRICTNESS, _MOST_ROUNDS, _SETTLED_SHARE = 1.03, 8, 0.002


def _generations(site: Site, phase: str) -> int:
    return round(site.settings.search.evaluations * _REFINING_SHARE[phase] / POPULATION)


def _polish(
    space: DesignSpace, shutoffs: Records, genes: Array, strictness: float, rng: np.random.Generator
) -> tuple[Array, Scores]:
    """The survivors, best first, and the scores of the best at the end and halfway."""
    concerns, bests = [partial(shortfall, strictness=strictness)], []
    for _half in range(2):
        (genes,) = refine(space, shutoffs, genes, concerns, _generations(space.site, "polishing"), rng)
        bests.append(genes[0])
    return genes, score_roughly(space.site, space.decode(np.array(bests[::-1])), shutoffs)


def _strictness_for(guiding: Scores, fresh: Scores, so_far: float) -> float:
    """Aim as much higher or lower on the refining shutoffs as the fresh ones proved harder or easier."""
    lost, lost_fresh = (np.nan_to_num(1 - one["shutoff_served_share"][0]) for one in (guiding, fresh))
    return float(np.clip(1.01 * lost_fresh / lost, 0.6, 4)) if lost > 0 else 2 * so_far


def _refine_recommended(
    space: DesignSpace, sets: ShutoffSets, genes: Array, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Finalists scored on the fresh shutoffs. Polish until the cost settles and one meets the target."""
    site, finalists, strictness = space.site, [], _FIRST_STRICTNESS
    for _ in range(_MOST_ROUNDS):
        starts = np.vstack([genes, space.with_reserves(genes[0])])
        genes, guiding = _polish(space, sets.refining, starts, strictness, rng)
        finalists.append(score_table(site, space.decode(genes[::2]), sets.fresh))
        fresh, (cost, halfway_cost) = judged(finalists[-1]), guiding["lec_usd_per_kwh"]
        met = shortfall(site, fresh).min() == 0
        out_of_reach = shortfall(site, guiding, min(strictness, 1))[0] > 0  # not merely aimed lower
        binds, aim = (
            shortfall(site, guiding, 1.1 * strictness)[0] > 0,
            _strictness_for(guiding, fresh, strictness),
        )
        overshot = met and binds and aim < 0.93 * strictness  # it buys more than the target asks
        if abs(cost - halfway_cost) <= _SETTLED_SHARE * abs(cost) and (met or out_of_reach) and not overshot:
            break
        strictness = aim
    return finalists


def _starting_genes(site: Site, genes: Array, scores: Scores, pick: str) -> Array:
    """Every fourth of the best, so that the population starts with some variety."""
    return genes[ranking(site, scores, FIRST_CONCERN[pick](site, scores))[: 4 * POPULATION : 4]]


def _resized(space: DesignSpace, genes: Array, sizes_of: list[Array]) -> list[Array]:
    """Each generator with each of these sizes, under a design's dispatch and with the generator first."""
    dispatches = (genes, space.generator_first(genes))
    return [space.with_each_generator(dispatch, sizes) for dispatch in dispatches for sizes in sizes_of]


def all_finalists(problem: SizingProblem, sets: ShutoffSets, rng: np.random.Generator) -> pd.DataFrame:
    """The best few designs for each pick, scored on the fresh shutoffs."""
    space, site, tried = problem.space, problem.space.site, problem.tried()
    starts = {pick: _starting_genes(site, *tried, pick) for pick in FIRST_CONCERN}
    concerns = [penalised_cost, FIRST_CONCERN["cheapest"], FIRST_CONCERN["cleanest"]]
    pooled, reliable = (
        np.vstack([*starts.values(), reference_genes("target")[:, : space.n_genes]]),
        [FIRST_CONCERN["most_reliable"]],
    )
    nearly, cheapest, cleanest = refine(
        space, sets.search, pooled, concerns, _generations(site, "exploring"), rng
    )
    (safest,) = refine(
        space, sets.refining, starts["most_reliable"], reliable, _generations(site, "securing"), rng
    )
    # The most reliable design only just survives its own shutoffs, so offer sturdier ones to the fresh.
    others = np.vstack([cheapest[:3], cleanest[:3], safest[:3], space.sturdier(safest[0], LANES - 9)])
    # It is often the cheapest design plus a generator, which a search settled on another size misses.
    resized = _resized(space, nearly[0], [nearly[0], cheapest[0]])
    recommended = _refine_recommended(
        space, sets, np.vstack([starts["recommended"], nearly[:16], *resized]), rng
    )
    return pd.concat([*recommended, score_table(site, space.decode(others), sets.fresh)], ignore_index=True)


def finalists_from(
    space: DesignSpace, sets: ShutoffSets, genes: Array, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Finalists for the recommended design alone, from genes that another search tried."""
    site = space.site
    genes = np.vstack([genes, reference_genes("target")[:, : space.n_genes]])
    scores = score_roughly(site, space.decode(genes), sets.search)
    start = _starting_genes(site, genes, scores, "recommended")
    (nearly,) = refine(space, sets.search, start, [penalised_cost], _generations(site, "exploring"), rng)
    resized = _resized(space, nearly[0], [nearly[0]])
    standby = space.standby_plants(nearly[0])  # where power is cheap, little else pays
    return _refine_recommended(space, sets, np.vstack([start, nearly, *resized, standby]), rng)
