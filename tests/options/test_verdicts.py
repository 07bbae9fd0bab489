"""The verdict moves with its causes, and its ranges are those of the study."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from wuigrid import Design, compare_options, optimise_site, simulate_design
from wuigrid.microgrid.kernel.lanes import SHUTOFF
from wuigrid.microgrid.model.design import as_records
from wuigrid.microgrid.model.site import build_site
from wuigrid.options.comparison import compare
from wuigrid.options.pricing.ledger import Ledger
from wuigrid.options.pricing.uncertainty import Range, central_values, drawn_values
from wuigrid.options.pricing.verdict import verdicts_of
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.settings.study import SiteSettings

from tests.microgrid.sites import LOAD_KW, SUN, WEATHER, hamlet

BACKUP, MICROGRID = "backup_usd_per_home_month", "microgrid_own_meters"


def village(n_homes=20, wire_m=1000.0, **sections):
    settings = SiteSettings(
        search={"evaluations": 1280, "fresh_shutoffs": 500, **sections.pop("search", {})}, **sections
    )
    return build_site(settings, LOAD_KW * n_homes / 14, SUN, WEATHER, n_homes=n_homes, wire_m=wire_m)


def judged(*args, **sections):
    return compare_options(village(*args, **sections)).set_index("option")


def best(*args, **sections):
    table = judged(*args, **sections)
    return table.index[table.best].item()


def test_dearer_controls_favour_homes_own_systems():
    assert best(grid={"controls_usd": 100_000, "wires": "existing"}) == MICROGRID
    assert best(grid={"controls_usd": 1_000_000, "wires": "existing"}) == "home_generators"


def test_more_and_closer_homes_favour_a_microgrid():
    assert (best(8), best(90)) == ("home_generators", MICROGRID)
    buried = {"wires": "buried"}
    assert (best(90, 900.0, grid=buried), best(90, 9000.0, grid=buried)) == (MICROGRID, "home_generators")
    assert judged(90, 900.0).chance_best[MICROGRID] > judged(90, 9000.0).chance_best[MICROGRID] + 0.2


def test_a_long_line_favours_leaving_the_grid():
    enough_km = judged().best_from_line_km["off_grid"]
    assert best(grid={"line_km": 0.95 * enough_km}) == "home_generators"
    assert best(grid={"line_km": 1.05 * enough_km}) == "off_grid"


def test_retail_prices_leave_an_own_meters_plant_all_but_unchanged():
    exports = {"export_periods": [{"usd_per_kwh": 0.05}]}
    low, high = (judged(tariff={"periods": [{"usd_per_kwh": usd}], **exports}) for usd in (0.2, 0.6))
    added = (high.usd_per_home_month - low.usd_per_home_month).div(0.4 * LOAD_KW.sum() / 14 / 12)
    assert high[BACKUP][MICROGRID] == pytest.approx(low[BACKUP][MICROGRID], rel=0.01)
    assert added[MICROGRID] > 0.9 and added["microgrid_shared_meter"] < 0.6


def test_with_no_outages_doing_nothing_is_best():
    table = judged(outages={"model": "none"}, ownership="single")
    assert table.best["do_nothing"] and table.chance_best["do_nothing"] == 1
    # Each microgrid's backup is then its controls, whatever its plant saves.
    backup_usd = table.backup_usd_per_home_month
    assert backup_usd["microgrid_shared_meter"] == pytest.approx(backup_usd[MICROGRID], rel=0.01)


def test_only_one_owner_may_share_a_meter_and_a_study_can_rule_options_out():
    assert best(90, ownership="single") == "microgrid_shared_meter"
    table = judged(8, options={"allow": ["home_batteries", "microgrid_shared_meter"], "shaded_roof_share": 0})
    assert list(table.index[table.available]) == ["do_nothing", "home_batteries"]
    assert table.chance_best["home_batteries"] == 1


def test_the_studys_limits_bind_every_option():
    table = judged(8, search={"limits": {"co2": 0.12}})
    kg_per_kwh = table.co2_kg_per_year / (LOAD_KW.sum() * 8 / 14)
    assert kg_per_kwh["home_generators"] > 0.12 and not table.meets_target["home_generators"]
    assert table.best.any() and (kg_per_kwh[table.meets_target] < 0.1215).all()


def test_net_metering_is_no_way_for_separate_homes_to_net_their_bills():
    netted, plain = (judged(tariff={"net_metering": flag}).usd_per_home_month for flag in (True, False))
    assert netted["microgrid_shared_meter"] < plain["microgrid_shared_meter"] - 20
    assert netted[MICROGRID] == pytest.approx(plain[MICROGRID], rel=0.01)


def test_no_grant_is_given_where_not_even_a_whole_one_would_do():
    table = judged(grid={"line_km": 5})
    assert table.best["off_grid"] and table.break_even_grant_usd.isna().all()


def test_where_nothing_allowed_meets_the_target_nothing_is_best():
    table = judged(options={"allow": []})
    assert not table.best.any() and not table.chance_best.any()


def test_what_the_study_states_is_certain_unless_it_gives_a_range():
    stated = {
        "pv": {"usd_per_kw": 2000},
        "wind": {"usd_per_kw": 6000},
        "battery": {"module_usd": 9000},
        "generator": {"usd_per_kw": 900, "fuel_usd_per_litre": 1},
        "options": {"home_generator_usd": 6000},
        "grid": {"controls_usd": 300_000, "wires": "existing", "departing_share": 0.5},
        "finance": {"electricity_escalation": 0.01},
        "outages": {"rate_per_year": 2},
    }
    table = judged(**stated)
    assert table[f"{BACKUP}_p10"].to_numpy() == pytest.approx(table[f"{BACKUP}_p90"].to_numpy())
    assert table.chance_best.max() == 1 and set(table.decides_most) == {""}
    table = judged(**stated, ranges={"burial_chance": 0.2})
    assert table.chance_best[MICROGRID] == pytest.approx(0.8)
    assert table.decides_most[table.best].item() == "buried_wires"
    assert table.capital_usd_p90[MICROGRID] - table.capital_usd_p10[MICROGRID] == pytest.approx(600 * 1000)


def test_the_ledger_prices_a_design_as_the_simulator_does_under_other_assumptions():
    site = village(ownership="single", finance={"incentive_share": 0.1})
    optimum = optimise_site(site)
    ledger = Ledger.from_json(compare(site).ledger.as_json())
    grid, finance = {"controls_usd": 900_000, "wires": "buried"}, {"incentive_share": 0.1}
    other = village(
        grid=grid, finance=finance | {"electricity_escalation": 0.02}, outages={"rate_per_year": 2}
    )
    prices = other.prices
    other = other.at_prices(
        replace(prices, pv_usd_per_kw=1.2 * prices.pv_usd_per_kw, fuel_usd_per_litre=2.64)
    )
    values = central_values(ledger.ranges)
    changes = {"controls": 900_000, "buried_wires": 1, "pv_price": 1.2, "fuel_price": 2}
    changes |= {
        "electricity_trend": other.project.worth.electricity / site.project.worth.electricity,
        "outage_rate": 2 / site.outages.rate_per_year,
    }
    priced = ledger.priced(values | {name: np.array([value], float) for name, value in changes.items()})
    for name, design in (("do_nothing", Design()), ("microgrid_shared_meter", optimum.design("recommended"))):
        simulated = simulate_design(other, design)
        assert priced[name].usd_per_home_month.item() == pytest.approx(
            simulated.usd_per_home_month, rel=0.002
        )
        assert priced[name].capital_usd.item() == pytest.approx(simulated.capital_usd)


def test_the_shared_meter_is_the_recommended_pick_with_its_breakdowns():
    site = village()
    pick, comparison = optimise_site(site).picks.iloc[0], compare(site)
    row = pd.DataFrame(comparison.rows).set_index("option").loc["microgrid_shared_meter"]
    central = comparison.ledger.priced(central_values(comparison.ledger.ranges))["microgrid_shared_meter"]
    physical = ["pv_kw", "dark_hours_per_year", "co2_kg_per_year"]
    found = [central.capital_usd.item(), central.usd_per_home_month.item(), *row[physical]]
    rounded_pick = pick[["capital_usd", "usd_per_home_month", *physical]].tolist()
    assert found == pytest.approx(rounded_pick, rel=1e-6, abs=1e-7)
    dark_h = site.down_share.sum() * (1 - pick.shutoff_served_share_with_failures)
    assert row.dark_hours_per_year_with_failures == pytest.approx(dark_h) and dark_h > row.dark_hours_per_year


def test_the_best_option_and_its_figure_are_the_mean_of_the_draws_that_give_its_odds():
    comparison = compare(village(90, 4000.0))
    drawn = comparison.ledger.priced(drawn_values(comparison.ledger.ranges))
    table = pd.DataFrame(comparison.rows).set_index("option")
    mean_usd = pd.Series({name: one.backup_usd_per_home_month.mean() for name, one in drawn.items()})
    assert table[BACKUP].to_dict() == pytest.approx(mean_usd.to_dict())
    assert table.best[mean_usd[table.available & table.meets_target].idxmin()]
    assert table.chance_best[table.best].item() > 0.5


def test_a_town_does_not_leave_the_grid_for_a_short_line():
    table = judged(5000, 150_000.0, grid={"line_km": 0.1})
    assert not table.best["off_grid"] and table.chance_best["off_grid"] < 0.05


def test_draws_keep_their_median_or_their_mean_and_are_shared():
    ranges = dict.fromkeys(["pv_price", "controls", "a_later_one", "another"], Range(1, 2, 6))
    drawn = drawn_values(ranges | {"outage_rate": Range.with_mean(0.1, 1, 3)})
    rates = drawn["outage_rate"]
    assert len(rates) >= 500 and np.median(drawn["pv_price"]) == pytest.approx(2, abs=0.01)
    assert rates.mean() == pytest.approx(1, abs=0.001) and 0.1 < rates.min() < 0.15
    assert np.abs(np.corrcoef(list(drawn.values())) - np.eye(len(drawn))).max() < 0.12
    elsewhere = drawn_values({"outage_rate": Range.with_mean(0.5, 1, 1.2)})
    assert (elsewhere["outage_rate"].argsort() == rates.argsort()).all()


def test_a_ledger_is_read_by_the_lines_that_it_stores():
    stored = compare(village()).ledger.as_json()
    reordered = copy.deepcopy(stored)
    reordered["lines"] = ["a_later_line", *stored["lines"][::-1]]
    reordered["ranges"]["a_later_line"] = Range(0, 2, 4)._asdict()
    for name, account in reordered["accounts"].items():
        for costs in (account["costs"], *account["without_backup"]):
            costs[:] = [[0.0, *row[::-1]] for row in costs]
        account["costs"][0][0] = 10.0 * (name == "home_batteries")
    before, after = (verdicts_of(Ledger.from_json(content)) for content in (stored, reordered))
    for name in before:
        added_usd = after[name].backup_usd_per_home_month - before[name].backup_usd_per_home_month
        assert added_usd == pytest.approx(20 * (name == "home_batteries"), abs=1e-5)


@pytest.mark.parametrize("fixed", [False, True], ids=["drawn outages", "fixed windows"])
def test_losses_are_filed_under_the_length_of_their_outage(fixed):
    """A flat 10 kW, outages of 5 and 30 hours, and fuel for 12: the longer one loses 18 hours."""
    windows = [{"month": 2, "day": 1, "duration_h": 5}, {"month": 3, "day": 1, "duration_h": 30}]
    generator = {"fuel_curve": [0, 0.3, 0, 0, 0], "min_load": 0}
    outages = (
        {"model": "season", "windows": windows}
        if fixed
        else {"model": "custom", "rate_per_year": 1, "mean_duration_h": 35}
    )
    site = hamlet(np.full(8760, 10.0), outages=outages, generator=generator)
    outages = np.array([(744, 5, 1.0, 0), (1416, 30, 1.0, 0)], SHUTOFF)
    design = as_records(Design(generator_kw=60, tank_litres=12 * 3.001))
    (outcome,) = Scenario.of(site, outages).outcomes_with_backup(design)
    lost_kwh = {band: kwh for band, kwh in outcome.losses.unserved_kwh_by_length.items() if kwh}
    assert lost_kwh == pytest.approx({48: 180})
    today_kwh = Scenario.of(site, outages).today.losses.unserved_kwh_by_length
    assert {band: kwh for band, kwh in today_kwh.items() if kwh} == pytest.approx({8: 50, 48: 300})
    assert outcome.losses.dark_hours_by_length[48] == pytest.approx(18 / 35 * site.down_share.sum())
