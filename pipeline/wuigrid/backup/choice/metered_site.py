"""A facility as a site with one meter."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wuigrid.backup.site import Site as FacilityYear
from wuigrid.backup.site import at_step
from wuigrid.conditions.community import placed
from wuigrid.microgrid.model.design import NEVER_RESTS_KW, NEVER_USD, Design
from wuigrid.microgrid.model.prices import Prices, site_prices
from wuigrid.microgrid.model.site import Site, build_site
from wuigrid.microgrid.search.purchase import NET_BILLING_MOST
from wuigrid.renewables.wind import STANDARD_AIR_KG_M3
from wuigrid.settings.base import changed_keys
from wuigrid.settings.facility.choice import Choice, Existing
from wuigrid.year import HOURS

_EVALUATIONS = 128_000  # twenty times a community's: there is only the one site
_START_KVA_PER_KW = 6  # a motor started across the line; an assumption
_EVEN_SHARES = (np.arange(20_000) + 0.5) / 20_000
_MOST_LONG_SHARE = 0.01  # of the dark time, in outages of over an hour
_SHORTEST_STEP_H = 1 / 60


def metered_site(year: FacilityYear) -> Site:
    facility, weather = year.facility, year.weather
    latitude, still_air = weather.latitude if weather else 0, {"air_density_kg_m3": STANDARD_AIR_KG_M3}
    site = build_site(
        placed(facility.site_settings, year.place.get("utility") or "", latitude),
        at_step(year.load_kw, 1),
        year.sun_kw_per_kw,
        weather.hours if weather else pd.DataFrame({"wind_m_s": np.zeros(HOURS), **still_air}),
        elevation_m=weather.elevation_m if weather else 0.0,
        local_outages=year.place or None,
        southern=latitude < 0,
    )
    site = site.with_settings(
        pv={"max_kw": _most_new_pv_kw(site, facility.existing)},
        wind={"max_turbines": 0},
        battery={"max_kwh": _most_new_battery_kwh(site)},
        island=_island_keys(site, year),
        grid={"controls_usd": 0.0, "controls_usd_per_home": 0.0},
        # An emergency engine may run for as long as the outage lasts.
        search={"target_served_share": facility.choice.target_served_share, "max_generator_hours": HOURS}
        | {"seed": facility.seed, "evaluations": _EVALUATIONS},
    )
    return replace(
        site,
        other_prices=_prices(site, facility.choice),
        owned=_owned(site, facility.existing),
        outage_step_h=_outage_step_h(site),
    )


def cautions(site: Site, year: FacilityYear) -> list[str]:
    said = [text.replace("the community's", "the facility's") for text in site.tariff.warnings]
    if year.place.get("is_quiet"):
        said.append(
            f"The records show no outages here ({year.place['outage_years']}), so California's mean safety "
            "shutoffs stand in. State under outages those that it must withstand."
        )
    if year.weather is None:
        said.append(
            "With no weather, panels are left out and generators are rated for sea level. "
            "Set weather to an EPW file."
        )
    existing, island = year.facility.existing, site.settings.island
    if existing.generator_kw and existing.mean_hours_to_failure is None:
        said.append(
            "The existing generator is taken to be as reliable as a new one. "
            "If it is old or seldom tested, set existing.mean_hours_to_failure."
        )
    if island.load_control and "load_control_usd_per_home" not in changed_keys(island):
        said.append(
            f"Load control is priced as for one home, at ${island.load_control_usd_per_home:,.0f}. "
            "Set island.load_control_usd_per_home to the whole facility's price."
        )
    return said


def longest_outage_h(site: Site) -> float:
    """That which one in a thousand exceeds."""
    kinds = [kind for kind in (site.outages, site.outages.others) if kind and kind.rate_per_year]
    return max((float(kind.duration_quantile_h(np.array([0.999]))[0]) for kind in kinds), default=0)


def _outage_step_h(site: Site) -> float:
    """An hour, unless outages are over in minutes: then the length that nearly all of them stay within.

    A few long ones among many flickers may hold most of the dark time, and they keep the step at an hour.
    """
    step_h = longest_outage_h(site)
    if not 0 < step_h < 1:
        return 1.0
    for kind in (site.outages, site.outages.others):
        if kind and kind.rate_per_year:
            durations_h = kind.duration_quantile_h(_EVEN_SHARES)
            if durations_h[durations_h > 1].sum() > _MOST_LONG_SHARE * durations_h.sum():
                return 1.0
    return max(step_h, _SHORTEST_STEP_H)


def _most_new_pv_kw(site: Site, existing: Existing) -> float:
    given_kw, kwh_per_kw = site.settings.pv.max_kw, site.new_pv_kw_per_kw.sum()
    if not kwh_per_kw:
        return 0
    most_kw = NET_BILLING_MOST * site.load_kw.sum() / kwh_per_kw if given_kw is None else given_kw
    return max(most_kw - existing.pv_kw, 0)


def _most_new_battery_kwh(site: Site) -> float:
    battery = site.settings.battery
    if battery.max_kwh is not None:
        return battery.max_kwh
    # Over twice, as losses and the unusable part take a third, and outages may fall in the heavy season.
    enough_kwh = 2.5 * max(longest_outage_h(site), 48) * site.load_kw.mean()
    holding_kwh = site.holding_kw(battery.surge_ratio) / battery.max_kw_per_kwh
    return float(np.ceil(max(enough_kwh, holding_kwh) / battery.module_kwh + 1) * battery.module_kwh)


def _island_keys(site: Site, year: FacilityYear) -> dict[str, float]:
    """The defaults are for homes. A signal has no such motor, and a meter's short steps may swing more."""
    island, share = site.settings.island, site.settings.outages.critical_share
    peak_kw, step_peak_kw = site.peak_kw * share, float(year.critical_kw.max())
    usual_kw = 0 if np.ptp(year.load_kw) == 0 else min(island.swing_kw, peak_kw**0.5)
    fitted = {
        "swing_kw": max(usual_kw, (step_peak_kw - peak_kw) / peak_kw**0.5),
        "motor_start_kva": min(island.motor_start_kva, _START_KVA_PER_KW * step_peak_kw),
    }
    return {key: value for key, value in fitted.items() if key not in changed_keys(island)}


