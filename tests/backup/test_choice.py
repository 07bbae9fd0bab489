"""A facility without a method: its costs against cases worked out here, and what moves its verdict."""

import json
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from wuigrid import year
from wuigrid.backup.choice import metered_site, plants
from wuigrid.backup.run import run_facility, run_method
from wuigrid.backup.site import read_site
from wuigrid.errors import InputError
from wuigrid.io.results.backup import BackupResults
from wuigrid.io.study_file import read_settings
from wuigrid.microgrid.model.design import NEVER_USD, Design, as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.outages.events import OutagePattern
from wuigrid.outages.local import PREFIXES, pattern_columns
from wuigrid.report.backup.choice import Answer
from wuigrid.report.backup.page import facility_headline, write_backup_page
from wuigrid.settings.facility.file import Facility

from tests.settings.cases import with_keys

DAY_KW = [8.0] * 7 + [20.0] * 10 + [12.0] * 7
CLINIC = {"name": "clinic", "load": {"daily_kw": DAY_KW}}
NO_STORAGE, NO_FUEL = {"battery.max_kwh": 0}, {"generator.sizes_kw": []}
FLAT = {"tariff.periods": [{"usd_per_kwh": 0.4}], "tariff.export_periods": [{"usd_per_kwh": 0.05}]}


@cache
def _results(keys_json):
    facility = Facility(**with_keys(CLINIC, json.loads(keys_json)))
    found = run_method(read_site(facility))
    outages = {"outages": found.tables["site"].assign(p90_h=80)}
    return BackupResults(
        facility.model_dump(mode="json"), found.summary, found.tables | outages, found.warnings
    )


def results(keys):
    return _results(json.dumps(keys))


def rows(keys):
    return results(keys).summary.set_index("option")


def best(keys):
    (row,) = rows(keys).query("best").itertuples()
    return row


@pytest.fixture
def short_search(monkeypatch):
    """For tests that do not judge how well panels and batteries are sized."""
    monkeypatch.setattr(metered_site, "_EVALUATIONS", 3000)
    monkeypatch.setattr(plants, "_GENERATIONS_WITHOUT_BACKUP", 10)


def worth(escalation=0.0):
    """Of a dollar at the end of each of 25 years, at 3.65%."""
    return sum(((1 + escalation) / 1.0365) ** n for n in range(1, 26))


def yearly_usd(rated_kw, tank_litres, running_h, litres, bill_usd):
    """One set that lasts the 25 years, with 12 hours of tests."""
    capital_usd = 5000 + 800 * rated_kw + 2.6 * tank_litres
    upkeep_usd = rated_kw * (20 + 0.02 * (running_h + 12))
    running_usd = 1.32 * litres * worth(-0.0052) + bill_usd * worth(-0.0082)
    return capital_usd, (capital_usd + running_usd) / worth() + upkeep_usd


def test_a_generators_costs_match_a_case_worked_out_by_hand():
    window = {"month": 1, "day": 10, "duration_h": 48}
    keys = {
        "outages": {"model": "season", "windows": [window]},
        "generator.fuel_curve": [0.05, 0.25, 0, 0, 0],
    }
    diesel = rows(keys | FLAT | NO_STORAGE).loc["diesel_generator"]
    # 20 kW and a swing of 3.5 times its root need 35.7 kW, so 40; 72 hours at 12 litres is 864, rounded up.
    assert (diesel.generator_kw, diesel.tank_litres) == (40, 870)
    dark_kwh = 2 * sum(DAY_KW)
    litres = 48 * 0.05 * 40 + 0.25 * dark_kwh + 12 * 40 * (0.05 + 0.25 * 0.3)
    bill_usd = 0.4 * (365 * sum(DAY_KW) - dark_kwh)
    capital_usd, cost_usd = yearly_usd(40, 870, 48, litres, bill_usd)
    assert diesel.fuel_litres == pytest.approx(litres)
    assert diesel.capital_usd == pytest.approx(capital_usd)
    assert diesel.yearly_cost_usd == pytest.approx(cost_usd)
    assert diesel.backup_usd_per_year == pytest.approx(cost_usd - bill_usd * worth(-0.0082) / worth())
    # It starts 98.6% of the time, and then lasts 1,100 hours on average.
    assert diesel.ride_through_share_with_failures == pytest.approx(0.9856 * np.exp(-48 / 1100), abs=0.007)


