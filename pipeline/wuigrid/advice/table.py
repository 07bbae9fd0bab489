"""The rows of advice.csv: for each group, every option that is open to it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wuigrid.advice.decision import advised_in
from wuigrid.advice.menus import Menu, menu_of_nothing, own_menu, shared_menu
from wuigrid.advice.offers import OfferPricer, PricedOffer
from wuigrid.advice.outage_cost import Valuation, valuation_of
from wuigrid.conditions.households import Customers, customers_of
from wuigrid.microgrid.model.parts import Project
from wuigrid.options.ledger import Cases, Ledger
from wuigrid.options.pricing import Row, is_available
from wuigrid.options.quantities import Exposure, Offers, Quantities, Roof
from wuigrid.options.ranges import price_range
from wuigrid.options.uncertainty import Range, drawn_values
from wuigrid.settings.group_table import EVERYONE, GROUPS, ORDINARY, groups_of
from wuigrid.settings.option_table import DO_NOTHING, OPTIONS
from wuigrid.settings.price_table import PRICES
from wuigrid.settings.stated import stated_prices

MOST_HOME_KWH_PER_YEAR = 12_000.0  # what a meter shows beyond this is taken to be shops'; an assumption
# The advice is found again at multiples of every outage's cost from 1/100 to 1,000, in steps of 2%.
_STEP = 1.02
_STEPS_DOWN, _STEPS_UP = 233, 349
_SCALES = _STEP ** np.arange(-_STEPS_DOWN, _STEPS_UP + 1.0)


class _Span(NamedTuple):
    """The multiples of every outage's cost between which an option is advised. An open end is NaN."""

    low: float
    high: float


def advice_rows(project: Project, quantities: Quantities, ledger: Ledger) -> list[Row]:
    """Value and price every offer, and advise each group. Nothing is simulated."""
    settings, exposure = project.settings, quantities.exposure
    draws = Cases(drawn_values(_ranges(project, ledger)))
    valuation = valuation_of(settings, exposure, draws.values)
    customers = _customers(project, exposure)
    counts = {
        group: count * (1 - customers.generator_share)
        for group, count in customers.counts.items()
        if count > 0 or group == ORDINARY
    }
    pricer = OfferPricer(project, ledger, draws, _shared_load_factor(project, exposure, customers))
    offers = pricer.priced(_offers_on_hand(project, quantities, counts))
    menus = _menus(offers, counts, valuation, _roof_shares(project, customers))

    advised = advised_in({menu: np.array([menu.best.mean_net_usd]) for menu in menus})
    advised_by_draw = advised_in({menu: menu.best.benefit_usd - menu.best.cost_usd for menu in menus})
    advised_by_scale = advised_in({menu: menu.net_usd_at(_SCALES) for menu in menus})

    outage_cost_usd = {group: n * float(valuation.yearly_usd(group).mean()) for group, n in counts.items()}
    outage_cost_usd[EVERYONE] = sum(outage_cost_usd.values())
    day_usd = {group: float(valuation.day_usd(group).mean()) for group in counts}
    day_usd[EVERYONE] = day_usd[ORDINARY]
    counts[EVERYONE] = sum(counts.values())
    rows = []
    for menu in menus:
        best, span = menu.best, _span(advised_by_scale[menu])
        rows.append(
            {
                "group": menu.group,
                "count": counts[menu.group],
                "option": menu.option,
                "advised": bool(advised[menu].item()),
                "burns_fuel": bool(best.fuel),
                "capital_usd": best.amounts.capital_usd,
                "running_usd_per_year": best.mean_cost_usd - best.amounts.repayment_usd_per_year,
                "cost_usd_per_year": best.mean_cost_usd,
                "outage_cost_usd_per_year": outage_cost_usd[menu.group],
                "benefit_usd_per_year": best.mean_benefit_usd,
                "net_benefit_usd_per_year": best.mean_net_usd,
                "chance_advised": float(advised_by_draw[menu].mean()),
                "chance_worth_it": np.nan
                if menu.option == DO_NOTHING
                else float((best.benefit_usd > best.cost_usd).mean()),
                "day_cost_usd": day_usd[menu.group],
                "advised_from_day_cost_usd": span.low * day_usd[menu.group],
                "advised_to_day_cost_usd": span.high * day_usd[menu.group],
                "pv_kw": best.amounts.pv_kw,
                "battery_kwh": best.amounts.battery_kwh,
                "generator_kw": best.amounts.generator_kw,
                "fuel": best.fuel,
                "fuel_litres_per_year": best.amounts.fuel_litres_per_year,
                **_clean_columns(menu, menus),
            }
        )
    return rows


