"""Measure every cluster. No threshold of eligibility enters here, so changing one leaves this step alone."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.files import whole_file
from wuigrid.io.geo.hazard import UNCOVERED
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.geometry.misplaced import likely_slip, mend_for
from wuigrid.screening.ids import community_ids
from wuigrid.screening.region import centres_in, points_in
from wuigrid.screening.shape import are_homes, summarise
from wuigrid.screening.store import load_columns, load_notes, save_columns
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region

MAX_STATION_KM = 500.0


def write_measures(
    files: ScreeningFiles, around: Surroundings, region: Region, min_home_m2: float, max_home_m2: float
) -> None:
    """Clusters were formed over all buildings, so the region's edge cuts none: each goes by its centre."""
    read, zoned = load_notes(files.buildings), load_notes(files.building_hazard)
    x_m, y_m, area_m2, use = load_columns(files.buildings, ["x_m", "y_m", "area_m2", "use"]).values()
    cluster = load_columns(files.building_clusters)["cluster"]
    hazard_level = load_columns(files.building_hazard)["hazard_level"]
    dwellings = load_columns(files.buildings, ["dwellings"])["dwellings"]
    n_homes = dwellings * are_homes(area_m2, use, min_home_m2, max_home_m2)

    in_region = np.ones(len(x_m), bool) if region == Region() else _buildings_in(region, around, files)
    member = cluster >= 0
    x_m, y_m = x_m[member], y_m[member]
    clusters = summarise(cluster[member], x_m, y_m, n_homes[member], hazard_level[member], read["crs"])
    ids = community_ids(*(clusters[name].to_numpy() for name in ("longitude", "latitude", "n_buildings")))
    clusters = around.at(clusters.drop(columns="hull").assign(community_id=ids, cluster=clusters.index))
    clusters = clusters[centres_in(region, clusters)].sort_values("community_id")
    if len(clusters):
        refuse_layers_of_elsewhere(clusters, around, "cluster of buildings")

    # A cluster's buildings are in or out with it.
    in_region[member] = np.isin(cluster[member], clusters["cluster"])
    notes = {
        "n_buildings": int(in_region.sum()),
        "n_uncovered": int((hazard_level[in_region] == UNCOVERED).sum()),
        "dropped": read["dropped"]
        | ({"outside_region": int((~in_region).sum())} if region != Region() else {}),
        "classes": zoned["classes"],
        "filters": zoned.get("filters", []),
        "crs": read["crs"],
        "warnings": read["warnings"] + zoned["warnings"] + around.warnings,
    }
    with whole_file(files.counties) as partial:
        around.counties[["county", "geometry"]].to_parquet(partial, index=False)
    save_columns({name: clusters[name] for name in clusters}, notes, files.measured)


def _buildings_in(region: Region, around: Surroundings, files: ScreeningFiles) -> np.ndarray:
    inside = points_in(region, around, *load_columns(files.buildings, ["longitude", "latitude"]).values())
    if len(inside) and not inside.any():
        raise InputError(
            f"No building of inputs.footprints lies in the region ({list(region.box or region.counties)}). "
            "Mend region, or give footprints that cover it."
        )
    return inside


def refuse_layers_of_elsewhere(clusters: pd.DataFrame, around: Surroundings, what: str) -> None:
    """Each input that reaches no cluster at all is named, on a line of its own."""
    longitude, latitude = clusters["longitude"].to_numpy(), clusters["latitude"].to_numpy()
    where = f"around longitude {np.median(longitude):.2f}, latitude {np.median(latitude):.2f}"

    def mend(reaches: Callable[[pd.DataFrame], pd.Series], otherwise: str) -> str:
        def fits(x: np.ndarray, y: np.ndarray) -> bool:
            return bool(reaches(around.at(pd.DataFrame({"longitude": x, "latitude": y}))).any())

        return mend_for(likely_slip(longitude, latitude, fits), otherwise)

    faults = [
        f"{layer} {problem} any {what} (they lie {where}). "
        + mend(reaches, "Give a layer that covers them, check its coordinate system, or remove that input.")
        for layer, problem, reaches in (
            (around.wind_map, "has no wind speed at", lambda at: at["wind_m_s"].notna()),
            (around.county_layer, "does not overlap", lambda at: at["county"] != ""),
            (around.place_layer, "has no place near", lambda at: at["place"] != ""),
        )
        if layer is not None and not reaches(clusters).any()
    ]
    if (nearest_km := clusters["station_km"].min()) > MAX_STATION_KM:
        faults.append(
            f"The nearest station in inputs.weather is {nearest_km:,.0f} km from the buildings ({where}). "
            + mend(lambda at: at["station_km"] <= MAX_STATION_KM, "Give weather files of that area.")
        )
    if faults:
        raise InputError("\n".join(faults))
