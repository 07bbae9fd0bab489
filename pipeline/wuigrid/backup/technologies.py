"""The one table of backup technologies, and what each costs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import yaml

from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.finance import capital_recovery_factor
from wuigrid.settings.facility.file import Facility

Size = Any  # a number, or an array of them for many systems at once
HYDROGEN_LITRES_PER_KG = 60  # cylinders at 300 bar (Abdolmohammadi et al. 2024, Table 3)

_MONEY = {
    *("price_fixed", "price_per_kw", "price_per_unit", "price_per_kwh_made", "start_price_per_kw"),
    *("upkeep_fixed", "upkeep_per_kw", "upkeep_per_unit", "fuel_price"),
}
_ABOVE_ZERO = {
    *("life_years", "shelf_life_years", "efficiency", "kwh_per_unit", "kw_per_unit", "kw_step", "unit_step"),
    *("m2_per_kw", "units_per_m3", "power_chance"),
}
_UP_TO_ONE = ("efficiency", "_soc", "_share", "_chance")


@dataclass(frozen=True)
class Technology:
    """`unit` is what it stores: a gallon, a kg, a kWh. Upkeep is yearly."""

    label: str
    unit: str = ""
    currency: str = "USD"
    price_fixed: float = 0.0
    price_per_kw: float = 0.0
    price_per_unit: float = 0.0
    upkeep_fixed: float = 0.0
    upkeep_per_kw: float = 0.0
    upkeep_per_unit: float = 0.0
    upkeep_share: float = 0.0
    renewed_share: float = 0.0
    life_years: float = 1.0
    price_per_kwh_made: float = 0.0
    start_price_per_kw: float = 0.0
    fuel_price: float = 0.0
    first_fill_share: float = 0.0
    shelf_life_years: float = float("inf")
    kwh_per_unit: float = 1.0
    kw_per_unit: float = float("inf")
    units_per_m3: float = 0.0
    m2_per_kw: float = 0.0
    efficiency: float = 1.0
    min_soc: float = 0.0
    cut_soc: float = 1.0
    max_soc: float = 1.0
    min_load_share: float = 0.0
    power_chance: float = 1.0
    kw_step: float = 1.0
    unit_step: float = 1.0
    co2_fixed_kg: float = 0.0
    co2_kg_per_kw: float = 0.0
    co2_kg_per_unit: float = 0.0
    fuel_co2_kg: float = 0.0
    exhaust_co2_kg: float = 0.0

    def price(self, kw: Size = 0.0, units: Size = 0.0) -> Size:
        return self.price_fixed + self.price_per_kw * kw + self.price_per_unit * units

    def upkeep(self, kw: Size = 0.0, units: Size = 0.0) -> Size:
        by_size = (
            self.upkeep_per_kw * kw
            + (self.upkeep_per_unit + self.renewed_share * self.price_per_unit) * units
        )
        return self.upkeep_fixed + by_size + self.upkeep_share * self.price(kw, units)

    def yearly_cost(self, discount_rate: float, kw: Size = 0.0, units: Size = 0.0) -> Size:
        """The price spread over its life, and upkeep; without fuel."""
        recovery = capital_recovery_factor(discount_rate, self.life_years)
        return recovery * self.price(kw, units) + self.upkeep(kw, units)

    def embodied_co2_kg(self, kw: Size = 0.0, units: Size = 0.0) -> Size:
        return self.co2_fixed_kg + self.co2_kg_per_kw * kw + self.co2_kg_per_unit * units

    def with_prices_times(self, factor: float, keys: set[str] = _MONEY) -> "Technology":
        return replace(self, **{key: getattr(self, key) * factor for key in keys})


Technologies = dict[str, Technology]


@cache
def _table() -> dict[str, dict[str, Any]]:
    return yaml.safe_load(bundled("resources/backup_technologies.yaml").read_text(encoding="utf-8"))


def figure_sources(name: str) -> dict[str, str]:
    """The figures that a technology has, and where each comes from."""
    return {key: source for source, figures in _table()[name]["figures"].items() for key in figures}


def technologies_of(facility: Facility) -> Technologies:
    """The whole table, in the facility's currency and with its own figures in place."""
    return {name: _technology(name, facility) for name in _table()}


def price_warnings(facility: Facility, names: Iterable[str], misfit: str) -> list[str]:
    """For a load that the paper's prices do not suit: which of these technologies still have them."""
    unpriced = [
        name
        for name in sorted(names)
        if {"price_fixed", "price_per_kw", "price_per_unit"}.isdisjoint(facility.technologies.get(name, {}))
    ]
    if not unpriced:
        return []
    return [
        f"The built-in prices are for {misfit}. To learn what to buy, leave out `method`; or give your own "
        f"prices under technologies, for {', '.join(unpriced)}."
    ]


def _technology(name: str, facility: Facility) -> Technology:
    entry, money = _table()[name], facility.supply_probability
    figures: dict[str, Any] = {
        key: float(v) for group in entry["figures"].values() for key, v in group.items()
    }
    technology = Technology(entry["label"], entry.get("unit", ""), entry.get("currency", "USD"), **figures)
    if (technology.currency, money.currency) == ("EUR", "USD"):
        technology = replace(technology.with_prices_times(money.usd_per_eur), currency="USD")
    own: dict[str, Any] = facility.technologies.get(name, {})
    _check_figures(name, own, technology)
    technology = replace(technology, **own)
    if not technology.min_soc < technology.cut_soc <= technology.max_soc:
        raise InputError(f"technologies.{name} needs min_soc below cut_soc, and that at most max_soc or 1.")
    return technology


def _check_figures(name: str, own: dict[str, float], technology: Technology) -> None:
    for key, value in own.items():
        where = f"technologies.{name}.{key}"
        if key not in figure_sources(name):
            raise InputError(f"{where} is not one of its figures. Use {', '.join(figure_sources(name))}.")
        if key in _ABOVE_ZERO and value == 0:
            raise InputError(f"{where} must be above 0.")
        if value > 1 and (key.endswith(_UP_TO_ONE) or (key, technology.unit) == ("kwh_per_unit", "kWh")):
            raise InputError(f"{where} is a share from 0 to 1, not {value:g}. Write 90% as 0.9.")
