"""The parts of a design, and what each costs over a project's life. Nothing here needs the simulator."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wuigrid.finance import present_worth_factor, purchases_factor, replacements
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import Design, Designs, as_records, beyond
from wuigrid.microgrid.model.generators import count_sets
from wuigrid.microgrid.model.prices import Prices
from wuigrid.settings.design.site import SiteSettings

CERTAIN = "certain"  # the line of all costs that no assumption moves
PerDesign = Array | float  # a value for each design, or one for all


class PresentWorth(NamedTuple):
    """The present value of paying a dollar a year, at today's prices, for the whole project."""

    level: float  # for what keeps its real price, such as upkeep
    electricity: float
    fuel: float


@dataclass(frozen=True, eq=False)
class Project:
    """Who buys a design, and on what terms: all that its cost depends on, besides its sizes and its use."""

    settings: SiteSettings
    prices: Prices
    n_homes: int
    wire_m: float
    turbine_kw: float
    owned: Design | None = None  # part of every design, and paid for already

    @cached_property
    def worth(self) -> PresentWorth:
        finance = self.settings.finance
        return PresentWorth(
            level=present_worth_factor(finance.discount_rate, finance.years),
            electricity=present_worth_factor(
                finance.discount_rate, finance.years, finance.electricity_escalation
            ),
            fuel=present_worth_factor(finance.discount_rate, finance.years, finance.fuel_escalation),
        )

    def for_a_home(self) -> Self:
        """The project of one household that buys a system of its own."""
        return replace(self, prices=self.prices.for_a_home(), n_homes=1, wire_m=0.0)


@dataclass(slots=True)
class Part:
    """One part of each of some designs.

    Its first cost is `base_usd` times `multiple`. The multiple is the central value of the assumption named
    by `line`: 1 for a price that is drawn as a multiple of itself, the sum itself for controls, and 1 or 0
    for wires that are buried or not.
    """

    line: str
    base_usd: Array
    life_years: PerDesign
    multiple: float = 1.0
    upkeep_share_per_year: float = 0.0  # of the first cost
    fixed_upkeep_usd_per_year: PerDesign = 0.0  # whatever the part cost
    tax_credit_share: float = 0.0
    embodied_co2_kg: PerDesign = 0.0

    @property
    def capital_usd(self) -> Array:
        return self.base_usd if self.multiple == 1 else self.base_usd * self.multiple

    @property
    def upkeep_usd_per_year(self) -> Array:
        return self.capital_usd * self.upkeep_share_per_year + self.fixed_upkeep_usd_per_year


Parts = dict[str, Part]


def parts_of(
    project: Project,
    designs: Designs,
    battery_wear: Array,
    generator_hours: Array,
    has_controls: bool | NDArray[np.bool_],
) -> Parts:
    """Every part by name, with lives that follow from a year's wear and running hours."""
    bought = beyond(designs, project.owned)
    parts = {
        "pv": _panels(project, designs, bought),
        "wind": _turbines(project, designs),
        "battery": _battery(project, designs, bought, battery_wear),
        "generator": _generator(project, designs, bought, generator_hours),
    }
    tank_usd = bought["tank_litres"] * project.prices.tank_usd_per_litre
    parts["tank"] = Part(CERTAIN, tank_usd, parts["generator"].life_years)
    return parts | _controls_and_wires(project, designs, parts, np.full(len(designs), has_controls, float))


def _life_years(worn_share_per_year: Array, calendar_life_years: float) -> PerDesign:
    """The life of a part that ends by wear or by age. Mostly age ends all, and one figure is quicker."""
    if worn_share_per_year.max() <= 1 / calendar_life_years:
        return calendar_life_years
    return 1 / np.maximum(worn_share_per_year, 1 / calendar_life_years)


