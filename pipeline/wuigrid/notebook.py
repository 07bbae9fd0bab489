"""Short ways into the library, for notebooks."""

import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
from numpy.typing import ArrayLike

from wuigrid.conditions.community import placed, read_communities
from wuigrid.conditions.given import kept_meter_read_again
from wuigrid.conditions.station_files import StationFiles
from wuigrid.errors import InputError
from wuigrid.io.files import plainly_named
from wuigrid.io.meters.metered_load import MeteredLoad
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.reader import open_results
from wuigrid.io.study_file import read_study, settings_from
from wuigrid.io.weather.shift import moved
from wuigrid.io.weather.year import read_epw
from wuigrid.microgrid.community_sites import SiteBuilder
from wuigrid.microgrid.model.site import Site, build_site
from wuigrid.renewables.solar import solar_kw_per_kw
from wuigrid.runner.job import MISTAKE_MARK
from wuigrid.runner.run_record import screening_warnings
from wuigrid.settings.design.given import meter_file
from wuigrid.settings.design.site import idle_in_any_design, refuse_idle
from wuigrid.settings.study import DesignSections, SiteSettings, chosen, overridden, recorded_study
from wuigrid.settings.withheld import is_withheld


def screen(study: Path | str, results: Path | str | None = None) -> gpd.GeoDataFrame:
    """The eligible communities of a study, with their outlines. The files stay, for a later run to reuse."""
    folder = Path(results or read_study(study).results_folder)
    command = ["run", str(Path(study).resolve()), "--until", "screen", "--results", str(folder.resolve())]
    run = subprocess.run([sys.executable, "-m", "wuigrid", *command], capture_output=True, text=True)
    if run.returncode:
        raise InputError(run.stderr.strip().removeprefix(MISTAKE_MARK))
    _warn(screening_warnings(Layout(folder)))
    with plainly_named(Layout(folder).screening / "communities.gpkg") as path:
        return gpd.read_file(path)


def make_site(load_kw: ArrayLike, weather: Path | str, *, n_homes: int = 1, **sections: Any) -> Site:
    """A site from 8,760 hourly loads and a weather file. `sections` are a study's, such as `battery`."""
    if "loads" in sections:
        raise InputError("make_site: loads has no effect, since load_kw is given. Remove it.")
    settings = SiteSettings(**dict(settings_from(sections, DesignSections, "make_site")))
    _refuse_idle(sections, settings, False, "make_site")
    year = moved(read_epw(Path(weather)), [settings.climate.warming_c] * 12)
    settings = placed(settings, "", year.latitude)
    site = build_site(
        settings,
        np.asarray(load_kw, float),
        solar_kw_per_kw(year, settings.pv),
        year.hours,
        n_homes=n_homes,
        elevation_m=year.elevation_m,
        southern=year.latitude < 0,
    )
    _warn([*year.warnings, *site.tariff.warnings, *site.outages.warnings])
    return site


def community_site(
    results: Path | str, community_id: str, heating: str | None = None, **overrides: Any
) -> Site:
    """A community as a finished run saw it. `overrides` are as in an entry under `communities`."""
    run = open_results(results)
    study = recorded_study(run.run)
    communities = read_communities(run.layout)
    if community_id not in communities:
        raise InputError(f"{results} has no community {community_id}. The ids are in {run.layout.sites}.")
    community = communities[community_id]
    before = study.site_settings(community_id)
    settings = settings_from(overridden(chosen(before), overrides), SiteSettings, "community_site")
    _refuse_idle(overrides, settings, bool(study.inputs.wind_map), "community_site")
    station_files = StationFiles(run.layout).as_stored_for(community, before)
    houses = station_files.house_files(community, settings).values()
    if settings.pv.solar_variant != before.pv.solar_variant or not all(map(Path.is_file, houses)):
        raise InputError(
            "community_site: an override changes a house, the climate or the panels, and the houses and "
            "solar output were simulated without it. Change the study and run it again."
        )
    if settings.outages.model == "local" and _learning(before) != _learning(settings):
        raise InputError(
            "community_site: an override changes the years or the model of local outages, which were learnt "
            "without it. Change the study and run it again."
        )
    if not (community.n_homes or settings.load_file):
        raise InputError(f"{community_id} has no homes. Give its metered load as load_file.")
    sites = SiteBuilder(run.layout, study.inputs.wind_map_height_m).sites(
        station_files.conditions_of(community, settings),
        settings,
        _meter_read_again(run.layout, community.station, before, settings),
    )
    _warn(sites.warnings)
    if heating and heating not in sites.by_heating:
        raise InputError(f"{community_id} has no load for {heating}. It has {', '.join(sites.by_heating)}.")
    return sites.by_heating[heating] if heating else sites.first


def _meter_read_again(
    layout: Layout, station: str, before: SiteSettings, settings: SiteSettings
) -> MeteredLoad | None:
    """The run's meter under the overrides, if they change how it is read. Results keep no path to it."""
    if not (settings.load_file and is_withheld(settings.load_file)):
        return None
    earlier, wanted = meter_file(before, station), meter_file(settings, station)
    if wanted == earlier:
        return None
    return kept_meter_read_again(layout.given(earlier.name), earlier.options, wanted.options, layout)


def _refuse_idle(given: dict[str, Any], settings: SiteSettings, has_wind_map: bool, caller: str) -> None:
    """A technology that the search may not use keeps its keys, since `simulate_design` may be given it."""
    try:
        refuse_idle(given, idle_in_any_design(settings, has_wind_map))
    except ValueError as error:
        raise InputError(f"{caller}: {error}.") from None


def _learning(settings: SiteSettings) -> tuple[object, ...]:
    return settings.outages.model, settings.outages.first_year, settings.outages.last_year


def _warn(sentences: list[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, stacklevel=3)
