"""How long designs leave their customers in the dark, outage by outage, with equipment that may fail."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from wuigrid.compiling import cached
from wuigrid.microgrid.kernel.lanes import HOUR, LANES, Array, Records
from wuigrid.microgrid.kernel.rides import ride_shutoffs
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.generators import count_sets
from wuigrid.microgrid.model.packing import pack_twice
from wuigrid.microgrid.model.shutoffs import sum_during
from wuigrid.microgrid.model.site import Site
from wuigrid.options.quantities import Cover, Protection
from wuigrid.options.spells import SPELL_LENGTHS_H, Spells
from wuigrid.settings.design.equipment import Generator
from wuigrid.year import Hourly

# Assumptions. An unannounced outage this long, on a day this cold, is a snowstorm, which covers the panels.
SNOWSTORM_LEAST_H = 8
SNOWSTORM_MOST_C = 3.0

_FROM_NOTHING_H = np.array([0, *SPELL_LENGTHS_H], float)


@cached()
def _counts_by_length(length_h: Array, per_year: Array, steps_h: Array) -> Array:
    """For each column, the spells at each step. One between two steps counts in part as each."""
    counts = np.zeros((length_h.shape[1], len(steps_h)))
    for case in range(len(length_h)):
        for column in range(length_h.shape[1]):
            spell_h, longer = min(length_h[case, column], steps_h[-1]), 1
            while steps_h[longer] < spell_h:
                longer += 1
            longer_share = (spell_h - steps_h[longer - 1]) / (steps_h[longer] - steps_h[longer - 1])
            counts[column, longer - 1] += per_year[case, column] * (1 - longer_share)
            counts[column, longer] += per_year[case, column] * longer_share
    return counts


def _spells_by_column(length_h: Array, per_year: Array) -> list[Spells]:
    counts = _counts_by_length(length_h, per_year, _FROM_NOTHING_H)[:, 1:]
    return [[float(f"{count:.8g}") for count in column] for column in counts.tolist()]


def spells_of(length_h: Array, per_year: Array) -> Spells:
    """The spells of these lengths, each of which comes so many times a year."""
    (spells,) = _spells_by_column(*(np.array(column, float)[:, None] for column in (length_h, per_year)))
    return spells


@dataclass(frozen=True)
class Darkness:
    """Some designs in some cases. A case is one outage, with one state of the equipment.

    The first two arrays have a row for each case and a column for each design. The others have one column.
    """

    per_year: Array
    unserved_share: Array
    outage_h: Array
    demand_kwh: Array

    def after_a_delay(self, delay_h: float) -> Self:
        """The same, if it takes this long to set the system up."""
        return replace(self, unserved_share=np.minimum(self.unserved_share + delay_h / self.outage_h, 1))

    def or_else(self, chance: float, other: Self) -> Self:
        """These cases, and with this chance the other's in their place."""
        return type(self)(
            np.vstack([(1 - chance) * self.per_year, chance * other.per_year]),
            np.vstack([self.unserved_share, other.unserved_share]),
            np.vstack([self.outage_h, other.outage_h]),
            np.vstack([self.demand_kwh, other.demand_kwh]),
        )

    def protections(
        self, groups: list[str], cover: Cover, all_demand_kwh: float, use_chance: float = 1.0
    ) -> list[Protection]:
        """Each design's protection of a customer who needs `all_demand_kwh` in a year's outages.

        The dark hours of one outage count as one spell. `use_chance` is that anyone sets the system up.
        """
        cover = Cover(**{part: use_chance * share for part, share in vars(cover).items()})
        served_shares = np.minimum(use_chance * self._served_kwh / (all_demand_kwh or 1), 1.0)
        return [
            Protection(groups, cover, dark_spells=spells, served_share=share)
            for spells, share in zip(self._dark_spells, served_shares.tolist(), strict=True)
        ]

    @cached_property
    def _dark_spells(self) -> list[Spells]:
        return _spells_by_column(self.unserved_share * self.outage_h, self.per_year)

    @cached_property
    def _served_kwh(self) -> Array:
        return np.einsum("cd,cd,c->d", self.per_year, 1 - self.unserved_share, self.demand_kwh[:, 0])


class _Part(NamedTuple):
    """One state of the panels or of the battery."""

    chance: float
    works: bool


class _Sets(NamedTuple):
    """One state of a design's generator sets. At most one of them fails."""

    chance: Array | float
    first_set_lasts_share: float  # of the outage


