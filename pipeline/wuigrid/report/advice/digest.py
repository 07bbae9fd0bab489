"""Advised rows, of one community or of many, added up into what a page says."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any, NamedTuple

from wuigrid.report.advice.wording import GROUP_PHRASES, hazards, is_close_call
from wuigrid.report.rounding import is_blank
from wuigrid.settings.group_table import EVERYONE, HUB, ORDINARY, groups_of
from wuigrid.settings.option_table import DO_NOTHING

Row = dict[str, Any]


class Span(NamedTuple):
    """The values between which some advice holds. An open end is 0 or infinite."""

    low: float
    high: float

    def times(self, factor: float) -> "Span":
        return Span(self.low * factor, self.high if math.isinf(self.high) else self.high * factor)


class Money(NamedTuple):
    """What some equipment costs, and the cost of outages that it avoids."""

    capital_usd: float
    cost_usd_per_year: float
    benefit_usd_per_year: float

    @property
    def net_usd_per_year(self) -> float:
        return self.benefit_usd_per_year - self.cost_usd_per_year


class CleanChoice(NamedTuple):
    """The best equipment that burns no fuel, in so many of a line's communities."""

    option: str
    n_communities: int
    money: Money


def span_of_multiples(row: Row) -> Span:
    """The multiples of every outage's cost between which a row is advised. NaN if it never is."""
    day_usd, high_usd = row["day_cost_usd"], row["advised_to_day_cost_usd"]
    if not day_usd:
        return Span(0, math.inf)
    return Span(
        row["advised_from_day_cost_usd"] / day_usd, math.inf if is_blank(high_usd) else high_usd / day_usd
    )


def _typical(spans: list[Span]) -> Span:
    return Span(median(span.low for span in spans), median(span.high for span in spans))


def _total(rows: Iterable[Row], column: str) -> float:
    return sum(row[column] for row in rows)


def _money(rows: list[Row]) -> Money:
    return Money(*(_total(rows, column) for column in Money._fields))


def rows_by(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    """The rows that have each value of a column, in the order in which the values first come."""
    found = defaultdict(list)
    for row in rows:
        found[row[column]].append(row)
    return dict(found)


@dataclass(frozen=True)
class Line:
    """One option for one group, with a row from each community in which it is advised."""

    group: str
    option: str
    rows: list[Row]

    @property
    def is_for_all_kinds(self) -> bool:
        """Whether it serves every kind of customer. Its cost of a day is then an ordinary home's."""
        return self.group in (EVERYONE, HUB)

    @property
    def buys(self) -> bool:
        return self.option != DO_NOTHING

    @cached_property
    def count(self) -> float:
        return _total(self.rows, "count")

    @cached_property
    def money(self) -> Money:
        return _money(self.rows)

    def mean(self, column: str) -> float:
        """A column's mean over the customers."""
        return sum(row["count"] * row[column] for row in self.rows) / self.count

    @property
    def n_close_calls(self) -> int:
        return sum(is_close_call(row["chance_advised"]) for row in self.rows)

    @property
    def span_usd(self) -> Span:
        """The costs of a day's outage between which it is advised. Each end is the communities' median."""
        return _typical([span_of_multiples(row).times(row["day_cost_usd"]) for row in self.rows])

    @property
    def fuels(self) -> list[str]:
        return sorted({row["fuel"] for row in self.rows if row["fuel"]})

    @property
    def clean_choices(self) -> list[CleanChoice]:
        choices = []
        for option, rows in rows_by(self.rows, "clean_option").items():
            if option:
                benefit_usd = _total(rows, "clean_benefit_usd_per_year")
                cost_usd = benefit_usd - _total(rows, "clean_net_benefit_usd_per_year")
                money = Money(_total(rows, "clean_capital_usd"), cost_usd, benefit_usd)
                choices.append(CleanChoice(option, len(rows), money))
        return choices


@dataclass(frozen=True)
class Digest:
    """The advice that some advised rows hold."""

    advised: list[Row]

    @cached_property
    def _rows(self) -> list[Row]:
        """Those that have customers. Ordinary homes have a row even where there are none."""
        return [row for row in self.advised if row["count"] > 0]

    @cached_property
    def _bought(self) -> list[Row]:
        return [row for row in self._rows if row["option"] != DO_NOTHING]

    @cached_property
    def lines(self) -> list[Line]:
        """Group by group, and what gains most first."""
        lines = [
            Line(group, option, rows)
            for group, of_group in rows_by(self._rows, "group").items()
            for option, rows in rows_by(of_group, "option").items()
        ]
        lines.sort(key=lambda line: (-line.money.net_usd_per_year, list(GROUP_PHRASES).index(line.group)))
        groups = [line.group for line in lines]
        return sorted(lines, key=lambda line: groups.index(line.group))

    @cached_property
    def purchases(self) -> list[Line]:
        """The lines that buy something, and what gains most first."""
        return sorted(
            (line for line in self.lines if line.buys), key=lambda line: -line.money.net_usd_per_year
        )

    @property
    def leaves_some_without(self) -> bool:
        """Whether some group of customers should do nothing."""
        return any(not line.buys and line.group != HUB for line in self.lines)

    @property
    def hub_lines(self) -> list[Line]:
        return [line for line in self.lines if line.group == HUB]

    @property
    def n_communities(self) -> int:
        return len({row["community_id"] for row in self.advised})

    @property
    def n_customers_buying(self) -> float:
        return _total((row for row in self._bought if row["group"] != HUB), "count")

    @property
    def customers(self) -> str:
        """The word for those who buy."""
        groups = {row["group"] for row in self._bought}
        return "customers" if groups & {EVERYONE, *groups_of("shop")} else "homes"

    @property
    def money(self) -> Money:
        return _money(self._bought)

    @property
    def outage_cost_usd_per_year(self) -> float:
        """A hub's is the loss that the other advice leaves, and so is counted already."""
        return _total((row for row in self._rows if row["group"] != HUB), "outage_cost_usd_per_year")

    @cached_property
    def day_cost_usd(self) -> float:
        """What a day's outage costs an ordinary home, in the median community."""
        return median(row["day_cost_usd"] for row in self.advised if row["group"] in (ORDINARY, EVERYONE))

    @property
    def span_usd(self) -> Span:
        """The values of that cost between which no group's advice changes, in the median community."""
        spans = []
        for rows in rows_by(self._rows or self.advised, "community_id").values():
            lows, highs = zip(*map(span_of_multiples, rows), strict=True)
            spans.append(Span(max(lows), min(highs)))
        return _typical(spans).times(self.day_cost_usd)

    @property
    def buys_panels(self) -> bool:
        return any(row["pv_kw"] > 0 for row in self._bought)

    @property
    def hazards(self) -> str:
        return hazards((row["option"], row["fuel"]) for row in self._bought)
