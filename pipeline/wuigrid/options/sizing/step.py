"""The sizing step: every option of the table, sized by its own file in `kinds`."""

from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from types import ModuleType

import numpy as np

from wuigrid.conditions.households import customers_of
from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.optimise import Optimum, optimise_site
from wuigrid.microgrid.search.picks import TOLERATED_LOLP
from wuigrid.microgrid.search.shutoff_sets import ShutoffSets, shutoff_sets
from wuigrid.options.quantities import Exposure, Quantities, SizedOption
from wuigrid.options.sizing.buildings import one_building
from wuigrid.options.sizing.darkness import demand_kwh_in, spells_of
from wuigrid.options.sizing.home_storage import HomeStorage
from wuigrid.options.sizing.homes import Homes
from wuigrid.options.sizing.microgrid_offers import PlainPlants
from wuigrid.options.sizing.own_meters import under_own_meters
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.settings.group_table import groups_of
from wuigrid.settings.option_table import OPTIONS, WHOLE_HOME_OPTIONS, Option

_ROUNDING_SHARE = 1e-9  # of the year's demand: a design that just meets its target must not miss by rounding


@dataclass(frozen=True)
class Searches:
    """The searches of a site's front: on one shared meter, and on own meters if the study asks for that."""

    shared_meter: Optimum
    own_meters: Optimum | None


@dataclass(frozen=True, eq=False)
class SizingInputs:
    """What an option's `size` function is given."""

    site: Site
    outage_sets: ShutoffSets
    searches: Searches
    wants_offers: bool  # only the advice needs them

    @cached_property
    def community(self) -> Scenario:
        return Scenario.of(self.site, self.outage_sets.fresh)

    @cached_property
    def homes(self) -> Homes:
        return Homes(self.community)

    @cached_property
    def home_for_offers(self) -> Scenario:
        return replace(self.homes.home, outages=self.advice_outages)

    @cached_property
    def home_storage(self) -> HomeStorage:
        return HomeStorage(self.home_for_offers)

    @cached_property
    def shop(self) -> Scenario:
        shop = one_building(self.homes.home.site, self.site.households.shop_kwh)
        return Scenario.of(shop, self.advice_outages)

    @cached_property
    def community_with_shops(self) -> Scenario:
        """All that a microgrid of the advice must serve. A meter's load holds the shops already."""
        site = self.site
        counts = customers_of(site.n_homes, site.households, site.settings).counts
        n_shops = sum(counts[group] for group in groups_of("shop"))
        if not n_shops or site.mean_home_kw is None:
            return replace(self.community, outages=self.advice_outages)
        load_kw = site.load_kw + n_shops * self.shop.site.load_kw
        return Scenario.of(replace(site, load_kw=load_kw), self.advice_outages)

    @cached_property
    def plain_plants(self) -> PlainPlants:
        return PlainPlants.of(self.community_with_shops)

    @property
    def advice_outages(self) -> Records:
        """The weighted sample of outages in which every offer is judged."""
        return self.outage_sets.refining

    @cached_property
    def exposure(self) -> Exposure:
        site, outages = self.site, self.advice_outages
        return Exposure(
            spells=spells_of(outages["hours"], outages["weight"]),
            home_kwh_per_year=float(site.load_kw.sum()) / site.n_homes,
            home_kwh_in_outages=demand_kwh_in(outages, site.load_kw) / site.n_homes,
            shop_kwh_in_outages=demand_kwh_in(outages, self.shop.site.load_kw),
            is_metered=site.mean_home_kw is None,
            peak_with_shops_kw=self.community_with_shops.site.peak_kw,
            households=site.households,
        )


def search_fronts(site: Site) -> Searches:
    wants_own_meters = site.settings.options.own_meters_front
    own_meters = optimise_site(under_own_meters(site)) if wants_own_meters else None
    return Searches(shared_meter=optimise_site(site), own_meters=own_meters)


def size_options(site: Site, searches: Searches, with_offers: bool = True) -> Quantities:
    """Size and simulate every option whose technology the study allows."""
    if site.settings.finance.include_lost_load:  # the searches counted it, but from here on it is the benefit
        site = site.with_settings(finance={"include_lost_load": False})
    sizing = SizingInputs(
        site=site, outage_sets=shutoff_sets(site), searches=searches, wants_offers=with_offers
    )
    may_burn_fuel = bool(site.settings.generator.sizes_kw)
    allowed = [option for option in OPTIONS.values() if may_burn_fuel or option.burns_fuel != "yes"]
    options = {one.name: _sized(one, sizing) for one in allowed if one.name in WHOLE_HOME_OPTIONS}
    small = [one for one in allowed if one.name not in WHOLE_HOME_OPTIONS and with_offers]
    small_options = {one.name: _file_of(one).offer(sizing) for one in small}
    return Quantities(
        n_homes=site.n_homes,
        wire_m=site.wire_m,
        in_hazard_zone=site.in_hazard_zone,
        peak_kw=site.peak_kw,
        array_kw=site.net_zero_pv_kw,
        turbine_kw=site.turbine.rated_kw,
        turbine_usd_per_kw=site.turbine.usd_per_kw,
        outage_rate_range=site.outages.year_range,
        larger_settlement_km=None if np.isnan(site.larger_settlement_km) else site.larger_settlement_km,
        options={name: sized for name, sized in options.items() if sized},
        small_options={name: offers for name, offers in small_options.items() if offers},
        exposure=sizing.exposure,
        is_scattered=site.is_scattered,
    )


def _file_of(option: Option) -> ModuleType:
    return import_module(f"wuigrid.options.kinds.{option.name}")


def _sized(option: Option, sizing: SizingInputs) -> SizedOption | None:
    """One option from its file, or None if it is ruled out."""
    sized: SizedOption | None = _file_of(option).size(sizing)
    if sized is None:
        return None
    if not sized.without_backup and option.family != "off_grid":
        raise ValueError(f"{option.name} has no setup without backup. Give it at least today's.")
    return sized if _serves_enough(sized, sizing) else replace(sized, meets_target=False)


def _serves_enough(sized: SizedOption, sizing: SizingInputs) -> bool:
    """Whether an option serves enough of the study's demand, whatever part of it the option set out to."""
    site, losses = sizing.site, sized.outcome.losses
    served_kwh = sizing.community.all_outage_demand_kwh - losses.unserved_in_outages_kwh
    # What it loses at other times counts against it too, beyond today's loss and about an hour a year.
    tolerated_kwh = (
        sizing.community.today.losses.unserved_outside_outages_kwh + TOLERATED_LOLP * site.demand_kwh
    )
    served_kwh -= max(losses.unserved_outside_outages_kwh - tolerated_kwh, 0)
    critical_kwh = site.shutoff_demand_kwh
    return (
        served_kwh
        >= site.settings.search.target_served_share * critical_kwh - _ROUNDING_SHARE * site.demand_kwh
    )
