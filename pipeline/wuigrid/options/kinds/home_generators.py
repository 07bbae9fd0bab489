"""A propane standby generator at each home, chosen by trying every set and tank."""

from itertools import product

import numpy as np

from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score_once
from wuigrid.microgrid.search.picks import misses, shortfall
from wuigrid.options.quantities import SizedOption
from wuigrid.options.sizing.homes import GENERATOR_SIZES_KW
from wuigrid.options.sizing.standby import standby_offers
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.settings.group_table import groups_of

TANKS_LITRES = (757.0, 1514.0, 3028.0)  # 250 to 1,000 gallons, filled to 80%; an assumption


def size(sizing: SizingInputs) -> SizedOption:
    """The cheapest set and tank that serve the target, or else those that come nearest.

    Panels would save the same beside a generator as without one, so they are left out of both sides.
    """
    home = sizing.homes.home
    sizes = product(GENERATOR_SIZES_KW, TANKS_LITRES)
    systems = as_records(*(Design(generator_kw=kw, tank_litres=litres) for kw, litres in sizes))
    scores = score_once(home.site, systems, home.outages)
    # Every set that holds runs the same hours, so too many of those must not favour a set that trips.
    short_of_load = shortfall(home.site, scores | {"generator_hours": np.zeros(len(systems))})
    missed_by = misses(home.site, scores)
    chosen = np.lexsort((scores["npc_usd"], missed_by > 0, short_of_load))[0]
    (outcome,) = home.outcomes_with_backup(systems[[chosen]])
    return SizedOption(
        sizing.homes.outcome_of([(1.0, outcome)]),
        without_backup=[sizing.community.today.setup],
        meets_target=bool(missed_by[chosen] == 0),
        offers=standby_offers(sizing.home_for_offers, systems, groups_of("home"))
        if sizing.wants_offers
        else None,
    )
