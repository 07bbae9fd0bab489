"""Invented advice for a made-up community, by the rule of the real one but on round figures."""

from functools import cache

import numpy as np
import pandas as pd

# The share of the homes, and what a day without power costs each
GROUPS = {"ordinary": (0.5, 80), "well": (0.2, 160), "medical": (0.05, 1000)}
# For one home: capital, yearly cost, the share of the outages' cost that it avoids, and fuel
OPTIONS = {
    "do_nothing": (0, 0, 0, ""),
    "portable_battery": (1000, 125, 0.2, ""),
    "portable_generator": (2400, 300, 0.6, "gasoline"),
    "home_generators": (15_000, 1800, 0.95, "propane"),
}
MULTIPLES = np.geomspace(0.01, 1000, 2001)
DRAWN_MULTIPLES = np.geomspace(0.25, 2.54, 200)  # skewed, with a mean of about 1


def days_dark(homes):
    """From too few for any backup to enough for wells, so that places differ."""
    return (0.2, 2.0, 3.4, 6.0)[homes % 4]


@cache
def advice_table(homes, price, has_shutoffs):
    capital_usd, cost_usd, avoided, fuel = map(np.array, zip(*OPTIONS.values(), strict=True))
    capital_usd, cost_usd = price * capital_usd, price * cost_usd
    rows = []
    for group, (share, day_usd) in GROUPS.items():
        count, outage_usd = share * homes, day_usd * days_dark(homes) * has_shutoffs
        benefit_usd = avoided * outage_usd
        net_usd = benefit_usd - cost_usd
        best_by_multiple = (np.outer(MULTIPLES, benefit_usd) - cost_usd).argmax(axis=1)
        drawn_net_usd = np.outer(DRAWN_MULTIPLES, benefit_usd) - cost_usd
        ends_usd = day_usd * np.array([0, *MULTIPLES[1:], np.nan])
        for row, option in enumerate(OPTIONS):
            steps = np.flatnonzero(best_by_multiple == row)
            clean = list(OPTIONS).index("portable_battery")
            clean_count = count if fuel[row] else np.nan
            rows.append(
                {
                    "group": group,
                    "count": count,
                    "option": option,
                    "advised": row == net_usd.argmax(),
                    "burns_fuel": bool(fuel[row]),
                    "capital_usd": count * capital_usd[row],
                    "running_usd_per_year": count * cost_usd[row] / 2,
                    "cost_usd_per_year": count * cost_usd[row],
                    "outage_cost_usd_per_year": count * outage_usd,
                    "benefit_usd_per_year": count * benefit_usd[row],
                    "net_benefit_usd_per_year": count * net_usd[row],
                    "chance_advised": (drawn_net_usd.argmax(axis=1) == row).mean(),
                    "chance_worth_it": (drawn_net_usd[:, row] > 0).mean() if row else np.nan,
                    "day_cost_usd": day_usd,
                    "advised_from_day_cost_usd": ends_usd[steps[0]] if len(steps) else np.nan,
                    "advised_to_day_cost_usd": ends_usd[steps[-1] + 1] if len(steps) else np.nan,
                    "pv_kw": 0.0,
                    "battery_kwh": 2 * count * (row == clean),
                    "generator_kw": 5 * count * bool(fuel[row]),
                    "fuel": fuel[row],
                    "fuel_litres_per_year": 40 * count * bool(fuel[row]),
                    "benefit_usd_per_year_p10": count * benefit_usd[row] * DRAWN_MULTIPLES[20],
                    "benefit_usd_per_year_p90": count * benefit_usd[row] * DRAWN_MULTIPLES[-21],
                    "clean_running_usd_per_year": clean_count * cost_usd[clean] / 2,
                    "clean_option": "portable_battery" if fuel[row] else "",
                    "clean_capital_usd": clean_count * capital_usd[clean],
                    "clean_benefit_usd_per_year": clean_count * benefit_usd[clean],
                    "clean_net_benefit_usd_per_year": clean_count * net_usd[clean],
                }
            )
    return pd.DataFrame(rows)
