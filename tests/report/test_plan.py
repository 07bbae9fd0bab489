"""The plan in plan.csv, in the workbook and in the browser."""

import re

import pandas as pd
import pytest
from wuigrid.report.page import HERE
from wuigrid.settings.plan import Plan

from tests.plan.made_up import OWN, check_plan, random_cases
from tests.report.reading import figure_in, two_digits_of

SHARES = "([lots, rules]) => [...PlanSolver.planner(lots, rules)(rules.budget_usd)]"


def test_the_browsers_plan_keeps_its_rules_and_is_worth_what_highs_finds(page):
    page.add_script_tag(path=HERE / "static/plan_solver.js")
    for rows, keys in random_cases(10):
        lots = []
        for number, of_lot in rows.groupby("lot"):
            records = of_lot.to_dict("records")
            lots.append(records[0] | {"number": number, "isOwn": records[0]["group"] in OWN, "rows": records})
        shares = dict(page.evaluate(SHARES, [lots, keys | {"weighted": True}]))
        check_plan(rows, Plan(**keys), rows.lot.map(shares).fillna(0))


def test_a_budget_that_is_not_used_up_buys_the_advice(mixed):
    plan, advice = (pd.read_csv(mixed.report / name) for name in ("plan.csv", "advice.csv"))
    key = ["community_id", "group", "option"]
    advised = advice[advice.option != "do_nothing"].set_index(key).capital_usd
    assert len(advised) > 3
    assert plan.set_index(key).capital_usd.to_dict() == pytest.approx(advised.to_dict(), rel=0.005)


@pytest.mark.slow
def test_page_workbook_table_and_download_give_one_plan(reported, page, without_charts):
    layout = reported(8, plan={"budget_usd": 24_000}, finance={"incentive_share": 0.2})
    plan = pd.read_csv(layout.report / "plan.csv")
    assert 23_999 < plan.programme_usd.sum() <= 24_000
    assert plan[["grant_usd", "capital_usd"]].sum().tolist() == pytest.approx([6000, 30_000], abs=1)

    sheets = pd.read_excel(layout.report / "summary.xlsx", sheet_name=None)
    assert next(iter(sheets)) == "Plan"
    in_all = sheets["Plan in sum"].iloc[-1]
    page.goto((layout.report / "index.html").as_uri())
    for element, column, heading in (
        ("#plan-cash", "programme_usd", "From the budget ($)"),
        ("#plan-benefit", "benefit_usd_per_year", "Benefit ($ a year)"),
        ("#plan-running", "running_usd_per_year", "Running cost ($ a year)"),
    ):
        assert in_all[heading] == sheets["Plan"][heading].sum() == pytest.approx(plan[column].sum())
        assert figure_in(page.inner_text(element)) == two_digits_of(plan[column].sum())
    assert in_all["From the study's grant ($)"] == pytest.approx(6000, abs=1)
    assert "the whole budget, to which the study's grant adds $6,000." in page.inner_text("#plan-summary")
    in_short = page.inner_text("[data-by-county=top] #plan-in-short")
    assert in_short.startswith("With a budget of $24,000, the plan funds backup for")
    n_medical = float(re.search(r"about (\S+) homes with medical", in_short)[1])
    assert n_medical == pytest.approx(plan["count"][plan.group == "medical"].sum(), rel=0.02)

    def downloaded():
        with page.expect_download() as download:
            page.click("#plan-download")
        return pd.read_csv(download.value.path())

    def in_order(table):
        return table.sort_values(["community_id", "group", "option"], ignore_index=True)

    pd.testing.assert_frame_equal(in_order(downloaded()), in_order(plan), check_dtype=False, rtol=1e-3)

    county = plan.county[0]
    page.evaluate("detail => document.dispatchEvent(new CustomEvent('atlas:county', {detail}))", county)
    page.fill("#plan-budget", "2.5 million")
    page.check("#plan-clean")
    clean = downloaded()
    assert set(clean.county) == {county} != set(plan.county)
    assert set(clean.option) == {"portable_battery"}
    assert figure_in(page.inner_text("#plan-rest")) == two_digits_of(2.5e6 - clean.programme_usd.sum())
    page.fill("#plan-budget", "plenty")
    assert "Type the budget" in page.inner_text("#plan-mistake")
    assert page.is_hidden("#plan-summary") and page.is_hidden("#plan-in-short")
