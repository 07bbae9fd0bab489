"""What the pages say, read without a browser."""

import json
import re
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
from wuigrid.backup.run import run_facility
from wuigrid.bundle import bundled
from wuigrid.io.files import read_json, write_json
from wuigrid.io.results.reader import open_results
from wuigrid.io.study_file import read_settings
from wuigrid.report.assumptions import assumptions
from wuigrid.report.brief.charts import longest_shutoff
from wuigrid.report.build import write_report
from wuigrid.report.summary import by_heating, summarise
from wuigrid.settings.facility.file import Facility

from tests.report.made_up import KW_PER_HOME, SHUTOFF, make_results
from tests.report.reading import figure_in, picks_of, two_digits_of, words_of

DESIGNED = [f"c{row}" for row in range(14) if row not in (4, 5, 6, 7)]


def chart_titled(path, title):
    after = path.read_text(encoding="utf-8").split(f"<h3>{title}</h3>")[1]
    return json.loads(re.search(r'application/json">(.*?)</script>', after, re.S)[1])


def test_every_page_carries_both_cautions_and_no_dead_link_or_folder(mixed):
    pages = list(mixed.report.rglob("*.html"))
    assert len(pages) == 1 + 14 + len(DESIGNED)
    for path in pages:
        text, markup = words_of(path), path.read_text(encoding="utf-8")
        assert "The landscape is synthetic" in text
        assert "for screening, not engineering" in text
        assert not re.search(r"\b(nan|inf)\b|/surveys/", text)
        for link in re.findall(r'(?:href|src)="(?!data:|#)([^"#]+)', markup):
            assert (path.parent / unquote(link)).is_file(), (path, link)


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("c4", "meter.csv has no rows"),
        ("c5", "size of a home"),
        ("c6", "not been designed"),
        ("c7", "has changed"),
    ],
)
def test_a_community_without_a_current_design_says_why_and_shows_no_cost(mixed, name, says):
    text = words_of(mixed.report / f"communities/{name}.html")
    assert says in text
    assert "$" not in text


def test_each_heating_option_has_its_own_brief(mixed):
    for page, heating in (("c1.html", "as_is"), ("c1~gas.html", "gas")):
        cost = words_of(mixed.report / "communities" / page).split("which would cost about")[1]
        assert figure_in(cost) == two_digits_of(
            picks_of(mixed.root, "c1", heating).capital_usd["recommended"]
        )


def test_the_study_chooses_the_heating_and_the_title(reported):
    layout = reported(
        1, loads={"design_for": ["as_is", "gas"]}, report={"heating": "gas", "title": "Our ridge"}
    )
    text = words_of(layout.report / "index.html")
    assert text.startswith("Our ridge")
    assert "heated by gas" in text
    assert "synthetic" not in text
    gas_usd = picks_of(layout.root, "c0", "gas").capital_usd["recommended"]
    assert pd.read_csv(layout.report / "summary.csv").capital_usd[0] == pytest.approx(gas_usd, rel=0.005)


def test_heating_options_are_compared_per_home(mixed):
    table = by_heating(open_results(mixed.root)).set_index("heating")
    assert table.kwh_per_home.to_dict() == pytest.approx(
        {name: 8760 * kw for name, kw in KW_PER_HOME.items()}
    )
    assert table.capital_usd_per_home["gas"] < table.capital_usd_per_home["as_is"]
    assert np.isnan(table.capital_usd_per_home["resistance"])


def test_only_a_named_community_has_a_sensitivity_and_its_own_settings(mixed):
    named, other = (words_of(mixed.report / f"communities/{name}.html") for name in ("c0", "c1"))
    for part in ("If prices or shutoffs differ", "battery.usd_per_kwh is 400"):
        assert part in named
        assert part not in other
    cases = pd.read_csv(mixed.community("c0") / "as_is/sensitivity.csv").query("parameter == 'pv_price'")
    solar = chart_titled(mixed.report / "communities/c0.html", "Cost to build")["series"][1]
    assert (solar["name"], solar["x"]) == ("Solar price", [0.5, 1, 2])
    assert solar["y"] == pytest.approx(cases.capital_usd.tolist(), rel=1e-4)


