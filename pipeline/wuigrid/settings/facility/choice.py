"""What a facility without a `method` owns, and what its backup must do."""

from typing import Literal, Self

from pydantic import model_validator

from wuigrid.settings.base import ASSUMPTION, Section, Share, refuse_repeats, refuse_unused, setting
from wuigrid.settings.limits import MOST_KW, MOST_KWH, MOST_STORED, MOST_USD, Ceiling
from wuigrid.settings.price_table import price_setting

Fuel = Literal["diesel", "propane"]
MOST_SETS = 40


class Existing(Section):
    """What the facility owns. It is judged as it is, and every option adds to it."""

    generator_kw: float = setting(0, "The rating of each set. They burn `generator.fuel`.", ge=0, le=MOST_KW)
    generator_sets: int = setting(1, "How many such sets there are.", ge=1, le=MOST_SETS)
    tank_litres: float = setting(0, "The fuel that they can draw on.", ge=0, le=MOST_STORED)
    mean_hours_to_failure: Ceiling | None = setting(
        None,
        "Their mean running time to a failure, and that of any added beside them. Unset: as a new set's.",
        gt=0,
    )
    pv_kw: float = setting(0, "Panels. Without a battery they shut down in an outage.", ge=0, le=MOST_KW)
    battery_kwh: float = setting(0, "A battery's storage. It is taken to be kept full.", ge=0, le=MOST_KWH)
    battery_kw: float = setting(0, "Its power.", ge=0, le=MOST_KW)

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        for one, other in (("generator_kw", "tank_litres"), ("battery_kwh", "battery_kw")):
            if bool(getattr(self, one)) != bool(getattr(self, other)):
                raise ValueError(f"{one} and {other} can do nothing without each other. Give both")
        if not self.generator_kw:
            refuse_unused(self, {"generator_sets", "mean_hours_to_failure"}, "without generator_kw")
        return self


class Choice(Section):
    """The best backup is the cheapest that meets both targets."""

    target_served_share: Share = setting(
        0.99, "Share of the demand in outages that sound equipment must serve.", ASSUMPTION, gt=0
    )
    target_ride_through_share: Share = setting(
        0.9,
        "Share of outages to be ridden through whole, breakdowns counted. 98% or more takes a spare set.",
        ASSUMPTION,
        lt=1,
    )
    fuels: list[Fuel] = setting(
        ["diesel", "propane"], "What a new generator may burn.", min_length=1, max_length=2
    )
    generator_set_usd: float = price_setting(
        "choice.generator_set_usd",
        "Each new set's pad, permit and transfer switch, beside `generator.usd_per_kw`.",
        ge=0,
        le=MOST_USD,
    )
    islanding_share: Share = price_setting(
        "choice.islanding_share",
        "Controls and switchgear with which new panels and a battery carry the site alone, as a share of "
        "their price.",
    )

    @model_validator(mode="after")
    def _each_fuel_once(self) -> Self:
        refuse_repeats(self.fuels, "fuels")
        return self