@pytest.mark.slow
def test_the_reference_clinics_yearly_cost_matches_a_case_worked_out_by_hand(reference_data, short_search):
    facility = read_settings(reference_data.parent / "cases/backup/clinic.yaml", Facility)
    site = read_site(facility)
    summary = run_method(site).summary
    (row,) = summary.query("best").itertuples()
    assert (row.option, row.generator_kw, row.tank_litres) == ("diesel_generator", 50, 1300)

    outages, down = site.outages.sample(20_000, np.random.default_rng(5)), np.zeros(2 * 8760)
    for start, hours in zip(outages.start_h.astype(int), outages.duration_h.round().astype(int), strict=True):
        down[start : start + hours] += site.outages.rate_per_year / 20_000
    down = down.reshape(2, -1).sum(axis=0)
    # Azinfar's gallons an hour for 40 and 60 kW, from idling (extrapolated) to full load
    per_kw = (np.array([0.9, 1.6, 2.3, 3.2, 4.0]) / 40 + np.array([0.7, 1.8, 2.9, 3.8, 4.8]) / 60) / 2
    litres_at = lambda load: np.interp(load, np.linspace(0, 1, 5), per_kw * 50 * 3.785)  # noqa: E731
    litres = down @ litres_at(np.maximum(site.load_kw / 50, 0.15)) + 12 * litres_at(0.3)
    clock = year.clock_hours()
    hour, summer = year.HOUR_OF_DAY[clock], np.isin(year.MONTH[clock], [6, 7, 8, 9])
    period = (hour >= 15).astype(int) + ((hour >= 16) & (hour < 21))
    price = np.array([[0.28468, 0.29854, 0.32063], [0.33358, 0.39026, 0.55214]])[summer.astype(int), period]
    bill_usd = (site.load_kw * (1 - down)) @ price + 365 * 0.79343
    capital_usd, cost_usd = yearly_usd(50, 1300, down.sum(), litres, bill_usd)
    assert row.capital_usd == pytest.approx(capital_usd)
    assert row.fuel_litres == pytest.approx(litres, rel=0.02)
    assert row.yearly_cost_usd == pytest.approx(cost_usd, rel=0.001)
    assert row.backup_usd_per_year == pytest.approx(cost_usd - bill_usd * worth(-0.0082) / worth(), rel=0.005)


def test_what_is_owned_is_judged_and_only_what_it_lacks_is_bought():
    def owning(rated_kw, litres):
        return NO_STORAGE | {"existing": {"generator_kw": rated_kw, "tank_litres": litres}}

    assert best(owning(40, 1500)).Index == "do_nothing"
    assert Answer(results(owning(40, 1500))).headline.startswith("Buy nothing")
    fuel = best(owning(40, 100))
    assert fuel.added_generator_kw == 0 and fuel.tank_litres == 100 + fuel.added_tank_litres
    assert fuel.capital_usd == pytest.approx(2.6 * fuel.added_tank_litres)
    second = best(owning(20, 1500))
    assert (second.generator_sets, second.capital_usd) == (2, pytest.approx(5000 + 20 * 800))
    replaced = best(owning(3, 50))
    assert (replaced.generator_sets, replaced.added_generator_kw) == (1, 40)
    assert "in place of the present one" in Answer(results(owning(3, 50))).headline


def test_owned_panels_lower_the_bill_and_leave_the_generator_as_it_was():
    keys = NO_STORAGE | {"weather": "bundled"}
    without, beside = best(keys), best(keys | {"existing.pv_kw": 20})
    assert beside.yearly_cost_usd < without.yearly_cost_usd - 3000
    for column in ("capital_usd", "fuel_litres", "backup_usd_per_year"):
        assert getattr(beside, column) == pytest.approx(getattr(without, column))


def test_the_verdict_moves_with_its_causes():
    usual = best(NO_STORAGE)
    assert (usual.Index, usual.generator_sets) == ("diesel_generator", 1)
    critical = best(NO_STORAGE | {"choice.target_ride_through_share": 0.98})
    assert critical.generator_sets > 1 and critical.ride_through_share_with_failures >= 0.98
    pump = best(NO_STORAGE | {"island.motor_start_kva": 120})
    assert pump.generator_kw == 80 and pump.largest_motor_start_kva >= 120
    assert best(NO_STORAGE | {"generator.fuel_usd_per_litre": 5}).Index == "propane_generator"
    assert best(NO_STORAGE | {"load": {"kw": 0.3}}).Index == "propane_generator"  # a diesel would foul
    assert best(NO_STORAGE | {"outages.critical_share": 0.4}).generator_kw < usual.generator_kw


