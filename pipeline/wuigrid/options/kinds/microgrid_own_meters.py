"""A microgrid whose homes keep their own meters and bills, while its plant trades at export prices."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.optimise import recommend_again
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.quantities import SizedOption
from wuigrid.options.sizing.microgrids import cheapest_without_backup, sized_microgrid
from wuigrid.options.sizing.own_meters import under_own_meters
from wuigrid.options.sizing.step import SizingInputs

_STARTING_DESIGNS = 96
_EVERY_NTH_FOR_BILL_SAVERS = 3  # their search is short, and needs fewer starts


def size(sizing: SizingInputs) -> SizedOption:
    """The recommended design under own meters."""
    scenario = sizing.community.changed(under_own_meters)
    pick = recommended_pick(scenario.site, sizing)
    genes = _starting_genes(sizing.searches.shared_meter.genes)
    bill_savers = cheapest_without_backup(scenario, genes[::_EVERY_NTH_FOR_BILL_SAVERS])
    with_shops = sizing.community_with_shops.changed(under_own_meters)
    return sized_microgrid(sizing, scenario, with_shops, pick, bill_savers)


def recommended_pick(site: Site, sizing: SizingInputs) -> pd.Series:
    """The row of picks.csv for a site under own meters.

    Unless it has had a search of its own, it is refined from what the search for a shared meter tried.
    """
    shared_meter, own_meters = sizing.searches.shared_meter, sizing.searches.own_meters
    if own_meters:
        return own_meters.picks[own_meters.picks["pick"] == "recommended"].iloc[0]
    genes = _starting_genes(shared_meter.genes)
    return recommend_again(site, replace(shared_meter, genes=genes), sizing.outage_sets)


def _starting_genes(tried: Array) -> Array:
    """A sample of the designs tried, with smaller copies: at export prices, little but the backup pays."""
    sample = tried[:: max(len(tried) // _STARTING_DESIGNS, 1)]
    without_panels = DesignSpace.shrunk(sample, pv_share=0, battery_share=0.3)
    with_few_panels = DesignSpace.shrunk(sample, pv_share=0.3, battery_share=0.5)
    return np.vstack([sample, without_panels, with_few_panels])
