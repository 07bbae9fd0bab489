"""The published fuel use of diesel generators."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from wuigrid.bundle import bundled

LITRES_PER_GALLON = 3.785411784
LOADS = (0.25, 0.5, 0.75, 1.0)


@cache
def published_fuel_use() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Rated kW of each size, and its litres an hour per rated kW, with a row for each of LOADS."""
    lines = bundled("resources/generators.csv").read_text(encoding="utf-8").splitlines()
    sizes_kw, *gallons = np.loadtxt([line for line in lines if line[0].isdigit()], delimiter=",").T
    return sizes_kw, np.array(gallons) * LITRES_PER_GALLON / sizes_kw
