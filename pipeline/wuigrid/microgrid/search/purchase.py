"""What buying a pick involves: its units, its land, the range of its cost, and when it is paid back."""

import numpy as np

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.economics import Scores
from wuigrid.microgrid.model.generators import count_sets
from wuigrid.microgrid.model.parts import Parts, parts_of, payback_years, tax_credit_usd
from wuigrid.microgrid.model.prices import capital_range_usd
from wuigrid.microgrid.model.site import Site

NET_BILLING_MOST = 1.5  # of yearly use, and over 1 only by attestation (recalled)
LAND_M2_PER_KW = 6 * 4046.856 / 1000  # REopt.jl's 6 acres a MW


def _parts(site: Site, designs: Designs, picks: Scores) -> Parts:
    wear = np.nan_to_num(1 / picks["battery_life_years"])
    return parts_of(site.project, designs, wear, picks["generator_hours"], has_controls=True)


def paid_back_in_years(site: Site, designs: Designs, picks: Scores) -> Array:
    fuel_usd = picks["fuel_litres"] * site.prices.fuel_usd_per_litre
    running_usd = picks["bill_usd_per_year"] + picks["upkeep_usd_per_year"] + fuel_usd
    if site.settings.finance.include_lost_load:
        running_usd += picks["lost_load_usd_per_year"]
    saved_usd = running_usd[picks["pick"] == "grid_only"].item() - running_usd
    years = payback_years(site.project, _parts(site, designs, picks), saved_usd)
    return np.where(picks["capital_usd"] > 0, years, np.nan)


def purchase_columns(site: Site, designs: Designs, picks: Scores) -> Scores:
    settings = site.settings
    low_usd, high_usd = capital_range_usd(site.prices, picks["capital_usd"])
    share_of_use = designs["pv_kw"] * site.new_pv_kw_per_kw.sum() / site.load_kw.sum()
    return {
        "capital_low_usd": low_usd,
        "capital_high_usd": high_usd,
        "tax_credit_usd": tax_credit_usd(site.prices, _parts(site, designs, picks)),
        "battery_modules": site.prices.battery.modules(designs["battery_kwh"], designs["battery_kw"]),
        "generator_sets": count_sets(settings.generator, designs["generator_kw"]),
        "pv_land_m2": designs["pv_kw"] * LAND_M2_PER_KW * (settings.pv.mounting == "ground"),
        "pv_share_of_use": share_of_use,
        "beyond_net_billing": (share_of_use > NET_BILLING_MOST) & (site.export_limit_kw > 0),
    }
