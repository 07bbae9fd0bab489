import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wuigrid import year
from wuigrid.demand.ladder import HouseRun
from wuigrid.demand.place import Place
from wuigrid.settings.design.loads import Loads

from tests.demand.made_up import community_loads_kw

ROUTINE_KW = np.where(year.HOUR_OF_DAY == 18, 3.0, 0.5)
COLD = (year.MONTH == 1) & (year.HOUR_OF_DAY >= 2) & (year.HOUR_OF_DAY < 8)
HOUSES = {
    heating: pd.DataFrame({"heating_kw": kw * COLD, "total_kw": ROUTINE_KW + kw * COLD})
    for heating, kw in {"gas": 0.0, "resistance": 6.0, "heat_pump": 2.0}.items()
}


def prototypes(n_homes, seed, **keys):
    houses = {HouseRun(heating): house for heating, house in HOUSES.items()}
    return community_loads_kw(houses, Loads(homes="prototype", **keys), Place(n_homes, seed=seed))


@given(st.integers(0, 99), st.floats(0, 4), st.floats(0, 2), st.integers(0, 2**32 - 1))
def test_spreading_neither_makes_nor_loses_energy(n_homes, spread_h, variation, seed):
    loads_kw = prototypes(n_homes, seed, timing_spread_h=spread_h, hourly_variation=variation)
    for heating, load_kw in loads_kw.items():
        assert load_kw.sum() == pytest.approx(n_homes * HOUSES[heating]["total_kw"].sum())
        assert load_kw.min() >= 0


def test_without_spread_the_homes_simply_add():
    load_kw = prototypes(7, 1, timing_spread_h=0, hourly_variation=0)["heat_pump"]
    np.testing.assert_allclose(load_kw, 7 * HOUSES["heat_pump"]["total_kw"])


def test_a_sharp_evening_peak_spreads_by_the_stated_deviation():
    load_kw = prototypes(99, 1, timing_spread_h=1.5, hourly_variation=0)["gas"]
    extra_kw = (load_kw / 99 - 0.5).reshape(-1, 24).mean(axis=0)
    assert np.average(np.arange(24), weights=extra_kw) == pytest.approx(18, abs=0.05)
    # Splitting a delay between two whole hours adds a sixth of an hour squared.
    variance_h2 = np.average((np.arange(24) - 18) ** 2, weights=extra_kw)
    assert variance_h2 == pytest.approx(1.5**2 + 1 / 6, rel=0.2)


def test_the_peak_per_home_falls_as_homes_are_added():
    peaks_kw = [prototypes(n, 1)["gas"].max() / n for n in (1, 5, 20, 99)]
    assert peaks_kw == sorted(peaks_kw, reverse=True)


def test_options_differ_only_by_heating_which_stays_in_the_cold_hours():
    loads_kw = prototypes(30, 1)
    heating_kw = loads_kw["resistance"] - loads_kw["gas"]
    np.testing.assert_allclose(heating_kw, 3 * (loads_kw["heat_pump"] - loads_kw["gas"]), atol=1e-9)
    assert heating_kw[COLD].sum() > 0.94 * heating_kw.sum()
    assert heating_kw.max() == pytest.approx(30 * 6)  # a cold night gives no diversity


def test_a_known_yearly_use_scales_every_option_alike():
    loads_kw = prototypes(10, 1, yearly_kwh_per_home=7500)
    assert loads_kw["gas"].sum() == pytest.approx(75_000)
    assert loads_kw["resistance"].sum() == pytest.approx(75_000 * (1 + 6 * COLD.sum() / ROUTINE_KW.sum()))


def test_the_seed_alone_decides_the_draw():
    first, again, other = (prototypes(9, seed)["gas"] for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_one_home_varies_as_a_metered_home_does(reference_data):
    from wuigrid.io.meters.load import read_metered_load

    def about_usual(load_kw):
        load_kw = pd.Series(load_kw)
        ratio = load_kw / load_kw.groupby([year.MONTH, year.HOUR_OF_DAY]).transform("mean")
        return ratio.std(), ratio.autocorr()

    metered = read_metered_load(reference_data / "loads/pge_green_button.csv").hourly_kw
    ours = prototypes(1, 1, timing_spread_h=0)["gas"]
    assert about_usual(ours) == pytest.approx(about_usual(metered), abs=0.05)
