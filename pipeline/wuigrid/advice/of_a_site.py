"""Sizing, pricing and advice in one call, for a site in a notebook."""

import pandas as pd

from wuigrid.advice.table import advice_rows
from wuigrid.microgrid.model.site import Site
from wuigrid.options.pricing.step import price_options
from wuigrid.options.sizing.step import search_fronts, size_options


def advise(site: Site) -> pd.DataFrame:
    """The rows of advice.csv: for each group of customers, what each option would cost and avoid."""
    quantities = size_options(site, search_fronts(site))
    ledger = price_options(site.project, quantities).ledger
    return pd.DataFrame(advice_rows(site.project, quantities, ledger))
