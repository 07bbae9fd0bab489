"""The cheapest system for each share of outages, and the tank that makes refuelling cheapest."""

from dataclasses import dataclass, replace

import numpy as np

from wuigrid.backup.coverage.systems import Sizes, System, round_up
from wuigrid.finance import present_worth_factor
from wuigrid.outages.events import Floats, Outages


@dataclass(frozen=True)
class Choices:
    """For each area of panel (columns), the storage that covers each share of outages (rows)."""

    areas_m2: Floats
    storage: Floats

    @classmethod
    def of(cls, system: System, outages: Outages, shares: Floats) -> "Choices":
        areas_m2 = system.areas_m2()
        needed = np.sort(system.needs(outages, areas_m2)[0].T.copy())
        rank = np.ceil(shares * len(outages) - 1e-9).astype(int) - 1
        return cls(areas_m2, round_up(needed[:, rank].T, system.store.unit_step))

    def cheapest(self, system: System) -> Sizes:
        """Sizes for each share, at the prices of `system`."""
        cost_usd = system.ledger(Sizes(system.rating_kw, self.storage, self.areas_m2)).lifetime_cost_usd
        best = np.argmin(cost_usd, axis=1)
        return Sizes(system.rating_kw, self.storage[np.arange(len(best)), best], self.areas_m2[best])


def tank_against_refuelling(
    system: System, least_storage: float, outage_hours_per_year: float, visit_usd: float
) -> tuple[float, float, float]:
    """The tank, the visits a year, and their lifetime cost with the system's (section IV-C).

    A visit comes whenever the tank is empty. The tank is never smaller than coverage needs.
    """
    site, store = system.site, system.store
    yearly_kwh = outage_hours_per_year * site.critical_kw.mean()
    yearly_fuel = yearly_kwh / store.kwh_per_unit
    worth = present_worth_factor(site.facility.discount_rate, site.facility.coverage.years)
    # One visit a year at least keeps the fuel fresh, so nothing is gained beyond a year's fuel.
    tanks = np.unique(
        round_up(np.linspace(least_storage, max(least_storage, yearly_fuel), 2000), store.unit_step)
    )
    visits = np.maximum(yearly_fuel / tanks, 1)
    ledger = replace(system, outage_kwh_per_year=yearly_kwh).ledger(Sizes(system.rating_kw, tanks, 0.0))
    cost_usd = ledger.lifetime_cost_usd + worth * visit_usd * visits
    best = np.argmin(cost_usd)
    return float(tanks[best]), float(visits[best]), float(cost_usd[best])
