"""The paper's rating of 27 technologies (Table 2), used to drop candidates."""

import pandas as pd

from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.settings.facility.hybrid import Conditions, Hybrid

_RANK = {"low": 0, "adequate": 1, "high": 2}


def ratings(settings: Hybrid) -> pd.DataFrame:
    """Every technology, with whether it `passes` the facility's least ratings."""
    table = pd.read_csv(bundled("resources/backup_ratings.csv"), comment="#", keep_default_na=False)
    passes = pd.Series(True, index=table.index)
    for aspect, least in settings.min_rating.items():
        passes &= table[aspect].map(_RANK) >= _RANK[least]
    return table.assign(passes=passes)


def preselected(conditions: Conditions, settings: Hybrid) -> Conditions:
    passing = set(ratings(settings).query("passes")["candidate"])
    candidates = [name for name in conditions.candidates or [] if name in passing]
    if not candidates:
        raise InputError("hybrid.min_rating leaves no candidate. Lower a rating, or name other candidates.")
    return conditions.model_copy(update={"candidates": candidates})
