"""Made-up circuits along one parallel, and logs whose rates are known."""

import pandas as pd
from wuigrid.conditions.outages import find_outages
from wuigrid.io.geo.sources import GeoInput

CIRCUITS = pd.DataFrame(
    {
        "circuit_id": ["001101", "002101", "003101"],
        "circuit": ["ORO FINO 1101", "TOWN 0401", "FAR RIDGE 1102"],
        "longitude": [-121.6, -121.72, -120.6],
        "latitude": 39.8,
    }
)
SITES = pd.DataFrame(
    {
        "community_id": ["ridge", "town", "far_ridge", "outskirts", "away"],
        "longitude": [-121.6, -121.72, -120.6, -120.45, -117.0],
        "latitude": 39.8,
    }
)


def log(circuit, years, days, hours, customers=1000, utility="PG&E"):
    start = pd.to_datetime([f"{year}-{day} 18:00" for year in years for day in days])
    end = start + pd.Timedelta(hours=hours)
    columns = {"utility": utility, "circuit": circuit, "start": start, "end": end, "customers": customers}
    return pd.DataFrame(columns)


YEARS = range(2019, 2023)
SHUTOFFS = pd.concat(
    [
        log("ORO FINO 1101", YEARS, ["09-15", "10-15", "11-15"], 40),
        log("FAR RIDGE 1102", YEARS, ["10-15"], 20),
    ],
    ignore_index=True,
)
TRIPS = log("ORO FINO 1101", [2021, 2022], [f"0{month}-20" for month in range(5, 10)], 2).drop(
    columns="utility"
)

FIGURES = [
    "shutoffs_per_year",
    "shutoff_hours_per_year",
    "other_outages_per_year",
    "other_outage_hours_per_year",
]


def figures(rows, name="ridge"):
    """Those of the records, without any default for other outages."""
    row = rows.loc[name]
    assumed = [0, 0, row["assumed_other_outages_per_year"], row["assumed_other_outage_hours_per_year"]]
    return (row[FIGURES] - assumed).tolist()


def given(key, folder, *contents):
    """Tables are saved as CSV, and paths are taken as they are."""
    paths = [folder / f"{key}{at}.csv" if isinstance(c, pd.DataFrame) else c for at, c in enumerate(contents)]
    for path, content in zip(paths, contents, strict=True):
        if isinstance(content, pd.DataFrame):
            content.to_csv(path, index=False)
    return GeoInput(key, paths)


def found(folder, *records, circuits=CIRCUITS, sites=SITES, **options):
    files = circuits if isinstance(circuits, list) else [circuits]
    lines = None if circuits is None else given("circuits", folder, *files)
    rows, warnings = find_outages(sites, lines, given("outage_records", folder, *records), **options)
    return rows.set_index("community_id"), " ".join(warnings)
