"""`screening.scope: all_homes`: give every home in the hazard zones to exactly one community."""

from dataclasses import replace

import numpy as np

from wuigrid.io.geo.building_use import Business
from wuigrid.io.geo.crs import DEGREES, transformer
from wuigrid.screening.forming.claim import Claim
from wuigrid.screening.forming.cut import Part, cut
from wuigrid.screening.ids import community_ids
from wuigrid.screening.region import points_in
from wuigrid.screening.shape import LEAST_SHOP_M2
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region

ID_SUFFIXES = {"neighbourhood": "-n", "scattered": "-s"}  # so that none takes the id of a cluster


def with_all_homes(
    claims: list[Claim], stock: BuildingStock, region: Region, around: Surroundings
) -> list[Claim]:
    """The claims without overlaps, and new ones for the homes that they leave.

    Where claims overlap, a polygon goes before a cluster, and then the one with fewer buildings.
    """
    is_free = np.ones(len(stock.cluster), bool)
    kept = []
    for claim in sorted(claims, key=lambda each: (each.shape is None, len(each.rows), each.community_id)):
        rows = claim.rows[is_free[claim.rows]]
        is_free[rows] = False
        if len(rows) or claim.origin != "eligible":
            kept.append(replace(claim, rows=rows))
    taken = {claim.community_id for claim in kept}
    return kept + _cut_claims(np.flatnonzero(is_free & stock.in_hazard_zone), stock, region, around, taken)


def _cut_claims(
    rows: np.ndarray, stock: BuildingStock, region: Region, around: Surroundings, taken: set[str]
) -> list[Claim]:
    x_m, y_m, longitude, latitude, business, area_m2 = stock.columns(
        rows, "x_m", "y_m", "longitude", "latitude", "business", "area_m2"
    )
    in_region = np.flatnonzero(points_in(region, around, longitude, latitude))
    in_order = in_region[np.lexsort((y_m[in_region], x_m[in_region]))]
    is_home = stock.is_home[rows[in_order]]
    homes, others = in_order[is_home], in_order[~is_home]
    homes_m, others_m = (np.column_stack([x_m[which], y_m[which]]) for which in (homes, others))
    place = around.place_rows(longitude[homes], latitude[homes])
    is_shop = (business[others] == Business.YES) & ~(area_m2[others] < LEAST_SHOP_M2)
    parts = cut(homes_m, place, others_m, is_shop)
    return [
        Claim(
            community_id,
            "cut",
            part.kind,
            rows[np.concatenate([homes[part.homes], others[part.others]])],
            place_row=place[part.homes[0]] if part.kind == "neighbourhood" else -1,
            is_core=part.is_core,
        )
        for community_id, part in zip(_ids(parts, homes_m, stock.crs, taken), parts, strict=True)
    ]


def _ids(parts: list[Part], homes_m: np.ndarray, crs: str, taken: set[str]) -> list[str]:
    """The geohash of the centre of each part's homes, and a letter for its kind."""
    if not parts:
        return []
    centres_m = np.array([homes_m[part.homes].mean(axis=0) for part in parts])
    longitude, latitude = transformer(crs, DEGREES).transform(centres_m[:, 0], centres_m[:, 1])
    cells = community_ids(longitude, latitude, np.array([len(part.homes) for part in parts]))
    ids = [cell + ID_SUFFIXES[part.kind] for cell, part in zip(cells, parts, strict=True)]
    return [f"{name}2" if name in taken else name for name in ids]  # an entry may draw one anew
