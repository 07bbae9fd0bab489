"""One community's advice: for each group, every option that is open to it."""

from dataclasses import dataclass, replace

import numpy as np

from wuigrid.advice.decision import advised_in
from wuigrid.advice.menus import Menu, menu_of_nothing, own_menu, shared_menu
from wuigrid.advice.offers import OfferPricer, PricedOffer, ShopFactors
from wuigrid.advice.outage_cost import Valuation, valuation_of
from wuigrid.advice.rows import SCALES, GroupFacts, row_of
from wuigrid.conditions.households import Customers, customers_of
from wuigrid.microgrid.model.parts import Project
from wuigrid.options.pricing.ledger import Cases, Ledger
from wuigrid.options.pricing.ranges import price_range
from wuigrid.options.pricing.step import Row, is_available, project_of
from wuigrid.options.pricing.uncertainty import Array, Range, drawn_values
from wuigrid.options.quantities import Exposure, Offers, Quantities, Roof
from wuigrid.settings.group_table import EVERYONE, GROUPS, HUB, ORDINARY, groups_of
from wuigrid.settings.option_table import OPTIONS
from wuigrid.settings.price_table import PRICES
from wuigrid.settings.stated import stated_prices

MOST_HOME_KWH_PER_YEAR = 12_000.0  # what a meter shows beyond this is taken to be shops'; an assumption


@dataclass(frozen=True, eq=False)
class Advice:
    """One community's advice, and what a hub's needs to know of it."""

    rows: list[Row]
    n_occupied_homes: float  # that have no generator
    loss_left_usd: Array  # to those homes in a year, once they have what is advised; in each draw
    valuation: Valuation
    pricer: OfferPricer
    hub_offers: Offers | None  # None if the study rules hubs out here


def advice_of(project: Project, quantities: Quantities, ledger: Ledger) -> Advice:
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
    pricer = OfferPricer(project, ledger, draws, _shop_factors(project, quantities, customers))
    offers = _offers_on_hand(project, quantities, counts)
    hub_offers = offers.pop(HUB, None)
    menus = _menus(pricer.priced(offers), counts, valuation, _roof_shares(project, customers))

    advised = advised_in({menu: np.array([menu.best.mean_net_usd]) for menu in menus})
    advised_by_draw = advised_in({menu: menu.best.benefit_usd - menu.best.cost_usd for menu in menus})
    advised_by_scale = advised_in({menu: menu.net_usd_at(SCALES) for menu in menus})

    loss_usd = {group: count * valuation.yearly_usd(group) for group, count in counts.items()}
    loss_usd[EVERYONE] = np.sum(list(loss_usd.values()), axis=0)
    facts = {
        group: GroupFacts(count, float(loss_usd[group].mean()), float(valuation.day_usd(group).mean()))
        for group, count in counts.items()
    }
    facts[EVERYONE] = GroupFacts(
        sum(counts.values()), float(loss_usd[EVERYONE].mean()), facts[ORDINARY].day_usd
    )
    rows = [
        row_of(
            menu,
            menus,
            facts[menu.group],
            advised[menu].item(),
            advised_by_draw[menu],
            advised_by_scale[menu],
        )
        for menu in menus
    ]
    occupied = [group for group in groups_of("home") if group in counts and GROUPS[group].occupied]
    chosen = [menu for menu in menus if advised[menu].item()]
    return Advice(
        rows,
        n_occupied_homes=sum(counts[group] for group in occupied),
        loss_left_usd=_loss_left_usd(loss_usd, occupied, chosen),
        valuation=valuation,
        pricer=pricer,
        hub_offers=hub_offers,
    )


def advice_rows(project: Project, quantities: Quantities, ledger: Ledger) -> list[Row]:
    """The rows of a community that has no hub within reach."""
    return advice_of(project, quantities, ledger).rows


def _loss_left_usd(loss_usd: dict[str, Array], groups: list[str], chosen: list[Menu]) -> Array:
    """What outages still cost these groups. A shared option avoids the same share of every group's loss."""
    avoided_shares = {
        menu.group: menu.best.benefit_usd / np.maximum(loss_usd[menu.group], 1e-12) for menu in chosen
    }
    left_usd = [
        loss_usd[name] * (1 - avoided_shares[name if name in avoided_shares else EVERYONE]) for name in groups
    ]
    return np.sum(left_usd, axis=0)


def _ranges(project: Project, ledger: Ledger) -> dict[str, Range]:
    """The ledger's ranges, and those of the prices and values that only the advice uses."""
    stated_keys = set(stated_prices(project.settings))
    own = {price.drawn_as for price in PRICES if not price.key.startswith("hubs.")} - {"", *ledger.ranges}
    return ledger.ranges | {name: price_range(project, name, stated_keys) for name in sorted(own)}


def _customers(project: Project, exposure: Exposure) -> Customers:
    local = exposure.households
    if exposure.is_metered:
        beyond_homes_kwh = project.n_homes * max(exposure.home_kwh_per_year - MOST_HOME_KWH_PER_YEAR, 0)
        local = replace(local, shops=max(local.shops or 0, beyond_homes_kwh / local.shop_kwh))
    customers = customers_of(project.n_homes, local, project.settings)
    return replace(customers, counts={group: customers.counts[group] for group in GROUPS})


def _shop_factors(project: Project, quantities: Quantities, customers: Customers) -> ShopFactors:
    exposure = quantities.exposure
    if exposure.is_metered:
        return ShopFactors(energy=1.0, controls=1.0)
    shops_kwh = exposure.households.shop_kwh * sum(customers.counts[group] for group in groups_of("shop"))
    larger = project_of(replace(quantities, peak_kw=exposure.peak_with_shops_kw), project.settings)
    controls_usd = project.prices.controls_usd
    return ShopFactors(
        energy=1 + shops_kwh / (project.n_homes * exposure.home_kwh_per_year),
        controls=larger.prices.controls_usd / controls_usd if controls_usd else 1.0,
    )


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
        if is_available(OPTIONS[name], project.settings, quantities)
        and (has_shops or OPTIONS[name].serves != "shop")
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
