"""What equipment costs and earns, and what is said of buying it, in cases worked out here."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid.microgrid.model.design import Design, as_records, columns_of, records_of
from wuigrid.microgrid.model.economics import score_table
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.search.purchase import purchase_columns
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.settings.study import Study

from tests.microgrid.sites import LOAD_KW, design_files, hamlet, scores_of

NO_CONTROLS = {"controls_usd": 0, "controls_usd_per_home": 0}
BARE = {"name": "a", "inputs": {key: f"demo:{key}" for key in ("footprints", "hazard_zones", "weather")}}


def bought(design, *series, **sections):
    site = hamlet(*series, **sections)
    table = score_table(site, as_records(design), NO_SHUTOFFS, built=design != Design())
    return table.assign(**purchase_columns(site, records_of(table), columns_of(table))).iloc[0]


@pytest.mark.parametrize(
    ("own", "kwh", "kw", "usd", "modules"),
    [
        ({}, 13.5, 5, 15_000, 1),
        ({}, 14, 5, 25_000, 2),
        ({}, 13.5, 12, 25_000, 2),
        ({}, 810, 200, 605_000, 60),
        ({}, 945, 200, 222_115 + 945 * 253 + 200 * 968, 0),
        ({"usd_per_kwh": 300}, 100, 20, 100 * 300 + 20 * 968, 0),
        ({"usd_per_kwh": 253, "usd_per_kw": 968}, 100, 20, 100 * 253 + 20 * 968, 0),
        ({"usd_per_kwh": 3000, "usd_per_kw": 0}, 100, 20, 300_000, 0),
        ({"usd_per_kwh": 300, "fixed_usd": 9000}, 100, 20, 9000 + 100 * 300 + 20 * 968, 0),
        ({"usd_per_kwh": 3000, "module_usd": 8000, "module_kwh": 10}, 100, 20, 85_000, 10),
        ({}, 0, 0, 0, 0),
    ],
)
def test_a_battery_costs_the_cheaper_of_modules_and_a_commercial_system(own, kwh, kw, usd, modules):
    found = bought(Design(battery_kwh=kwh, battery_kw=kw), battery=own, grid=NO_CONTROLS)
    assert (found.capital_usd, found.battery_modules) == pytest.approx((usd, modules))


def test_the_search_tries_whole_modules():
    space = DesignSpace(hamlet(battery={"max_kwh": 270}))
    designs = space.decode(np.random.default_rng(0).random((200, space.n_genes)))
    assert set(designs["battery_kwh"] / 13.5) == set(range(21))
    assert designs["battery_kw"] == pytest.approx(designs["battery_kwh"] / 13.5 * 11.5)


CONTROLS_USD = round(500_000 * (LOAD_KW.max() / 250) ** 0.5, -2)


@pytest.mark.parametrize(
    ("sections", "low", "central", "high"),
    [
        ({"grid": {}}, 0.3 * CONTROLS_USD, CONTROLS_USD, 4 * CONTROLS_USD),
        ({"grid": {"controls_usd": 50_000}}, 50_000, 50_000, 50_000),
        ({"grid": {"controls_usd": 50_000, "controls_range_usd": (0, 90_000)}}, 0, 50_000, 90_000),
        ({"grid": {}, "island": {"load_control": True}}, *(CONTROLS_USD * np.array([0.3, 1, 4]) + 15_000)),
    ],
)
def test_capital_has_the_range_of_the_controls(sections, low, central, high):
    found = bought(Design(generator_kw=10), **sections)
    rest_usd = 10 * 800 + 10 * 1000
    figures = found[["capital_low_usd", "capital_usd", "capital_high_usd"]]
    assert list(figures - rest_usd) == pytest.approx([low, central, high])
    assert bought(Design(), **sections).capital_high_usd == 0


@pytest.mark.parametrize("grid", [{}, {"controls_usd": 9}, {"controls_usd": 1}])
def test_a_range_must_hold_its_price(grid):
    with pytest.raises(ValueError, match="needs a controls_usd within it"):
        hamlet(grid=grid | {"controls_range_usd": (2, 5)})


def test_a_tax_credit_goes_to_what_earns_it_and_a_grant_to_everything():
    design, pv = Design(10, 0, 27, 23, generator_kw=10), {"usd_per_kw": 2000}
    capital_usd = 20_000 + 25_000 + 8000 + 85_000
    assert bought(design, pv=pv).npc_incentives_usd == pytest.approx(-0.3 * 25_000)
    found = bought(design, pv=pv | {"tax_credit_share": 0.1}, finance={"incentive_share": 0.4})
    assert found.capital_usd == capital_usd
    assert found.tax_credit_usd == pytest.approx(0.6 * (0.1 * 20_000 + 0.3 * 25_000))
    assert found.npc_incentives_usd == pytest.approx(-0.4 * capital_usd - found.tax_credit_usd)


def test_a_megawatt_takes_six_acres_unless_it_is_on_roofs():
    assert bought(Design(pv_kw=1000)).pv_land_m2 == pytest.approx(6 * 43_560 * 0.3048**2)
    assert bought(Design(pv_kw=1000), pv={"mounting": "roof"}).pv_land_m2 == 0


@pytest.mark.parametrize(("pv_kw", "export_kw", "beyond"), [(74, 9, False), (76, 9, True), (76, 0, False)])
def test_an_array_beyond_net_billing_is_flagged(pv_kw, export_kw, beyond):
    found = bought(
        Design(pv_kw), np.full(8760, 10.0), np.full(8760, 0.2), grid={"export_limit_kw": export_kw}
    )
    assert (found.pv_share_of_use, found.beyond_net_billing) == (pytest.approx(pv_kw / 50), beyond)


def test_a_recommended_array_beyond_net_billing_is_warned_of():
    site = hamlet(pv={"usd_per_kw": 50}, search={"evaluations": 512, "fresh_shutoffs": 100})
    warnings = design_files(site)["design.json"]["warnings"]
    assert any("net billing allows at most 150%" in warning for warning in warnings)


def test_another_price_table_gives_what_the_same_prices_give_a_study():
    site, design = hamlet(), Design(40, 0, 27, 23, 20, 100)
    before = scores_of(site, design)["npc_usd"]
    prices = replace(site.prices, controls_usd=9000, battery=site.prices.battery.scaled(2))
    stated = hamlet(grid={"controls_usd": 9000}, battery={"module_usd": 20_000, "module_setup_usd": 10_000})
    assert scores_of(site.at_prices(prices), design)["npc_usd"] == scores_of(stated, design)["npc_usd"]
    assert scores_of(site, design)["npc_usd"] == before


def test_former_defaults_are_accepted_where_their_technology_is_ruled_out():
    battery = {"max_kwh": 0, "usd_per_kwh": 253, "usd_per_kw": 968}
    generator = {"sizes_kw": [], "fuel_usd_per_litre": 1.32, "co2_kg_per_litre": 2.706}
    assert Study(**BARE, battery=battery, generator=generator).battery.usd_per_kwh == 253


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        (
            {"battery": {"usd_per_kwh": 300, "module_setup_usd": 10}},
            "module_setup_usd has no effect beside your own",
        ),
        (
            {"island": {"load_control": True, "swing_kw": 1}},
            "swing_kw has no effect with island.load_control",
        ),
        ({"island": {"load_control_usd_per_home": 1}}, "has no effect without island.load_control"),
    ],
)
def test_a_key_that_the_others_leave_idle_is_refused(sections, message):
    with pytest.raises(ValueError, match=message):
        Study(**BARE, **sections)
