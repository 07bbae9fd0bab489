"""How long the atlas takes to open and to answer each control, in Chromium, from disk and with no network."""

import shutil
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.targets import meets
from tests.report.conftest import QUIET

N_OPENINGS, N_USES = 3, 6
PAINTED = "await new Promise(painted => requestAnimationFrame(() => setTimeout(painted)));"
OPEN_MS = f"async () => {{ {PAINTED} return performance.now(); }}"
# A list goes back and forth between its first and last choices, a slider along its length, and a field
# between the texts given.
USE_MS = f"""async (control, [turn, texts]) => {{
  const start = performance.now();
  if (control.matches("button, [type=checkbox], [type=radio]")) control.click();
  else {{
    if (control.options) control.selectedIndex = turn % 2 ? 0 : control.options.length - 1;
    else if (control.type === "range") control.value = control.max * (turn + 1) / 7;
    else control.value = texts[turn % texts.length];
    control.dispatchEvent(new Event("input", {{bubbles: true}}));
  }}
  {PAINTED}
  return performance.now() - start;
}}"""
CONTROLS = (
    "#filters :is(input, select), #measure, #rejected, #zoom-in, #zoom-out, #what-if :is(input, select), "
    "#plan-form :is(input, select), #communities th[data-key=name] button"
)
TYPED = {"plan-budget": ["5000000", "100000000"]}
LARGEST_TOWN = "JSON.parse(document.getElementById('atlas-data').textContent).map.towns[0]?.[0] ?? 'a'"


def opened(browser: Browser, index: Path) -> tuple[Page, float]:
    """A new tab with nothing cached, and the seconds until its first frame after every script has run."""
    page = browser.new_context(offline=True, viewport={"width": 1280, "height": 900}).new_page()
    page.goto(index.resolve().as_uri())
    return page, page.evaluate(OPEN_MS) / 1000


def load_charts(page: Page) -> float:
    """Scroll to the first chart, which loads plotly. Returns the seconds until it is drawn."""
    start_s = perf_counter()
    if page.locator(".plot").count():
        page.locator(".plot").first.scroll_into_view_if_needed()
        page.wait_for_selector(".js-plotly-plot")
    return perf_counter() - start_s


def answers_s(page: Page) -> dict[str, float]:
    """For each control, the time from using it to the next painted frame. All start from the study.

    It is used back and forth, and the figure is the median of its slower way.
    """
    times_s, address = {}, page.url
    for row in range(page.locator(CONTROLS).count()):
        control = page.locator(CONTROLS).nth(row)
        if control.is_hidden():
            continue
        name = control.evaluate("control => control.id || control.name || 'sorting'")
        texts = [page.evaluate(LARGEST_TOWN), ""] if name == "search" else TYPED.get(name, ["50", "100"])
        load_charts(page)  # so that a chart which is in sight is drawn too
        control.scroll_into_view_if_needed()
        uses_s = [control.evaluate(USE_MS, [turn, texts]) / 1000 for turn in range(N_USES)]
        times_s[name] = max(median(uses_s[::2]), median(uses_s[1::2]))
        page.goto(address)
    return times_s


def atlas_is_quick(index: Path) -> bool:
    """Print the times beside their targets."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        openings_s = []
        for _ in range(N_OPENINGS):
            page, seconds = opened(browser, index)
            openings_s.append(seconds)
            page.context.close()
        page, _ = opened(browser, index)
        first_chart_s = load_charts(page)
        times_s = answers_s(page)
    print(f"index.html is {index.stat().st_size / 1e6:.1f} MB. Its first chart takes {first_chart_s:.1f} s.")
    print("Answers, s: " + ", ".join(f"{name} {seconds:.2f}" for name, seconds in times_s.items()))
    checks = [
        meets("The atlas opens, s", median(openings_s), "at most", 3),
        meets("The slowest control's answer, s", max(times_s.values()), "at most", 0.3),
    ]
    return all(checks)
