"""The homes among the communities' buildings, a row each."""

import numpy as np
import pandas as pd


def home_rows(site_buildings: pd.DataFrame) -> pd.DataFrame:
    """The buildings that are homes, each repeated for its dwellings, so that means are over homes."""
    homes = site_buildings[site_buildings["is_home"].astype(bool)]
    if "n_homes" not in homes or (homes["n_homes"] == 1).all():  # older results count no dwellings
        return homes
    return homes.iloc[np.repeat(np.arange(len(homes)), homes["n_homes"])].reset_index(drop=True)
