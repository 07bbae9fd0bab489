"""Shutoffs one by one, with equipment that may fail in them."""

import numpy as np

from wuigrid.microgrid.kernel.compiled import compiled, inlined
from wuigrid.microgrid.kernel.island import has_only_generators, islanded, islanded_by_generators
from wuigrid.microgrid.kernel.lanes import LANES, Array, Record, Records
from wuigrid.microgrid.kernel.vectors import (
    Block,
    Vector,
    any_lane,
    as_block,
    half_of,
    quarter_of,
    row_for,
    set_row,
    where,
)
from wuigrid.microgrid.kernel.years import continues, enter_shutoff, refuel, run_year

DARK_KW = 1e-6  # less than this unserved is rounding
_HALF, _QUARTER = LANES // 2, LANES // 4


@inlined
def _keep_panels_and_battery(b: Block, whole: Block, pv_share: float, battery_share: float) -> None:
    b.pv_kw = whole.pv_kw * pv_share
    b.battery_kw, b.stored_kwh = whole.battery_kw * battery_share, b.stored_kwh * battery_share
    b.peak_battery_kw = whole.peak_battery_kw * battery_share
    b.charging_limit_kw = whole.charging_limit_kw * battery_share


@inlined
def _keep_generators(b: Block, whole: Block, share: Vector) -> None:
    """The sets that are left share the load, each on its own fuel curve."""
    b.generator_kw, b.least_generator_kw = whole.generator_kw * share, whole.least_generator_kw * share
    b.generator_start_kw = whole.generator_start_kw * share
    per_share = 1 / max(share, 1e-6)
    b.fuel_0, b.fuel_2 = whole.fuel_0 * share, whole.fuel_2 * per_share
    b.fuel_3 = whole.fuel_3 * per_share * per_share
    b.fuel_4 = whole.fuel_4 * per_share * per_share * per_share


@inlined
def _sound_share(b: Block, lives_h: Array, k: int, run_h: Vector) -> Vector:
    """The share of each design's sets that would last through one more hour of shutoff `k`."""
    sound = b.zero
    for j in range(lives_h.shape[1]):
        sound += where((b.generator_sets > j) & (run_h + 1 <= lives_h[k, j]), 1, 0)
    return sound / max(b.generator_sets, 1)


@inlined
def _shortest_life_h(lives_h: Array, k: int) -> float:
    """A slice of the table would be slower than this loop."""
    shortest_h = np.inf
    for j in range(lives_h.shape[1]):
        shortest_h = min(shortest_h, lives_h[k, j])
    return shortest_h


@inlined
def _has_the_lives_of_the_last(lives_h: Array, k: int) -> bool:
    n_different = 0
    for j in range(lives_h.shape[1]):
        n_different += lives_h[k, j] != lives_h[k - 1, j]
    return n_different == 0


@inlined
def _charge_through_the_year(designs: Record, plant: Record, hours: Records) -> Array:
    """The energy stored at each hour's start, which is all that an outage takes over from the year."""
    if not designs.usable_kwh.any():
        return np.zeros((len(hours) + 1, LANES))
    stored_kwh = np.empty((len(hours) + 1, LANES))
    by_bin = np.zeros((hours["bin"].max() + 1, LANES))
    run_year(designs, plant, hours, stored_kwh, by_bin, by_bin.copy())
    return stored_kwh


@inlined
def _lanes(table: Array, first: int, n_lanes: int) -> Array:
    """A copy of some columns. A slice's own `copy` is slower."""
    part = np.empty((len(table), n_lanes))
    for t in range(len(table)):
        for lane in range(n_lanes):
            part[t, lane] = table[t, first + lane]
    return part


