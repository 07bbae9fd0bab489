"""Outages drawn in proportion to their length, against a mix of faults and storms worked out here."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid.microgrid.model.by_length import by_length, storms_by_length
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import draw
from wuigrid.microgrid.search.reliability import ride_each_kind
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.outages.events import OutageModel, mixture
from wuigrid.outages.model import NEVER_DOWN

from tests.microgrid.sites import LOAD_CONTROL, LOSSLESS, hamlet

ALL_YEAR = np.full(8760, 1 / 8760)
JANUARY = (np.arange(8760) < 744) / 744
# In a year: 6 flickers of a quarter of an hour, 3.9 faults of 3 hours, and 0.1 storms of 20 to 220 hours.
FLICKERS = OutageModel(6, ALL_YEAR, lambda shares: np.full(len(shares), 0.25))
FAULTS = OutageModel(3.9, ALL_YEAR, lambda shares: np.full(len(shares), 3.0))
STORMS = OutageModel(0.1, JANUARY, lambda shares: 20 + 200 * shares)
MIXED = mixture([FLICKERS, FAULTS, STORMS])
DARK_H = 1.5 + 11.7 + 12


def site_of(seed=1, **sections):
    search = {"seed": seed, "fresh_shutoffs": 2000}
    site = hamlet(np.full(8760, 10.0), battery=LOSSLESS, island=LOAD_CONTROL, search=search, **sections)
    return replace(site, outages=replace(NEVER_DOWN, others=MIXED))


def battery_for(hours):
    return as_records(Design(battery_kwh=10 * hours, battery_kw=10, reserve_soc=1))


@pytest.mark.parametrize("scale", [1, 2])
def test_storms_get_draws_by_their_hours_and_weight_by_their_rate(scale):
    outages = by_length(replace(MIXED, rate_per_year=10 * scale), 1000, np.random.default_rng(0))
    storms = outages[outages["hours"] >= 20]
    assert len(storms) == pytest.approx(1000 * 12 / (6 + 11.7 + 12), abs=1)  # a flicker is drawn as an hour
    assert storms["weight"].sum() == pytest.approx(0.1 * scale, rel=0.01)
    assert outages["weight"] @ outages["hours"] == pytest.approx(DARK_H * scale, rel=0.002)
    assert storms["start"].max() < 744
    assert np.bincount(storms["start"] // 186) == pytest.approx([len(storms) / 4] * 4, abs=3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("name", "tolerance"), [("fresh", 0.005), ("refining", 0.02), ("search", 0.1)])
def test_each_set_finds_what_only_the_longest_storms_take(seed, name, tolerance):
    """A battery for 170 hours fails in a quarter of the storms, and for 25 hours on average."""
    site = site_of(seed)
    scores = score(site, battery_for(170), getattr(shutoff_sets(site), name))
    assert 1 - scores["shutoff_served_share"] == pytest.approx([0.1 * 0.25 * 25 / DARK_H], rel=tolerance)


@pytest.mark.parametrize(("held_h", "share"), [(2, 0.6), (10, 0.99), (120, 0.995)])
def test_riding_through_counts_outages_and_not_draws(held_h, share):
    site = site_of()
    sound, _, _ = ride_each_kind(site, battery_for(held_h), shutoff_sets(site).fresh)
    assert sound.ride_through_share == pytest.approx([share], abs=0.001)


def test_survival_counts_outages_and_not_draws():
    """The sun shines in January alone, which holds every storm but only 744 in 8,760 of the other outages."""
    site = site_of(sun=1.0 * (JANUARY > 0))
    design = as_records(Design(pv_kw=20, battery_kwh=0.1, battery_kw=10, reserve_soc=1))
    sound, _, _ = ride_each_kind(site, design, shutoff_sets(site).fresh)
    assert sound.survival[1, 0] == pytest.approx(0.01 + 0.99 * 744 / 8760, abs=0.005)


def test_a_model_without_parts_is_drawn_as_often_as_its_outages_happen():
    model = replace(STORMS, others=FAULTS)
    plain = draw(model, 100, np.random.default_rng(0))
    assert (draw(model, 100, np.random.default_rng(0), storms_by_length) == plain).all()