def _panels(project: Project, designs: Designs, bought: Designs) -> Part:
    pv, prices = project.settings.pv, project.prices
    return Part(
        "pv_price",
        bought["pv_kw"] * prices.pv_usd_per_kw,
        pv.life_years,
        fixed_upkeep_usd_per_year=designs["pv_kw"] * prices.pv_om_usd_per_kw_year,
        tax_credit_share=prices.tax_credits.pv,
        embodied_co2_kg=designs["pv_kw"] * pv.co2_kg_per_kw,
    )


def _turbines(project: Project, designs: Designs) -> Part:
    wind, prices = project.settings.wind, project.prices
    wind_kw = designs["turbines"] * project.turbine_kw
    return Part(
        "wind_price",
        wind_kw * prices.wind_usd_per_kw,
        wind.life_years,
        fixed_upkeep_usd_per_year=wind_kw * wind.om_usd_per_kw_year,
        tax_credit_share=prices.tax_credits.wind,
        embodied_co2_kg=wind_kw * wind.co2_kg_per_kw,
    )


def _battery(project: Project, designs: Designs, bought: Designs, wear: Array) -> Part:
    battery, prices = project.settings.battery, project.prices
    owned_usd = 0.0
    if project.owned:
        owned = as_records(project.owned)
        owned_usd = prices.battery.usd(owned["battery_kwh"], owned["battery_kw"]).item()
    return Part(
        "battery_price",
        prices.battery.usd(bought["battery_kwh"], bought["battery_kw"]),
        _life_years(wear, battery.life_years),
        upkeep_share_per_year=battery.om_share_per_year,
        fixed_upkeep_usd_per_year=owned_usd * battery.om_share_per_year,
        tax_credit_share=prices.tax_credits.battery,
        embodied_co2_kg=designs["battery_kwh"] * battery.co2_kg_per_kwh,
    )


def _generator(project: Project, designs: Designs, bought: Designs, generator_hours: Array) -> Part:
    generator, prices = project.settings.generator, project.prices
    is_a_homes = prices.buyer == "home"
    price_usd = bought["generator_kw"] * prices.generator_usd_per_kw
    if prices.generator_fixed_usd:
        n_sets = bought["generator_kw"] > 0 if is_a_homes else count_sets(generator, bought["generator_kw"])
        price_usd += prices.generator_fixed_usd * n_sets
    running_h = generator_hours + generator.test_hours_per_year
    upkeep_usd_per_kw = generator.om_usd_per_kw_year + generator.om_usd_per_kw_hour * running_h
    return Part(
        "home_generator_price" if is_a_homes else "generator_price",
        price_usd,
        _life_years(running_h / generator.life_hours, generator.life_years),
        fixed_upkeep_usd_per_year=designs["generator_kw"] * upkeep_usd_per_kw,
        embodied_co2_kg=designs["generator_kw"] * generator.co2_kg_per_kw,
    )


def _controls_and_wires(project: Project, designs: Designs, plant: Parts, needed: Array) -> Parts:
    """What lets a plant run while the grid is down. `needed` is 1 for a design that has it, and else 0."""
    prices, years = project.prices, project.settings.finance.years
    upkeep_share = project.settings.grid.controls_om_share_per_year
    if prices.buyer == "facility":
        # Its controls cost a share of the new panels and battery. Panels without a battery serve no outage.
        islanded_usd = (plant["pv"].capital_usd + plant["battery"].capital_usd) * (designs["battery_kwh"] > 0)
        controls = Part("controls", needed * islanded_usd, years, prices.islanding_share, upkeep_share)
    elif prices.buyer == "community":
        controls = Part("controls", needed, years, prices.controls_usd, upkeep_share)
    else:
        controls = Part("controls", np.zeros(len(designs)), years)
    at_homes_usd = prices.controls_usd_per_home * project.n_homes
    burial_usd = prices.burial_usd_per_m * project.wire_m
    return {
        "controls": controls,
        "controls_at_homes": Part(CERTAIN, needed * at_homes_usd, years, upkeep_share_per_year=upkeep_share),
        "wires": Part("buried_wires", needed * burial_usd, years, multiple=float(prices.wires_buried)),
    }


