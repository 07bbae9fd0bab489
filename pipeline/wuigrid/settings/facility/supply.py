"""Settings of the supply probability method (Rodriguez et al. 2022)."""

from typing import Literal, Self

from pydantic import model_validator

from wuigrid.settings.base import ASSUMPTION, Share, refuse_repeats, refuse_unused, setting
from wuigrid.settings.facility.load import FacilityLoad
from wuigrid.settings.facility.method import MOST_CASES, MOST_SYSTEMS, Chance, Method, Named
from wuigrid.settings.limits import MOST_HOURS, MOST_KW, MOST_MULTIPLE, MOST_STORED

_PAPER = "Rodriguez et al. 2022"


class Priority(Named):
    """A group of circuits that is shed together."""

    share: Share | None = setting(None, "Its share of the facility's load.", gt=0)
    load: FacilityLoad | None = setting(None, "Its own load, in place of `share`.")
    tsp: Chance = setting(..., "Total supply probability: the share of outages to carry it through.")
    lpsp: Share = setting(
        0.0,
        "Share of its energy that may go unserved in an outage no longer than its survival time. An outage "
        "that loses no more counts towards `tsp`.",
        lt=1,
    )
    survival_h: float | None = setting(
        None,
        "How long to carry it. Unset, the duration that `tsp` of all outages do not exceed.",
        gt=0,
        le=2000,
    )

    @model_validator(mode="after")
    def _has_one_load(self) -> Self:
        if (self.share is None) == (self.load is None):
            raise ValueError("give exactly one of share and load")
        return self


class SupplySystem(Named):
    """A system to evaluate."""

    cells: int = setting(0, "Fuel cells of 150 W.", ge=0, le=1_000_000)
    batteries: int = setting(0, "Batteries of 12.8 V and 110 Ah.", ge=0, le=1_000_000)
    inverter_kw: float = setting(..., "Rating of the inverter.", gt=0, le=MOST_KW)
    electrolyser_kw: float = setting(0, "Rating of the electrolyser.", ge=0, le=MOST_KW)
    tank_kg: float = setting(0, "Hydrogen that its tank holds.", ge=0, le=MOST_STORED)
    hydrogen_kg_per_year: float | None = setting(
        None, "Hydrogen bought each year, if known. Unset, what the outages use.", ge=0, le=MOST_STORED
    )

    @model_validator(mode="after")
    def _parts_go_together(self) -> Self:
        if (self.electrolyser_kw > 0) != (self.tank_kg > 0):
            raise ValueError("give both electrolyser_kw and tank_kg, or neither")
        return self


class SupplyProbability(Method):
    """A fuel cell and battery that carry each priority of load for as long as it needs."""

    given: list[SupplySystem] = setting([], "Systems to evaluate.", max_length=MOST_SYSTEMS)
    priorities: list[Priority] = setting(
        [
            Priority(name="essential", share=0.59, tsp=0.99),
            Priority(name="priority", share=0.11, tsp=0.7),
            Priority(name="other", share=0.3, tsp=0.5),
        ],
        "Groups of load, the most important first.",
        f"{_PAPER}, Tables 2 and 4",
        min_length=1,
        max_length=MOST_CASES,
    )
    existing_pv_kw: float = setting(
        0, "Panels that are already there, and work in an outage.", ge=0, le=MOST_KW
    )
    hydrogen: Literal["buy", "make", "either"] = setting(
        "either",
        "`make` needs an electrolyser and tank, since nothing is delivered; `either` takes the cheaper.",
    )
    refill_h: float = setting(
        168, "Time in which an electrolyser must refill its tank.", ASSUMPTION, gt=0, le=MOST_HOURS
    )
    long_outage_h: float = setting(48, "Length of the unusual outage to test.", _PAPER, gt=0, le=2000)
    compare_tsp: list[Chance] = setting(
        [0.5, 0.7, 0.8, 0.9, 0.95, 0.99],
        "Give every priority each of these in turn, to compare costs.",
        _PAPER,
        max_length=MOST_CASES,
    )
    sampled_outages: int = setting(
        10_000,
        "Outages, of evenly spread lengths, on which systems are scored.",
        ASSUMPTION,
        ge=100,
        le=200_000,
    )
    currency: Literal["USD", "EUR"] = setting("USD", "Currency of the results, and of your own prices.")
    usd_per_eur: float = setting(
        1.05, "Converts the paper's prices.", "2022 average (recalled)", gt=0, le=MOST_MULTIPLE
    )

    def sizing_keys(self) -> set[str]:
        return {"compare_tsp", "refill_h"}

    def technologies(self, has_weather: bool) -> set[str]:
        makes = (self.size and self.hydrogen != "buy") or any(system.tank_kg for system in self.given)
        extra = {"electrolyser", "hydrogen_tank"} if makes else set()
        return {"stack_fuel_cell", "block_battery", "inverter", "converter"} | extra

    def idle_figures(self, name: str, has_weather: bool) -> dict[str, str]:
        buys_none = name == "stack_fuel_cell" and self.hydrogen == "make"
        return {"fuel_price": "when hydrogen is made"} if buys_none else {}

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        refuse_repeats((priority.name for priority in self.priorities), "priorities")
        if sum(priority.share or 0 for priority in self.priorities) > 1 + 1e-9:
            raise ValueError("the shares of the priorities add up to more than 1. Lower them")
        if self.currency == "EUR":
            refuse_unused(self, {"usd_per_eur"}, "when the currency is EUR")
        if self.hydrogen == "buy":
            refuse_unused(self, {"refill_h"}, "when hydrogen is bought")
        if self.hydrogen == "make" and any(system.hydrogen_kg_per_year for system in self.given):
            raise ValueError("hydrogen_kg_per_year cannot be bought when hydrogen is make. Remove one")
        return self
