"""What the two microgrids share. They differ in billing alone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import Designs, records_of
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.picks import FIRST_CONCERN, refine
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.options.quantities import SizedOption
from wuigrid.options.scenario import NO_EQUIPMENT, Scenario
from wuigrid.settings.design.tariff import TariffSettings
from wuigrid.tariffs.own_meters import with_own_meters
from wuigrid.tariffs.tariff import build_tariff

_RANDOM_STREAM = 7  # each search of a site has a number of its own
_GENERATIONS_WITHOUT_BACKUP = (4, 12)  # to see whether any plant pays, and then to size it


def under_own_meters(site: Site) -> Site:
    """The site when its homes keep their meters and bills, and its plant trades at export prices."""
    export_usd_per_kwh = site.tariff.export_usd_per_kwh
    # Net metering credits a home for its own surplus, and no plant in front of its meter.
    if site.settings.tariff.net_metering:
        plain = site.settings.tariff.model_dump(include={"utility", "daylight_saving", "southern_seasons"})
        export_usd_per_kwh = build_tariff(TariffSettings(**plain)).export_usd_per_kwh
    tariff = with_own_meters(site.tariff, export_usd_per_kwh, site.load_kw, site.down_share, site.n_homes)
    return replace(site, tariff=tariff)


def cheapest_without_backup(scenario: Scenario, starting_genes: Array) -> Designs:
    """The plant that would save most on bills if the grid never failed, free of the study's limits."""
    site = scenario.site_without_outages.with_settings(search={"limits": {}})
    space = DesignSpace(site)
    rng = np.random.default_rng([site.settings.search.seed, _RANDOM_STREAM])
    genes = starting_genes
    for generations in _GENERATIONS_WITHOUT_BACKUP:
        (genes,) = refine(space, NO_SHUTOFFS, genes, [FIRST_CONCERN["cheapest"]], generations, rng)
        best = space.decode(genes[:1])
        if not (best["pv_kw"] + best["turbines"] + best["battery_kwh"]).any():
            break
    return best


def sized_microgrid(scenario: Scenario, pick: pd.Series, bill_savers: Designs) -> SizedOption:
    """The option of building `pick`, a row of picks.csv.

    Without backup, the community could buy nothing, that plant, or one of the `bill_savers`: each with no
    controls, and with or without its generator.
    """
    design = records_of(pick.to_frame().T)
    (outcome,) = scenario.outcomes_with_backup(design)
    plants = np.concatenate([design, bill_savers])
    without_generator = plants.copy()
    without_generator["generator_kw"] = 0
    without_generator["tank_litres"] = 0
    without_backup = scenario.setups_without_backup(np.concatenate([NO_EQUIPMENT, plants, without_generator]))
    return SizedOption(outcome, without_backup, bool(pick["meets_target"]))
