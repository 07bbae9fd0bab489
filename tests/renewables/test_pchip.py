import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from wuigrid.renewables.pchip import pchip


@pytest.mark.parametrize("n_knots", [2, 3, 4, 12])
def test_it_matches_scipy_on_curves_that_rise_fall_and_stay_flat(n_knots):
    rng = np.random.default_rng(n_knots)
    for _ in range(50):
        knots_x = np.cumsum(rng.uniform(0.01, 3, n_knots))
        knots_y = rng.integers(-2, 6, n_knots).astype(float)
        x = np.concatenate([knots_x, rng.uniform(knots_x[0], knots_x[-1], 100)])
        assert pchip(x, knots_x, knots_y) == pytest.approx(PchipInterpolator(knots_x, knots_y)(x), abs=1e-10)
