"""Outages drawn in proportion to their length, with weights that undo it (importance sampling).

Where a few long storms hold most of the dark hours among many short faults, equally likely draws hold too
few storms to say what a design loses in them.
"""

import numpy as np

from wuigrid.microgrid.kernel.lanes import SHUTOFF, Array, Records
from wuigrid.microgrid.model.shutoffs import GOLDEN_STEP, equally_likely, whole_hours
from wuigrid.outages.model import OutageModel
from wuigrid.year import HOURS


def by_length(model: OutageModel, n: int, rng: np.random.Generator) -> Records:
    """`n` outages of one kind, each standing for an equal share of its whole hours.

    They are spread evenly over the lengths, and those of like length over the season.
    """
    if model.fixed is not None or not model.rate_per_year:
        return equally_likely(model, n, rng)
    parts = model.parts or (model,)
    rates = np.array([part.rate_per_year for part in parts])
    durations_h = np.concatenate([part.even_durations_h for part in parts])
    n_each = len(durations_h) // len(parts)
    per_year = np.repeat(model.rate_per_year * rates / rates.sum(), n_each) / n_each
    running_h = np.cumsum(per_year * whole_hours(durations_h))
    h_per_draw = running_h[-1] / n
    drawn = np.searchsorted(running_h[:-1], (np.arange(n) + rng.random(n)) * h_per_draw, side="right")

    outages = np.zeros(n, SHUTOFF)
    outages["hours"] = whole_hours(durations_h[drawn])
    occurrences = h_per_draw / outages["hours"]
    outages["weight"] = occurrences * durations_h[drawn] / outages["hours"]  # a flicker is not a whole hour
    season_shares = (rng.random() + np.arange(n) * GOLDEN_STEP) % 1
    for at, part in enumerate(parts):
        own = drawn // n_each == at
        started = np.cumsum(part.start_share)
        outages["start"][own] = np.searchsorted(started, season_shares[own] * started[-1], "right") % HOURS
    return outages


def storms_by_length(model: OutageModel, n: int, rng: np.random.Generator) -> Records:
    """`n` outages of one kind: by length if its model has parts, and otherwise equally likely."""
    return (by_length if model.parts else equally_likely)(model, n, rng)


def frequencies(model: OutageModel, kind: Records) -> Array:
    """How often each outage that `storms_by_length` drew happens, relative to the others of its kind."""
    own_model = model.others if kind["sudden"].any() else model
    is_by_length = own_model and own_model.parts
    return 1 / kind["hours"] if is_by_length else np.ones(len(kind))