def test_an_owned_battery_makes_the_generator_smaller():
    helped = best(NO_STORAGE | {"existing": {"battery_kwh": 54, "battery_kw": 20}})
    # The peak of 35.7 kW less the battery's 20 is 15.7, and the day's 20 kW must be carried for ten hours.
    assert 20 <= helped.generator_kw < best(NO_STORAGE).generator_kw


def test_an_old_generators_breakdowns_are_not_a_new_ones():
    old = {"generator_kw": 40, "tank_litres": 1500, "mean_hours_to_failure": 50}
    found = rows(NO_STORAGE | {"existing": old})["ride_through_share_with_failures"]
    assert found["do_nothing"] < 0.6
    assert found["diesel_generator"] == best(NO_STORAGE).ride_through_share_with_failures


def test_a_target_that_one_spare_cannot_reach_gets_two():
    keys = NO_STORAGE | {"choice.target_ride_through_share": 0.999}
    row = best(keys)
    # A set fails in one shutoff in 20, so one of two spares is needed in over one in 1,000.
    assert row.generator_kw * (1 - 2 / row.generator_sets) >= 35.7
    assert row.capital_usd < 3 * (5000 + 40 * 800)
    assert "spare" not in dict(Answer(results(keys)).points())["Breakdowns."]
    capped = Answer(results(keys | {"generator.max_sets": 2}))
    assert capped.headline.startswith("No option")
    assert capped.rows["diesel_generator"].generator_sets == 2
    assert "Savings on bills." not in dict(capped.points())


def test_a_saving_on_an_oversized_generator_is_not_given_as_a_negative_price():
    answer = Answer(results(NO_STORAGE | {"existing": {"generator_kw": 500, "tank_litres": 1000}}))
    assert answer.chosen.backup_usd_per_year < 0 and "a year less than today" in answer.headline
    assert "−" not in answer.headline + dict(answer.points())["Why."]


def test_a_mix_that_is_only_the_generator_needs_no_tariff():
    assert rows(NO_STORAGE).loc["best_mix", ["available", "best"]].tolist() == [True, False]


def test_what_the_prices_leave_out_is_said():
    window = {"model": "season", "windows": [{"month": 1, "day": 10, "duration_h": 48}]}
    keys = {"outages": window | {"critical_share": 0.5}, "choice.fuels": ["propane"]}
    found = results(NO_STORAGE | keys | {"island.load_control": True})
    answer = Answer(found)
    checks = " ".join(answer.checks())
    assert "the longest outage lasts 48 hours" in dict(answer.points())["Why."]
    assert "Only 50% of the load" in checks and "filled to 80%" in checks
    assert any("priced as for one home" in warning for warning in found.warnings)


def test_diesels_that_must_all_run_for_a_pump_foul_as_one_would():
    found = rows(NO_STORAGE | {"island.motor_start_kva": 300})
    # The start takes 168 kW, of which the mean of 14 kW is 8%, however it is split.
    assert not found.at["diesel_generator", "available"]
    assert found.at["generator_with_spare", "fuel"] == "propane"


def test_more_fuel_for_an_owned_diesel_is_not_hidden_by_a_new_one_that_would_foul():
    keys = {"load": {"kw": 0.3}, "existing": {"generator_kw": 25, "tank_litres": 20}}
    diesel = rows(NO_STORAGE | keys).loc["diesel_generator"]
    assert diesel.available and diesel.meets_target and diesel.added_generator_kw == 0


def test_beside_sudden_outages_the_share_ridden_through_is_called_the_shutoffs():
    usual = results(NO_STORAGE)
    both = Answer(replace(usual, summary=usual.summary.assign(other_ride_through_share_with_failures=0.5)))
    assert "of outages," in Answer(usual).headline and "of safety shutoffs," in both.headline
    assert "50% of other outages" in dict(both.points())["Breakdowns."]


def test_a_large_sites_headline_offers_the_spare():
    assert "spare" not in Answer(results(NO_STORAGE)).headline
    assert "have a spare" in Answer(results(NO_STORAGE | {"load": {"kw": 900}})).headline


def test_a_meters_short_peaks_are_carried():
    pumping = [60.0, 0, 0, 0] * 24  # 15 kW by the hour
    assert best(NO_STORAGE | {"load.daily_kw": pumping}).generator_kw >= 60


