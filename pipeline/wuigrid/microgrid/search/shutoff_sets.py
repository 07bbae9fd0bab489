"""The shutoffs that one site's designs are judged on."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.by_length import storms_by_length
from wuigrid.microgrid.model.shutoffs import in_order, shared_draw, weighted_to
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.model.thinning import thinned, with_shared_starts

_SEARCH_H, _REFINING_H = 2_000, 10_000  # the hours that each small set takes to simulate
_POOL = 10_000


@dataclass(frozen=True)
class ShutoffSets:
    """Small weighted sets that guide the search, and the independent draws that score its results.

    Outages of one kind need not be equally likely, so every sum over them takes their weights.
    """

    search: Records
    refining: Records
    pool: Records  # all the draws from which those two are thinned
    fresh: Records

    @cached_property
    def thorough(self) -> Records:
        """A slow guide, for a search that has found what the small sets lack."""
        return in_order(with_shared_starts(self.pool))


@lru_cache(maxsize=1)  # several searches of one site follow each other
def shutoff_sets(site: Site) -> ShutoffSets:
    search = site.settings.search
    fresh = shared_draw(site.outages, search.fresh_shutoffs, (search.seed, 2), storms_by_length)
    if site.outages.fixed is None:
        pool = shared_draw(site.outages, _POOL, (search.seed, 1), storms_by_length)
        after_sun_kw = site.load_kw - 0.5 * site.net_zero_pv_kw * site.pv_kw_per_kw
        budgets_h = [_REFINING_H if "lolp" in search.limits else _SEARCH_H, _REFINING_H]
        small_sets = thinned(pool, site.load_kw, after_sun_kw, budgets_h)
        sets = [*small_sets, pool, in_order(with_shared_starts(fresh))]
    else:
        windows = shared_draw(site.outages, len(site.outages.fixed), 0)
        sets = [windows, windows, windows, in_order(fresh)]
    return ShutoffSets(*(weighted_for(site, one) for one in sets))


def weighted_for(site: Site, outages: Records) -> Records:
    """The same outages, weighted to hold this site's expected yearly demand in outages."""
    return weighted_to(outages, site.load_kw, float(site.down_share @ site.load_kw))
