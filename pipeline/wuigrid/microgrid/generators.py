"""Fuel curves and tanks of the generators on offer."""

from functools import cache

import numpy as np
from numpy.polynomial import polynomial

from wuigrid.io.resources import bundled
from wuigrid.microgrid.lanes import Array
from wuigrid.settings.equipment import Generator

LITRES_PER_GALLON = 3.785411784


@cache
def _published_curves() -> tuple[Array, Array]:
    """Sizes, and for each the quartic per rated kW through its four published points and idling."""
    rows = [
        line for line in bundled("resources/generators.csv").read_text().splitlines() if line[0].isdigit()
    ]
    table = np.loadtxt(rows, delimiter=",")
    per_kw = table[:, 1:] * LITRES_PER_GALLON / table[:, :1]
    idling = 2 * per_kw[:, 0] - per_kw[:, 1]  # assumed: straight on from half and quarter load
    quartics = polynomial.polyfit(np.linspace(0, 1, 5), np.vstack([idling, per_kw.T]), 4)
    return table[:, 0], quartics.astype(float)


def fuel_curves(generator: Generator, rated_kw: Array) -> Array:
    """Eq. 5: five rows of coefficients, from load factor to litres an hour, with a column for each size."""
    if generator.fuel_curve:
        return np.outer(generator.fuel_curve, rated_kw)
    sizes_kw, per_kw = _published_curves()
    return np.array([np.interp(rated_kw, sizes_kw, row) for row in per_kw]) * rated_kw


def tank_litres(generator: Generator, rated_kw: Array) -> Array:
    return np.round(fuel_curves(generator, rated_kw).sum(axis=0) * generator.tank_hours)
