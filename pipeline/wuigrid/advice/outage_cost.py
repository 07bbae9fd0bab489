"""What outages cost a customer of each group, and the part of that which a system avoids."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wuigrid.options.pricing.uncertainty import OUTAGE_RATE, Array, Values
from wuigrid.options.quantities import Cover, Exposure, Protection
from wuigrid.options.spells import SPELL_LENGTHS_H
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.group_table import GROUPS
from wuigrid.settings.price_table import default_price

_DAYS = 365


class _DayCost(NamedTuple):
    """What an outage of a day costs one customer, by what is missed."""

    essentials_usd: Array
    own_need_usd: Array
    rest_usd: Array


def share_of_a_days_cost(length_h: Array, length_exponent: Array, further_day_share: Array) -> Array:
    """The cost of an outage, as a multiple of that of one of 24 hours.

    It grows as a power of the length through the first day, and then by the same amount every day.
    """
    days = length_h / 24
    return np.minimum(days, 1) ** length_exponent + further_day_share * np.maximum(days - 1, 0)


@dataclass(frozen=True, eq=False)
class CostByLength:
    """Outages valued by their length and by who suffers them. Each array has a value for each draw."""

    settings: SiteSettings
    exposure: Exposure
    values: Values

    def day_usd(self, group: str) -> Array:
        """The cost of one outage of 24 hours."""
        return np.sum(self._day_costs[group], axis=0)

    def yearly_usd(self, group: str) -> Array:
        """The cost of a year's outages to a customer with no backup."""
        return self.day_usd(group) * self._days_worth(self._spells)

    def avoided_usd(self, group: str, protection: Protection) -> Array:
        """The part of that which a system avoids."""
        cover = protection.cover
        if (group, cover) not in self._covered_usd:
            shares = [cover.essentials, cover.own_need, cover.rest]
            self._covered_usd[group, cover] = shares @ np.array(self._day_costs[group])
        dark_spells = tuple(protection.dark_spells)
        if dark_spells not in self._days_spared:
            self._days_spared[dark_spells] = self._days_worth(self._spells - dark_spells)
        return self._covered_usd[group, cover] * self._days_spared[dark_spells]

    @cached_property
    def _days_spared(self) -> dict[tuple[float, ...], Array]:
        """The days' worth that a system spares, by the spells that it leaves. Most serve several groups."""
        return {}

    @cached_property
    def _covered_usd(self) -> dict[tuple[str, Cover], Array]:
        """What a cover avoids of a day's cost. Most of a group's offers have the same."""
        return {}

    @cached_property
    def _spells(self) -> Array:
        return np.array(self.exposure.spells)

    def _days_worth(self, spells: Array) -> Array:
        """What a year's spells cost, as a multiple of one outage of a day."""
        return spells @ self._worth_by_length

    @cached_property
    def _worth_by_length(self) -> Array:
        lengths_h = np.array(SPELL_LENGTHS_H)[:, None]
        shares = share_of_a_days_cost(
            lengths_h, self._drawn("length_exponent"), self._drawn("further_day_share")
        )
        return shares * self.values[OUTAGE_RATE]

    @cached_property
    def _day_costs(self) -> dict[str, _DayCost]:
        scale = self.settings.outage_cost.scale
        ordinary_usd = scale * self._drawn("first_day_usd")
        essentials_share = self._drawn("essentials_share")
        costs = {}
        for name, group in GROUPS.items():
            if group.kind == "shop":
                whole_usd = (
                    scale * self._drawn("shop_usd_per_kwh") * self.exposure.households.shop_kwh / _DAYS
                )
            else:
                whole_usd = ordinary_usd * (self._drawn(group.cost_factor) if group.cost_factor else 1)
            usual_usd = np.minimum(whole_usd, ordinary_usd) if group.own_need else whole_usd
            costs[name] = _DayCost(
                essentials_usd=essentials_share * usual_usd,
                own_need_usd=whole_usd - usual_usd,
                rest_usd=(1 - essentials_share) * usual_usd,
            )
        return costs

    def _drawn(self, key: str) -> Array:
        """The draws of one key of `outage_cost`."""
        multiples = self.values[default_price(f"outage_cost.{key}").drawn_as]
        return getattr(self.settings.outage_cost, key) * multiples


@dataclass(frozen=True, eq=False)
class CostByEnergy:
    """Outages valued by the kWh that they take, alike for every group. It has the methods of the above."""

    settings: SiteSettings
    exposure: Exposure
    values: Values

    def day_usd(self, group: str) -> Array:
        is_shop = GROUPS[group].kind == "shop"
        kwh_per_year = self.exposure.households.shop_kwh if is_shop else self.exposure.home_kwh_per_year
        return np.full_like(self.values[OUTAGE_RATE], self._usd_per_kwh * kwh_per_year / _DAYS)

    def yearly_usd(self, group: str) -> Array:
        is_shop = GROUPS[group].kind == "shop"
        lost_kwh = self.exposure.shop_kwh_in_outages if is_shop else self.exposure.home_kwh_in_outages
        return self._usd_per_kwh * lost_kwh * self.values[OUTAGE_RATE]

    def avoided_usd(self, group: str, protection: Protection) -> Array:
        return protection.served_share * self.yearly_usd(group)

    @property
    def _usd_per_kwh(self) -> float:
        return self.settings.outage_cost.scale * self.settings.finance.lost_load_usd_per_kwh


Valuation = CostByLength | CostByEnergy


def valuation_of(settings: SiteSettings, exposure: Exposure, values: Values) -> Valuation:
    """The study's way to value outages."""
    kind = CostByEnergy if settings.finance.values_by_the_kwh else CostByLength
    return kind(settings, exposure, values)
