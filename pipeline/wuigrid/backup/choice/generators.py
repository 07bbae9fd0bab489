"""Standby generators, chosen by trying each bank of sets with each tank."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from wuigrid.backup.choice.metered_site import longest_outage_h, owned_at, with_sets_of, without_battery
from wuigrid.backup.choice.systems import System, Trial
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import as_records
from wuigrid.microgrid.model.fuel import fuel_curves
from wuigrid.microgrid.model.site import Site
from wuigrid.settings.facility.choice import MOST_SETS

Bank = tuple[float, int]  # each set's kW, and how many
N_TANKS = 8
_MOST_SPARES = 3
_MOST_FURTHER_SETS = 2  # smaller sets make a spare cheaper, but each is one more to break
_MOST_SMALLER_BANKS = 8


def tank_hours_on_offer(site: Site) -> Array:
    """At full load: from the least that is asked for to enough for the longest outages."""
    least_h = max(site.settings.generator.tank_hours, 1)
    return np.geomspace(least_h, max(1.2 * longest_outage_h(site), least_h), N_TANKS)


def tanks_litres(site: Site, rated_kw: Array, hours: Array) -> Array:
    """For these hours at full load, rounded up to two digits."""
    full_load_litres = fuel_curves(site.settings.generator, rated_kw).sum(axis=0)
    litres = hours * full_load_litres
    step = 10 ** np.floor(np.log10(np.maximum(litres, 10)) - 1)
    return np.ceil(litres / step - 1e-9) * step


def _bank(site: Site, trial: Trial, each_kw: float, n_sets: int) -> Iterator[System]:
    site, owned = without_battery(with_sets_of(site, each_kw)), owned_at(site)
    working_kw = each_kw * min(n_sets, ceil(site.needed_generator_kw / each_kw - 1e-9))
    litres = tanks_litres(site, np.array([working_kw]), tank_hours_on_offer(site))
    litres = np.unique([*litres, owned.tank_litres or litres[0]])
    designs = np.repeat(as_records(owned), (kept := litres >= owned.tank_litres).sum())
    designs["generator_kw"], designs["tank_litres"] = each_kw * n_sets, litres[kept]
    return trial.systems(site, designs)


def _most_sets(site: Site) -> int:
    return min(site.settings.generator.max_sets or MOST_SETS, MOST_SETS)


def _needed_beside_battery_kw(site: Site) -> float:
    """The least rating that carries the year's hardest hour with the help of any battery that is owned."""
    battery_kw, settings = owned_at(site).battery_kw, site.settings
    start_kva = site.holding_kw(1) - battery_kw * settings.battery.surge_ratio
    needed_kw = max(site.holding_kw(np.inf) - battery_kw, start_kva / settings.generator.surge_ratio)
    return needed_kw / site.generator_share


def _tried(site: Site, trial: Trial, banks: list[Bank], working: list[Bank]) -> list[System]:
    """`banks` as they are, and the `working` ones with a spare set, or with more until one will do."""
    systems = [one for bank in banks for one in _bank(site, trial, *bank)]
    for spares in range(1, _MOST_SPARES + 1):
        for each_kw, n_sets in working:
            if n_sets + spares <= _most_sets(site):
                systems += _bank(site, trial, each_kw, n_sets + spares)
        if any(one.meets_target for one in systems):
            break
    return systems


def new_generators(site: Site, trial: Trial) -> list[System]:
    """The fewest sets that carry the year's peak, alone or beside a battery; and banks with spares."""
    sizes_kw, needed_kw = sorted(site.settings.generator.sizes_kw), site.needed_generator_kw - 1e-9
    fewest = min(ceil(needed_kw / sizes_kw[-1]), _most_sets(site))
    working: dict[float, int] = {}
    for n_sets in range(fewest, fewest + _MOST_FURTHER_SETS + 1):
        working.setdefault(next((kw for kw in sizes_kw if kw * n_sets >= needed_kw), sizes_kw[-1]), n_sets)
    alone = list(working.items())
    helped = [(kw, fewest) for kw in sizes_kw if _needed_beside_battery_kw(site) <= kw * fewest < needed_kw]
    return _tried(site, trial, [*helped[-_MOST_SMALLER_BANKS:], alone[0]], alone)


def enlarged_generators(site: Site, trial: Trial, may_add_sets: bool) -> list[System]:
    """The sets that are owned with more fuel, and with more of their kind."""
    (each_kw,) = site.settings.generator.sizes_kw
    n_owned = round(owned_at(site).generator_kw / each_kw)
    if not may_add_sets:
        return list(_bank(site, trial, each_kw, n_owned))
    helped, alone = (
        ceil(kw / each_kw - 1e-9) for kw in (_needed_beside_battery_kw(site), site.needed_generator_kw)
    )
    more = range(max(helped, alone - _MOST_SMALLER_BANKS, n_owned + 1), min(alone, _most_sets(site)) + 1)
    return _tried(site, trial, [(each_kw, n) for n in (n_owned, *more)], [(each_kw, max(alone, n_owned))])
