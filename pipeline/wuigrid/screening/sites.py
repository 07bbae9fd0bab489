"""The communities to design, with their buildings: those eligible, and those a study names or draws."""

import difflib
from collections.abc import Mapping, Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.boundaries import read_outline
from wuigrid.io.geo.building_age import UNKNOWN_YEAR
from wuigrid.io.geo.building_use import Business, Make
from wuigrid.io.geo.crs import DEGREES, reproject
from wuigrid.io.geo.hazard import CLASSES
from wuigrid.screening.cautions import some
from wuigrid.screening.eligibility import judged
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.shape import are_homes, summarise, wire_m
from wuigrid.screening.store import load_columns, load_notes
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Screening

OUTLINE_MARGIN_M = 25.0  # the hull runs through the buildings' centres; the outline should hold them whole
Outline = str | Path | Sequence[Sequence[float]]


def gather_sites(
    files: ScreeningFiles,
    clusters: pd.DataFrame,
    named: Mapping[str, Outline | None],
    screening: Screening,
    around: Surroundings,
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """The sites and their buildings. A drawn outline replaces the cluster that has its id."""
    crs = load_notes(files.buildings)["crs"]
    drawn = {name: read_outline(name, outline) for name, outline in named.items() if outline is not None}
    _refuse_unknown([name for name in named if name not in drawn], clusters)
    eligible = clusters["rejected_because"] == ""
    wanted = (eligible | clusters["community_id"].isin(list(named))) & ~clusters["community_id"].isin(
        list(drawn)
    )
    sites = clusters.assign(origin=np.where(eligible, "eligible", "named"))[wanted]

    buildings = _buildings_of(files, sites, drawn)
    sizes = screening.min_home_m2, screening.max_home_m2
    buildings["is_home"] = are_homes(buildings["area_m2"].to_numpy(), buildings["use"].to_numpy(), *sizes)
    buildings["in_hazard_zone"] = buildings["hazard_level"].isin(map(CLASSES.index, screening.hazard_classes))
    year, make = buildings["year_built"], buildings["make"]
    buildings["year_built"] = year.astype("Int16").mask(year == UNKNOWN_YEAR)
    buildings["is_manufactured"] = (make == Make.MANUFACTURED).astype("boolean").mask(make == Make.UNKNOWN)
    business = buildings["business"]
    buildings["is_business"] = (business == Business.YES).astype("boolean").mask(business == Business.UNKNOWN)
    x_m, y_m, is_home, level = (buildings[n].to_numpy() for n in ("x_m", "y_m", "is_home", "hazard_level"))

    group, ids = pd.factorize(buildings["community_id"])
    measures = summarise(group, x_m, y_m, is_home, level, crs).assign(community_id=ids)
    if drawn:
        added = judged(around.at(measures[ids.isin(list(drawn))]), screening).drop(columns="hull")
        sites = pd.concat([sites, added.assign(origin="drawn")])
    sites = sites.sort_values("community_id", ignore_index=True)  # as the buildings are, and so the measures

    outlines = reproject(
        shapely.buffer(measures["hull"].to_numpy(), OUTLINE_MARGIN_M, quad_segs=3), crs, DEGREES
    )
    outlines[ids.get_indexer(list(drawn))] = list(drawn.values())
    homes = buildings[is_home].groupby("community_id").indices
    home_x, home_y = x_m[is_home], y_m[is_home]
    wires_m = [wire_m(home_x[homes[name]], home_y[homes[name]]) if name in homes else 0.0 for name in ids]
    return gpd.GeoDataFrame(sites.assign(wire_m=wires_m), geometry=outlines, crs=DEGREES), buildings


def _refuse_unknown(names: list[str], clusters: pd.DataFrame) -> None:
    ids = clusters["community_id"].tolist()
    if unknown := sorted(set(names).difference(ids)):
        closest = difflib.get_close_matches(unknown[0].lower(), ids, n=1, cutoff=0)
        hint = f"The nearest id is {closest[0]}." if closest else "Screening found no cluster at all."
        raise InputError(
            f"communities.{unknown[0]}: no cluster has this id. {hint} Take one from screening/clusters.csv, "
            "or draw the community by giving it an outline."
            + (f" The same goes for {some(unknown[1:])}." if unknown[1:] else "")
        )


def _buildings_of(
    files: ScreeningFiles, sites: pd.DataFrame, drawn: dict[str, shapely.Geometry]
) -> pd.DataFrame:
    """A row for each building of each site; `building` is its row among all buildings."""
    cluster = load_columns(files.building_clusters)["cluster"]
    rows = [np.flatnonzero(np.isin(cluster, sites["cluster"]))]
    ids = [sites.set_index("cluster")["community_id"].reindex(cluster[rows[0]]).to_numpy(object)]
    positions = load_columns(files.buildings, ["longitude", "latitude"]) if drawn else {}
    for name, outline in drawn.items():
        rows.append(_inside(outline, **positions))
        ids.append(np.full(len(rows[-1]), name, object))
        if not len(rows[-1]):
            raise InputError(
                f"communities.{name}.outline holds no building of inputs.footprints. "
                "Check that it is in the right place, with longitude before latitude."
            )
    building = np.concatenate(rows)
    table = pd.DataFrame(
        load_columns(files.buildings, rows=building) | load_columns(files.building_hazard, rows=building)
    )
    table = table.assign(building=building, community_id=pd.array(np.concatenate(ids), dtype="str"))
    return table.sort_values(
        ["community_id", "x_m", "y_m", "area_m2", "use", "make", "year_built", "business"], ignore_index=True
    )


def _inside(outline: shapely.Geometry, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    west, south, east, north = outline.bounds
    near = np.flatnonzero(
        (longitude >= west) & (longitude <= east) & (latitude >= south) & (latitude <= north)
    )
    return near[shapely.intersects_xy(outline, longitude[near], latitude[near])]
