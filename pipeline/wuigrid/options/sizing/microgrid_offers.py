"""The microgrids among which the advice chooses. They serve the shops too, and need meet no target."""

from dataclasses import dataclass
from itertools import compress, product
from typing import Self

import numpy as np

from wuigrid.microgrid.model.design import Design, Designs, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.front import excess_over_limits
from wuigrid.microgrid.search.picks import generators_alone
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.quantities import Offer, Offers, Protection
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.options.sizing.whole_load import whole_protections
from wuigrid.settings.group_table import GROUPS

_OFFERED_GENERATORS = 6
_CLEAN_SHARES_OF_YEARLY_USE = (0.5, 1.0, 1.5)  # that the panels make
_CLEAN_STORED_HOURS = (12, 24, 48)  # of mean load
_CLEAN_RESERVE_SOC = 0.3
_GROW_WITH_THE_LOAD = (
    *("pv_kw", "turbines", "battery_kwh", "battery_kw", "generator_kw", "tank_litres"),
    *("dispatch_load_kw", "critical_load_kw"),
)


@dataclass(frozen=True)
class PlainPlants:
    """Standby sets, and panels with a battery. They heed no price, so they protect alike under any tariff."""

    designs: Designs
    protections: list[list[Protection]]

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        designs = np.concatenate([_smaller_generators(scenario.site), _clean_plants(scenario.site)])
        return cls(designs, whole_protections(scenario.site, designs, scenario.outages, list(GROUPS)))


def microgrid_offers(
    scenario: Scenario, homes_kwh: float, recommended: Designs, bill_savers: Designs, plain: PlainPlants
) -> Offers | None:
    """The recommended plant, and the plain ones that keep the study's limits.

    `recommended` and `bill_savers` were found for `homes_kwh` a year, and grow to the scenario's load.
    """
    site = scenario.site
    growth = float(site.load_kw.sum()) / homes_kwh
    is_allowed = np.ones(len(plain.designs), bool)
    if site.settings.search.limits and len(plain.designs):
        excess = excess_over_limits(site, score(site, plain.designs, scenario.outages), final=True)
        is_allowed = excess.max(axis=1) <= 0
    grown = _enlarged(recommended, growth)
    grown = grown[grown["generator_kw"] + grown["battery_kwh"] > 0]  # nothing else can form a grid
    designs = np.concatenate([grown, plain.designs[is_allowed]])
    if not len(designs):
        return None
    protections = whole_protections(site, grown, scenario.outages, list(GROUPS))
    protections += compress(plain.protections, is_allowed)
    fuels = np.where(designs["generator_kw"] > 0, site.settings.generator.fuel, "").tolist()
    return Offers(
        list(map(Offer, scenario.setups_with_backup(designs), protections, fuels)),
        scenario.setups_without_backup(_enlarged(bill_savers, growth)),
    )


def _enlarged(designs: Designs, growth: float) -> Designs:
    enlarged = designs.copy()
    for name in _GROW_WITH_THE_LOAD:
        enlarged[name] *= growth
    enlarged["turbines"] = enlarged["turbines"].round()
    return enlarged


def _smaller_generators(site: Site) -> Designs:
    """Plain standby sets: the least that carries the hardest hour of the year, and the next smaller ones."""
    designs = generators_alone(DesignSpace(site))
    designs = designs[designs["generator_kw"] > 0]
    n_too_small = np.searchsorted(designs["generator_kw"], site.needed_generator_kw)
    return designs[: n_too_small + 1][-_OFFERED_GENERATORS:]


def _clean_plants(site: Site) -> Designs:
    """Panels and a battery that can carry the hardest hour, in several sizes that the study allows."""
    pv, battery = site.settings.pv, site.settings.battery
    most_pv_kw = np.inf if pv.max_kw is None else pv.max_kw
    most_kwh = np.inf if battery.max_kwh is None else battery.max_kwh
    arrays_kw = {min(share * site.net_zero_pv_kw, most_pv_kw) for share in _CLEAN_SHARES_OF_YEARLY_USE}
    sizes_kwh = {min(hours * site.load_kw.mean(), most_kwh) for hours in _CLEAN_STORED_HOURS} - {0}
    enough_kw = site.holding_kw(battery.surge_ratio)
    return as_records(
        *(
            Design(
                pv_kw=pv_kw,
                battery_kwh=kwh,
                battery_kw=min(enough_kw, kwh * battery.max_kw_per_kwh),
                reserve_soc=_CLEAN_RESERVE_SOC,
            )
            for pv_kw, kwh in product(sorted(arrays_kw), sorted(sizes_kwh))
        )
    )
