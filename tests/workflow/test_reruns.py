"""What runs again after each kind of change, through the commands and their rules."""

import json
import platform
import shutil
from hashlib import sha256

import numpy as np
import pandas as pd
import pytest
import wuigrid

from tests.workflow.studies import CHECKOUT, HALF_INSIDE, INSIDE, OUTSIDE, contents, written_at

pytestmark = pytest.mark.slow

DESIGNS = {"design_communities", "price_options"}
TO_DESIGNS = ("--until", "designs")


def in_report(project):
    return set(pd.read_csv(project.results / "report/summary.csv", dtype=str).community_id)


def houses_of(project):
    return written_at(project.results, "houses/*/*/*.parquet")


def test_a_run_records_itself_and_a_repeat_does_nothing(undisturbed, finished):
    run = json.loads((undisturbed.results / "run.json").read_text())
    assert run["communities"] == {undisturbed.id_of(homes): "designed" for homes, _ in INSIDE}
    assert (run["format_version"], run["synthetic"], run["energyplus_version"][:2]) == (1, False, "25")
    assert run["processor"].endswith(f"({platform.machine()})")
    assert set(run["inputs"]) == {"footprints", "hazard_zones", "weather"}  # nothing of the demo's
    assert (
        run["inputs"]["footprints"][0]["sha256"]
        == sha256((undisturbed.inputs / "homes.csv").read_bytes()).hexdigest()
    )
    repeat = finished.run()
    assert not repeat.rules and "Nothing to do" in repeat.printed
    assert "Nothing to be done" in finished.snakemake(in_process=False).errors  # in a folder that was moved


def test_a_battery_price_reruns_designs_and_report_only(finished):
    outcome = finished.edit(battery={"usd_per_kwh": 50}).run()
    assert outcome.rules == DESIGNS | {"write_report"}
    assert outcome.touched == set(finished.statuses)


VALUES_AND_RANGES = {
    "finance": {"lost_load_usd_per_kwh": 30},
    "ranges": {"burial_chance": 0.9, "fuel_price": [0.5, 3]},
    "grid": {"line_km": 3, "line_usd_per_km": 900_000, "burial_usd_per_m": 250, "wires": "existing"},
    "options": {"allow": ["off_grid", "microgrid_shared_meter"]},
    "ownership": "single",
    "households": {"medical_share": 0.2, "well_share": 0.1, "solar_share": 0.5, "generator_share": 0.05},
}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_values_and_ranges_repeat_no_search_and_give_what_a_new_search_gives(finished, undisturbed):
    outcome = finished.edit(**VALUES_AND_RANGES).run()
    assert outcome.rules - {"write_conditions"} == {"price_options", "write_report"}

    name, results = finished.id_of(10), wuigrid.open_results(finished.results)
    site = wuigrid.community_site(finished.results, name)
    searched = wuigrid.optimise_site(site)
    for stored, direct in (
        (results.front(name), searched.front),
        (results.picks.query("community_id == @name"), searched.picks),
        (results.options.query("community_id == @name"), wuigrid.compare_options(site)),
    ):
        figures = [column for column in direct.select_dtypes("number") if column != "design_id"]
        np.testing.assert_allclose(stored[figures].astype(float), direct[figures], rtol=2e-6, atol=1e-6)
    assert results.picks.lost_load_usd_per_year.tolist() == pytest.approx(30 * results.picks.unserved_kwh)
    assert results.design(name)["wire_burial_usd"] == pytest.approx(250 * site.wire_m)
    assert set(results.options.query("best").option) == {"off_grid"}

    assert not finished.edit().run().searched
    assert contents(finished.results) == contents(undisturbed.results)


def test_the_value_of_lost_load_repeats_the_search_once_it_is_among_the_costs(finished):
    finished.edit(finance={"include_lost_load": True}).run(*TO_DESIGNS)
    finished.edit(finance={"include_lost_load": True, "lost_load_usd_per_kwh": 30})
    assert finished.run(*TO_DESIGNS).searched == set(finished.statuses)


def test_a_price_stated_at_its_default_is_certain_and_repeats_no_search(finished):
    def generator_range():
        ends = wuigrid.open_results(finished.results).ledger(finished.id_of(10))["ranges"]["generator_price"]
        return ends["low"], ends["high"]

    assert generator_range() == (0.7, 1.5)
    assert not finished.edit(generator={"usd_per_kw": 800}).run(*TO_DESIGNS).searched
    assert generator_range() == (1, 1)


