"""On random facilities, a method's headline, warnings and tables agree, and what it sizes can be run."""

import re
from dataclasses import replace

import numpy as np
import pytest
from wuigrid.backup.resilience.fleet import diesel_litres_per_h
from wuigrid.backup.run import run_facility, run_method
from wuigrid.backup.site import read_site
from wuigrid.backup.supply import search
from wuigrid.io.results.backup import read_backup_results
from wuigrid.report.backup import coverage, hybrid, resilience, supply_probability
from wuigrid.settings.facility.file import Facility

PAGES = {
    "coverage": coverage,
    "hybrid": hybrid,
    "resilience": resilience,
    "supply_probability": supply_probability,
}
FEW_OUTAGES = {"sampled_outages": 6, "representative_outages": 3, "checked_outages": 10}
NO_SWEEPS = {"emission_cuts": [], "compare_alone": False}


@pytest.fixture(autouse=True)
def _small_swarm(monkeypatch):
    monkeypatch.setattr(search, "GENERATIONS", 1)


@pytest.fixture
def study(tmp_path):
    """The results as written, and the page's part."""

    def run(method, keys, **facility):
        run_facility(Facility(name="test", method=method, **{method: keys}, **facility), tmp_path)
        results = read_backup_results(tmp_path)
        return results, PAGES[method].part(results)

    return run


def judged(method, keys, systems, **facility):
    """The summary for these systems, given as a user's own."""
    keys = keys | {"size": False, "given": systems}
    return run_method(read_site(Facility(name="test", method=method, **{method: keys}, **facility))).summary


def random_place(rng, mean_kw, mean_h):
    outages = {"model": "custom", "rate_per_year": rng.uniform(1, 9), "mean_duration_h": rng.uniform(*mean_h)}
    return {"load": {"daily_kw": (mean_kw * rng.uniform(0.2, 1.8, 24)).tolist()}, "outages": outages}


def figure(text, pattern):
    """The number that stands at # in the pattern."""
    found = re.search(re.escape(pattern).replace(r"\#", r"([\d,]*\.?\d+)( million)?"), text)
    assert found, text
    return float(found[1].replace(",", "")) * (1e6 if found[2] else 1)


def as_shown(value):
    return pytest.approx(value, rel=0.0051)


def shown(part, system):
    """A system's row of the page's first table."""
    table = part.tables[0]
    return dict(zip(table.headings, next(row for row in table.rows if row[0] == system), strict=True))


@pytest.mark.parametrize("seed", range(5))
def test_coverage(study, seed):
    rng = np.random.default_rng(seed)
    place, target = random_place(rng, 10 ** rng.uniform(-1, 1.5), (2, 40)), rng.choice([0.8, 0.95, 0.995])
    keys = {"sampled_outages": 100}
    results, part = study("coverage", keys | {"targets": [0.5, target], "refuelling_usd": {}}, **place)
    summary, warnings = results.summary, " ".join(results.warnings)
    best = summary[summary["target"] == target].sort_values("lifetime_cost_usd").iloc[0]
    assert part.headline.startswith(best.system)
    assert figure(part.headline, "$# to buy") == as_shown(best.initial_cost_usd)
    assert figure(part.headline, "through #%") == pytest.approx(100 * best.fresh_coverage, abs=0.5)
    assert ("leave out `method`" in warnings) == (max(place["load"]["daily_kw"]) > 10)
    systems = []
    for row in summary.itertuples():
        assert (f"{row.system} carries" in warnings) == (1 - row.fresh_coverage > 2 * (1 - row.target))
        assert figure(shown(part, row.system)["Purchase price"], "$#") == as_shown(row.initial_cost_usd)
        if row.kind == "generator":
            assert figure(shown(part, row.system)["Tank, gallons"], "#") == as_shown(row.tank_gallons)
        sizes = summary.loc[row.Index, ["power_kw", "tank_gallons", "battery_kwh", "hydrogen_kg"]].dropna()
        systems.append({"name": row.system, "kind": row.kind, **sizes})
    again = judged("coverage", keys, systems, **place)
    assert (again["coverage"] >= summary["target"]).all()
    assert again["lifetime_cost_usd"].tolist() == pytest.approx(summary["lifetime_cost_usd"].tolist())


