"""Where the buildings and homes in the study's hazard classes went."""

import numpy as np
import pandas as pd

from wuigrid.screening.forming.entries import Selection
from wuigrid.screening.geometry.dbscan import NOISE
from wuigrid.screening.region import points_in
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region


def left_out(
    stock: BuildingStock,
    clusters: pd.DataFrame,
    site_buildings: pd.DataFrame,
    selection: Selection,
    around: Surroundings,
) -> pd.DataFrame:
    """A row for each verdict of the paper's screen, with how many of its buildings no community holds."""
    rows = np.flatnonzero(stock.in_hazard_zone)
    cluster = stock.cluster[rows]
    verdicts = clusters["rejected_because"].replace("", "kept")
    reasons = [*sorted(set(verdicts)), "in_no_settlement"]
    elsewhere = len(reasons)
    reason_of_cluster = np.full(stock.cluster.max(initial=NOISE) + 2, elsewhere, np.int8)
    reason_of_cluster[clusters["cluster"]] = verdicts.map(reasons.index)
    reason_of_cluster[NOISE] = reasons.index("in_no_settlement")
    reason = reason_of_cluster[cluster]

    is_held = np.zeros(len(stock.cluster), bool)
    is_held[site_buildings["building"]] = True
    is_held, n_homes = is_held[rows], stock.n_homes[rows]
    counted = reason != elsewhere
    if selection.region != Region():
        in_region = points_in(selection.region, around, *stock.columns(rows, "longitude", "latitude"))
        if selection.screening.scope == "all_homes":  # only a community is in or out as a whole
            counted = in_region | is_held
            reasons += ["centred_outside_region"] * bool((counted & (reason == elsewhere)).any())
        else:
            counted &= in_region | (cluster != NOISE)  # a cluster's buildings are in or out with it

    counts = {}
    for suffix, which in (("", counted), ("_in_no_community", counted & ~is_held)):
        counts[f"n_buildings{suffix}"] = np.bincount(reason[which], minlength=len(reasons))
        counts[f"n_homes{suffix}"] = np.bincount(reason[which], n_homes[which], len(reasons)).astype(int)
    return pd.DataFrame({"reason": reasons, **counts})
