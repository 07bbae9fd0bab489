"""One shop of a community, as a site of its own."""

from dataclasses import replace

import numpy as np

from wuigrid.microgrid.model.site import Site
from wuigrid.year import HOURS, Hourly

# Assumptions
OPEN_HOURS = range(8, 19)
CLOSED_LOAD_SHARE = 0.45  # fridges and freezers run on


def shop_load_kw(kwh_per_year: float) -> Hourly:
    """A shop's load, which is the same on every day."""
    day = np.where(np.isin(np.arange(24), OPEN_HOURS), 1, CLOSED_LOAD_SHARE)
    year = np.tile(day, HOURS // 24)
    return year * kwh_per_year / year.sum()


def one_shop(home: Site) -> Site:
    """A shop that buys its equipment and its fuel as this home does."""
    return replace(home, load_kw=shop_load_kw(home.households.shop_kwh))
