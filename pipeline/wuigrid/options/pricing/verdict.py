"""The verdict on a ledger's options: which is best, how sure that is, and what to find out first."""

from dataclasses import dataclass

import numpy as np

from wuigrid.options.pricing.ledger import Ledger, Priced
from wuigrid.options.pricing.uncertainty import Array, Values, central_values, drawn_values, mean_values
from wuigrid.settings.option_table import DO_NOTHING, NO_OPTION

_EVERY_NTH_DRAW = 4  # enough to rank the assumptions
_NEGLIGIBLE_USD = 1e-6


@dataclass(frozen=True)
class Verdict:
    """What the ledger says of one option, as columns of options.csv.

    A figure is the mean of the draws, and its `_p10` and `_p90` are their percentiles.
    """

    best: bool
    capital_usd: float
    capital_usd_p10: float
    capital_usd_p90: float
    usd_per_home_month: float
    usd_per_home_month_p10: float
    usd_per_home_month_p90: float
    backup_usd_per_home_month: float
    backup_usd_per_home_month_p10: float
    backup_usd_per_home_month_p90: float
    spared_usd_per_home_month: float
    benefit_cost_ratio: float
    chance_worth_it: float
    chance_best: float
    decides_most: str  # this and the next are given for the best option alone
    worth_knowing_usd_per_home_month: float


@dataclass(frozen=True)
class _Doubt:
    """What one assumption does to the choice of the best option, when it alone is drawn."""

    assumption: str
    regret_usd_per_home_month: float  # the mean loss from choosing before the assumption is known
    spread_usd_per_home_month: float  # the standard deviation of the best option's price of backup


def verdicts_of(ledger: Ledger, at_list_prices: bool = False) -> dict[str, Verdict]:
    """The verdict on each option of a ledger.

    `at_list_prices` chooses by the central values and gives their figures, as a facility's order must add up
    to its price list.
    """
    drawn = ledger.priced(drawn_values(ledger.ranges))
    if at_list_prices:
        expected_values = central_values(ledger.ranges)
        expected = ledger.priced(expected_values)
    else:
        expected_values = mean_values(ledger.ranges)
        expected = {name: priced.mean() for name, priced in drawn.items()}
    best = ledger.best(expected).item()
    best_of_each_draw = ledger.best(drawn)
    no_doubt = _Doubt("", np.nan, np.nan)
    greatest_doubt = no_doubt if best == NO_OPTION else _greatest_doubt(ledger, best, expected_values)

    verdicts = {}
    for name in ledger.accounts:
        backup_usd = expected[name].backup_usd_per_home_month.item()
        spared_usd = expected[name].spared_usd_per_home_month.item()
        is_worth_it = drawn[name].spared_usd_per_home_month > drawn[name].backup_usd_per_home_month
        doubt = greatest_doubt if name == best else no_doubt
        verdicts[name] = Verdict(
            best=name == best,
            **_figures_with_percentiles(expected[name], drawn[name]),
            spared_usd_per_home_month=spared_usd,
            benefit_cost_ratio=spared_usd / backup_usd if backup_usd > 0 else np.nan,
            chance_worth_it=np.nan if name == DO_NOTHING else float(is_worth_it.mean()),
            chance_best=float((best_of_each_draw == name).mean()),
            decides_most=doubt.assumption,
            worth_knowing_usd_per_home_month=doubt.regret_usd_per_home_month,
        )
    return verdicts


def _figures_with_percentiles(expected: Priced, drawn: Priced) -> dict[str, float]:
    names = ("capital_usd", "usd_per_home_month", "backup_usd_per_home_month")
    tenths, ninetieths = np.percentile([getattr(drawn, name) for name in names], [10, 90], axis=1).tolist()
    figures = {}
    for name, tenth, ninetieth in zip(names, tenths, ninetieths, strict=True):
        figures[name] = getattr(expected, name).item()
        figures[f"{name}_p10"] = tenth
        figures[f"{name}_p90"] = ninetieth
    return figures


def _greatest_doubt(ledger: Ledger, best: str, expected_values: Values) -> _Doubt:
    """The assumption that it would save most to know before choosing.

    If none would change the choice, it is the one that moves the price most. If none does that either, it
    has no name.
    """
    doubt = max(
        _doubts(ledger, best, expected_values),
        key=lambda doubt: (doubt.regret_usd_per_home_month, doubt.spread_usd_per_home_month),
    )
    if doubt.regret_usd_per_home_month == 0 and doubt.spread_usd_per_home_month <= _NEGLIGIBLE_USD:
        return _Doubt("", 0.0, 0.0)
    return doubt


def _doubts(ledger: Ledger, best: str, expected_values: Values) -> list[_Doubt]:
    # In the cases of row k, assumption k is drawn and the others are as expected. Pricing all rows at
    # once is much quicker.
    drawn = drawn_values(ledger.ranges)
    assumptions = list(drawn)
    cases: dict[str, Array] = {}
    for row, (name, draws) in enumerate(drawn.items()):
        sample = draws[::_EVERY_NTH_DRAW]
        table = np.full((len(assumptions), len(sample)), expected_values[name])
        table[row] = sample
        cases[name] = table.ravel()
    priced = ledger.priced(cases, names=ledger.contenders)
    backup_usd = {
        name: one.backup_usd_per_home_month.reshape(len(assumptions), -1) for name, one in priced.items()
    }
    regret_usd_per_home_month = backup_usd[best] - np.min(list(backup_usd.values()), axis=0)
    return [
        _Doubt(name, float(regret_usd_per_home_month[row].mean()), float(backup_usd[best][row].std()))
        for row, name in enumerate(assumptions)
    ]
