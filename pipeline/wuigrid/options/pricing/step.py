"""The pricing step: from the quantities of a site's options to its ledger and the rows of options.csv."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wuigrid.microgrid.model.parts import Project
from wuigrid.microgrid.model.prices import site_prices
from wuigrid.options.pricing.break_even import BreakEvens
from wuigrid.options.pricing.costs import Costs, costs_of, months_of
from wuigrid.options.pricing.leaving import costs_of_leaving
from wuigrid.options.pricing.ledger import Account, Ledger, cases_to_stay_exact_in, ever_cheapest
from wuigrid.options.pricing.ranges import ranges_of
from wuigrid.options.pricing.verdict import verdicts_of
from wuigrid.options.quantities import Outcome, Quantities, SizedOption
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.option_table import DO_NOTHING, OPTIONS, WHOLE_HOME_OPTIONS, Option

Row = dict[str, Any]


@dataclass(frozen=True)
class Comparison:
    """A site's options side by side: a row for each option of the table, and the ledger behind them."""

    rows: list[Row]
    ledger: Ledger


@dataclass(frozen=True)
class _OptionCosts:
    with_backup: Costs
    without_backup: list[Costs]


def project_of(quantities: Quantities, settings: SiteSettings) -> Project:
    """The terms on which these quantities are bought under these settings."""
    prices = site_prices(settings, quantities.array_kw, quantities.turbine_usd_per_kw, quantities.peak_kw)
    return Project(settings, prices, quantities.n_homes, quantities.wire_m, quantities.turbine_kw)


def price_options(project: Project, quantities: Quantities) -> Comparison:
    """Price and judge every option. Nothing is simulated."""
    ledger = _ledger(project, quantities)
    verdicts = verdicts_of(ledger)
    break_evens = BreakEvens(project, ledger, verdicts)
    rows = {}
    for name, sized in quantities.options.items():
        rows[name] = {
            "option": name,
            "available": is_available(OPTIONS[name], project.settings, quantities),
            "meets_target": sized.meets_target,
            "best": verdicts[name].best,  # named here for the order of the columns
            **_physical_columns(sized.outcome, quantities.turbine_kw),
            **vars(verdicts[name]),
            **_break_even_columns(OPTIONS[name], break_evens, quantities),
        }
    columns = list(rows[DO_NOTHING])
    return Comparison(
        [rows.get(name) or _ruled_out_row(name, columns) for name in WHOLE_HOME_OPTIONS], ledger
    )


def _has_what_it_needs(option: Option, settings: SiteSettings) -> bool:
    if option.needs == "one_owner":
        return settings.ownership == "single"
    if option.needs == "line":
        return bool(settings.grid.line_km)
    return True


def is_available(option: Option, settings: SiteSettings, quantities: Quantities) -> bool:
    """Whether the study and the site let an option be the best. Doing nothing is always allowed."""
    if quantities.is_scattered and option.serves == "all":
        return False
    is_allowed = option.name == DO_NOTHING or option.name in settings.options.allow
    return is_allowed and _has_what_it_needs(option, settings)


def _ledger(project: Project, quantities: Quantities) -> Ledger:
    settings = project.settings
    ranges = ranges_of(project, quantities.outage_rate_range, quantities.in_hazard_zone)
    cases = cases_to_stay_exact_in(ranges)
    costs = _costs_by_option(project, quantities.options)
    today = quantities.options[DO_NOTHING].outcome.losses
    accounts = {}
    for name, sized in quantities.options.items():
        spared_kwh_per_home_month = (today.unserved_kwh - sized.outcome.losses.unserved_kwh) / (
            12 * project.n_homes
        )
        accounts[name] = Account(
            costs=costs[name].with_backup,
            without_backup=ever_cheapest(costs[name].without_backup, cases),
            spared_hours_per_year=today.dark_hours - sized.outcome.losses.dark_hours,
            spared_usd_per_home_month=spared_kwh_per_home_month * settings.finance.lost_load_usd_per_kwh,
            contends=sized.meets_target and is_available(OPTIONS[name], settings, quantities),
        )
    return Ledger(project.n_homes, months_of(project), ranges, accounts)


