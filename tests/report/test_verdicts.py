"""The verdicts that a reader sees, against options.csv and against Python's pricing of the same designs."""

import os
import re
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from wuigrid.io.results.reader import open_results
from wuigrid.options.comparison import compare
from wuigrid.options.pricing.ledger import Ledger
from wuigrid.options.pricing.uncertainty import central_values, drawn_values
from wuigrid.report import words
from wuigrid.report.build import write_report
from wuigrid.report.compare import compare_runs
from wuigrid.runner.conditions_table import COLUMNS

from tests.options.test_verdicts import village
from tests.report.made_up import make_results, redesign
from tests.report.reading import figure_in, two_digits_of, words_of
from tests.report.test_browser import open_atlas

BACKUP = "backup_usd_per_home_month"
CELLS = """rows => rows.map(row => [row.dataset.id ?? row.dataset.option, Object.fromEntries(
    [...row.cells].map(cell => [cell.dataset.key, cell.innerText.trim().split("\\n")]))])"""
# What is set on the page, and the same for Python
MOVES = [
    ({"controls": "2"}, {"controls": 0.2}),
    ({"controls": "6", "buried": "1"}, {"controls": 0.6, "buried_wires": 1}),
    ({"controls": "1", "buried": "0"}, {"controls": 0.1, "buried_wires": 0}),
    ({"rate": "35"}, {"outage_rate": 3.5}),
    ({"grant": "60", "rate": "2"}, {"grant": 0.6, "outage_rate": 0.2}),
]


@pytest.fixture(params=["made up", "Butte"])
def run(request):
    if request.param == "made up":
        return open_results(request.getfixturevalue("mixed").root)
    if not (folder := os.environ.get("WUIGRID_BUTTE_RESULTS")):
        pytest.skip("needs a finished Butte run: set WUIGRID_BUTTE_RESULTS to its results folder")
    return open_results(Path(folder).resolve())


def best_of(run):
    return run.options.query("best and heating == 'as_is'").set_index("community_id")


def ledgers_of(run):
    return {name: Ledger.from_json(run.ledger(name)) for name in run.designed_for}


def granted(ledger, share):
    """The ledger once a grant has paid this share of all the first capital that nothing else pays."""

    def paid(costs):
        monthly_usd = dict(costs.monthly_usd)
        for line, usd in costs.after_incentives_usd.items():
            monthly_usd[line] -= share * usd / ledger.months
        return replace(costs, monthly_usd=monthly_usd)

    accounts = {
        name: replace(each, costs=paid(each.costs), without_backup=list(map(paid, each.without_backup)))
        for name, each in ledger.accounts.items()
    }
    return replace(ledger, accounts=accounts)


def monthly(*usd):
    return pytest.approx(list(usd), abs=2.501)


def figures_in(cell):
    return [figure_in(part) for line in cell for part in line.split(" to ")]


def test_the_atlas_and_a_brief_show_the_verdicts_and_ranges_of_options_csv(page, run, without_charts):
    open_atlas(page, run.layout.root)
    shown = dict(page.locator("#verdicts tbody tr").evaluate_all(CELLS))
    for name, row in best_of(run).iterrows():
        label, sure = shown[name]["best_option"]
        assert (label, figure_in(sure)) == (
            words.OPTIONS[row.option],
            pytest.approx(row.chance_best, abs=0.0051),
        )
        assert figures_in(shown[name][BACKUP]) == monthly(*row[[BACKUP, f"{BACKUP}_p10", f"{BACKUP}_p90"]])
    page.goto((run.layout.report / f"communities/{name}.html").as_uri())
    assert words.OPTION_PHRASES[row.option] in page.inner_text("#verdict")
    shown = dict(page.locator("#options tbody tr").evaluate_all(CELLS))
    for row in run.options.query("community_id == @name and heating == 'as_is'").iloc[1:].to_dict("records"):
        cells, ends = shown[row["option"]], ("", "_p10", "_p90")
        assert figures_in(cells[BACKUP]) == monthly(*(row[BACKUP + end] for end in ends))
        assert figures_in(cells["capital_usd"]) == [two_digits_of(row["capital_usd" + end]) for end in ends]


