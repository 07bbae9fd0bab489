"""The cheapest run of each stage that still goes through the product's own code, from settings to figures."""

import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from wuigrid.advice.hubs import Member, hub_rows
from wuigrid.advice.table import advice_of, advice_rows
from wuigrid.conditions.community import Community
from wuigrid.conditions.find import find_conditions
from wuigrid.conditions.hubs import find_hubs
from wuigrid.conditions.station_files import StationFiles
from wuigrid.demand.house import house_objects
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.files import read_json, write_json
from wuigrid.io.geo.community_table import CommunityTable
from wuigrid.io.geo.hazard import ZoneOptions
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.results.layout import Layout
from wuigrid.io.weather.year import read_epw, write_weather
from wuigrid.microgrid.community_sites import SiteBuilder
from wuigrid.microgrid.model.design import Design
from wuigrid.microgrid.search.optimise import optimise_site, simulate_design
from wuigrid.options.pricing.step import price_options, project_of
from wuigrid.options.sizing.step import search_fronts, size_options
from wuigrid.renewables.solar import solar_kw_per_kw
from wuigrid.report.build import write_report
from wuigrid.screening.forming.entries import Entry
from wuigrid.screening.run import screen
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.design.renewables import SolarModel
from wuigrid.settings.inputs import CONDITION_KEYS

from tests.conditions.places import sites_at
from tests.demand.made_up import made_up_run
from tests.report.made_up import make_results
from tests.settings.cases import COMMUNITY, study_of, with_keys
from tests.settings.study_cases import STUDY, WITH_HUBS

ONE_OF_EACH = Design(20, 1, 40, 10, generator_kw=15, tank_litres=20)


read_once = cache(read_epw)


def weather():
    return read_once(bundled_weather())


@cache
def sunshine(path, model):
    return solar_kw_per_kw(read_once(path), model)


def _layer(study, key):
    options = {option: getattr(study.inputs, f"{key}_{option}", None) for option in ("crs", "layer", "unit")}
    return GeoInput(key, [*map(Path, study.inputs.sources[key])], **options)


def screening(study, folder):
    layer = partial(_layer, study)
    around = Surroundings([*map(Path, study.inputs.weather)], *map(layer, ("wind_map", "counties", "places")))
    named = {name: Entry(**entry.own_keys) for name, entry in study.communities.items()}
    out = Path(tempfile.mkdtemp(dir=folder))
    layers, options = (layer("footprints"), layer("hazard_zones")), ZoneOptions.of(dict(study.inputs), [])
    columns = study.inputs.communities_homes_column, study.inputs.communities_name_column
    table = CommunityTable(layer("communities"), *columns) if study.inputs.communities else None
    screen(out, *layers, around, study.screening_in_effect, study.region, named, options, table)
    return [(out / name).read_text() for name in ("funnel.csv", "sites.csv", "sites.warnings.json")]


def conditions(study, folder):
    inputs = {key: _layer(study, key) for key in CONDITION_KEYS if key in study.inputs.sources}
    homes = pd.DataFrame({"community_id": ["c0"], "is_home": True})
    return find_conditions(sites_at((-122.35, 37.48)), homes, inputs, study.outage_years)[0].to_csv()


def house(study, folder):
    kind = "older" if study.loads.homes == "stock" else None
    return repr(list(house_objects(weather(), "3C", "heat_pump", study.loads, "25.2.0", kind)))


def design(study, folder):
    return simulate_design(_site(study, folder), ONE_OF_EACH).to_frame().to_csv(float_format="%.7g")


def search(study, folder):
    found = optimise_site(_site(study, folder))
    return [table.to_csv(float_format="%.7g") for table in (found.front, found.picks)]


def quick_site(study, folder):
    return _site(study, folder).with_settings(search={"evaluations": 256, "fresh_shutoffs": 100})


def options(study, folder):
    site = quick_site(study, folder)
    searches = search_fronts(site)
    priced = price_options(site.project, size_options(site, searches, with_offers=False))
    return (
        bool(searches.own_meters),
        pd.DataFrame(priced.rows).to_csv(float_format="%.7g"),
        priced.ledger.as_json(),
    )


def advice(study, folder):
    """The cases of this stage change no design, so all of them value the same quantities."""
    quantities = _quantities(folder)
    project = project_of(quantities, study.site_settings(COMMUNITY))
    return pd.DataFrame(advice_rows(project, quantities, price_options(project, quantities).ledger)).to_csv()


def hubs(study, folder):
    study = study if study.inputs.hub_sites else study_of(with_keys(STUDY, WITH_HUBS), folder)
    no_buildings = pd.DataFrame({"community_id": [], "longitude": [], "latitude": []}).assign(is_home=True)
    links, _ = find_hubs(sites_at((-122.35, 37.48)), no_buildings, _layer(study, "hub_sites"))
    quantities = _quantities(folder)
    project = project_of(quantities, study.site_settings(COMMUNITY))
    advice = advice_of(project, quantities, price_options(project, quantities).ledger)
    (rows,) = hub_rows([Member(advice, links.hub_km.item(), links.reach_share.item())], study.hubs)
    return pd.DataFrame(rows).to_csv()


@cache
def _quantities(folder):
    site = quick_site(study_of(STUDY, folder), folder)
    return size_options(site, search_fronts(site))


def report(study, folder):
    layout = _designed(folder)
    write_json(read_json(layout.run) | {"study": study.model_dump(mode="json")}, layout.run)
    write_json([{"path": study.inputs.vulnerability[0]}], layout.root / "inputs/vulnerability.json")
    write_json([{"path": path} for path in study.inputs.roads], layout.root / "inputs/roads.json")
    (layout.report_memory / "basemap.json").unlink(missing_ok=True)  # a run would record the file's checksum
    return write_report(layout.root).read_text(encoding="utf-8")


@cache
def _designed(folder):
    return make_results(folder / "designed", 3, n_designs=8, loads={"design_for": ["heat_pump", "gas"]})


def _site(study, folder):
    """Ten made-up homes, in San Francisco's weather."""
    layout, settings = Layout(folder / "station"), study.site_settings(COMMUNITY)
    if not layout.epw("sfo").exists():
        write_weather(weather(), layout.epw("sfo"), layout.weather("sfo"))
    if not (solar := layout.solar("sfo", settings.pv.solar_variant)).exists():
        model = SolarModel(**settings.pv.solar_settings)
        pd.DataFrame({"kw_per_kw": sunshine(bundled_weather(), model)}).to_parquet(solar)
    wind_m_s = 7.0 if study.inputs.wind_map else np.nan
    community = Community(
        COMMUNITY, 10, 500.0, wind_m_s, "sfo", "3C", 37.6, local_data={"elevation_m": 900.0}
    )
    files = StationFiles(layout)
    for run, path in files.house_files(community, settings).items():
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            made_up_run(run.heating, run.shift_c, routine_kw=1).to_parquet(path)
    builder = SiteBuilder(layout, study.inputs.wind_map_height_m)
    return builder.sites(files.conditions_of(community, settings), settings).first
