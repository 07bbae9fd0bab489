"""Each community's shops: how many its footprints show, and what one uses by the bills."""

import numpy as np
import pandas as pd

from wuigrid.conditions.billed_months import BILLED_COLUMNS, usual_years
from wuigrid.conditions.households import usual_shops
from wuigrid.conditions.zip_areas import ZipAreas, ZipCentres, neighbours_of
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.meters.billed_use import read_commercial_use
from wuigrid.screening.shape import LEAST_SHOP_M2

# An assumption. A higher mean is that of a few large customers.
USUAL_KWH_A_YEAR = (2_000, 120_000)


def count_shops(sites: pd.DataFrame, site_buildings: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The number of `shops` among each community's footprints.

    It is NaN where fewer than half of the buildings have a use, unless those few already show more shops than
    a place of that size usually has.
    """
    ids = pd.Index(sites["community_id"], name="community_id")
    facts = site_buildings.reindex(columns=["is_business", "area_m2"]).astype(float)
    buildings = pd.DataFrame(
        {
            "is_shop": (facts["is_business"] == 1) & ~(facts["area_m2"] < LEAST_SHOP_M2),
            "is_told": facts["is_business"].notna(),
            "n_homes": site_buildings.get("n_homes", site_buildings["is_home"]).astype(int),
        }
    ).groupby(site_buildings["community_id"])
    counts = buildings.sum()
    most_have_a_use = buildings["is_told"].mean() >= 0.5
    more_than_usual = counts["is_shop"] > counts["n_homes"].map(usual_shops)
    shops = counts["is_shop"].where(most_have_a_use | more_than_usual)
    return shops.reindex(ids).astype(float).rename("shops").reset_index(), []


def find_shop_use(
    sites: pd.DataFrame, billed_use: GeoInput | None, zip_areas: ZipAreas | None
) -> tuple[pd.DataFrame, list[str]]:
    """`shop_kwh_per_year`, which is the mean commercial account's or NaN, and `shop_use_basis`."""
    table = pd.DataFrame({"community_id": sites["community_id"].to_numpy()})
    table = table.assign(shop_kwh_per_year=np.nan, shop_use_basis="default")
    if billed_use is None or zip_areas is None:
        return table, []
    warnings: list[str] = []
    try:
        months = read_commercial_use(billed_use, warnings)
    except InputError as error:  # the homes' bills are still of use
        return table, [f"{error} Until then, shops take their default use."]
    if months.empty:
        return table, warnings
    bills = usual_years(months)
    bills["kwh"] = bills[BILLED_COLUMNS].sum(axis=1)
    bills = bills[bills["kwh"].between(*USUAL_KWH_A_YEAR)]
    placed = zip_areas.centres.join(bills["kwh"], on="zip_code", how="inner")
    centres = ZipCentres.of(placed)

    def use_at(code: str, longitude: float, latitude: float) -> tuple[float, str]:
        if code in bills.index:
            return bills.loc[code, "kwh"], "regional" if bills.loc[code, "pooled"] else "local"
        rows, nearness = neighbours_of(centres, longitude, latitude)
        if not len(rows):
            return np.nan, "default"
        return np.average(placed["kwh"].iloc[rows], weights=nearness), "regional"

    found = list(map(use_at, zip_areas.of_sites, sites["longitude"], sites["latitude"]))
    table["shop_kwh_per_year"] = np.round([kwh for kwh, _ in found])
    table["shop_use_basis"] = [basis for _, basis in found]
    return table, warnings
