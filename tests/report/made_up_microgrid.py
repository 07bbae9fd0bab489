"""A microgrid on round figures, added to a made-up community, and a quick way to write its brief."""

import numpy as np
import pandas as pd
from wuigrid.io.files import read_json, write_json
from wuigrid.io.results.reader import open_results
from wuigrid.report.brief.page import Briefs
from wuigrid.report.land.ground import Ground
from wuigrid.report.refresh import Refresh

# The made-up ledger spreads a price over 16 years, so $800,000 is $50,000 a year.
ROW = {
    **{"group": "all", "count": 30, "option": "microgrid_own_meters", "advised": False, "burns_fuel": True},
    **{"capital_usd": 800_000, "running_usd_per_year": 10_000, "cost_usd_per_year": 60_000},
    **{
        "outage_cost_usd_per_year": 25_000,
        "benefit_usd_per_year": 20_000,
        "net_benefit_usd_per_year": -40_000,
    },
    **{"chance_advised": 0, "chance_worth_it": 0.02, "day_cost_usd": 80},
    **{"pv_kw": 0, "battery_kwh": 0, "generator_kw": 75, "fuel": "diesel", "fuel_litres_per_year": 757},
    **{"clean_option": "microgrid_own_meters", "clean_capital_usd": 1_300_000, "clean_pv_kw": 200},
    **{
        "clean_benefit_usd_per_year": 15_000,
        "clean_net_benefit_usd_per_year": -70_000,
        "clean_battery_kwh": 500,
    },
}


def _spells(two_hours=0.0, twelve_hours=0.0, days=0.0):
    return [0, 0, 0, two_hours, 0, 0, 0, 0, twelve_hours, 0, days, 0]


def _setup(pv_kw=0, battery_kwh=0, generator_kw=0, fuel_litres=0, generator_hours=0):
    use = {"fuel_litres": fuel_litres, "generator_hours": generator_hours}
    return {
        "purchases": [{"pv_kw": pv_kw, "battery_kwh": battery_kwh, "generator_kw": generator_kw, "use": use}]
    }


def add_microgrids(layout, *changes, generator_hours=30):
    """Give c0 a microgrid for each of these changes to `ROW`, and the simulations behind them."""
    folder = layout.community("c0")
    table = pd.read_csv(folder / "as_is/advice.csv")
    rows = pd.DataFrame([dict.fromkeys(table, np.nan) | ROW | change for change in changes])
    if rows.advised.any():
        table["advised"] = False
    pd.concat([table, rows]).to_csv(folder / "as_is/advice.csv", index=False)
    plants = [
        (_setup(generator_kw=75, fuel_litres=400), _spells(days=0.5)),  # the same set, with a smaller tank
        (_setup(generator_kw=75, fuel_litres=757), _spells(two_hours=1, twelve_hours=0.25)),
        (_setup(pv_kw=200, battery_kwh=500), _spells(twelve_hours=0.25, days=0.25)),
    ]
    option = {
        "outcome": {"setup": _setup(generator_hours=generator_hours)},
        "offers": {"sizes": [{"setup": one, "protections": [{"dark_spells": dark}]} for one, dark in plants]},
    }
    options = dict.fromkeys(pd.read_csv(folder / "as_is/options.csv").option, option)
    today = _spells(two_hours=3.5, twelve_hours=0.5, days=1)  # the made-up 37 hours
    write_json({"options": options, "exposure": {"spells": today}}, folder / "as_is/quantities.json")
    record = read_json(folder / "community.json")
    write_json(record | {"files": [*record["files"], "as_is/quantities.json"]}, folder / "community.json")


def write_brief(layout):
    for write in Briefs(Ground(open_results(layout.root)), "The atlas").tasks(Refresh(layout)):
        write()
    return layout.report / "communities/c0.html"
