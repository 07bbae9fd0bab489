"""The atlas's search, filters and gestures, and the place that it keeps, on a desktop and a phone."""

import re

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from tests.report.made_up import PLACES
from tests.report.reading import figure_in, two_digits_of
from tests.report.test_browser import DOTS, listed
from tests.report.test_pages import DESIGNED

DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 375, "height": 740}
VIEW = """() => ({
    controls: [...document.querySelectorAll("input, select")].map(each => [each.value, each.checked]),
    words: ["#headline", "#plan-summary", "#found", "#classes", "#communities", "#verdicts"]
        .map(part => document.querySelector(part).innerText).join("\\n"),
    dots: [...document.querySelectorAll("#map circle")]
        .flatMap(({cx, cy}) => [cx.baseVal.value, cy.baseVal.value]),
})"""
# A city and a village side by side, with dots all around them
NAMES_AMONG_DOTS = """() => mapNames({width: 400, height: 400, pixelOf: ({x, y}) => [x, y]}, {
    towns: [{name: "City", x: 200, y: 200}, {name: "Village", x: 203, y: 200}],
    communities: Array.from({length: 100}, (_, n) => ({x: 155 + 10 * (n % 10), y: 155 + n})),
    sought: [], facilities: [], counties: [],
}).towns.map(town => town.name)"""
JARGON = r"futures|home-hour|ridden through|normals|\bc\d+\b|[a-z]_[a-z]|\bkm\b"


@pytest.fixture(params=[DESKTOP, PHONE], ids=["desktop", "phone"])
def atlas(request, page, mixed, without_charts):
    page.set_viewport_size(request.param)
    page.goto((mixed.report / "index.html").as_uri())
    return page


@pytest.fixture(scope="module")
def sites(mixed):
    return pd.read_csv(mixed.sites).set_index("community_id")


def is_in_sight(page, selector):
    box = page.locator(selector).last.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def miles_per_px(page):
    return figure_in(page.inner_text("#scale-bar")) / page.locator("#scale-bar").bounding_box()["width"]


def check_the_first_screen(page):
    """What to buy, for whom, at what cost and how sure, and the warning that can change it."""
    assert re.fullmatch(
        r"A portable generator for homes on wells About \d+ \(partly assumed\), .* \$[\d,]+ \$2,400 each "
        r"(Fairly sure|Uncertain|Close call) ?\d+% chance it is best, \d+% that it pays",
        " ".join(page.locator(".purchases li").first.inner_text().split()),
    )
    # How many purchases a phone shows depends on its fonts.
    assert is_in_sight(page, ".purchases li" + ":first-child" * (page.viewport_size == PHONE))
    assert page.inner_text(".notices li").startswith("85% of the shutoff hours in 2019 to 2023 fell in 2019")
    assert is_in_sight(page, "#headline .notices li")
    assert not re.search(JARGON, page.inner_text("#headline") + page.inner_text(".notices li"))
    words = page.inner_text("main")
    assert words[words.index("microgrid") :].startswith("microgrid. A microgrid is a small power plant")
    assert words[words.index("controls") :].startswith("controls: the switches")


def check_the_search(page, sites):
    page.locator("#search").evaluate("box => box.scrollIntoView()")
    for typed, town in (("oroville", "Oroville"), ("Magalia, CA", "Magalia"), ("Maga", "Magalia")):
        page.fill("#search", typed)
        longitude, latitude, _ = PLACES[town]
        ends = np.broadcast_arrays(longitude, latitude, sites.longitude, sites.latitude)
        miles = pd.Series(Geod(ellps="WGS84").inv(*ends)[2] / 1609.344, sites.index).sort_values()
        assert page.inner_text("#found b") == f"Nearest to {town}"
        assert listed(page)[:5] == miles.index[:5].tolist()
        said = [figure_in(text) for text in page.locator("#found small").all_inner_texts()]
        assert said == pytest.approx(miles[:5].tolist(), rel=0.05, abs=0.06)
        assert is_in_sight(page, "#found li")
        assert page.locator("#map .sought text").text_content() == town
    page.fill("#search", "Upland County")
    assert set(listed(page)) == set(sites.index[sites.county == "Upland"])
    page.fill("#search", "Atlantis")
    assert (page.inner_text("#found"), listed(page)) == ("No town, county or community matches", [])


def test_an_official_finds_the_answer_on_the_first_screen_and_a_town_by_its_name(atlas, sites):
    check_the_first_screen(atlas)
    assert atlas.locator("#map .towns text").all_text_contents()[:2] == ["Metropolis", "Oroville"]
    assert atlas.evaluate(NAMES_AMONG_DOTS) == ["City"]
    check_the_search(atlas, sites)


def test_a_view_survives_a_brief_by_either_way_back(atlas):
    atlas.fill("#search", "Oroville")
    atlas.select_option("#county", "Upland")
    atlas.select_option("#group", "plan")
    atlas.fill("#plan-budget", "20,000")
    atlas.uncheck("#plan-weighted")
    atlas.select_option("#measure", "best_option")
    atlas.fill("#what-if [name=grant]", "40")
    atlas.select_option("#what-if [name=buried]", "1")
    atlas.check("#rejected")
    atlas.click("#zoom-out")
    atlas.check("#in-view")
    atlas.click("#communities th[data-key=name] button")
    before = atlas.evaluate(VIEW)
    before["dots"] = pytest.approx(before["dots"], abs=0.5)

    atlas.click("#communities tbody a")
    atlas.wait_for_url("**/communities/*")
    if atlas.viewport_size == DESKTOP:
        atlas.go_back()
    else:
        atlas.click("a.back")
    atlas.wait_for_url("**/index.html?*")
    assert atlas.evaluate(VIEW) == before


