"""One home's load, its bill against PySAM's, and its system against trying every size."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid import year
from wuigrid.demand.spread import one_home_kw
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.simulate import hourly_year
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.options.kinds import home_batteries
from wuigrid.options.sizing.homes import one_home
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.outages.model import NEVER_DOWN
from wuigrid.tariffs.bill import bill_of_hours

from tests.microgrid.sites import LOAD_KW, hamlet
from tests.tariffs.sam import gap_to_sam
from tests.tariffs.urdb_records import ALL_DAY, EVENINGS, record, tariff_of


def test_one_home_has_its_share_of_every_month_and_far_higher_peaks():
    home_kw = one_home_kw(LOAD_KW / 10, 10)
    assert np.bincount(year.MONTH, home_kw) == pytest.approx(np.bincount(year.MONTH, LOAD_KW) / 10)
    assert home_kw.min() >= 0 and home_kw.max() > 2 * LOAD_KW.max() / 10
    assert one_home_kw(LOAD_KW, 1) == pytest.approx(LOAD_KW)


@pytest.mark.parametrize("design", [Design(pv_kw=6), Design(6, 0, 13.5, 11.5)], ids=["panels", "battery"])
def test_a_homes_bill_matches_sams(tmp_path, design):
    prices = [[{"rate": 0.3, "sell": 0.05}], [{"rate": 0.5, "sell": 0.1}]]
    fields = record(energyratestructure=prices, energyweekdayschedule=EVENINGS, energyweekendschedule=ALL_DAY)
    home = one_home(replace(hamlet(), tariff=tariff_of(fields, tmp_path), outages=NEVER_DOWN))
    hours = hourly_year(home, as_records(design), np.zeros(8760, bool))
    ours = score(home, as_records(design), NO_SHUTOFFS)["bill_usd_per_year"][0]
    refill_usd = 13.5 * 0.3  # of the battery, at the year's end
    assert ours == pytest.approx(
        bill_of_hours(home.tariff, hours.import_kw, hours.export_kw, 1), abs=refill_usd
    )
    made_kw = (hours.load_kw - hours.import_kw + hours.export_kw).to_numpy()
    assert hours.export_kw.sum() > 100
    assert abs(gap_to_sam(fields, home.tariff, home.load_kw, made_kw, True)) < 0.001


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shaded", [0, 1])
def test_a_homes_system_is_the_best_found_by_trying_every_size(shaded, seed):
    search = {"seed": seed, "fresh_shutoffs": 500, "target_served_share": (0.99, 0.9, 0.95)[seed]}
    site = hamlet(0.6 * LOAD_KW, options={"shaded_roof_share": shaded}, search=search)
    home = one_home(site)
    systems = home_batteries.battery_systems(home)
    scores = score(home, systems, shutoff_sets(home).fresh)
    allowed = (scores["shutoff_served_share"] >= search["target_served_share"]) & (
        systems["pv_kw"] * shaded == 0
    )
    best = systems[np.where(allowed, scores["npc_usd"], np.inf).argmin()]
    option = home_batteries.size(SizingInputs(site, shutoff_sets(site), searches=None, wants_offers=False))
    (bought,) = option.outcome.setup.purchases
    assert allowed.any() and option.meets_target
    assert (bought.count, bought.pv_kw, bought.battery_kwh) == (10, best["pv_kw"], best["battery_kwh"])
