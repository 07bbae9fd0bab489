"""The generators on offer: their sizes, and what altitude takes from them."""

import numpy as np

from wuigrid.errors import InputError
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.whole_units import sets_in
from wuigrid.settings.design.equipment import MOST_SET_SHUTOFFS, MOST_SETS, Generator

_FULL_POWER_UP_TO_M = 300.0
_SIZE_STEP = 1.05  # banks of sets closer in size than this are not worth telling apart


def count_sets(generator: Generator, rated_kw: Array) -> Array:
    """The number of equal sets in each rating: the fewest that are no larger than the largest on offer."""
    return sets_in(rated_kw, largest_set_kw(generator))


def largest_set_kw(generator: Generator) -> float:
    """Where no sizes are on offer, any rating is one set."""
    return float(max(generator.sizes_kw, default=np.inf))


def ratings_on_offer_kw(generator: Generator, enough_kw: float) -> Array:
    """The ratings to try: 0, each size, and then banks of equal sets, up to the first that is `enough_kw`."""
    sizes_kw = sorted(set(generator.sizes_kw))
    if not sizes_kw:
        return np.zeros(1)
    largest_kw = max(sizes_kw)
    most_sets = generator.max_sets or np.inf
    if min(enough_kw / largest_kw, most_sets) > MOST_SETS:
        raise InputError(
            f"{enough_kw:,.0f} kW would take over the limit of {MOST_SETS:,} sets of {largest_kw:g} kW. "
            "Check the load, add a larger size to generator.sizes_kw, or set generator.max_sets."
        )
    ratings_kw = [0.0, *sizes_kw]
    n_sets = 2
    while ratings_kw[-1] < enough_kw and n_sets <= most_sets:
        for size_kw in sizes_kw:
            bank_kw = n_sets * size_kw
            needs_them_all = bank_kw > (n_sets - 1) * largest_kw
            is_last = size_kw == largest_kw and (bank_kw >= enough_kw or n_sets == most_sets)
            if needs_them_all and (is_last or bank_kw >= _SIZE_STEP * ratings_kw[-1]):
                ratings_kw.append(bank_kw)
        n_sets += 1
    return np.array(ratings_kw[: np.searchsorted(ratings_kw, enough_kw) + 1])


def refuse_too_many_sets(generator: Generator, ratings_kw: Array, n_shutoffs: int) -> None:
    n_sets = count_sets(generator, ratings_kw).max()
    if n_sets * n_shutoffs > MOST_SET_SHUTOFFS:
        raise InputError(
            f"{n_sets:,.0f} generator sets times {n_shutoffs:,} shutoffs is over the limit of "
            f"{MOST_SET_SHUTOFFS:,}. Lower search.fresh_shutoffs, or add a larger size to generator.sizes_kw."
        )


def share_at_altitude(generator: Generator, elevation_m: float) -> float:
    """The share of its rating that a set gives in thinner air."""
    return max(1 - generator.derate_per_km * max(elevation_m - _FULL_POWER_UP_TO_M, 0) / 1000, 0.1)
