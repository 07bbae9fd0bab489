"""The page's part for a facility without a method: what to buy, and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wuigrid.io.results.backup import BackupResults
from wuigrid.report import words
from wuigrid.report.backup import before_ordering
from wuigrid.report.backup.choice_details import cost_table, label_of, survival_charts
from wuigrid.report.backup.parts import Part
from wuigrid.report.rounding import chance, exact_percent, number, percent, significant, usd
from wuigrid.report.units import US, Units

ASSUMPTIONS = words.ASSUMPTIONS | {"generator_price": "the price of generators"}
NEAR_SPARE = 1.5  # times the price without one
SPARE_BELOW = 0.98  # of outages ridden through, which one set does not reach in shutoffs


def equipment(row: pd.Series, units: Units, prefix: str = "added_") -> str:
    """What is bought or, with no `prefix`, all that then stands there."""
    sizes = {name: row[prefix + name] for name in ("pv_kw", "battery_kwh", "generator_kw")}
    n_sets = round(row.generator_sets * sizes["generator_kw"] / (row.generator_kw or 1))
    text = words.equipment(sizes | {"generator_sets": n_sets}, str(row.fuel))
    text = text.replace("battery", f"battery of {number(row[prefix + 'battery_kw'])} kW")
    if not (litres := row[prefix + "tank_litres"]):
        return text
    tank = units.fuel.text(litres, 3) + (" more" if litres < row.tank_litres else "")
    return f"{text}, with a tank for {tank}" if text else f"a tank for {tank}"


def _range(row: pd.Series, column: str) -> str:
    return usd(row[column]) + words.likely(usd(row[f"{column}_{end}"]) for end in ("p10", "p90"))


def _yearly(row: pd.Series) -> str:
    """Backup that is owned has a cost already, which a smaller generator may undercut."""
    return f"{usd(abs(row.backup_usd_per_year))} a year" + " less than today" * bool(
        row.backup_usd_per_year < 0
    )


@dataclass(frozen=True)
class Answer:
    results: BackupResults
    units: Units = US

    @cached_property
    def rows(self) -> dict[str, pd.Series]:
        return dict(self.results.summary.set_index("option").iterrows())  # type: ignore[arg-type]

    @cached_property
    def site(self) -> pd.Series:
        return self.results.tables["site"].iloc[0]

    @cached_property
    def chosen(self) -> pd.Series:
        """The best, or else the one that comes nearest to the targets."""
        return max(self.rows.values(), key=lambda row: (row.best, row.ride_through_share_with_failures))

    @property
    def buys(self) -> bool:
        return self.chosen.name != "do_nothing"

    @cached_property
    def owned(self) -> str:
        return equipment(self.rows["do_nothing"], self.units, prefix="")

    @property
    def headline(self) -> str:
        quiet = "No outage is on record here, so this is for California's mean shutoffs. "
        return quiet * bool(self.site.is_quiet) + self._advice

    @property
    def _advice(self) -> str:
        row, targets = self.chosen, self.results.facility["choice"]
        kind = "safety shutoffs" if self.has_two_kinds else "outages"
        share = percent(row.ride_through_share_with_failures)
        lasts = f"keeps the power on throughout {share} of {kind}, breakdowns counted"
        if len(self.rows) == 1 and not row.best:
            return "The file rules out both a generator and a battery, so there is no backup to buy."
        if not row.best:
            nearest = f"{self._bought(row)}, for {usd(row.capital_usd)}" if self.buys else "to do nothing"
            return (
                f"No option serves {exact_percent(targets['target_served_share'])} of demand in outages and "
                f"lasts through {exact_percent(targets['target_ride_through_share'])} of them. The nearest "
                f"is {nearest}: it serves {percent(row.served_share)}, and {lasts}."
            )
        if not self.buys:
            return f"Buy nothing. What you have ({self.owned}) {lasts}."
        advice = (
            f"{'Add' if self.owned and not self._replaces(row) else 'Buy'} {self._bought(row)}. That costs "
            f"about {_range(row, 'capital_usd')} to install, and {lasts}. "
            f"The {'added ' * self._owns_backup}backup comes to {_yearly(row)}, purchase included."
        )
        return f"{advice} {self._spare_in_words()}" if self._spare_is_near else advice

    @property
    def _spare(self) -> pd.Series | None:
        """The bank with a spare set, if it would ride through what the chosen one does not."""
        spare, ridden = self.rows.get("generator_with_spare"), self.chosen.ride_through_share_with_failures
        helps = spare is not None and ridden < min(spare.ride_through_share_with_failures, SPARE_BELOW)
        return spare if helps else None

    @property
    def _spare_is_near(self) -> bool:
        """In a large bank it adds so little that it belongs in the headline."""
        return self._spare is not None and self._spare.capital_usd < NEAR_SPARE * self.chosen.capital_usd

    def _spare_in_words(self) -> str:
        spare = self.rows["generator_with_spare"]
        text = (
            f"Where lives depend on the power, have a spare: {self._bought(spare)}, would cost "
            f"{usd(spare.capital_usd)} and last through {percent(spare.ride_through_share_with_failures)}."
        )
        spare_h, chosen_h = (row.get("tank_hours_at_mean_load", np.nan) for row in (spare, self.chosen))
        if significant(spare_h) < significant(chosen_h):
            text += (
                f" Its fuel runs out sooner, after about {number(spare_h)} hours and not {number(chosen_h)}, "
                "unless you order a larger tank."
            )
        return text

    @property
    def _owns_backup(self) -> bool:
        return bool(self.rows["do_nothing"].generator_kw or self.rows["do_nothing"].battery_kwh)

    def _replaces(self, row: pd.Series) -> bool:
        return bool(self.rows["do_nothing"].generator_kw and row.added_generator_kw == row.generator_kw)

    def _bought(self, row: pd.Series) -> str:
        return (
            equipment(row, self.units) or "nothing new"
        ) + ", in place of the present one" * self._replaces(row)

    @property
    def has_two_kinds(self) -> bool:
        """Riding through is then the share of safety shutoffs, and sudden outages have their own."""
        sudden = self.chosen.get("other_ride_through_share_with_failures")
        return bool(pd.notna(sudden) and self.site.shutoffs_per_year > 0)

    def points(self) -> Iterator[tuple[str, str]]:
        for title, sentences in (
            ("Why", self._why()),
            ("Breakdowns", self._breakdowns()),
            ("Savings on bills", self._bills()),
            ("Is it worth it?", self._worth()),
        ):
            if text := " ".join(sentences):
                yield title if title.endswith("?") else f"{title}.", text

    def _why(self) -> Iterator[str]:
        outages, today = self.results.tables["outages"].iloc[0], self.rows["do_nothing"]
        kind = "safety shutoff" if self.has_two_kinds else "outage"
        length = f"one {kind} in ten lasts over {number(outages.p90_h)} hours"
        if self.results.facility["outages"]["model"] == "season":
            length = f"the longest outage lasts {number(self.site.longest_outage_h, 3)} hours"
        yield f"The grid is down about {number(self.site.outage_hours_per_year)} hours a year, and {length}."
        if self._owns_backup and self.buys:
            yield (
                f"What you have serves {percent(today.served_share)} of the demand in them, and lasts "
                f"through {percent(today.ride_through_share_with_failures)}."
            )
        if not (self.chosen.best and self.buys):
            return
        rivals = [
            row
            for option, row in self.rows.items()
            if row.meets_target and row.available and not row.best and option in _PHRASES
        ]
        if rivals:
            prices = (f"{_yearly(row)} with {_PHRASES[str(row.name)]}" for row in rivals)
            yield f"Backup would cost {words.listed(prices)}."
        if self.chosen.backup_usd_per_year < 0 and self.chosen.generator_kw < today.generator_kw:
            yield "The saving is in upkeep and fuel: check the upkeep under Assumptions against what you pay."
        if (diesel := self.rows.get("diesel_generator")) is not None and not diesel.available:
            yield f"A diesel {diesel.objection}."
        if self.chosen.chance_best < 1:
            deciding = ASSUMPTIONS[self.chosen.decides_most]
            yield (
                f"This is the cheapest in {chance(self.chosen.chance_best)} of trials of prices and "
                f"outages, and {deciding} matters most."
            )

    def _breakdowns(self) -> Iterator[str]:
        row = self.chosen
        if row.dark_hours_per_year_with_failures < self.site.outage_hours_per_year:
            dark_h = number(row.dark_hours_per_year_with_failures)
            yield f"The site would still be dark {dark_h} hours a year, on average."
        if self.has_two_kinds:
            yield f"It lasts through {percent(row.other_ride_through_share_with_failures)} of other outages."
        if self._spare is not None and not (row.best and self._spare_is_near):
            yield self._spare_in_words()

    def _bills(self) -> Iterator[str]:
        row, mix, today = self.chosen, self.rows.get("best_mix"), self.rows["do_nothing"]
        saved_usd = today.yearly_cost_usd + row.backup_usd_per_year - row.yearly_cost_usd
        if saved_usd > 0.01 * today.yearly_cost_usd:
            yield (
                f"The price of backup is what it costs beyond the plant that would save most on bills, "
                f"{usd(saved_usd)} a year. With bills, a year costs {usd(row.yearly_cost_usd, 3)} against "
                f"{usd(today.yearly_cost_usd, 3)} today."
            )
        elif (
            mix is not None and _has_plant_for_bills(mix) and mix.yearly_cost_usd < 0.99 * row.yearly_cost_usd
        ):
            yield (
                f"They are a separate matter. A mix sized for bills ({self._bought(mix)}) costs "
                f"{usd(mix.capital_usd)} to install, and {usd(row.yearly_cost_usd - mix.yearly_cost_usd)} a "
                "year less in all."
            )
        else:
            return
        if not self.site.has_own_tariff:
            yield (
                f"That rests on a household's plan, {self.site.tariff}. Give your own tariff before you "
                "count on it."
            )

    def _worth(self) -> Iterator[str]:
        row, today = self.chosen, self.rows["do_nothing"]
        spared_h = today.dark_hours_per_year_with_failures - row.dark_hours_per_year_with_failures
        if self.buys and spared_h > 0 and row.backup_usd_per_year > 0:
            usd_per_hour = usd(row.backup_usd_per_year / spared_h)
            yield f"It is, if an hour without power costs you more than {usd_per_hour}."

    def checks(self) -> Iterator[str]:
        return before_ordering.checks(self.chosen, self.site, self.results.facility, self.units)

    def options_table(self) -> list[dict[str, object]]:
        return [
            {
                "name": "What you have" if option == "do_nothing" and self.owned else label_of(row.system),
                "equipment": self.owned if option == "do_nothing" else self._bought(row),
                "condition": self._condition(row),
                "row": row,
            }
            for option, row in self.rows.items()
        ]

    def _condition(self, row: pd.Series) -> str:
        """Why an option cannot be advised."""
        if row.meets_target:
            return "" if row.available else row.objection
        targets = self.results.facility["choice"]
        if row.served_share < targets["target_served_share"]:
            return (
                f"misses the target of {exact_percent(targets['target_served_share'])} of demand in outages"
            )
        return f"misses the target of lasting through {exact_percent(targets['target_ride_through_share'])}"


_PHRASES = {
    "do_nothing": "nothing new",
    "diesel_generator": "diesel",
    "propane_generator": "propane",
    "battery": "a battery",
    "pv_battery": "panels and a battery",
}


def _has_plant_for_bills(mix: pd.Series) -> bool:
    return bool(mix.meets_target and (mix.added_pv_kw or mix.added_battery_kwh))


def part(results: BackupResults, units: Units = US) -> Part:
    answer = Answer(results, units)
    return Part(answer.headline, [cost_table(results)], survival_charts(results, answer.chosen))
