"""Makes resources/reference_designs.csv, the designs from which every search starts.

    python -m benchmarks.reference_designs RESULTS_OF_THE_DEMO

Long searches are run on variations of the demo's communities, and the few designs are kept that do best
across them all. No real community is used, so that `benchmarks.search` judges them on sites they never saw.
Run it again after changing what a gene means. It takes a few minutes.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
import wuigrid
from wuigrid.bundle import bundled
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.kernel.lanes import Array, Records
from wuigrid.microgrid.model.economics import Scores, score_roughly
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.front import SizingProblem, objectives_of, search_front
from wuigrid.microgrid.search.genes import GENES
from wuigrid.microgrid.search.picks import FIRST_CONCERN, Concern, penalised_cost, refine, shortfall
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.kinds.off_grid import stand_alone
from wuigrid.options.sizing.own_meters import under_own_meters

HEADING = """\
# The designs from which searches start. `python -m benchmarks.reference_designs` makes them from the demo.
# purpose: the search that starts from it: of the `front`, of the cheapest design that meets the `target`,
# of the design with most `reliability`, or of a plant that is `off_grid`.
# The other columns are genes between 0 and 1, which scale with a site's load (microgrid/search/genes.py).
"""
N_SITES = 24
N_KEPT = {"front": 320, "target": 96, "reliability": 32, "off_grid": 32}
EVALUATIONS, GENERATIONS, N_TASTES = 51_200, 80, 200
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


@dataclass(frozen=True)
class Task:
    """One search for a single design."""

    space: DesignSpace
    outages: Records
    loss: Concern

    def best(self, starts: Array, rng: np.random.Generator) -> Array:
        survivors = refine(self.space, self.outages, starts, [self.loss], GENERATIONS, rng)[0].genes
        return survivors[:6].round(3)

    def regrets(self, genes: Array) -> Array:
        site = self.space.site
        return np.log(self.loss(site, score_roughly(site, self.space.decode(genes), self.outages)))


def cost_of_losing_nothing(site: Site, scores: Scores) -> Array:
    """Cost, doubled by the loss of a thousandth of the demand in outages."""
    return scores["lec_usd_per_kwh"] * (1 + 1000 * (1 - scores["shutoff_served_share"]))


def cost_off_the_grid(site: Site, scores: Scores) -> Array:
    """Cost, raised by a tenth for each further nine hours a year without power."""
    return scores["lec_usd_per_kwh"] * (1 + 100 * shortfall(site, scores))


def tasks_at(site: Site) -> dict[str, list[Task]]:
    outages = shutoff_sets(site).refining
    shared, own = DesignSpace(site), DesignSpace(under_own_meters(site))
    losses = [penalised_cost, FIRST_CONCERN["cheapest"]]
    return {
        "target": [Task(space, outages, loss) for space in (shared, own) for loss in losses],
        "reliability": [Task(shared, outages, cost_of_losing_nothing)],
        "off_grid": [Task(DesignSpace(stand_alone(site)), NO_SHUTOFFS, cost_off_the_grid)],
    }


def main(results: Path) -> None:
    rng = np.random.default_rng(0)
    problems, fronts = [], []
    tasks, candidates = defaultdict(list), defaultdict(list)
    for site in varied_sites(results):
        space = DesignSpace(site)
        problems.append(SizingProblem(space, shutoff_sets(site).search))
        fronts.append(search_front(problems[-1], rng).round(3))
        tried = problems[-1].tried()[0][::16]
        starts = [tried, space.shrunk(tried, 0, 0.3), space.first_genes_off_grid(96, rng)]
        for purpose, own_tasks in tasks_at(site).items():
            tasks[purpose] += own_tasks
            candidates[purpose] += [task.best(np.vstack(starts), rng) for task in own_tasks]

    genes = np.vstack([*(front[::3] for front in fronts), *candidates["target"]])
    regrets = np.hstack([regrets_on_the_front(*case, genes) for case in zip(problems, fronts, strict=True)])
    chosen = {"front": genes[best_together(regrets, N_KEPT["front"])]}
    for purpose, own_tasks in tasks.items():
        genes = np.vstack(candidates[purpose])
        regrets = np.column_stack([task.regrets(genes) for task in own_tasks])
        chosen[purpose] = genes[best_together(regrets, N_KEPT[purpose])]

    tables = {purpose: pd.DataFrame(genes, columns=list(GENES)) for purpose, genes in chosen.items()}
    table = pd.concat(tables, names=["purpose"]).droplevel(1)
    text = HEADING + table.to_csv(lineterminator="\n")
    bundled("resources/reference_designs.csv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
