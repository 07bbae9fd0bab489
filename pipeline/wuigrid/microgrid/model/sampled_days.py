"""A third of the year's days, weighted to stand for all, on which a search explores."""

import numpy as np

from wuigrid.compiling import cached
from wuigrid.microgrid.kernel.lanes import REPEATED, Array, Records

_ONE_DAY_IN = 3
_MOST_MISSED_SHARE = 0.005  # of the load may lie in tariff periods that no sampled day has


def with_sampled_days(hours: Records) -> Records:
    """The same year with most days marked as repeats. Each tariff period keeps its energy."""
    load_kw, sun_kw = hours["load_kw"].astype(float), hours["pv_kw_per_kw"].astype(float)
    series = [load_kw, sun_kw, sun_kw * hours["sell_usd"], hours["turbine_kw"] * (hours["turbine_kw"] > 0)]
    by_day = np.array(series).reshape(len(series), -1, 24).sum(axis=2).T
    by_day /= np.maximum(np.abs(by_day).mean(axis=0), 1e-12)
    by_day[:, -1] /= 4  # wind is so fickle that it would otherwise decide alone
    is_sampled = np.repeat(_balanced_days(by_day), 24)

    bins, kwh = hours["bin"], hours["weight"] * load_kw
    all_kwh, sampled_kwh = np.bincount(bins, kwh), np.bincount(bins, kwh * is_sampled)
    if all_kwh[sampled_kwh == 0].sum() > _MOST_MISSED_SHARE * all_kwh.sum():
        return hours
    scale = np.divide(
        all_kwh, sampled_kwh, out=np.full(len(all_kwh), float(_ONE_DAY_IN)), where=sampled_kwh > 0
    )
    sampled = hours.view(np.uint8).copy().view(hours.dtype)  # as records, it copies field by field
    sampled["weight"] *= scale[bins]
    sampled["grid"][~is_sampled] = REPEATED
    sampled["charge_row"] = _charge_rows(is_sampled[::24])
    return sampled


def _charge_rows(is_sampled: Records) -> Records:
    """Only sampled days have rows. Any other starts as the last of them ended, and then has its charge."""
    rows = 24 * (np.cumsum(is_sampled)[:, None] - 1) + np.arange(24)
    rows[~is_sampled, 0] += 24
    return rows.ravel()


@cached()
def _balanced_days(by_day: Array) -> Records:
    """From each few days, the one that keeps the sample's running totals nearest to the year's."""
    is_sampled = np.zeros(len(by_day), np.bool_)
    owed = np.zeros(by_day.shape[1])
    for first in range(0, len(by_day), _ONE_DAY_IN):
        days = by_day[first : first + _ONE_DAY_IN]
        owed += days.sum(axis=0)
        # The year's first day has none before it to repeat.
        chosen = ((owed - len(days) * days) ** 2).sum(axis=1).argmin() if first else 0
        is_sampled[first + chosen] = True
        owed -= len(days) * days[chosen]
    return is_sampled
