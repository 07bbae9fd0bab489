"""One row of advice.csv."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wuigrid.advice.menus import Menu
from wuigrid.options.pricing.step import Row
from wuigrid.options.pricing.uncertainty import N_DRAWS
from wuigrid.settings.option_table import DO_NOTHING

# The advice is found again at multiples of every outage's cost from 1/100 to 1,000, in steps of 2%.
_STEP = 1.02
_STEPS_DOWN, _STEPS_UP = 233, 349
SCALES = _STEP ** np.arange(-_STEPS_DOWN, _STEPS_UP + 1.0)


class _Span(NamedTuple):
    """The multiples of every outage's cost between which an option is advised. An open end is NaN."""

    low: float
    high: float


class GroupFacts(NamedTuple):
    """What all rows of a group have in common."""

    size: float
    outage_cost_usd_per_year: float
    day_usd: float  # what an outage of 24 hours costs one of them


def row_of(
    menu: Menu,
    menus: list[Menu],
    facts: GroupFacts,
    is_advised: bool,
    advised_by_draw: NDArray[np.bool_],
    advised_by_scale: NDArray[np.bool_],
) -> Row:
    """The row of one of these menus. The last argument has a value for each of `SCALES`."""
    best, span = menu.best, _span(advised_by_scale)
    is_worth_it = best.benefit_usd > best.cost_usd
    ordered_benefit_usd = np.sort(best.benefit_usd)
    return {
        "group": menu.group,
        "count": facts.size,
        "option": menu.option,
        "advised": is_advised,
        "burns_fuel": bool(best.fuel),
        "capital_usd": best.amounts.capital_usd,
        "running_usd_per_year": best.mean_running_usd,
        "cost_usd_per_year": best.mean_cost_usd,
        "outage_cost_usd_per_year": facts.outage_cost_usd_per_year,
        "benefit_usd_per_year": best.mean_benefit_usd,
        "net_benefit_usd_per_year": best.mean_net_usd,
        "chance_advised": float(advised_by_draw.mean()),
        "chance_worth_it": np.nan if menu.option == DO_NOTHING else float(is_worth_it.mean()),
        "day_cost_usd": facts.day_usd,
        "advised_from_day_cost_usd": span.low * facts.day_usd,
        "advised_to_day_cost_usd": span.high * facts.day_usd,
        "pv_kw": best.amounts.pv_kw,
        "battery_kwh": best.amounts.battery_kwh,
        "generator_kw": best.amounts.generator_kw,
        "fuel": best.fuel,
        "fuel_litres_per_year": best.amounts.fuel_litres_per_year,
        "benefit_usd_per_year_p10": float(ordered_benefit_usd[N_DRAWS // 10]),
        "benefit_usd_per_year_p90": float(ordered_benefit_usd[N_DRAWS - 1 - N_DRAWS // 10]),
        **_clean_columns(menu, menus),
    }


def _span(is_advised: NDArray[np.bool_]) -> _Span:
    """The unbroken run of scales in which an option is advised that lies nearest to the study's own."""
    steps = np.flatnonzero(is_advised)
    if not len(steps):
        return _Span(np.nan, np.nan)
    runs = np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1)
    run = min(runs, key=lambda run: np.abs(run - _STEPS_DOWN).min())
    half_step = _STEP**0.5
    return _Span(
        low=0.0 if run.min() == 0 else float(SCALES[run.min()]) / half_step,
        high=np.nan if run.max() == len(SCALES) - 1 else float(SCALES[run.max()]) * half_step,
    )


def _clean_columns(menu: Menu, menus: list[Menu]) -> Row:
    """Beside an option that burns fuel, the group's best equipment that burns none, even at a loss.

    Where it can, it avoids at least half as much. A battery that cannot run a pump is no choice for a well.
    """
    wanted_usd = menu.best.mean_benefit_usd / 2
    rivals = {}
    for other in menus:
        is_a_rival = menu.best.fuel and other.group == menu.group and other.option != DO_NOTHING
        if is_a_rival and (choice := other.best_clean(wanted_usd)):
            rivals[other.option] = choice
    comparable = [name for name in rivals if rivals[name].mean_benefit_usd >= wanted_usd]
    option = max(comparable or rivals, key=lambda name: rivals[name].mean_net_usd, default="")
    clean = rivals.get(option)
    return {
        "clean_option": option,
        "clean_capital_usd": clean.amounts.capital_usd if clean else np.nan,
        "clean_running_usd_per_year": clean.mean_running_usd if clean else np.nan,
        "clean_benefit_usd_per_year": clean.mean_benefit_usd if clean else np.nan,
        "clean_net_benefit_usd_per_year": clean.mean_net_usd if clean else np.nan,
        "clean_pv_kw": clean.amounts.pv_kw if clean else np.nan,
        "clean_battery_kwh": clean.amounts.battery_kwh if clean else np.nan,
    }
