"""What the advice costs beside the designs, and how many homes it tells to buy a generator.

    python -m benchmarks.advice

Butte's hamlets, which lie around Magalia, are designed once. Their stored designs are then copied until there
are 3,000, and go through the whole pricing step, files and all. It takes about five minutes.
"""

import os
import shutil
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import pandas as pd
import wuigrid
from wuigrid.advice.table import advice_rows
from wuigrid.communities.price import PricingOrder, price_community
from wuigrid.communities.search_files import search_files
from wuigrid.communities.store import FILES_OF_PRICING, QUANTITIES
from wuigrid.conditions.community import read_communities
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import read_receipt
from wuigrid.options.pricing.step import price_options, project_of
from wuigrid.options.quantities import QUANTITIES_JSON
from wuigrid.options.sizing.step import search_fronts, size_options
from wuigrid.settings.design.site import SiteSettings

from benchmarks.reference import butte_results
from benchmarks.targets import meets

N_COMMUNITIES = 3000
WHAT_IFS = {
    "the defaults": {},
    "a town's share of wells": {"households": {"well_share": 0.08}},
    "a well that adds nothing to an outage's cost": {"outage_cost": {"well_factor": 1}},
    "ICE 2.0's value, taken as certain": {"outage_cost": {"first_day_usd": 54.52}},
    "outages that cost twice as much": {"outage_cost": {"scale": 2}},
    "a free transfer switch": {"options": {"transfer_switch_usd": 0}},
}


def design_cpu_s(results: Path, community_ids: list[str]) -> float:
    """For one community, with neither its houses nor the writing of its files."""
    sites = [wuigrid.community_site(results, name) for name in (community_ids[0], *community_ids)]
    seconds = []
    for site in sites:
        started = time.process_time()
        searches = search_fronts(site)
        search_files(site, searches, with_sensitivity=False)
        size_options(site, searches)
        seconds.append(time.process_time() - started)
    return sum(seconds[1:]) / len(community_ids)  # the first also loads the kernels


def pricing_cpu_s(results: Path, community_ids: list[str]) -> float:
    """For one community of many."""
    stored = Layout(results)
    with tempfile.TemporaryDirectory(dir=results.parent) as folder:
        order = PricingOrder(Layout(Path(folder)), SiteSettings(), code="")
        designs = {}
        for number, name in enumerate(islice(cycle(community_ids), N_COMMUNITIES)):
            copy = f"copy_{number}"
            priced = shutil.ignore_patterns(*FILES_OF_PRICING, "*receipt*")
            shutil.copytree(
                stored.community(name), order.layout.community(copy), ignore=priced, copy_function=os.link
            )
            designs[copy] = read_receipt(stored.design_receipt(name))
        started = time.process_time()
        for copy, design in designs.items():
            price_community(order, copy, design)
        return (time.process_time() - started) / N_COMMUNITIES


def generator_share(results: Path, sections: dict) -> float:
    """Of the occupied homes that own no generator, the share that is advised to buy one."""
    tables = []
    for path in results.glob(f"communities/*/*/{QUANTITIES}"):
        quantities = QUANTITIES_JSON.validate_json(path.read_bytes())
        project = project_of(quantities, SiteSettings(**sections))
        tables.append(
            pd.DataFrame(advice_rows(project, quantities, price_options(project, quantities).ledger))
        )
    advised = pd.concat(tables).query("advised and group in ['ordinary', 'well', 'medical']")
    return advised["count"][advised["generator_kw"] > 0].sum() / advised["count"].sum()


def main() -> int:
    results = butte_results("butte_local")
    for what_if, sections in WHAT_IFS.items():
        print(f"Advised a generator, with {what_if}: {generator_share(results, sections):.0%}")
    community_ids = list(read_communities(Layout(results)))
    design_s, pricing_s = design_cpu_s(results, community_ids), pricing_cpu_s(results, community_ids)
    line = f"Pricing and advice, {pricing_s:.3f} s a community, over its design's {design_s:.2f} s"
    return int(not meets(line, pricing_s / design_s, "at most", 0.1))


if __name__ == "__main__":
    sys.exit(main())
