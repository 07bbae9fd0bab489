"""The sizes of an option that are open to a group, and the best of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wuigrid.advice.offers import Amounts, PricedOffer
from wuigrid.advice.outage_cost import Valuation
from wuigrid.options.pricing.uncertainty import N_DRAWS, Array
from wuigrid.options.quantities import ROOFS, Roof
from wuigrid.settings.group_table import EVERYONE
from wuigrid.settings.option_table import DO_NOTHING

# A size that avoids less than this share of what the largest does is no version of the option, such as a
# generator that trips on every motor. It would otherwise stand for an option whose sizes all lose money.
_LEAST_SHARE_OF_THE_BEST_BENEFIT = 0.1
_LEAST_SHARE_FOR_A_SHARED_PLANT = 0.5  # its wires and controls cost the same, however little it serves


@dataclass(frozen=True, eq=False)
class Choice:
    """Something that could be bought, with its yearly benefit and cost in each draw."""

    benefit_usd: Array
    cost_usd: Array
    amounts: Amounts
    fuel: str

    @cached_property
    def mean_benefit_usd(self) -> float:
        return float(self.benefit_usd.sum()) / N_DRAWS

    @cached_property
    def mean_cost_usd(self) -> float:
        return float(self.cost_usd.sum()) / N_DRAWS

    @property
    def mean_running_usd(self) -> float:
        return self.mean_cost_usd - self.amounts.repayment_usd_per_year

    @property
    def mean_net_usd(self) -> float:
        return self.mean_benefit_usd - self.mean_cost_usd


NOTHING = Choice(np.zeros(N_DRAWS), np.zeros(N_DRAWS), Amounts(), fuel="")


@dataclass(frozen=True)
class Buyers:
    """A number of customers who choose alike, and what each of them could buy."""

    count: float
    choices: list[Choice]


@dataclass(frozen=True, eq=False)
class Menu:
    """One option for one group, whose customers choose their sizes by the kind of roof that they have."""

    group: str
    option: str
    buyers: list[Buyers]

    @cached_property
    def best(self) -> Choice:
        """The whole group's purchase, if each customer takes the size of greatest mean net benefit."""
        return _total([(some.count, _best_of(some.choices)) for some in self.buyers])

    def best_clean(self, wanted_benefit_usd: float) -> Choice | None:
        """The same among the sizes that burn no fuel, if there are any.

        Sizes that would give the group the wanted benefit go before all others.
        """
        each_usd = wanted_benefit_usd / (sum(some.count for some in self.buyers) or 1)
        bought = []
        for some in self.buyers:
            clean = [choice for choice in some.choices if not choice.fuel]
            if not clean:
                return None
            enough = [choice for choice in clean if choice.mean_benefit_usd >= each_usd]
            bought.append((some.count, _best_of(enough or clean)))
        return _total(bought)

    def net_usd_at(self, scales: Array) -> Array:
        """The mean net benefit of the best sizes, if every outage cost these multiples of what it does."""
        net_usd = np.zeros_like(scales)
        for some in self.buyers:
            benefit_usd = np.array([choice.mean_benefit_usd for choice in some.choices])
            cost_usd = np.array([choice.mean_cost_usd for choice in some.choices])
            net_usd += some.count * (benefit_usd[:, None] * scales - cost_usd[:, None]).max(axis=0)
        return net_usd


def that_work(choices: list[Choice], least_share: float = _LEAST_SHARE_OF_THE_BEST_BENEFIT) -> list[Choice]:
    """The sizes that are true versions of their option."""
    most_usd = max(choice.mean_benefit_usd for choice in choices)
    least_usd = min(most_usd, least_share * most_usd)  # leaving the grid may add outages
    return [choice for choice in choices if choice.mean_benefit_usd >= least_usd]


def _best_of(choices: list[Choice]) -> Choice:
    return max(choices, key=lambda choice: choice.mean_net_usd)


def _total(bought: list[tuple[float, Choice]]) -> Choice:
    """The sum of so many of each choice."""
    counts = np.array([count for count, _ in bought])
    choices = [choice for _, choice in bought]
    return Choice(
        benefit_usd=counts @ [choice.benefit_usd for choice in choices],
        cost_usd=counts @ [choice.cost_usd for choice in choices],
        amounts=Amounts(*(counts @ np.array([choice.amounts for choice in choices])).tolist()),
        fuel=max(choice.fuel for choice in choices),  # an option burns one fuel or none
    )


def menu_of_nothing(group: str) -> Menu:
    return Menu(group, DO_NOTHING, [Buyers(1, [NOTHING])])


def own_menu(
    group: str,
    count: float,
    option: str,
    offers: list[PricedOffer],
    valuation: Valuation,
    roof_shares: dict[Roof, float],
) -> Menu | None:
    """The menu of an option that each customer buys alone, or None if it does not serve this group."""
    by_roof: dict[Roof, list[Choice]] = {roof: [] for roof in ROOFS}
    for priced in offers:
        for protection in priced.offer.protections:
            if group in protection.groups:
                avoided_usd = valuation.avoided_usd(group, protection)
                choice = Choice(avoided_usd, priced.cost_usd, priced.amounts, priced.offer.fuel)
                for roof in priced.offer.roofs:
                    by_roof[roof].append(choice)
    if not all(by_roof.values()):
        return None
    return Menu(
        group, option, [Buyers(count * roof_shares[roof], that_work(by_roof[roof])) for roof in ROOFS]
    )


def shared_menu(
    counts: dict[str, float], option: str, offers: list[PricedOffer], valuation: Valuation
) -> Menu:
    """The menu of an option that serves all groups at once."""
    choices = []
    for priced in offers:
        avoided_usd = np.zeros(N_DRAWS)
        for protection in priced.offer.protections:
            for group in protection.groups:
                if counts.get(group):
                    avoided_usd += counts[group] * valuation.avoided_usd(group, protection)
        choices.append(Choice(avoided_usd, priced.cost_usd, priced.amounts, priced.offer.fuel))
    return Menu(EVERYONE, option, [Buyers(1, that_work(choices, _LEAST_SHARE_FOR_A_SHARED_PLANT))])
