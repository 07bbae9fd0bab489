"""The simulator against Microgrids.py, the rainflow package, and bills of whole hourly years."""

from dataclasses import replace

import microgrids as mgs
import numba
import numpy as np
import pytest
import rainflow
from wuigrid.microgrid.kernel.lanes import LANES
from wuigrid.microgrid.kernel.vectors import row_of, set_row
from wuigrid.microgrid.kernel.wear import depth_beyond, wear_hinges
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.economics import appraise
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.simulate import hourly_year, operate
from wuigrid.tariffs.bill import bill_of_hours

from tests.microgrid.sites import ALL_YEAR_DOWN, LOAD_CONTROL, LOAD_KW, SUN, hamlet, hours_down, scores_of


def against_microgrids(seed):
    """Pairs of our figure and theirs for one random design."""
    rng = np.random.default_rng(seed)
    pv_kw, battery_kwh, generator_kw, rate = rng.uniform([0, 10, 3, 0.1], [150, 400, 30, 1])
    turbines, discount_rate, min_soc = rng.integers(3), rng.uniform(0.01, 0.1), rng.uniform(0, 0.4)
    # They count cycles at the terminals and we inside the cells, which agrees only without losses.
    loss, cycles = (0.0, 1500) if seed % 2 else (rng.uniform(0, 0.1), 1e6)
    site = hamlet(
        outages=ALL_YEAR_DOWN,
        island=LOAD_CONTROL,
        tariff={"periods": [{"usd_per_kwh": 0.3}], "fixed_usd_per_day": 0},
        search={"dispatch": "load_following"},
        finance={"discount_rate": discount_rate, "fuel_escalation": 0},
        grid={"controls_usd": 0, "controls_usd_per_home": 0},
        pv={"usd_per_kw": 2000, "om_usd_per_kw_year": 20, "degradation_per_year": 0, "life_years": 30},
        wind={"usd_per_kw": 5000, "life_years": 20},
        battery={
            **{
                "usd_per_kwh": 400,
                "usd_per_kw": 0,
                "fade_share": 0,
                "tax_credit_share": 0,
                "min_soc": min_soc,
                "cycles_by_depth": [(1, cycles)],
            },
            **{
                "charge_efficiency": 1 - loss,
                "discharge_efficiency": 1 / (1 + loss),
                "self_discharge_per_hour": 0,
            },
        },
        generator={
            "fuel_curve": (0.03, 0.25, 0, 0, 0),
            "min_load": 0,
            "test_hours_per_year": 0,
            "om_usd_per_kw_year": 0,
            "tank_usd_per_litre": 0,
            "life_years": 1e12,
        },
    )
    site = replace(site, turbine=replace(site.turbine, kw=site.turbine.kw.clip(min=0)))
    designs = as_records(Design(pv_kw, turbines, battery_kwh, rate * battery_kwh, generator_kw, 1e9))
    run = operate(site, designs, NO_SHUTOFFS)
    ours = appraise(site, designs, run)
    rated_kw = site.turbine.rated_kw
    energy, money = mgs.Microgrid(
        mgs.Project(25, discount_rate),
        LOAD_KW,
        mgs.DispatchableGenerator(generator_kw, 0.03, 0.25, 1.32, 800, 0.02, 15000),
        mgs.Battery(battery_kwh, 400, 10, 15, cycles, rate, rate, loss, min_soc, 1.0),
        {
            "pv": mgs.Photovoltaic(pv_kw, SUN, 2000, 20, 30, 1.0),
            "wind": mgs.WindPower(turbines * rated_kw, site.turbine.kw / rated_kw, 5000, 42, 20),
        },
    ).simulate()
    return np.array(
        [
            (run.generator_kwh[0], energy.gen_energy),
            (run.generator_hours[0], energy.gen_hours),
            (run.fuel_litres[0], energy.gen_fuel),
            (run.unserved_kwh[0], energy.shed_energy),
            (run.wasted_kwh[0], energy.spilled_energy),
            (ours["renewable_share"][0], energy.renew_rate),
            (ours["npc_usd"][0], money.npc),
            (ours["lec_usd_per_kwh"][0], money.lcoe),
        ]
    )