@inlined
def _ride(
    b: Block,
    whole: Block,
    stored_kwh: Array,
    plant: Record,
    hours: Records,
    hours_when_down: Records,
    shutoffs: Records,
    watched_h: Records,
    pv_works: Records,
    battery_works: Records,
    lives_h: Array,
) -> tuple[Array, Array]:
    """`ride_shutoffs` for part of a block. `whole` is the copy from which it is mended."""
    n_hours, n_lanes = len(hours), stored_kwh.shape[1]
    lost_kwh = np.zeros((watched_h.max() + 1 if len(shutoffs) else 1, n_lanes))
    unserved_kwh = np.empty((len(shutoffs), n_lanes))
    lit_h = np.empty((len(shutoffs), n_lanes))
    t, hours_down, dark_at_h, run_h, sets_lasted = 0, 0, b.zero, b.zero, True
    kept_share = b.zero + 1  # of each design's sets
    for k in range(len(shutoffs)):
        first_failure_h = _shortest_life_h(lives_h, k)
        sets_last = first_failure_h >= watched_h[k]
        same_parts = pv_works[k] == pv_works[k - 1] and battery_works[k] == battery_works[k - 1]
        same_sets = (sets_last and sets_lasted) or _has_the_lives_of_the_last(lives_h, k)
        if not (same_parts and same_sets and continues(shutoffs, k)):
            _keep_panels_and_battery(b, whole, 1.0, 1.0)
            kept_share = b.zero + 1
            _keep_generators(b, whole, kept_share)
            t, hours_down, dark_at_h, run_h = shutoffs[k].start, 0, b.zero + np.inf, b.zero
            enter_shutoff(b, plant, hours, stored_kwh, shutoffs[k])
            _keep_panels_and_battery(b, whole, 1.0 * pv_works[k], 1.0 * battery_works[k])
        by_generators = has_only_generators(b, plant)
        while hours_down < watched_h[k]:
            refuel(b, plant, hours_down)
            if hours_down + 1 > first_failure_h:
                if any_lane(kept_share > 0):
                    sound_share = _sound_share(b, lives_h, k, run_h)
                    if any_lane(sound_share < kept_share):  # most hours break nothing more
                        kept_share = sound_share
                        _keep_generators(b, whole, kept_share)
                b.litres_left = where(kept_share > 0, b.litres_left, 0)
            hour = hours_when_down[t]
            flows = islanded_by_generators(b, plant, hour) if by_generators else islanded(b, plant, hour)
            unserved_kw = flows.unserved_kw
            run_h += flows.running_h
            set_row(lost_kwh, hours_down + 1, row_for(b, lost_kwh, hours_down) + unserved_kw)
            dark_at_h = min(dark_at_h, where(unserved_kw > DARK_KW, hours_down, np.inf))
            t, hours_down = t + 1 if t + 1 < n_hours else 0, hours_down + 1
        set_row(unserved_kwh, k, row_for(b, lost_kwh, shutoffs[k].hours))
        set_row(lit_h, k, where(dark_at_h < watched_h[k], dark_at_h, np.inf))
        sets_lasted = sets_last
    return unserved_kwh, lit_h


@compiled
def ride_shutoffs(
    blocks: Records,
    n_designs: int,
    plants: Records,
    hours: Records,
    hours_when_down: Records,
    shutoffs: Records,
    watched_h: Records,
    pv_works: Records,
    battery_works: Records,
    lives_h: Array,
) -> tuple[Array, Array]:
    """By shutoff and design: the energy unserved, and the hours before any first is.

    `blocks` holds the same block twice: one to break, and one to mend it from. The year runs on
    `hours` and the shutoffs on `hours_when_down`, which may have a smaller load.
    The second figure is infinite if no load is lost in the shutoff's `watched_h`, which may run past its end.
    `lives_h` has a row for each shutoff, of the running hours after which each set fails. A shutoff with
    the start and the failures of the one before it shares that one's hours.
    """
    stored_kwh = _charge_through_the_year(blocks[0], plants[0], hours)
    unserved_kwh = np.empty((len(shutoffs), n_designs))
    lit_h = np.empty((len(shutoffs), n_designs))
    outages = (plants[0], hours, hours_when_down, shutoffs, watched_h, pv_works, battery_works, lives_h)
    b, whole = as_block(blocks[0]), as_block(blocks[1])
    for first in range(0, n_designs, _HALF):
        # Most rides are of a few designs, and fewer lanes are quicker.
        if n_designs - first > _QUARTER:
            half = first // _HALF
            found = _ride(half_of(b, half), half_of(whole, half), _lanes(stored_kwh, first, _HALF), *outages)
        else:
            quarter, stored_in_part_kwh = first // _QUARTER, _lanes(stored_kwh, first, _QUARTER)
            found = _ride(quarter_of(b, quarter), quarter_of(whole, quarter), stored_in_part_kwh, *outages)
        part_unserved_kwh, part_lit_h = found
        for k in range(len(shutoffs)):
            for lane in range(min(_HALF, n_designs - first)):
                unserved_kwh[k, first + lane] = part_unserved_kwh[k, lane]
                lit_h[k, first + lane] = part_lit_h[k, lane]
    return unserved_kwh, lit_h
