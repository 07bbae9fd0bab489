"""The price of backup of every offer, in each draw."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wuigrid.microgrid.model.parts import Project
from wuigrid.options.pricing.costs import Costs, costs_of, transfer_switch_costs
from wuigrid.options.pricing.leaving import costs_of_leaving
from wuigrid.options.pricing.ledger import Cases, Ledger
from wuigrid.options.pricing.uncertainty import Array
from wuigrid.options.quantities import Offer, Offers, Setup
from wuigrid.settings.option_table import DO_NOTHING, OPTIONS


class ShopFactors(NamedTuple):
    """How many times as much there is with the shops as with the homes alone."""

    energy: float
    controls: float  # their price, which grows with the peak load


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
    shops: ShopFactors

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
            bill_savers = [costs_by_setup[id(setup)] for setup in offers.bill_savers]
            if OPTIONS[name].family == "off_grid":
                priced[name] = self._off_grid(offers, costs, self.ledger.accounts[name].without_backup)
            elif OPTIONS[name].serves == "all":
                priced[name] = self._microgrids(offers, costs, bill_savers)
            else:
                priced[name] = self._own(offers, costs, bill_savers)
        return priced

    def _microgrids(
        self, offers: Offers, all_costs: list[Costs], bill_savers: list[Costs]
    ) -> list[PricedOffer]:
        without_backup_usd = np.min([self._yearly_usd(costs) for costs in bill_savers], axis=0)
        priced = []
        for offer, homes_costs in zip(offers.sizes, all_costs, strict=True):
            costs = _multiplied(homes_costs, {"controls": self.shops.controls}, otherwise=1)
            cost_usd = np.maximum(self._yearly_usd(costs) - without_backup_usd, 0)
            priced.append(PricedOffer(offer, cost_usd, self._amounts(offer.setup, costs)))
        return priced

    def _off_grid(
        self, offers: Offers, all_costs: list[Costs], ways_to_stay: list[Costs]
    ) -> list[PricedOffer]:
        """Plants that were sized for the homes, and grow with the shops' energy.

        Their price may be below nothing, as they are credited with a line that need not be buried.
        """

        def with_shops(costs: Costs) -> Costs:
            return _multiplied(costs, {"controls": self.shops.controls, "buried_wires": 1}, self.shops.energy)

        staying_usd = np.min([self._yearly_usd(with_shops(way)) for way in ways_to_stay], axis=0)
        priced = []
        for offer, plant_costs in zip(offers.sizes, all_costs, strict=True):
            costs = costs_of_leaving(self.project, today=with_shops(self.ledger.accounts[DO_NOTHING].costs))
            costs.add(with_shops(plant_costs))
            amounts = self._amounts(offer.setup, costs, self.shops.energy)
            priced.append(PricedOffer(offer, self._yearly_usd(costs) - staying_usd, amounts))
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


def _multiplied(costs: Costs, factor_by_line: dict[str, float], otherwise: float) -> Costs:
    multiplied = {
        kind: {line: usd * factor_by_line.get(line, otherwise) for line, usd in by_line.items()}
        for kind, by_line in vars(costs).items()
    }
    return Costs(**multiplied)
