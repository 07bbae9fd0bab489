"""Offers of systems that wait for an outage, and leave the bills as they are."""

from dataclasses import replace

import numpy as np

from wuigrid.microgrid.model.design import NEVER_USD, Design, Designs, as_records
from wuigrid.options.quantities import Offer, Offers
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.options.sizing.whole_load import whole_protections


def standby_batteries(sizes_kwh_and_kw: list[tuple[float, float]], pv_kw: float = 0.0) -> Designs:
    """Batteries that are kept full from the grid."""
    kept_full = Design(pv_kw=pv_kw, reserve_soc=1, grid_charge_soc=1, grid_charge_below_usd_per_kwh=NEVER_USD)
    return as_records(*(replace(kept_full, battery_kwh=kwh, battery_kw=kw) for kwh, kw in sizes_kwh_and_kw))


def standby_offers(customer: Scenario, designs: Designs, groups: list[str], used_from_h: int = 0) -> Offers:
    """The offers of backing up one customer's whole load with each design."""
    protections = whole_protections(customer.site, designs, customer.outages, groups, used_from_h)
    fuels = np.where(designs["generator_kw"] > 0, customer.site.settings.generator.fuel, "").tolist()
    return Offers(
        [
            Offer(replace(setup, bill_usd=0.0, bill_without_outages_usd=0.0), own, fuel)
            for setup, own, fuel in zip(customer.setups_with_backup(designs), protections, fuels, strict=True)
        ]
    )
