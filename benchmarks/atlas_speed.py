"""How long the atlas takes to open and to answer each control, in Chromium, from disk and with no network."""

import shutil
from pathlib import Path
from statistics import median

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
LARGEST_TOWN = "JSON.parse(document.getElementById('atlas-data').textContent).map.towns[0]?.[0] ?? 'a'"


def opened(browser: Browser, index: Path) -> tuple[Page, float]:
    """A new tab with nothing cached, and the seconds until its first frame after every script has run."""
    page = browser.new_context(offline=True, viewport={"width": 1280, "height": 900}).new_page()
    page.goto(index.resolve().as_uri())
    return page, page.evaluate(OPEN_MS) / 1000


def answers_s(page: Page) -> dict[str, float]:
    """For each control, the median time from using it to the next painted frame. All start from the study."""
    times_s, address = {}, page.url
    for row in range(page.locator(CONTROLS).count()):
        control = page.locator(CONTROLS).nth(row)
        if control.is_hidden():
            continue
        name = control.evaluate("control => control.id || control.name || 'sorting'")
        texts = [page.evaluate(LARGEST_TOWN), ""] if name == "search" else ["50", "100000000", "5000000"]
        control.scroll_into_view_if_needed()
        times_s[name] = median(control.evaluate(USE_MS, [turn, texts]) for turn in range(N_USES)) / 1000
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
        times_s = answers_s(opened(browser, index)[0])
    print("Answers, s: " + ", ".join(f"{name} {seconds:.2f}" for name, seconds in times_s.items()))
    checks = [
        meets("index.html, MB", index.stat().st_size / 1e6, "at most", 10),
        meets("The atlas opens, s", median(openings_s), "at most", 3),
        meets("The slowest control's answer, s", max(times_s.values()), "at most", 0.3),
    ]
    return all(checks)
