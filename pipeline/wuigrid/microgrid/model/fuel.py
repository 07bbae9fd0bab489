"""The fuel that generators burn: their curves, their tanks and their CO2."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from wuigrid.io.generator_table import LITRES_PER_GALLON, LOADS, published_fuel_use
from wuigrid.microgrid.kernel.compiled import compiled, inlined
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.generators import largest_set_kw
from wuigrid.microgrid.model.whole_units import sets_in
from wuigrid.settings.design.equipment import Generator

# Generac's home standby sets, and the thousand Btu an hour that they burn (second-hand)
_PROPANE_SET_KW = np.array([10.0, 18.0, 22.0])
_PROPANE_KBTU_AT_HALF_LOAD = np.array([101.0, 169.0, 204.0])
_PROPANE_KBTU_AT_FULL_LOAD = np.array([127.0, 247.0, 327.0])
_PROPANE_KBTU_PER_LITRE = 91.5 / LITRES_PER_GALLON
_CO2_KG_PER_LITRE = {"diesel": 2.706, "propane": 1.52}
_TEST_LOAD_FACTOR = 0.3
_sets_in = inlined(sets_in)


class _PublishedCurves(NamedTuple):
    """Litres an hour per rated kW, as a quartic in the load factor, for each size of set."""

    sizes_kw: Array
    coefficients: Array  # a row for each power of the load factor, and a column for each size


@cache
def _propane_curves() -> _PublishedCurves:
    """The straight line through each set's two published points."""
    half, full = _PROPANE_KBTU_AT_HALF_LOAD, _PROPANE_KBTU_AT_FULL_LOAD
    line = np.array([2 * half - full, 2 * (full - half)]) / _PROPANE_SET_KW / _PROPANE_KBTU_PER_LITRE
    return _PublishedCurves(_PROPANE_SET_KW, np.vstack([line, np.zeros((3, len(_PROPANE_SET_KW)))]))


@cache
def _diesel_curves() -> _PublishedCurves:
    """The quartic through each set's four published points and its idling."""
    sizes_kw, litres_per_kw = published_fuel_use()
    at_quarter_load, at_half_load, *_ = litres_per_kw
    idling = 2 * at_quarter_load - at_half_load  # assumed to lie on the line through those two
    coefficients = polynomial.polyfit([0, *LOADS], np.vstack([idling, litres_per_kw]), 4)
    return _PublishedCurves(sizes_kw, coefficients.astype(float))


def fuel_curves(generator: Generator, rated_kw: Array) -> Array:
    """The quartic from load factor to litres an hour (eq. 5): five rows, and a column for each rating.

    Sets that run side by side share the load equally.
    """
    if generator.fuel_curve:
        return np.outer(generator.fuel_curve, rated_kw)
    published = _propane_curves() if generator.fuel == "propane" else _diesel_curves()
    return _interpolated(*published, np.array(rated_kw, float), largest_set_kw(generator))


@compiled
def _interpolated(sizes_kw: Array, rows: Array, rated_kw: Array, largest_kw: float) -> Array:
    """`np.interp` of each row at the size of one set, times the rating."""
    found = np.empty((len(rows), len(rated_kw)))
    for column, all_kw in enumerate(rated_kw):
        kw = all_kw / max(_sets_in(all_kw, largest_kw), 1)
        above = 1
        while above < len(sizes_kw) - 1 and sizes_kw[above] < kw:
            above += 1
        share = min(max((kw - sizes_kw[above - 1]) / (sizes_kw[above] - sizes_kw[above - 1]), 0.0), 1.0)
        for row in range(len(rows)):
            found[row, column] = ((1 - share) * rows[row, above - 1] + share * rows[row, above]) * all_kw
    return found


def tank_litres(generator: Generator, rated_kw: Array) -> Array:
    """The tank that lasts `generator.tank_hours` at full load."""
    return np.round(fuel_curves(generator, rated_kw).sum(axis=0) * generator.tank_hours)


@inlined
def litres_per_test_hour(fuel_curve: Array) -> float:
    """What a generator burns in a test run, on a load bank."""
    litres = 0.0
    for power in range(len(fuel_curve)):
        litres += fuel_curve[power] * _TEST_LOAD_FACTOR**power
    return litres


def co2_kg_per_litre(generator: Generator) -> float:
    stated = generator.co2_kg_per_litre
    return _CO2_KG_PER_LITRE[generator.fuel] if stated is None else stated
