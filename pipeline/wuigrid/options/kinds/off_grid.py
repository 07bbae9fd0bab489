"""Leaving the grid: a stand-alone plant for the whole year. Pricing credits it with the line it replaces."""

from dataclasses import replace

import numpy as np

from wuigrid.microgrid.kernel.lanes import LANES, LENGTH_BANDS_H
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.economics import appraise, score
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.simulate import operate
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.picks import TOLERATED_LOLP, generations_of, misses, ranking, refine, shortfall
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.quantities import Cover, Losses, Offer, Offers, Outcome, Protection, Setup, SizedOption
from wuigrid.options.sizing.darkness import spells_of
from wuigrid.options.sizing.scenario import SimulatedYear, setups_of
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.outages.model import ALWAYS_DOWN
from wuigrid.settings.group_table import GROUPS
from wuigrid.year import HOURS

_DELIVERY_EVERY_H = 168  # an assumption
_RANDOM_STREAM = 8  # each search of a site has a number of its own
_RANDOM_DESIGNS = 32
_LEAST_GENERATIONS, _MOST_GENERATIONS = 6, 40  # at the default budget


def size(sizing: SizingInputs) -> SizedOption:
    """The cheapest plant that a short search finds to meet the target all year.

    It has no setups without backup of its own: pricing sets it against all those of the other options.
    """
    site = stand_alone(sizing.site)
    design = _search(site)
    run = operate(site, design, NO_SHUTOFFS)
    scores = appraise(site, design, run)
    year = SimulatedYear(site, run)
    (setup,) = setups_of(design, year, year_without_outages=year, has_controls=True)
    losses = Losses(
        unserved_kwh_by_length=dict.fromkeys(LENGTH_BANDS_H, 0.0),  # the grid's outages no longer reach it
        dark_hours_by_length=dict.fromkeys(LENGTH_BANDS_H, 0.0),
        unserved_outside_outages_kwh=run.unserved_kwh.item(),
        dark_hours_outside_outages=HOURS * (1 - scores["shutoff_served_share"].item()),
        breakdown_dark_hours=None,  # repairs are not modelled
    )
    return SizedOption(
        Outcome(setup, losses, scores["co2_kg_per_year"].item()),
        without_backup=[],
        meets_target=misses(site, scores).item() == 0,
        offers=Offers([_offer(sizing, setup, losses)]),
    )


def _offer(sizing: SizingInputs, setup: Setup, losses: Losses) -> Offer:
    """The plant as it is sized. Its dark hours count as one spell a year."""
    site, outage_demand_kwh = sizing.site, sizing.community.all_outage_demand_kwh
    protection = Protection(
        list(GROUPS),
        Cover(essentials=1.0, own_need=1.0, rest=1.0),
        dark_spells=spells_of(np.array([losses.dark_hours]), np.ones(1)),
        served_share=1 - losses.unserved_kwh / outage_demand_kwh if outage_demand_kwh else 0.0,
    )
    burns_fuel = any(purchase.generator_kw for purchase in setup.purchases)
    return Offer(setup, [protection], fuel=site.settings.generator.fuel if burns_fuel else "")


def stand_alone(site: Site) -> Site:
    """The site without a grid.

    It may lose as much load as a microgrid may: what the target allows in outages, and an hour a year.
    """
    search, generator = site.settings.search, site.settings.generator
    allowed_in_outages_kwh = (1 - search.target_served_share) * site.shutoff_demand_kwh
    allowed_share = allowed_in_outages_kwh / site.demand_kwh + TOLERATED_LOLP
    alone = site.with_settings(
        search={"target_served_share": 1 - allowed_share, "max_generator_hours": HOURS},
        generator={"refuel_every_h": min(generator.refuel_every_h or HOURS, _DELIVERY_EVERY_H)},
        outages={"critical_share": 1.0, "smoke_dimming": 0.0},
        grid={"export_limit_kw": 0.0},
    )
    return replace(alone, outages=ALWAYS_DOWN, tariff=site.tariff.scaled(0))


def _search(site: Site) -> Designs:
    """The best design for a stand-alone site."""
    search = site.settings.search
    space = DesignSpace(site)
    rng = np.random.default_rng([search.seed, _RANDOM_STREAM])
    least, most = (generations_of(site, n) for n in (_LEAST_GENERATIONS, _MOST_GENERATIONS))
    genes = np.vstack([space.reference_genes("off_grid"), space.first_genes_off_grid(_RANDOM_DESIGNS, rng)])
    (survivors,) = refine(space, NO_SHUTOFFS, genes, [shortfall], least, rng, most_generations=most)
    finalists = space.decode(survivors.genes[:LANES])
    scores = score(site, finalists, NO_SHUTOFFS)
    return finalists[ranking(site, scores, misses(site, scores))[:1]]
