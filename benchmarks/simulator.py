"""One design-year and one whole community, beside the release and Microgrids.py."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import wuigrid
from wuigrid.communities.design import design_communities
from wuigrid.communities.fingerprints import DesignOrder
from wuigrid.conditions.community import read_communities  # noqa: F401  (for TIME_THEM)
from wuigrid.io.files import read_json
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.model.economics import score_roughly
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.runner.plan import Plan
from wuigrid.runner.pricing import price_study
from wuigrid.settings.study import recorded_study

from benchmarks.peer import MICROGRIDS_JL_YEAR_S, microgrids_year_s
from benchmarks.reference import reference_data
from benchmarks.release import CHECKOUT, environment_of, release_folder
from benchmarks.targets import meets

DESIGNS = 1024
TURNS = 3
LIMITS = {
    "A year with three shutoffs in it": 1.25,
    "A year and the search's weighted shutoffs": 1.25,
    "A community": 2,
}
# Each checkout times itself with its own copy of this module.
TIME_THEM = """
import json
from benchmarks.reference import butte_results
from benchmarks.simulator import Layout, community, design_year, read_communities
first = next(iter(read_communities(Layout(results := butte_results()))))
years = [design_year(results, first, outages={"model": "season"}), design_year(results, first)]
print(json.dumps([*years, community(results)]))
"""


def beside_peer(works: list[Callable[[], object]], peer_years: int) -> tuple[float, float]:
    """Mean CPU seconds of a work and of a Microgrids.py year, in short turns, as a machine's speed drifts."""
    works[0]()  # loads the compiled code
    seconds = []
    for work in works:
        start = time.process_time()
        work()
        seconds.append((time.process_time() - start, microgrids_year_s(peer_years)))
    ours_s, peer_s = np.mean(seconds, axis=0)
    return ours_s, peer_s


def design_year(results: Path, community_id: str, **overrides: object) -> tuple[float, float]:
    """Random designs, so that every state is in use; with rainflow, bill and costs, as the search runs it."""
    # A battery that never ages has its cycles counted in every design.
    site = wuigrid.community_site(results, community_id, battery={"life_years": 1e6}, **overrides)
    space = DesignSpace(site)
    designs = space.decode(np.random.default_rng(0).random((DESIGNS, space.n_genes)))
    ours_s, peer_s = beside_peer([partial(score_roughly, site, designs, shutoff_sets(site).search)] * 100, 1)
    return ours_s / DESIGNS, peer_s


def community(results: Path) -> tuple[float, float]:
    """From the stations' files to a community's own, as the mean of all eight in one batch."""
    with tempfile.TemporaryDirectory() as folder:
        layout = Layout(Path(shutil.copytree(results, Path(folder, "copy"))))

        plan = Plan(recorded_study(read_json(layout.run)), layout, redo=[])
        communities = [each for batch in plan.batches.values() for each in plan.communities_of(batch)]

        order = DesignOrder(
            layout, plan.study.site_settings().for_design(), plan.study.inputs.wind_map_height_m, ""
        )

        def design_all() -> None:
            design_communities(order, communities, force=True)
            assert set(price_study(plan, "", "").statuses.values()) == {"designed"}

        ours_s, peer_s = beside_peer([design_all] * 8, 41)
    return ours_s / len(communities), 10_000 * peer_s


def timed_in(checkout: Path) -> list[list[float]]:
    """For each work, its seconds and Microgrids.py's."""
    environment = environment_of(checkout) | {"WUIGRID_BUTTE_RESULTS": ""}
    environment["WUIGRID_REFERENCE_DATA"] = str(reference_data())
    printed = subprocess.check_output(
        [sys.executable, "-c", TIME_THEM], cwd=checkout, env=environment, text=True
    )
    return json.loads(printed.splitlines()[-1])


def main() -> int:
    ours, released = np.median(
        [[timed_in(each) for each in (CHECKOUT, release_folder())] for _ in range(TURNS)], 0
    )
    met = []
    for (work, limit), (ours_s, peer_s), (released_s, _) in zip(LIMITS.items(), ours, released, strict=True):
        print(f"{work}: {ours_s:.3g} s, {peer_s / ours_s:.0f} times as fast as Microgrids.py")
        met.append(meets(f"  over the release's {released_s:.3g} s", ours_s / released_s, "at most", limit))
    print(f"Microgrids.jl's published year is {MICROGRIDS_JL_YEAR_S / ours[0, 0]:.0f} times ours")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
