"""Everything about one community that a design is judged against."""

from collections.abc import Hashable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from wuigrid.conditions.given import Given
from wuigrid.conditions.households import LocalHouseholds
from wuigrid.errors import InputError
from wuigrid.microgrid.kernel.lanes import DOWN, HOUR, NORMAL, NOTICE, PLANT, Array, Records, single
from wuigrid.microgrid.kernel.wear import wear_hinges
from wuigrid.microgrid.model.design import Design, Designs
from wuigrid.microgrid.model.generators import share_at_altitude
from wuigrid.microgrid.model.modules import min_socs
from wuigrid.microgrid.model.parts import Project
from wuigrid.microgrid.model.prices import Prices, site_prices
from wuigrid.microgrid.model.sampled_days import with_sampled_days
from wuigrid.microgrid.model.shutoffs import chance_down
from wuigrid.outages.model import OutageModel, outage_model
from wuigrid.renewables.wind import Turbine, turbine_output
from wuigrid.settings.design.site import SiteSettings
from wuigrid.tariffs.tariff import Tariff, build_tariff
from wuigrid.year import HOURS, Hourly

_OF_THE_YEAR = ("hours", "down_share", "peak_kw", "pv_kw_per_kw", "net_zero_pv_kw")


@dataclass(frozen=True, eq=False)
class Site:
    """One community, home or facility: its load, its weather, its tariff and its outages."""

    settings: SiteSettings
    load_kw: Hourly
    new_pv_kw_per_kw: Hourly
    turbine: Turbine
    tariff: Tariff
    outages: OutageModel
    n_homes: int = 1
    wire_m: float = 0.0
    elevation_m: float = 0.0
    mean_home_kw: Hourly | None = None  # known where homes were simulated, and not for a meter
    larger_settlement_km: float = np.nan
    in_hazard_zone: bool = True
    is_scattered: bool = False  # its homes stand too far apart to share a plant
    air_c: Hourly | None = None  # None where the weather is unknown, which then counts as mild
    heats_with_fuel: bool = True  # so a furnace's fan is all that heat takes from the grid
    households: LocalHouseholds = field(default_factory=LocalHouseholds)
    other_prices: Prices | None = None  # in place of those that follow from the settings
    owned: Design | None = None  # part of every design, and paid for already
    outage_step_h: float = 1.0  # how long a battery must last in an outage's hour; less if all are shorter

    @cached_property
    def peak_kw(self) -> float:
        return float(self.load_kw.max())

    @cached_property
    def pv_kw_per_kw(self) -> Hourly:
        """Output averaged over the array's life, with each year weighted by its discount factor."""
        pv, finance = self.settings.pv, self.settings.finance
        health = _mean_health(pv.degradation_per_year, pv.life_years, finance.discount_rate, finance.years)
        return self.new_pv_kw_per_kw * health

    @cached_property
    def net_zero_pv_kw(self) -> float:
        """The array that makes as much in a year as the community uses; 0 where there is no sun."""
        kwh_per_kw = self.pv_kw_per_kw.sum()
        return float(self.load_kw.sum() / kwh_per_kw) if kwh_per_kw > 0 else 0.0

    @cached_property
    def prices(self) -> Prices:
        return self.other_prices or site_prices(
            self.settings, self.net_zero_pv_kw, self.turbine.usd_per_kw, self.peak_kw
        )

    @cached_property
    def project(self) -> Project:
        return Project(
            self.settings, self.prices, self.n_homes, self.wire_m, self.turbine.rated_kw, self.owned
        )

    @cached_property
    def remembered_runs(self) -> dict[Hashable, Any]:
        """What `simulate.operate_once` has found. No price changes it, so `at_prices` shares it."""
        return {}

    def at_prices(self, prices: Prices) -> Self:
        """The same site with other prices. All else that it has worked out is kept."""
        other = copy(self)
        vars(other)["other_prices"] = prices
        vars(other)["prices"] = prices
        vars(other)["project"] = replace(self.project, prices=prices)
        vars(other).pop("on_sampled_days", None)
        vars(other)["remembered_runs"] = self.remembered_runs
        return other

    def with_settings(self, **sections: Mapping[str, Any]) -> Self:
        """The same site with these keys changed, unchecked. Its tariff and outages are not built again."""
        other = replace(self, settings=self.settings.with_keys(**sections))
        if self.outages.fixed is None and not {"pv", "finance"} & sections.keys():  # so the year is the same
            vars(other).update({name: vars(self)[name] for name in _OF_THE_YEAR if name in vars(self)})
        return other

    @cached_property
    def generator_share(self) -> float:
        """The share of its rating that a generator gives here."""
        return share_at_altitude(self.settings.generator, self.elevation_m)

    def min_soc_of(self, designs: Designs) -> Array:
        """The lowest charge of each design's battery, which depends on whether it is bought as modules."""
        battery = self.settings.battery
        return min_socs(designs, self.prices.battery.terms, battery.module_min_soc, float(battery.min_soc))

    def holding_kw(self, surge_ratio: float) -> float:
        """The power with which one source would carry the island through the year's hardest hour."""
        island = self.settings.island
        load_kw = self.peak_kw * self.settings.outages.critical_share
        if island.load_control or not self.outages.ever_fails:
            return load_kw
        peak_kw = load_kw + island.swing_kw * load_kw**0.5
        return float(max(peak_kw, (peak_kw + island.motor_start_kva) / surge_ratio))

    @property
    def needed_generator_kw(self) -> float:
        """The rating that carries the year's hardest hour alone, at this altitude."""
        return self.holding_kw(self.settings.generator.surge_ratio) / self.generator_share

    @property
    def import_limit_kw(self) -> float:
        given = self.settings.grid.import_limit_kw
        return 1.5 * self.peak_kw if given is None else given

    @property
    def export_limit_kw(self) -> float:
        given = self.settings.grid.export_limit_kw
        return self.peak_kw if given is None else given

    @cached_property
    def down_share(self) -> Hourly:
        """The chance that the grid is down in each hour."""
        return chance_down(self.outages)

    @property
    def notice_h(self) -> int:
        """The hours of warning before a shutoff. Where there are none, every outage is sudden."""
        return self.settings.outages.shutoff_notice_h if self.outages.rate_per_year else 0

    @cached_property
    def shutoff_demand_kwh(self) -> float:
        """The expected yearly demand in outages that backup is meant to serve."""
        return float(self.down_share @ self.load_kw) * self.settings.outages.critical_share

    @cached_property
    def demand_kwh(self) -> float:
        """Expected yearly demand. Load that is meant to be shed in a shutoff is no part of it."""
        return float((1 - self.down_share) @ self.load_kw) + self.shutoff_demand_kwh

    @cached_property
    def pv_kwh_per_kw(self) -> float:
        """The expected yearly output of a kW of panels, with smoke in the shutoffs."""
        clear_share = 1 - self.down_share * self.settings.outages.smoke_dimming
        return float(self.pv_kw_per_kw @ clear_share)

    @cached_property
    def kwh_per_turbine(self) -> float:
        """The yearly output of one turbine."""
        return float(self.turbine.kw.clip(min=0).sum())

    @cached_property
    def hours(self) -> Records:
        """The year that the kernel runs. Fixed shutoffs are in it; random ones branch off from it."""
        if self.outages.fixed is not None:
            return self.hours_with(self.down_share > 0)
        return self._hours(1 - self.down_share, np.full(HOURS, NORMAL))

    @cached_property
    def in_single_precision(self) -> tuple[Records, Records]:
        """`plant` and `hours`, for the rough runs that guide the search."""
        return self.plant.astype(single(PLANT)), self.hours.astype(single(HOUR))

    @cached_property
    def on_sampled_days(self) -> Self:
        """The same site, whose rough runs take a sample of days. It is this one if single days matter."""
        if (
            self.outages.fixed is not None
            or self.tariff.has_demand_charges
            or self.import_limit_kw < self.peak_kw
            or self.settings.search.limits
            or not self.settings.generator.sizes_kw  # then all rests on the charge when an outage starts
        ):
            return self
        plant, hours = self.in_single_precision
        other = copy(self)
        vars(other)["in_single_precision"] = plant, with_sampled_days(hours)
        return other

    def hours_with(self, down: Records) -> Records:
        """One particular year, with the grid down in these hours."""
        down_so_far_h = np.cumsum(np.tile(down, 2))
        is_coming = down_so_far_h[np.arange(HOURS) + min(self.notice_h, HOURS)] > down_so_far_h[:HOURS]
        return self._hours(np.ones(HOURS), np.where(down, DOWN, np.where(is_coming, NOTICE, NORMAL)))

    def _hours(self, weight: Hourly, grid: Records) -> Records:
        hours = np.empty(HOURS, HOUR)
        hours["load_kw"] = self.load_kw
        hours["pv_kw_per_kw"] = self.pv_kw_per_kw
        hours["turbine_kw"] = self.turbine.kw
        hours["buy_usd"] = self.tariff.import_usd_per_kwh
        hours["sell_usd"] = self.tariff.export_usd_per_kwh
        hours["bin"] = self.tariff.bins
        hours["weight"] = weight
        hours["grid"] = grid
        hours["charge_row"] = np.arange(HOURS)
        return hours

    @cached_property
    def wear_hinges(self) -> Array:
        return _wear_hinges(tuple(self.settings.battery.cycles_by_depth), 1 - self.settings.battery.min_soc)

    @cached_property
    def plant(self) -> Records:
        """The kernel's record of what all designs share."""
        battery, generator = self.settings.battery, self.settings.generator
        island, outages = self.settings.island, self.settings.outages
        plant = np.zeros(1, PLANT)
        plant["import_limit_kw"] = self.import_limit_kw
        plant["export_limit_kw"] = self.export_limit_kw
        plant["per_peak_kw"] = 1 / self.peak_kw
        plant["standby_kw"] = max(-self.turbine.kw.min(), 0)
        plant["bills_peaks"] = self.tariff.has_demand_charges

        plant["charge_efficiency"] = battery.charge_efficiency
        plant["discharge_efficiency"] = battery.discharge_efficiency
        plant["per_charge_efficiency"] = 1 / battery.charge_efficiency
        plant["per_discharge_efficiency"] = 1 / battery.discharge_efficiency
        plant["island_kw_per_kwh"] = battery.discharge_efficiency / self.outage_step_h
        plant["kept_per_hour"] = 1 - battery.self_discharge_per_hour
        plant["min_soc"] = battery.min_soc
        plant["mean_health"] = battery.mean_health
        plant["calendar_wear"] = 1 / battery.life_years
        plant["per_battery_surge"] = 1 / battery.surge_ratio
        plant["battery_first"] = self.settings.search.dispatch == "load_following"

        plant["min_load"] = generator.min_load
        plant["altitude_share"] = self.generator_share
        plant["generator_surge"] = generator.surge_ratio
        plant["test_hours"] = generator.test_hours_per_year
        plant["refuel_every_h"] = generator.refuel_every_h or 10 * HOURS

        plant["load_control"] = island.load_control
        plant["swing_kw"] = island.swing_kw
        plant["motor_start_kva"] = island.motor_start_kva
        plant["holding_kw"] = self.holding_kw(battery.surge_ratio)
        plant["critical_share"] = outages.critical_share
        plant["smoke_factor"] = 1 - outages.smoke_dimming
        plant["notice_h"] = self.notice_h if self.outages.fixed is None else 0  # or it is in the year
        return plant