def test_where_nothing_meets_the_targets_the_headline_says_so():
    keys = NO_STORAGE | {"generator.sizes_kw": [10], "generator.max_sets": 1}
    assert not rows(keys)["best"].any()
    assert Answer(results(keys)).headline.startswith("No option serves 99%")


@pytest.mark.slow
def test_the_mix_may_be_best_only_on_the_facilitys_own_tariff(short_search):
    keys = {"weather": "bundled", "choice.islanding_share": 0}
    stand_in, own = rows(keys), rows(keys | FLAT)
    assert stand_in["backup_usd_per_year"].drop("do_nothing").idxmin() == "best_mix"
    assert not stand_in.at["best_mix", "available"] and stand_in.at["diesel_generator", "best"]
    assert own.at["best_mix", "best"] and own.at["best_mix", "backup_usd_per_year"] > 0
    assert own["yearly_cost_usd"].idxmin() == "best_mix"
    assert rows(keys | FLAT | {"choice.islanding_share": 0.6}).at["diesel_generator", "best"]


@pytest.mark.slow
def test_the_search_does_as_well_as_trying_every_number_of_modules_and_panels():
    keys = NO_FUEL | {"weather": "bundled", "load": {"kw": 0.5}, "choice.target_ride_through_share": 0}
    found = rows(keys)
    site = metered_site.metered_site(read_site(Facility(**with_keys(CLINIC, keys))))
    full = {"reserve_soc": 1, "grid_charge_soc": 1, "grid_charge_below_usd_per_kwh": NEVER_USD}
    sizes = product(
        np.arange(0, site.settings.pv.max_kw, 0.2), range(1, 10), ({}, {"reserve_soc": 0.8}, full)
    )
    designs = as_records(*(Design(kw, 0, 13.5 * n, 11.5 * n, **rule) for kw, n, rule in sizes))
    scores = score(site, designs, shutoff_sets(site).fresh)
    cost_usd = np.where(scores["shutoff_served_share"] >= 0.99, scores["npc_usd"] / worth(), np.inf)
    for option, least_usd in (
        ("battery", cost_usd[designs["pv_kw"] == 0].min()),
        ("pv_battery", cost_usd.min()),
    ):
        assert 0.9 * least_usd < found.at[option, "yearly_cost_usd"] < 1.005 * least_usd
        assert found.at[option, "served_share"] >= 0.99


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_headline_the_rows_and_the_lines_of_cost_agree(seed, short_search):
    rng = np.random.default_rng(seed)
    day_kw = (10 ** rng.uniform(-1, 3) * rng.uniform(0.3, 1, 24)).tolist()
    owned = [
        {"pv_kw": max(day_kw)},
        {"battery_kwh": 3 * max(day_kw), "battery_kw": max(day_kw)},
        {"generator_kw": 0.7 * max(day_kw), "tank_litres": 9},
    ]
    keys = {
        "weather": "bundled",
        "load.daily_kw": day_kw,
        "outages": {"model": "custom", "rate_per_year": 3, "mean_duration_h": 10 ** rng.uniform(0, 1.7)},
        "existing": {
            key: size for at, part in enumerate(owned) if seed >> at & 1 for key, size in part.items()
        },
        "island.load_control": bool(seed == 3),
    }
    found = results(keys | (FLAT if seed % 2 else {}))
    summary, answer = found.summary.set_index("system"), Answer(found)
    by_line = found.tables["costs"].groupby("system")["usd_per_year"].sum()
    assert summary["yearly_cost_usd"].to_numpy() == pytest.approx(by_line[summary.index].to_numpy(), rel=1e-9)
    meets = (summary["served_share"] >= 0.99) & (summary["ride_through_share_with_failures"] >= 0.9)
    assert summary["meets_target"].equals(meets) and meets.drop("Doing nothing").all()
    cheapest = summary[meets & summary["available"]]["backup_usd_per_year"].idxmin()
    assert answer.chosen.system == cheapest and summary["chance_best"].sum() == pytest.approx(1)
    assert (summary["backup_usd_per_year"] >= -0.01 * summary["yearly_cost_usd"].max()).all()
    assert "–" not in " ".join([answer.headline, *answer.checks(), *(text for _, text in answer.points())])


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"existing.generator_kw": 20}, "generator_kw and tank_litres can do nothing without each other"),
        ({"existing.mean_hours_to_failure": 20}, "without generator_kw"),
        ({"generator.fuel": "propane"}, "under choice.fuels"),
        ({"coverage.years": 3}, "coverage has no effect without its method"),
        ({"method": "coverage", "battery.min_soc": 0.1}, "battery has no effect with method coverage"),
        ({"method": "coverage", "weather": "bundled", "pv.max_kw": 3}, "pv.max_kw has no effect with method"),
        ({"pv.max_kw": 3}, "pv has no effect without PV"),
        ({"discount_rate": 0.1, "finance.discount_rate": 0.2}, "not both"),
        ({"outages.model": "local"}, "needs a position"),
        (NO_FUEL | {"choice.fuels": ["propane"]}, "choice.fuels has no effect"),
    ],
)
def test_a_key_that_cannot_matter_is_refused(keys, said):
    with pytest.raises(ValueError, match=said):
        Facility(**with_keys(CLINIC, keys))


