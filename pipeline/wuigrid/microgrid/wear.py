"""Battery wear by rainflow counting (ASTM E1049) and Miner's rule."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from wuigrid.microgrid.compiled import compiled, inlined
from wuigrid.microgrid.lanes import WEAR_STEPS, Array

_lowest_bit: Any = trailing_zeros


def wear_table(cycles_by_depth: list[tuple[float, float]]) -> Array:
    """Share of life that one cycle takes, at even steps of depth; linear between the given depths."""
    depths, cycles = np.array(sorted(cycles_by_depth)).T
    steps = np.arange(WEAR_STEPS + 2) / WEAR_STEPS
    wear = np.interp(steps, [0, *depths], [0, *(1 / cycles)])
    return np.where(steps > depths[-1], steps / depths[-1] / cycles[-1], wear)


@compiled
def find_reversals(levels: Array, reversals: Array, counts: NDArray[np.int64]) -> None:
    """Write each lane's turning points, ends included, from `levels[hour, lane]` to `reversals[lane]`."""
    # Marking 64 hours of turns in the bits of a word vectorises; only the marked hours are then visited.
    lanes = levels.shape[1]
    rising, turns = np.zeros(lanes, np.int64), np.zeros(lanes, np.int64)
    for j in range(lanes):
        reversals[j, 0], counts[j] = levels[0, j], 1
    for first in range(0, len(levels) - 1, 64):
        for t in range(first, min(first + 64, len(levels) - 1)):
            for j in range(lanes):
                now, then = levels[np.uint64(t), j], levels[np.uint64(t + 1), j]
                up = np.int64(then > now) | (rising[j] & np.int64(then == now))
                turns[j] |= (up ^ rising[j]) << (t - first)
                rising[j] = up
        for j in range(lanes):
            while turns[j]:
                reversals[j, counts[j]] = levels[first + _lowest_bit(turns[j]), j]
                counts[j] += 1
                turns[j] &= turns[j] - 1
    for j in range(lanes):
        reversals[j, counts[j]] = levels[-1, j]
        counts[j] += 1


@inlined
def _wear_of(depth: float, table: Array) -> float:
    position = depth * WEAR_STEPS
    step = min(int(position), WEAR_STEPS)
    return table[step] + (position - step) * (table[step + 1] - table[step])


@compiled
def rainflow_wear(reversals: Array, depth_per_kwh: float, table: Array) -> float:
    """Sum the wear of all cycles. `reversals` serves as the stack, and is overwritten."""
    wear, bottom, top = 0.0, 0, 0
    for level in reversals:
        while top - bottom >= 2:
            span = abs(reversals[top - 1] - reversals[top - 2])
            if abs(level - reversals[top - 1]) < span:
                break
            if top - bottom == 2:
                wear += 0.5 * _wear_of(span * depth_per_kwh, table)
                bottom += 1
            else:
                wear += _wear_of(span * depth_per_kwh, table)
                top -= 2
        reversals[top] = level
        top += 1
    for i in range(bottom + 1, top):
        wear += 0.5 * _wear_of(abs(reversals[i] - reversals[i - 1]) * depth_per_kwh, table)
    return wear


@compiled
def yearly_wear(levels: Array, depth_per_kwh: Array, table: Array, least: float, scratch: Array) -> Array:
    """For each lane of `levels[hour, lane]`, the wear of its cycles; 0 where that cannot reach `least`."""
    lanes = levels.shape[1]
    travel = np.zeros(lanes, levels.dtype)
    for t in range(len(levels) - 1):
        for j in range(lanes):
            travel[j] += abs(levels[np.uint64(t + 1), j] - levels[np.uint64(t), j])
    # The cycles' depths add up to half the travel. Most batteries are worn out by age even if every cycle
    # were of the most harmful depth, and then there is no need to count.
    most_per_depth = (table[1:] * WEAR_STEPS / np.arange(1, len(table))).max()
    in_doubt = np.flatnonzero(travel * depth_per_kwh / 2 * most_per_depth > least)
    wear = np.zeros(lanes)
    if len(in_doubt):
        reversals, counts = scratch.reshape(lanes, -1), np.empty(lanes, np.int64)
        find_reversals(levels, reversals, counts)
        for lane in in_doubt:
            wear[lane] = rainflow_wear(reversals[lane, : counts[lane]], depth_per_kwh[lane], table)
    return wear