def _costs_by_option(project: Project, options: dict[str, SizedOption]) -> dict[str, _OptionCosts]:
    """The costs of every option's setups."""
    setups = [setup for sized in options.values() for setup in (sized.outcome.setup, *sized.without_backup)]
    costs_by_setup = dict(zip(map(id, setups), costs_of(project, setups), strict=True))
    costs = {
        name: _OptionCosts(
            with_backup=costs_by_setup[id(sized.outcome.setup)],
            without_backup=[costs_by_setup[id(setup)] for setup in sized.without_backup],
        )
        for name, sized in options.items()
    }
    for name in options:
        if OPTIONS[name].family == "off_grid":
            costs[name] = _costs_of_leaving(project, costs[name].with_backup, costs)
    return costs


def _costs_of_leaving(project: Project, plant: Costs, all_costs: dict[str, _OptionCosts]) -> _OptionCosts:
    """The costs of leaving the grid: its plant's, and what else it takes on and saves.

    They are set against every way to stay on the grid without backup that the community may use.
    """
    leaving = costs_of_leaving(project, today=all_costs[DO_NOTHING].with_backup)
    leaving.add(plant)
    ways_to_stay = [
        way
        for name, costs in all_costs.items()
        if _has_what_it_needs(OPTIONS[name], project.settings)
        for way in costs.without_backup
    ]
    return _OptionCosts(leaving, ways_to_stay)


def _physical_columns(outcome: Outcome, turbine_kw: float) -> Row:
    purchases, losses = outcome.setup.purchases, outcome.losses

    def total(size: str) -> float:
        return round(sum((purchase.count * getattr(purchase, size) for purchase in purchases), 0.0), 9)

    breakdown_h = np.nan if losses.breakdown_dark_hours is None else losses.breakdown_dark_hours
    return {
        "pv_kw": total("pv_kw"),
        "wind_kw": total("turbines") * turbine_kw,
        "battery_kwh": total("battery_kwh"),
        "generator_kw": total("generator_kw"),
        "fuel_litres": sum((purchase.count * purchase.use.fuel_litres for purchase in purchases), 0.0),
        "co2_kg_per_year": outcome.co2_kg,
        "dark_hours_per_year": losses.dark_hours,
        "dark_hours_per_year_with_failures": losses.dark_hours + breakdown_h,
    }


def _break_even_columns(option: Option, break_evens: BreakEvens, quantities: Quantities) -> Row:
    name = option.name
    meets_target = quantities.options[name].meets_target
    could_win_as_a_microgrid = option.family == "microgrid" and meets_target
    leaves_the_grid = option.family == "off_grid"
    settlement_km = np.nan if quantities.larger_settlement_km is None else quantities.larger_settlement_km
    return {
        "break_even_controls_usd": break_evens.controls_usd(name) if could_win_as_a_microgrid else np.nan,
        "break_even_grant_usd": break_evens.grant_usd(name) if could_win_as_a_microgrid else np.nan,
        "break_even_line_km": break_evens.line_to_pay_km(name) if leaves_the_grid else np.nan,
        "best_from_line_km": break_evens.line_to_be_best_km(name)
        if leaves_the_grid and meets_target
        else np.nan,
        "larger_settlement_km": settlement_km if leaves_the_grid else np.nan,
    }


def _ruled_out_row(name: str, columns: list[str]) -> Row:
    """The row of an option whose technology the study rules out: blank, and unable to win."""
    return dict.fromkeys(columns, np.nan) | {
        "option": name,
        "available": False,
        "meets_target": False,
        "best": False,
        "chance_best": 0.0,
        "decides_most": "",
    }
