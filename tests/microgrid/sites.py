"""A made-up hamlet that needs no weather file and no EnergyPlus."""

import numpy as np
import pandas as pd
from wuigrid.communities.search_files import design_facts, search_files
from wuigrid.microgrid.model.design import as_records
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import build_site
from wuigrid.microgrid.search.optimise import optimise_site
from wuigrid.options.sizing.step import Searches
from wuigrid.settings.study import SiteSettings

_rng = np.random.default_rng(7)
_day = (np.arange(8760) + 0.5) / 24 * 2 * np.pi
_winter = np.cos(_day / 365)
SUN = np.clip(-np.cos(_day), 0, None) * (0.75 - 0.2 * _winter) * np.repeat(_rng.beta(4, 1, 365), 24)
LOAD_KW = (14 + 5 * np.sin(_day - 3.3) + 3 * _winter) * _rng.uniform(0.8, 1.2, 8760)
WEATHER = pd.DataFrame({"wind_m_s": np.repeat(4 * _rng.weibull(2, 1460), 6), "air_density_kg_m3": 1.2})

ALL_YEAR_DOWN = {"model": "season", "windows": [{"month": 1, "day": 1, "duration_h": 8760}]}
LOAD_CONTROL = {"load_control": True, "load_control_usd_per_home": 0}
LOSSLESS = {
    "charge_efficiency": 1,
    "discharge_efficiency": 1,
    "self_discharge_per_hour": 0,
    "min_soc": 0,
    "fade_share": 0,
}


def hamlet(load_kw=LOAD_KW, sun=SUN, elevation_m=0, **sections):
    """Its controls are cheap unless `grid` is given, or their fixed cost would hide a poor design's."""
    settings = SiteSettings(**{"grid": {"controls_usd": 75_000}, **sections})
    return build_site(settings, load_kw, sun, WEATHER, n_homes=10, wire_m=500, elevation_m=elevation_m)


def scores_of(site, design, shutoffs=NO_SHUTOFFS):
    return {name: column[0] for name, column in score(site, as_records(design), shutoffs).items()}


def hours_down(start, length):
    return (np.arange(8760) - start) % 8760 < length


def design_files(site):
    """A search's tables and facts, under the names of their files."""
    optimum = optimise_site(site)
    hourly = search_files(site, Searches(optimum, None), with_sensitivity=False)["hourly.parquet"]
    tables = {"front.csv": optimum.front, "picks.csv": optimum.picks, "survival.csv": optimum.survival}
    return tables | {"hourly.parquet": hourly.to_pandas(), "design.json": design_facts(site, optimum)}
