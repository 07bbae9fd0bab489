"""Which utility serves each community."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from wuigrid.conditions.cautions import Caution, warnings_about
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.territories import read_territories
from wuigrid.io.outages.names import LARGE_UTILITIES, utility_name
from wuigrid.screening.cautions import some
from wuigrid.screening.climate import CALIFORNIA
from wuigrid.tariffs.plans import PLANS

BORDER_DEGREES = 0.002  # an assumption: a map of territories may be wrong by about 200 m


def find_utilities(sites: pd.DataFrame, utilities: GeoInput | None) -> tuple[pd.DataFrame, list[str]]:
    """Each community's `utility` (PG&E, SCE, SDG&E, another's name, or "") and whether it is `in_california`.

    For a community in no territory, `outside_territories_of` lists the large utilities that are ruled out.
    """
    points = shapely.points(sites[["longitude", "latitude"]].to_numpy(float))
    table = pd.DataFrame(
        {
            "community_id": sites["community_id"].to_numpy(),
            "utility": "",
            "in_california": shapely.intersects(CALIFORNIA, points),
            "outside_territories_of": "",
        }
    )
    if utilities is None:
        return table, []
    areas, warnings = _territories(utilities)
    areas = areas[areas["is_retail"]]
    area, site = shapely.STRtree(points).query(areas["shape"].to_numpy(), predicate="intersects")
    # A town's own utility is often drawn over the large one around it.
    smallest_first = areas.iloc[area].assign(site=site).sort_values(["size", "utility"])
    utilities_at = smallest_first.drop_duplicates(["site", "utility"]).groupby("site")["utility"]
    table["utility"] = utilities_at.first().reindex(table.index, fill_value="").astype("str")
    in_none = (table["utility"] == "").to_numpy()
    table.loc[in_none, "outside_territories_of"] = _ruled_out(points[in_none], areas)
    cautions = [
        Caution(
            in_none,
            f"Some communities lie in no retail utility's territory in {utilities}",
            "Unless the study sets their tariff, they pay PG&E's.",
        ),
        Caution(
            utilities_at.size().reindex(table.index) > 1,
            f"Territories of {utilities} overlap at some communities",
            "Each was given the utility with the smaller one; set its tariff if that is wrong.",
        ),
    ]
    return table, warnings + warnings_about(table["community_id"], cautions)


def _ruled_out(points: np.ndarray, areas: pd.DataFrame) -> list[str]:
    """For each point, the large utilities that have a territory here and none near it, apart by spaces."""
    large = areas[areas["utility"].isin(LARGE_UTILITIES)]
    ruled_out = [set(large["utility"]) for _ in points]
    area, point = shapely.STRtree(points).query(large["shape"].to_numpy(), "dwithin", BORDER_DEGREES)
    for at, utility in zip(point, large["utility"].iloc[area], strict=True):
        ruled_out[at].discard(utility)
    return [" ".join(sorted(names)) for names in ruled_out]


def _territories(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """Those of `read_territories`, with the large utilities' short names and each utility's whole `size`."""
    areas, warnings = read_territories(source)
    shapes = areas["shape"].to_numpy()
    in_california = shapely.intersects(CALIFORNIA, shapely.point_on_surface(shapes))
    is_portland = (areas["utility"] == "PGE") & ~in_california  # in Oregon, PGE is Portland General Electric
    short_name = areas["utility"].map(utility_name)
    areas["utility"] = short_name.where(short_name.isin(PLANS) & ~is_portland, areas["utility"])
    areas["size"] = pd.Series(shapely.area(shapes)).groupby(areas["utility"]).transform("sum")
    return areas, warnings


def describe_utilities(source: GeoInput) -> Iterator[str]:
    areas, warnings = _territories(source)
    retail = set(areas["utility"][areas["is_retail"]])
    groups = {
        "with a built-in tariff": retail.intersection(PLANS),
        "other utilities": retail.difference(PLANS),
        "left out, as they bill no homes": set(areas["utility"]) - retail,
    }
    for title, names in groups.items():
        if names:
            yield f"{title}: {some(sorted(names))}"
    yield span_in_words(*shapely.total_bounds(areas["shape"].to_numpy()))
    yield from warnings
