"""The prices of one site's designs: the study's own, and the table's defaults for the rest."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self, cast

import numpy as np

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.whole_units import BatteryTerms, modules_and_price_usd
from wuigrid.settings.design.equipment import Battery, Grid
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.price_table import default_price

Buyer = Literal["community", "home", "facility"]
# The geometric middle of each of REopt.jl's size classes of panels
_PV_CLASS_KW = {"small": 5.7, "medium": 33.0, "large": 447.0}
_CONTROLS_PRICED_AT_KW = 250.0  # the peak load at which controls cost what the table of prices says


@dataclass(frozen=True)
class BatteryPrices:
    """The prices of a commercial system of any size, and of whole modules of a home's size.

    No modules are on offer if `module_usd` is None.
    """

    usd_per_kwh: float
    usd_per_kw: float
    fixed_usd: float
    module_usd: float | None
    module_setup_usd: float
    module_kwh: float
    module_kw: float

    @cached_property
    def terms(self) -> BatteryTerms:
        """These prices as plain numbers."""
        setup_usd = np.inf if self.module_usd is None else self.module_setup_usd
        commercial = (self.usd_per_kwh, self.usd_per_kw, self.fixed_usd)
        modules = (self.module_usd or 0, setup_usd, self.module_kwh, self.module_kw)
        return cast(BatteryTerms, tuple(map(float, (*commercial, *modules))))

    def modules(self, kwh: Array, kw: Array) -> Array:
        """The number of modules that give this much storage and power; 0 if a commercial one is cheaper."""
        return modules_and_price_usd(kwh, kw, self.terms)[0]

    def usd(self, kwh: Array, kw: Array) -> Array:
        """The price of the cheaper way to get this much storage and power."""
        return modules_and_price_usd(kwh, kw, self.terms)[1]

    def scaled(self, factor: float) -> Self:
        """The same offers at `factor` times the price."""
        return replace(
            self,
            usd_per_kwh=factor * self.usd_per_kwh,
            usd_per_kw=factor * self.usd_per_kw,
            fixed_usd=factor * self.fixed_usd,
            module_usd=None if self.module_usd is None else factor * self.module_usd,
            module_setup_usd=factor * self.module_setup_usd,
        )


@dataclass(frozen=True)
class HomePrices:
    """What a household pays, where that differs from what a plant's owner does."""

    pv_usd_per_kw: float
    pv_om_usd_per_kw_year: float
    generator_fixed_usd: float
    generator_usd_per_kw: float
    fuel_usd_per_litre: float
    controls_usd_per_home: float


@dataclass(frozen=True)
class TaxCredits:
    """The share of each part's first purchase that a tax credit pays."""

    pv: float = 0.0
    wind: float = 0.0
    battery: float = 0.0


@dataclass(frozen=True)
class Prices:
    """Installed prices before incentives, and the incentives."""

    pv_usd_per_kw: float
    pv_om_usd_per_kw_year: float
    wind_usd_per_kw: float
    battery: BatteryPrices
    generator_usd_per_kw: float
    tank_usd_per_litre: float
    fuel_usd_per_litre: float
    controls_usd: float
    controls_range_usd: tuple[float, float]
    controls_usd_per_home: float  # with load control, if that is bought
    burial_usd_per_m: float
    wires_buried: bool
    line_usd_per_km: float
    grant_share: float
    tax_credits: TaxCredits
    home: HomePrices
    generator_fixed_usd: float = 0.0  # for each set
    islanding_share: float = 0.0  # a facility's controls, as a share of the price of its panels and battery
    buyer: Buyer = "community"

    def for_a_home(self) -> Self:
        """The prices of a home's own system, which needs no interconnection and earns no tax credit."""
        return replace(self, **vars(self.home), controls_usd=0, tax_credits=TaxCredits(), buyer="home")


def _stated_or(stated: float | None, default: float) -> float:
    return default if stated is None else stated


def _default(key: str, case: str = "") -> float:
    return default_price(key, case).value


def _default_for_array(key: str, array_kw: float, mounting: str = "") -> float:
    """A default price of panels, interpolated between the size classes in the logarithm of the size."""
    by_class = [_default(key, f"{size} {mounting}".strip()) for size in _PV_CLASS_KW]
    return float(np.interp(np.log(max(array_kw, 1)), np.log(list(_PV_CLASS_KW.values())), by_class))