def _prices(site: Site, choice: Choice) -> Prices:
    table = site_prices(
        site.settings, min(site.net_zero_pv_kw, site.settings.pv.max_kw or 0), 0.0, site.peak_kw
    )
    return replace(
        table,
        generator_fixed_usd=choice.generator_set_usd,
        islanding_share=choice.islanding_share,
        buyer="facility",
    )


def _owned(site: Site, existing: Existing) -> Design:
    """With its battery kept full from the grid. One that is too weak is never left without the generator."""
    holding_kw = site.holding_kw(site.settings.battery.surge_ratio)
    is_too_weak = 0 < existing.battery_kw < holding_kw and not site.settings.island.load_control
    return Design(
        pv_kw=existing.pv_kw,
        battery_kwh=existing.battery_kwh,
        battery_kw=existing.battery_kw,
        generator_kw=existing.generator_kw * existing.generator_sets,
        tank_litres=existing.tank_litres,
        reserve_soc=1,
        grid_charge_below_usd_per_kwh=NEVER_USD,
        grid_charge_soc=1,
        dispatch_load_kw=NEVER_RESTS_KW if is_too_weak else Design.dispatch_load_kw,
    )


def owned_at(site: Site) -> Design:
    return site.owned or Design()


def with_sets_of(site: Site, each_kw: float) -> Site:
    """The site at which a generator's rating is made up of sets of this size."""
    return site.with_settings(generator={"sizes_kw": [each_kw]}) if each_kw else site


def with_owned_sets(site: Site, existing: Existing) -> Site:
    """The site at which any generator is made up of sets like those that are owned."""
    site, hours = with_sets_of(site, existing.generator_kw), existing.mean_hours_to_failure
    return site.with_settings(generator={"mean_hours_to_failure": hours}) if hours else site


def with_new_generator(site: Site, fuel: str, choice: Choice) -> Site:
    """The site at which sets that burn this fuel replace any that are owned, tank and all."""
    if fuel != site.settings.generator.fuel:
        figures = dict.fromkeys(("fuel_usd_per_litre", "fuel_curve", "co2_kg_per_litre"))
        site = site.with_settings(generator={"fuel": fuel, **figures})
    owned = replace(owned_at(site), generator_kw=0, tank_litres=0)
    return replace(site, other_prices=_prices(site, choice), owned=owned)


def without_battery(site: Site) -> Site:
    """Panels shut down with the grid unless a battery holds them up."""
    return site if owned_at(site).battery_kwh else site.with_settings(outages={"smoke_dimming": 1.0})
