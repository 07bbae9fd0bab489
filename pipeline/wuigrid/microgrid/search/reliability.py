"""What the picks do for residents: shutoffs ridden through, with and without failures of equipment."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import Array, Records
from wuigrid.microgrid.kernel.rides import ride_shutoffs
from wuigrid.microgrid.model.by_length import frequencies
from wuigrid.microgrid.model.design import Designs, columns_of, records_of
from wuigrid.microgrid.model.fuel import fuel_curves
from wuigrid.microgrid.model.generators import count_sets
from wuigrid.microgrid.model.packing import pack_twice
from wuigrid.microgrid.model.shutoffs import of_each_kind, sum_during
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.picks import shortfall
from wuigrid.microgrid.search.purchase import paid_back_in_years, purchase_columns
from wuigrid.outages.resilience import Source, resilience
from wuigrid.settings.design.equipment import Generator

SURVIVAL_H = 168
_RENEWABLE_CHANCE = 0.6  # Azinfar, section 6.6


@dataclass(frozen=True)
class Rides:
    """A value for each design; `survival` has a row for each hour from 0 to SURVIVAL_H."""

    served_share: Array
    ride_through_share: Array
    survival: Array


def _survival(lit_h: Array, watched_h: Records, frequency: Array) -> Array:
    """Kaplan and Meier's estimate of the chance that no load is lost in the first so many hours."""
    last_h = np.minimum(np.minimum(lit_h, watched_h - 1), SURVIVAL_H).astype(int)
    failed = np.bincount(last_h, np.isfinite(lit_h) * frequency, SURVIVAL_H + 1)
    at_risk = np.cumsum(np.bincount(last_h, frequency, SURVIVAL_H + 1)[::-1])[::-1]
    return np.cumprod(np.append(1, 1 - failed / np.where(at_risk > 0, at_risk, 1))[:-1])


def _start_chance(generator: Generator) -> float:
    return generator.availability * (1 - generator.failure_to_start)


def _failures(site: Site, n: int, n_sets: int) -> tuple[Records, Records, Array]:
    """For `n` shutoffs: whether the panels work, whether the battery does, and how long each set runs."""
    settings, generator = site.settings, site.settings.generator
    chances = (settings.pv.availability, settings.battery.availability, _start_chance(generator))
    return _drawn_failures(settings.search.seed, n, n_sets, *chances, generator.mean_hours_to_failure)


@lru_cache(maxsize=8)  # each option of a community asks for the same
def _drawn_failures(
    seed: int,
    n: int,
    n_sets: int,
    pv_chance: float,
    battery_chance: float,
    start_chance: float,
    life_h: float,
) -> tuple[Records, Records, Array]:
    rng = np.random.default_rng([seed, 6])
    pv_works, battery_works = (rng.random(n) < chance for chance in (pv_chance, battery_chance))
    lives_h = [(rng.random(n) < start_chance) * rng.exponential(life_h, n) for _ in range(n_sets)]
    return pv_works, battery_works, np.column_stack(lives_h)


def ride(
    site: Site, designs: Designs, shutoffs: Records, survival_h: int = SURVIVAL_H
) -> tuple[Rides, Rides]:
    """Up to LANES designs through the fresh outages of one kind: with sound equipment, then with real."""
    frequency = frequencies(site.outages, shutoffs)
    n, n_sets = len(designs), count_sets(site.settings.generator, designs["generator_kw"]).max(initial=1)
    rng = np.random.default_rng([site.settings.search.seed, 4])
    # One shutoff in five runs on past its end, so that the survival curve has a well-sampled tail.
    watched_h = np.maximum(shutoffs["hours"], survival_h * (rng.random(len(shutoffs)) < 0.2))
    demand_kwh = (
        shutoffs["weight"] @ sum_during(shutoffs, site.load_kw) * site.settings.outages.critical_share
    )
    unserved_kwh, lit_h = np.empty((2, n, len(shutoffs)))

    def after(rows: Records | slice, pv_works: Records, battery_works: Records, lives_h: Array) -> Rides:
        twice, chosen = pack_twice(site, designs), (shutoffs[rows], watched_h[rows])
        found = ride_shutoffs(
            twice, n, site.plant, site.hours, site.hours, *chosen, pv_works, battery_works, lives_h
        )
        unserved_kwh[:, rows], lit_h[:, rows] = (by_design.T for by_design in found)
        return Rides(
            np.round(np.maximum(1 - unserved_kwh @ shutoffs["weight"] / demand_kwh, 0), 9),
            np.average(lit_h >= shutoffs["hours"], axis=1, weights=frequency),
            np.column_stack([_survival(design, watched_h, frequency) for design in lit_h]),
        )

    always = np.ones(len(shutoffs), bool)
    sound = after(slice(None), always, always, np.full((len(shutoffs), 1), np.inf))
    pv_works, battery_works, lives_h = _failures(site, len(shutoffs), int(n_sets))
    failing = ~pv_works | ~battery_works | (lives_h.min(axis=1) < watched_h)  # the others go as before
    return sound, after(failing, pv_works[failing], battery_works[failing], lives_h[failing])