def _ranges(project: Project, ledger: Ledger) -> dict[str, Range]:
    """The ledger's ranges, and those of the prices and values that only the advice uses."""
    stated_keys = set(stated_prices(project.settings))
    own = {price.drawn_as for price in PRICES} - {"", *ledger.ranges}
    return ledger.ranges | {name: price_range(project, name, stated_keys) for name in sorted(own)}


def _customers(project: Project, exposure: Exposure) -> Customers:
    local = exposure.households
    if exposure.is_metered:
        beyond_homes_kwh = project.n_homes * max(exposure.home_kwh_per_year - MOST_HOME_KWH_PER_YEAR, 0)
        local = replace(local, shops=max(local.shops or 0, beyond_homes_kwh / local.shop_kwh))
    customers = customers_of(project.n_homes, local, project.settings)
    return replace(customers, counts={group: customers.counts[group] for group in GROUPS})


def _shared_load_factor(project: Project, exposure: Exposure, customers: Customers) -> float:
    if exposure.is_metered:
        return 1.0
    shops_kwh = exposure.households.shop_kwh * sum(customers.counts[group] for group in groups_of("shop"))
    return 1 + shops_kwh / (project.n_homes * exposure.home_kwh_per_year)


def _roof_shares(project: Project, customers: Customers) -> dict[Roof, float]:
    shaded = min(project.settings.options.shaded_roof_share, 1 - customers.solar_share)
    return {"solar": customers.solar_share, "sunny": 1 - customers.solar_share - shaded, "shaded": shaded}


def _offers_on_hand(project: Project, quantities: Quantities, counts: dict[str, float]) -> dict[str, Offers]:
    """The offers of the options that the study allows and that someone here could use."""
    whole = {name: sized.offers for name, sized in quantities.options.items() if sized.offers}
    has_shops = any(group in counts for group in groups_of("shop"))
    return {
        name: offers
        for name, offers in (whole | quantities.small_options).items()
        if is_available(OPTIONS[name], project.settings) and (has_shops or OPTIONS[name].serves != "shop")
    }


def _menus(
    offers: dict[str, list[PricedOffer]],
    counts: dict[str, float],
    valuation: Valuation,
    roof_shares: dict[Roof, float],
) -> list[Menu]:
    """Each group's menus, with doing nothing first so that it wins a tie; then the shared ones."""
    shared = [name for name in offers if OPTIONS[name].serves == "all"]
    menus: list[Menu | None] = []
    for group, count in counts.items():
        menus.append(menu_of_nothing(group))
        menus += [
            own_menu(group, count, name, offers[name], valuation, roof_shares)
            for name in offers
            if name not in shared
        ]
    menus += [shared_menu(counts, name, offers[name], valuation) for name in shared]
    return [menu for menu in menus if menu]


def _span(is_advised: NDArray[np.bool_]) -> _Span:
    """The unbroken run of scales in which an option is advised that lies nearest to the study's own."""
    steps = np.flatnonzero(is_advised)
    if not len(steps):
        return _Span(np.nan, np.nan)
    runs = np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1)
    run = min(runs, key=lambda run: np.abs(run - _STEPS_DOWN).min())
    half_step = _STEP**0.5
    return _Span(
        low=0.0 if run.min() == 0 else float(_SCALES[run.min()]) / half_step,
        high=np.nan if run.max() == len(_SCALES) - 1 else float(_SCALES[run.max()]) * half_step,
    )


def _clean_columns(menu: Menu, menus: list[Menu]) -> Row:
    """Beside an option that burns fuel, the group's best equipment that burns none, even at a loss."""
    rivals = {
        other.option: other.best_clean
        for other in menus
        if menu.best.fuel and other.group == menu.group and other.option != DO_NOTHING and other.best_clean
    }
    option = max(rivals, key=lambda name: rivals[name].mean_net_usd, default="")
    clean = rivals.get(option)
    return {
        "clean_option": option,
        "clean_capital_usd": clean.amounts.capital_usd if clean else np.nan,
        "clean_benefit_usd_per_year": clean.mean_benefit_usd if clean else np.nan,
        "clean_net_benefit_usd_per_year": clean.mean_net_usd if clean else np.nan,
    }
