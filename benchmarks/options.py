"""How far the options' searches are from long ones on Butte, and whether fixed designs overstate a range."""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import wuigrid
from scipy.optimize import brentq
from wuigrid.conditions.community import read_communities
from wuigrid.finance import present_worth_factor
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.model.site import Site
from wuigrid.options.comparison import compare
from wuigrid.options.pricing.uncertainty import central_values, drawn_values

from benchmarks.reference import butte_results
from benchmarks.targets import meets

N_DRAWS = 20
# A larger constant would shrink every gap in cost.
CHEAPEST_CONTROLS = {"controls_usd": 75_000, "wires": "existing"}
SEARCHED = ["microgrid_own_meters", "off_grid"]


def in_draw(site: Site, draw: dict[str, float]) -> Site:
    prices, finance, outages = site.prices, site.settings.finance, site.outages

    def scaled(table, **names: str):
        return replace(table, **{key: getattr(table, key) * draw[name] for key, name in names.items()})

    def worth_short(escalation: float) -> float:
        worth = present_worth_factor(finance.discount_rate, finance.years, escalation)
        return worth - site.project.worth.electricity * draw["electricity_trend"]

    alike, own = {"pv_usd_per_kw": "pv_price", "fuel_usd_per_litre": "fuel_price"}, "home_generator_price"
    drawn = replace(
        scaled(prices, **alike, wind_usd_per_kw="wind_price", generator_usd_per_kw="generator_price"),
        home=scaled(prices.home, **alike, generator_fixed_usd=own, generator_usd_per_kw=own),
        battery=prices.battery.scaled(draw["battery_price"]),
        controls_usd=draw["controls"],
        wires_buried=bool(draw["buried_wires"]),
    )
    others = outages.others and scaled(outages.others, rate_per_year="outage_rate")
    site = site.with_settings(
        finance={"electricity_escalation": brentq(worth_short, -0.1, 0.1)},
        grid={"wires": "buried" if draw["buried_wires"] else "existing"},
    )
    outages = replace(scaled(outages, rate_per_year="outage_rate"), others=others)
    return replace(site, other_prices=drawn, outages=outages)


def sized_again(results: Path, community_id: str) -> pd.DataFrame:
    """For each draw, the best option's cost when all are sized again, over that with the designs held."""
    site, rows = wuigrid.community_site(results, community_id), []
    ledger = compare(site).ledger
    values = {name: draws[:N_DRAWS] for name, draws in drawn_values(ledger.ranges).items()}
    held = ledger.priced(values)
    for at, best in enumerate(ledger.best(held)):
        again = compare(in_draw(site, {name: draws[at] for name, draws in values.items()})).ledger
        in_that_draw = again.priced(central_values(again.ranges))
        best_again = again.best(in_that_draw).item()
        row = in_that_draw[best_again]
        rows.append(
            {
                "backup": row.backup_usd_per_home_month.item() / held[best].backup_usd_per_home_month[at] - 1,
                "in all": row.usd_per_home_month.item() / held[best].usd_per_home_month[at] - 1,
                "another option": best_again != best,
            }
        )
    return pd.DataFrame(rows)


def over_long_search(results: Path, community_id: str) -> pd.Series:
    """What each costs beyond doing nothing (own meters) or in all (off the grid), by the worst of 3 seeds."""

    def costs(**overrides: object) -> pd.Series:
        site = wuigrid.community_site(results, community_id, grid=CHEAPEST_CONTROLS, **overrides)
        usd = wuigrid.compare_options(site).set_index("option").usd_per_home_month
        return usd[SEARCHED] - [usd["do_nothing"], 0]

    long = costs(search={"evaluations": 64_000, "seed": 99}, options={"own_meters_front": True})
    return pd.concat([costs(search={"seed": seed}) / long - 1 for seed in (1, 2, 3)], axis=1).max(axis=1)


def main() -> int:
    results = butte_results("butte_local")
    ids = list(read_communities(Layout(results)))
    with ProcessPoolExecutor(2) as pool:
        searches = pd.DataFrame(pool.map(partial(over_long_search, results), ids), index=ids)
        print(searches.round(3).to_string(), flush=True)
        changes = pd.concat(pool.map(partial(sized_again, results), ids))
    print(changes.astype(float).describe(percentiles=[0.1, 0.5, 0.9]).round(3).to_string())
    met = [meets(f"{name}, over a long search", searches[name].max(), "at most", 0.03) for name in SEARCHED]
    met.append(meets("Sizing again, median change", np.abs(changes["backup"]).median(), "at most", 0.05))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
