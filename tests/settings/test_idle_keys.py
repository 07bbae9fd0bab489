"""A key that other keys leave without effect is refused, and says which."""

import pytest
from pydantic import ValidationError
from wuigrid.microgrid.search.optimise import optimise_site
from wuigrid.settings.design.site import idle_keys
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.study import Study

from tests.microgrid.sites import hamlet
from tests.settings.cases import with_keys
from tests.settings.facility_cases import A_DAY, ADDING_PV, FACILITY, FLEET, GENERATOR, PANELS, SUN, method
from tests.settings.study_cases import DESIGN, SEARCH

BARE = {"name": "a", "inputs": {key: f"demo:{key}" for key in ("footprints", "hazard_zones", "weather")}}
FLAT = [{"usd_per_kwh": 0.2}]
NO_WIND = {"wind.max_turbines": 0}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"pv.max_kw": 0, "pv.tilt_deg": 9}, "pv.tilt_deg has no effect while pv.max_kw rules"),
        ({"pv.max_kw": 0, "outages.smoke_dimming": 0.5}, "smoke_dimming has no effect while pv.max_kw"),
        (NO_WIND | {"wind.usd_per_kw": 9}, "wind.usd_per_kw has no effect while wind.max_turbines"),
        ({"battery.max_kwh": 0, "outages.notice_h": 9}, "notice_h has no effect while battery.max_kwh"),
        ({"generator.sizes_kw": [], "generator.tank_hours": 9}, "no effect while generator.sizes_kw"),
        ({"wind.map_shear": 0.3}, "no effect without inputs.wind_map"),
        ({"outages.model": "none", "search.target_served_share": 0.9}, "while outages.model is none"),
        ({"grid.export_limit_kw": 0, "tariff.net_metering": True}, "while grid.export_limit_kw is 0"),
        ({"tariff": {"periods": FLAT, "southern_seasons": True}}, "southern_seasons has no effect beside"),
        ({"tariff": {"periods": FLAT, "net_metering": True, "utility": "SCE"}}, "utility has no effect"),
        ({"tariff": {"periods": FLAT, "utility": "SCE"}, "grid.export_limit_kw": 0}, "utility has no effect"),
        ({"pv.module": "poly_si"}, "module has no effect with model pvlib"),
        (NO_WIND | {"communities.wind.losses": 0.3}, "communities.hamlet.wind.losses has no effect"),
        (NO_WIND | {"wind.losses": 0.3, "communities.pv.tilt_deg": 9}, "error, wind.losses has no effect"),
        (
            {"communities.load_file": "a.csv", "communities.loads.heating": "gas"},
            "loads has no effect beside",
        ),
        *(
            ({f"communities.{key}": {}}, f"hamlet.{key}\n  Extra inputs")
            for key in ("inputs", "region", "screening", "plan", "report", "facilities", "paper_studies")
        ),
    ],
)
def test_a_study_refuses_a_key_that_matters_to_no_community(keys, message):
    with pytest.raises(ValidationError, match=message):
        Study(**with_keys(BARE, keys))


@pytest.mark.parametrize(
    "keys", [{"communities.wind.max_turbines": 0}, NO_WIND | {"communities.wind.max_turbines": 2}]
)
def test_a_key_that_matters_to_some_community_is_kept(keys):
    assert Study(**with_keys(BARE, keys | {"wind.losses": 0.3})).site_settings("hamlet").wind.losses == 0.3


@pytest.mark.parametrize(
    "switches",
    [
        {"pv.max_kw": 0, "generator.sizes_kw": []},
        {"battery.max_kwh": 0, "grid.export_limit_kw": 0} | NO_WIND,
        {"outages.model": "none"},
    ],
)
def test_the_keys_that_are_refused_change_no_cost(switches):
    plain = with_keys({"search": {"evaluations": 256}}, switches)
    idle = idle_keys(hamlet(**plain).settings, has_wind_map=False)
    numbers = {case.key: case.value for case in (*DESIGN, *SEARCH) if isinstance(case.value, int | float)}
    changed = with_keys(plain, {key: value for key, value in numbers.items() if key in idle})
    assert changed != plain
    before, after = (optimise_site(hamlet(**sections)).picks.npc_usd for sections in (plain, changed))
    assert after.tolist() == pytest.approx(before.tolist(), rel=0.02)


