"""The purchases of greatest value within a cap on cash. report/static/plan_solver.js is the same method.

It is a multiple-choice knapsack in which most items can be bought in part. Steps along each upper hull of
value against cash are taken in order of their return, which is exact unless the cash runs out within a step
that cannot be divided. It then branches on that step's place (Sinha and Zoltners 1979). We do not call a
library, since the atlas must find the same plan in a browser.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

TOLERANCE = 0.001  # the value found is within this share of the best
_MOST_BRANCHES = 2000  # against many near ties, among which the best so far loses little
_ROUNDING_USD = 1e-6
_IN_PARTS = -1  # in place of an item's number: a place whose groups each buy their own


class Item(NamedTuple):
    """Something that could be bought. Both figures are above zero."""

    number: int
    cash_usd: float
    value_usd: float


@dataclass
class Place:
    """Groups whose members each get at most one item, and whole items that would replace all of those."""

    groups: list[list[Item]] = field(default_factory=list)
    wholes: list[Item] = field(default_factory=list)


class _Upgrade(NamedTuple):
    """One group's move from an item, or from none, to the next on its hull."""

    cash_usd: float
    value_usd: float
    old: int | None
    new: int


class _Step(NamedTuple):
    """More cash for one place, after which it has the whole item `reaches`, or else has its parts."""

    cash_usd: float
    value_usd: float
    place: int
    reaches: int
    is_divisible: bool
    is_undecided: bool  # for as long as the place may still go either way


class _Spending(NamedTuple):
    value_usd: float
    by_place: dict[int, tuple[int, float]]  # what each has reached, and its cash
    bound_usd: float  # on the value of any plan with these decisions
    split_place: int | None  # in whose whole item the cash ran out


def _return_of(step: _Upgrade | _Step) -> float:
    return step.value_usd / step.cash_usd


def _hull(items: list[Item]) -> list[Item]:
    """The items on the upper hull of value against cash, from the cheapest, after one for buying nothing."""
    hull = [Item(_IN_PARTS, 0.0, 0.0)]
    for item in sorted(items, key=lambda item: (item.cash_usd, -item.value_usd)):
        if item.value_usd <= hull[-1].value_usd:
            continue
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) <= _slope(hull[-1], item) * (1 + 1e-9):
            hull.pop()
        hull.append(item)
    return hull


def _slope(start: Item, end: Item) -> float:
    return (end.value_usd - start.value_usd) / (end.cash_usd - start.cash_usd)


def _upgrades(place: Place) -> list[_Upgrade]:
    """Those of all a place's groups, the best return first."""
    upgrades = [
        _Upgrade(
            new.cash_usd - old.cash_usd,
            new.value_usd - old.value_usd,
            old.number if old.cash_usd else None,
            new.number,
        )
        for group in place.groups
        for old, new in pairwise(_hull(group))
    ]
    return sorted(upgrades, key=_return_of, reverse=True)


def _undecided_steps(number: int, place: Place, upgrades: list[_Upgrade]) -> list[_Step]:
    """The steps along the hull of both ways to serve a place."""
    in_parts = [Item(_IN_PARTS, 0.0, 0.0)]
    for upgrade in upgrades:
        last = in_parts[-1]
        in_parts.append(Item(_IN_PARTS, last.cash_usd + upgrade.cash_usd, last.value_usd + upgrade.value_usd))
    return [
        _Step(
            new.cash_usd - old.cash_usd,
            new.value_usd - old.value_usd,
            number,
            new.number,
            is_divisible=old.number == new.number == _IN_PARTS,
            is_undecided=True,
        )
        for old, new in pairwise(_hull(in_parts[1:] + place.wholes))
    ]


class Knapsack:
    """Some places, ready to be planned for any budget."""

    def __init__(self, places: list[Place]) -> None:
        self._upgrades = [_upgrades(place) for place in places]
        self._wholes = [{item.number: item for item in place.wholes} for place in places]
        self._steps = []
        for number, (place, upgrades) in enumerate(zip(places, self._upgrades, strict=True)):
            self._steps += [_Step(*upgrade[:2], number, _IN_PARTS, True, False) for upgrade in upgrades]
            if place.wholes:
                self._steps += _undecided_steps(number, place, upgrades)
        self._steps.sort(key=_return_of, reverse=True)

    def best_shares(self, budget_usd: float) -> dict[int, float]:
        """The share that is bought of each item, by its number."""
        best = self._spend(budget_usd, {})
        waiting: list[tuple[dict[int, int], _Spending]] = [({}, best)]
        for _ in range(_MOST_BRANCHES):
            waiting = [node for node in waiting if node[1].bound_usd > best.value_usd * (1 + TOLERANCE)]
            if not waiting:
                break
            waiting.sort(key=lambda node: node[1].bound_usd)
            decided, spending = waiting.pop()
            assert spending.split_place is not None  # or its bound would be its value
            for way in (_IN_PARTS, *self._wholes[spending.split_place]):
                more_decided = decided | {spending.split_place: way}
                branch = self._spend(budget_usd, more_decided)
                waiting.append((more_decided, branch))
                if branch.value_usd > best.value_usd:
                    best = branch
        return self._shares(best)

    def _spend(self, budget_usd: float, decided: dict[int, int]) -> _Spending:
        """Buy the whole items that are decided on, and then each step in its turn that still fits."""
        wholes = {place: self._wholes[place][way] for place, way in decided.items() if way != _IN_PARTS}
        by_place = {place: (item.number, item.cash_usd) for place, item in wholes.items()}
        left_usd = budget_usd - sum(item.cash_usd for item in wholes.values())
        value_usd = sum(item.value_usd for item in wholes.values())
        if left_usd < 0:
            return _Spending(-1, {}, -1, None)

        bound_usd, split_place = 0.0, None
        stopped = set(wholes)
        for step in self._steps:
            place_is_undecided = bool(self._wholes[step.place]) and step.place not in decided
            if step.place in stopped or step.is_undecided != place_is_undecided:
                continue
            cash_usd = min(step.cash_usd, left_usd)
            if cash_usd < step.cash_usd and not step.is_divisible:
                if split_place is None:
                    bound_usd, split_place = value_usd + cash_usd * _return_of(step), step.place
                stopped.add(step.place)
                continue
            _, spent_usd = by_place.get(step.place, (_IN_PARTS, 0.0))
            by_place[step.place] = step.reaches, spent_usd + cash_usd
            value_usd += cash_usd * _return_of(step)
            left_usd -= cash_usd
            if left_usd <= 0:
                break
        return _Spending(value_usd, by_place, max(bound_usd, value_usd), split_place)

    def _shares(self, spending: _Spending) -> dict[int, float]:
        shares: dict[int, float] = {}
        for place, (reached, cash_usd) in spending.by_place.items():
            if reached != _IN_PARTS:
                shares[reached] = 1.0
                continue
            for upgrade in self._upgrades[place]:
                if cash_usd < _ROUNDING_USD:
                    break
                share = 1.0 if cash_usd > upgrade.cash_usd - _ROUNDING_USD else cash_usd / upgrade.cash_usd
                cash_usd -= upgrade.cash_usd
                shares[upgrade.new] = share
                if upgrade.old is not None:
                    shares[upgrade.old] -= share
        return {number: share for number, share in shares.items() if share > 0}
