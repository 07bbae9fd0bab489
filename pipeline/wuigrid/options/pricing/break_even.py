"""What would make a microgrid, or leaving the grid, the best option. Each figure changes one thing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wuigrid.microgrid.model.parts import Project
from wuigrid.options.pricing.leaving import power_line_usd_per_home_month_km
from wuigrid.options.pricing.ledger import Cases, Ledger
from wuigrid.options.pricing.uncertainty import mean_values
from wuigrid.options.pricing.verdict import Verdict
from wuigrid.settings.option_table import OPTIONS


@dataclass(frozen=True)
class BreakEvens:
    """The break-even figures of a ledger's options, on average over the draws. NaN stands for none.

    To be best here is to beat the contenders of every other family. Whether the option is available is
    left aside, so that a reader sees what it would take.
    """

    project: Project
    ledger: Ledger
    verdicts: dict[str, Verdict]

    def controls_usd(self, name: str) -> float:
        """The most that controls may cost for this microgrid to be best. Below 0, free ones would not do."""
        extra_usd = self._extra_over_rivals_usd(name)
        # A rival that needs controls too stays as far ahead, or behind, at any price of them.
        over_rivals_with_controls = [
            usd for rival, usd in extra_usd.items() if self._monthly_usd_per_usd_of_controls(rival)
        ]
        over_rivals_without = [
            usd for rival, usd in extra_usd.items() if not self._monthly_usd_per_usd_of_controls(rival)
        ]
        monthly_usd_per_usd = self._monthly_usd_per_usd_of_controls(name)
        if (
            max(over_rivals_with_controls, default=0) > 0
            or not over_rivals_without
            or not monthly_usd_per_usd
        ):
            return np.nan
        return self.ledger.mean_multiple("controls") - max(over_rivals_without) / monthly_usd_per_usd

    def grant_usd(self, name: str) -> float:
        """The further grant that would make this microgrid the best, if paying for all of it would."""
        after_incentives_usd = self._mean_case.total_usd(
            self.ledger.accounts[name].costs.after_incentives_usd
        ).item()
        whole_grant_saves_usd = after_incentives_usd / self.ledger.months
        needed_share = np.maximum(self._behind_usd(name), 0) / (whole_grant_saves_usd or np.nan)
        not_yet_granted_usd = self.verdicts[name].capital_usd * (1 - self.project.prices.grant_share)
        return float(needed_share * not_yet_granted_usd) if needed_share <= 1 else np.nan

    def line_to_pay_km(self, name: str) -> float:
        """The power line that leaving the grid must replace to cost no more than having no backup."""
        return self._line_km_that_saves(self.verdicts[name].backup_usd_per_home_month)

    def line_to_be_best_km(self, name: str) -> float:
        """The power line that leaving the grid must replace to be the best option."""
        return self._line_km_that_saves(self._behind_usd(name))

    def _line_km_that_saves(self, further_usd_per_home_month: float) -> float:
        usd_per_km = power_line_usd_per_home_month_km(self.project) * self.ledger.mean_multiple("line_price")
        further_km = further_usd_per_home_month / usd_per_km
        return float(np.maximum((self.project.settings.grid.line_km or 0) + further_km, 0))

    @cached_property
    def _mean_case(self) -> Cases:
        return Cases(mean_values(self.ledger.ranges))

    def _monthly_usd_per_usd_of_controls(self, name: str) -> float:
        """What a dollar of controls adds to a home's monthly cost."""
        return self.ledger.accounts[name].costs.monthly_usd.get("controls", 0.0)

    def _extra_over_rivals_usd(self, name: str) -> dict[str, float]:
        """How much more this option's backup costs than each rival's. Its own family are no rivals."""
        backup_usd = self.verdicts[name].backup_usd_per_home_month
        return {
            rival: backup_usd - self.verdicts[rival].backup_usd_per_home_month
            for rival in self.ledger.contenders
            if OPTIONS[rival].family != OPTIONS[name].family
        }

    def _behind_usd(self, name: str) -> float:
        """How much more this option's backup costs than that of its cheapest rival."""
        return max(self._extra_over_rivals_usd(name).values(), default=np.nan)
