"""What a budget buys: in cases worked out by hand, and against HiGHS."""

import pandas as pd
import pytest
from pydantic import ValidationError
from wuigrid.plan.funding import funded_rows, funded_shares
from wuigrid.plan.stability import benefit_factors, kept_shares
from wuigrid.settings.plan import Plan
from wuigrid.settings.study import Study

from tests.plan.made_up import advice_row, candidates, check_plan, random_cases

# A dollar must return 6 cents a year. The steps return 80, 20, 10, 4 and 2 cents, in this order.
HAMLET = [
    advice_row("a", "medical", "portable_battery", 10, 10_000, 8000),
    advice_row("a", "medical", "portable_generator", 10, 20_000, 10_500, running_usd=500, fuel="gasoline"),
    advice_row("a", "well", "portable_generator", 20, 40_000, 4000, fuel="gasoline"),
    advice_row("a", "ordinary", "portable_battery", 50, 50_000, 2000),
    advice_row("a", "medical", "home_batteries", 10, 120_000, 12_000),
]


def bought(rows, **keys):
    funded = funded_rows(rows, Plan(**keys))
    return {(row.group, row.option): pytest.approx(row.count) for row in funded.itertuples()}


def test_a_small_budget_buys_the_cheap_thing_and_a_larger_one_the_better():
    rows = candidates(HAMLET)
    assert bought(rows, budget_usd=4000) == {("medical", "portable_battery"): 4}
    assert bought(rows, budget_usd=13_000) == {
        ("medical", "portable_battery"): 7,
        ("medical", "portable_generator"): 3,
    }
    assert bought(rows, budget_usd=30_000) == {
        ("medical", "portable_generator"): 10,
        ("well", "portable_generator"): 5,
    }


def test_the_plan_stops_at_break_even_unless_told_to_go_on():
    rows = candidates(HAMLET)
    all_that_pays = {("medical", "portable_generator"): 10, ("well", "portable_generator"): 20}
    assert bought(rows) == bought(rows, budget_usd=1e6) == all_that_pays
    further = bought(rows, budget_usd=70_000, beyond_break_even=True)
    assert further == all_that_pays | {("ordinary", "portable_battery"): 10}


def test_a_clean_plan_burns_no_fuel():
    assert bought(candidates(HAMLET), clean_only=True) == {("medical", "portable_battery"): 10}


def test_paying_half_of_each_system_serves_twice_as_many():
    (row,) = funded_rows(candidates(HAMLET), Plan(budget_usd=4000, own_system_share=0.5)).itertuples()
    assert (row.count, row.programme_usd, row.capital_usd) == pytest.approx((8, 4000, 8000))


def test_the_budget_pays_only_what_a_grant_leaves():
    """Of a battery at $1,000 the grant pays $600, and the budget and the owner $200 each."""
    plan = Plan(budget_usd=1000, own_system_share=0.5)
    (row,) = funded_rows(candidates(HAMLET, grant_share=0.6), plan).itertuples()
    assert (row.count, row.programme_usd, row.grant_usd, row.capital_usd) == pytest.approx(
        (5, 1000, 3000, 5000)
    )


def test_a_hub_has_the_grant_of_the_community_whose_prices_it_has():
    shares = [advice_row(name, "hub", "hub", 0.5, 25_000, 9000) for name in "ab"]
    funded = funded_rows(candidates(shares, grant_share=[0, 0.2], hub_km=[3, 1]), Plan())
    assert funded[["programme_usd", "grant_usd"]].sum().tolist() == pytest.approx([40_000, 10_000])


def test_the_vulnerable_go_first_and_the_unranked_not_at_all():
    rows = [
        advice_row(name, "well", "portable_generator", 1, 1000, usd) for name, usd in (("a", 300), ("b", 200))
    ]

    def first(**columns):
        return funded_rows(candidates(rows, **columns), Plan(budget_usd=1000)).community_id.tolist()

    assert first() == ["a"]
    assert first(weight=[1, 2]) == ["b"]
    assert first(ranked=[False, True]) == ["b"]


def test_a_shared_hub_is_bought_whole_or_not_at_all():
    rows = candidates([advice_row(name, "hub", "hub", 0.5, 25_000, 9000) for name in "ab"])
    assert funded_rows(rows, Plan(budget_usd=49_000)).empty
    assert funded_rows(rows, Plan(budget_usd=50_000))["count"].tolist() == [0.5, 0.5]


def test_a_microgrid_replaces_the_homes_own_options_and_has_a_clean_version():
    microgrid = advice_row("a", "all", "microgrid_own_meters", 80, 200_000, 40_000, fuel="diesel") | {
        "clean_option": "microgrid_own_meters",
        "clean_capital_usd": 300_000,
        "clean_running_usd_per_year": 0,
        "clean_benefit_usd_per_year": 30_000,
        "clean_net_benefit_usd_per_year": 12_000,
    }
    rows = candidates([*HAMLET, microgrid])
    assert bought(rows, budget_usd=199_000) == bought(candidates(HAMLET))
    assert bought(rows, budget_usd=250_000) == {("all", "microgrid_own_meters"): 80}
    assert funded_rows(rows, Plan(clean_only=True)).capital_usd.tolist() == [300_000]


def test_what_only_just_pays_is_not_kept_when_outages_cost_less_or_grow_rare():
    hours = {
        "shutoff_hours_per_year": 80,
        "recent_shutoff_hours_per_year": 5,
        "other_outage_hours_per_year": 20,
    }
    rows = candidates(HAMLET)
    kept = kept_shares(rows, Plan(), benefit_factors(pd.DataFrame(hours, ["a"])))
    assert kept.set_index(rows.group[kept.index]).T.to_dict("list") == {
        "medical": [1, 1, 0],  # with a quarter of the hours, the battery gains more
        "well": [0, 1, 0],
    }


def test_any_plan_keeps_its_rules_and_is_worth_what_highs_finds():
    for rows, keys in random_cases(20):
        check_plan(rows, Plan(**keys), funded_shares(rows, Plan(**keys)))


def test_the_budget_has_an_older_name_and_rules_that_could_do_nothing_are_refused():
    def study(**keys):
        return Study(
            name="a", inputs=dict.fromkeys(["footprints", "hazard_zones", "weather"], "demo:x"), **keys
        )

    assert study(report={"budget_usd": 5}, plan={"beyond_break_even": True}).plan_in_effect.budget_usd == 5
    with pytest.raises(ValidationError, match=r"older name of plan\.budget_usd"):
        study(report={"budget_usd": 5}, plan={"budget_usd": 6})
    with pytest.raises(ValidationError, match=r"Add plan\.budget_usd"):
        study(plan={"beyond_break_even": True})
    with pytest.raises(ValidationError, match="must be above 0"):
        study(plan={"own_system_share": 0})
