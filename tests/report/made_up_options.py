"""Invented options for a made-up community, as a ledger and the table that follows from it."""

from functools import cache

import numpy as np
import pandas as pd
from wuigrid.options.pricing.break_even import BreakEvens
from wuigrid.options.pricing.costs import Costs
from wuigrid.options.pricing.ledger import Account, Ledger
from wuigrid.options.pricing.uncertainty import Range
from wuigrid.options.pricing.verdict import verdicts_of
from wuigrid.settings.option_table import in_family
from wuigrid.settings.price_table import PRICES

MONTHS, BILL_USD = 192, 280
RANGES = {price.drawn_as: Range(0.8, 1, 1.3) for price in PRICES if price.drawn_as} | {
    "controls": Range(75_000, 300_000, 1_200_000),
    "buried_wires": Range(0, 0, 1, share_below=0.95, ends_only=True),
    "outage_rate": Range.with_mean(0, 1, 2.5),
}


def _costs(fuel_usd=0, **capital_usd):
    monthly_usd = {line: 1.3 * usd / MONTHS for line, usd in capital_usd.items()}
    return Costs(
        monthly_usd | {"electricity_trend": BILL_USD}, {"fuel_price": fuel_usd}, capital_usd, capital_usd
    )


@cache
def option_files(homes, wire_m, dark_h, price):
    """A microgrid is best from about 30 homes up."""
    shared = {"controls": 1 / homes, "buried_wires": 600 * wire_m / homes}
    costs = {
        "do_nothing": _costs(),
        "microgrid_shared_meter": _costs(3, **shared, generator_price=2500 * price),
        "microgrid_own_meters": _costs(5, **shared, generator_price=3000 * price),
        "home_batteries": _costs(battery_price=50_000 * price),
        "home_generators": _costs(20, home_generator_price=17_000 * price),
        "off_grid": _costs(**shared, pv_price=30_000 * price),
    }
    available, spared_h = np.array([1, 0, 1, 1, 1, 0], bool), dark_h * np.array([0, *[0.995] * 5])
    meets_target = (spared_h > 0) | (dark_h == 0)
    rows = zip(costs.items(), spared_h.tolist(), (available & meets_target).tolist(), strict=True)
    # Panels alone are cheaper in about half the draws, so the cheapest way at the means is not the mean.
    panels = Costs({"pv_price": BILL_USD}, {}, {}, {})
    without = {name: [_costs(), panels] if name in in_family("home") else [_costs()] for name in costs}
    accounts = {name: Account(one, without[name], h, h / 6, contends) for (name, one), h, contends in rows}
    ledger = Ledger(homes, MONTHS, RANGES, accounts)
    verdicts = verdicts_of(ledger)
    break_evens = BreakEvens(None, ledger, verdicts)
    table = pd.DataFrame(
        {"option": list(costs), "available": available, "meets_target": meets_target}
    ).assign(
        **dict.fromkeys(("pv_kw", "wind_kw", "battery_kwh", "co2_kg_per_year"), 0.0),
        generator_kw=homes * np.array([0, 3, 3, 0, 18, 3]),
        dark_hours_per_year=dark_h - spared_h,
        dark_hours_per_year_with_failures=dark_h - 0.96 * spared_h,
        **pd.DataFrame(map(vars, verdicts.values())),
        break_even_controls_usd=[
            break_evens.controls_usd(name) if name in in_family("microgrid") else np.nan for name in costs
        ],
        **{
            "break_even_grant_usd": 90_000,
            "break_even_line_km": 0.6,
            "best_from_line_km": 0.2,
            "larger_settlement_km": 1.5,
        },
    )
    return {"options.csv": table, "ledger.json": ledger.as_json()}
