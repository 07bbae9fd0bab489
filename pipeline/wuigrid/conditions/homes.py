"""The kinds and sizes of each community's homes, from whatever its buildings tell."""

import numpy as np
import pandas as pd

from wuigrid.demand.place import AREA_EXPONENT, NEWER_FROM_YEAR, USUAL_HOMES, USUAL_MOBILE_SHARE
from wuigrid.screening.home_rows import home_rows

# Assumptions. A house's upper floors make up for its garage and eaves; a manufactured home has only eaves.
FLOOR_PER_FOOTPRINT = {"older": 1.0, "newer": 1.0, "manufactured": 0.9}
LEAST_FLOOR_M2 = 40.0
MOST_FLOOR_M2 = 500.0
_BUILDING_FACTS = ["area_m2", "year_built", "is_manufactured"]


def find_homes(
    sites: pd.DataFrame, site_buildings: pd.DataFrame, around: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """`<kind>_share` and `<kind>_floor_m2` for older, newer and manufactured homes, and their bases.

    What a building does not tell is taken from the usual homes, but for the `mobile_share` that `around` has
    for its community. A basis is `local` where at least half of a community's homes tell.
    """
    ids = pd.Index(sites["community_id"], name="community_id")
    homes = home_rows(site_buildings)
    if "n_homes" in homes:  # each dwelling has its share of the building
        homes = homes.assign(area_m2=homes["area_m2"] / homes["n_homes"])
    facts = homes.reindex(columns=_BUILDING_FACTS).astype(float)  # older results have only the area

    def community_mean(values: pd.Series) -> pd.Series:
        return values.groupby(homes["community_id"]).mean().reindex(ids)

    zip_code = pd.DataFrame({"mobile_share": np.nan, "mobile_basis": "default"}, ids)
    if around is not None:
        zip_code = around.set_index("community_id")
    mobile_share = zip_code["mobile_share"].fillna(USUAL_MOBILE_SHARE)
    chance_of_kind = _chances_of_kinds(facts, homes["community_id"].map(mobile_share).astype(float))
    without_buildings = _chances_of_kinds(pd.DataFrame(np.nan, ids, _BUILDING_FACTS), mobile_share)
    table = pd.DataFrame(index=ids)
    for usual in USUAL_HOMES:
        chance = chance_of_kind[usual.kind]
        share = community_mean(chance)
        floor_m2 = (FLOOR_PER_FOOTPRINT[usual.kind] * facts["area_m2"]).clip(LEAST_FLOOR_M2, MOST_FLOOR_M2)
        relative_use = floor_m2.fillna(usual.floor_m2) ** AREA_EXPONENT
        # The area of the home that uses as much as these do on average.
        typical_m2 = (community_mean(chance * relative_use) / share) ** (1 / AREA_EXPONENT)
        table[f"{usual.kind}_share"] = share.fillna(without_buildings[usual.kind]).round(4)
        table[f"{usual.kind}_floor_m2"] = typical_m2.fillna(usual.floor_m2).round(1)
    share_with_facts = community_mean(facts.notna().any(axis=1))
    table["homes_basis"] = np.where(share_with_facts >= 0.5, "local", "default")
    share_with_make = community_mean(facts["is_manufactured"].notna())
    table["mobile_basis"] = zip_code["mobile_basis"].mask(share_with_make >= 0.5, "local")
    return table.reset_index(), []


def _chances_of_kinds(facts: pd.DataFrame, mobile_share: pd.Series) -> dict[str, pd.Series]:
    """The chance that each home is older, newer or manufactured."""
    usual_share = {usual.kind: usual.share for usual in USUAL_HOMES}
    manufactured = facts["is_manufactured"].fillna(mobile_share)
    usual_newer = usual_share["newer"] / (usual_share["newer"] + usual_share["older"])
    newer = (facts["year_built"] >= NEWER_FROM_YEAR).astype(float)
    newer = newer.where(facts["year_built"].notna(), usual_newer)
    return {
        "older": (1 - manufactured) * (1 - newer),
        "newer": (1 - manufactured) * newer,
        "manufactured": manufactured,
    }
