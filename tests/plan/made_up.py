"""Made-up candidates, and the best plan for them by HiGHS, from the rules as the manual gives them."""

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array
from wuigrid.plan.candidates import ADVICE_NEEDED, candidates_of

REPAID_SHARE = 0.06  # of the capital, each year
OWN = ("ordinary", "well", "medical", "shop")


def advice_row(community_id, group, option, count, capital_usd, benefit_usd, running_usd=0.0, fuel=""):
    return {
        "community_id": community_id,
        "group": group,
        "option": option,
        "count": count,
        "fuel": fuel,
        "capital_usd": capital_usd,
        "running_usd_per_year": running_usd,
        "cost_usd_per_year": running_usd + REPAID_SHARE * capital_usd,
        "benefit_usd_per_year": benefit_usd,
        "benefit_usd_per_year_p10": benefit_usd / 2,
        "benefit_usd_per_year_p90": benefit_usd * 2,
    }


def candidates(rows, **columns):
    """`columns` may give the communities' `weight`, `grant_share`, `ranked`, `hub_id` and `hub_km`."""
    advice = pd.DataFrame(rows).reindex(columns=ADVICE_NEEDED)
    usual = {"weight": 1.0, "grant_share": 0.0, "ranked": True, "hub_id": "school", "hub_km": 1.0}
    communities = pd.DataFrame(usual | columns, advice.community_id.unique())
    return candidates_of(advice, communities)


def random_candidates(rng, n_communities):
    """Microgrids and hubs are often good buys here, as whole items are what make a plan hard."""
    rows = []

    def add(name, group, option, count, capital_usd):
        benefit_usd = capital_usd * rng.lognormal(-2.2, 0.7)
        fuel = rng.choice(["", "propane"]) if group != "hub" else "propane"
        rows.append(advice_row(name, group, option, count, capital_usd, benefit_usd, capital_usd / 40, fuel))

    for name in map(str, range(n_communities)):
        for group in OWN:
            for option, each_usd in (("small", 1000), ("medium", 2500), ("large", 9000)):
                add(name, group, option, 10, 10 * each_usd * rng.uniform(0.7, 1.3))
        for option in ("microgrid", "other_microgrid"):
            add(name, "all", option, 40, rng.uniform(5e4, 6e5))
        add(name, "hub", "hub", 0.5, rng.uniform(2e4, 4e4))
    hub_ids = [f"school {number // 2}" for number in range(n_communities)]
    grant_shares = [0.4 * (number % 3 == 1) for number in range(n_communities)]
    return candidates(rows, weight=rng.uniform(1, 2, n_communities), hub_id=hub_ids, grant_share=grant_shares)


def cash_and_value(rows, plan):
    paid_share = np.where(rows.group.isin(OWN), plan.own_system_share, 1)
    owners_usd = (1 - paid_share) * REPAID_SHARE * rows.capital_usd
    gain_usd = rows.benefit_usd_per_year - rows.running_usd_per_year - owners_usd
    return paid_share * (1 - rows.grant_share) * rows.capital_usd, rows.weight * gain_usd


def allowed(rows, plan):
    """Which rows a plan may fund."""
    is_allowed = (rows.fuel == "") | (not plan.clean_only)
    if plan.beyond_break_even:
        return is_allowed
    by_lot = (
        rows.assign(
            net=rows.benefit_usd_per_year - rows.cost_usd_per_year, value=cash_and_value(rows, plan)[1]
        )[is_allowed]
        .groupby(["place", "group", "lot"], as_index=False)[["net", "value"]]
        .sum()
    )
    lots = []
    for _, of_place in by_lot.groupby("place"):
        own_usd = of_place[of_place.group.isin(OWN)].groupby("group").net.max().clip(lower=0).sum()
        for group, rivals in of_place.groupby("group"):
            pays = rivals.net > (0 if group in OWN else own_usd)
            lots += rivals.lot[pays & (rivals.value <= rivals.value[rivals.net.idxmax()])].tolist()
    return rows.lot.isin(lots)


def best_value(rows, plan):
    rows = rows[allowed(rows, plan)]
    if rows.empty:
        return 0.0
    cash_usd, value_usd = (figure.groupby(rows.lot).sum() for figure in cash_and_value(rows, plan))
    served = [lots for _, lots in who_is_served(rows)]
    once = lil_array((len(served), len(cash_usd)))
    for row, lots in enumerate(served):
        once[row, cash_usd.index.get_indexer(lots)] = 1
    found = milp(
        -value_usd.to_numpy(),
        constraints=[LinearConstraint(cash_usd.to_numpy(), ub=plan.budget_usd), LinearConstraint(once, ub=1)],
        integrality=~rows.groupby("lot").group.first().isin(OWN).to_numpy(),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 1e-4},
    )
    return -found.fun


def who_is_served(rows):
    """For each group of each community, the lots that would serve it."""
    lots = rows.groupby(["community_id", "group"]).lot.agg(list).to_dict()
    for name in rows.community_id.unique():
        yield (name, "hub"), lots.get((name, "hub"), [])
        for group in OWN:
            yield (name, group), lots.get((name, group), []) + lots.get((name, "all"), [])


def check_plan(rows, plan, shares):
    """`shares` has what is funded of each row."""
    cash_usd, value_usd = cash_and_value(rows, plan)
    assert shares @ cash_usd <= plan.budget_usd * (1 + 1e-9)
    assert (shares[~allowed(rows, plan)] == 0).all()
    assert shares[~rows.group.isin(OWN)].isin([0, 1]).all()
    by_lot = shares.groupby(rows.lot).first().to_dict()
    assert max(sum(map(by_lot.get, lots)) for _, lots in who_is_served(rows)) <= 1 + 1e-9
    assert shares @ value_usd >= 0.998 * best_value(rows, plan)


def random_cases(n_cases):
    """Candidates, and keys of `plan`, from a budget that buys no whole item to one that buys most."""
    rng = np.random.default_rng(0)
    for case in range(n_cases):
        n_communities = rng.integers(1, 12)
        keys = {
            "budget_usd": n_communities * 10 ** rng.uniform(3.7, 5.7),
            "beyond_break_even": case % 2 == 0,
            "clean_only": case % 5 == 0,
            "own_system_share": 0.5 if case % 3 == 0 else 1.0,
        }
        yield random_candidates(rng, n_communities), keys
