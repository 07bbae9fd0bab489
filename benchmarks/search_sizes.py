"""Whether the search finds the recommended design for a community of any size.

One of Butte's hamlets is scaled from 5 to 20,000 homes. Five seeds are held against the best design that
any of them, or a search five times as long, has found.
"""

import sys
from dataclasses import replace
from pathlib import Path

import wuigrid
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.settings.design.search import Search

from benchmarks.reference import butte_results
from benchmarks.targets import meets

SIZES = (5, 50, 500, 2000, 5000, 20_000)
SEEDS = range(1, 6)


def cost_usd_per_kwh(results: Path, community_id: str, n_homes: int, **search: int) -> float:
    """That of the recommended design; infinite if it misses the target."""
    site = wuigrid.community_site(results, community_id, search=search)
    site = replace(site, load_kw=site.load_kw * n_homes / site.n_homes, n_homes=n_homes)
    pick = wuigrid.optimise_site(site).picks.set_index("pick").loc["recommended"]
    return pick.lec_usd_per_kwh if pick.meets_target else float("inf")


def main() -> int:
    results = butte_results("butte_local")
    communities = read_communities(Layout(results)).values()
    name = max(communities, key=lambda community: community.n_homes).community_id
    met = []
    for n_homes in SIZES:
        costs = [cost_usd_per_kwh(results, name, n_homes, seed=seed) for seed in SEEDS]
        long = cost_usd_per_kwh(results, name, n_homes, seed=99, evaluations=25 * Search().evaluations)
        excess = max(costs) / min(long, *costs) - 1
        met.append(meets(f"{n_homes:,} homes: the worst seed over the best", excess, "at most", 0.02))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