@pytest.mark.parametrize("seed", range(4))
def test_hybrid(study, seed):
    rng = np.random.default_rng(seed)
    place = random_place(rng, 10 ** rng.uniform(1, 3), (6, 20))
    fuel, kwh_per_litre, usd_per_kw, usd_per_kwh = [
        ("diesel", 10.556, 276.9, 0.2076),
        ("ammonia", 4.167, 361.3, 0.9812),
    ][seed % 2]
    keys = FEW_OUTAGES | ({"deliveries": {"interval_h": 6}} if seed > 1 else {})
    results, part = study("hybrid", keys | NO_SWEEPS | {"candidates": [fuel, "iron_air"]}, **place)
    best, warnings = results.summary.iloc[0], " ".join(results.warnings)
    fuel_kw, fuel_kwh = best[f"{fuel}_kw"], best[f"{fuel}_kwh"]
    price_usd = (
        usd_per_kw * fuel_kw + usd_per_kwh * fuel_kwh + 76.82 * best.iron_air_kw + 22.13 * best.iron_air_kwh
    )
    assert (best.capital_usd, best.tank_litres) == pytest.approx((price_usd, fuel_kwh / kwh_per_litre))
    assert figure(part.headline, "$# to buy") == as_shown(price_usd)
    assert figure(part.headline, "$# a year") == as_shown(best.yearly_cost_usd)
    assert figure(part.headline, "a tank of # gallons") == as_shown(best.tank_litres / 3.7854)
    assert figure(shown(part, best.system)["Purchase price"], "$#") == as_shown(price_usd)
    assert ("fresh outages" in warnings) == (figure(part.headline, "through #%") < 95)
    assert ("leave out `method`" in warnings) == (max(place["load"]["daily_kw"]) < 100)
    assert ("every 6 h" in part.headline) == ("deliveries" in keys)
    sizes = {
        key: {name: best[f"{name}_{unit}"] * 1.000001 for name in (fuel, "iron_air")}
        for key, unit in (("power_kw", "kw"), ("storage_kwh", "kwh"))
    }
    again = judged("hybrid", keys, [{"name": "built", **sizes}], **place).iloc[0]
    assert again.fresh_coverage == best.fresh_coverage
    assert again.yearly_cost_usd == pytest.approx(best.yearly_cost_usd, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_supply_probability(study, seed):
    rng = np.random.default_rng(seed)
    place = random_place(rng, 10 ** rng.uniform(-1, 1), (0.5, 3))
    priorities = [
        {"name": "first", "share": 0.6, "tsp": rng.uniform(0.8, 0.99), "lpsp": rng.choice([0, 0.05, 0.3])},
        {"name": "second", "share": 0.4, "tsp": rng.uniform(0.3, 0.8), "lpsp": rng.choice([0, 0.5])},
    ]
    too_short = seed == 5
    if too_short:
        priorities[1]["survival_h"] = 0.01
    keys = {"priorities": priorities, "hydrogen": ["buy", "make"][seed % 2], "long_outage_h": 6}
    keys["sampled_outages"] = 300
    weak = {"name": "Weak", "batteries": 1, "inverter_kw": min(place["load"]["daily_kw"]) / 2}
    results, part = study("supply_probability", keys | {"compare_tsp": [], "given": [weak]}, **place)
    summary, warnings = results.summary, " ".join(results.warnings)
    for row in summary.itertuples():
        own = results.tables["priorities"].query("system == @row.system")
        met = (own["tsp"] > own["target_tsp"] - 1 / 600) & (own["worst_lpsp"] < own["target_lpsp"] + 1e-6)
        assert row.meets_targets == met.all() == (f"{row.system} misses" not in warnings)
        assert row.meets_targets == (row.origin == "sized" and not too_short)
        assert figure(shown(part, row.system)["Purchase price"], "$#") == as_shown(row.capital_usd)
        assert row.tank_litres == pytest.approx(60 * row.hydrogen_on_site_kg)
        assert (row.tank_litres > 0) == (row.cells > 0)
    best = (summary if too_short else summary[:-1]).sort_values("yearly_cost_usd").iloc[0]
    assert part.headline.startswith(f"{best.system} is")
    assert ("meets every target" in part.headline) == best.meets_targets
    assert not (best.cells and "does not pay" in warnings)
    steps = results.tables["long_outage"].query("system == @best.system")
    whole_kw = steps["load_kw"] + steps["switched_off_kw"]
    assert np.isclose(whole_kw.to_numpy()[:, None], place["load"]["daily_kw"]).any(axis=1).all()
    lost_share = 1 - (steps["load_kw"] - steps["unserved_kw"]).sum() / whole_kw.sum()
    assert figure(part.headline, "outage #% of the load") == pytest.approx(100 * lost_share, abs=0.5)
    sizes = summary[["cells", "batteries", "inverter_kw", "electrolyser_kw", "tank_kg"]].to_dict("records")
    systems = [{"name": name} | own for name, own in zip(summary["system"], sizes, strict=True)]
    again = judged("supply_probability", keys | {"sampled_outages": 1000}, systems, seed=2, **place)
    assert (again["first_priority_tsp"][:-1] > priorities[0]["tsp"] - 0.01).all()


@pytest.mark.parametrize("seed", range(8))
def test_resilience(study, seed):
    rng = np.random.default_rng(seed)
    place = random_place(rng, 10 ** rng.uniform(0, 3), (2, 40))
    wait_h, disruption_h, target = int(rng.integers(6, 72)), int(rng.integers(12, 200)), rng.uniform(0.5, 1)
    keys = {"first_delivery_h": wait_h, "disruption_h": disruption_h, "sampled_outages": 1000}
    keys["refuel_chance"] = rng.choice([0.5, 0.9, 1])
    results, part = study("resilience", keys | {"target_index": target}, **place)
    sized, warnings = results.summary.iloc[0], " ".join(results.warnings)
    assert sized.resilience_index >= target - 1e-9 and "runs dry" not in warnings
    assert ("R flatters" in warnings) == (sized.resilience_index - sized.hourly_index > 0.1)
    assert figure(part.headline, "# hour by hour") == pytest.approx(sized.hourly_index, abs=0.0051)
    assert figure(part.headline, "a tank of # gallons") == as_shown(sized.tank_litres / 3.7854)
    assert figure(part.headline, "$# to buy") == as_shown(650 * sized.generator_kw + 2.19 * sized.tank_litres)
    day_kw = np.array(place["load"]["daily_kw"])
    assert sized.generator_kw >= day_kw.max() * (1 - 1e-8)
    for start in range(24):
        waiting_kw = day_kw.take(start + np.arange(min(wait_h, disruption_h)), mode="wrap")
        assert diesel_litres_per_h(sized.generator_kw, waiting_kw).sum() <= sized.tank_litres * (1 + 1e-8)
    built = {"power_kw": sized.generator_kw, "tank_litres": sized.tank_litres, "power_chance": 0.995 * 0.9906}
    again = judged("resilience", keys, [{"name": "built", "sources": [built]}], **place)
    assert again["hourly_index"][0] == pytest.approx(sized.hourly_index)


def test_load_that_is_switched_off_counts_as_lost(study):
    priorities = [
        {"name": "kept", "share": 0.5, "tsp": 0.5},
        {"name": "shed", "share": 0.3, "tsp": 0.5, "survival_h": 12},
    ]
    given = [{"name": "Ample", "cells": 99, "batteries": 9, "inverter_kw": 9}]
    keys = {"priorities": priorities, "size": False, "given": given, "sampled_outages": 100}
    outages = {"model": "custom", "rate_per_year": 2, "mean_duration_h": 4}
    results, part = study("supply_probability", keys, load={"kw": 4}, outages=outages)
    lost = results.summary.loc[0, ["long_outage_lost_share", "long_outage_lpsp"]]
    assert lost.tolist() == pytest.approx([0.3 * 36 / (0.8 * 48), 0])
    assert "28% of the load is switched off or unserved" in part.headline
    assert "Only the 80% of the load" in part.headline


def test_the_weakest_system_is_the_one_that_serves_least_and_no_index_is_rounded_up_to_1(study):
    systems = {
        "Oversized": {"power_kw": 300, "power_chance": 0.6, "stored_share": 1},
        "Sound": {"power_kw": 100, "power_chance": 0.9996, "stored_share": 1},
    }
    keys = {"size": False, "given": [{"name": name, "sources": [own]} for name, own in systems.items()]}
    results, part = study("resilience", keys, load={"kw": 100})
    assert (
        part.headline.startswith("Oversized, the weakest,") and "R flatters Oversized:" in results.warnings[0]
    )
    assert shown(part, "Sound")["R"] == "0.999"


def test_a_price_warning_stays_until_the_equipment_has_the_users_prices(study):
    def warnings(**own):
        keys = {"systems": ["generator"], "targets": [0.5]}
        return study("coverage", keys, load={"kw": 50}, technologies={"gasoline_generator": own})[0].warnings

    assert "for gasoline_generator" in warnings(fuel_price=6)[0] and not warnings(price_per_kw=700)


@pytest.mark.parametrize(
    ("method", "keys"),
    [
        ("coverage", {"systems": ["generator"]}),
        ("hybrid", NO_SWEEPS | {"representative_outages": 1}),
        ("supply_probability", {"hydrogen": "buy", "compare_tsp": [], "long_outage_h": 2}),
        ("resilience", {}),
    ],
)
def test_results_without_the_newer_columns_still_make_a_page(study, method, keys):
    outages = {"model": "season", "windows": [{"month": 1, "day": 2, "duration_h": 9}]}
    results, part = study(method, keys, load={"kw": 2}, outages=outages)
    assert "never saw" not in part.tables[0].note and "test outages" not in part.headline
    newer = [
        "capital_usd",
        "generator_chance",
        "hydrogen_on_site_kg",
        "long_outage_lost_share",
        "switched_off_kw",
    ]
    newer += ["tank_litres"] * (method != "resilience")
    tables = {name: table.drop(columns=newer, errors="ignore") for name, table in results.tables.items()}
    older = replace(results, summary=results.summary.drop(columns=newer, errors="ignore"), tables=tables)
    assert PAGES[method].part(older).headline.split(".")[0] == part.headline.split(".")[0]
