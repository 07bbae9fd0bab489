"""Battery modules at each home, with panels where the roof allows, chosen by trying every size."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from wuigrid.microgrid.kernel.lanes import LANES
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.economics import Scores, appraise, score_once
from wuigrid.microgrid.model.simulate import operate
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.picks import misses
from wuigrid.microgrid.search.shutoff_sets import weighted_for
from wuigrid.options.quantities import Offers, Protection, Setup, SizedOption
from wuigrid.options.sizing.home_storage import arrays_kw, systems_of
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.options.sizing.whole_load import whole_protections
from wuigrid.settings.group_table import groups_of

# Assumptions
MOST_MODULES = 12
OFFERED_MODULES = [1, 2, 3, 6]  # among which the advice chooses
RESERVE_SOCS = (0.0, 0.5, 1.0)  # the charge that is kept for outages
_SAMPLE_STRICTNESS = 0.7  # a system is scored on all outages if it nearly meets the target on a sample


@dataclass(frozen=True)
class _Roof:
    """The homes with one kind of roof, and the systems that suit them, as rows of `battery_systems`."""

    share: float
    chosen: int
    meets_target: bool
    cheapest_without_battery: int  # by its cost alone, as is the next
    cheapest_with_battery: int


class _Trial(NamedTuple):
    """A system that was scored on all outages. Trials compare by their miss and then their cost."""

    missed_by: float
    npc_usd: float
    row: int


def size(sizing: SizingInputs) -> SizedOption | None:
    """The cheapest system that meets the target: one for sunny roofs, and one for shaded ones."""
    if sizing.site.settings.battery.max_kwh == 0:
        return None
    homes, home = sizing.homes, sizing.homes.home
    systems = battery_systems(home.site)
    sampled_outages = weighted_for(home.site, sizing.outage_sets.refining)
    rough_scores = appraise(home.site, systems, operate(home.site, systems, sampled_outages, rough=True))

    shaded_share = sizing.site.settings.options.shaded_roof_share
    roofs = []
    if shaded_share < 1:
        roofs.append(_roof(home, systems, rough_scores, 1 - shaded_share, fits=np.ones(len(systems), bool)))
    if shaded_share > 0:
        roofs.append(_roof(home, systems, rough_scores, shaded_share, fits=systems["pv_kw"] == 0))
    shares = [roof.share for roof in roofs]

    chosen = [roof.chosen for roof in roofs]
    without_battery = [roof.cheapest_without_battery for roof in roofs]
    with_battery = [roof.cheapest_with_battery for roof in roofs]
    rows = [*chosen, *without_battery, *with_battery]  # side by side, they take no longer than one
    setups = dict(zip(rows, home.setups_without_backup(systems[rows]), strict=True))

    def without_backup(row_of_each_roof: list[int]) -> Setup:
        return homes.setup_of(list(zip(shares, (setups[row] for row in row_of_each_roof), strict=True)))

    outcomes = home.outcomes_with_backup(systems[chosen])
    return SizedOption(
        homes.outcome_of(list(zip(shares, outcomes, strict=True))),
        without_backup=[
            sizing.community.today.setup,
            without_backup(chosen),
            without_backup(without_battery),
            without_backup(with_battery),
        ],
        meets_target=all(roof.meets_target for roof in roofs),
        offers=_offers(sizing) if sizing.wants_offers else None,
    )


def battery_systems(home: Site) -> Designs:
    """Every array: alone, and with each number of modules and reserve."""
    storage = [(0, 0.0), *product(range(1, MOST_MODULES + 1), RESERVE_SOCS)]
    return systems_of(
        home, [(pv_kw, n_modules, soc) for pv_kw in arrays_kw(home) for n_modules, soc in storage]
    )


def _offers(sizing: SizingInputs) -> Offers:
    def protect(designs: Designs) -> list[list[Protection]]:
        return whole_protections(sizing.homes.home.site, designs, sizing.advice_outages, groups_of("home"))

    return sizing.home_storage.offers(OFFERED_MODULES, protect)


def _roof(home: Scenario, systems: Designs, rough_scores: Scores, share: float, fits: np.ndarray) -> _Roof:
    """The choices of the homes whose roof takes the systems that `fits` marks."""
    has_battery = systems["battery_kwh"] > 0

    def cheapest(allowed: np.ndarray) -> int:
        return int(np.where(allowed, rough_scores["npc_usd"], np.inf).argmin())

    best = _best_trial(home, systems, rough_scores, allowed=fits & has_battery)
    return _Roof(
        share,
        chosen=best.row,
        meets_target=bool(best.missed_by == 0),
        cheapest_without_battery=cheapest(fits & ~has_battery),
        cheapest_with_battery=cheapest(fits & has_battery),
    )


def _best_trial(home: Scenario, systems: Designs, rough_scores: Scores, allowed: np.ndarray) -> _Trial:
    """The cheapest allowed system that meets the target on all outages, or else the nearest.

    Systems are scored a few at a time, in order of promise, until one meets it or no promising one is left.
    """
    roughly_missed_by = misses(home.site, rough_scores, _SAMPLE_STRICTNESS)
    by_promise = [row for row in np.lexsort((rough_scores["npc_usd"], roughly_missed_by)) if allowed[row]]
    trials: list[_Trial] = []
    for first in range(0, len(by_promise), LANES):
        rows = by_promise[first : first + LANES]
        scores = score_once(home.site, systems[rows], home.outages)
        trials += map(_Trial, misses(home.site, scores), scores["npc_usd"], rows)
        rest_are_unpromising = roughly_missed_by[rows].max() > 0
        if min(trials).missed_by == 0 or rest_are_unpromising:
            break
    return min(trials)
