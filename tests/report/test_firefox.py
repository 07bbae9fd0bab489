"""The atlas in Firefox, from disk and offline. Skipped where Firefox is not on PATH, as in CI."""

import shutil

import pytest

from tests.report.firefox import running
from tests.report.test_atlas_controls import VIEW
from tests.report.test_browser import DOTS

MIDDLE = """selector => {
    document.getElementById("map").scrollIntoView({block: "center"});
    const box = document.querySelector(selector).getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
}"""


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        pytest.skip("needs Firefox on PATH")
    with running(program, tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 500])  # Firefox's window gets no narrower
def test_search_zoom_and_filters_survive_a_brief(firefox, mixed, width):
    firefox.send("SetWindowRect", width=width, height=850)
    firefox.send("Navigate", url=(mixed.report / "index.html").as_uri())
    firefox.click("#headline-county [value=Upland]")
    firefox.type("#search", "Magalia, CA")
    firefox.click("#what-if [name=buried] [value='1']")
    start = firefox.evaluate(VIEW)
    assert "In Upland County the study covers" in start["words"]
    assert "Nearest to Magalia" in start["words"]

    firefox.click("#zoom-fit")
    west, east, _, _ = firefox.evaluate(VIEW)["ranges"]
    firefox.click_at(*firefox.evaluate(MIDDLE, DOTS), times=2)
    before = firefox.evaluate(VIEW)
    assert before["ranges"][1] - before["ranges"][0] == pytest.approx((east - west) / 2)
    before["ranges"] = pytest.approx(before["ranges"], abs=0.02)

    firefox.click_at(*firefox.evaluate(MIDDLE, DOTS), times=1)
    assert "/communities/" in firefox.send("GetCurrentURL")["value"]
    firefox.click("a.back")
    assert firefox.evaluate(VIEW) == before
    firefox.send("Back")
    firefox.send("Back")
    assert firefox.evaluate(VIEW) == before
