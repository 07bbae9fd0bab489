import shutil
import zipfile

import geopandas as gpd
import pandas as pd
import pytest
from wuigrid.io.results.reader import Results, open_results
from wuigrid.report import build
from wuigrid.report.brief import site_map
from wuigrid.report.build import write_report
from wuigrid.report.land.ground import Ground

from tests.report.made_up import make_results, redesign
from tests.report.reading import figure_in, picks_of, two_digits_of, words_of


def brief_times(layout):
    return {path.name: path.stat().st_mtime_ns for path in (layout.report / "communities").iterdir()}


def content(path):
    """Without the time of writing, which a workbook and a GeoPackage hold."""
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return [book.read(name) for name in book.namelist() if name.startswith("xl/")]
    if path.suffix == ".gpkg":
        return [gpd.read_file(path, layer=layer).to_csv() for layer in gpd.list_layers(path)["name"]]
    return path.read_bytes()


def contents(layout):
    return {path.relative_to(layout.report).as_posix(): content(path) for path in layout.report.rglob("*.*")}


def contents_from_scratch(layout):
    shutil.rmtree(layout.report)
    shutil.rmtree(layout.report_memory)
    write_report(layout.root)
    return contents(layout)


def test_a_rerun_of_one_community_reads_and_rewrites_no_other(reported, monkeypatch):
    layout = reported(4)
    before, ranks = brief_times(layout), pd.read_csv(layout.report / "summary.csv").community_id
    last = ranks.iloc[-1]
    redesign(layout, last, price=0.01)
    read, arrays = [], Results.arrays
    monkeypatch.setattr(
        Results, "arrays", lambda self, name, *rest: read.append(name) or arrays(self, name, *rest)
    )
    monkeypatch.delattr(Results, "hazard_zones")  # a state's take long to read
    write_report(layout.root)

    assert set(read) == {last}
    assert [name for name, time in brief_times(layout).items() if time != before[name]] == [f"{last}.html"]
    cost = words_of(layout.report / f"communities/{last}.html").split("which would cost about")[1]
    refreshed = pd.read_csv(layout.report / "summary.csv").set_index("community_id")
    true_usd = picks_of(layout.root, last).capital_usd["recommended"]
    assert figure_in(cost) == two_digits_of(true_usd)
    assert refreshed.capital_usd[last] == pytest.approx(true_usd, rel=0.005)


def test_a_refreshed_report_equals_a_new_one_even_after_a_crash(reported, monkeypatch):
    layout = reported(4, n_designs=8, loads={"design_for": ["as_is", "gas"]})
    make_results(layout.root, 3, statuses=["failed"], report={"figures": False, "title": "Second try"})
    with monkeypatch.context() as patch:
        patch.setattr(build, "make_basemap", None)
        with pytest.raises(TypeError):
            write_report(layout.root)
    (layout.report / "communities/c1.html").unlink()
    write_report(layout.root)

    assert sorted(brief_times(layout)) == ["c0.html", "c1.html", "c2.html"]
    assert contents(layout) == contents_from_scratch(layout)


def test_the_plans_files_follow_a_change_in_an_option_that_is_not_advised(reported):
    layout = reported(1, plan={"budget_usd": 100, "clean_only": True})  # a tenth of a portable battery
    plan = pd.read_csv(layout.report / "plan.csv")
    assert plan[["count", "programme_usd"]].sum().tolist() == pytest.approx([0.1, 100], rel=0.001)

    path = layout.community("c0") / "as_is/advice.csv"
    advice = pd.read_csv(path)
    advice.loc[(advice.option == "portable_battery") & ~advice.advised, "capital_usd"] /= 2
    advice.to_csv(path, index=False)
    write_report(layout.root)
    assert pd.read_csv(layout.report / "plan.csv")["count"].sum() == pytest.approx(0.2, rel=0.001)


def test_a_brief_shows_the_zones_as_they_now_are(reported, without_exports):
    layout = reported(1)
    assert "Fire hazard Very high" in words_of(layout.report / "communities/c0.html")
    path = layout.screening / "hazard_zones.parquet"
    gpd.read_parquet(path).assign(hazard_class="moderate").to_parquet(path)
    write_report(layout.root)
    assert "Fire hazard Moderate The community" in words_of(layout.report / "communities/c0.html")


@pytest.mark.slow
def test_a_refresh_after_one_rerun_equals_a_new_report_in_figures_and_tables(reported):
    layout = reported(2, report={"figures": True}, outages={"model": "none"})
    before = contents(layout)
    redesign(layout, "c1", price=0.01)
    write_report(layout.root)
    refreshed = contents(layout)
    changed = {name for name in before if before[name] != refreshed[name]}
    assert {"summary.xlsx", "communities.gpkg", "figures/map_cost.pdf", "figures/spread.png"} <= changed
    assert refreshed == contents_from_scratch(layout)


def test_maps_that_a_helper_prepared_give_the_same_report(reported, monkeypatch):
    layout = reported(4)
    alone = contents_from_scratch(layout)
    monkeypatch.setattr(site_map, "_LEAST_MAPS_FOR_A_HELPER", 1)
    assert not site_map.map_preparations(Ground(open_results(layout.root)))  # they are remembered
    shutil.rmtree(layout.report)
    shutil.rmtree(layout.report_memory)
    assert site_map.map_preparations(Ground(open_results(layout.root)))
    write_report(layout.root, cores=2)
    assert contents(layout) == alone
