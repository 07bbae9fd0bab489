import shutil

import geopandas as gpd
import pytest
import shapely
from wuigrid.io.files import write_json
from wuigrid.report import build
from wuigrid.report.build import write_report
from wuigrid.report.figures import backdrop
from wuigrid.report.figures import files as figure_files
from wuigrid.report.land import basemap

from tests.report.made_up import CENTRE, MARKUP, PLACES, make_results

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def mixed(tmp_path_factory):
    """A reported run with every status, awkward names, two heating options, towns and a vulnerability layer.

    The layer scores the west 90 and the east 10.
    """
    root = tmp_path_factory.mktemp("mixed")
    x, y = CENTRE
    halves = [shapely.box(x - 2, y - 2, x, y + 2), shapely.box(x, y - 2, x + 2, y + 2)]
    gpd.GeoDataFrame({"CIscoreP": [90, 10]}, geometry=halves, crs=4326).to_file(root / "tracts.gpkg")
    write_json([{"path": "tracts.gpkg"}], root / "inputs" / "vulnerability.json")
    towns = [f"{name},{x},{y},{people}" for name, (x, y, people) in PLACES.items()]
    (root / "towns.csv").write_text("\n".join(["name,longitude,latitude,population", *towns]))
    write_json([{"path": "towns.csv"}], root / "inputs" / "places.json")
    layout = make_results(
        root,
        14,
        statuses=["designed"] * 4 + ["failed", "no_homes", "not_designed", "out_of_date"],
        places=[MARKUP, "=1+1", "None", ""],
        synthetic=True,
        inputs={"vulnerability": str(root / "tracts.gpkg"), "places": str(root / "towns.csv")},
        warnings=["Of the shutoff hours in 2019 to 2023, 85% fell in 2019. See outages.first_year."],
        loads={"design_for": ["as_is", "gas"]},
        battery={"usd_per_kwh": 321},
        communities={"c0": {"battery": {"usd_per_kwh": 400}}},
        report={
            "figures": False,
            "budget_usd": 2_000_000,
            "vulnerability_weight": 3,
        },
    )
    write_report(root)
    return layout


@pytest.fixture(autouse=True, scope="module")
def coarse_pictures():
    """A made-up landscape needs fewer pixels than a state, and they are slow to paint and save."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(basemap, "PICTURE_PIXELS", 1024)
        patch.setattr(basemap, "TERRAIN_PIXELS", 600)
        patch.setattr(backdrop, "PRINTED_PIXELS", 400)
        patch.setattr(figure_files, "DOTS_PER_INCH", 40)
        yield


@pytest.fixture
def without_exports(monkeypatch):
    """The workbook and the tables are a third of a small report's time, which a test of pages can save."""
    monkeypatch.setattr(build, "write_exports", lambda *_: None)


@pytest.fixture
def reported(tmp_path):
    """Make a small run without figures, and report it."""

    def report(n, name="run", **options):
        options["report"] = {"figures": False} | options.get("report", {})
        layout = make_results(tmp_path / name, n, **options)
        write_report(layout.root)
        return layout

    return report


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser):
    """A tab with the network off. Any error in its console, or request beyond the disk, fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    context.set_default_timeout(120_000)
    tab, faults = context.new_page(), []
    tab.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on(
        "request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url)
    )
    yield tab
    context.close()
    assert faults == []


@pytest.fixture
def without_charts(page):
    """plotly takes a second to load, which a test that looks at no chart can save."""
    stand_in = "function startPlotly() { window.Plotly = {react(plot) { plot.dataset.drawn = true; }}; }"
    page.route("**/plotly.min.js", lambda route: route.fulfill(body=stand_in))
