"""The communities to design, measured, with their buildings."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.crs import DEGREES, reproject
from wuigrid.screening.eligibility import failed_test, judged
from wuigrid.screening.forming.claim import NO_ROWS, Claim
from wuigrid.screening.forming.claims import gather_claims
from wuigrid.screening.forming.entries import Outline, Selection
from wuigrid.screening.forming.names import names_of
from wuigrid.screening.geometry.samples import centres_of
from wuigrid.screening.geometry.spanning_tree import tree_length
from wuigrid.screening.shape import summarise, wire_m
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import HOUSE_WIRE_M

__all__ = ["Outline", "gather_sites"]

OUTLINE_MARGIN_M = 25.0  # the hull runs through the buildings' centres; the outline should hold them whole
_FACTS_OF_A_CLAIM = dict.fromkeys(("community_id", "origin", "kind", "name"), "str")
_FACTS_OF_A_CLAIM |= {"shape": "object", "stated_homes": "float", "place_row": "int", "is_core": "bool"}
_AT_THE_CENTRE = ["wind_m_s", "station", "station_km", "county", "fips", "place"]


def gather_sites(
    stock: BuildingStock,
    clusters: pd.DataFrame,
    given: pd.DataFrame,
    selection: Selection,
    around: Surroundings,
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """The sites, in the order of their ids, and a row for each building of each."""
    claims = gather_claims(stock, clusters, given, selection, around)
    facts = {name: [getattr(claim, name) for claim in claims] for name in _FACTS_OF_A_CLAIM}
    sites = pd.DataFrame(facts, dtype=object).astype(_FACTS_OF_A_CLAIM)
    buildings = _buildings_of(stock, claims)
    sites = sites.join(_measures(buildings, (sites["origin"] == "cut").to_numpy(), stock.crs))
    sites = _with_measures_of_shapes(sites, given, selection, stock.crs)
    sites = _with_stated_homes(sites, selection.screening.wire_m_per_home)
    sites = _with_surroundings(sites, clusters, around)

    # Only a cluster or an outline is held to the paper's limits of size.
    by_paper = judged(sites, selection.screening)["rejected_because"]
    is_a_cluster = sites["origin"].isin(["named", "drawn"])
    sites["rejected_because"] = by_paper.where(is_a_cluster, failed_test(sites, selection.screening))
    sites.loc[sites["origin"] == "cut", "rejected_because"] = ""
    sites["name"] = names_of(sites, around)
    outlines = _outlines(sites, stock.crs)
    return gpd.GeoDataFrame(sites.drop(columns=["hull", "shape"]), geometry=outlines, crs=DEGREES), buildings


def _buildings_of(stock: BuildingStock, claims: list[Claim]) -> pd.DataFrame:
    """Site by site, from west to east. `site` is the number of the claim."""
    rows = np.concatenate([NO_ROWS, *(claim.rows for claim in claims)])
    site = np.repeat(np.arange(len(claims)), [len(claim.rows) for claim in claims])
    x_m, y_m = stock.columns(rows, "x_m", "y_m")
    ends = np.cumsum([len(claim.rows) for claim in claims], dtype=int)
    for claim, end in zip(claims, ends, strict=True):  # many small sorts are quicker than one large
        own = slice(end - len(claim.rows), end)
        rows[own] = claim.rows[np.lexsort((y_m[own], x_m[own]))]
    ids = pd.array([claim.community_id for claim in claims], dtype="str")
    return stock.table(rows).assign(site=site, community_id=ids.take(site))


def _measures(buildings: pd.DataFrame, was_cut: np.ndarray, crs: str) -> pd.DataFrame:
    """What the buildings of a site amount to, by the number of each site that has any."""
    group, numbers = pd.factorize(buildings["site"])
    x_m, y_m, is_home, level = (buildings[n].to_numpy() for n in ("x_m", "y_m", "is_home", "hazard_level"))
    measures = summarise(group, x_m, y_m, buildings["n_homes"].to_numpy(), level, crs)
    measures["hazard_share"] = np.bincount(group, buildings["in_hazard_zone"]) / measures["n_buildings"]
    home_x, home_y = x_m[is_home], y_m[is_home]
    n_houses = np.bincount(group[is_home], minlength=len(measures))
    ends = n_houses.cumsum()
    homes = map(slice, ends - n_houses, ends)
    # The same tree either way. Only a cut, which has a few hundred homes at most, can afford all pairs.
    lengths = [tree_length if is_small else wire_m for is_small in was_cut[numbers]]
    wires_m = [length(home_x[own], home_y[own]) for length, own in zip(lengths, homes, strict=True)]
    measures["wire_m"] = np.array(wires_m, float)
    return measures.set_index(numbers)


def _with_measures_of_shapes(
    sites: pd.DataFrame, given: pd.DataFrame, selection: Selection, crs: str
) -> pd.DataFrame:
    """A site with no buildings is measured by its point or polygon."""
    bare = sites[sites["n_buildings"].isna()]
    shapes = bare["shape"].to_numpy()
    longitude, latitude = centres_of(shapes)
    hazard_share = np.array(bare["community_id"].map(given.set_index("community_id")["hazard_share"]), float)
    untested = np.isnan(hazard_share) | (bare["origin"] != "table").to_numpy()
    hazard_share[untested] = selection.zones.shares(shapes[untested], selection.screening.hazard_classes)
    area_km2 = shapely.area(reproject(shapes, DEGREES, crs)) / 1e6
    sites = sites.copy()
    sites.loc[bare.index, ["longitude", "latitude", "area_km2", "hazard_share"]] = np.column_stack(
        [longitude, latitude, area_km2, hazard_share]
    )
    counts = [name for name in sites if name.startswith("n_")]
    return sites.fillna(dict.fromkeys([*counts, "wire_m"], 0)).astype(dict.fromkeys(counts, int))


def _with_stated_homes(sites: pd.DataFrame, wire_m_per_home: float | None) -> pd.DataFrame:
    """A stated count of homes wins. Wires are measured if two homes' footprints are known, or else assumed.

    Over the same ground, the shortest tree grows with the square root of the number of points.
    """
    counted = sites["n_homes"]
    n_homes = sites["stated_homes"].fillna(counted).astype(int)
    is_assumed = sites["stated_homes"].notna() & (counted < 2)
    measured_m = sites["wire_m"] * np.sqrt(n_homes / counted.clip(lower=1))
    assumed_m = (n_homes - 1).clip(lower=0) * (wire_m_per_home or HOUSE_WIRE_M)
    return sites.assign(
        n_homes=n_homes,
        wire_m=measured_m.mask(is_assumed, assumed_m),
        wire_basis=np.where(is_assumed, "assumed", "footprints"),
    )


def _with_surroundings(sites: pd.DataFrame, clusters: pd.DataFrame, around: Surroundings) -> pd.DataFrame:
    """What was looked up for a cluster is not looked up again."""
    centre = ["community_id", "longitude", "latitude"]
    sites = sites.merge(clusters[[*centre, *_AT_THE_CENTRE]], how="left", on=centre)
    is_new = sites["station"].isna()
    if is_new.any():
        sites = pd.concat([sites[~is_new], around.at(sites[is_new])]).sort_index()
    return sites


def _outlines(sites: pd.DataFrame, crs: str) -> np.ndarray:
    """In degrees: a site's own polygon, or its buildings' hull, or a circle with room for its homes."""
    outlines = np.array(sites["shape"], object)
    from_hull, is_point = shapely.is_missing(outlines), shapely.area(outlines) == 0
    hulls = sites["hull"].to_numpy(object)[from_hull]
    outlines[from_hull] = reproject(shapely.buffer(hulls, OUTLINE_MARGIN_M, quad_segs=3), crs, DEGREES)
    points = sites[is_point]
    radius_m = OUTLINE_MARGIN_M + points["wire_m"] / np.sqrt(np.pi * points["n_homes"].clip(lower=1))
    circles = shapely.buffer(reproject(outlines[is_point], DEGREES, crs), radius_m.to_numpy(), quad_segs=4)
    outlines[is_point] = reproject(circles, crs, DEGREES)
    return outlines
