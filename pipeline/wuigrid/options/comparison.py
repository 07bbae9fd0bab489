"""Sizing and pricing in one call, for a site in a notebook."""

import pandas as pd

from wuigrid.microgrid.model.site import Site
from wuigrid.options.pricing.step import Comparison, price_options
from wuigrid.options.sizing.step import search_fronts, size_options


def compare(site: Site) -> Comparison:
    """Search a site's front, size every option, and price them."""
    return price_options(site.project, size_options(site, search_fronts(site), with_offers=False))


def compare_options(site: Site) -> pd.DataFrame:
    """The rows of options.csv: each way to keep the lights on, sized, priced and judged."""
    return pd.DataFrame(compare(site).rows)