def test_moving_an_assumption_gives_what_python_gives(page, run, without_charts):
    open_atlas(page, run.layout.root)
    scores = pd.read_csv(run.layout.report / "summary.csv", index_col="community_id").vulnerability
    weight = 1 + run.run["study"]["report"]["vulnerability_weight"] * scores.fillna(0.5)
    as_studied, n_changed = page.inner_text("#verdicts"), 0
    for controls, moved in MOVES:
        for name, value in controls.items():
            (page.select_option if name == "buried" else page.fill)(f"#what-if [name={name}]", value)
        shown, per_hour = dict(page.locator("#verdicts tbody tr").evaluate_all(CELLS)), {}
        for name, ledger in ledgers_of(run).items():
            values = drawn_values(ledger.ranges)
            values |= {key: moved.get(key, 1) * values[key] for key in ("controls", "outage_rate")}
            if "buried_wires" in moved:
                values["buried_wires"] = np.full_like(values["buried_wires"], moved["buried_wires"])
            priced = granted(ledger, moved.get("grant", 0)).priced(values)
            priced = {key: one.mean() for key, one in priced.items()}
            option = ledger.best(priced).item()
            usd = priced[option].backup_usd_per_home_month.item()
            hours = ledger.accounts[option].spared_hours_per_year * moved.get("outage_rate", 1)
            assert shown[name]["best_option"] == [words.OPTIONS[option]]
            assert figures_in(shown[name][BACKUP]) == monthly(usd)
            assert figure_in(shown[name]["best_capital_usd"][0]) == two_digits_of(
                priced[option].capital_usd.item()
            )
            per_hour[name] = 12 * usd / hours / weight[name]
            n_changed += option != best_of(run).option[name]
        assert np.diff([per_hour[name] for name in list(shown)[: len(per_hour)]]).min() > -1e-4
        page.click("#as-studied")
        assert page.inner_text("#verdicts") == as_studied
    assert n_changed > 3


@pytest.mark.slow
def test_that_grant_is_the_one_that_a_study_sets():
    plain, paid = (compare(village(finance={"incentive_share": share})).ledger for share in (0, 0.4))
    values = central_values(plain.ranges)
    without, by_slider, by_study = (ledger.priced(values) for ledger in (plain, granted(plain, 0.4), paid))
    for option in ("home_generators", "microgrid_own_meters"):  # the grant does not change their sizes
        usd = by_slider[option].backup_usd_per_home_month
        assert usd == pytest.approx(by_study[option].backup_usd_per_home_month, rel=0.01)
        assert usd < 0.85 * without[option].backup_usd_per_home_month


def test_the_headline_adds_up_the_best_options_draw_by_draw(mixed):
    run = open_results(mixed.root)
    best, homes = best_of(run), run.communities.set_index("community_id").n_homes
    text = words_of(mixed.report / "index.html")
    with_microgrid = best.index[best.option == "microgrid_own_meters"]
    assert f"14 small communities in fire country, with {homes.sum()} homes" in text
    assert f"a microgrid in {len(with_microgrid)} ({homes[with_microgrid].sum()} homes)" in text
    by_draw = [
        ledger.priced(drawn_values(ledger.ranges))[best.option[name]].capital_usd
        for name, ledger in ledgers_of(run).items()
    ]
    middle, low, high = re.search(r"That costs (.*?) to build \(likely (.*?) to (.*?)\)", text).groups()
    assert figure_in(middle) == two_digits_of(best.capital_usd.sum())
    assert [figure_in(low), figure_in(high)] == list(
        map(two_digits_of, np.percentile(sum(by_draw), [10, 90]))
    )
    assert "the design failed: 0.5 miles NE of Elk Spring" in text
    assert (
        "keeps 40 of the 1,000 buildings in very high hazard zones: 900 are in settlements that are too"
        in text
    )


def test_the_exports_carry_the_verdicts_and_their_ranking(mixed):
    best = best_of(open_results(mixed.root))
    summary = pd.read_csv(mixed.report / "summary.csv").dropna(subset="best_option").set_index("community_id")
    assert summary.best_option.to_dict() == best.option.to_dict()
    assert summary[BACKUP].to_dict() == pytest.approx(best[BACKUP].to_dict(), rel=0.005)
    weighted = best[BACKUP] / (1 + 3 * summary.vulnerability)  # all are dark for as long
    assert weighted[summary.backup_rank.sort_values().index].is_monotonic_increasing
    assert summary.chance_near_top.sum() == pytest.approx(3, abs=0.02)  # a quarter of ten, in every draw
    sheets = pd.read_excel(mixed.report / "summary.xlsx", sheet_name=None)
    assert set(sheets["Verdicts"]["Best option"].dropna()) == set(best.option.map(words.OPTIONS))
    tables = (
        pd.read_csv(mixed.report / "options.csv"),
        gpd.read_file(mixed.report / "communities.gpkg", layer="options"),
    )
    assert {len(table) for table in (*tables, sheets["Options"])} == {10 * 2 * 6}


