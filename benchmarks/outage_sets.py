"""How far each set of outages errs in a design's unserved demand, on Butte's hamlets.

The truth is a plain draw of 400,000 outages from the same model, with no starts shared.

    python -m benchmarks.outage_sets [RESULTS]

With a run's results, it also holds what the recommended designs there claim against such a draw. A search
finds the gaps in a set of outages, which designs that are fixed beforehand do not.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import wuigrid
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.kernel.lanes import Array, Records
from wuigrid.microgrid.model.by_length import storms_by_length
from wuigrid.microgrid.model.design import Design, Designs, as_records, records_of
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import draw, in_order, weighted_to
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets

from benchmarks.reference import study_results
from benchmarks.targets import meets

N_TRUE = 400_000
SEEDS = range(1, 6)
N_COMMUNITIES = 70
NEAR_THE_TARGET = (0.005, 0.02)  # the shares unserved of designs that nearly meet a target of 99%
MOST_FRESH_ERROR_POINTS = 0.1


def trial_designs(site: Site) -> Designs:
    """Batteries with and without panels, and generators with tanks that run dry, from poor to ample."""
    mean_kw, rated_kw = site.load_kw.mean(), 1.3 * site.needed_generator_kw
    clean = [
        Design(pv_kw=share * site.net_zero_pv_kw, battery_kwh=hours * mean_kw, battery_kw=rated_kw)
        for share in (0, 1, 2, 3, 4)
        for hours in (6, 24, 48, 60, 72, 110)
    ]
    fuelled = [
        Design(generator_kw=rated_kw, tank_litres=rated_kw * litres) for litres in (2, 5, 10, 15, 20, 30)
    ]
    return as_records(*clean, *fuelled)


def unserved_points(site: Site, designs: Designs, outages: Records) -> Array:
    return 100 * (1 - score(site, designs, outages)["shutoff_served_share"])


def truly_unserved_points(site: Site, designs: Designs) -> Array:
    many = in_order(draw(site.outages, N_TRUE, np.random.default_rng(0), storms_by_length))
    return unserved_points(site, designs, weighted_to(many, site.load_kw, site.shutoff_demand_kwh))


def errors_at(results: Path, community_id: str) -> list[pd.DataFrame]:
    site = wuigrid.community_site(results, community_id)
    designs = trial_designs(site)
    truth = truly_unserved_points(site, designs)
    tables = []
    for seed in SEEDS:
        sets = shutoff_sets(site.with_settings(search={"seed": seed}))
        errors = {
            name: unserved_points(site, designs, getattr(sets, name)) - truth
            for name in ("search", "refining", "fresh")
        }
        tables.append(pd.DataFrame(errors, index=truth / 100))
    return tables


def is_met_in(study: str) -> bool:
    results = study_results(study)
    errors = pd.concat(
        [table for name in read_communities(Layout(results)) for table in errors_at(results, name)]
    )
    near = errors[errors.index.to_series().between(*NEAR_THE_TARGET).to_numpy()]
    far = errors[errors.index > NEAR_THE_TARGET[1]]
    rms = pd.DataFrame({"near the target": (near**2).mean() ** 0.5, "far from it": (far**2).mean() ** 0.5})
    print(f"RMS error in points of demand, of {len(near)} and {len(far)} cases\n{rms.round(3)}")
    error_points = rms.loc["fresh", "near the target"]
    return meets(f"{study}: the fresh set, near the target", error_points, "at most", MOST_FRESH_ERROR_POINTS)


def claims_hold_in(results: Path) -> bool:
    picks = wuigrid.open_results(results).picks
    recommended = picks[picks["pick"] == "recommended"]
    sample = recommended.iloc[:: max(len(recommended) // N_COMMUNITIES, 1)]
    sites = map(partial(wuigrid.community_site, results), sample["community_id"], sample["heating"])
    truth = np.concatenate(list(map(truly_unserved_points, sites, records_of(sample)[:, None])))
    overclaimed = truth - 100 * (1 - sample["shutoff_served_share"].to_numpy())
    print(
        f"{len(sample)} recommended designs claim {overclaimed.mean():.3f} points too much on average, "
        f"and at most {overclaimed.max():.2f}. The worst serves {100 - truth.max():.2f}%."
    )
    error_points = float(np.sqrt(np.mean(overclaimed**2)))
    return meets("What recommended designs claim", error_points, "at most", MOST_FRESH_ERROR_POINTS)


def main() -> int:
    met = [is_met_in(study) for study in ("butte", "butte_local")]  # shutoffs alone, and every kind
    met += [claims_hold_in(Path(results)) for results in sys.argv[1:]]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
