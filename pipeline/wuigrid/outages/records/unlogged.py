"""Lengths and seasons for outages of which only the yearly count and hours are known.

They are split into ordinary faults and storms, in the one way that keeps both the count and the hours.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtri

from wuigrid.outages.events import NO_OUTAGES, Floats, OutagePattern, Tally
from wuigrid.year import DAYS_IN_MONTH

# Lengths are lognormal. A fault's are those of PG&E's fast trips, with a mean of 3.1 h and a median of 2.2.
FAULT_MEAN_H = 3.1
FAULT_LOG_SPREAD = 0.83
# Assumptions: half of a storm's outages are over within a day, and one in fifty lasts a week.
STORM_MEAN_H = 36.0
STORM_LOG_SPREAD = 1.0
STORM_MONTH_SHARE = np.array([0.25, 0.2, 0.15, 0.03, 0, 0, 0, 0, 0, 0.03, 0.09, 0.25])
# Assumptions, which bound what is left when one record is taken from another.
SHORTEST_MEAN_H = 5 / 60
LONGEST_MEAN_H = 120.0
_TAIL = 2e-3  # lengths stop this far from either end of their distribution
_ANY_HOUR = np.full(24, 1 / 24)


@dataclass(frozen=True)
class Unlogged:
    faults: Tally
    storms: Tally


def faults_and_storms(outages: float, hours: float) -> Unlogged:
    """Split a year's outages, so that storms explain the hours which ordinary faults cannot."""
    if hours <= 0:
        return Unlogged(NO_OUTAGES, NO_OUTAGES)
    outages = min(max(outages, hours / LONGEST_MEAN_H), hours / SHORTEST_MEAN_H)
    n_storms = (hours - FAULT_MEAN_H * outages) / (STORM_MEAN_H - FAULT_MEAN_H)
    if n_storms <= 0:
        return Unlogged(Tally(outages, hours), NO_OUTAGES)
    if n_storms >= outages:
        return Unlogged(NO_OUTAGES, Tally(outages, hours))
    n_faults = outages - n_storms
    return Unlogged(Tally(n_faults, n_faults * FAULT_MEAN_H), Tally(n_storms, n_storms * STORM_MEAN_H))


def fault_pattern(faults: Tally) -> OutagePattern:
    """Faults come at any time of year."""
    lengths = partial(_lognormal_h, faults.mean_h or FAULT_MEAN_H, FAULT_LOG_SPREAD)
    return OutagePattern(faults.outages, DAYS_IN_MONTH / 365, _ANY_HOUR, lengths)


def storm_pattern(storms: Tally, southern: bool) -> OutagePattern:
    """Storms come in winter."""
    lengths = partial(_lognormal_h, storms.mean_h or STORM_MEAN_H, STORM_LOG_SPREAD)
    return OutagePattern(storms.outages, np.roll(STORM_MONTH_SHARE, 6 * southern), _ANY_HOUR, lengths)


def _lognormal_h(mean_h: float, log_spread: float, shares: Floats) -> Floats:
    normal = ndtri(np.clip(shares, _TAIL, 1 - _TAIL))
    return mean_h * np.exp(log_spread * normal - log_spread**2 / 2)
