"""What the two microgrids share. They differ in billing alone."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import Design, Designs, as_records, records_of
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.front import excess_over_limits
from wuigrid.microgrid.search.picks import FIRST_CONCERN, generators_alone, refine
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.darkness import whole_protections
from wuigrid.options.quantities import Offer, Offers, SizedOption
from wuigrid.options.scenario import NO_EQUIPMENT, Scenario
from wuigrid.options.sizing import SizingInputs
from wuigrid.settings.group_table import GROUPS

_RANDOM_STREAM = 7  # each search of a site has a number of its own
_GENERATIONS_WITHOUT_BACKUP = (4, 12)  # to see whether any plant pays, and then to size it
# The other plants among which the advice chooses
_OFFERED_GENERATORS = 6
_CLEAN_SHARES_OF_YEARLY_USE = (0.5, 1.0, 1.5)  # that the panels make
_CLEAN_STORED_HOURS = (12, 24, 48)  # of mean load
_CLEAN_RESERVE_SOC = 0.3


def cheapest_without_backup(scenario: Scenario, starting_genes: Array) -> Designs:
    """The plant that would save most on bills if the grid never failed, free of the study's limits."""
    site = scenario.site_without_outages.with_settings(search={"limits": {}})
    space = DesignSpace(site)
    rng = np.random.default_rng([site.settings.search.seed, _RANDOM_STREAM])
    genes = starting_genes
    for generations in _GENERATIONS_WITHOUT_BACKUP:
        (genes,) = refine(space, NO_SHUTOFFS, genes, [FIRST_CONCERN["cheapest"]], generations, rng)
        best = space.decode(genes[:1])
        if not (best["pv_kw"] + best["turbines"] + best["battery_kwh"]).any():
            break
    return best


def sized_microgrid(
    sizing: SizingInputs, scenario: Scenario, pick: pd.Series, bill_savers: Designs
) -> SizedOption:
    """The option of building `pick`, a row of picks.csv.

    Without backup, the community could buy nothing, that plant, or one of the `bill_savers`: each with no
    controls, and with or without its generator.
    """
    design = records_of(pick.to_frame().T)
    (outcome,) = scenario.outcomes_with_backup(design)
    plants = np.concatenate([design, bill_savers])
    without_generator = plants.copy()
    without_generator["generator_kw"] = 0
    without_generator["tank_litres"] = 0
    without_backup = scenario.setups_without_backup(np.concatenate([NO_EQUIPMENT, plants, without_generator]))
    offers = (
        _offers(replace(scenario, outages=sizing.advice_outages), design) if sizing.wants_offers else None
    )
    return SizedOption(outcome, without_backup, bool(pick["meets_target"]), offers)


def _offers(scenario: Scenario, recommended: Designs) -> Offers:
    """The recommended plant, and those others that keep the study's limits, whatever they serve."""
    site = scenario.site
    others = np.concatenate([_smaller_generators(site), _clean_plants(site)])
    if site.settings.search.limits and len(others):
        excess = excess_over_limits(site, score(site, others, scenario.outages), final=True)
        others = others[excess.max(axis=1) <= 0]
    designs = np.concatenate([recommended, others])
    protections = whole_protections(site, designs, scenario.outages, list(GROUPS))
    fuels = np.where(designs["generator_kw"] > 0, site.settings.generator.fuel, "").tolist()
    setups = scenario.setups_with_backup(designs)
    return Offers(
        [Offer(setup, [one], fuel) for setup, one, fuel in zip(setups, protections, fuels, strict=True)]
    )


def _smaller_generators(site: Site) -> Designs:
    """Plain standby sets: the least that carries the hardest hour of the year, and the next smaller ones."""
    designs = generators_alone(DesignSpace(site))
    designs = designs[designs["generator_kw"] > 0]
    enough_kw = site.holding_kw(site.settings.generator.surge_ratio) / site.generator_share
    n_too_small = np.searchsorted(designs["generator_kw"], enough_kw)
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
