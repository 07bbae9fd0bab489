"""The budget, and the rules by which it is spent."""

from typing import Self

from pydantic import model_validator

from wuigrid.settings.base import Section, Share, setting
from wuigrid.settings.limits import MOST_BUDGET_USD


class Plan(Section):
    budget_usd: float | None = setting(
        None,
        "The cash that the plan may spend. Unset: no limit, so it buys all that pays.",
        gt=0,
        le=MOST_BUDGET_USD,
    )
    clean_only: bool = setting(False, "Whether to fund only what burns no fuel.")
    beyond_break_even: bool = setting(
        False,
        "Whether to go on spending once a dollar no longer returns a dollar, for as long as anything's "
        "benefit exceeds its running cost.",
    )
    own_system_share: Share = setting(
        1.0, "The share of a home's or a shop's own system that the budget pays. The owner pays the rest."
    )

    @model_validator(mode="after")
    def _pays_something(self) -> Self:
        if self.own_system_share == 0:
            raise ValueError("own_system_share must be above 0, or the budget would pay for nothing")
        return self
