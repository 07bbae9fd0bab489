"""Whether the designs of Butte's communities hold when simulated minute by minute."""

import sys
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import wuigrid
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.model.by_length import by_length
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import draw, in_order, weighted_to
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.optimise import Optimum
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.options.kinds.microgrid_own_meters import recommended_pick
from wuigrid.options.sizing.own_meters import under_own_meters
from wuigrid.options.sizing.step import Searches, SizingInputs

from benchmarks.minutes import served_shares
from benchmarks.reference import butte_results
from benchmarks.targets import meets

HOURLY_OUTAGES = 100_000
BATCHES, OUTAGES_IN_A_BATCH = 10, 50  # by the minute
OWN_METERS = "on own meters"
JUDGED = ("recommended", "generator alone", "recommended, with no generator", OWN_METERS)


def on_own_meters(site: Site, shared_meter: Optimum) -> Design:
    """The design of that option, found as a run finds it."""
    sizing = SizingInputs(site, shutoff_sets(site), Searches(shared_meter, None), wants_offers=False)
    pick = recommended_pick(under_own_meters(site), sizing)
    return Design(**{field.name: float(pick[field.name]) for field in fields(Design)})


def designs_of(results: Path, community_id: str) -> dict[str, Design]:
    """Those that are judged, and two that should fail, to show that the check can."""

    def optimum(**overrides: object) -> Optimum:
        return wuigrid.optimise_site(wuigrid.community_site(results, community_id, **overrides))

    found = optimum()
    standby = found.design("generator_only")
    clean = optimum(generator={"sizes_kw": []}).design("recommended")
    return {
        "recommended": found.design("recommended"),
        "generator alone": standby,
        "recommended, with no generator": clean,
        OWN_METERS: on_own_meters(wuigrid.community_site(results, community_id), found),
        "a generator a third smaller": replace(standby, generator_kw=standby.generator_kw * 2 / 3),
        "sized for load control, run without": optimum(island={"load_control": True}).design("recommended"),
    }


def compared(site: Site, designs: dict[str, Design]) -> pd.DataFrame:
    """Per cent of demand served: as claimed, and on new outages by the hour and by the minute.

    Few outages can be run by the minute, and their luck would swamp the difference that is sought. So each
    batch is run both ways, and the mean difference is added to the hourly figure of a far larger draw.
    """
    rng = np.random.default_rng(2718)

    def new_outages(n: int) -> np.ndarray:
        outages = in_order(draw(site.outages, n, rng, by_length))
        return weighted_to(outages, site.load_kw, site.shutoff_demand_kwh)

    def by_the_hour(outages: np.ndarray) -> np.ndarray:
        return score(site, as_records(*designs.values()), outages)["shutoff_served_share"]

    hourly = by_the_hour(new_outages(HOURLY_OUTAGES))
    differences = []
    for batch in range(BATCHES):
        outages = new_outages(OUTAGES_IN_A_BATCH)
        differences.append(served_shares(site, list(designs.values()), outages, batch) - by_the_hour(outages))
    served = {
        "claimed": [wuigrid.simulate_design(site, one).shutoff_served_share for one in designs.values()],
        "by the hour": hourly,
        "by the minute": hourly + np.mean(differences, axis=0),
        "standard error": np.std(differences, axis=0, ddof=1) / np.sqrt(BATCHES),
    }
    sizes = pd.DataFrame(map(vars, designs.values()), list(designs))[["pv_kw", "battery_kwh", "generator_kw"]]
    return sizes.join(100 * pd.DataFrame(served, list(designs)))


def main() -> int:
    results, met = butte_results("butte_local"), []
    for community in sorted(read_communities(Layout(results)).values(), key=lambda one: one.n_homes):
        site = wuigrid.community_site(results, community.community_id)
        designs = designs_of(results, community.community_id)
        # Prices decide how full a battery is as the grid fails, so this design runs under its own.
        own_meters = {OWN_METERS: designs.pop(OWN_METERS)}
        table = pd.concat([compared(site, designs), compared(under_own_meters(site), own_meters)])
        print(f"{community.n_homes} homes\n{table.to_string(float_format='{:.2f}'.format)}")
        gaps = (table["claimed"] - table["by the minute"]).abs()
        met += [meets(f"  {name}, points from its claim", gaps[name], "at most", 1) for name in JUDGED]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