def demand_kwh_in(outages: Records, load_kw: Hourly) -> float:
    """The energy of an hourly load within a year of these outages."""
    return float(outages["weight"] @ sum_during(outages, load_kw))


def darkness_of(site: Site, designs: Designs, outages: Records, load_kw: Hourly | None = None) -> Darkness:
    """Run designs through the outages in each state of their equipment.

    `load_kw` takes the place of the site's load while the grid is down.
    """
    settings = site.settings
    hours_when_down = site.hours
    if load_kw is not None:
        hours_when_down = site.hours.view(np.uint8).copy().view(HOUR)  # as records, it copies field by field
        hours_when_down["load_kw"] = load_kw
    n_sets = count_sets(settings.generator, designs["generator_kw"])
    states = [
        (pv, battery, sets)
        for pv in _works_or_not(settings.pv.availability if designs["pv_kw"].any() else 1)
        for battery in _works_or_not(settings.battery.availability if designs["battery_kwh"].any() else 1)
        for sets in _states_of_sets(settings.generator, n_sets, outages["hours"], pv.works and battery.works)
    ]
    is_clear = ~_is_snowstorm(site, outages)
    each_design = np.ones(len(designs))
    per_year, pv_works, battery_works, first_set_lives_h = [], [], [], []
    for pv, battery, sets in states:
        per_year.append(pv.chance * battery.chance * sets.chance * np.outer(outages["weight"], each_design))
        pv_works.append(is_clear & pv.works)
        battery_works.append(np.full(len(outages), battery.works))
        first_set_lives_h.append(sets.first_set_lasts_share * outages["hours"])

    outage_of_case = np.tile(np.arange(len(outages)), len(states))
    lives_h = np.full((len(outage_of_case), max(int(n_sets.max()), 1)), np.inf)
    lives_h[:, 0] = np.concatenate(first_set_lives_h)
    has_a_battery = np.concatenate(battery_works) & designs["battery_kwh"].any()
    has_a_set = n_sets.max() > (lives_h[:, 0] == 0)
    is_ridden = has_a_battery | has_a_set  # the other cases are wholly dark
    ridden = outages.take(outage_of_case[is_ridden])
    watched_h = ridden["hours"].astype(int)
    equipment = (
        np.concatenate(pv_works)[is_ridden],
        np.concatenate(battery_works)[is_ridden],
        lives_h[is_ridden],
    )

    outage_kwh = settings.outages.critical_share * sum_during(outages, hours_when_down["load_kw"])
    demand_kwh = outage_kwh[outage_of_case, None]
    unserved_kwh = demand_kwh * each_design
    for first in range(0, len(designs), LANES):
        some = designs[first : first + LANES]
        twice = pack_twice(site, some)
        unserved_kwh[is_ridden, first : first + LANES], _ = ride_shutoffs(
            twice, len(some), site.plant, site.hours, hours_when_down, ridden, watched_h, *equipment
        )
    unserved_share = np.clip(unserved_kwh / np.maximum(demand_kwh, 1e-12), 0, 1).round(9)
    outage_h = outages["hours"][outage_of_case, None].astype(float)
    return Darkness(np.vstack(per_year), unserved_share, outage_h, demand_kwh)


def _works_or_not(availability: float) -> list[_Part]:
    if availability == 1:
        return [_Part(1.0, True)]
    return [_Part(availability, True), _Part(1 - availability, False)]


def _states_of_sets(generator: Generator, n_sets: Array, outage_h: Records, rest_works: bool) -> list[_Sets]:
    """All sets last; one does not start; or one breaks down halfway.

    A breakdown on top of another failure is rare and slow to simulate, so it counts as a failure to start.
    """
    if not n_sets.any():
        return [_Sets(1.0, np.inf)]
    all_start = (generator.availability * (1 - generator.failure_to_start)) ** n_sets
    all_last = np.exp(-np.outer(outage_h, n_sets) / generator.mean_hours_to_failure)
    if not rest_works:
        return [_Sets(all_start * all_last, np.inf), _Sets(1 - all_start * all_last, 0)]
    return [
        _Sets(all_start * all_last, np.inf),
        _Sets(1 - all_start, 0),
        _Sets(all_start * (1 - all_last), 0.5),
    ]


def _is_snowstorm(site: Site, outages: Records) -> Records:
    if site.air_c is None:
        return np.zeros(len(outages), bool)
    day_c = site.air_c.reshape(-1, 24).mean(axis=1)[outages["start"] // 24]
    return (outages["sudden"] == 1) & (outages["hours"] >= SNOWSTORM_LEAST_H) & (day_c < SNOWSTORM_MOST_C)
