"""The advice on one hub, which is judged once for all the communities that share it."""

from dataclasses import dataclass

import numpy as np

from wuigrid.advice.decision import advised_in
from wuigrid.advice.menus import Buyers, Choice, Menu, menu_of_nothing, that_work
from wuigrid.advice.rows import SCALES, GroupFacts, row_of
from wuigrid.advice.table import Advice
from wuigrid.options.pricing.step import Row
from wuigrid.options.pricing.uncertainty import OUTAGE_RATE, Array, Range, drawn_values
from wuigrid.options.quantities import Offers
from wuigrid.options.spells import HUB_OPENS_FROM_H, SPELL_LENGTHS_H
from wuigrid.settings.group_table import HUB, ORDINARY
from wuigrid.settings.hubs import Hubs
from wuigrid.settings.price_table import default_price

MOST_HOMES = 2000.0  # next door, or more from farther away, fill a hub; an assumption
# The columns that a community has only its share of
_SHARED_OUT = [
    *("count", "capital_usd", "running_usd_per_year", "cost_usd_per_year", "benefit_usd_per_year"),
    *("net_benefit_usd_per_year", "pv_kw", "battery_kwh", "generator_kw", "fuel_litres_per_year"),
    *("clean_capital_usd", "clean_benefit_usd_per_year", "clean_net_benefit_usd_per_year"),
    *("clean_running_usd_per_year", "clean_pv_kw", "clean_battery_kwh"),
    *("benefit_usd_per_year_p10", "benefit_usd_per_year_p90"),
]


@dataclass(frozen=True)
class Member:
    """A community whose nearest site is this hub's."""

    advice: Advice
    hub_km: float
    reach_share: float  # the use that its homes make of the hub, beside that of homes next door


def hub_rows(members: list[Member], settings: Hubs) -> list[list[Row]]:
    """Each member's rows of the group `hub`. It pays the share of the hub that it gets of the benefit.

    The hub has the outages, the weather and the prices of the member that lies nearest.
    """
    host = min(members, key=lambda member: member.hub_km).advice
    if host.hub_offers is None:
        return [[] for _ in members]
    users = sum(member.reach_share * member.advice.n_occupied_homes for member in members)
    avoided_share = _drawn(settings, "avoided_share") * min(MOST_HOMES / (users or 1), 1)
    avoidable_usd = np.array([avoided_share * one.reach_share * one.advice.loss_left_usd for one in members])
    choices = _choices(host, host.hub_offers, avoidable_usd.sum(axis=0), settings)
    menus = [menu_of_nothing(HUB), Menu(HUB, HUB, [Buyers(1, that_work(choices))])]

    advised = advised_in({menu: np.array([menu.best.mean_net_usd]) for menu in menus})
    by_draw = advised_in({menu: menu.best.benefit_usd - menu.best.cost_usd for menu in menus})
    by_scale = advised_in({menu: menu.net_usd_at(SCALES) for menu in menus})
    mean_usd = avoidable_usd.mean(axis=1)
    shares = mean_usd / mean_usd.sum() if mean_usd.any() else np.full(len(members), 1 / len(members))

    all_rows = []
    for member, share in zip(members, shares.tolist(), strict=True):
        advice = member.advice
        facts = GroupFacts(
            1.0, float(advice.loss_left_usd.mean()), float(advice.valuation.day_usd(ORDINARY).mean())
        )
        whole = [row_of(one, menus, facts, advised[one].item(), by_draw[one], by_scale[one]) for one in menus]
        all_rows.append([row | {name: share * row[name] for name in _SHARED_OUT} for row in whole])
    return all_rows


def _choices(host: Advice, offers: Offers, avoidable_usd: Array, settings: Hubs) -> list[Choice]:
    """Each system that the hub could have. `avoidable_usd` is its benefit if it were open in every outage."""
    project, valuation = host.pricer.project, host.valuation
    lengths_h = np.array(SPELL_LENGTHS_H)
    days_open = np.dot(
        valuation.exposure.spells, np.maximum(lengths_h / 24, 1) * (lengths_h >= HUB_OPENS_FROM_H)
    )
    staffing_usd = _drawn(settings, "staffing_usd_per_day") * days_open * valuation.values[OUTAGE_RATE]
    fit_out_usd = _drawn(settings, "fit_out_usd")
    repayment_usd = fit_out_usd * (1 - project.prices.grant_share) / project.worth.level

    choices = []
    for priced in host.pricer.priced({HUB: offers})[HUB]:
        (protection,) = priced.offer.protections
        open_share = valuation.avoided_usd(ORDINARY, protection) / np.maximum(
            valuation.yearly_usd(ORDINARY), 1e-12
        )
        amounts = priced.amounts._replace(
            capital_usd=priced.amounts.capital_usd + float(fit_out_usd.mean()),
            repayment_usd_per_year=priced.amounts.repayment_usd_per_year + float(repayment_usd.mean()),
        )
        cost_usd = priced.cost_usd + repayment_usd + staffing_usd
        choices.append(Choice(open_share * avoidable_usd, cost_usd, amounts, priced.offer.fuel))
    return choices


def _drawn(settings: Hubs, key: str) -> Array:
    """The draws of one key of `hubs`, which is certain if the study states it."""
    price = default_price(f"hubs.{key}")
    low, high = (1.0, 1.0) if key in settings.model_fields_set else price.multiples
    (multiples,) = drawn_values({price.drawn_as: Range(low, 1, high)}).values()
    return getattr(settings, key) * multiples
