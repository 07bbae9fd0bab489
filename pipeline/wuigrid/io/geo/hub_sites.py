"""Read the buildings that could become hubs."""

import pandas as pd
import shapely

from wuigrid.io.geo.cells import on_one_line
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.sources import GeoInput, nothing_read

COLUMNS = {
    "name": ["hub_name", "site_name", "school", "school_name", "station_name", "facility_name", "facility"],
    "virtual": [],
}
# The California Department of Education's codes for a school that is wholly or mainly online
_WITHOUT_A_CAMPUS = ("f", "v")
UNNAMED = "An unnamed site"


def read_hub_sites(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """Columns `name`, `longitude` and `latitude`, sorted, and warnings."""
    reader = FeatureReader(source, COLUMNS, ("Point", "Polygon"))
    parts = []
    for file in reader.files():
        for batch in reader.batches(file):
            longitude, latitude = shapely.bounds(shapely.centroid(batch.shapes)).T[:2]
            columns = batch.columns.reset_index(drop=True)  # a table's rows go by their lines
            columns = columns.reindex(index=range(len(longitude)), columns=list(COLUMNS), fill_value="")
            parts.append(columns.assign(longitude=longitude, latitude=latitude))
    if not parts:
        raise nothing_read(source, "sites with a position")
    sites = pd.concat(parts, ignore_index=True)
    has_a_position = (sites["latitude"].abs() <= 90) & (sites["longitude"].abs() <= 180)
    is_virtual = sites["virtual"].str.lower().isin(_WITHOUT_A_CAMPUS)
    for left_out, why in ((~has_a_position, "without a position"), (is_virtual, "that are virtual schools")):
        if left_out.any():
            reader.warnings.append(f"Rows of {source} {why} were left out: {left_out.sum():,}.")
    sites = sites[has_a_position & ~is_virtual]
    if sites.empty:
        raise nothing_read(source, "sites with a position")
    sites = sites[["name", "longitude", "latitude"]].assign(
        name=on_one_line(sites["name"]).replace("", UNNAMED)
    )
    return sites.sort_values(list(sites), ignore_index=True), reader.warnings
