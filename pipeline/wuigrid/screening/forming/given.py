"""The communities of `inputs.communities`: their ids and centres, and which of them pass the tests."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.community_table import CommunityTable, read_community_table
from wuigrid.screening.eligibility import failed_test
from wuigrid.screening.forming.entries import Selection
from wuigrid.screening.geometry.samples import centres_of
from wuigrid.screening.ids import community_ids
from wuigrid.screening.measure import refuse_layers_of_elsewhere
from wuigrid.screening.region import centres_in
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.store import load_notes, save_columns
from wuigrid.screening.surroundings import Surroundings

ID_SUFFIX = "-g"  # so that no row takes the id of a cluster at the same spot
GIVEN_COLUMNS = ["community_id", "name", "n_homes", "hazard_share", "latitude", "longitude", "county"]
GIVEN_COLUMNS += ["rejected_because"]


def write_given(table: CommunityTable, has_footprints: bool, path: Path) -> pd.DataFrame:
    """Read the table and give each row an id, which does not depend on the order of the rows."""
    rows, warnings = read_community_table(table, has_footprints)
    shapes = rows.pop("shape").to_numpy()
    rows["longitude"], rows["latitude"] = centres_of(shapes)
    rows["wkb"] = shapely.to_wkb(shapes)
    rows = rows.sort_values(["name", "wkb", "n_homes"], ignore_index=True)
    ids = community_ids(*(rows[name].to_numpy() for name in ("longitude", "latitude", "n_homes")))
    rows["community_id"] = ids + ID_SUFFIX
    save_columns({name: rows[name] for name in rows}, {"warnings": warnings}, path)
    return rows


def judged_given(
    stock: BuildingStock, selection: Selection, around: Surroundings
) -> tuple[pd.DataFrame, list[str]]:
    """The table's rows in the region, with `hazard_share` and `rejected_because`, and warnings.

    A polygon is judged by its buildings if it holds any, and otherwise by its area.
    """
    if not selection.has_table:
        return no_table(), []
    rows = around.at(pd.read_parquet(stock.files.given))
    refuse_layers_of_elsewhere(rows, around, "row of inputs.communities")
    rows = rows[centres_in(selection.region, rows)].sort_values("community_id", ignore_index=True)
    if rows.empty:
        region = list(selection.region.box or selection.region.counties)
        raise InputError(f"No row of inputs.communities lies in the region ({region}). Mend region.")

    shapes = shapely.from_wkb(rows.pop("wkb"))
    counted_homes, hazard_share = np.zeros(len(rows)), np.full(len(rows), np.nan)
    for row in np.flatnonzero(shapely.area(shapes) > 0):
        if len(inside := stock.rows_in(shapes[row])):
            counted_homes[row] = stock.n_homes[inside].sum()
            hazard_share[row] = stock.in_hazard_zone[inside].mean()
    bare = np.isnan(hazard_share)
    hazard_share[bare] = selection.zones.shares(shapes[bare], selection.screening.hazard_classes)

    rows = rows.assign(shape=shapes, stated_homes=rows["n_homes"], hazard_share=hazard_share)
    rows["n_homes"] = rows["n_homes"].fillna(pd.Series(counted_homes)).astype(int)
    reasons = failed_test(rows, selection.screening)
    rows["rejected_because"] = np.where((reasons == "") & (rows["n_homes"] == 0), "no_homes", reasons)
    return rows, load_notes(stock.files.given)["warnings"]


def no_table() -> pd.DataFrame:
    return pd.DataFrame(columns=[*GIVEN_COLUMNS, "stated_homes", "shape"])


def given_funnel(given: pd.DataFrame) -> pd.DataFrame:
    """The rows that a table adds to the funnel."""
    counts = {"given": len(given), "given_kept": (given["rejected_because"] == "").sum()}
    return pd.DataFrame({"step": list(counts), "count": list(counts.values())})