def test_totals_follow_the_county_and_what_ifs_or_say_that_they_do_not(page, mixed, sites, without_charts):
    # An address that was mistyped, or is of another study, loses only what does not fit.
    page.goto((mixed.report / "index.html").as_uri() + "?county=Nowhere&view=1,x&communities.sort=y&group=z")
    assert page.locator(".stays:visible").count() == 0
    assert page.locator(DOTS).count() == len(sites)

    page.evaluate("document.addEventListener('atlas:county', event => window.told = event.detail)")
    page.select_option("#headline-county", "Upland")
    assert page.evaluate("told") == page.input_value("#county") == "Upland"
    upland = sites[sites.county == "Upland"]
    folders = [mixed.community(name) / "as_is" for name in upland.index if name in DESIGNED]
    advised = pd.concat(pd.read_csv(folder / "advice.csv") for folder in folders).query("advised")
    best = pd.concat(pd.read_csv(folder / "options.csv") for folder in folders).query("best")
    assert f"{len(upland)} communities, with {upland.n_homes.sum()} homes" in page.inner_text("#headline")
    assert [
        figure_in(page.inner_text("#headline .lede")),
        figure_in(page.locator(".key-figures dd").nth(1).inner_text()),
        figure_in(page.inner_text("#communities-shown").split("takes")[1]),
    ] == [two_digits_of(advised.capital_usd.sum())] * 3
    assert figure_in(page.inner_text("#verdict-totals")) == two_digits_of(best.capital_usd.sum())
    assert page.is_visible("text=The text here is of the whole study")
    assert page.is_hidden("text=follows the county alone")

    page.select_option("#group", "plan")
    assert set(listed(page)) == set(
        pd.read_csv(mixed.report / "plan.csv").query("county == 'Upland'").community_id
    )
    page.fill("#plan-budget", "1000")
    assert len(listed(page)) == 1
    page.select_option("#group", "all")

    page.fill("#what-if [name=rate]", "0")
    assert page.is_visible("text=follows the county alone")
    assert page.inner_text("#verdict-counts").strip() == f"Doing nothing: {len(best)}"
    assert set(page.locator("#verdicts td[data-key=best_capital_usd]").all_inner_texts()) <= {"$0", "–"}
    assert "$" not in page.inner_text("#verdict-totals") + page.inner_text("#verdicts-shown")


def test_a_double_click_on_a_dot_zooms_and_a_pinch_leaves_no_tooltip(page, mixed, without_charts):
    page.goto((mixed.report / "index.html").as_uri())
    page.locator("#map").scroll_into_view_if_needed()
    before, (x, y) = miles_per_px(page), middle_of(page.locator(DOTS).first)
    page.mouse.move(x, y)
    page.wait_for_selector("#map .tooltip")
    page.mouse.dblclick(x, y, delay=30)
    page.wait_for_timeout(700)  # longer than a click waits to open its brief
    assert "index.html" in page.url
    assert miles_per_px(page) == pytest.approx(before / 2, rel=0.01)
    assert middle_of(page.locator(DOTS).first) == pytest.approx((x, y), abs=2)

    page.mouse.down()
    page.mouse.move(x + 40, y + 20, steps=2)
    page.mouse.up()
    assert middle_of(page.locator(DOTS).first) == pytest.approx((x + 40, y + 20), abs=2)

    page.set_viewport_size(PHONE)
    page.click("#zoom-fit")
    before, (x, y) = miles_per_px(page), middle_of(page.locator(DOTS).first)
    page.mouse.move(x, y)
    page.wait_for_selector("#map .tooltip")
    screen = page.context.new_cdp_session(page)
    for kind, downs_px in (
        ("touchStart", [0]),
        ("touchStart", [0, 30]),
        ("touchMove", [-15, 45]),
        ("touchEnd", []),
    ):
        fingers = [{"x": x, "y": y + down_px, "id": finger} for finger, down_px in enumerate(downs_px)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    page.wait_for_timeout(700)
    assert "index.html" in page.url
    assert miles_per_px(page) == pytest.approx(before / 2, rel=0.03)
    assert page.is_hidden("#map .tooltip")


def test_charts_are_drawn_once_the_reader_comes_to_them(page, mixed, without_charts):
    page.goto((mixed.report / "index.html").as_uri())
    assert page.evaluate("typeof Plotly") == "undefined"
    page.locator("#plan-curve").scroll_into_view_if_needed()
    page.wait_for_selector("#plan-curve[data-drawn]")


def test_an_atlas_that_is_printed_from_its_first_screen_has_its_charts(page, mixed):
    page.goto((mixed.report / "index.html").as_uri())
    page.wait_for_function("() => Boolean(window.startPlotly)")
    assert page.locator(".js-plotly-plot").count() == 0
    # The browser lays out the paper as soon as the event's listeners return.
    n_drawn = page.evaluate("""() => {
        dispatchEvent(new Event("beforeprint"));
        return document.querySelectorAll(".plot:has(.point)").length;
    }""")
    assert n_drawn == page.locator(".plot").count() == 2
