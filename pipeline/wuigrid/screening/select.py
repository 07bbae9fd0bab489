"""Apply the thresholds to the measured clusters, and write screening's results."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from wuigrid.io.files import whole_file, write_json
from wuigrid.screening import cautions
from wuigrid.screening.climate import climate_zones
from wuigrid.screening.eligibility import funnel, judged
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.forming.entries import Selection
from wuigrid.screening.forming.given import GIVEN_COLUMNS, given_funnel, judged_given, no_table
from wuigrid.screening.forming.left_out import left_out
from wuigrid.screening.forming.neighbours import larger_settlement_km
from wuigrid.screening.forming.sites import gather_sites
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.store import load_notes
from wuigrid.screening.surroundings import Surroundings

MEASURES = ["community_id", "n_buildings", "n_homes", "area_km2", "hazard_share", "latitude", "longitude"]
COMMUNITY_COLUMNS = [*MEASURES, "wind_m_s", "station", "station_km", "climate_zone", "county", "place"]
CLUSTER_COLUMNS = [*(name for name in COMMUNITY_COLUMNS if name != "climate_zone"), "rejected_because"]
SITE_COLUMNS = [
    *COMMUNITY_COLUMNS,
    "origin",
    "wire_m",
    "larger_settlement_km",
    "name",
    "kind",
    "is_core",
    "wire_basis",
]
BUILDING_COLUMNS = ["community_id", "longitude", "latitude", "area_m2", "is_home", "in_hazard_zone"]
BUILDING_COLUMNS += ["year_built", "is_manufactured", "is_business", "n_homes"]
DECIMALS = {"area_km2": 5, "hazard_share": 4, "latitude": 6, "longitude": 6, "wind_m_s": 3, "station_km": 2}
DECIMALS |= {"wire_m": 1, "larger_settlement_km": 1}


def write_selection(files: ScreeningFiles, selection: Selection, around: Surroundings) -> pd.DataFrame:
    """Returns the funnel."""
    screening, notes = selection.screening, load_notes(files.measured)
    stock = BuildingStock(files, screening)
    clusters = judged(pd.read_parquet(files.measured), screening)
    given, table_warnings = judged_given(stock, selection, around)
    counts = funnel(notes["n_buildings"], clusters, notes["dropped"])
    if selection.has_table:
        counts = pd.concat([counts, given_funnel(given)], ignore_index=True)
    sites, buildings = gather_sites(stock, clusters, given, selection, around)
    sites["climate_zone"], n_by_weather = climate_zones(sites, around.stations)
    uncut = buildings[(sites["origin"] != "cut").to_numpy()[buildings["site"]]]
    sites["larger_settlement_km"] = sites["community_id"].map(larger_settlement_km(files, uncut))
    communities = _papers_communities(stock, clusters, sites, selection, around)

    warnings = [
        *notes["warnings"],
        *table_warnings,
        *cautions.about_clusters(clusters, counts, notes, screening),
        *cautions.about_given(given),
        *cautions.about_sites(sites, buildings, screening, around.wind_map is not None),
    ]
    if n_by_weather:
        warnings.append(
            f"For {n_by_weather:,} of {len(sites):,} communities the climate zone comes from the station's "
            "weather, as inputs.counties puts them in no Californian county."
        )
    folder = files.folder
    _write_csv(counts, folder / "funnel.csv")
    _write_csv(left_out(stock, clusters, buildings, selection, around), folder / "left_out.csv")
    _write_csv(given[GIVEN_COLUMNS], folder / "given.csv")
    _write_csv(clusters[CLUSTER_COLUMNS], folder / "clusters.csv")
    _write_csv(around.stations[around.stations["station"].isin(sites["station"])], folder / "stations.csv")
    for name, table, columns in (
        ("communities", communities, COMMUNITY_COLUMNS),
        ("sites", sites, SITE_COLUMNS),
    ):
        _write_csv(pd.DataFrame(table[columns]), folder / f"{name}.csv")
        _write_layer(table[[*columns, "geometry"]], folder / f"{name}.gpkg")
    with whole_file(folder / "site_buildings.parquet") as partial:
        buildings[BUILDING_COLUMNS].to_parquet(partial, index=False)
    write_json(warnings, folder / "sites.warnings.json")
    return counts


def _papers_communities(
    stock: BuildingStock,
    clusters: pd.DataFrame,
    sites: gpd.GeoDataFrame,
    selection: Selection,
    around: Surroundings,
) -> gpd.GeoDataFrame:
    """The eligible clusters as the paper's screen finds them, whatever the study makes of them."""
    counts = ["community_id", "n_buildings", "n_homes"]
    hamlets, eligible = sites[sites["origin"] == "eligible"], clusters[clusters["rejected_because"] == ""]
    if hamlets[counts].to_numpy().tolist() != eligible[counts].to_numpy().tolist():
        screening = selection.screening.model_copy(update={"scope": "small_communities"})
        papers = replace(selection, screening=screening, entries={})
        hamlets, _ = gather_sites(stock, clusters, no_table(), papers, around)
        hamlets["climate_zone"], _ = climate_zones(hamlets, around.stations)
    return hamlets


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    # A spreadsheet would run a name that starts like a formula.
    names = {
        n: table[n].astype("str").str.lstrip("=+-@\t\r ") for n in ("county", "place", "name") if n in table
    }
    with whole_file(path) as partial:
        table.assign(**names).round(DECIMALS).to_csv(partial, index=False, lineterminator="\n")


def _write_layer(table: gpd.GeoDataFrame, path: Path) -> None:
    with whole_file(path) as partial:
        table.round(DECIMALS).to_file(
            partial, layer=path.stem, geometry_type="MultiPolygon", promote_to_multi=True
        )
