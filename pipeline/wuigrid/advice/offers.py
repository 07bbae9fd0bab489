"""The price of backup of every offer, in each draw."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wuigrid.microgrid.model.parts import Project
from wuigrid.options.costs import Costs, costs_of, transfer_switch_costs
from wuigrid.options.leaving import costs_of_leaving
from wuigrid.options.ledger import Cases, Ledger
from wuigrid.options.quantities import Offer, Offers, Setup
from wuigrid.options.uncertainty import Array
from wuigrid.settings.option_table import DO_NOTHING, OPTIONS

# These lines of a shared plant's cost do not grow when it serves shops too.
_WHATEVER_THE_LOAD = ("controls", "buried_wires", "line_price")


class Amounts(NamedTuple):
    """What is bought and burnt, as means over the draws. Amounts add up, and scale with a count."""

    capital_usd: float = 0.0
    repayment_usd_per_year: float = 0.0  # the first capital after incentives, levelised
    pv_kw: float = 0.0
    battery_kwh: float = 0.0
    generator_kw: float = 0.0
    fuel_litres_per_year: float = 0.0


@dataclass(frozen=True)
class PricedOffer:
    """An offer, with what its backup costs a year in each draw."""

    offer: Offer
    cost_usd: Array
    amounts: Amounts


@dataclass(frozen=True, eq=False)
class OfferPricer:
    """A pricer of one site's offers."""

    project: Project
    ledger: Ledger
    draws: Cases
    shared_load_factor: float  # all that a shared plant must serve, over the load that it was sized for

    def priced(self, offers_by_option: dict[str, Offers]) -> dict[str, list[PricedOffer]]:
        """Every option's offers with their prices."""
        setups = [
            setup
            for offers in offers_by_option.values()
            for setup in (*(offer.setup for offer in offers.sizes), *offers.bill_savers)
        ]
        costs_by_setup = dict(zip(map(id, setups), costs_of(self.project, setups), strict=True))
        priced = {}
        for name, offers in offers_by_option.items():
            costs = [costs_by_setup[id(offer.setup)] for offer in offers.sizes]
            if OPTIONS[name].serves == "all":
                priced[name] = self._shared(name, offers, costs)
            else:
                priced[name] = self._own(
                    offers, costs, [costs_by_setup[id(one)] for one in offers.bill_savers]
                )
        return priced

    def _shared(self, name: str, offers: Offers, all_costs: list[Costs]) -> list[PricedOffer]:
        """Plants for the community, set against the ways to go without backup that the ledger holds."""
        leaves_the_grid = OPTIONS[name].family == "off_grid"
        without_backup = self.ledger.accounts[name].without_backup
        without_backup_usd = np.min(
            [self._yearly_usd(self._with_shops(way)) for way in without_backup], axis=0
        )
        priced = []
        for offer, plant_costs in zip(offers.sizes, all_costs, strict=True):
            costs = Costs()
            costs.add(plant_costs)
            if leaves_the_grid:
                costs.add(costs_of_leaving(self.project, today=self.ledger.accounts[DO_NOTHING].costs))
            costs = self._with_shops(costs)
            cost_usd = self._yearly_usd(costs) - without_backup_usd
            if not leaves_the_grid:  # only a line that need not be buried makes backup cheaper than none
                cost_usd = np.maximum(cost_usd, 0)
            priced.append(
                PricedOffer(offer, cost_usd, self._amounts(offer.setup, costs, self.shared_load_factor))
            )
        return priced

    def _own(self, offers: Offers, all_costs: list[Costs], bill_savers: list[Costs]) -> list[PricedOffer]:
        """Systems for one customer.

        New panels get no credit for what they would save anyway. And backup is never free: a battery that
        pays for itself still needs a switch to run in an outage.
        """
        without_backup_usd = np.min([self._yearly_usd(costs) for costs in (Costs(), *bill_savers)], axis=0)
        switch_usd = 12 * self.draws.monthly_usd(transfer_switch_costs(self.project))
        priced = []
        for offer, costs in zip(offers.sizes, all_costs, strict=True):
            amounts = self._amounts(offer.setup, costs)
            cost_usd = self._yearly_usd(costs)
            if amounts.pv_kw:
                cost_usd = np.maximum(cost_usd - without_backup_usd, switch_usd)
            priced.append(PricedOffer(offer, cost_usd, amounts))
        return priced

    def _with_shops(self, costs: Costs) -> Costs:
        factor = self.shared_load_factor
        grown = {
            kind: {line: usd * (1 if line in _WHATEVER_THE_LOAD else factor) for line, usd in by_line.items()}
            for kind, by_line in vars(costs).items()
        }
        return Costs(**grown)

    def _yearly_usd(self, costs: Costs) -> Array:
        """A setup's whole yearly cost, from one home's monthly share of it."""
        return 12 * self.project.n_homes * self.draws.monthly_usd(costs)

    def _amounts(self, setup: Setup, costs: Costs, factor: float = 1.0) -> Amounts:
        def total(size: str) -> float:
            return factor * sum(one.count * getattr(one, size) for one in setup.purchases)

        n_homes = self.project.n_homes
        after_incentives_usd = n_homes * self.draws.mean_usd(costs.after_incentives_usd)
        return Amounts(
            capital_usd=n_homes * self.draws.mean_usd(costs.capital_usd),
            repayment_usd_per_year=after_incentives_usd / self.project.worth.level,
            pv_kw=total("pv_kw"),
            battery_kwh=total("battery_kwh"),
            generator_kw=total("generator_kw"),
            fuel_litres_per_year=factor * sum(one.count * one.use.fuel_litres for one in setup.purchases),
        )
