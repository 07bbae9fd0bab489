"""California's public safety power shutoffs, from the summary in resources/shutoffs.csv."""

from functools import cache

import numpy as np

from wuigrid.outages.events import Floats, OutagePattern
from wuigrid.settings.design.outages import shutoff_summary

_KNOTS = np.array([0, 0.10, 0.25, 0.50, 0.75, 0.90, 0.99, 1])
_KNOT_COLUMNS = ("p10_h", "p25_h", "p50_h", "p75_h", "p90_h", "p99_h", "max_h")
_GRID = np.linspace(0, 1, 2001)


@cache
def shutoff_record(utility: str, southern: bool = False) -> OutagePattern:
    """South of the equator the fire season comes half a year later."""
    row = shutoff_summary(utility)
    months, hours = (
        np.array(row[name].split(), float) for name in ("start_month_percent", "start_clock_hour_percent")
    )
    knots_h = np.array([0, *(row[name] for name in _KNOT_COLUMNS)], float)
    quantiles_h = _quantiles_with_mean(knots_h, float(row["mean_h"]))
    return OutagePattern(
        float(row["rate_per_year"]),
        np.roll(months / months.sum(), 6 * southern),
        hours / hours.sum(),
        lambda share: np.interp(share, _GRID, quantiles_h),
    )


def _quantiles_with_mean(knots_h: Floats, mean_h: float) -> Floats:
    """A quantile curve through the record's percentiles that also has its mean.

    No two-parameter family meets the median and both tails. Straight lines between the percentiles
    overstate the mean, since the density falls above the median, so those lines sag by one common amount.
    """
    segment = np.minimum(np.searchsorted(_KNOTS, _GRID, side="right") - 1, len(_KNOTS) - 2)
    along = (_GRID - _KNOTS[segment]) / np.diff(_KNOTS)[segment]
    low, high = 1e-6, 20.0
    for _ in range(30):
        sag = (low + high) / 2
        rise = np.where(_GRID > 0.5, np.expm1(sag * along) / np.expm1(sag), along)
        quantiles_h = knots_h[segment] + rise * np.diff(knots_h)[segment]
        too_long = (quantiles_h[1:] + quantiles_h[:-1]).mean() / 2 > mean_h
        low, high = (sag, high) if too_long else (low, sag)
    return quantiles_h
