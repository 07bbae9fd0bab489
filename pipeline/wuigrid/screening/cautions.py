"""What a reader of screening's results should be told, in plain sentences."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.building_use import Use
from wuigrid.screening.eligibility import HAZARD_REASON
from wuigrid.settings.screening import HOUSE_WIRE_M, Screening

WARNING = "Warning: "
EMPTIED_BY = {
    "clusters": "no buildings stand close enough to form a cluster (screening.eps_m, screening.min_samples)",
    "small": "every cluster is too large (screening.max_buildings, screening.max_area_km2)",
    "in_hazard_zone": "no small cluster lies in the hazard zones (screening.min_hazard_share)",
    "eligible": "the wind test removed the last of them (screening.min_wind_m_s)",
}


def about_clusters(
    clusters: pd.DataFrame, funnel: pd.DataFrame, notes: dict[str, Any], screening: Screening
) -> Iterator[str]:
    counts = funnel.set_index("step")["count"]
    step = next((step for step in EMPTIED_BY if counts[step] == 0), None)
    if step and "given" not in counts and screening.scope == "small_communities":
        yield f"No community is eligible: {EMPTIED_BY[step]}."
    if not set(screening.hazard_classes) & set(notes["classes"]):
        yield f"The hazard zones hold no polygon of class {' or '.join(screening.hazard_classes)}."
    if notes["n_uncovered"] and notes.get("filters"):
        yield (
            f"{notes['n_uncovered']:,} of {notes['n_buildings']:,} buildings lie in no polygon that was "
            f"downloaded, and count as not in a hazard zone. The download's filter "
            f"({some(notes['filters'])}) leaves land out, so this does not show that the map misses them."
        )
    elif notes["n_uncovered"]:
        uncovered = clusters["n_uncovered"] == clusters["n_buildings"]
        lost = clusters[uncovered & (clusters["rejected_because"] == HAZARD_REASON)]
        counties = lost["county"][lost["county"] != ""].value_counts().index
        where = f" (counties: {some(counties)})" if len(counties) else ""
        yield (
            f"{notes['n_uncovered']:,} of {notes['n_buildings']:,} buildings lie outside the cover of "
            "the hazard zones, in no polygon of any class, and count as not in a hazard zone."
            + bool(len(lost))
            * f" Small clusters rejected for lying wholly outside it: {len(lost):,}{where}."
        )


def about_given(given: pd.DataFrame) -> Iterator[str]:
    """Of the rows of `inputs.communities` in the region."""
    reasons = given["rejected_because"]
    if len(given) and not (reasons == "").any():
        yield "No row of inputs.communities is kept. screening/given.csv says why each was rejected."
    if n_empty := (reasons == "no_homes").sum():
        yield f"Rows of inputs.communities that lie in the hazard zones but have no homes: {n_empty:,}."


def about_sites(
    sites: pd.DataFrame, buildings: pd.DataFrame, screening: Screening, has_wind_map: bool
) -> Iterator[str]:
    def which(chosen: pd.Series) -> str:
        return f"{chosen.sum():,} of {len(sites):,} communities ({some(sites['community_id'][chosen])})"

    if (far := sites["station_km"] > screening.far_station_km).any():
        yield (
            f"The nearest weather station is over {screening.far_station_km:g} km away, and up to "
            f"{sites['station_km'].max():.0f} km, for {which(far)}. Their loads, sun and wind may "
            "differ from the station's; add nearer files to inputs.weather."
        )
    if (bare := (buildings["use"] == Use.UNKNOWN) & buildings["area_m2"].isna()).any():
        yield (
            f"{bare.sum():,} of the {buildings['n_homes'].sum():,} homes are points with neither a "
            "size nor a use. Each counts as a home, so any sheds and garages overstate demand; in a sample "
            "of CAL FIRE's inspections, 31% of structures are not homes. Add a column structure_category "
            "or area_m2 to the footprints."
        )
    if (empty := sites["n_homes"] == 0).any():
        yield f"No building counts as a home in {which(empty)}; these need a metered load to be designed."
    if screening.scope == "all_homes" and sites.empty:
        yield "No home lies in the study's hazard classes (screening.hazard_classes) and region."
    if has_wind_map and (calm := sites["wind_m_s"].isna()).any():
        yield f"The wind map has no value at {which(calm)}; their station's own wind is used."
    if (failing := sites["rejected_because"] != "").any():
        yield f"The study names or draws {which(failing)} that would not pass screening."
    if (assumed := sites["wire_basis"] == "assumed").any():
        yield (
            f"No footprints show where the homes stand in {which(assumed)}. Their wires are an assumption: "
            f"{screening.wire_m_per_home or HOUSE_WIRE_M:g} m a home (screening.wire_m_per_home)."
        )
    # The outline of scattered homes holds mostly empty ground.
    outlines = sites["geometry"][(sites["n_buildings"] > 0) & (sites["kind"] != "scattered")].to_numpy()
    centres = shapely.points(sites[["longitude", "latitude"]].to_numpy(float))
    within_another = np.isin(np.arange(len(sites)), shapely.STRtree(centres).query(outlines, "intersects")[1])
    if (twice := (sites["n_buildings"] == 0) & within_another).any():
        yield f"The homes of {which(twice)} may count twice, as each lies among the buildings of another."
    counted = sites["community_id"].map(buildings.groupby("community_id")["n_homes"].sum()).astype(float)
    more = (sites["n_homes"] > counted) & sites["origin"].isin(["eligible", "named", "cut"])
    if screening.scope == "all_homes" and more.any():
        yield (
            f"The study states more homes than the footprints show in {which(more)}: "
            f"{sites['n_homes'][more].sum():,} against {counted[more].sum():,.0f}. Those of them that stand "
            "in a neighbouring community count twice. To take them in, give the entry a place or an outline."
        )
    building = buildings["building"].to_numpy()
    shared = buildings["community_id"][np.bincount(building)[building] > 1]
    if len(shared):
        overlapping = which(sites["community_id"].isin(shared))
        yield f"Buildings are shared among {overlapping}, so totals count them twice."


def warned(sentences: Iterable[str]) -> Iterator[str]:
    """Marked, for where they stand among plain facts."""
    return (WARNING + sentence for sentence in sentences)


def some(names: Iterable[str], most: int = 5) -> str:
    listed = list(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")
