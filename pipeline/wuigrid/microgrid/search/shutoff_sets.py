"""The shutoffs that one site's designs are judged on."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.by_length import storms_by_length
from wuigrid.microgrid.model.shutoffs import in_order, shared_draw, weighted_to
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.model.thinning import thinned, with_shared_starts

_SEARCH_H, _REFINING_H = 2_000, 10_000  # the hours that each small set takes to simulate
_TIMES_WITHOUT_FUEL = 4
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
        if not site.settings.generator.sizes_kw:
            budgets_h = [_TIMES_WITHOUT_FUEL * hours for hours in budgets_h]
        if _may_share_starts(site):
            fresh = with_shared_starts(fresh)
        sets = [*thinned(pool, site.load_kw, after_sun_kw, budgets_h), pool, in_order(fresh)]
    else:
        windows = shared_draw(site.outages, len(site.outages.fixed), 0)
        sets = [windows, windows, windows, in_order(fresh)]
    return ShutoffSets(*(weighted_for(site, one) for one in sets))


def _may_share_starts(site: Site) -> bool:
    """Whether a few starts will do, and are needed because storms are slow to simulate.

    Panels and a battery fail in the year's few darkest weeks, which a few starts hit or miss. That matters
    where nothing burns fuel, and where shutoffs are alone, as few of them fall in winter.
    """
    is_a_facility = site.owned is not None  # one site is quick enough
    return bool(site.settings.generator.sizes_kw) and site.outages.others is not None and not is_a_facility


def weighted_for(site: Site, outages: Records) -> Records:
    """The same outages, weighted to hold this site's expected yearly demand in outages."""
    return weighted_to(outages, site.load_kw, float(site.down_share @ site.load_kw))
