"""The paper's tests of size, hazard and wind (Perera et al. 2023, section 5.1)."""

import numpy as np
import pandas as pd

from wuigrid.settings.screening import Screening

SIZE_REASONS = ["too_many_buildings", "too_large"]
HAZARD_REASON = "outside_hazard_zone"


def judged(clusters: pd.DataFrame, screening: Screening) -> pd.DataFrame:
    """Add `hazard_share` and `rejected_because`, which is the first test failed, or blank."""
    in_zone = clusters[[f"n_{name}" for name in set(screening.hazard_classes)]].sum(axis=1)
    hazard_share = in_zone / clusters["n_buildings"]
    clusters = clusters.assign(hazard_share=hazard_share)
    too_big = [
        clusters["n_buildings"] > screening.max_buildings,
        clusters["area_km2"] > screening.max_area_km2,
    ]
    reasons = np.select(too_big, SIZE_REASONS, default=failed_test(clusters, screening))
    return clusters.assign(rejected_because=reasons)


def failed_test(communities: pd.DataFrame, screening: Screening) -> np.ndarray:
    """The first that each fails of the tests of hazard and wind, which hold at any size; or blank."""
    wind_m_s = communities["wind_m_s"]
    failed = {
        HAZARD_REASON: communities["hazard_share"] < screening.min_hazard_share - 1e-12,
        "no_wind_data": wind_m_s.isna() & (screening.min_wind_m_s > 0),
        "too_little_wind": wind_m_s < screening.min_wind_m_s - 1e-5,  # maps hold float32
    }
    return np.select(list(failed.values()), list(failed), default="")


def funnel(n_buildings: int, clusters: pd.DataFrame, dropped: dict[str, int]) -> pd.DataFrame:
    reasons = clusters["rejected_because"]
    counts = {
        "buildings": n_buildings,
        "clusters": len(clusters),
        "small": (~reasons.isin(SIZE_REASONS)).sum(),
        "in_hazard_zone": (~reasons.isin([*SIZE_REASONS, HAZARD_REASON])).sum(),
        "eligible": (reasons == "").sum(),
        **{f"dropped_{reason}": count for reason, count in dropped.items()},
    }
    return pd.DataFrame({"step": list(counts), "count": list(counts.values())})
