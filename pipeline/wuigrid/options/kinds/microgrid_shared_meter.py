"""The microgrid of Perera et al. 2023: one plant behind one meter, which offsets the homes' bills."""

import numpy as np

from wuigrid.microgrid.model.design import as_records
from wuigrid.options.quantities import SizedOption
from wuigrid.options.sizing.microgrids import cheapest_without_backup, sized_microgrid
from wuigrid.options.sizing.step import SizingInputs


def size(sizing: SizingInputs) -> SizedOption:
    """The search's recommended design; or its cheapest microgrid, if it recommends buying nothing."""
    search = sizing.searches.shared_meter
    recommended, cheapest = (search.picks.iloc[search.row_of(pick)] for pick in ("recommended", "cheapest"))
    bill_savers = as_records(search.design("cheapest"))
    if sizing.site.settings.search.limits:  # they bind that pick, but not those who go without backup
        bill_savers = np.concatenate([bill_savers, cheapest_without_backup(sizing.community, search.genes)])
    pick = cheapest if recommended["capital_usd"] == 0 and cheapest["meets_target"] else recommended
    return sized_microgrid(sizing, sizing.community, sizing.community_with_shops, pick, bill_savers)
