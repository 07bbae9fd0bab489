import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure
from PIL import Image
from wuigrid.io.results.reader import open_results
from wuigrid.report import colours
from wuigrid.report.build import write_report
from wuigrid.report.figures import charts as figure_charts
from wuigrid.report.figures import maps as figure_maps
from wuigrid.report.figures.files import featured
from wuigrid.report.land.basemap import make_basemap
from wuigrid.report.land.ground import Ground
from wuigrid.report.refresh import Refresh
from wuigrid.report.summary import summarise

from tests.report.made_up import CENTRE, MARKUP, make_results
from tests.report.reading import figure_in, picks_of
from tests.report.test_figures import backdrop_of


@pytest.fixture(scope="module")
def summary(mixed):
    return pd.read_csv(mixed.report / "summary.csv", keep_default_na=False, na_values="").set_index(
        "community_id"
    )


@pytest.fixture(scope="module")
def book(mixed):
    return openpyxl.load_workbook(mixed.report / "summary.xlsx")


def test_the_summary_holds_the_recommended_designs_and_blanks_for_the_rest(mixed, summary):
    assert len(summary) == 14
    for name, row in summary.iterrows():
        if row.status != "designed":
            assert row[["capital_usd", "rank", "shutoff_served_share"]].isna().all()
            continue
        picks = picks_of(mixed.root, name)
        for column in ("capital_usd", "pv_kw", "usd_per_home_month", "lolp", "shutoff_served_share"):
            assert row[column] == pytest.approx(picks.loc["recommended", column], rel=0.005)
        extra = picks.usd_per_home_month["recommended"] - picks.usd_per_home_month["grid_only"]
        assert row.net_usd_per_year == pytest.approx(extra * 12 * row.n_homes, rel=0.005)


def test_the_rank_follows_weighted_hours_per_dollar_of_capital(mixed, summary):
    ranked = summary.dropna(subset="rank")
    picks = pd.DataFrame({name: picks_of(mixed.root, name).loc["recommended"] for name in ranked.index}).T
    per_usd = picks.home_hours_avoided_per_year / picks.capital_usd
    assert ranked["rank"].tolist() == list(range(1, 11))
    assert ranked.vulnerability.tolist() == ranked.county.map({"Upland": 0.9, "Foothill": 0.1}).tolist()
    assert (per_usd * (1 + 3 * ranked.vulnerability)).is_monotonic_decreasing
    assert not per_usd.is_monotonic_decreasing