def lost_to_failures(site: Site, designs: Designs, fresh: Records) -> Array:
    """The further share of demand in outages that breakdowns take, from riding only those that have one."""
    n_sets = int(count_sets(site.settings.generator, designs["generator_kw"]).max(initial=1))
    struck = []
    for kind in of_each_kind(fresh):
        pv_works, battery_works, lives_h = _failures(site, len(kind), n_sets)
        rows = (
            (~pv_works & designs["pv_kw"].any())
            | (~battery_works & designs["battery_kwh"].any())
            | ((lives_h.min(axis=1) < kind["hours"]) & designs["generator_kw"].any())
        )
        struck.append((kind[rows], pv_works[rows], battery_works[rows], lives_h[rows]))
    if not struck:
        return np.zeros(len(designs))
    # Each as it is, and again with nothing broken: all in one ride, which runs the year before them once.
    mended = [(some, pv | True, battery | True, lives_h + np.inf) for some, pv, battery, lives_h in struck]
    shutoffs, *state = map(np.concatenate, zip(*struck, *mended, strict=True))
    twice, watched_h = pack_twice(site, designs), shutoffs["hours"].astype(int)
    unserved_kwh, _ = ride_shutoffs(
        twice, len(designs), site.plant, site.hours, site.hours, shutoffs, watched_h, *state
    )
    real_kwh, sound_kwh = np.split(unserved_kwh, 2)
    lost_kwh = shutoffs["weight"][: len(real_kwh)] @ (real_kwh - sound_kwh)
    return lost_kwh / (site.shutoff_demand_kwh or 1)


def ride_each_kind(site: Site, designs: Designs, fresh: Records) -> tuple[Rides, Rides, dict[str, Array]]:
    """As `ride`, and the columns of sudden outages.

    The load served is that of both kinds. Riding through and survival are the shutoffs', if there are any:
    many easy trips would flatter them.
    """
    first, *rest = kinds = of_each_kind(fresh)
    sound, real = sudden = ride(site, designs, first)
    if rest:
        sudden = ride(site, designs, rest[0], survival_h=0)
        kwh = [kind["weight"] @ sum_during(kind, site.load_kw) for kind in kinds]
        served = np.average([real.served_share, sudden[1].served_share], axis=0, weights=kwh)
        real = replace(real, served_share=np.round(served, 9))
    if site.settings.outages.model != "local":
        return sound, real, {}
    names = ("other_ride_through_share", "other_ride_through_share_with_failures")
    known = 1 if site.outages.others else np.nan
    return (
        sound,
        real,
        {name: one.ride_through_share * known for name, one in zip(names, sudden, strict=True)},
    )


def resilience_index(site: Site, design: np.void) -> float:
    """Azinfar's R against the mean critical load and the 99th-percentile shutoff."""
    generator, battery = site.settings.generator, site.settings.battery
    critical_kw = site.load_kw.mean() * site.settings.outages.critical_share
    outages = site.outages if site.outages.rate_per_year else site.outages.others or site.outages
    disruption_h = float(outages.duration_quantile_h(np.array([0.99]))[0])
    renewable_kw = (
        design["pv_kw"] * site.pv_kw_per_kw.mean() * (1 - site.settings.outages.smoke_dimming)
        + design["turbines"] * site.turbine.kw.mean()
    )
    sources = [Source(renewable_kw, disruption_h, _RENEWABLE_CHANCE, _RENEWABLE_CHANCE)]
    if design["battery_kw"] > 0:
        usable_share = (1 - site.min_soc_of(np.array([design])).item()) * battery.mean_health
        usable_kwh = design["battery_kwh"] * usable_share * battery.discharge_efficiency
        power_kw = min(design["battery_kw"], critical_kw)
        sources.append(Source(power_kw, usable_kwh / power_kw, battery.availability))
    if (rated_kw := design["generator_kw"]) > 0:
        load = np.clip(critical_kw / rated_kw, generator.min_load, 1)
        tank_h = design["tank_litres"] / np.polyval(
            fuel_curves(generator, np.array([rated_kw]))[::-1, 0], load
        )
        refuelled = generator.refuel_every_h is not None and tank_h >= generator.refuel_every_h
        run_h = max(tank_h, disruption_h) if refuelled else tank_h
        sources.append(Source(rated_kw * site.generator_share, run_h, _start_chance(generator)))
    return resilience(sources, critical_kw, disruption_h).index


def assess(site: Site, picks: pd.DataFrame, fresh: Records) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The picks with the columns that only they have, and their survival curves."""
    designs, scores = records_of(picks), columns_of(picks)
    of_others: dict[str, Array] = {}
    if len(fresh):
        sound, real, of_others = ride_each_kind(site, designs, fresh)
    else:
        sound = real = Rides(
            np.full(len(picks), np.nan), np.full(len(picks), np.nan), np.zeros((0, len(picks)))
        )
    served_share, shutoff_h = np.nan_to_num(scores["shutoff_served_share"]), site.down_share.sum()
    co2_kg = scores["co2_kg_per_year"]
    added = {
        "ride_through_share": sound.ride_through_share,
        "shutoff_served_share_with_failures": real.served_share,
        "ride_through_share_with_failures": real.ride_through_share,
        "dark_hours_per_year": shutoff_h * (1 - served_share),
        "home_hours_avoided_per_year": site.n_homes * shutoff_h * served_share,
        "co2_saved_kg_per_year": co2_kg[scores["pick"] == "grid_only"] - co2_kg,
        "payback_years": paid_back_in_years(site, designs, scores),
        "resilience_index": [resilience_index(site, design) if len(fresh) else np.nan for design in designs],
        "meets_target": shortfall(site, scores) == 0,
        **of_others,
        **purchase_columns(site, designs, scores),
    }
    survival = pd.DataFrame(
        {
            "pick": np.repeat(scores["pick"], len(sound.survival)),
            "hours": np.tile(np.arange(len(sound.survival)), len(picks)),
            "survival": sound.survival.T.ravel(),
            "survival_with_failures": real.survival.T.ravel(),
        }
    )
    return pd.concat([picks, pd.DataFrame(added, index=picks.index)], axis=1), survival
