"""The shutoffs that one site's designs are judged on."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.by_length import is_by_length, storms_by_length, thin_out_by_length
from wuigrid.microgrid.model.shutoffs import (
    in_order,
    of_each_kind,
    shared_draw,
    sudden_count,
    sum_during,
    thin_out,
    weighted_to,
)
from wuigrid.microgrid.model.site import Site

_SEARCH_SHUTOFFS, _REFINING_SHUTOFFS, _POOL = 48, 320, 10_000


@dataclass(frozen=True)
class ShutoffSets:
    """Small weighted sets that guide the search, and the independent draws that score its results.

    Outages of one kind need not be equally likely, so every sum over them takes their weights.
    """

    search: Records
    refining: Records
    fresh: Records


def _thinned(site: Site, pool: Records, sizes: tuple[int, ...]) -> list[Records]:
    """A set of each size. Each kind of outage is thinned apart, and keeps its own demand."""
    kinds = of_each_kind(pool)
    if len(kinds) == 2:
        kwh = [float(kind["weight"] @ sum_during(kind, site.load_kw)) for kind in kinds]
        n_sudden = [sudden_count(n, min(kwh[1] / (sum(kwh) or 1), 0.5)) for n in sizes]
        counts = tuple(n - some for n, some in zip(sizes, n_sudden, strict=True)), tuple(n_sudden)
        by_kind = [
            [weighted_to(one, site.load_kw, its_kwh) for one in _thinned(site, kind, its_counts)]
            for kind, its_counts, its_kwh in zip(kinds, counts, kwh, strict=True)
        ]
        return [np.concatenate(pair) for pair in zip(*by_kind, strict=True)]
    # Hard shutoffs are long, cold and dark: much load that a large array would not cover.
    after_sun_kw = site.load_kw - 0.5 * site.net_zero_pv_kw * site.pv_kw_per_kw
    hardness = np.maximum(sum_during(pool, after_sun_kw), 0.25 * sum_during(pool, site.load_kw))
    thin = thin_out_by_length if is_by_length(site.outages, pool) else thin_out
    return [thin(pool, hardness, n) for n in sizes]


@lru_cache(maxsize=1)  # several searches of one site follow each other
def shutoff_sets(site: Site) -> ShutoffSets:
    search = site.settings.search
    pool = shared_draw(site.outages, _POOL, (search.seed, 1), storms_by_length)
    fresh = shared_draw(site.outages, search.fresh_shutoffs, (search.seed, 2), storms_by_length)
    n_search = _REFINING_SHUTOFFS if "lolp" in search.limits else _SEARCH_SHUTOFFS
    sets = (*_thinned(site, pool, (n_search, _REFINING_SHUTOFFS)), in_order(fresh))
    return ShutoffSets(
        *(weighted_to(one, site.load_kw, float(site.down_share @ site.load_kw)) for one in sets)
    )
