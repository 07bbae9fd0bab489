"""How good the default search is on the eight Butte communities.

It is held against a search of at least 128,000 designs, other seeds,
the linear program's bound, and NSGA-II.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import wuigrid
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.search.bound import lower_bound
from wuigrid.microgrid.search.front import COLUMN_OF
from wuigrid.microgrid.search.optimise import Optimum
from wuigrid.settings.design.search import Search

from benchmarks.reference import butte_results

LONG_EVALUATIONS = 100 * Search().evaluations  # of which a fifth is always spent
SEEDS = range(1, 6)
CHEAPEST_CONTROLS = {"controls_usd": 75_000}  # a larger constant would shrink every gap in cost
TARGETS = {
    "hypervolume, worst seed": (0.98, np.inf),
    "cost over long search, worst seed": (-0.02, 0.02),
    "cost spread over seeds": (0, 0.02),
    "cost spread over seeds, with no generator": (0, 0.05),
    "cheapest over bound, worst seed": (0, 0.05),
}


def cost(optimum: Optimum, pick: str) -> float:
    return optimum.picks.set_index("pick").lec_usd_per_kwh[pick]


def hypervolume_share(optimum: Optimum, reference: Optimum) -> float:
    """Objectives are scaled to the reference front's range, with the reference point 10% beyond it."""
    ours, best = (one.front[list(COLUMN_OF.values())].to_numpy() for one in (optimum, reference))
    low, span = best.min(axis=0), np.ptp(best, axis=0)
    ours_volume, best_volume = (moocore.hypervolume((front - low) / span, ref=1.1) for front in (ours, best))
    return ours_volume / best_volume


def measure(results: Path, community_id: str) -> dict[str, float]:
    site_of = partial(wuigrid.community_site, results, community_id, grid=CHEAPEST_CONTROLS)

    def searched(generator: object = None, **search: object) -> tuple[Optimum, float]:
        site = site_of(search=search, generator=generator or {})
        start = time.process_time()
        return wuigrid.optimise_site(site), time.process_time() - start

    long, _ = searched(evaluations=LONG_EVALUATIONS, seed=99)
    runs, seconds = zip(*(searched(seed=seed) for seed in SEEDS), strict=True)
    nsga2, nsga2_s = searched(algorithm="nsga2")
    no_diesel = [cost(searched({"sizes_kw": []}, seed=seed)[0], "recommended") for seed in SEEDS]
    site = site_of()
    costs = np.array([cost(run, "recommended") for run in runs]) / cost(long, "recommended") - 1
    cheapest_usd = max(run.picks.set_index("pick").npc_usd["cheapest"] for run in runs)
    volumes = [hypervolume_share(run, long) for run in runs]
    return {
        "homes": site.n_homes,
        "hypervolume, worst seed": min(volumes),
        "cost over long search, worst seed": max(costs, key=abs),
        "cost spread over seeds": (1 + costs.max()) / (1 + costs.min()) - 1,
        "cheapest over bound, worst seed": cheapest_usd / lower_bound(site).npc_usd - 1,
        "cost spread over seeds, with no generator": max(no_diesel) / min(no_diesel) - 1,
        "hypervolume, mean": np.mean(volumes),
        "CPU s": np.mean(seconds),
        "NSGA-II hypervolume": hypervolume_share(nsga2, long),
        "NSGA-II CPU s": nsga2_s,
    }


def main() -> int:
    results = butte_results()
    ids = list(read_communities(Layout(results)))
    with ProcessPoolExecutor(2) as pool:
        table = pd.DataFrame(pool.map(partial(measure, results), ids), index=ids).sort_values("homes")
    print(table.T.to_string(float_format="{:.4g}".format))
    missed = [name for name, limits in TARGETS.items() if not table[name].between(*limits).all()]
    print("Missed:", ", ".join(missed) or "nothing")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