def cut_short(path):
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:2]))


def changed_in_one_byte(path):
    whole = path.read_bytes()
    path.write_bytes(whole[:-2] + bytes([whole[-2] ^ 1]) + whole[-1:])


@pytest.mark.parametrize(
    ("pattern", "damage", "n_searched"),
    [
        ("conditions.csv", cut_short, 0),
        ("communities/*/*/options.csv", cut_short, 0),
        ("communities/*/*/picks.csv", changed_in_one_byte, 0),
        ("communities/*/*/quantities.json", changed_in_one_byte, 1),
        ("communities/*/design.receipt.json", changed_in_one_byte, 1),
        ("houses/*/*/*.parquet", cut_short, 0),
        ("conditions/communities/*.parquet", cut_short, 0),
        ("screening/sites.csv", cut_short, 0),
        ("report/communities/*.html", cut_short, 0),
        ("report/index.html", cut_short, 0),
    ],
    ids=lambda value: getattr(value, "__name__", None),
)
def test_a_damaged_file_is_made_again_from_the_step_that_wrote_it(finished, pattern, damage, n_searched):
    path = min(finished.results.glob(pattern))
    whole = path.read_bytes()
    damage(path)
    assert len(finished.run().searched) == n_searched
    assert path.read_bytes() == whole
    assert not finished.run().rules


def test_a_notebook_is_told_which_file_is_damaged(finished):
    cut_short(finished.results / "conditions.csv")
    cut_short(min(finished.results.glob("communities/*/*/options.csv")))
    results = wuigrid.open_results(finished.results)
    for table in ("conditions", "options"):
        with pytest.raises(wuigrid.InputError, match=rf"{table}\.csv is damaged.*Run the study again"):
            getattr(results, table)
    assert len(results.picks) == 6 * len(INSIDE)


def test_a_report_follows_designs_that_changed_in_an_earlier_run(finished):
    brief = finished.results / f"report/communities/{finished.id_of(10)}.html"
    before = brief.read_text(encoding="utf-8")
    finished.run("--community", finished.id_of(10), *TO_DESIGNS)  # which adds a sensitivity
    finished.run()
    assert brief.read_text(encoding="utf-8") != before


def test_a_hazard_threshold_designs_only_newcomers_and_the_report_drops_those_who_leave(finished):
    newcomer = finished.id_of(HALF_INSIDE[0])
    before = houses_of(finished)
    outcome = finished.edit(screening={"min_hazard_share": 0.4}).run()
    assert outcome.touched == {newcomer}
    assert houses_of(finished) == before
    assert newcomer in in_report(finished)
    assert not finished.edit().run().touched
    assert newcomer not in in_report(finished) | set(finished.statuses)
    assert not (finished.results / f"report/communities/{newcomer}.html").exists()
    assert (finished.results / "communities" / newcomer / "heat_pump/front.csv").exists()


def test_a_change_to_the_library_reruns_the_stages_that_use_it(finished, tmp_path):
    copy = tmp_path / "checkout"
    shutil.copytree(CHECKOUT / "pipeline", copy / "pipeline")
    for name in ("workflow", "resources", "config"):
        (copy / name).symlink_to(CHECKOUT / name)
    help_text = copy / "pipeline/wuigrid/settings/facility/choice.py"
    help_text.write_text(help_text.read_text().replace("What a new generator may burn.", "Its fuels."))
    assert not finished.run(*TO_DESIGNS, in_process=False, PYTHONPATH=str(copy / "pipeline")).touched
    with (copy / "pipeline/wuigrid/tariffs/bill.py").open("a") as module:
        module.write("# changed\n")
    outcome = finished.run(*TO_DESIGNS, in_process=False, PYTHONPATH=str(copy / "pipeline"))
    assert outcome.rules - {"write_conditions"} == DESIGNS
    assert outcome.touched == set(finished.statuses)


def test_one_community_is_redone_alone_to_the_same_result(finished, undisturbed):
    name = finished.id_of(10)
    outcome = finished.run("--community", name)
    assert (outcome.rules, outcome.touched) == (DESIGNS | {"write_report"}, {name})
    assert in_report(finished) == set(finished.statuses)
    before, after = contents(undisturbed.results), contents(finished.results)
    assert {file for file in after if after[file] != before.get(file)} == {
        *(f"communities/{name}/{record}.json" for record in ("community", "designed")),
        *(f"communities/{name}/{step}.receipt.json" for step in ("design", "pricing")),
        f"communities/{name}/heat_pump/sensitivity.csv",
    }


