"""Cut homes into neighbourhoods, towns' cores and areas of scattered homes. All figures are assumptions."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from wuigrid.screening.geometry.dbscan import NOISE, grid_dbscan

BUILT_UP_M, BUILT_UP_HOMES = 200.0, 5  # ground is built up where so many homes stand within this distance
FRINGE_M = 500.0  # a home or other building this near to a community's homes is part of it
FEWEST_HOMES, USUAL_HOMES, MOST_HOMES = 30, 300, 450  # of a neighbourhood
LEEWAY_HOMES = 50  # how far a cut may move to pass through open ground
# An area of scattered homes shares only its weather and outages, and so may be longer.
LONGEST_M = {"neighbourhood": 5000.0, "scattered": 20_000.0}
SHOPS_APART_M, FEWEST_CORE_SHOPS = 200.0, 5
CORE_REACH_M, MOST_CORE_HOMES = 400.0, 150
NONE = -1


@dataclass(frozen=True)
class Part:
    """One community. `homes` and `others` are positions in the arrays that were cut."""

    kind: str
    homes: np.ndarray
    others: np.ndarray
    is_core: bool


def cut(homes_m: np.ndarray, place: np.ndarray, others_m: np.ndarray, is_shop: np.ndarray) -> list[Part]:
    """Every home goes to one part, and every other building to that of the nearest home, if one is near.

    Positions are rows of x and y, sorted, so that ties always fall the same way. `place` numbers the polygon
    that each home stands in, and no neighbourhood crosses from one to another.
    """
    if not len(homes_m):
        return []
    town = _towns(homes_m, place)
    beside = _nearest(homes_m, others_m)
    shops = np.flatnonzero(is_shop & (beside != NONE))
    shops_of_town = _members(town[beside[shops]])

    groups: list[tuple[str, np.ndarray]] = []
    shops_of_core = {}
    for number, homes in _members(town).items():
        if number != NONE and number in shops_of_town:
            own_shops = shops[shops_of_town[number]]
            in_core, shop_in_core = _core(homes_m[homes], others_m[own_shops])
            if in_core.any():
                shops_of_core[len(groups)] = own_shops[shop_in_core]
                groups.append(("neighbourhood", homes[in_core]))
                homes = homes[~in_core]
        kind = "scattered" if number == NONE else "neighbourhood"
        groups += [(kind, part) for part in _halved(homes_m, homes, kind)]

    part_of_home = np.empty(len(homes_m), np.int32)
    for number, (_, homes) in enumerate(groups):
        part_of_home[homes] = number
    part_of_other = np.where(beside == NONE, NONE, part_of_home[beside])
    for number, core_shops in shops_of_core.items():
        part_of_other[core_shops] = number
    others = _members(part_of_other)
    return [
        Part(kind, homes, others.get(number, homes[:0]), is_core=number in shops_of_core)
        for number, (kind, homes) in enumerate(groups)
    ]


def _towns(homes_m: np.ndarray, place: np.ndarray) -> np.ndarray:
    """Each home's town, or NONE. A town is a stretch of built-up ground in one place, with its fringe."""
    town, n_patches = np.full(len(homes_m), NONE), 0
    for homes in _members(place).values():
        patch = grid_dbscan(homes_m[homes, 0], homes_m[homes, 1], BUILT_UP_M, BUILT_UP_HOMES)[0]
        built_up = patch != NOISE
        town[homes[built_up]] = n_patches + patch[built_up]
        n_patches += patch.max() + 1
    in_town = (town != NONE) & (np.bincount(town + 1)[town + 1] >= FEWEST_HOMES)
    # As a third coordinate, the place puts those of another out of reach.
    apart_m = np.column_stack([homes_m, 2 * FRINGE_M * place])
    beside = _nearest(apart_m[in_town], apart_m[~in_town])
    town[~in_town] = np.append(town[in_town], NONE)[beside]
    return town


def _core(homes_m: np.ndarray, shops_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which of a town's homes and shops make its core: its largest group of shops, and the nearest homes."""
    home_in_core, shop_in_core = np.zeros(len(homes_m), bool), np.zeros(len(shops_m), bool)
    group = grid_dbscan(shops_m[:, 0], shops_m[:, 1], SHOPS_APART_M, FEWEST_CORE_SHOPS)[0]
    if (group == NOISE).all():
        return home_in_core, shop_in_core
    shop_in_core = group == np.bincount(group[group != NOISE]).argmax()
    distance_m, _ = KDTree(shops_m[shop_in_core]).query(homes_m, distance_upper_bound=CORE_REACH_M)
    near = np.flatnonzero(np.isfinite(distance_m))
    home_in_core[near[np.argsort(distance_m[near], kind="stable")[:MOST_CORE_HOMES]]] = True
    if home_in_core.any() and (~home_in_core).sum() < FEWEST_HOMES:
        home_in_core[:] = True
    return home_in_core, shop_in_core


def _halved(points_m: np.ndarray, members: np.ndarray, kind: str) -> Iterator[np.ndarray]:
    """Cut a group across its length, at the widest gap near the middle, until each part is small enough."""
    if not len(members):
        return
    centred_m = points_m[members] - points_m[members].mean(axis=0)
    x_m, y_m = centred_m.T
    angle = np.arctan2(2 * (x_m * y_m).sum(), (x_m**2 - y_m**2).sum()) / 2  # of the principal axis
    along_m = x_m * np.cos(angle) + y_m * np.sin(angle)
    fewest = FEWEST_HOMES if kind == "neighbourhood" else 1
    is_too_long = np.ptp(along_m) > LONGEST_M[kind] and len(members) >= 2 * fewest
    if len(members) <= MOST_HOMES and not is_too_long:
        yield members
        return
    order = np.argsort(along_m)
    along_m = along_m[order]
    if len(members) > MOST_HOMES:
        n_parts = round(len(members) / USUAL_HOMES)
        even = len(members) * (n_parts // 2) // n_parts
        first, last = even - LEEWAY_HOMES, even + LEEWAY_HOMES
    else:
        thirds = along_m.searchsorted(along_m[0] + np.ptp(along_m) * np.array([1, 2]) / 3)
        first, last = thirds.clip(fewest, len(members) - fewest)
    at = first + np.diff(along_m[first - 1 : last + 1]).argmax()
    yield from _halved(points_m, members[order[:at]], kind)
    yield from _halved(points_m, members[order[at:]], kind)


def _nearest(points_m: np.ndarray, to_m: np.ndarray) -> np.ndarray:
    """For each of `to_m`, the nearest of the points within FRINGE_M, or NONE."""
    if not len(points_m) or not len(to_m):
        return np.full(len(to_m), NONE)
    tree = KDTree(points_m, leafsize=32, balanced_tree=False, compact_nodes=False)
    distance_m, nearest = tree.query(to_m, distance_upper_bound=FRINGE_M)
    return np.where(np.isfinite(distance_m), nearest, NONE)


def _members(labels: np.ndarray) -> dict[int, np.ndarray]:
    return pd.Series(labels).groupby(labels).indices
