"""What setups cost, line by line. A line holds the costs that one assumption moves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from wuigrid.microgrid.model.design import DESIGN, SIZES
from wuigrid.microgrid.model.parts import (
    CERTAIN,
    Part,
    Parts,
    Project,
    incentive_share,
    lifetime_factor,
    parts_of,
)
from wuigrid.options.pricing.uncertainty import Array
from wuigrid.options.quantities import Purchase, Setup, YearlyUse

ByLine = dict[str, float]

# Assumptions
PORTABLE_BATTERY_LIFE_YEARS = 10.0
PORTABLE_GENERATOR_LIFE_YEARS = 12.0
PORTABLE_GENERATOR_UPKEEP_USD_PER_YEAR = 50.0  # oil, and fresh fuel in its cans
TRANSFER_SWITCH_LIFE_YEARS = 25.0


def _no_lines() -> ByLine:
    return defaultdict(float)


@dataclass(frozen=True)
class Costs:
    """One home's share of what a setup costs, by line, for each unit of that line's assumption.

    A line times the value of its assumption gives dollars. `pv_price` is a multiple whose central value is
    1, so its line holds the cost of the panels. `controls` is a price, such as $500,000, so its line holds
    the cost for each dollar of that price. A line that is missing costs nothing.
    """

    monthly_usd: ByLine = field(default_factory=_no_lines)  # levelised, if the grid never failed
    added_by_outages_usd: ByLine = field(default_factory=_no_lines)  # a month, at the central outage rate
    capital_usd: ByLine = field(default_factory=_no_lines)  # one home's share of the first cost
    after_incentives_usd: ByLine = field(default_factory=_no_lines)  # what is left of that to pay

    def add(self, other: Self, times: float = 1.0) -> None:
        """Add a multiple of other costs to these."""
        for kind, by_line in vars(other).items():
            total = getattr(self, kind)
            for line, usd in by_line.items():
                total[line] += times * usd


def costs_of(project: Project, setups: Sequence[Setup]) -> list[Costs]:
    """The costs of each setup. All purchases of one buyer are priced together, which is much quicker."""
    costs = [_bill_costs(project, setup) for setup in setups]
    for for_a_home, buyer in ((False, project), (True, project.for_a_home())):
        bought = [
            (total, purchase)
            for total, setup in zip(costs, setups, strict=True)
            for purchase in setup.purchases
            if purchase.for_a_home == for_a_home and not purchase.is_portable
        ]
        system_costs = _system_costs(buyer, [purchase for _, purchase in bought])
        for (total, purchase), one_system in zip(bought, system_costs, strict=True):
            total.add(one_system, times=purchase.count / project.n_homes)
    for total, setup in zip(costs, setups, strict=True):
        for purchase in setup.purchases:
            if purchase.is_portable:
                total.add(_portable_costs(project, purchase), times=purchase.count / project.n_homes)
    return costs


def months_of(project: Project) -> float:
    """The present worth of a dollar a month, by which a present cost is levelised."""
    return 12 * project.worth.level


def _bill_costs(project: Project, setup: Setup) -> Costs:
    monthly_per_usd = project.worth.electricity / months_of(project) / project.n_homes
    costs = Costs()
    costs.monthly_usd["electricity_trend"] = setup.bill_without_outages_usd * monthly_per_usd
    added_usd = setup.bill_usd - setup.bill_without_outages_usd
    costs.added_by_outages_usd["electricity_trend"] = added_usd * monthly_per_usd
    return costs


def _system_costs(project: Project, purchases: list[Purchase]) -> list[Costs]:
    """The whole costs of one system of each purchase."""
    if not purchases:
        return []
    uses = [purchase.use for purchase in purchases]
    uses_without_outages = [purchase.use_without_outages for purchase in purchases]
    parts = _parts(project, purchases, uses)
    monthly_usd = _monthly_usd(project, parts, uses)
    parts_without_outages = _parts(project, purchases, uses_without_outages)
    monthly_without_outages_usd = _monthly_usd(project, parts_without_outages, uses_without_outages)

    all_costs = [Costs() for _ in purchases]
    for row, costs in enumerate(all_costs):
        for line, usd in monthly_without_outages_usd.items():
            costs.monthly_usd[line] = float(usd[row])
            costs.added_by_outages_usd[line] = float(monthly_usd[line][row] - usd[row])
        for part in parts.values():
            capital_usd = float(part.base_usd[row])
            costs.capital_usd[part.line] += capital_usd
            costs.after_incentives_usd[part.line] += capital_usd * (1 - incentive_share(project.prices, part))
    return all_costs


def _portable_costs(project: Project, purchase: Purchase) -> Costs:
    """The whole costs of one portable system."""
    prices = project.settings.options
    battery_usd = purchase.battery_kwh * prices.portable_battery_usd_per_kwh
    costs = _costs_of_buying(project, "portable_battery_price", battery_usd, PORTABLE_BATTERY_LIFE_YEARS)
    if purchase.generator_kw:
        set_usd = purchase.generator_kw * prices.portable_generator_usd_per_kw
        costs.add(
            _costs_of_buying(project, "portable_generator_price", set_usd, PORTABLE_GENERATOR_LIFE_YEARS)
        )
        costs.add(transfer_switch_costs(project))
        costs.monthly_usd[CERTAIN] += PORTABLE_GENERATOR_UPKEEP_USD_PER_YEAR / 12
        fuel_usd = purchase.use.fuel_litres * prices.gasoline_usd_per_litre
        costs.added_by_outages_usd[CERTAIN] += fuel_usd * project.worth.fuel / months_of(project)
    return costs


def transfer_switch_costs(project: Project) -> Costs:
    """The whole costs of one switch that lets a home run apart from the grid."""
    price_usd = project.settings.options.transfer_switch_usd
    return _costs_of_buying(project, "portable_generator_price", price_usd, TRANSFER_SWITCH_LIFE_YEARS)


def _costs_of_buying(project: Project, line: str, price_usd: float, life_years: float) -> Costs:
    """The costs of buying a thing, and buying it again when its life ends."""
    part = Part(line, np.array([price_usd]), life_years)
    paid_share = incentive_share(project.prices, part)
    costs = Costs()
    present_usd = price_usd * (float(lifetime_factor(project, part)) - paid_share)
    costs.monthly_usd[line] = present_usd / months_of(project)
    costs.capital_usd[line] = price_usd
    costs.after_incentives_usd[line] = price_usd * (1 - paid_share)
    return costs


def _parts(project: Project, purchases: list[Purchase], uses: list[YearlyUse]) -> Parts:
    designs = np.zeros(len(purchases), DESIGN)
    for size in SIZES:
        designs[size] = [getattr(purchase, size) for purchase in purchases]
    return parts_of(
        project,
        designs,
        battery_wear=np.array([use.battery_wear for use in uses]),
        generator_hours=np.array([use.generator_hours for use in uses]),
        has_controls=np.array([purchase.has_controls for purchase in purchases]),
    )


def _monthly_usd(project: Project, parts: Parts, uses: list[YearlyUse]) -> dict[str, Array]:
    """Each line's levelised cost of some systems and their fuel, after incentives."""
    present_usd: dict[str, Array] = defaultdict(lambda: np.zeros(len(uses)))
    for part in parts.values():
        net_factor = lifetime_factor(project, part) - incentive_share(project.prices, part)
        present_usd[part.line] += part.base_usd * net_factor
        present_usd[CERTAIN] += part.fixed_upkeep_usd_per_year * project.worth.level
    fuel_litres = np.array([use.fuel_litres for use in uses])
    present_usd["fuel_price"] = fuel_litres * project.prices.fuel_usd_per_litre * project.worth.fuel
    return {line: usd / months_of(project) for line, usd in present_usd.items()}
