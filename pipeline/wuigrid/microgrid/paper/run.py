"""Run the paper's studies on a results folder's communities, and write their tables."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from wuigrid.conditions.community_file import read_conditions_file
from wuigrid.errors import InputError
from wuigrid.io.files import whole_file
from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.community_sites import SiteBuilder
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.paper.findings import Place, judge, shutoff_premiums
from wuigrid.microgrid.paper.studies import search_fronts, spread_of_front, table_of_designs
from wuigrid.settings.design.site import SiteSettings
from wuigrid.year import MONTH, Hourly

_SUMMER = np.isin(MONTH, (6, 7, 8))


def study_place(site: Site, loads_kw: Mapping[str, Hourly]) -> Place:
    use = {heating: (kw.sum(), kw[_SUMMER].sum()) for heating, kw in loads_kw.items()}
    table = pd.DataFrame.from_dict(use, orient="index", columns=["yearly_kwh", "summer_kwh"])
    return Place(search_fronts(site), table.rename_axis("heating"))


def tables_of(places: Mapping[str, Place]) -> dict[str, pd.DataFrame]:
    """By file name, with findings.csv last."""

    def stacked(table_of: Callable[[Place], pd.DataFrame]) -> pd.DataFrame:
        tables = {name: table_of(place) for name, place in places.items()}
        return pd.concat(tables, names=["community_id"]).reset_index("community_id")

    findings, measurements = judge(places)
    return {
        "fronts.csv": stacked(lambda place: place.fronts),
        "electricity_use.csv": stacked(lambda place: place.use.reset_index()),
        "cost_of_shutoffs.csv": stacked(shutoff_premiums),
        "designs.csv": stacked(lambda place: table_of_designs(place.fronts)),
        "spread.csv": stacked(lambda place: pd.DataFrame([spread_of_front(place.fronts)])),
        "findings_by_place.csv": measurements,
        "findings.csv": findings,
    }


def run_paper_studies(
    layout: Layout,
    settings: Mapping[str, SiteSettings],
    wind_map_height_m: float,
    progress: Callable[[str], None],
) -> None:
    if not settings:
        raise InputError("paper_studies needs a community with homes, and screening found none. Loosen it.")
    builder = SiteBuilder(layout, wind_map_height_m)
    places = {}
    for number, (name, own) in enumerate(settings.items(), start=1):
        progress(f"place {number} of {len(settings)}")
        sites = builder.sites(read_conditions_file(layout.community_conditions(name)), own)
        loads_kw = {heating: site.load_kw for heating, site in sites.by_heating.items()}
        try:
            places[name] = study_place(sites.first, loads_kw)
        except InputError as error:
            raise InputError(f"paper_studies, with the paper's own limit, in {name}: {error}") from None
    for file_name, table in tables_of(places).items():
        with whole_file(layout.paper / file_name) as partial:
            table.to_csv(partial, index=False, float_format="%.8g")