PV_GIVEN = {"hybrid.given": [{"name": "a", "power_kw": {"pv": 9}, "storage_kwh": {}}]}
BATTERIES = method("hybrid", candidates=["iron_air"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (SUN | GENERATOR, "weather has no effect without PV"),
        (SUN | FLEET, "weather has no effect without PV"),
        (A_DAY | GENERATOR | {"seed": 2}, "seed has no effect when the outages are fixed"),
        (A_DAY | method("coverage", sampled_outages=500), "sampled_outages has no effect"),
        (A_DAY | method("supply_probability", sampled_outages=500), "sampled_outages has no effect"),
        (A_DAY | method("hybrid", checked_outages=2), "checked_outages has no effect"),
        (
            PANELS | {"coverage.size": True, "coverage.systems": ["battery"], "coverage.max_pv_m2": 9},
            "max_pv_m2 has no effect unless pv_battery is sized",
        ),
        (
            method("coverage", systems=["generator"], refuelling_usd={"fuel_cell": [9]}),
            "refuelling_usd has no effect for the fuel_cell",
        ),
        (method("coverage", systems=["battery"], refuelling_outage_hours=[9]), "that is refuelled"),
        (SUN | BATTERIES | PV_GIVEN | {"hybrid.max_pv_m2": 9}, "max_pv_m2 has no effect"),
        (BATTERIES | {"hybrid.deliveries": {}}, "deliveries has no effect without a fuel"),
        (BATTERIES | {"hybrid.cases": [{"name": "trucks", "deliveries": {}}]}, "in case trucks"),
        (method("hybrid", load_swing=2) | {"load": {"kw": 9}}, "no effect on a constant load"),
        (ADDING_PV | {"resilience.given.add_pv_kw": [2]}, "add_pv_kw has no effect when every system"),
        (
            ADDING_PV
            | {"resilience.size": True, "resilience.given.add_pv_kw": [], "resilience.given.yearly_kwh": 9},
            "yearly_kwh has no effect on ours",
        ),
        (
            FLEET
            | {"resilience.given.sources": [{"kind": "battery", "power_kw": 2, "battery_kwh": 9}]}
            | {"resilience.refuel_chance": 0.5},
            "refuel_chance has no effect without a generator",
        ),
        (FLEET | {"resilience.given.critical_kw": 9, "outages.critical_share": 0.5}, "its own critical_kw"),
        (
            GENERATOR | {"technologies.gasoline_generator.kw_step": 2},
            "kw_step has no effect unless it is sized",
        ),
        (method("hybrid") | {"technologies.aluminium_air.units_per_m3": 9}, "without deliveries.volume_m3"),
        (
            FLEET | {"resilience.refuel_chance": 0, "resilience.first_delivery_h": 9},
            "when refuel_chance is 0",
        ),
        (SUN | method("hybrid") | {"technologies.pv.m2_per_kw": 9}, "without max_pv_m2"),
        (
            method("supply_probability", hydrogen="make") | {"technologies.stack_fuel_cell.fuel_price": 9},
            "when hydrogen is made",
        ),
        (
            FLEET
            | {"resilience.given.sources.power_chance": 1, "technologies.standby_diesel.power_chance": 1},
            "when every source gives its own",
        ),
    ],
)
def test_a_facility_refuses_a_key_that_none_of_its_systems_uses(keys, message):
    with pytest.raises(ValidationError, match=message):
        Facility(**with_keys(FACILITY, keys))


def test_a_condition_that_only_a_case_uses_may_be_set_for_all():
    keys = (
        SUN
        | BATTERIES
        | {"hybrid.max_pv_m2": 9, "hybrid.cases": [{"name": "a", "candidates": ["diesel", "pv"]}]}
    )
    hybrid = Facility(**with_keys(FACILITY, keys)).hybrid
    assert hybrid.conditions(True, hybrid.cases[0]).max_pv_m2 == 9


def test_the_former_default_azimuth_is_accepted_where_there_are_no_panels():
    assert Study(**with_keys(BARE, {"pv.max_kw": 0, "pv.azimuth_deg": 180})).pv.azimuth_deg == 180
    facility = FACILITY | {"method": "coverage", "pv": {"azimuth_deg": 180}}
    assert Facility(**facility).pv.azimuth_deg == 180
    with pytest.raises(ValidationError, match="pv has no effect"):
        Facility(**facility | {"pv": {"azimuth_deg": 170}})
