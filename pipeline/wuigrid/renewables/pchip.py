"""Monotone cubic interpolation (Fritsch and Butland 1984), as scipy's `PchipInterpolator` does it.

Importing scipy.interpolate for this alone took a tenth of the time of designing one community again.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def pchip(x: Floats, knots_x: Floats, knots_y: Floats) -> Floats:
    """The curve through the knots, at points that lie within them. It never overshoots a knot."""
    widths = np.diff(knots_x)
    secants = np.diff(knots_y) / widths
    slopes = _slopes_at_knots(widths, secants)
    linear = slopes[:-1]
    quadratic = (3 * secants - 2 * slopes[:-1] - slopes[1:]) / widths
    cubic = (slopes[:-1] + slopes[1:] - 2 * secants) / widths**2
    piece = np.minimum(np.searchsorted(knots_x, x, side="right") - 1, len(widths) - 1)
    offset = x - knots_x[piece]
    return knots_y[piece] + offset * (linear[piece] + offset * (quadratic[piece] + offset * cubic[piece]))


def _slopes_at_knots(widths: Floats, secants: Floats) -> Floats:
    """A weighted harmonic mean of the secants on each side, or 0 where the curve turns."""
    if len(secants) == 1:
        return np.repeat(secants, 2)
    before, after = secants[:-1], secants[1:]
    weight_before = 2 * widths[1:] + widths[:-1]
    weight_after = widths[1:] + 2 * widths[:-1]
    inner = np.divide(
        (weight_before + weight_after) * before * after,
        weight_before * after + weight_after * before,
        out=np.zeros(len(before)),
        where=before * after > 0,
    )
    return np.array([_end_slope(widths, secants), *inner, _end_slope(widths[::-1], secants[::-1])])


def _end_slope(widths: Floats, secants: Floats) -> float:
    """The slope at the first knot, from the first three, limited so that the curve keeps its shape."""
    slope = ((2 * widths[0] + widths[1]) * secants[0] - widths[0] * secants[1]) / (widths[0] + widths[1])
    if np.sign(slope) != np.sign(secants[0]):
        return 0.0
    if np.sign(secants[0]) != np.sign(secants[1]) and abs(slope) > 3 * abs(secants[0]):
        return float(3 * secants[0])
    return float(slope)
