"""The few dozen designs, refined from what the search tried, among which the picks are chosen."""

from functools import partial

import numpy as np
import pandas as pd

from wuigrid.microgrid.economics import Scores, score_roughly, score_table
from wuigrid.microgrid.lanes import LANES, Array
from wuigrid.microgrid.picks import FIRST_CONCERN, POPULATION, penalised_cost, ranking, refine, shortfall
from wuigrid.microgrid.search import SizingProblem, judged
from wuigrid.microgrid.shutoff_sets import ShutoffSets
from wuigrid.microgrid.site import Site
from wuigrid.microgrid.space import DesignSpace

# Evaluations that each population gets in a phase of refining, as a share of those spent on the front
_REFINING_SHARE = {"exploring": 0.14, "polishing": 0.08, "securing": 0.05}
_STRICTNESS = (1.03, 1.15, 1.4, 2.0, 4.0)


def _generations(site: Site, phase: str) -> int:
    return round(site.settings.search.evaluations * _REFINING_SHARE[phase] / POPULATION)


def _refine_recommended(
    space: DesignSpace, sets: ShutoffSets, genes: Array, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Finalists scored on the fresh shutoffs. Aim ever higher, until one of them meets the target there."""
    site, finalists = space.site, []
    for strictness in _STRICTNESS:
        concern = partial(shortfall, strictness=strictness)
        (genes,) = refine(space, sets.refining, genes, [concern], _generations(site, "polishing"), rng)
        finalists.append(score_table(site, space.decode(genes[::2]), sets.fresh))
        missed = shortfall(site, judged(finalists[-1])).min() > 0
        if not missed or shortfall(site, score_roughly(site, space.decode(genes[:1]), sets.refining))[0] > 0:
            break
    return finalists


def _starting_genes(site: Site, genes: Array, scores: Scores, pick: str) -> Array:
    """Every fourth of the best, so that the population starts with some variety."""
    return genes[ranking(site, scores, FIRST_CONCERN[pick](site, scores))[: 4 * POPULATION : 4]]


def all_finalists(problem: SizingProblem, sets: ShutoffSets, rng: np.random.Generator) -> pd.DataFrame:
    """The best few designs for each pick, scored on the fresh shutoffs."""
    space, site, tried = problem.space, problem.space.site, problem.tried()
    starts = {pick: _starting_genes(site, *tried, pick) for pick in FIRST_CONCERN}
    concerns = [penalised_cost, FIRST_CONCERN["cheapest"], FIRST_CONCERN["cleanest"]]
    pooled, reliable = np.vstack(list(starts.values())), [FIRST_CONCERN["most_reliable"]]
    nearly, cheapest, cleanest = refine(
        space, sets.search, pooled, concerns, _generations(site, "exploring"), rng
    )
    (safest,) = refine(
        space, sets.refining, starts["most_reliable"], reliable, _generations(site, "securing"), rng
    )
    # The most reliable design only just survives its own shutoffs, so offer sturdier ones to the fresh.
    others = np.vstack([cheapest[:3], cleanest[:3], safest[:3], space.sturdier(safest[0], LANES - 9)])
    # It is often the cheapest design plus a generator, which a search settled on another size misses.
    resized = [space.with_each_generator(nearly[0], sizes_of) for sizes_of in (nearly[0], cheapest[0])]
    recommended = _refine_recommended(
        space, sets, np.vstack([starts["recommended"], nearly[:16], *resized]), rng
    )
    return pd.concat([*recommended, score_table(site, space.decode(others), sets.fresh)], ignore_index=True)


def finalists_from(
    space: DesignSpace, sets: ShutoffSets, genes: Array, rng: np.random.Generator
) -> list[pd.DataFrame]:
    """Finalists for the recommended design alone, from genes that another search tried."""
    site = space.site
    start = _starting_genes(site, genes, score_roughly(site, space.decode(genes), sets.search), "recommended")
    (nearly,) = refine(space, sets.search, start, [penalised_cost], _generations(site, "exploring"), rng)
    resized = space.with_each_generator(nearly[0], nearly[0])
    return _refine_recommended(space, sets, np.vstack([start, nearly, resized]), rng)
