"""Run the stochastic hybrid method and lay its results out as tables."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.backup.findings import Findings, joined
from wuigrid.backup.hybrid.outage_length import break_even, built_for
from wuigrid.backup.hybrid.program import Program, Sizes, Solution
from wuigrid.backup.hybrid.ratings import preselected, ratings
from wuigrid.backup.hybrid.sizing import Problem, size_system, solve_within
from wuigrid.backup.site import Site, energy_kwh
from wuigrid.backup.technologies import price_warnings
from wuigrid.errors import InputError

DEFAULT_CUTS = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95)
LEAST_COVERAGE = 0.95
LARGE_LOAD_KW = 100
MAIN = "Cheapest mix"


def run(site: Site) -> Findings:
    settings, has_weather = site.facility.hybrid, site.weather is not None
    problem = Problem.of(site, preselected(settings.conditions(has_weather), settings))
    tables = {}
    warnings: list[str] = []
    solved: list[tuple[str, str, Problem, Solution]] = []
    if settings.size:
        problem, program, solution = size_system(problem, "hybrid")
        solved.append((MAIN, "sized", problem, solution))
        tables["emission_caps"] = _emission_sweep(problem, program, warnings)
        tables["ratings"] = ratings(settings)
        if settings.compare_alone:
            tables["technologies_alone"] = _each_alone(problem)
    for case in settings.cases:
        other = Problem.of(site, preselected(settings.conditions(has_weather, case), settings))
        other, _, solution = size_system(other, f"hybrid case {case.name}")
        solved.append((case.name, "sized", other, solution))
    if settings.longest_outages_h:
        tables |= _length_sweep({name: own for name, _, own, _ in solved}, problem, warnings)
    for given in settings.given:
        sizes = Sizes(dict(given.power_kw.items()), dict(given.storage_kwh.items()))
        solved.append((given.name, "given", problem, solve_within(problem.program(sizes), None, given.name)))

    rows = []
    for name, origin, own, solution in solved:
        coverage, served_share = own.fresh_service(solution.sizes)
        if origin == "sized" and coverage < LEAST_COVERAGE:
            warnings.append(
                f"{name} carries the load through only {coverage:.0%} of fresh outages. "
                "Raise hybrid.sampled_outages, and keep the extremes."
            )
        service = {"fresh_coverage": coverage, "fresh_served_share": served_share}
        rows.append({"system": name, "origin": origin} | service | _figures(solution))
    tables["representative_outages"] = _representatives(problem)
    _, _, first_problem, first_solution = solved[0]
    tables["dispatch"] = _peak_outage(first_problem, first_solution)
    if (peak_kw := site.critical_kw.max()) < LARGE_LOAD_KW:
        built = {name for *_, solution in solved for name, kw in solution.sizes.power_kw.items() if kw > 0}
        misfit = f"systems of 500 kW and more, and are too low for a peak of {peak_kw:.3g} kW"
        warnings = [*price_warnings(site.facility, built, misfit), *warnings]
    return Findings(_table(rows), joined([tables]), warnings)


def _figures(solution: Solution) -> dict[str, Any]:
    totals = {"yearly_cost_usd": solution.yearly_cost_usd, "co2_kg_per_year": solution.co2_kg_per_year}
    power = {f"{name}_kw": kw for name, kw in solution.sizes.power_kw.items()}
    storage = {f"{name}_kwh": kwh for name, kwh in solution.sizes.storage_kwh.items()}
    lines = {f"yearly_{line}": value for line, value in solution.lines.items()}
    bought = {"capital_usd": solution.capital_usd, "tank_litres": solution.tank_litres}
    return totals | power | storage | lines | bought


def _table(rows: list[dict[str, Any]]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    return table.fillna({column: 0.0 for column in table if column.endswith(("_kw", "_kwh"))})


def _emission_sweep(problem: Problem, program: Program, warnings: list[str]) -> pd.DataFrame:
    """Section 3.4. Cuts and avoidance costs are measured from the cheapest system without a cap."""
    asked = problem.site.facility.hybrid.emission_cuts
    if asked == []:
        return pd.DataFrame()
    base = solve_within(program, None, "hybrid")
    rows = [{"emission_cut": 0.0, "avoidance_usd_per_tonne": np.nan} | _figures(base)]
    for cut in sorted({*(asked or DEFAULT_CUTS)} - {0}) if base.co2_kg_per_year > 0 else []:
        solution = program.cheapest((1 - cut) * base.co2_kg_per_year)
        if solution is None:
            least_kg = program.least_co2_kg() or 0.0
            deepest = max(0, math.floor(1000 * (1 - least_kg / base.co2_kg_per_year))) / 10
            message = (
                f"An emission cut of {cut * 100:g}% cannot be met. The least that these candidates can emit "
                f"is {least_kg:,.0f} kg of CO2 a year, a cut of {deepest:g}%."
            )
            if asked:
                raise InputError(f"hybrid.emission_cuts: {message} Ask for less, or add cleaner candidates.")
            warnings.append(message)
            break
        avoided_tonnes = (base.co2_kg_per_year - solution.co2_kg_per_year) / 1000
        extra_usd = solution.yearly_cost_usd - base.yearly_cost_usd
        avoidance = extra_usd / avoided_tonnes if avoided_tonnes > 0 else np.nan
        rows.append({"emission_cut": cut, "avoidance_usd_per_tonne": avoidance} | _figures(solution))
    return _table(rows)


def _each_alone(problem: Problem) -> pd.DataFrame:
    rows = []
    for name in problem.conditions.candidates or []:
        if name != "pv" and (solution := problem.program(candidates=[name]).cheapest()):
            rows.append({"technology": name} | _figures(solution))
    return _table(rows)


def _length_sweep(
    problems: dict[str, Problem], main: Problem, warnings: list[str]
) -> dict[str, pd.DataFrame]:
    settings, rows = main.site.facility.hybrid, []
    lengths_h = sorted(set(settings.longest_outages_h))
    for name, problem in problems.items():
        for length_h in lengths_h:
            solution = built_for(problem, length_h).program().cheapest(problem.conditions.max_co2_kg_per_year)
            if solution is None:
                warnings.append(f"{name} cannot serve outages of {length_h:g} h or more within its limits.")
                break
            rows.append({"system": name, "longest_outage_h": length_h} | _figures(solution))
    tables = {"outage_lengths": _table(rows)}
    if settings.compare_alone:
        parts = [_each_alone(built_for(main, hours)).assign(longest_outage_h=hours) for hours in lengths_h]
        alone = pd.concat(parts)
        if len(alone):
            tables |= {"outage_lengths_alone": alone, "break_even": break_even(alone)}
    return tables


def _representatives(problem: Problem) -> pd.DataFrame:
    outages, chosen = problem.outages, problem.chosen
    n_added = len(outages) - len(chosen.index)
    roles = ["extreme"] * chosen.n_extremes + ["typical"] * (len(chosen.index) - chosen.n_extremes)
    return pd.DataFrame(
        {
            "start_h": outages.start_h,
            "duration_h": outages.duration_h,
            "load_kwh": energy_kwh(problem.year.load_kw, outages),
            "share": np.append(chosen.share, np.zeros(n_added)),
            "expected_per_year": problem.per_year,
            "role": roles + ["added"] * n_added,
        }
    )


def _peak_outage(problem: Problem, solution: Solution) -> pd.DataFrame:
    """The outage with the highest load, run on its own: in the sizing it may weigh too little to run well."""
    number = solution.dispatch["outage"][solution.dispatch["load_kw"].idxmax()]
    alone = replace(problem, outages=problem.outages.take(np.array([number])), per_year=np.ones(1))
    outage = solve_within(alone.program(solution.sizes), None, "hybrid").dispatch
    idle = [column for column in outage if column.endswith("_kw") and outage[column].abs().max() < 1e-3]
    return outage.drop(columns=["outage", *(set(idle) - {"load_kw"})])
