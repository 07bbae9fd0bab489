"""What each option costs, in cases worked out here."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid import Design, compare_options, simulate_design
from wuigrid.demand.spread import one_home_kw
from wuigrid.microgrid.model.site import build_site
from wuigrid.options.kinds import off_grid
from wuigrid.settings.study import SiteSettings, overridden

from tests.microgrid.sites import LOSSLESS, WEATHER, hours_down

NO_SUN, NOON_SUN = np.zeros(8760), 1.0 * (np.arange(8760) % 24 == 12)
MONTHS, RETAIL, EXPORT = 120, 0.25, 0.05
PLAIN = {
    "outages": {"model": "season", "windows": [{"month": 2, "day": 1, "duration_h": 48}]},
    "tariff": {"periods": [{"usd_per_kwh": RETAIL}], "export_periods": [{"usd_per_kwh": EXPORT}]},
    "finance": {"years": 10, "discount_rate": 0, "electricity_escalation": 0, "fuel_escalation": 0},
    "island": {"swing_kw": 0, "motor_start_kva": 0},
    "grid": {
        **{"controls_usd": 60_000, "controls_usd_per_home": 0, "controls_om_share_per_year": 0},
        **{"wires": "existing", "departing_share": 0.4},
    },
    "options": {"home_generator_usd": 5000},
    "pv": {"usd_per_kw": 100, "om_usd_per_kw_year": 0, "life_years": 10, "degradation_per_year": 0},
    "wind": {"max_turbines": 0},
    "battery": {"max_kwh": 0},
    "generator": {
        **{"fuel": "propane", "sizes_kw": [12], "usd_per_kw": 1000, "life_years": 10, "life_hours": 1e6},
        **{"fuel_curve": [0, 0.3, 0, 0, 0], "fuel_usd_per_litre": 1, "min_load": 0, "test_hours_per_year": 0},
        **{"om_usd_per_kw_year": 0, "om_usd_per_kw_hour": 0, "tank_hours": 200, "tank_usd_per_litre": 0},
    },
    "search": {"evaluations": 1280, "fresh_shutoffs": 100},
}
TODAY = RETAIL * (8760 - 48) / 12
PLANT = (60_000 + 12 * 1000) / MONTHS / 10
FUEL = 0.3 * 48 / 12


def options(n_homes=10, sun=NO_SUN, **changes):
    """Each home uses 1 kW, and the grid is down for 48 hours a year."""
    settings = SiteSettings(**overridden(PLAIN, changes))
    site = build_site(settings, np.full(8760, 1.0 * n_homes), sun, WEATHER, n_homes=n_homes, wire_m=100)
    return compare_options(site).set_index("option")


def costs(row):
    return pytest.approx((row.capital_usd, row.usd_per_home_month, row.backup_usd_per_home_month), abs=1e-4)


@pytest.fixture(scope="module")
def plain():
    return options(grid={"line_km": 2, "line_usd_per_km": 60_000})


def test_doing_nothing_pays_the_bill_while_the_grid_is_up(plain):
    assert costs(plain.loc["do_nothing"]) == (0, TODAY, 0)
    assert plain.dark_hours_per_year["do_nothing"] == 48 and not plain.meets_target["do_nothing"]


def test_a_shared_meter_adds_the_plant_and_its_fuel(plain):
    row = plain.loc["microgrid_shared_meter"]
    assert costs(row) == (72_000, TODAY + PLANT + FUEL, PLANT + FUEL)
    assert row.benefit_cost_ratio == pytest.approx(48 * 1.86 / 12 / (PLANT + FUEL))


def test_on_own_meters_homes_pay_retail_in_an_outage_and_the_plant_earns_the_export_price(plain):
    backup = PLANT + FUEL + 48 * (RETAIL - EXPORT) / 12
    assert costs(plain.loc["microgrid_own_meters"]) == (72_000, TODAY + backup, backup)


def test_a_home_generator_is_the_smallest_set_that_carries_the_homes_own_peaks(plain):
    home_kw = one_home_kw(np.ones(8760), 10)
    backup = (5000 + 10 * 500) / MONTHS + 0.3 * home_kw[hours_down(31 * 24, 48)].sum() / 12
    assert costs(plain.loc["home_generators"]) == (100_000, TODAY + backup, backup)
    # 19 kVA on top of the load is more than twice a 10 kW set's rating.
    assert options(island={"motor_start_kva": 19.5}).generator_kw["home_generators"] == 10 * 14


def test_leaving_the_grid_burns_fuel_all_year_keeps_up_its_wires_and_spares_the_line(plain):
    row, each_km = plain.loc["off_grid"], 60_000 / MONTHS / 10
    wires_and_service = (12 * 100 / 10 + 300) / 12
    alone = PLANT + 0.3 * 8760 / 12 + wires_and_service + 0.4 * RETAIL * 8760 / 12
    assert costs(row) == (72_000, alone - 2 * each_km, alone - 2 * each_km - TODAY)
    assert row.break_even_line_km == pytest.approx((alone - TODAY) / each_km)
    rival = plain.backup_usd_per_home_month["microgrid_own_meters"]
    assert row.best_from_line_km == pytest.approx((alone - TODAY - rival) / each_km)


def test_a_figure_counts_burial_by_its_chance():
    """Burying 100 m costs $60,000. Separate properties in a hazard zone need it nine times in ten."""
    for ownership, chance in (("separate", 0.9), ("single", 0.2)):
        row = options(grid={"wires": None}, ownership=ownership).loc["microgrid_shared_meter"]
        burial = chance * 60_000 / MONTHS / 10
        assert costs(row) == (72_000 + chance * 60_000, TODAY + PLANT + FUEL + burial, PLANT + FUEL + burial)


def test_default_controls_cost_more_for_a_larger_microgrid():
    def controls_usd(peak_kw):
        return build_site(SiteSettings(), np.full(8760, peak_kw), NO_SUN, WEATHER).prices.controls_usd

    assert [controls_usd(kw) for kw in (10, 250, 4000)] == [100_000, 500_000, 2_000_000]


def test_a_home_battery_is_whole_modules_and_earns_no_tax_credit():
    battery = LOSSLESS | {"max_kwh": None, "om_share_per_year": 0, "life_years": 10}
    row = options(1, battery=battery).loc["home_batteries"]
    # Four modules last 48 hours. What they give is bought back, with or without an outage to bridge.
    monthly = 45_000 / MONTHS + 48 * RETAIL / 12
    assert row.battery_kwh == 4 * 13.5
    assert costs(row) == (45_000, TODAY + monthly, monthly)


def test_all_of_a_modules_storage_is_usable_unless_the_study_keeps_more_back():
    """One module of 13.5 kWh carries 1 kW for 13 of the 48 hours; with half of its cells kept, for 8."""

    def lit_hours(**battery):
        settings = SiteSettings(**overridden(PLAIN, {"battery": LOSSLESS | {"max_kwh": None} | battery}))
        site = build_site(settings, np.ones(8760), NO_SUN, WEATHER)
        return (
            48
            * simulate_design(
                site, Design(battery_kwh=13.5, battery_kw=11.5, reserve_soc=1)
            ).shutoff_served_share
        )

    assert [lit_hours(min_soc=soc) for soc in (0, 0.2, 0.5)] == pytest.approx([13, 13, 8])
    assert lit_hours(min_soc=0.2, usd_per_kwh=300) == pytest.approx(10)  # a commercial system's 10.8 kWh


def test_load_that_is_shed_on_purpose_is_lost_all_the_same():
    table = options(outages={"critical_share": 0.25})
    assert table.dark_hours_per_year["do_nothing"] == 48
    for name in ("microgrid_shared_meter", "microgrid_own_meters", "home_generators"):
        assert table.meets_target[name] and table.dark_hours_per_year[name] == pytest.approx(36)
        assert table.spared_usd_per_home_month[name] == pytest.approx(12 * 1.86 / 12)
    assert table.spared_usd_per_home_month["off_grid"] == pytest.approx(48 * 1.86 / 12)


def test_savings_on_bills_never_pass_for_resilience():
    """10 kW of panels meet the load for an hour a day. More would earn a fifth as much, and not pay."""
    sunny = options(sun=NOON_SUN, pv={"usd_per_kw": 400})
    shared, own = sunny.loc["microgrid_shared_meter"], sunny.loc["microgrid_own_meters"]
    saved = RETAIL * 363 / 12 - 400 / MONTHS
    assert (shared.pv_kw, own.pv_kw) == pytest.approx((10, 0), abs=0.15)
    assert shared.usd_per_home_month == pytest.approx(TODAY + PLANT + FUEL - saved, abs=0.1)
    assert shared.backup_usd_per_home_month == pytest.approx(PLANT + FUEL, abs=0.1)


def test_a_ruled_out_technology_leaves_a_blank_row_that_cannot_win(plain):
    row = plain.loc["home_batteries"]
    assert not (row.available or row.meets_target or row.best or row.chance_best) and np.isnan(
        row.capital_usd
    )


def test_at_the_break_even_controls_or_grant_a_microgrid_costs_what_its_rival_does():
    dear = options(grid={"controls_usd": 200_000})
    row, rival = dear.loc["microgrid_own_meters"], dear.backup_usd_per_home_month["home_generators"]
    assert dear.best["home_generators"]
    assert row.break_even_grant_usd == pytest.approx(200_000 - row.break_even_controls_usd)
    even = options(grid={"controls_usd": row.break_even_controls_usd})
    assert even.backup_usd_per_home_month["microgrid_own_meters"] == pytest.approx(rival)


@pytest.mark.parametrize("lost_outside_outages_kwh", [0, 500])
def test_an_options_claim_to_meet_the_target_is_checked_against_all_that_it_loses(
    monkeypatch, lost_outside_outages_kwh
):
    def size(sizing, truly=off_grid.size):
        sized = truly(sizing)
        losses = replace(sized.outcome.losses, unserved_outside_outages_kwh=lost_outside_outages_kwh)
        return replace(sized, outcome=replace(sized.outcome, losses=losses), meets_target=True)

    monkeypatch.setattr(off_grid, "size", size)
    row = options(grid={"line_km": 50}).loc["off_grid"]
    assert (
        row.meets_target == row.best == np.isfinite(row.best_from_line_km) == (lost_outside_outages_kwh == 0)
    )
