"""Battery wear by rainflow counting (ASTM E1049) and Miner's rule.

Wear per cycle is piecewise linear in depth, and so a sum of hinges, each of which counts what a cycle has
beyond one depth. Summed over the rainflow cycles, that is half the travel of a follower that the charge drags
along with that much slack. So no cycle need be listed, and all lanes are counted at once.
"""

from collections.abc import Sequence

import numpy as np

from wuigrid.microgrid.kernel.compiled import inlined
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.kernel.vectors import Vector, any_lane, row_of


def wear_hinges(cycles_by_depth: Sequence[tuple[float, float]], deepest: float) -> Array:
    """Rows of a depth, and of how much the wear per depth changes there, as far as `deepest`.

    Wear is linear between the given depths, and in proportion to depth beyond the last.
    """
    depths, cycles = np.array([(0, np.inf), *sorted(cycles_by_depth)]).T
    slopes = [*np.diff(1 / cycles) / np.diff(depths), 1 / cycles[-1] / depths[-1]]
    return np.column_stack([depths, np.diff(slopes, prepend=0)])[depths < deepest]


@inlined
def depth_beyond(levels: Array, slack: Vector) -> Vector:
    """What the cycles of `levels[hour, lane]` have beyond `slack`, summed. The first level is the highest."""
    first = follower = row_of(levels, 0) - slack
    rise = first * 0
    for t in range(1, len(levels)):
        level = row_of(levels, t)
        lowered = min(follower, level)
        follower = max(lowered, level - slack)
        rise += follower - lowered
    return rise + (first - follower) * 0.5  # it falls as far as it rises, and then to where it ends


@inlined
def wear_of(stored_kwh: Array, battery_kwh: Vector, hinges: Array, least: float) -> Vector:
    """The share of each battery's life that its cycles take; 0 if in no lane that can pass `least`."""
    cycled_kwh = depth_beyond(stored_kwh, 0)
    steepest = slope = 0.0
    for k in range(len(hinges)):
        slope += hinges[k, 1]
        steepest = max(steepest, slope)
    if not any_lane(steepest * cycled_kwh > least * battery_kwh):  # most batteries are worn out by age
        return battery_kwh * 0
    worn_kwh = hinges[0, 1] * cycled_kwh
    for k in range(1, len(hinges)):
        worn_kwh += hinges[k, 1] * depth_beyond(stored_kwh, hinges[k, 0] * battery_kwh)
    return worn_kwh / max(battery_kwh, 1e-12)