def lifetime_factor(project: Project, part: Part) -> PerDesign:
    """The present cost of each dollar of a part's price: purchases and upkeep, less salvage."""
    finance = project.settings.finance
    if isinstance(part.life_years, np.ndarray):
        purchases: PerDesign = purchases_factor(part.life_years, finance.discount_rate, finance.years)
    else:
        purchases = _purchases_of_fixed_life(part.life_years, finance.discount_rate, finance.years)
    return purchases + part.upkeep_share_per_year * project.worth.level


@cache
def _purchases_of_fixed_life(life_years: float, discount_rate: float, years: int) -> float:
    return float(purchases_factor(life_years, discount_rate, years))


def present_cost_usd(project: Project, part: Part) -> Array:
    """A part's purchase, replacements and upkeep, less its salvage. Incentives are left out."""
    cost_usd = part.base_usd * (part.multiple * lifetime_factor(project, part))
    if isinstance(part.fixed_upkeep_usd_per_year, np.ndarray) or part.fixed_upkeep_usd_per_year:
        cost_usd += part.fixed_upkeep_usd_per_year * project.worth.level
    return cost_usd


def tax_credited_share(prices: Prices, part: Part) -> float:
    """The share of a part's first cost that a tax credit pays. There is none on what a grant has paid."""
    return (1 - prices.grant_share) * part.tax_credit_share


def incentive_share(prices: Prices, part: Part) -> float:
    """The share of a part's first cost that a grant and a tax credit pay together."""
    return prices.grant_share + tax_credited_share(prices, part)


def capital_usd(parts: Parts) -> Array:
    return np.sum([part.capital_usd for part in parts.values()], axis=0)


def tax_credit_usd(prices: Prices, parts: Parts) -> Array:
    return np.sum([tax_credited_share(prices, part) * part.capital_usd for part in parts.values()], axis=0)


def incentives_usd(prices: Prices, parts: Parts) -> Array:
    paid_usd = np.zeros(len(next(iter(parts.values())).base_usd))
    for part in parts.values():
        if share := incentive_share(prices, part):
            paid_usd += share * part.capital_usd
    return paid_usd


def embodied_co2_kg(project: Project, parts: Parts) -> PerDesign:
    """The CO2e of making every part, and each of its replacements."""
    total_kg: PerDesign = 0.0
    for part in parts.values():
        if isinstance(part.embodied_co2_kg, np.ndarray):
            total_kg = total_kg + part.embodied_co2_kg * _times_bought(part, project.settings.finance.years)
    return total_kg


def _times_bought(part: Part, years: int) -> PerDesign:
    if isinstance(part.life_years, np.ndarray):
        return 1 + replacements(part.life_years, years)
    return _times_bought_of_fixed_life(part.life_years, years)


@cache
def _times_bought_of_fixed_life(life_years: float, years: int) -> float:
    return 1 + float(replacements(life_years, years))


def payback_years(project: Project, parts: Parts, saved_usd_per_year: Array) -> Array:
    """The years until savings at today's prices, undiscounted, stay ahead of purchases; NaN if never."""
    years, step_years = project.settings.finance.years, 0.1
    time_years = np.arange(years * 10 + 1)[:, None] / 10  # a row for each step, and a column for each design
    spent_usd = -incentives_usd(project.prices, parts)
    for part in parts.values():
        n_rebought = np.minimum(time_years // part.life_years, replacements(part.life_years, years))
        spent_usd = spent_usd + part.capital_usd * (1 + n_rebought)
    is_behind = saved_usd_per_year * time_years < spent_usd
    last_behind_years = np.where(is_behind, time_years, -step_years).max(axis=0)
    is_behind_at_the_end = is_behind[-1]
    return np.where(is_behind_at_the_end | (capital_usd(parts) == 0), np.nan, last_behind_years + step_years)