@cache
def _mean_health(degradation_per_year: float, life_years: float, discount_rate: float, years: int) -> float:
    year = np.arange(years)
    health = (1 - degradation_per_year) ** (year % life_years)
    return float(np.average(health, weights=(1 + discount_rate) ** -year))


_wear_hinges = cache(wear_hinges)


def build_site(
    settings: SiteSettings,
    load_kw: Hourly,
    solar_kw_per_kw: Hourly,
    weather_hours: pd.DataFrame,
    *,
    n_homes: int = 1,
    wire_m: float = 0.0,
    elevation_m: float = 0.0,
    wind_map_m_s: float | None = None,
    wind_map_height_m: float = 100.0,
    given: Given | None = None,
    local_outages: Mapping[str, Any] | None = None,
    southern: bool = False,
) -> Site:
    """A site from 8,760 hours of load, of output per kW of new panels, and of weather.

    The files that the settings name are opened only if `given` lacks their content.
    """
    given = given or Given()
    load_kw = np.asarray(load_kw, float)
    solar_kw_per_kw = np.asarray(solar_kw_per_kw, float)
    for name, series in (("load", load_kw), ("solar output", solar_kw_per_kw)):
        if series.shape != (HOURS,) or not np.isfinite(series).all() or series.min() < 0:
            raise InputError(f"The {name} must be {HOURS:,} hourly values, none missing or negative.")
    if load_kw.max() == 0:
        raise InputError("The load is zero in every hour, so there is nothing to design for.")
    wind_m_s = weather_hours["wind_m_s"].to_numpy()
    air_kg_m3 = weather_hours["air_density_kg_m3"].to_numpy()
    turbine = turbine_output(
        wind_m_s, settings.wind, wind_map_m_s, wind_map_height_m, air_kg_m3, given.power_curve
    )
    outages = outage_model(
        settings.outages, weather_hours, given.history, local_outages=local_outages, southern=southern
    )
    if outages.fixed is not None and (outages.fixed.start_h + outages.fixed.duration_h).max() > HOURS:
        raise InputError(
            "One of outages.windows runs past 31 December, where the simulated year ends. Move it earlier."
        )
    tariff = build_tariff(settings.tariff, given.rates, given.export_prices)
    site = Site(settings, load_kw, solar_kw_per_kw, turbine, tariff, outages, n_homes, wire_m, elevation_m)
    return replace(site, air_c=weather_hours["air_c"].to_numpy(float)) if "air_c" in weather_hours else site
