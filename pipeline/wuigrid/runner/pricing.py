"""The job that prices every community whose design is current, and finds the status of each."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from wuigrid.communities.fingerprints import DesignOrder
from wuigrid.communities.price import Designed, PricingOrder, price_around_a_hub, price_community
from wuigrid.cores import Task, do_all
from wuigrid.io.files import read_json
from wuigrid.io.results.receipts import read_receipt
from wuigrid.runner.batches import read_rows
from wuigrid.runner.plan import Plan


@dataclass(frozen=True)
class PricedStudy:
    statuses: dict[str, str]  # by community
    receipts: list[Path]


def price_study(
    plan: Plan, design_code: str, pricing_code: str, force: bool = False, cores: int = 1
) -> PricedStudy:
    """Price what is not yet priced under the study's present values and ranges.

    A run for one community leaves the others' designs as they were, so some may be missing or out of date.
    """
    layout = plan.layout
    statuses = {}
    priced = []
    tasks: list[Task] = []
    hubs = {row["community_id"]: row for row in read_rows(layout.hubs)} if plan.study.inputs.hub_sites else {}
    around_hubs: dict[str, list[Designed]] = defaultdict(list)
    for batch in plan.batches.values():
        designing = DesignOrder(
            layout, batch.design_settings, plan.study.inputs.wind_map_height_m, design_code
        )
        pricing = PricingOrder(layout, batch.settings, pricing_code, force)
        for community in plan.communities_of(batch):
            name = community.community_id
            design = read_receipt(layout.design_receipt(name))
            if design is None:
                # Versions before receipts left only the priced files.
                statuses[name] = "out_of_date" if layout.community_record(name).is_file() else "not_designed"
            elif design.fingerprint != designing.fingerprint(community):
                statuses[name] = "out_of_date"
            elif design.damaged_files():
                statuses[name] = "not_designed"
            else:
                priced.append(name)
                if hub := hubs.get(name):
                    distance_km, reach_share = float(hub["hub_km"]), float(hub["reach_share"])
                    around_hubs[hub["hub_id"]].append(
                        Designed(pricing, name, design, distance_km, reach_share)
                    )
                else:
                    tasks.append(partial(price_community, pricing, name, design))
    for communities in around_hubs.values():
        by_id = sorted(communities, key=lambda community: community.community_id)  # and not by batch
        tasks.append(partial(price_around_a_hub, by_id, plan.study.hubs))
    do_all(tasks, cores)
    statuses |= {name: read_json(layout.community_record(name))["status"] for name in priced}
    return PricedStudy(dict(sorted(statuses.items())), list(map(layout.pricing_receipt, priced)))