def test_the_charts_balance_power_and_money(mixed):
    brief = mixed.report / "communities/c1.html"
    *flows, demand = (chart := chart_titled(brief, "One shutoff, hour by hour"))["series"]
    assert chart["shaded"] == [[0, SHUTOFF.stop - SHUTOFF.start, "Grid off"]]
    assert np.sum([flow["y"] for flow in flows], axis=0) == pytest.approx(demand["y"], abs=0.05)
    lines = chart_titled(brief, "Where the money goes")["series"][0]["x"]
    assert sum(lines) == pytest.approx(picks_of(mixed.root, "c1").npc_usd["recommended"], rel=1e-4)


def test_a_shutoff_over_the_new_year_is_one_shutoff():
    grid_up = np.ones(8760, bool)
    assert longest_shutoff(grid_up) is None
    grid_up[:20] = grid_up[-20:] = grid_up[5000:5030] = False
    assert longest_shutoff(grid_up) == (8740, 40)


def test_buildings_are_drawn_to_the_scale_bar(mixed):
    markup = (mixed.report / "communities/c1.html").read_text(encoding="utf-8")
    x, y = np.array(re.findall(r'cx="([\d.]+)" cy="([\d.]+)" r="3.2"', markup), float).T
    length, label = re.search(r'v5h([\d.]+)v-5"/>\s*<text[^>]*>([\d,]+) feet', markup).groups()
    homes = pd.read_parquet(mixed.site_buildings).query("community_id == 'c1' and is_home")
    north_m = 111_000 * (homes.latitude - homes.latitude.iloc[0])
    east_m = 111_400 * np.cos(np.radians(homes.latitude)) * (homes.longitude - homes.longitude.iloc[0])
    metres = 0.3048 * figure_in(label) / float(length)
    assert (y[0] - y) * metres == pytest.approx(north_m.to_numpy(), abs=3)
    assert (x - x[0]) * metres == pytest.approx(east_m.to_numpy(), abs=3)


def test_a_missed_target_a_bound_and_a_critical_share_are_said_first(reported, without_exports):
    layout = reported(
        1, search={"target_served_share": 0.999}, pv={"max_kw": 30}, outages={"critical_share": 0.4}
    )
    opening = words_of(layout.report / "communities/c0.html").split("side by side")[0]
    assert "The best available design is" in opening
    assert "No design was found that serves 99.9% of demand" in opening
    assert "The solar array reached the largest size" in opening
    assert "Only essential needs, 40% of normal use" in opening
    atlas = words_of(layout.report / "index.html")
    assert "only essential needs are supplied, 40% of normal use" in atlas


def test_a_near_miss_never_reads_as_its_target(tmp_path, without_exports):
    layout = make_results(tmp_path, 1, report={"figures": False})
    folder = layout.community("c0") / "as_is"
    missed = {"target_met": False, "target_served_share": 0.925}
    write_json(read_json(folder / "design.json") | missed, folder / "design.json")
    picks_of(tmp_path, "c0").assign(shutoff_served_share=0.9249, generator_hours=200.4).to_csv(
        folder / "picks.csv"
    )
    write_report(tmp_path)
    text = words_of(layout.report / "communities/c0.html")
    assert "serves 92.5% of demand in outages and runs its generator under 200 hours" in text
    assert "it serves 92.4% and runs 201 hours" in text


def test_neighbours_of_one_name_are_told_apart_by_their_ids(tmp_path):
    make_results(tmp_path, 3, places=["Ridge", "Ridge", "Gulch"])
    assert sorted(summarise(open_results(tmp_path))["name"]) == ["Gulch", "Ridge (c0)", "Ridge (c1)"]


def test_building_nothing_can_be_the_recommendation(tmp_path):
    layout = make_results(tmp_path, 1, outages={"model": "none"}, report={"figures": False})
    picks = picks_of(tmp_path, "c0")
    picks.loc["recommended"] = picks.loc["grid_only"]
    picks.to_csv(layout.community("c0") / "as_is/picks.csv")
    assert "The advice is to do nothing" in words_of(write_report(tmp_path))
    brief = words_of(layout.report / "communities/c0.html")
    assert "The reference design is to build nothing" in brief
    assert "without interest –" in brief


