"""What the two microgrids share. They differ in billing alone."""

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import DESIGN, Design, Designs, as_records
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.search.picks import FIRST_CONCERN, refine
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.quantities import SizedOption
from wuigrid.options.sizing.microgrid_offers import microgrid_offers
from wuigrid.options.sizing.scenario import NO_EQUIPMENT, Scenario
from wuigrid.options.sizing.step import SizingInputs

_RANDOM_STREAM = 7  # each search of a site has a number of its own
_GENERATIONS_WITHOUT_BACKUP = (4, 12)  # to see whether any plant pays, and then to size it


def cheapest_without_backup(scenario: Scenario, starting_genes: Array) -> Designs:
    """The plant that would save most on bills if the grid never failed, free of the study's limits."""
    site = scenario.site_without_outages.with_settings(search={"limits": {}})
    space = DesignSpace(site)
    rng = np.random.default_rng([site.settings.search.seed, _RANDOM_STREAM])
    genes = starting_genes
    for generations in _GENERATIONS_WITHOUT_BACKUP:
        genes = refine(
            space, NO_SHUTOFFS, genes, [FIRST_CONCERN["cheapest"]], generations, rng, exploring=True
        )[0].genes
        best = space.decode(genes[:1])
        if not (best["pv_kw"] + best["turbines"] + best["battery_kwh"]).any():
            break
    return best


def sized_microgrid(
    sizing: SizingInputs, scenario: Scenario, with_shops: Scenario, pick: pd.Series, bill_savers: Designs
) -> SizedOption:
    """The option of building `pick`, a row of picks.csv. Its offers are made for `with_shops`.

    Without backup, the community could buy nothing, that plant, or one of the `bill_savers`: each with no
    controls, and with or without its generator.
    """
    design = as_records(Design(*(pick[name] for name in DESIGN.names or ())))
    (outcome,) = scenario.outcomes_with_backup(design)
    plants = np.concatenate([design, bill_savers])
    without_generator = plants.copy()
    without_generator["generator_kw"] = 0
    without_generator["tank_litres"] = 0
    plants = np.concatenate([NO_EQUIPMENT, plants, without_generator])
    offers = None
    if sizing.wants_offers:
        homes_kwh = float(scenario.site.load_kw.sum())
        offers = microgrid_offers(with_shops, homes_kwh, design, plants, sizing.plain_plants)
    return SizedOption(
        outcome,
        scenario.setups_without_backup(plants),
        bool(pick["meets_target"]),
        offers=offers,
    )
