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


def test_a_grant_pays_for_a_homes_battery_and_for_the_panels_that_it_would_have_anyway(page):
    page.add_script_tag(path=HERE / "static/atlas_verdict.js")
    bill, panels = {"monthly": 200, "unpaid": 0}, {"monthly": 220, "unpaid": 10_000}
    account = {"monthly": {"rest": 400}, "outages": {"rest": 0}, "offset": 0, "hours": 30}
    account["capital"] = account["unpaid"] = {"rest": 30_000}
    account["without"] = [way | {"outages": 0} for way in (bill, panels)]
    ledger = {"payers": 1, "months": 100, "controls": 0, "buried": 0, "rate": 1}
    ledger["accounts"] = {"home_batteries": account}
    backup = "([ledger, grant]) => verdictOf(ledger, {grant}).backup"
    # Half of the capital is $150 a month off the battery's 400, and $50 off the panels' 220.
    assert [page.evaluate(backup, [ledger, grant]) for grant in (0, 0.5)] == [400 - 200, 250 - 170]
