"""Shutoffs with notice and short outages without, in one design."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid.errors import InputError
from wuigrid.microgrid.kernel.lanes import SHUTOFF
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import of_each_kind, sum_during
from wuigrid.microgrid.model.site import build_site
from wuigrid.microgrid.search.optimise import simulate_design
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.outages.events import OutagePattern
from wuigrid.outages.local import pattern_columns
from wuigrid.settings.study import SiteSettings
from wuigrid.year import MONTH

from tests.microgrid.sites import LOAD_CONTROL, LOAD_KW, LOSSLESS, SUN, WEATHER, design_files, scores_of

FLAT_10_KW = np.full(8760, 10.0)


def site_with(shutoffs, others, load_kw=FLAT_10_KW, outages=None, **sections):
    """So many a year of each kind, lasting evenly from 20 to 60 hours and from 0 to 5."""
    row = {"outage_years": "2019"}
    for prefix, rate, (low, high) in (("shutoff", shutoffs, (20, 60)), ("other_outage", others, (0, 5))):
        shares = np.full(12, 1 / 12), np.full(24, 1 / 24)
        pattern = OutagePattern(rate, *shares, lambda share, low=low, high=high: low + (high - low) * share)
        row |= pattern_columns(prefix, pattern, rate * (low + high) / 2)
    settings = SiteSettings(outages={"model": "local", **(outages or {})}, **sections)
    return build_site(settings, load_kw, SUN, WEATHER, n_homes=10, local_outages=row)


@pytest.mark.parametrize(("outages", "lost_kwh"), [({}, 0), ({"notice_h": 0}, 30)])
def test_notice_fills_an_empty_battery_for_a_shutoff_but_not_for_a_trip(outages, lost_kwh):
    site = site_with(1, 1, outages=outages, battery=LOSSLESS, island=LOAD_CONTROL)
    drained = Design(battery_kwh=40, battery_kw=10, reserve_soc=0, discharge_above_usd_per_kwh=0)
    both = np.array([(5000, 3, 1.0, 0), (5000, 3, 0.1, 1)], SHUTOFF)
    assert scores_of(site, drained, both)["unserved_kwh"] == pytest.approx(lost_kwh + 0.1 * 30)


@pytest.mark.parametrize("held_h", [0, 1, 2])
def test_whole_hours_keep_the_energy_that_short_outages_lose(held_h):
    """With durations even from 0 to 5 h, a battery that holds b hours leaves (5 - b)² / 10 of them dark."""
    site = site_with(0, 4, battery=LOSSLESS, island=LOAD_CONTROL)
    design = Design(battery_kwh=10 * held_h, battery_kw=10 * bool(held_h), reserve_soc=1)
    assert simulate_design(site, design).unserved_kwh == pytest.approx(4 * (5 - held_h) ** 2, rel=0.04)


def test_many_trips_do_not_crowd_shutoffs_out_of_the_small_sets():
    site = site_with(0.3, 12, LOAD_KW)
    sets = shutoff_sets(site)
    shutoffs, trips = of_each_kind(sets.search)
    assert len(shutoffs) >= len(trips) > 8
    assert shutoffs["hours"].max() > 55
    held_kwh = [kind["weight"] @ sum_during(kind, LOAD_KW) for kind in (shutoffs, trips)]
    assert held_kwh == pytest.approx([12 * LOAD_KW.mean(), 30 * LOAD_KW.mean()], rel=0.05)
    design = Design(pv_kw=60, battery_kw=45, reserve_soc=1)
    designs = as_records(*(replace(design, battery_kwh=kwh) for kwh in (50, 150, 300)))
    lost = {name: 1 - score(site, designs, one)["shutoff_served_share"] for name, one in vars(sets).items()}
    assert lost["search"] == pytest.approx(lost["fresh"], rel=0.2)
    assert lost["refining"] == pytest.approx(lost["fresh"], rel=0.06)


def designed(shutoffs, others):
    site = site_with(
        shutoffs, others, search={"evaluations": 256, "fresh_shutoffs": 2000}, generator={"tank_hours": 6}
    )
    files = design_files(site)
    return site, files, files["picks.csv"].set_index("pick")


def test_trips_that_are_easily_met_do_not_flatter_the_shutoffs_ridden_through():
    _, files, picks = designed(1, 16)
    standby = picks.loc["generator_only"]  # its tank outlasts every trip, and no shutoff
    assert (standby.ride_through_share, standby.other_ride_through_share) == (0, 1)
    assert 0.5 < standby.shutoff_served_share_with_failures < standby.shutoff_served_share < 0.8
    assert picks.loc["grid_only", "dark_hours_per_year"] == pytest.approx(80, rel=0.02)
    hours = [files["design.json"][f"{kind}_hours_per_year"] for kind in ("shutoff", "other_outage")]
    assert hours == pytest.approx([40, 40])
    assert (~files["hourly.parquet"]["grid_up"]).sum() > 50


def test_a_community_with_trips_alone_is_designed_for_them_and_one_with_none_is_told_so():
    _, files, picks = designed(0, 2)
    assert picks.loc["recommended", "shutoff_served_share"] >= 0.99
    assert (~files["hourly.parquet"]["grid_up"]).sum() in (4, 5)
    site, files, picks = designed(0, 0)
    assert picks["shutoff_served_share"].isna().all()
    assert (picks["dark_hours_per_year"] == 0).all()
    assert "no outages here" in site.outages.warnings[0]


@pytest.mark.parametrize("model", ["psps", "season"])
def test_south_of_the_equator_the_default_season_is_half_a_year_later(model):
    sites = (
        build_site(SiteSettings(outages={"model": model}), LOAD_KW, SUN, WEATHER, southern=s)
        for s in (False, True)
    )
    north, south = (np.bincount(MONTH - 1, site.outages.start_share) for site in sites)
    assert (north.argmax(), south.argmax()) == (9, 3)
    assert south == pytest.approx(np.roll(north, 6))


def test_stated_windows_stay_where_they_are_and_local_needs_its_row():
    stated = SiteSettings(outages={"model": "season", "windows": [{"month": 1, "day": 2, "duration_h": 5}]})
    assert build_site(stated, LOAD_KW, SUN, WEATHER, southern=True).outages.fixed.start_h == [24]
    with pytest.raises(InputError, match="outage_records"):
        build_site(SiteSettings(outages={"model": "local"}), LOAD_KW, SUN, WEATHER)


def test_fresh_outages_share_starts_only_beside_storms_and_a_generator():
    def n_starts(site):
        fresh = shutoff_sets(site).fresh
        return len(np.unique(fresh["start"][fresh["hours"] > 24]))

    assert n_starts(site_with(1, 4)) <= 45_000 / 55  # the hours to simulate, over those that a start takes
    assert n_starts(site_with(1, 0)) > 2000
    assert n_starts(site_with(1, 4, generator={"sizes_kw": []})) > 2000
