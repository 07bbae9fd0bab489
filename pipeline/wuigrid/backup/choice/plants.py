"""Batteries, panels and mixes, sized with their dispatch by the communities' search."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wuigrid.backup.choice.generators import tank_hours_on_offer, tanks_litres
from wuigrid.backup.choice.metered_site import owned_at
from wuigrid.backup.choice.systems import System, Trial
from wuigrid.microgrid.kernel.lanes import LANES, Array
from wuigrid.microgrid.model.design import NEVER_USD, RULES, Designs, beyond, records_of
from wuigrid.microgrid.model.economics import judged, score_table
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.finalists import finalists_from
from wuigrid.microgrid.search.genes import one_of
from wuigrid.microgrid.search.picks import FIRST_CONCERN, ranking, refine, shortfall
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.outages.model import NEVER_DOWN

_FIRST_DESIGNS, _GENERATIONS_WITHOUT_BACKUP = 256, 120
_SHARES_OF_STORAGE = (1, 0.97, 0.94, 0.9)
_LOST_SHARES = (1, 1 / 3, 1 / 10)  # of what the target lets go unserved, until enough is ridden through


class AddedSpace(DesignSpace):
    """Genes spell what is added to what is owned. An emergency engine may not run to lower bills."""

    def decode(self, genes: Array) -> Designs:
        designs, owned = self._added(genes), owned_at(self.site)
        for name in ("pv_kw", "battery_kwh", "battery_kw", "generator_kw"):
            designs[name] += getattr(owned, name)
        designs["tank_litres"] = np.maximum(designs["tank_litres"], owned.tank_litres)
        for name in RULES:
            designs[name] = -1
        return designs

    def _added(self, genes: Array) -> Designs:
        return super().decode(genes)

    def rule_out_generator(self) -> None:
        self.generator_kw = self._tank_litres = np.zeros(1)


class IslandSpace(AddedSpace):
    """Each design has a battery, and the power to carry the year's hardest hour."""

    def __init__(self, site: Site) -> None:
        super().__init__(site)
        self._tank_hours = tank_hours_on_offer(site)

    def _added(self, genes: Array) -> Designs:
        designs, site, owned = super()._added(genes), self.site, owned_at(self.site)
        battery, rated_kw = site.settings.battery, designs["generator_kw"] + owned.generator_kw
        here_kw = rated_kw * site.generator_share
        start_kva = site.holding_kw(1) - here_kw * site.settings.generator.surge_ratio
        needed_kw = np.maximum(site.holding_kw(np.inf) - here_kw, start_kva / battery.surge_ratio)
        least_kw = np.ceil(10 * (needed_kw.clip(min=0.1) - owned.battery_kw)) / 10
        most_kwh = self.most["battery_kwh"]
        designs["battery_kw"] = np.maximum(designs["battery_kw"], least_kw)
        designs["battery_kw"] = np.minimum(designs["battery_kw"], most_kwh * battery.max_kw_per_kwh)
        designs["battery_kwh"] = np.maximum(
            designs["battery_kwh"], designs["battery_kw"] / battery.max_kw_per_kwh
        )
        self.fill_modules(designs)
        if len(self.generator_kw) > 1:  # a facility has no turbines, so their gene sizes the tank
            tank_hours = np.array([one_of(self._tank_hours, gene) for gene in genes[:, 1]])
            designs["tank_litres"] = tanks_litres(site, rated_kw, tank_hours)
        return designs


def _first_genes(space: DesignSpace, rng: np.random.Generator) -> Array:
    """The largest battery lasts for weeks, so most starts are given a smaller one."""
    genes = space.first_genes(_FIRST_DESIGNS, rng)
    return np.vstack([genes, *(space.shrunk(genes, *shares) for shares in ((0.7, 0), (1, 0.25), (0, 0.25)))])


def _kept_full(space: IslandSpace, designs: Designs) -> Designs:
    """The same plants with the battery saved for outages, which may then do with less storage."""
    site, owned = space.site, owned_at(space.site)
    copies = np.repeat(designs, len(_SHARES_OF_STORAGE))
    added = beyond(copies, owned)
    less_kwh = np.ceil(10 * added["battery_kwh"] * np.tile(_SHARES_OF_STORAGE, len(designs))) / 10
    added["battery_kwh"] = np.maximum(less_kwh, added["battery_kw"] / site.settings.battery.max_kw_per_kwh)
    space.fill_modules(added)
    copies["battery_kwh"] = owned.battery_kwh + added["battery_kwh"]
    copies["battery_kw"] = owned.battery_kw + added["battery_kw"]
    copies["reserve_soc"] = copies["grid_charge_soc"] = 1
    copies["grid_charge_below_usd_per_kwh"] = NEVER_USD
    return copies


def islanding_plants(site: Site, trial: Trial, *, panels: bool, generator: bool) -> Iterator[System]:
    """The best few that a search finds, with or without new panels and new sets."""
    rng, lost_share = (
        np.random.default_rng([site.settings.search.seed, 9]),
        1 - trial.choice.target_served_share,
    )
    site = site if panels else site.with_settings(pv={"max_kw": 0})
    for share in _LOST_SHARES:
        aimed = site.with_settings(search={"target_served_share": 1 - share * lost_share})
        space = IslandSpace(aimed)
        if not generator:
            space.rule_out_generator()
        genes = _first_genes(space, rng)
        sets = shutoff_sets(aimed)
        rounds = finalists_from(space, sets, genes, rng)
        leaders = records_of(pd.concat(one_round.head(1) for one_round in rounds))
        kept_full = score_table(aimed, np.unique(_kept_full(space, leaders)), sets.fresh)
        finalists = pd.concat([*rounds, kept_full])
        scores = judged(finalists)
        best = finalists.iloc[ranking(aimed, scores, shortfall(aimed, scores), final=True)[:LANES]]
        systems = list(trial.systems(site, records_of(best)))
        yield from systems
        if any(one.meets_target for one in systems) or all(one.served_shortfall for one in systems):
            return


def cheapest_for_bills(site: Site, *, panels: bool, battery: bool) -> Designs:
    """What is owned, with the plant that would save most on bills if it never had to island."""
    calm = replace(site, outages=NEVER_DOWN, other_prices=replace(site.prices, islanding_share=0))
    calm = calm.with_settings(pv={} if panels else {"max_kw": 0}, battery={} if battery else {"max_kwh": 0})
    space, rng = AddedSpace(calm), np.random.default_rng([site.settings.search.seed, 10])
    space.rule_out_generator()
    genes, concerns = _first_genes(space, rng), [FIRST_CONCERN["cheapest"]]
    genes = refine(space, NO_SHUTOFFS, genes, concerns, _GENERATIONS_WITHOUT_BACKUP, rng)[0].genes
    return space.decode(genes[:1])
