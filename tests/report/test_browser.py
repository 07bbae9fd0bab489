"""The pages in headless Chromium, opened from disk with the network off."""

import json
import math
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from wuigrid.backup.run import run_facility
from wuigrid.report.build import write_report
from wuigrid.report.units import US
from wuigrid.settings.facility.file import Facility

from tests.report.made_up import MARKUP
from tests.report.reading import figure_in, picks_of, two_digits_of

DOTS = "#map .communities circle"


def listed(page):
    return page.locator("#communities tbody tr").evaluate_all("rows => rows.map(row => row.dataset.id)")


def open_atlas(page, root):
    page.goto((root / "report" / "index.html").as_uri())
    for button in page.locator(".more:visible").element_handles():
        button.click()


def drive(page, root):
    """Sort, filter, click from the map to a brief, and hold what is shown against picks.csv."""
    sites = pd.read_csv(root / "screening/sites.csv", dtype={"community_id": str}).set_index("community_id")
    open_atlas(page, root)
    assert sorted(listed(page)) == sorted(sites.index)
    assert page.locator(DOTS).count() == len(sites)
    assert f"{sites.n_homes.sum():,} homes" in page.inner_text("#headline")

    page.click("#communities th[data-key=n_homes] button")
    assert sites.n_homes[listed(page)].tolist() == sorted(sites.n_homes, reverse=True)
    page.click("#communities th[data-key=n_homes] button")
    assert sites.n_homes[listed(page)].tolist() == sorted(sites.n_homes)

    page.select_option("#group", "large")
    assert set(listed(page)) == set(sites.index[sites.n_homes >= 20])
    assert page.locator(DOTS).count() == (sites.n_homes >= 20).sum() < len(sites)
    page.select_option("#group", "all")

    page.click("#communities th[data-key=advice_rank] button")
    chosen = listed(page)[1]
    page.fill("#search", f"{chosen} {US.place_name(sites.place[chosen]).upper()}")
    assert listed(page) == [chosen]
    picks = picks_of(root, chosen)

    page.locator("#map").scroll_into_view_if_needed()
    dot = page.locator(DOTS).bounding_box()
    page.mouse.move(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
    page.wait_for_selector("#map .tooltip")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(f"**/communities/{chosen}.html?*")
    assert page.inner_text("h1") == US.place_name(sites.place[chosen])
    assert page.locator(".site-map .homes circle").count() == sites.n_homes[chosen]
    check_picks(page, picks)
    assert page.locator(".plot.js-plotly-plot").count() == page.locator(".plot").count() >= 6

    page.locator("#trade-off").scroll_into_view_if_needed()
    mark = page.locator("#trade-off .point").last.bounding_box()
    page.mouse.move(mark["x"] + mark["width"] / 2, mark["y"] + mark["height"] / 2)
    assert re.search(r"kW.*to build.*met in outages \(LOLP", page.text_content("#trade-off .hovertext"))


def check_picks(page, picks):
    shown = page.locator("#picks td[data-pick]").evaluate_all(
        "cells => cells.map(cell => [cell.parentElement.dataset.figure, cell.dataset.pick, cell.textContent])"
    )
    assert {key for key, _, _ in shown} >= {"capital_usd", "ride_through_share", "lolp", "payback_years"}
    for key, pick, text in shown:
        monthly = picks.usd_per_home_month
        true = monthly[pick] - monthly["grid_only"] if key == "net" else picks.loc[pick, key]
        if pd.isna(true):
            assert text in ("never", "–")
        elif text.startswith("<"):
            assert true < figure_in(text)
        else:
            slack = {"net": 5, "usd_per_home_month": 2.5, "lec_usd_per_kwh": 0.005, "lolp": 0.34 * true}
            slack |= {"payback_years": 0.5, "generator_hours": 0.5}
            if key.endswith(("_share", "_with_failures")):
                slack[key] = 0.001 if true >= 0.95 else 0.005
            true /= 1000 if key == "co2_kg_per_year" else 1
            expected = pytest.approx(true, abs=slack[key] + 1e-9) if key in slack else two_digits_of(true)
            assert figure_in(text) == expected, (key, pick)


def test_a_reader_finds_the_figures_of_picks_csv(page, mixed):
    drive(page, mixed.root)


def test_a_reader_finds_the_figures_of_picks_csv_in_butte(page):
    folder = os.environ.get("WUIGRID_BUTTE_RESULTS")
    if not folder:
        pytest.skip("needs a finished Butte run: set WUIGRID_BUTTE_RESULTS to its results folder")
    drive(page, Path(folder).resolve())


@pytest.mark.slow
def test_the_map_zooms_recolours_and_leads_the_table(page, mixed, without_charts):
    sites = pd.read_csv(mixed.sites).set_index("community_id")
    open_atlas(page, mixed.root)
    assert page.locator("#map image").count() == 1

    dots = page.locator(DOTS).evaluate_all("dots => dots.map(dot => dot.getBoundingClientRect())")
    heights_px = [dot["y"] + dot["height"] / 2 for dot in dots]
    km_per_px = (sites.latitude.max() - sites.latitude.min()) * 111.2 / (max(heights_px) - min(heights_px))
    bar_km = page.locator("#scale-bar").bounding_box()["width"] * km_per_px
    assert page.inner_text("#scale-bar").endswith(" miles")
    assert figure_in(page.inner_text("#scale-bar")) == pytest.approx(bar_km / 1.609344, rel=0.02)

    page.select_option("#measure", "n_homes")
    assert f"{sites.n_homes.max()}" in page.inner_text("#classes")
    assert (
        page.locator(DOTS).first.evaluate("dot => getComputedStyle(dot).fill") == "rgb(18, 37, 94)"
    )  # most homes: darkest

    page.check("#in-view")
    page.click("#zoom-in")
    assert 0 < len(listed(page)) < len(sites)
    page.select_option("#county", "Upland")
    assert set(listed(page)) == set(sites.index[sites.county == "Upland"])
    page.fill("#search", "canon rojo")
    assert set(listed(page)) == set(
        sites.index[sites.place.str.contains("Cañon").fillna(False) & (sites.county == "Upland")]
    )


def test_markup_in_a_name_stays_text(page, mixed, without_charts):
    open_atlas(page, mixed.root)
    page.fill("#search", "onerror")
    page.hover("#communities tbody tr")
    assert MARKUP in page.text_content("#map .tooltip")
    assert page.inner_text("#communities tbody a") == MARKUP
    assert page.evaluate("window.ran") is None
    page.click("#communities tbody a")
    page.wait_for_url("**/c0.html?*")
    assert page.inner_text("h1") == page.title() == MARKUP
    assert page.evaluate("window.ran") is None


@pytest.mark.slow
def test_pages_fit_a_phone_and_the_brief_fits_paper(page, mixed):
    page.set_viewport_size({"width": 360, "height": 740})
    for name in ("index.html", "communities/c4.html", "communities/c0.html"):
        page.goto((mixed.report / name).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 360, name
    sheets = len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter")))
    assert 3 <= sheets <= 4
    page.set_viewport_size({"width": 717, "height": 950})  # a sheet of Letter within its margins
    page.emulate_media(media="print")
    assert page.locator("#place").bounding_box()["y"] < 950


@pytest.mark.slow
@pytest.mark.parametrize(("n", "model"), [(0, "psps"), (1, "psps"), (2, "none")])
def test_small_and_empty_reports_draw_without_errors(page, reported, n, model):
    layout = reported(n, outages={"model": model})
    open_atlas(page, layout.root)
    assert len(listed(page)) == n
    assert page.locator(DOTS).count() == n
    assert page.is_visible("#map .rejected path") == (n == 0)
    if model == "none":
        page.goto((layout.report / "communities/c0.html").as_uri())
        assert page.locator(".plot.js-plotly-plot").count() == 4


@pytest.mark.slow
def test_tiles_load_only_when_asked_for_and_cover_the_community(browser, reported, without_exports):
    tiles = {"map_tiles": "http://127.0.0.1/{z}/{x}/{y}.png", "map_tiles_credit": "Tiles by the county"}
    layout = reported(1, report=tiles)
    page, asked = browser.new_page(offline=True), []

    def answer(route):
        asked.append(tuple(map(int, re.findall(r"/(\d+)(?=/|\.png)", route.request.url))))
        route.fulfill(path=layout.report / "assets/hazard_zones.png")

    page.route(re.compile("^http:"), answer)
    open_atlas(page, layout.root)
    assert not asked
    site = pd.read_csv(layout.sites).iloc[0]
    with page.expect_response(re.compile("^http:")):
        page.check("#tiles")
    zoom = asked[0][0]
    x = int((site.longitude + 180) / 360 * 2**zoom)
    y = int((1 - math.asinh(math.tan(math.radians(site.latitude))) / math.pi) / 2 * 2**zoom)
    assert page.locator(f"#map image[href$='/{zoom}/{x}/{y}.png']").count() == 1
    assert page.is_visible("text=Tiles by the county")
    page.close()


def test_a_facility_with_a_position_is_on_the_map_and_opens_its_page(
    page, mixed, tmp_path, without_charts, without_exports
):
    root = shutil.copytree(mixed.root, tmp_path / "results")
    at = pd.read_csv(root / "screening/sites.csv")[["latitude", "longitude"]].max() + 0.3
    facility = Facility(name="Ridge pump", method="coverage", load={"kw": 1}, position=at.to_dict())
    run_facility(facility, root / "facilities" / facility.name)
    run = json.loads((root / "run.json").read_text())
    run["study"]["facilities"] = [facility.model_dump(mode="json")]
    (root / "run.json").write_text(json.dumps(run))
    write_report(root)
    open_atlas(page, root)
    page.locator("#map").scroll_into_view_if_needed()
    mark = page.locator("#map .facilities path").bounding_box()
    page.mouse.move(mark["x"] + mark["width"] / 2, mark["y"] + mark["height"] / 2)
    assert page.wait_for_selector("#map .tooltip").text_content() == "Ridge pump"
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url("**/facilities/Ridge%20pump.html*")
