"""Each community's best option, and what the draws say of all of them together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.options.pricing.costs import ByLine
from wuigrid.options.pricing.ledger import Account, Cases, Ledger
from wuigrid.options.pricing.uncertainty import (
    N_DRAWS,
    OUTAGE_RATE,
    Array,
    Values,
    central_values,
    drawn_values,
    mean_values,
)
from wuigrid.settings.option_table import DO_NOTHING, NO_OPTION

BACKUP = "backup_usd_per_home_month"
TOP_SHARE = 0.25
_OF_THE_BEST = {
    **{name: name for name in (BACKUP, f"{BACKUP}_p10", f"{BACKUP}_p90", "chance_best", "decides_most")},
    **{name: name for name in ("benefit_cost_ratio", "spared_usd_per_home_month")},
    **{f"best_{name}": name for name in ("capital_usd", "dark_hours_per_year_with_failures")},
}
_MOVABLE_LINES = ("controls", "buried_wires")  # those that a reader of the atlas can change


def studied_values(results: Results, ledger: Ledger) -> Values:
    """The one case that stands for the figures of options.csv.

    They are means over the draws. The releases that gave no advice priced the central values instead.
    """
    return central_values(ledger.ranges) if results.advice.empty else mean_values(ledger.ranges)


@dataclass(frozen=True)
class _Draws:
    """One community's figures in each draw."""

    capital_usd: Array  # of the option that is best on average, as is the next
    backup_usd_per_year: Array
    usd_per_home_hour: Array  # of the option that is best in that draw; infinite if it spares nothing


@dataclass(frozen=True)
class Verdicts:
    """Of the communities that have options, each under the heating that stands for it."""

    results: Results
    heating: dict[str, str]

    @cached_property
    def options(self) -> pd.DataFrame:
        table = self.results.options
        return table[table["heating"].to_numpy() == table["community_id"].map(self.heating).to_numpy()]

    @cached_property
    def ledgers(self) -> dict[str, Ledger]:
        names = self.options["community_id"].unique()
        return {name: Ledger.from_json(self.results.ledger(name, self.heating[name])) for name in names}

    def _rows(self, chosen: str) -> pd.DataFrame:
        wanted = {
            *_OF_THE_BEST.values(),
            "break_even_line_km",
            "break_even_controls_usd",
            "dark_hours_per_year",
        }
        table = self.options.reindex(columns=["community_id", "option", "best", *wanted])
        rows = table["best"].astype(bool) if chosen == "best" else table["option"] == chosen
        return table[rows].set_index("community_id").reindex(list(self.ledgers))

    @cached_property
    def table(self) -> pd.DataFrame:
        """Columns of summary.csv, by community."""
        best = self._rows("best")
        table = pd.DataFrame({name: best[column] for name, column in _OF_THE_BEST.items()})
        hours = self._rows(DO_NOTHING)["dark_hours_per_year"] - best["dark_hours_per_year"]
        return table.assign(
            best_option=best["option"].astype(object).fillna(NO_OPTION),
            best_hours_spared_per_home=hours,
            backup_usd_per_home_hour=12 * best[BACKUP] / hours.where(hours > 0),
            break_even_controls_usd=self._rows("microgrid_own_meters")["break_even_controls_usd"],
            break_even_line_km=self._rows("off_grid")["break_even_line_km"],
        )

    @cached_property
    def _draws(self) -> dict[str, _Draws]:
        best_options = self.table["best_option"].to_dict()
        return {name: _draws_of(ledger, best_options[name]) for name, ledger in self.ledgers.items()}

    def total_ranges(self) -> dict[str, list[float]]:
        """Tenth and ninetieth percentiles of the sums, which are no sums of percentiles."""
        capital_usd = np.sum([draws.capital_usd for draws in self._draws.values()], axis=0)
        yearly_usd = np.sum([draws.backup_usd_per_year for draws in self._draws.values()], axis=0)
        return {
            "capital_usd": np.percentile(capital_usd, [10, 90]).tolist(),
            "backup_usd_per_year": np.percentile(yearly_usd, [10, 90]).tolist(),
        }

    def chance_near_top(self, weight: pd.Series) -> pd.Series:
        """The share of draws in which each is in the first quarter of the ranking."""
        names = list(self.ledgers)
        prices = np.array([self._draws[name].usd_per_home_hour for name in names]).reshape(
            len(names), N_DRAWS
        )
        price = (prices / weight[names].to_numpy(float)[:, None]).T.copy()  # a draw in each row
        is_top = np.arange(len(names)) < np.ceil(TOP_SHARE * np.isfinite(price).sum(axis=1))[:, None]
        top = np.bincount(price.argsort(kind="stable")[is_top], minlength=len(names)) / N_DRAWS
        return pd.Series(top, index=names, dtype=float)

    @cached_property
    def _backup_usd(self) -> dict[Any, float]:
        return self.options.set_index(["community_id", "option"])[BACKUP].to_dict()

    def for_browser(self, community_id: str) -> dict[str, Any] | None:
        """The ledger, cut down to what a reader can move. static/atlas_verdict.js prices it.

        The browser prices one case, and the mean of the draws' cheapest setups without backup is not the
        cheapest at the means. Each account's `offset` makes up the difference from options.csv.
        """
        if (ledger := self.ledgers.get(community_id)) is None:
            return None
        values = studied_values(self.results, ledger)
        case, accounts = Cases(values), {}
        for name, priced in ledger.priced(values, names=ledger.contenders).items():
            offset_usd = self._backup_usd[community_id, name] - priced.backup_usd_per_home_month.item()
            accounts[name] = _account_for_browser(case, ledger.accounts[name]) | {
                "offset": round(offset_usd, 6)
            }
        return {
            "payers": ledger.n_homes,
            "months": round(ledger.months, 6),
            "controls": _ten_digits(values["controls"].item()),
            "buried": _ten_digits(values["buried_wires"].item()),
            "rate": _ten_digits(values[OUTAGE_RATE].item()),
            "accounts": accounts,
        }