def test_compare_names_the_verdicts_that_changed(tmp_path):
    before, after = (make_results(tmp_path / name, 4) for name in "ab")
    name = best_of(open_results(before.root)).query("option == 'home_generators'").index[0]
    redesign(after, name, price=30)
    changed = compare_runs(before.root, after.root).split("Verdicts that changed\n")[1].split("\n\n")[0]
    assert re.fullmatch(rf"  {name} \(.*\): home generators \(.*\) -> microgrid, own meters \(.*\)", changed)


def test_results_of_format_1_can_be_compared_with_todays(tmp_path):
    released = Path(__file__).parents[1] / "stored/format_1/results"
    text = compare_runs(released, make_results(tmp_path, 2).root)
    assert "9q9j20s" in text and "c1" in text


def test_without_a_hazard_test_the_headline_claims_no_fire_country(tmp_path, without_exports):
    layout = make_results(tmp_path, 2, report={"figures": False}, screening={"min_hazard_share": 0})
    write_report(layout.root)
    assert "2 small communities, in hazard zones or not, with" in words_of(layout.report / "index.html")


def test_a_saving_from_leaving_the_grid_has_its_condition_and_hides_no_other_cost(tmp_path):
    layout = make_results(tmp_path, 2, report={"figures": False})
    path = layout.community("c0") / "as_is/options.csv"
    table = pd.read_csv(path).set_index("option").assign(best=False)
    table.loc["off_grid", ["available", "best", BACKUP, "chance_best"]] = True, True, -1160, 1
    table.to_csv(path)
    assert "−$" not in words_of(write_report(tmp_path)).split("What if")[0].split("if that is required")[1]
    brief = words_of(layout.report / "communities/c0.html")
    assert "would save $1,160 a home a month, if the utility would otherwise bury the line" in brief


def test_without_a_line_leaving_the_grid_is_only_a_row(mixed):
    assert "eaving the grid" not in words_of(mixed.report / "index.html").split("Assumptions and limits")[0]
    assert words_of(mixed.report / "communities/c1.html").count("eaving the grid") == 1


def test_a_verdict_that_burns_fuel_names_it_and_the_best_choice_without(mixed):
    run = open_results(mixed.root)
    name = best_of(run).query("option == 'home_generators'").index[0]
    text = words_of(mixed.report / f"communities/{name}.html").split("if that is required")[1]
    assert "Installed generators burn propane" in text
    batteries = run.options.query("community_id == @name and option == 'home_batteries'").iloc[0]
    price = text.split("without fuel is a battery at each home, at")[1]
    assert [figure_in(price)] == monthly(batteries[BACKUP])


def test_where_nothing_meets_the_target_the_pages_say_so(tmp_path):
    layout = make_results(tmp_path, 2, report={"figures": False})
    path = layout.community("c0") / "as_is/options.csv"
    pd.read_csv(path).assign(best=False, meets_target=False).to_csv(path, index=False)
    assert "no option meets the study's target: 0.5 miles NE of Alder Flat" in words_of(
        write_report(tmp_path)
    )
    assert "No option that the study allows meets its target" in words_of(
        layout.report / "communities/c0.html"
    )


@pytest.mark.parametrize("bases", [("default", "default"), ("default", "local"), ("local", "local")])
def test_hours_that_no_record_backs_are_called_assumed(tmp_path, bases, without_exports):
    layout = make_results(tmp_path, 2, report={"figures": False})
    table = pd.DataFrame({"community_id": ["c0", "c1"], "outage_basis": bases}).reindex(columns=COLUMNS)
    defaults = dict.fromkeys(["climate_basis", "use_basis", "tariff_basis"], "default")
    table.assign(**defaults).to_csv(layout.conditions, index=False)
    atlas = words_of(write_report(tmp_path))
    assert ("a home is assumed to go dark" in atlas) == ("local" not in bases)
    assert ("assumed in 1, which no record reaches" in atlas) == (len(set(bases)) == 2)
    brief = words_of(layout.report / "communities/c1.html")
    assert ("are assumed to go dark" in brief) == (bases[1] == "default")
