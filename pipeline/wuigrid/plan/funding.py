"""A plan's rules, and the rows that it funds. report/static/plan_solver.js has the same rules."""

import math
from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from wuigrid.plan.candidates import MONEY
from wuigrid.plan.solver import Item, Knapsack, Place
from wuigrid.settings.group_table import GROUPS
from wuigrid.settings.plan import Plan

_LEAST_CASH_USD = 0.01  # what a study makes free still needs a return on its cash


class _Lot(NamedTuple):
    item: Item
    net_usd_per_year: float


def funded_rows(candidates: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """The part of each candidate that the plan funds, with the cash from the budget and from a grant."""
    shares = funded_shares(candidates, plan)
    rows = candidates.assign(
        programme_usd=_cash_usd(candidates, plan),
        grant_usd=candidates["capital_usd"] * candidates["grant_share"],
    )
    amounts = ["count", "programme_usd", "grant_usd", *MONEY]
    rows[amounts] = rows[amounts].mul(shares, axis=0)
    return rows[shares > 0]


def funded_shares(candidates: pd.DataFrame, plan: Plan) -> pd.Series:
    """The share of each candidate that the plan funds."""
    shares = Knapsack(_places(candidates, plan)).best_shares(plan.budget_usd or math.inf)
    return candidates["lot"].map(shares).fillna(0.0).astype(float)


def _paid_share(rows: pd.DataFrame, plan: Plan) -> pd.Series:
    return pd.Series(plan.own_system_share, rows.index).where(rows["group"].isin(GROUPS), 1.0)


def _cash_usd(rows: pd.DataFrame, plan: Plan) -> pd.Series:
    """The budget's share of what the study's grant leaves to pay. Costs a year are after that grant too."""
    return _paid_share(rows, plan) * (1 - rows["grant_share"]) * rows["capital_usd"]


def _places(candidates: pd.DataFrame, plan: Plan) -> list[Place]:
    rows = candidates[candidates["fuel"] == ""] if plan.clean_only else candidates
    paid_share = _paid_share(rows, plan)
    net_usd = rows["benefit_usd_per_year"] - rows["cost_usd_per_year"]
    repayment_usd = rows["cost_usd_per_year"] - rows["running_usd_per_year"]
    # The part of the capital that an owner pays is still a cost, so only the programme's is added back.
    value_usd = rows["weight"] * (net_usd + paid_share * repayment_usd)
    figures = pd.DataFrame({"cash": _cash_usd(rows, plan), "value": value_usd, "net": net_usd})
    sums = figures.groupby([rows["place"], rows["group"], rows["lot"]]).sum()

    lots: dict[int, dict[str, list[_Lot]]] = defaultdict(lambda: defaultdict(list))
    for (place, group, lot), cash, value, net in sums[sums["value"] > 0].itertuples():
        lots[place][group].append(_Lot(Item(lot, max(cash, _LEAST_CASH_USD), value), net))
    return [_place(by_group, plan.beyond_break_even) for by_group in lots.values()]


def _place(lots_by_group: dict[str, list[_Lot]], beyond_break_even: bool) -> Place:
    groups = [lots for group, lots in lots_by_group.items() if group in GROUPS]
    wholes = [lot for group, lots in lots_by_group.items() if group not in GROUPS for lot in lots]
    if not beyond_break_even:
        groups = [_that_pay(lots, more_than_usd=0) for lots in groups]
        own_net_usd = sum(max(lot.net_usd_per_year for lot in lots) for lots in groups if lots)
        wholes = _that_pay(wholes, more_than_usd=own_net_usd)
    return Place([[lot.item for lot in lots] for lots in groups], [lot.item for lot in wholes])


def _that_pay(lots: list[_Lot], more_than_usd: float) -> list[_Lot]:
    """Those that gain more than this, up to the one that gains most. Past it, a dollar returns less."""
    paying = [lot for lot in lots if lot.net_usd_per_year > more_than_usd]
    best = max(paying, key=lambda lot: lot.net_usd_per_year, default=None)
    return [lot for lot in paying if best and lot.item.value_usd <= best.item.value_usd]
