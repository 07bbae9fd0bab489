"""Advice from quantities that are sized once and valued under many settings."""

import pandas as pd
from wuigrid.advice.table import advice_of
from wuigrid.options.pricing.step import price_options, project_of
from wuigrid.options.sizing.step import search_fronts, size_options
from wuigrid.settings.study import SiteSettings, overridden


class Adviser:
    def __init__(self, make_site, keys):
        self.keys = keys
        self.site = make_site(SiteSettings(**keys))
        self.quantities = size_options(self.site, search_fronts(self.site))

    def advice(self, **changes):
        project = project_of(self.quantities, SiteSettings(**overridden(self.keys, changes)))
        return advice_of(project, self.quantities, price_options(project, self.quantities).ledger)

    def __call__(self, **changes):
        return pd.DataFrame(self.advice(**changes).rows).set_index(["group", "option"])


def advised(table):
    """The option that each group is advised."""
    return dict(table.index[table.advised].tolist())