def test_a_metered_site_without_homes_counts_as_one_customer(tmp_path):
    layout = make_results(tmp_path, 2, report={"figures": False})
    pd.read_csv(layout.sites).assign(n_homes=[0, 7]).to_csv(layout.sites, index=False)
    folder = layout.community("c0")
    (folder / "as_is").rename(folder / "metered")
    for name in ("load_by_season.csv", "load_by_heating.csv"):
        table = pd.read_csv(folder / name).query("heating == 'as_is'")
        table.assign(heating="metered").to_csv(folder / name, index=False)
    write_json(
        read_json(folder / "community.json") | {"designed_for": ["metered"]}, folder / "community.json"
    )
    write_report(tmp_path)
    assert "the community's metered use" in words_of(layout.report / "communities/c0.html")
    monthly = picks_of(tmp_path, "c0", "metered").usd_per_home_month
    net = pd.read_csv(layout.report / "summary.csv").set_index("community_id").net_usd_per_year["c0"]
    assert net == pytest.approx(12 * (monthly["recommended"] - monthly["grid_only"]), rel=0.005)


def test_no_community_names_the_test_that_removed_the_last(reported):
    layout = reported(0, screening={"min_hazard_share": 0.9})
    text = words_of(layout.report / "index.html")
    assert "No community qualifies" in text
    assert (
        "The last 4 settlements failed the test of at least 90% of buildings in a very high hazard zone"
        in text
    )
    assert "screening.min_hazard_share" in text.split("What the screening found")[0]
    assert pd.read_csv(layout.report / "summary.csv").empty


def test_a_run_with_nothing_designed_gives_no_totals(reported):
    text = words_of(reported(2, statuses=["failed", "not_designed"]).report / "index.html")
    assert "2 small communities" in text
    assert "$" not in text.split("Assumptions and limits")[0]
    assert "Building" not in text.split("Assumptions and limits")[0]


def test_overlapping_outlines_are_pointed_out(tmp_path, without_exports):
    layout = make_results(tmp_path, 3, report={"figures": False})
    buildings = pd.read_parquet(layout.site_buildings)
    pd.concat([buildings, buildings[:2].assign(community_id="c2")], ignore_index=True).to_parquet(
        layout.site_buildings
    )
    assert re.search(
        r"overlap: 0.5 miles NE of (Alder Flat and .* Rojo|Cañon Rojo and .* Flat)\.",
        words_of(write_report(tmp_path)),
    )


def test_a_source_is_cited_only_for_a_default_in_use(mixed):
    rows = {row.key: row for row in assumptions(read_json(mixed.run))}
    assert (rows["battery.usd_per_kwh"].value, rows["battery.usd_per_kwh"].source) == (
        321,
        "Set by this study",
    )
    assert (rows["battery.usd_per_kwh"].text, rows["screening.eps_m"].text) == ("$321 per kWh", "500 m")
    assert "outages.windows" not in rows  # belongs to another model
    assert "REopt" in rows["pv.usd_per_kw"].source  # unset, and so priced by size
    assert "Perera" in rows["screening.eps_m"].source
    assert rows["screening.far_station_km"].source == "Assumption"
    changed = {key.split(".")[0] for key, row in rows.items() if row.source == "Set by this study"}
    assert changed == {"battery", "loads", "report"}


def test_publishers_are_credited_and_keys_in_addresses_left_out(tmp_path):
    layout = make_results(
        tmp_path, 0, report={"figures": False, "credits": {"footprints": "The assessor", "rivers": "x"}}
    )
    run = read_json(layout.run)
    address = "https://jo:secret@example.org/wind.tif?key=secret"
    run["inputs"]["wind_map"] = [{"source": address, "sha256": "1", "credit": "DTU", "licence": "CC BY 4.0"}]
    write_json(run, layout.run)
    text = words_of(write_report(tmp_path))
    assert "footprints.gpkgThe assessor" in text
    assert "example.org/wind.tifDTU (CC BY 4.0)" in text
    assert "secret" not in text
    assert "report.credits names rivers" in text


def test_a_facility_has_its_page_inside_the_report(tmp_path, without_exports):
    facility = read_settings(bundled("config/backup/resilience.yaml"), Facility)
    layout = make_results(tmp_path, 0, facilities=[facility], synthetic=True, report={"figures": False})
    assert f"{facility.name}: not sized yet" in words_of(write_report(tmp_path))
    run_facility(facility, layout.facility(facility.name))
    link = re.search(r'href="(facilities/[^"]+)"', write_report(tmp_path).read_text(encoding="utf-8"))[1]
    assert "The landscape is synthetic" in words_of(layout.report / unquote(link))