def test_an_accent_saved_apart_from_its_letter_names_the_same_folder():
    assert Facility(**CLINIC | {"name": "Cli\u0301nica"}).name == "Cl\u00ednica"


def test_a_place_with_no_outage_on_record_gets_the_states_and_says_so(tmp_path):
    never = OutagePattern(0.0, np.full(12, 1 / 12), np.full(24, 1 / 24), np.ones_like)
    place = {key: value for kind in PREFIXES for key, value in pattern_columns(kind, never, 0).items()}
    keys = NO_STORAGE | {"weather": "bundled", "position": {"latitude": 39.7, "longitude": -121.8}}
    known = {"outage_years": "2019", "warnings": ["Rows of /home/me/log.csv were left out."]}
    found = run_facility(Facility(**with_keys(CLINIC, keys)), tmp_path, place | known)
    assert "no outages here (2019)" in " ".join(found.warnings)
    write_backup_page(tmp_path)
    assert "Rows of log.csv" in (tmp_path / "index.html").read_text()
    assert facility_headline(tmp_path).startswith("No outage is on record here")
    assert found.summary.query("best")["backup_usd_per_year"].item() == pytest.approx(
        best(NO_STORAGE).backup_usd_per_year
    )


def test_a_position_outside_a_study_is_not_passed_over():
    placed = CLINIC | {"position": {"latitude": 39.8, "longitude": -121.6}}
    with pytest.raises(InputError, match="Only a study knows"):
        read_site(Facility(**placed))
    whole = Facility(**placed | {"weather": "bundled", "outages": {"model": "psps"}})
    assert "position counts only in a study" in read_site(whole).warnings[-1]


ONLY_A_BATTERY = NO_FUEL | {
    "load": {"kw": 100},
    "battery": {"max_kw_per_kwh": 4, "usd_per_kwh": 500, "usd_per_kw": 500},
}


def test_outages_of_minutes_get_a_battery_for_minutes(short_search):
    window = {"month": 1, "day": 10, "duration_h": 1 / 3}
    keys = ONLY_A_BATTERY | {"outages": {"model": "season", "windows": [window]}}
    # 100 kW for twenty minutes and a quarter more, from cells of which 90% x 80% x 94.87% reaches the load
    needed_kwh = 100 / 3 * 1.25 / (0.9 * 0.8 * 0.9487)
    battery = rows(keys).loc["battery"]
    assert battery.meets_target and needed_kwh <= battery.battery_kwh < 1.1 * needed_kwh
    survival = results(keys).tables["survival"].query("system == 'Battery'").set_index("hours").survival
    assert survival[1] == 0  # it is not said to last an hour


def test_a_few_long_outages_among_flickers_keep_the_step_at_an_hour():
    site = metered_site.metered_site(read_site(Facility(**CLINIC)))

    def step_h(quantile_h):
        outages = replace(site.outages, duration_quantile_h=quantile_h)
        return metered_site._outage_step_h(replace(site, outages=outages))

    assert step_h(lambda shares: np.full(len(shares), 0.1)) == 0.1
    assert step_h(lambda shares: np.where(shares > 0.9995, 48, 0.1)) == 1


def test_a_small_battery_never_makes_a_generator_worse():
    generator = {"generator_kw": 40, "tank_litres": 3000}

    def served_share(existing):
        site = metered_site.metered_site(read_site(Facility(**CLINIC, existing=existing)))
        return score(site, as_records(site.owned), shutoff_sets(site).refining)["shutoff_served_share"].item()

    assert served_share(generator | {"battery_kwh": 10, "battery_kw": 5}) >= served_share(generator) > 0.99