def test_islanded_load_following_matches_microgrids_on_100_designs():
    ours, theirs = np.vstack([against_microgrids(seed) for seed in range(100)]).T
    worst = np.max(np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1e-2))
    print(f"largest relative difference: {worst:.1e}")
    assert worst < 1e-6


@numba.njit
def depths_beyond(levels, slack):
    found = np.empty((1, LANES))
    set_row(found, 0, depth_beyond(levels, row_of(levels, 0) * 0 + slack))
    return found[0]


def test_cycle_counts_match_rainflow():
    # Whole-numbered levels give plateaus and ties. A year starts full, and some walks end far from that.
    levels = np.cumsum(np.random.default_rng(1).integers(-2, 3, (700, LANES)), axis=0).clip(-10, 10) + 0.0
    levels[0] = 10
    # The sum bends at each whole depth by the number of cycles that have it.
    counts = np.diff([depths_beyond(levels, slack) for slack in np.arange(22.0)], 2, axis=0)
    for lane in range(LANES):
        theirs = dict(rainflow.count_cycles(levels[:, lane]))
        assert counts[:, lane] == pytest.approx([theirs.get(depth, 0) for depth in range(1, 21)], abs=1e-9)


@pytest.mark.parametrize("age_over_cycle_life", [0.2, 0.99, 1.01, 2])
def test_battery_life_follows_from_the_cycles_of_the_hourly_year_or_from_age(age_over_cycle_life):
    battery = {"cycles_by_depth": [(0.4, 6000), (0.8, 2400), (1.0, 1800)]}
    design = Design(pv_kw=70, battery_kwh=200, battery_kw=40)
    site = hamlet(outages={"model": "none"}, battery=battery)
    soc = hourly_year(site, as_records(design), hours_down(0, 0)).soc
    depths, counts = np.array(rainflow.count_cycles([1, *soc])).T
    depths *= 0.8  # it is bought as modules, whose usable storage is four fifths of their cells'
    cycle_life = 1 / (counts @ np.interp(depths, [0, 0.4, 0.8, 1], [0, 1 / 6000, 1 / 2400, 1 / 1800]))
    age = age_over_cycle_life * cycle_life
    site = hamlet(outages={"model": "none"}, battery={**battery, "life_years": age})
    assert scores_of(site, design)["battery_life_years"] == pytest.approx(min(cycle_life, age))


def test_cycles_deeper_than_the_table_wear_in_proportion():
    depths, slopes = wear_hinges([(0.5, 1000), (0.1, 20_000)], deepest=1).T
    wear = [np.maximum(depth - depths, 0) @ slopes for depth in (0.1, 0.5, 1)]
    assert wear == pytest.approx([1 / 20_000, 1 / 1000, 2 / 1000])


def test_a_depth_given_twice_is_refused():
    with pytest.raises(ValueError, match="given twice"):
        hamlet(battery={"cycles_by_depth": [(0.5, 1000), (0.5, 2000)]})


@pytest.mark.parametrize("record", [None, "pge_e1_tiered.json", "pge_b19.json"])
def test_the_kernels_bill_is_the_bill_of_its_hourly_year(record, request):
    tariff = {"urdb": request.getfixturevalue("reference_data") / "tariffs" / record} if record else {}
    site = hamlet(outages={"model": "none"}, tariff=tariff)
    design = Design(pv_kw=60, battery_kwh=80, battery_kw=20)
    year = hourly_year(site, as_records(design), hours_down(0, 0))
    refill_usd = 80 * 0.9 * (1 - year.soc.iloc[-1]) / 0.9487 * site.tariff.import_usd_per_kwh[-1]
    expected = bill_of_hours(site.tariff, year.import_kw, year.export_kw, 10) + refill_usd
    assert scores_of(site, design)["bill_usd_per_year"] == pytest.approx(
        expected, abs=0.3 * refill_usd if record else 1e-6
    )
