"""Peak over mean of a few stock homes, beside that of ten metered homes in Fontana.

With --fit, the spread of cooling is first fitted anew, to the summer of the other metered homes.
"""

import argparse
import sys
from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from wuigrid.demand import stock_mix
from wuigrid.demand.community import home_loads
from wuigrid.settings.design.loads import Loads
from wuigrid.year import MONTH

from benchmarks.places import Located, locate
from benchmarks.reference import reference_data
from benchmarks.targets import meets

AS_IS = Loads(heating=("as_is",))
WHOLE_YEARS = [f"home{number:02}" for number in (1, 2, 3, 8, 9, 10, 11, 13, 16, 17)]
SUMMER = (7, 8, 9)
GAP_KW, MOST_GAP_H, LEAST_DAYS = 0.02, 2, 45


def groups_kw(fontana: Located, n_homes: int, n_groups: int) -> np.ndarray:
    houses = fontana.houses(AS_IS)
    places = (replace(fontana.place, n_homes=n_homes, seed=seed) for seed in range(n_groups))
    return np.array([place.n_homes * home_loads(houses, AS_IS, place).kw["as_is"] for place in places])


def day_and_duration(days: np.ndarray) -> np.ndarray:
    """The mean day and twenty points of the load duration curve, over the mean load."""
    return np.r_[days.mean(axis=0), np.quantile(days, np.linspace(0.025, 0.975, 20))] / days.mean()


def fit(fontana: Located, metered: pd.DataFrame) -> tuple[float, float]:
    """A meter's gaps read as no load, which would pass for a peaky home, so their days are left out."""
    summer = metered.iloc[1:-23].query(f"month in {SUMMER}")  # whole days
    homes = summer.filter(like="home").drop(columns=WHOLE_YEARS).to_numpy().T
    homes = homes.reshape(len(homes), -1, 24)
    whole = (homes < GAP_KW).sum(axis=2) <= MOST_GAP_H
    homes = np.where(whole[..., None], homes, np.nan)[whole.sum(axis=1) >= LEAST_DAYS]
    real = day_and_duration(np.nanmean(homes / np.nanmean(homes, axis=(1, 2), keepdims=True), axis=0))

    def misses(figures: np.ndarray) -> np.ndarray:
        with patch.object(stock_mix, "COOLING_SPREAD", figures):
            ours = groups_kw(fontana, len(homes), 10)[:, np.isin(MONTH, SUMMER)]
        return np.mean([day_and_duration(kw.reshape(-1, 24)) for kw in ours], axis=0) - real

    exponent, all_day_share = least_squares(misses, (1, 0), bounds=(0, 1), diff_step=1e-3).x.round(2)
    return float(exponent), float(all_day_share)


def main(refit: bool = False) -> int:
    metered = pd.read_csv(reference_data() / "homes/fontana_17_homes_hourly.csv")
    (fontana,) = locate(pd.DataFrame({"longitude": [-117.46], "latitude": [34.14]}))
    if refit:
        stock_mix.COOLING_SPREAD = fit(fontana, metered)
        print(f"COOLING_SPREAD = {stock_mix.COOLING_SPREAD}")
    met = []
    for n_homes in (1, 2, 5, 10):
        real_kw = [metered[list(some)].sum(axis=1) for some in combinations(WHOLE_YEARS, n_homes)]
        ours_kw = groups_kw(fontana, n_homes, 60)
        ours, real = (np.mean([kw.max() / kw.mean() for kw in groups]) for groups in (ours_kw, real_kw))
        what = f"{n_homes} homes, peak over mean {ours:.2f} against {real:.2f}"
        met.append(meets(what, abs(ours / real - 1), "at most", 0.2))
    print(f"kWh a home: {ours_kw[0].sum() / n_homes:,.0f} against {real_kw[0].sum() / n_homes:,.0f}")
    return int(not all(met))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    sys.exit(main(parser.parse_args().fit))