def test_redoing_one_community_marks_those_that_a_new_price_leaves_behind(finished):
    name = finished.id_of(10)
    for _ in range(2):  # asked for by name, it is redone even when nothing has changed
        assert finished.edit(battery={"usd_per_kwh": 50}).run("--community", name, *TO_DESIGNS).touched == {
            name
        }
    assert finished.statuses == dict.fromkeys(finished.statuses, "out_of_date") | {name: "designed"}
    assert finished.edit().run(*TO_DESIGNS).touched == {name}  # though its old batch has not changed
    assert set(finished.statuses.values()) == {"designed"}


def test_the_plain_target_designs_a_rejected_cluster_in_a_fresh_folder(fresh, undisturbed):
    name = undisturbed.id_of(OUTSIDE[0])
    assert fresh.snakemake(f"community_{name}").touched == {name}
    assert fresh.statuses == dict.fromkeys(undisturbed.statuses, "not_designed") | {name: "designed"}
    assert (fresh.results / f"report/communities/{name}.html").exists()


def test_entries_redo_their_communities_alone_and_follow_their_files(finished):
    cheap, metered = finished.id_of(12), finished.id_of(8)
    meter = finished.folder / "meter.csv"
    meter.write_text("kW\n" + "5\n" * 8760)
    drawn = [[-122.405, 37.58], [-122.39, 37.58], [-122.39, 37.59], [-122.405, 37.59]]
    entries = {
        cheap: {"battery": {"usd_per_kwh": 50}},
        metered: {"load_file": "meter.csv"},
        "lane": {"outline": drawn},
    }
    before = houses_of(finished)
    outcome = finished.edit(communities=entries).run(*TO_DESIGNS)
    assert outcome.touched == set(entries)
    assert houses_of(finished) == before

    meter.write_text("kW\n" + "7\n" * 8760)
    outcome = finished.run(*TO_DESIGNS)
    assert (outcome.rules, outcome.touched) == (DESIGNS | {"read_given_file", "write_conditions"}, {metered})
    design = json.loads((finished.results / "communities" / metered / "metered/design.json").read_text())
    assert design["yearly_kwh"] == pytest.approx(7 * 8760)


def test_another_heating_option_simulates_that_house_alone(finished, undisturbed):
    outcome = finished.edit(loads={"heating": ["heat_pump", "gas"]}).run("--until", "loads")
    assert (outcome.rules, outcome.touched) == ({"simulate_station", "write_conditions"}, set())
    houses = [
        written_at(finished.results, f"houses/*/*/{option}-*.parquet") for option in ("gas", "heat_pump")
    ]
    assert len(houses[0]) == 1 and houses[1] == written_at(undisturbed.results, "houses/*/*/*.parquet")


def test_deleted_results_are_made_again(finished, undisturbed):
    gone, damaged = finished.id_of(9), finished.id_of(11)
    shutil.rmtree(finished.results / "communities" / gone)
    (finished.results / "communities" / damaged / "heat_pump/survival.csv").unlink()
    next(finished.results.glob("houses/*/*/*.parquet")).unlink()
    assert finished.run(*TO_DESIGNS).touched == {gone, damaged}
    assert not finished.run(*TO_DESIGNS).rules
    assert contents(finished.results) == contents(undisturbed.results)


def test_results_copied_without_their_hidden_records_still_follow_the_study(finished):
    shutil.rmtree(finished.results / ".snakemake")
    assert "3 eligible" in finished.edit(screening={"max_buildings": 10}).run("--until", "screen").printed


def test_one_failure_is_named_and_costs_no_other_its_result(finished):
    name = finished.id_of(9)
    (finished.folder / "meter.csv").write_text("kW\n5\n6\n")
    outcome = finished.edit(communities={name: {"load_file": "meter.csv"}}).run(status=1)
    assert f"Could not design {name}: " in outcome.errors and "meter.csv" in outcome.errors
    assert "write_report" in outcome.rules
    assert sorted(finished.statuses.values()) == ["designed"] * 4 + ["failed"]
    again = finished.snakemake("designs", status=1)
    assert again.touched == {name} and f"Could not design {name}: " in again.errors
