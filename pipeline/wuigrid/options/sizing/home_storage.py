"""Installed batteries and panels at one home: the systems that it could buy, and the offers of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from wuigrid.microgrid.model.design import NEVER_USD, Designs
from wuigrid.microgrid.model.economics import score_roughly
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.purchase import NET_BILLING_MOST
from wuigrid.options.quantities import Offer, Offers, Protection, Setup
from wuigrid.options.sizing.scenario import NO_EQUIPMENT, Scenario
from wuigrid.settings.group_table import GROUPS

# Assumptions
PV_STEP_KW = 1.2  # three panels of 400 W
MOST_PV_KW = 18.0
SMALL_ARRAY_KW = 2.4  # enough for the essentials
_OFFERED_RESERVE_SOCS = (0.0, 0.5)
_BILL_SAVERS_MODULES = (0, 1, 2)
_STANDBY_SOC = 1.0

Protect = Callable[[Designs], list[list[Protection]]]  # each design's protections


def arrays_kw(home: Site) -> list[float]:
    """Every array that net billing and a roof allow, from none up."""
    kwh_per_kw = home.new_pv_kw_per_kw.sum()
    if kwh_per_kw == 0 or home.settings.pv.max_kw == 0:
        return [0.0]
    most_kw = min(NET_BILLING_MOST * home.load_kw.sum() / kwh_per_kw, MOST_PV_KW)
    return [PV_STEP_KW * step for step in range(int(most_kw / PV_STEP_KW + 1e-9) + 1)]


def systems_of(home: Site, sizes: Iterable[tuple[float, int, float]]) -> Designs:
    """A system for each array in kW, number of modules, and charge that is kept for outages."""
    pv_kw, n_modules, reserve_soc = np.array(list(sizes), float).reshape(-1, 3).T
    systems = np.repeat(NO_EQUIPMENT, len(pv_kw))
    systems["pv_kw"] = pv_kw
    systems["battery_kwh"] = n_modules * home.prices.battery.module_kwh
    systems["battery_kw"] = n_modules * home.prices.battery.module_kw
    systems["reserve_soc"] = reserve_soc
    is_standby = reserve_soc == _STANDBY_SOC  # it is kept full from the grid, sun or no sun
    systems["grid_charge_below_usd_per_kwh"][is_standby] = NEVER_USD
    systems["grid_charge_soc"][is_standby] = 1
    return systems


@dataclass(frozen=True, eq=False)
class HomeStorage:
    """A maker of one home's offers of batteries."""

    home: Scenario

    def offers(self, module_counts: list[int], protect: Protect) -> Offers:
        """Each number of modules: on standby, beside panels that the home has, and with new panels.

        Panels that a home has are taken to meet its yearly use, and to be on net metering. A battery then
        saves it nothing, and stays on standby.
        """
        site = self.home.site
        own_array_kw = min(site.net_zero_pv_kw, MOST_PV_KW)
        standby = systems_of(site, product([0.0], module_counts, [_STANDBY_SOC]))
        beside_own_panels = systems_of(site, product([own_array_kw], module_counts, [_STANDBY_SOC]))
        with_new_panels = systems_of(site, product(self._new_arrays_kw, module_counts, _OFFERED_RESERVE_SOCS))

        # Designs that are simulated side by side take little longer than one.
        all_protections = iter(protect(np.concatenate([standby, beside_own_panels, with_new_panels])))
        of_standby = [next(all_protections) for _ in standby]
        of_beside_own_panels = [next(all_protections) for _ in beside_own_panels]
        of_new_panels = list(all_protections)

        setups = self._changes(self.home.setups_with_backup(np.concatenate([standby, with_new_panels])))
        standby_setups, new_panels_setups = setups[: len(standby)], setups[len(standby) :]

        offers = []
        for setup, alone, beside_panels in zip(standby_setups, of_standby, of_beside_own_panels, strict=True):
            offers.append(Offer(setup, alone, roofs=("sunny", "shaded")))
            offers.append(Offer(setup, beside_panels, roofs=("solar",)))
        if not len(with_new_panels):
            return Offers(offers)
        for setup, protections in zip(new_panels_setups, of_new_panels, strict=True):
            offers.append(Offer(setup, list(map(_of_occupied_homes, protections)), roofs=("sunny",)))
        return Offers(offers, self._bill_savers_setups)

    @cached_property
    def _bill_savers_setups(self) -> list[Setup]:
        return self._changes(self.home.setups_without_backup(self._bill_savers))

    @cached_property
    def _bill_savers(self) -> Designs:
        """For each small number of modules, the system that would cost least if the grid never failed."""
        site = self.home.site_without_outages
        systems = systems_of(site, product(arrays_kw(site), _BILL_SAVERS_MODULES, [0.0]))
        usd_per_kwh = score_roughly(site, systems, NO_SHUTOFFS)["lec_usd_per_kwh"]
        by_array = systems.reshape(-1, len(_BILL_SAVERS_MODULES))
        best_array = usd_per_kwh.reshape(by_array.shape).argmin(axis=0)
        return by_array[best_array, np.arange(len(_BILL_SAVERS_MODULES))]

    @cached_property
    def _new_arrays_kw(self) -> list[float]:
        """A small array, the one that pays best beside a module, and the largest."""
        largest_kw = max(arrays_kw(self.home.site))
        best_paying_kw = float(self._bill_savers["pv_kw"][_BILL_SAVERS_MODULES.index(1)])
        return sorted({min(SMALL_ARRAY_KW, largest_kw), best_paying_kw, largest_kw} - {0.0})

    def _changes(self, setups: list[Setup]) -> list[Setup]:
        """The same setups with their bills as changes from today's."""
        today = self.home.today.setup
        return [
            Setup(
                setup.purchases,
                bill_usd=setup.bill_usd - today.bill_usd,
                bill_without_outages_usd=setup.bill_without_outages_usd - today.bill_without_outages_usd,
            )
            for setup in setups
        ]


def _of_occupied_homes(protection: Protection) -> Protection:
    return replace(protection, groups=[name for name in protection.groups if GROUPS[name].occupied])
