"""How each use of electricity and water runs through a day, in PNNL's single-family prototype."""

from functools import cache

import pandas as pd

from wuigrid.bundle import bundled

WEEKEND_FACTORS = {"washer": 1.22, "dryer": 1.22, "dishwasher": 1.07}


@cache
def daily_profiles(weekend: bool = False) -> pd.DataFrame:
    profiles = pd.read_csv(bundled("resources/daily_profiles.csv"), comment="#", index_col="hour")
    return profiles * [WEEKEND_FACTORS.get(name, 1) if weekend else 1 for name in profiles]
