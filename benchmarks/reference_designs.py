"""Makes resources/reference_designs.csv, the designs from which every search starts.

    python -m benchmarks.reference_designs RESULTS_OF_THE_DEMO

Long searches are run on variations of the demo's communities, and the few designs are kept that do best
across them all. No real community is used, so that `benchmarks.search` judges them on sites they never saw.
Run it again after changing what a gene means. It takes a few minutes.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
import wuigrid
from wuigrid.bundle import bundled
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.economics import score_roughly
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.front import SizingProblem, objectives_of, search_front
from wuigrid.microgrid.search.genes import GENES
from wuigrid.microgrid.search.picks import FIRST_CONCERN, penalised_cost, refine
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.own_meters import under_own_meters

HEADING = """\
# The designs from which searches start. `python -m benchmarks.reference_designs` makes them from the demo.
# purpose: `front` for the search of the trade-offs, and `target` for that of a recommended design.
# The other columns are genes between 0 and 1, which scale with a site's load (microgrid/search/genes.py).
"""
N_SITES = 24
N_FOR_THE_FRONT, N_FOR_THE_TARGET = 320, 96
EVALUATIONS, GENERATIONS, N_TASTES = 25_600, 120, 200
HEATING = ("gas", "heat_pump", "gas", "resistance", "gas")
HOMES = (4, 8, 15, 40, 100, 300, 1200)
WIND_SHARES = (0.05, 0.05, 0.3, 1.0)  # of the output on the demo's windy coast
SUMMER_LOAD_SHARES = (0.0, 0.7, 1.5)  # added on the sunniest hours, as for cooling inland


def varied_sites(results: Path) -> Iterator[Site]:
    """The demo's communities in turn. Every sixth may have no generator."""
    names = cycle(read_communities(Layout(results)))
    cases = zip(
        range(N_SITES), names, *map(cycle, (HEATING, HOMES, WIND_SHARES, SUMMER_LOAD_SHARES)), strict=False
    )
    for number, name, heating, n_homes, wind_share, summer_share in cases:
        generator = {"sizes_kw": []} if number % 6 == 4 else {}
        search = {"evaluations": EVALUATIONS, "seed": number}
        site = wuigrid.community_site(results, name, heating, search=search, generator=generator)
        summer = np.sin(np.linspace(0, np.pi, len(site.load_kw))) ** 4
        afternoon_sun = np.roll(site.pv_kw_per_kw, 3) / site.pv_kw_per_kw.max()
        load_kw = site.load_kw + 2 * summer_share * site.load_kw.mean() * summer * afternoon_sun
        turbine = replace(site.turbine, kw=wind_share * site.turbine.kw)
        yield replace(site, load_kw=load_kw * n_homes / site.n_homes, n_homes=n_homes, turbine=turbine)


def best_together(regrets: Array, n: int) -> list[int]:
    """The rows, chosen one by one, that bring the least figure of each column down furthest."""
    chosen: list[int] = []
    least = regrets.max(axis=0)
    for _ in range(n):
        chosen.append(int(np.minimum(regrets, least).sum(axis=1).argmin()))
        least = np.minimum(least, regrets[chosen[-1]])
    return list(dict.fromkeys(chosen))


def regrets_on_the_front(problem: SizingProblem, own_front: Array, genes: Array) -> Array:
    """For each design and each of many tastes among the objectives, its worst weighted objective."""
    site = problem.space.site
    own, others = (
        objectives_of(site, score_roughly(site, problem.space.decode(some), problem.shutoffs))
        for some in (own_front, genes)
    )
    scaled = ((others - own.min(axis=0)) / np.ptp(own, axis=0)).astype("f4")
    tastes = np.random.default_rng(site.settings.search.seed).dirichlet([0.5] * scaled.shape[1], N_TASTES)
    return np.column_stack([(scaled * taste.astype("f4")).max(axis=1) for taste in tastes])


def main(results: Path) -> None:
    rng = np.random.default_rng(0)
    problems, fronts, targets, target_spaces = [], [], [], []
    for site in varied_sites(results):
        sets = shutoff_sets(site)
        problems.append(SizingProblem(DesignSpace(site), sets.search))
        fronts.append(search_front(problems[-1], rng))
        tried = problems[-1].tried()[0][::16]
        for space in (problems[-1].space, DesignSpace(under_own_meters(site))):
            starts = np.vstack([tried, space.shrunk(tried, 0, 0.3), space.standby_plants(tried[0])])
            concerns = [penalised_cost, FIRST_CONCERN["cheapest"]]
            targets += [best[:6] for best in refine(space, sets.refining, starts, concerns, GENERATIONS, rng)]
            target_spaces.append((space, sets.refining))

    for_front = np.vstack([*(front[::3] for front in fronts), *targets]).round(3)
    regrets = [regrets_on_the_front(*case, for_front) for case in zip(problems, fronts, strict=True)]
    for_front = for_front[best_together(np.hstack(regrets), N_FOR_THE_FRONT)]

    for_target = np.vstack(targets).round(3)
    costs = []
    for space, outages in target_spaces:
        scores = score_roughly(space.site, space.decode(for_target), outages)
        costs += [penalised_cost(space.site, scores), scores["lec_usd_per_kwh"]]
    for_target = for_target[best_together(np.log(np.column_stack(costs)), N_FOR_THE_TARGET)]

    table = pd.DataFrame(np.vstack([for_front, for_target]), columns=list(GENES))
    table.insert(0, "purpose", ["front"] * len(for_front) + ["target"] * len(for_target))
    text = HEADING + table.to_csv(index=False, lineterminator="\n")
    bundled("resources/reference_designs.csv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
