"""How the recommended design and its cost move with prices and with the shutoff rate."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.optimise import Optimum, recommend_again
from wuigrid.microgrid.search.shutoff_sets import ShutoffSets, shutoff_sets

_PRICE_FACTORS, _RATE_FACTORS = (0.7, 1.3), (0.5, 2.0)
_EVERY_NTH_DESIGN = 3  # of those that the first search tried; the reference designs are a start too
_COLUMNS = (
    "pv_kw wind_kw battery_kwh generator_kw capital_usd usd_per_home_month shutoff_served_share meets_target"
)


class _Variation(NamedTuple):
    parameter: str
    factor: float
    site: Site
    outage_sets: ShutoffSets


def _variations(site: Site) -> Iterator[_Variation]:
    prices = site.prices
    outage_sets = shutoff_sets(site)  # no price changes them
    for by in _PRICE_FACTORS:
        tables = {
            "battery_price": replace(prices, battery=prices.battery.scaled(by)),
            "pv_price": replace(prices, pv_usd_per_kw=by * prices.pv_usd_per_kw),
            "fuel_price": replace(prices, fuel_usd_per_litre=by * prices.fuel_usd_per_litre),
        }
        for parameter, table in tables.items():
            yield _Variation(parameter, by, site.at_prices(table), outage_sets)
        yield _Variation("electricity_price", by, replace(site, tariff=site.tariff.scaled(by)), outage_sets)
    if site.outages.fixed is None and site.outages.rate_per_year:
        for by in _RATE_FACTORS:
            varied = replace(
                site, outages=replace(site.outages, rate_per_year=by * site.outages.rate_per_year)
            )
            yield _Variation("shutoff_rate", by, varied, shutoff_sets(varied))


def _row(parameter: str, factor: float, recommended: pd.Series, grid_only_usd: float) -> dict[str, Any]:
    return {
        "parameter": parameter,
        "factor": factor,
        **recommended[_COLUMNS.split()].to_dict(),
        "grid_only_usd_per_home_month": grid_only_usd,
    }


def sensitivity(site: Site, base: Optimum) -> pd.DataFrame:
    """Size the recommended design again with each input raised and lowered. Factor 1 repeats `base`."""
    rows = []
    earlier = replace(base, genes=base.genes[::_EVERY_NTH_DESIGN])
    for parameter, factor, varied, outage_sets in _variations(site):
        # With no equipment every outage loses all its load, so the smallest set is exact.
        grid_only = score(varied, as_records(Design()), outage_sets.search, built=False)
        recommended = recommend_again(varied, earlier, outage_sets)
        rows.append(_row(parameter, factor, recommended, grid_only["usd_per_home_month"].item()))
    picks = base.picks.set_index("pick")
    for parameter in dict.fromkeys(row["parameter"] for row in rows):
        rows.append(
            _row(parameter, 1.0, picks.loc["recommended"], picks.loc["grid_only", "usd_per_home_month"])
        )
    return pd.DataFrame(rows).sort_values(["parameter", "factor"], ignore_index=True)
