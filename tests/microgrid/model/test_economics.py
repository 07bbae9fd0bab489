from dataclasses import replace

import numpy as np
import pytest
from wuigrid import finance
from wuigrid.microgrid.model.design import Design
from wuigrid.microgrid.model.parts import Part, payback_years
from wuigrid.microgrid.search.optimise import simulate_design
from wuigrid.settings.design.equipment import Battery, Generator, Grid, Pv, Wind
from wuigrid.settings.design.finance import Finance
from wuigrid.settings.design.island import Island
from wuigrid.settings.design.renewables import SolarModel, WindModel

from tests.microgrid.sites import LOAD_CONTROL, LOSSLESS, hamlet, scores_of


def test_discounting_matches_the_textbook_tables():
    assert finance.present_worth_factor(0.08, 10) == pytest.approx(6.7101, abs=1e-4)
    assert finance.capital_recovery_factor(0.08, 10) == pytest.approx(0.14903, abs=1e-5)
    assert finance.present_worth_factor(0.05, 20, escalation=0.05) == pytest.approx(20)
    assert finance.replacement_factor(10, 0.1, 25) == pytest.approx(1.1**-10 + 1.1**-20)
    assert finance.salvage_factor(10, 0.1, 25) == pytest.approx(0.5 * 1.1**-25)
    assert finance.replacement_factor(25, 0.1, 25) == finance.salvage_factor(25, 0.1, 25) == 0


def test_a_whole_appraisal_worked_out_without_discounting():
    site = hamlet(
        np.full(8760, 10.0),
        np.full(8760, 0.2),
        outages={"model": "season", "windows": [{"month": 10, "day": 1, "duration_h": 60}]},
        tariff={"periods": [{"usd_per_kwh": 0.3}], "fixed_usd_per_day": 1},
        finance={
            **{"years": 20, "discount_rate": 0, "electricity_escalation": 0, "fuel_escalation": 0},
            **{"incentive_share": 0.3, "include_lost_load": True, "lost_load_usd_per_kwh": 2},
        },
        pv={"usd_per_kw": 2000, "om_usd_per_kw_year": 20, "degradation_per_year": 0},
        battery={**LOSSLESS, "usd_per_kwh": 300, "usd_per_kw": 500, "life_years": 8},
        generator={"fuel_curve": (0, 0.3, 0, 0, 0), "fuel_usd_per_litre": 1, "tank_usd_per_litre": 2},
        grid={"wires": "buried", "controls_usd": 75_000},
        island=LOAD_CONTROL,
    )
    # 4 kW of sun always. In the shutoff the generator gives 5 kW, and the battery the last kW for 20 hours.
    design = Design(20, 0, 20, 4, 5, 100, discharge_above_usd_per_kwh=1, dispatch_load_kw=0)
    result = scores_of(site, design)
    capital = 40_000 + 8_000 + 4_200 + 85_000 + 300_000
    bought_kwh = 6 * 8700 + 20
    litres = 0.3 * (5 * 60 + 1.5 * 12)  # with 12 hours of tests at 30% load
    lines = {
        "npc_pv_usd": 40_000 * 20 / 25 + 400 * 20,
        "npc_battery_usd": 8_000 * 20 / 8 + 200 * 20,
        "npc_generator_usd": 4_200 * 20 / 25 + 5 * (20 + 0.02 * (60 + 12)) * 20,
        "npc_controls_usd": 85_000 * (1 + 0.02 * 20),
        "npc_wires_usd": 500 * 600,
        "npc_fuel_usd": litres * 20,
        "npc_grid_usd": (bought_kwh * 0.3 + 10 * 365) * 20,
        "npc_lost_load_usd": 40 * 2 * 20,
        "npc_incentives_usd": -0.3 * capital - 0.3 * 0.7 * 8_000,
    }
    co2_kg = (20 * 1050 + 3 * 20 * 62 + 5 * 200) / 20 + bought_kwh * 0.195 + litres * 2.706
    expected = {
        **lines,
        "capital_usd": capital,
        "npc_usd": sum(lines.values()),
        "lec_usd_per_kwh": sum(lines.values()) / 20 / 87_560,
        "usd_per_home_month": sum(lines.values()) / 240 / 10,
        "lolp": 40 / 87_600,
        "shutoff_served_share": 560 / 600,
        "grid_integration": bought_kwh / 87_600,
        "co2_kg_per_kwh": co2_kg / 87_560,
        "renewable_share": 1 - (bought_kwh + 300) / 87_560,
    }
    assert {name: result[name] for name in expected} == pytest.approx(expected)


