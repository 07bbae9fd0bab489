"""Each option's costs beside the ranges of the assumptions, so that it can be priced under any of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from wuigrid.microgrid.model.parts import CERTAIN
from wuigrid.options.pricing.costs import ByLine, Costs
from wuigrid.options.pricing.uncertainty import (
    OUTAGE_RATE,
    Array,
    Range,
    Values,
    drawn_values,
    mean_values,
)
from wuigrid.settings.option_table import NO_OPTION

MOST_OUTAGE_RATE = 4  # a reader may move the rate up to this multiple, and the ledger stays exact
_RATES_PER_UNIT = 4  # the steps in which that is checked
# Format 1 of ledger.json holds costs as these rows, in this order, with a column for each of its `lines`.
_STORED_ROWS = ("monthly_usd", "added_by_outages_usd", "capital_usd", "after_incentives_usd")


@dataclass(frozen=True)
class Account:
    """One option's entry in the ledger."""

    costs: Costs
    without_backup: list[Costs]  # of the setups that could take its place if backup were not wanted
    spared_hours_per_year: float  # the dark hours that it spares a home
    spared_usd_per_home_month: float  # the value of the load that it spares
    contends: bool  # it is available, and meets the target


@dataclass(frozen=True)
class Priced:
    """One option's figures, with a value for each case of the assumptions."""

    capital_usd: Array  # for the whole community
    usd_per_home_month: Array
    backup_usd_per_home_month: Array  # its cost beyond the cheapest setup without backup
    spared_usd_per_home_month: Array

    def mean(self) -> Self:
        """One case, with each figure's mean over these."""
        return type(self)(**{name: figures.mean(keepdims=True) for name, figures in vars(self).items()})


@dataclass(frozen=True)
class Cases:
    """Values of the assumptions, at which costs are added up."""

    values: Values

    @property
    def outage_rate(self) -> Array:
        """How often the power is cut, as a multiple of the rate that was simulated."""
        return self.values[OUTAGE_RATE]

    @cached_property
    def _multiples(self) -> dict[str, Array]:
        return self.values | {CERTAIN: np.ones_like(self.outage_rate)}

    def total_usd(self, by_line: ByLine) -> Array:
        """The sum of the lines in each case."""
        total_usd = np.zeros(len(self.outage_rate))
        for line, usd in by_line.items():
            if usd:
                total_usd += usd * self._multiples[line]
        return total_usd

    @cached_property
    def _mean_multiples(self) -> dict[str, float]:
        return {line: float(multiples.mean()) for line, multiples in self._multiples.items()}

    def mean_usd(self, by_line: ByLine) -> float:
        """The mean of `total_usd` over the cases."""
        return sum(usd * self._mean_multiples[line] for line, usd in by_line.items() if usd)

    def monthly_usd(self, costs: Costs) -> Array:
        """A home's whole monthly cost in each case."""
        added_usd = self.outage_rate * self.total_usd(costs.added_by_outages_usd)
        return self.total_usd(costs.monthly_usd) + added_usd


@dataclass(frozen=True)
class Ledger:
    """The accounts of a site's options by name, and the content of ledger.json."""

    n_homes: int
    months: float  # the project's months, discounted: the present worth of a dollar a month
    ranges: dict[str, Range]
    accounts: dict[str, Account]

    @property
    def contenders(self) -> list[str]:
        """The options that may be the best."""
        return [name for name, account in self.accounts.items() if account.contends]

    @cached_property
    def _mean_values(self) -> Values:
        return mean_values(self.ranges)

    def mean_multiple(self, line: str) -> float:
        """What a line of cost is multiplied by, on average over the draws."""
        return 1.0 if line == CERTAIN else self._mean_values[line].item()

    def priced(self, values: Values, names: Sequence[str] | None = None) -> dict[str, Priced]:
        """Every option, or those named, under these values of the assumptions."""
        cases = Cases(values)
        priced = {}
        for name in self.accounts if names is None else names:
            account = self.accounts[name]
            monthly_usd = cases.monthly_usd(account.costs)
            without_backup_usd = np.min(
                [cases.monthly_usd(costs) for costs in account.without_backup], axis=0
            )
            # Rounding lets equal prices tie, and adding zero takes the sign from -0.0.
            backup_usd = np.round(monthly_usd - without_backup_usd, 6) + 0.0
            priced[name] = Priced(
                capital_usd=self.n_homes * cases.total_usd(account.costs.capital_usd),
                usd_per_home_month=monthly_usd,
                backup_usd_per_home_month=backup_usd,
                spared_usd_per_home_month=account.spared_usd_per_home_month * cases.outage_rate,
            )
        return priced

    def best(self, priced: dict[str, Priced]) -> NDArray[np.str_]:
        """For each case, the name of the contender with the cheapest backup. The first of equals wins."""
        if not self.contenders:
            return np.full(len(next(iter(priced.values())).capital_usd), NO_OPTION)
        backup_usd = [priced[name].backup_usd_per_home_month for name in self.contenders]
        return np.array(self.contenders)[np.argmin(backup_usd, axis=0)]

    def as_json(self) -> dict[str, Any]:
        lines = [*(name for name in self.ranges if name != OUTAGE_RATE), CERTAIN]

        def stored(costs: Costs) -> list[list[float]]:
            return [[getattr(costs, row).get(line, 0.0) for line in lines] for row in _STORED_ROWS]

        accounts = {
            name: vars(account)
            | {"costs": stored(account.costs), "without_backup": list(map(stored, account.without_backup))}
            for name, account in self.accounts.items()
        }
        return {
            "n_homes": self.n_homes,
            "months": self.months,
            "lines": lines,
            "ranges": {name: ends._asdict() for name, ends in self.ranges.items()},
            "accounts": accounts,
        }

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> Self:
        """A stored ledger, read by the lines that it names, which need not be today's."""

        def costs(stored: list[list[float]]) -> Costs:
            by_line = (dict(zip(content["lines"], row, strict=True)) for row in stored)
            return Costs(**dict(zip(_STORED_ROWS, by_line, strict=True)))

        accounts = {
            name: Account(
                costs=costs(stored["costs"]),
                without_backup=list(map(costs, stored["without_backup"])),
                spared_hours_per_year=stored["spared_hours_per_year"],
                spared_usd_per_home_month=stored["spared_usd_per_home_month"],
                contends=stored["contends"],
            )
            for name, stored in content["accounts"].items()
        }
        ranges = {name: Range(**ends) for name, ends in content["ranges"].items()}
        return cls(content["n_homes"], content["months"], ranges, accounts)


def cases_to_stay_exact_in(ranges: dict[str, Range]) -> Cases:
    """Every draw, and the mean case at each rate of outages that a reader may choose."""
    rates = np.linspace(0, MOST_OUTAGE_RATE, _RATES_PER_UNIT * MOST_OUTAGE_RATE + 1)
    swept = {name: np.repeat(value, len(rates)) for name, value in mean_values(ranges).items()}
    swept[OUTAGE_RATE] = rates
    return Cases({name: np.concatenate([swept[name], drawn]) for name, drawn in drawn_values(ranges).items()})


def ever_cheapest(all_costs: list[Costs], cases: Cases) -> list[Costs]:
    """Those costs that are the least in some case. The others need not be stored."""
    if len(all_costs) == 1:
        return all_costs
    cheapest = np.argmin([cases.monthly_usd(costs) for costs in all_costs], axis=0)
    return [all_costs[row] for row in np.unique(cheapest)]
