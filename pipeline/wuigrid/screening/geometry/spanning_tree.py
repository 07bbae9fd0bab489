"""The length of a minimum spanning tree, for the thousands of neighbourhoods of a state."""

import numpy as np

from wuigrid.compiling import cached


@cached()
def tree_length(x: np.ndarray, y: np.ndarray) -> float:
    """By Prim's method over all pairs, which for a few hundred points is quicker than triangulating them."""
    x, y = x.copy(), y.copy()
    gap2 = np.full(len(x), np.inf)  # the squared distance to the tree
    length = 0.0
    # The point that joined last stands at `newest`, and those still to join stand before it.
    for newest in range(len(x) - 1, 0, -1):
        at_x, at_y = x[newest], y[newest]
        for point in range(newest):
            gap2[point] = min(gap2[point], (x[point] - at_x) ** 2 + (y[point] - at_y) ** 2)
        nearest, least2 = 0, gap2[0]
        for point in range(1, newest):
            if gap2[point] < least2:
                nearest, least2 = point, gap2[point]
        length += np.sqrt(least2)
        last = newest - 1
        x[nearest], x[last] = x[last], x[nearest]
        y[nearest], y[last] = y[last], y[nearest]
        gap2[nearest] = gap2[last]
    return length