def test_degradation_lowers_output_to_its_mean_over_the_years():
    site = hamlet(
        sun=np.ones(8760), finance={"years": 3, "discount_rate": 0}, pv={"degradation_per_year": 0.1}
    )
    assert site.pv_kw_per_kw[0] == pytest.approx((1 + 0.9 + 0.81) / 3)


def test_payback_waits_for_replacements():
    parts = {"pv": Part("pv_price", np.full(4, 100.0), life_years=np.array([25, 25, 15, 25.0]))}
    years = payback_years(hamlet().project, parts, np.array([20, 10, 10, 3.0]))
    assert years == pytest.approx([5, 10, 20, np.nan], nan_ok=True)


CHANGES = {
    "pv": {
        "usd_per_kw": 1,
        "om_usd_per_kw_year": 1,
        "life_years": 9,
        "degradation_per_year": 0,
        "co2_kg_per_kw": 1,
        "tax_credit_share": 0.1,
    },
    "wind": {
        "tax_credit_share": 0.1,
        "usd_per_kw": 1,
        "om_usd_per_kw_year": 1,
        "life_years": 9,
        "co2_kg_per_kw": 1,
    },
    "battery": {
        **{"usd_per_kwh": 1, "usd_per_kw": 1, "om_share_per_year": 0, "charge_efficiency": 1, "min_soc": 0.5},
        **{"discharge_efficiency": 1, "self_discharge_per_hour": 0, "life_years": 9, "co2_kg_per_kwh": 1},
        "cycles_by_depth": [(1, 100)],
        **{"fade_share": 0, "fixed_usd": 1, "tax_credit_share": 0, "surge_ratio": 1},
        **{"module_usd": 1, "module_setup_usd": 1, "module_kwh": 5, "module_kw": 1},
    },
    "generator": {
        **{
            "usd_per_kw": 1,
            "om_usd_per_kw_year": 1,
            "om_usd_per_kw_hour": 1,
            "fuel_usd_per_litre": 1,
            "min_load": 1,
        },
        **{"fuel_curve": (0, 1, 0, 0, 0), "life_hours": 100, "life_years": 9, "tank_usd_per_litre": 1},
        **{"refuel_every_h": 2, "co2_kg_per_litre": 1, "co2_kg_per_kw": 1},
        **{"fuel": "propane", "surge_ratio": 1, "derate_per_km": 0, "test_hours_per_year": 0},
    },
    "island": {"load_control": True, "swing_kw": 0, "motor_start_kva": 90},
    "grid": {
        **{
            "import_limit_kw": 1,
            "export_limit_kw": 1,
            "co2_kg_per_kwh": 1,
            "controls_usd": 1,
            "wires": "buried",
        },
        **{"controls_usd_per_home": 1, "controls_om_share_per_year": 0},
    },
    "finance": {
        **{
            "years": 9,
            "discount_rate": 0,
            "electricity_escalation": 0,
            "fuel_escalation": 0,
            "incentive_share": 0.3,
        },
        **{"lost_load_usd_per_kwh": 1, "include_lost_load": True},
    },
}
TESTED_ELSEWHERE = {
    *("max_kw", "max_turbines", "max_kwh", "max_kw_per_kwh", "sizes_kw", "tank_hours", "burial_usd_per_m"),
    *("max_sets", "controls_range_usd", "load_control_usd_per_home", "line_km", "line_usd_per_km"),
    *("departing_share", "own_wires_usd_per_m_year", "own_service_usd_per_home_year"),
    *(
        "availability",
        "failure_to_start",
        "mean_hours_to_failure",
        *SolarModel.model_fields,
        *WindModel.model_fields,
    ),
}


@pytest.mark.parametrize("section", [Pv, Wind, Battery, Generator, Island, Grid, Finance])
def test_every_setting_changes_the_result(section):
    name = section.__name__.lower()
    plain = {"search": {"fresh_shutoffs": 100}, "grid": {}, "elevation_m": 1000}
    assert set(section.model_fields) - TESTED_ELSEWHERE == set(CHANGES[name])
    design = replace(Design(60, 1, 60, 20, 20, 50), dispatch_load_kw=5)
    base = simulate_design(hamlet(**plain), design)
    for key, value in CHANGES[name].items():
        assert not simulate_design(hamlet(**plain | {name: {key: value}}), design).equals(base), key