def test_names_stay_text_in_the_csv_and_the_workbook(summary, book):
    assert summary["name"][["c0", "c1", "c2", "c3"]].tolist() == [MARKUP, "'=1+1", "None", "Community c3"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not any(cell.data_type in ("f", "e") for cell in cells)


def test_a_name_that_looks_like_the_workbooks_own_markup_stays_text(reported):
    book = openpyxl.load_workbook(reported(1, places=["<r>Oak & <t>Elm</r>"]).report / "summary.xlsx")
    assert book["Communities"]["B2"].value.strip() == "<r>Oak & <t>Elm</r>"


def test_the_workbook_has_units_formats_and_frozen_headings(mixed, book):
    frozen = {"Advice": "C2", "Communities": "C2", "Picks": "C2", "Counties": "B2", "Assumptions": "A2"}
    assert {name: book[name].freeze_panes for name in frozen} == frozen
    assert book.active.title == "Plan"
    first = {heading.value: cell for heading, cell in zip(*book["Communities"][1:2], strict=True)}
    assert "$" in first["Paper's microgrid: Cost to build ($)"].number_format
    assert first["Paper's microgrid: Demand met in outages (%)"].number_format == "0.0%"
    assert book["Picks"].max_row == 1 + 10 * 2 * 6
    assert any("synthetic" in cell.value for cell in book["About"]["A"])

    sheets = pd.read_excel(mixed.report / "summary.xlsx", sheet_name=None)
    for name in ("Communities", "Counties"):
        assert next(heading for heading in sheets[name] if "$" in heading) == "Advice: cost to buy ($)"
        assert "Cost to build ($)" not in sheets[name]
    columns = ["Homes", "Advice: cost to buy ($)", "Paper's microgrid: Cost to build ($)"]
    added = sheets["Communities"].groupby("County")[columns].sum()
    counties = sheets["Counties"].set_index("County").loc[added.index, columns]
    assert counties.to_numpy() == pytest.approx(added.to_numpy(), rel=0.005)
    assert sheets["Assumptions"].set_index("Setting").Value["battery.usd_per_kwh"] == 321


def test_the_geopackage_has_each_building_in_its_outline_with_the_results(mixed, summary):
    path = mixed.report / "communities.gpkg"
    outlines = gpd.read_file(path, layer="communities").set_index("community_id")
    buildings = gpd.read_file(path, layer="buildings")
    assert outlines.crs == buildings.crs == "EPSG:4326"
    assert len(buildings) == summary.n_buildings.sum()
    assert outlines.geometry[buildings.community_id].intersects(buildings.geometry, align=False).all()
    pd.testing.assert_series_equal(outlines.capital_usd, summary.capital_usd)


def test_every_figure_is_written_twice_and_only_changed_ones_again(tmp_path, without_exports):
    layout = make_results(tmp_path, 3, places=[MARKUP], report={"figure_communities": ["c0", "c9"]})
    index = write_report(tmp_path).read_text(encoding="utf-8")
    assert "report.figure_communities names c9" in index
    pictures = sorted((layout.report / "figures").glob("*.png"))
    assert len(pictures) == 13
    assert (
        index.index("figures/advice.png")
        < index.index("figures/map_advice.png")
        < index.index("figures/funnel.png")
    )
    for picture in pictures:
        assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert f"figures/{picture.name}" in index
        with Image.open(picture) as image:
            assert len(image.resize((200, 200)).getcolors(200 * 200)) > 100, f"{picture.name} is blank"
    written = [picture.stat().st_mtime_ns for picture in pictures]
    write_report(tmp_path)
    assert [picture.stat().st_mtime_ns for picture in pictures] == written


def test_a_printed_map_has_a_true_scale_bar_a_legend_and_the_zones_in_place(tmp_path):
    make_results(tmp_path, 5)
    results, figure = open_results(tmp_path), Figure()
    table = summarise(results)
    figure_maps.community_map(backdrop_of(results), table, figure_maps.MEASURES["map_cost"], figure)
    axes = figure.axes[0]
    dots = np.asarray(axes.collections[0].get_offsets())
    bar = next(line for line in axes.lines if line.get_gid() == "scale")
    km_per_unit = np.ptp(table.latitude) * 111.2 / np.ptp(dots[:, 1])
    label = next(text.get_text() for text in axes.texts if text.get_text().endswith(" miles"))
    assert 1.609 * figure_in(label) == pytest.approx(np.ptp(bar.get_xdata()) * km_per_unit, rel=0.01)
    assert "Very high hazard" in [text.get_text() for text in axes.get_legend().get_texts()]

    # Every made-up community lies in a very high zone that is only a few kilometres wide.
    pixels, (west, east, south, north) = axes.images[0].get_array(), axes.images[0].get_extent()
    for x, y in dots:
        red, green, blue = pixels[
            int((north - y) / (north - south) * len(pixels)), int((x - west) / (east - west) * len(pixels))
        ]
        assert f"#{red:02x}{green:02x}{blue:02x}" == colours.HAZARD["very_high"]


def test_the_picture_of_the_zones_keeps_holes_and_every_part(tmp_path):
    layout = make_results(tmp_path, 5)
    ring = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
    zone = shapely.transform(ring | shapely.box(4, 0, 5, 3), lambda xy: CENTRE + 0.01 * xy)
    zones = gpd.GeoDataFrame({"hazard_class": ["high"]}, geometry=[zone], crs=4326)
    zones.to_parquet(layout.screening / "hazard_zones.parquet")
    with Image.open(make_basemap(Ground(open_results(tmp_path)), Refresh(layout)).picture) as picture:
        assert (np.asarray(picture) > 0).mean() == pytest.approx((9 - 1 + 3) / 15, rel=0.01)


def test_names_on_a_printed_map_cover_no_dot_and_no_other_name(tmp_path):
    make_results(tmp_path, 4)
    results, figure = open_results(tmp_path), Figure()
    table = summarise(results)
    table["longitude"] = CENTRE[0] + np.array([0, 0.012, 0.03, 0.06])
    table["latitude"] = CENTRE[1] + np.array([0, 0.004, -0.03, -0.035])
    figure_maps.community_map(backdrop_of(results), table, figure_maps.MEASURES["map_cost"], figure)
    figure.draw_without_rendering()
    axes = figure.axes[0]
    names = [text.get_window_extent() for text in axes.texts if text.get_gid() == "name"]
    dots = axes.transData.transform(axes.collections[0].get_offsets())
    assert [name.count_overlaps(names) for name in names] == [1] * 4
    assert not any(name.padded(3).count_contains(dots) for name in names)


def test_least_costs_are_those_of_a_small_front_worked_by_hand():
    front = pd.DataFrame({"grid": [0.1, 0.2, 0.3, 0.4], "lec_usd_per_kwh": [5.0, 3.0, 4.0, 2.0]})
    assert figure_charts.least_cost_curve(front, "grid").index.tolist() == [0, 1, 3]
    unmet, limits = np.array([0.0, 0.5, 0.0, 0.5]), (np.array([0.05, 0.2, 0.3]), np.array([0.0, 0.5]))
    surface = figure_charts.least_cost_within(
        front.grid.to_numpy(), unmet, front.lec_usd_per_kwh.to_numpy(), *limits
    )
    assert surface.tolist() == [[np.inf, 5, 4], [np.inf, 3, 3]]


def test_figures_span_the_stations_before_they_repeat_one():
    table = pd.DataFrame(
        {"community_id": list("abcdefghi"), "station": list("xxxxxxxyz"), "status": "designed"}
    )
    assert "".join(featured(table, ())[0].community_id) == "ahibcde"
    assert "".join(featured(table, ("f", "b"))[0].community_id) == "fb"


def test_the_map_colours_darken_in_order_so_they_need_no_colour_vision():
    for ramp in (colours.RAMP, colours.HAZARD.values()):
        greys = [Image.new("RGB", (1, 1), colour).convert("L").getpixel((0, 0)) for colour in ramp]
        assert (np.diff(greys) < -10).all()
