"""The figure that leads the others: what to buy, for whom, and what it costs and avoids."""

from __future__ import annotations

from textwrap import fill
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wuigrid.report import colours, words
from wuigrid.report.advice.digest import Digest, Line, Money
from wuigrid.report.advice.wording import GROUP_LABELS, how_many, how_sure
from wuigrid.report.rounding import usd
from wuigrid.settings.option_table import OPTIONS

if TYPE_CHECKING:  # matplotlib is slow to import, and a refresh seldom draws
    from matplotlib.figure import Figure

_BAR_HEIGHT = 0.36


class Purchase(NamedTuple):
    """One option for one group, over all the communities in which it is advised."""

    label: str
    money: Money
    is_a_microgrid: bool


def purchases_of(digest: Digest) -> list[Purchase]:
    """Those that gain most come first."""
    return [
        Purchase(_label(line), line.money, OPTIONS[line.option].family == "microgrid")
        for line in digest.purchases
    ]


def _label(line: Line) -> str:
    burns = f" ({words.listed(line.fuels, 'or')})" if line.fuels else ""
    return (
        f"{GROUP_LABELS[line.group]}: {words.OPTIONS[line.option].lower()}{burns}\n"
        f"about {how_many(line.group, line.count)}; {usd(line.money.capital_usd)} to buy; "
        f"{how_sure(line.mean('chance_advised')).lower()}"
    )


def caption_of(purchases: list[Purchase]) -> str:
    capital_usd = sum(purchase.money.capital_usd for purchase in purchases)
    return f"The advice: what to buy for whom, for {usd(capital_usd)} in all"


def advice_chart(purchases: list[Purchase], day_cost_usd: float, figure: Figure) -> None:
    figure.set_size_inches(9, 2 + 0.55 * len(purchases))
    axes, rows = figure.subplots(), np.arange(len(purchases))
    bars = (
        ("Losses avoided", colours.BLUE, -1, [one.money.benefit_usd_per_year for one in purchases]),
        ("Cost, purchase included", colours.ORANGE, 1, [one.money.cost_usd_per_year for one in purchases]),
    )
    for label, colour, side, amounts_usd in bars:
        drawn = axes.barh(rows + side * _BAR_HEIGHT / 2, amounts_usd, _BAR_HEIGHT, color=colour, label=label)
        axes.bar_label(drawn, list(map(usd, amounts_usd)), padding=3, fontsize=8)
    axes.set_yticks(rows, [purchase.label for purchase in purchases])
    axes.margins(x=0.18)
    axes.invert_yaxis()
    axes.locator_params(axis="x", nbins=4)
    axes.xaxis.set_major_formatter(lambda value, _: usd(value, 3))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    note = f"A year, if a day without power costs an ordinary home {usd(day_cost_usd)}."
    if any(purchase.is_a_microgrid for purchase in purchases):
        note += "\n" + fill(words.MICROGRID, 75)
    axes.set_xlabel(note)
