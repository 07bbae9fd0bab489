"""A name of 36,000 characters is cut short as it is read, and no figure, page or workbook breaks on it."""

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely
from matplotlib import rc_context
from matplotlib.figure import Figure
from wuigrid.io.geo.boundaries import read_counties, read_places
from wuigrid.io.geo.community_table import CommunityTable, read_community_table
from wuigrid.io.geo.hub_sites import read_hub_sites
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.results.reader import open_results
from wuigrid.report.build import write_report
from wuigrid.report.figures import charts
from wuigrid.report.figures.files import STYLE

from tests.report.made_up import make_results

LONG = "Whispering Pines " * 2117 + "Park (east)"


def test_every_reader_of_names_keeps_the_start_and_the_end(tmp_path):
    path, area = tmp_path / "layer.gpkg", shapely.box(-122, 39, -121, 40)
    gpd.GeoDataFrame({"name": [LONG], "homes": [9]}, geometry=[area], crs=4326).to_file(path)
    source = GeoInput("places", [path])
    (name,) = {
        read_places(source)[0]["place"].item(),
        read_counties(source)[0]["county"].item(),
        read_hub_sites(source)[0]["name"].item(),
        read_community_table(CommunityTable(source), has_footprints=False)[0]["name"].item(),
    }
    assert len(LONG) == 36_000 and len(name) == 200
    assert name.startswith("Whispering Pines") and "…" in name and name.endswith("Park (east)")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """As an earlier release wrote them, with the whole name."""
    folder = tmp_path_factory.mktemp("long_name")
    return open_results(make_results(folder, 2, places=[LONG], n_designs=8, report={"figures": False}).root)


@pytest.mark.filterwarnings("error:constrained_layout")
@pytest.mark.parametrize("chart", [charts.demand, charts.cost_and_grid, charts.spread])
def test_a_chart_keeps_its_room_and_its_names_within_its_edges(results, chart):
    chosen = results.communities.assign(name=lambda table: table["place"], heating="as_is")
    with rc_context(STYLE):
        figure = Figure(figsize=(9, 4.6), layout="constrained")
        chart(charts.Cases.of(results, chosen), figure)
        figure.draw_without_rendering()
    assert sum(axes.get_position().width for axes in figure.axes) > 0.45
    drawn_inches = figure.get_tightbbox()
    assert drawn_inches.x0 >= 0 and drawn_inches.x1 <= 9


def test_the_pages_and_the_workbook_are_written(results):
    report = write_report(results.layout.root).parent
    assert "Whispering Pines" in (report / "index.html").read_text(encoding="utf-8")
    assert LONG in set(pd.read_csv(report / "summary.csv")["name"])
    rows = openpyxl.load_workbook(report / "summary.xlsx", read_only=True)["Communities"].iter_rows(
        values_only=True
    )
    names = [row[1] for row in rows]
    assert len(names) == 3 and LONG[:32_767] in names  # all that a cell holds