def _battery_prices(battery: Battery) -> BatteryPrices:
    """A battery's prices. A stated price per kWh or kW is the whole price, unless more are stated."""
    default_fixed_usd = 0.0 if battery.has_own_prices else _default("battery.fixed_usd")
    module_usd = _stated_or(battery.module_usd, _default("battery.module_usd"))
    return BatteryPrices(
        usd_per_kwh=_stated_or(battery.usd_per_kwh, _default("battery.usd_per_kwh")),
        usd_per_kw=_stated_or(battery.usd_per_kw, _default("battery.usd_per_kw")),
        fixed_usd=_stated_or(battery.fixed_usd, default_fixed_usd),
        module_usd=module_usd if battery.offers_modules else None,
        module_setup_usd=battery.module_setup_usd,
        module_kwh=battery.module_kwh,
        module_kw=battery.module_kw,
    )


def _default_controls_usd(peak_kw: float) -> float:
    """The default price of controls, which grows as the square root of the peak load, to the nearest $100."""
    return round(_default("grid.controls_usd") * (peak_kw / _CONTROLS_PRICED_AT_KW) ** 0.5, -2)


def _controls_range_usd(grid: Grid, peak_kw: float) -> tuple[float, float]:
    """The least and the most that controls might cost. A stated price is certain unless it has a range."""
    if grid.controls_range_usd:
        return grid.controls_range_usd
    if grid.controls_usd is not None:
        return grid.controls_usd, grid.controls_usd
    low, high = default_price("grid.controls_usd").multiples
    return low * _default_controls_usd(peak_kw), high * _default_controls_usd(peak_kw)


def _load_control_usd_per_home(settings: SiteSettings) -> float:
    return settings.island.load_control_usd_per_home if settings.island.load_control else 0.0


def _home_prices(settings: SiteSettings) -> HomePrices:
    pv, generator = settings.pv, settings.generator
    stated_propane_usd = generator.fuel_usd_per_litre if generator.fuel == "propane" else None
    return HomePrices(
        pv_usd_per_kw=_stated_or(pv.usd_per_kw, _default("pv.usd_per_kw", "small roof")),
        pv_om_usd_per_kw_year=_stated_or(pv.om_usd_per_kw_year, _default("pv.om_usd_per_kw_year", "small")),
        generator_fixed_usd=settings.options.home_generator_usd,
        generator_usd_per_kw=settings.options.home_generator_usd_per_kw,
        fuel_usd_per_litre=_stated_or(
            stated_propane_usd, _default("generator.fuel_usd_per_litre", "propane")
        ),
        controls_usd_per_home=_load_control_usd_per_home(settings),
    )


def site_prices(settings: SiteSettings, array_kw: float, turbine_usd_per_kw: float, peak_kw: float) -> Prices:
    """The prices of a site. Its panels cost what they do in an array of `array_kw`."""
    pv, generator, grid = settings.pv, settings.generator, settings.grid
    default_pv_usd = _default_for_array("pv.usd_per_kw", array_kw, pv.mounting)
    default_pv_upkeep_usd = _default_for_array("pv.om_usd_per_kw_year", array_kw)
    default_fuel_usd = _default("generator.fuel_usd_per_litre", generator.fuel)
    return Prices(
        pv_usd_per_kw=_stated_or(pv.usd_per_kw, default_pv_usd),
        pv_om_usd_per_kw_year=_stated_or(pv.om_usd_per_kw_year, default_pv_upkeep_usd),
        wind_usd_per_kw=_stated_or(settings.wind.usd_per_kw, turbine_usd_per_kw),
        battery=_battery_prices(settings.battery),
        generator_usd_per_kw=generator.usd_per_kw,
        tank_usd_per_litre=generator.tank_usd_per_litre,
        fuel_usd_per_litre=_stated_or(generator.fuel_usd_per_litre, default_fuel_usd),
        controls_usd=_stated_or(grid.controls_usd, _default_controls_usd(peak_kw)),
        controls_range_usd=_controls_range_usd(grid, peak_kw),
        controls_usd_per_home=grid.controls_usd_per_home + _load_control_usd_per_home(settings),
        burial_usd_per_m=grid.burial_usd_per_m,
        wires_buried=grid.wires == "buried",
        line_usd_per_km=grid.line_usd_per_km,
        grant_share=settings.finance.incentive_share,
        tax_credits=TaxCredits(
            pv=pv.tax_credit_share,
            wind=settings.wind.tax_credit_share,
            battery=settings.battery.tax_credit_share,
        ),
        home=_home_prices(settings),
    )


def capital_range_usd(prices: Prices, capital_usd: Array) -> tuple[Array, Array]:
    """The first cost with controls at each end of their range. Doing nothing has no controls."""
    cheapest_usd, dearest_usd = prices.controls_range_usd
    is_built = capital_usd > 0
    return (
        capital_usd + (cheapest_usd - prices.controls_usd) * is_built,
        capital_usd + (dearest_usd - prices.controls_usd) * is_built,
    )
