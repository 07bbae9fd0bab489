"""The sums that are done in the browser, against Python's."""

import numpy as np
from wuigrid.report import rounding
from wuigrid.report.page import HERE


def test_the_browser_rounds_as_python_does(page):
    page.add_script_tag(path=HERE / "static/rounding.js")
    rng = np.random.default_rng(0)
    amounts = [
        0,
        999_999,
        125_000,
        2.5,
        0.125,
        None,
        *(rng.choice([-1, 1], 300) * 10 ** rng.uniform(-3, 9, 300)),
    ]
    shares = [0, 1, 0.99, 0.98999, 0.99999, None, *rng.random(200), *10 ** rng.uniform(-7, 0, 100)]
    cases = {"number": amounts, "large": amounts, "usd": amounts, "monthly_usd": amounts, "percent": shares}
    for name, values in cases.items():
        in_browser = page.evaluate(
            "([name, values]) => values.map(value => Round[name](value))", [name, values]
        )
        assert in_browser == [rounding.FILTERS[name](value) for value in values], name
