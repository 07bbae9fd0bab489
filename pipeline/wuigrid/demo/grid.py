"""Made-up circuits and their outages, in the shapes that PG&E and the CPUC publish.

Each writer covers the demo's landscape, or else a `box` of (west, south, east, north) in degrees.
"""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from wuigrid.io.files import whole_file

Box = tuple[float, float, float, float]
SEED = 2019
DEMO_BOX = (-122.42, 37.38, -122.24, 37.52)
LEAST_SIDE_DEGREES, MOST_CIRCUITS = 0.035, 3000
UTILITY_FROM_SHARE_NORTH = {"PG&E": 0.35, "SCE": 0.1, "SDG&E": 0.0}  # as the demo's territories
WINDSTORMS_BY_YEAR = {2019: 6, 2020: 4, 2021: 2, 2022: 1, 2023: 3}
TRIP_YEARS = (2022, 2023)
_WINDING = np.array([(0.05, 0.17), (0.95, 0.17), (0.95, 0.5), (0.05, 0.5), (0.05, 0.83), (0.95, 0.83)])


def _circuits(box: Box) -> gpd.GeoDataFrame:
    """A feeder that winds through each cell of a grid. `exposure` is its chance of a shutoff in a storm."""
    corner, size = np.array(box[:2]), np.subtract(box[2:], box[:2])
    n_cells = np.maximum(size / max(LEAST_SIDE_DEGREES, np.sqrt(size.prod() / MOST_CIRCUITS)), 1).round()
    cells = np.indices(n_cells.astype(int).tolist()).reshape(2, -1).T
    rng, number = np.random.default_rng(SEED), np.arange(len(cells))
    share_north = (cells[:, 1] + 0.5) / n_cells[1]
    bands = [share_north >= edge for edge in UTILITY_FROM_SHARE_NORTH.values()]
    columns = {
        "FeederId": [f"{1101 + 10_000 * n:09d}" for n in number],
        "FeederName": [f"RIDGE {n + 1} 1101" for n in number],
        "utility": np.select(bands, list(UTILITY_FROM_SHARE_NORTH), ""),
        "customers": rng.integers(300, 2500, len(cells)),
        "exposure": rng.uniform(0.05, 0.95, len(cells)),
    }
    lines = shapely.linestrings(corner + (cells[:, None] + _WINDING) * size / n_cells)
    return gpd.GeoDataFrame(columns, geometry=lines, crs="EPSG:4326")


def write_circuits(folder: Path, box: Box = DEMO_BOX) -> Path:
    with whole_file(folder / "feeders.geojson") as partial:
        layer = _circuits(box)[["FeederId", "FeederName", "geometry"]]
        layer.to_file(partial, layer="synthetic", driver="GeoJSON", RFC7946="YES")
    return folder / "feeders.geojson"


def write_outage_records(folder: Path, box: Box = DEMO_BOX) -> Path:
    """A folder with a record of shutoffs, a log of fast trips and a table of yearly reliability."""
    circuits = _circuits(box)
    rng = np.random.default_rng(SEED + 1)
    shutoffs = _shutoffs(circuits, rng)
    trips = _trips(circuits, rng)
    reliability = _reliability(circuits, shutoffs, trips, rng)
    for name, rows in (("shutoffs", shutoffs), ("fast_trips", trips), ("reliability", reliability)):
        with whole_file(folder / "outage_records" / f"{name}.csv") as partial:
            rows.to_csv(partial, index=False, date_format="%Y-%m-%d %H:%M")
    return folder / "outage_records"


def _shutoffs(circuits: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    storms = []
    for year, n_storms in WINDSTORMS_BY_YEAR.items():
        for day in np.linspace(0, 70, n_storms + 2)[1:-1].round():
            hit = circuits[rng.random(len(circuits)) < circuits["exposure"]]
            start_h = 24 * day + rng.uniform(14, 26, len(hit))
            start = pd.Timestamp(year, 9, 10) + pd.to_timedelta(start_h, "h")
            duration_h = rng.uniform(18, 70) * rng.uniform(0.7, 1.3, len(hit))
            columns = {
                "Utility": hit["utility"],
                "Outage Start": start,
                "Full Restoration": start + pd.to_timedelta(duration_h, "h"),
                "Circuit Name": hit["FeederName"].str.replace(
                    " 1101", rng.choice([" 1101", "-1101", " 1101*"])
                ),
                "TOTAL CUSTOMERS IMPACTED": (hit["customers"] * rng.choice([1, 1, 0.4], len(hit))).astype(
                    int
                ),
            }
            storms.append(pd.DataFrame(columns))
    return pd.concat(storms)


def _trips(circuits: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    hit = circuits.loc[circuits.index.repeat(rng.poisson(6 * len(TRIP_YEARS) * circuits["exposure"]))]
    may = pd.to_datetime([f"{year}-05-01" for year in rng.choice(TRIP_YEARS, len(hit))])
    start = may + pd.to_timedelta(rng.uniform(0, 210, len(hit)), "D")
    minutes = 60 * rng.lognormal(0.8, 0.8, len(hit))
    customers = (hit["customers"].to_numpy() * rng.uniform(0.1, 1, len(hit))).astype(int)
    columns = {
        "circuit": hit["FeederName"].to_numpy(),
        "circuit_id": hit["FeederId"].to_numpy(),
        "type": "FTS",
        "start": start,
        "end": start + pd.to_timedelta(1.5 * minutes, "min"),
        "customers": customers,
        "customer_minutes": (customers * minutes).round().astype(int),
    }
    return pd.DataFrame(columns, hit.index).sort_values("start")


def _reliability(
    circuits: pd.DataFrame, shutoffs: pd.DataFrame, trips: pd.DataFrame, rng: np.random.Generator
) -> pd.DataFrame:
    """SAIDI and SAIFI by circuit and year. They count the logs' outages, and faults and storms besides."""
    shutoff_minutes = (shutoffs["Full Restoration"] - shutoffs["Outage Start"]).dt.total_seconds() / 60
    shutoffs = shutoffs.rename(columns={"Outage Start": "start", "TOTAL CUSTOMERS IMPACTED": "customers"})
    logged = pd.concat([shutoffs.assign(customer_minutes=shutoffs["customers"] * shutoff_minutes), trips])
    table = pd.DataFrame({"circuit_id": circuits["FeederId"]})
    for year in TRIP_YEARS:
        of_year = logged.loc[logged["start"].dt.year == year, ["customers", "customer_minutes"]]
        sums = of_year.groupby(level=0).sum().reindex(circuits.index, fill_value=0)
        faults = rng.uniform(0.5, 2, len(circuits))
        storms = rng.uniform(0, 0.6, len(circuits)) * circuits["exposure"]
        minutes = sums["customer_minutes"] / circuits["customers"] + 60 * (2.5 * faults + 30 * storms)
        table[f"saidi_{year}"] = minutes.round(1)
        table[f"saifi_{year}"] = (sums["customers"] / circuits["customers"] + faults + storms).round(3)
    return table
