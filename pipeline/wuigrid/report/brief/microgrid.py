"""The microgrid for one place, as the advice weighed it: its plant, its rival, and what would make it pay."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from wuigrid.options.pricing.ledger import Ledger
from wuigrid.options.spells import SPELL_LENGTHS_H
from wuigrid.report import colours, words
from wuigrid.report.advice.digest import Line, Money, Row
from wuigrid.report.advice.wording import hazards
from wuigrid.report.brief.advice import CommunityAdvice
from wuigrid.report.brief.simulated import Simulated
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import chance, is_blank, number, usd
from wuigrid.settings.group_table import EVERYONE, HUB, groups_of
from wuigrid.settings.option_table import OPTIONS

# The stored lengths that each band holds: above its first figure, and up to its second. A spell between two
# stored lengths counts in part as each, so the bands' edges are soft.
_SPELL_BANDS_H = (
    ("A few hours at a time", 0, 4, colours.RAMP[1]),
    ("About half a day", 4, 16, colours.RAMP[2]),
    ("A day or more", 16, np.inf, colours.RAMP[4]),
)
_ROUNDING_SHARE = 1e-3  # of the capital: less than this is no incentive


class Rival(NamedTuple):
    """The best plant for everyone that burns no fuel."""

    option: str
    sizes: dict[str, float]
    money: Money


@dataclass(frozen=True)
class Microgrid:
    """`row` is its row of advice.csv, so its figures are those that the advice rests on."""

    row: Row
    advice: CommunityAdvice
    ledger: Ledger
    simulated: Simulated | None

    @classmethod
    def of(cls, advice: CommunityAdvice, ledger: Ledger, simulated: Simulated | None) -> Self | None:
        """The one that is advised, or else a shared meter if that is allowed. None if no kind is allowed."""
        rows = [row for row in advice.rows if OPTIONS[row["option"]].family == "microgrid"]
        if not rows:
            return None
        row = max(rows, key=lambda row: (row["advised"], OPTIONS[row["option"]].needs == "one_owner"))
        return cls(row, advice, ledger, simulated)

    @property
    def shares_a_meter(self) -> bool:
        return OPTIONS[self.row["option"]].needs == "one_owner"

    @property
    def plant(self) -> str:
        return words.plant(self.row, self.row["fuel"])

    @property
    def money(self) -> Money:
        return Line(EVERYONE, self.row["option"], [self.row]).money

    @property
    def hazards(self) -> str:
        return hazards([(self.row["option"], self.row["fuel"])])

    @cached_property
    def rival(self) -> Rival | None:
        for clean in Line(EVERYONE, self.row["option"], [self.row]).clean_choices:
            sizes = {name: self.row[f"clean_{name}"] for name in ("pv_kw", "battery_kwh")}
            return Rival(clean.option, sizes | {"generator_kw": 0.0}, clean.money)
        return None

    @cached_property
    def own_backup(self) -> Money:
        """What the advice buys for the groups. A hub comes on top of either, and is left out."""
        lines = [line for line in self.advice.digest.purchases if line.group != HUB]
        return Money(*(sum(getattr(line.money, name) for line in lines) for name in Money._fields))

    def land_m2(self, picks: Iterable[Row]) -> float:
        """The open ground for its panels or, if it has none, its rival's, at the rate that the picks need."""
        pv_kw = self.row["pv_kw"] or (self.rival.sizes["pv_kw"] if self.rival else 0.0)
        rates_m2_per_kw = (pick["pv_land_m2"] / pick["pv_kw"] for pick in picks if pick["pv_kw"] > 0)
        return pv_kw * next(rates_m2_per_kw, 0.0)

    @property
    def serves_shops(self) -> bool:
        return any(row["group"] in groups_of("shop") for row in self.advice.rows)

    def capital_usd(self, line: str) -> float:
        """One line of the first cost, on average over the draws, for the homes without the shops."""
        return self._for_all_homes(self.ledger.accounts[self.row["option"]].costs.capital_usd, line)

    def _for_all_homes(self, by_line: dict[str, float], line: str) -> float:
        return self.ledger.n_homes * by_line.get(line, 0.0) * self.ledger.mean_multiple(line)

    @property
    def burial_chance(self) -> float:
        return self.ledger.mean_multiple("buried_wires")

    @property
    def _repayment_usd_per_year(self) -> float:
        return self.row["cost_usd_per_year"] - self.row["running_usd_per_year"]

    @property
    def incentives_usd(self) -> float:
        """The grants and tax credits that its yearly cost counts on."""
        paid_usd = self.row["capital_usd"] - self._repayment_usd_per_year * self.ledger.months / 12
        return paid_usd if paid_usd > _ROUNDING_SHARE * self.row["capital_usd"] else 0.0

    @property
    def _break_even_day_usd(self) -> float:
        """What a day without power must cost an ordinary home, if all groups' costs move together."""
        return self.row["day_cost_usd"] * self.money.cost_usd_per_year / self.money.benefit_usd_per_year

    def what_would_make_it_pay(self) -> Iterator[str]:
        """Each sentence changes one thing, and holds the plant as it is."""
        money, day_usd = self.money, usd(self.row["day_cost_usd"])
        if money.benefit_usd_per_year <= 0:
            yield "Nothing would: it avoids no loss here."
            return
        if money.net_usd_per_year >= 0:
            yield (
                f"It pays as long as a day without power costs an ordinary home over "
                f"{usd(self._break_even_day_usd)}. The study takes {day_usd}."
            )
        else:
            yield (
                f"A day without power would have to cost an ordinary home {usd(self._break_even_day_usd)}, "
                f"where the study takes {day_usd}."
            )
            yield self._grant()
            yield from self._without_burial()
        if not self.row["advised"] and self.own_backup.net_usd_per_year > 0:
            from_usd = self.row["advised_from_day_cost_usd"]
            when = "" if is_blank(from_usd) or not from_usd else f" It would from {usd(from_usd)} a day."
            gain = usd(self.own_backup.net_usd_per_year)
            yield f"To be advised, it must also beat the advice above, which gains {gain} a year.{when}"

    def _grant(self) -> str:
        loss_usd = -self.money.net_usd_per_year
        if loss_usd > self._repayment_usd_per_year:
            running = usd(self.row["running_usd_per_year"])
            return (
                f"No grant for building it would do: running it costs {running} a year, more than it avoids."
            )
        # A grant displaces its share of any tax credit, so it must be the same share of all that is unpaid.
        not_yet_granted_usd = self.row["capital_usd"] * (1 - self.advice.settings.finance.incentive_share)
        grant_usd = not_yet_granted_usd * loss_usd / self._repayment_usd_per_year
        further = "further " if self.advice.settings.finance.incentive_share else ""
        share = chance(grant_usd / self.row["capital_usd"])
        return f"Or a {further}grant would have to pay {usd(grant_usd)}, which is {share} of its price."

    def _without_burial(self) -> Iterator[str]:
        monthly_usd = self.ledger.accounts[self.row["option"]].costs.monthly_usd
        if saved_usd := 12 * self._for_all_homes(monthly_usd, "buried_wires"):
            net_usd = self.money.net_usd_per_year + saved_usd
            result = f"gain {usd(net_usd)}" if net_usd >= 0 else f"still lose {usd(-net_usd)}"
            yield f"If the utility let its wires stay overhead and live, it would {result} a year."

    def outage_chart(self, dark_hours_today: float) -> Chart | None:
        """The hours dark in a year: today, with this microgrid, and with its rival."""
        if self.simulated is None or not any(self.simulated.spells_today):
            return None
        sizes = {name: self.row[name] for name in ("pv_kw", "battery_kwh", "generator_kw")}
        own = self.simulated.spells_with(
            self.row["option"], **sizes, fuel_litres=self.row["fuel_litres_per_year"]
        )
        if own is None:
            return None
        spells = {"No backup": self.simulated.spells_today, "This microgrid": own}
        if self.rival and (clean := self.simulated.spells_with(self.rival.option, **self.rival.sizes)):
            spells["Without fuel"] = clean
        lengths_h = np.array(SPELL_LENGTHS_H)
        hours = np.array(list(spells.values())) * lengths_h
        # Offers are judged on a small sample of the outages, whose hours differ a little from the headline's.
        hours *= dark_hours_today / hours[0].sum()
        labels = [f"{name}: {number(total)}" for name, total in zip(spells, hours.sum(axis=1), strict=True)]
        series = [
            Series(
                band, hours[:, (lengths_h > low) & (lengths_h <= high)].sum(axis=1), labels, "hbar", colour
            )
            for band, low, high, colour in _SPELL_BANDS_H
        ]
        note = "By how long the dark lasts. Breakdowns, overloads and empty tanks or batteries are counted."
        if self.advice.settings.outages.critical_share < 1:
            note += " Only essential needs are supplied."
        axes = Axis("Hours a year", from_zero=True), Axis(unit="category")
        return Chart("Hours without power", *axes, series, note=note, stacked_bars=True)
