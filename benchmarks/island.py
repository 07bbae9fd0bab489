"""Whether the designs of Butte's communities hold when simulated minute by minute."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import wuigrid
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import draw, weighted_to
from wuigrid.microgrid.search.optimise import Optimum

from benchmarks.minutes import served_shares
from benchmarks.reference import butte_results
from benchmarks.targets import meets

OUTAGES = 1000
JUDGED = ("recommended", "generator alone", "recommended, with no generator")


def designs_of(results: Path, community_id: str) -> dict[str, Design]:
    """Those that are judged, and two that should fail, to show that the check can."""

    def optimum(**overrides: object) -> Optimum:
        return wuigrid.optimise_site(wuigrid.community_site(results, community_id, **overrides))

    found = optimum()
    standby = found.design("generator_only")
    judged = found.design("recommended"), standby, optimum(generator={"sizes_kw": []}).design("recommended")
    return {
        **dict(zip(JUDGED, judged, strict=True)),
        "a generator a third smaller": replace(standby, generator_kw=standby.generator_kw * 2 / 3),
        "sized for load control, run without": optimum(island={"load_control": True}).design("recommended"),
    }


def compared(results: Path, community_id: str) -> pd.DataFrame:
    """Per cent of demand served: as claimed, and on the same new outages by the hour and by the minute."""
    site, designs = wuigrid.community_site(results, community_id), designs_of(results, community_id)
    outages = draw(site.outages, OUTAGES, np.random.default_rng(2718))
    outages = weighted_to(outages, site.load_kw, site.shutoff_demand_kwh)
    served = {
        "claimed": [wuigrid.simulate_design(site, one).shutoff_served_share for one in designs.values()],
        "by the hour": score(site, as_records(*designs.values()), outages)["shutoff_served_share"],
        "by the minute": served_shares(site, list(designs.values()), outages),
    }
    sizes = pd.DataFrame(map(vars, designs.values()), list(designs))[["pv_kw", "battery_kwh", "generator_kw"]]
    return sizes.join(100 * pd.DataFrame(served, list(designs)))


def main() -> int:
    results, met = butte_results(), []
    for community in sorted(read_communities(Layout(results)).values(), key=lambda one: one.n_homes):
        table = compared(results, community.community_id)
        print(f"{community.n_homes} homes\n{table.to_string(float_format='{:.2f}'.format)}")
        gaps = (table["claimed"] - table["by the minute"]).abs()
        met += [meets(f"  {name}, points from its claim", gaps[name], "at most", 1) for name in JUDGED]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