def _draws_of(ledger: Ledger, chosen: str) -> _Draws:
    if chosen == NO_OPTION:
        return _Draws(np.zeros(N_DRAWS), np.zeros(N_DRAWS), np.full(N_DRAWS, np.inf))
    values = drawn_values(ledger.ranges)
    priced = ledger.priced(values, names=list(dict.fromkeys([*ledger.contenders, chosen])))
    best = ledger.best(priced)
    usd_per_home_hour = np.full(N_DRAWS, np.inf)
    for name, option in priced.items():
        spared_h = ledger.accounts[name].spared_hours_per_year * values[OUTAGE_RATE]
        counts = (best == name) & (spared_h > 0)
        np.divide(12 * option.backup_usd_per_home_month, spared_h, out=usd_per_home_hour, where=counts)
    yearly_usd = 12 * ledger.n_homes * priced[chosen].backup_usd_per_home_month.clip(min=0)
    return _Draws(priced[chosen].capital_usd, yearly_usd, usd_per_home_hour)


def _account_for_browser(case: Cases, account: Account) -> dict[str, Any]:
    def rest_usd(by_line: ByLine) -> float:
        """The sum of the lines that a reader cannot move."""
        fixed = {line: usd for line, usd in by_line.items() if line not in _MOVABLE_LINES}
        return _ten_digits(case.mean_usd(fixed))

    def lines(by_line: ByLine) -> ByLine:
        movable = {line: _ten_digits(by_line[line]) for line in _MOVABLE_LINES if by_line.get(line)}
        return {"rest": rest_usd(by_line)} | movable

    return {
        "monthly": lines(account.costs.monthly_usd),
        "outages": lines(account.costs.added_by_outages_usd),
        "capital": lines(account.costs.capital_usd),
        "unpaid": lines(account.costs.after_incentives_usd),
        "without": [
            {
                "monthly": rest_usd(way.monthly_usd),
                "outages": rest_usd(way.added_by_outages_usd),
                "unpaid": rest_usd(way.after_incentives_usd),
            }
            for way in account.without_backup
        ],
        "hours": round(account.spared_hours_per_year, 6),
    }


def _ten_digits(value: float) -> float:
    return float(f"{value:.10g}")
