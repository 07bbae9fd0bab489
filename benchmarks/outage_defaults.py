"""Derive the figures of resources/outage_defaults.csv and shutoff_events.csv again from the public records.

It fails if a shipped figure differs from the records'. The files are read here without wuigrid's readers,
but for the spelling of circuits and utilities.
"""

import sys
from pathlib import Path

import geopandas as gpd
import pandas as pd
from wuigrid.bundle import bundled
from wuigrid.io.outages.names import circuit_stem, utility_name
from wuigrid.outages.records.defaults import DEFAULT_YEARS, customer_hours_in_event

from benchmarks.reference import reference_data
from benchmarks.targets import meets

LARGE = ["PG&E", "SCE", "SDG&E"]
PACIFICORP_CUSTOMERS = 45_000  # in California; recalled


def pge_circuits(grid: Path) -> pd.DataFrame:
    """By id, with their `customers` and whether their overhead line is mostly `in_fire_country`."""
    circuits = pd.read_csv(grid / "pge_circuits.csv", dtype={"circuit_id": str}).set_index("circuit_id")
    feeders = pd.read_csv(grid / "pge_feeder_customers.csv", dtype={"FeederID": str}).set_index("FeederID")
    counted = feeders.filter(like="Cust").sum(axis=1).reindex(circuits.index)
    return circuits.assign(
        customers=counted.where(counted > 0, circuits["customers_at_least"]),
        in_fire_country=circuits["tier2_miles"] + circuits["tier3_miles"] > circuits["overhead_miles"] / 2,
    )


def shutoff_rows(grid: Path) -> pd.DataFrame:
    rows = pd.read_csv(grid / "cpuc_psps_circuits_2013_2024.csv", dtype={"circuit_id": str})
    for side in ("start", "end"):
        rows[side] = pd.to_datetime(rows[side], format="mixed")
    rows = rows[(rows["hours"] > 0) & (rows["customers"] > 0) & rows["start"].dt.year.isin(DEFAULT_YEARS)]
    rows = rows.drop_duplicates().sort_values("start")
    return rows.assign(customer_hours=rows["customers"] * rows["hours"], year=rows["start"].dt.year)


def shutoffs_over(rows: pd.DataFrame, customers: float) -> dict[str, float]:
    recent = rows[rows["year"].isin(DEFAULT_YEARS[-3:])]
    return {
        "shutoffs_per_year": rows["customers"].sum() / customers / len(DEFAULT_YEARS),
        "shutoff_hours_per_year": rows["customer_hours"].sum() / customers / len(DEFAULT_YEARS),
        "recent_shutoff_hours_per_year": recent["customer_hours"].sum() / customers / 3,
        "shutoff_hours_in_2019": rows["customer_hours"][rows["year"] == 2019].sum() / customers,
    }


def customers_of_circuits_hit(rows: pd.DataFrame) -> float:
    """A circuit's customers are the most that it lost on one day."""
    circuit = [rows["utility"], rows["circuit"].map(circuit_stem)]
    by_day = rows.groupby([*circuit, rows["start"].dt.date])["customers"].sum()
    return float(by_day.groupby(level=[0, 1]).max().sum())


def homes_by_area(grid: Path) -> pd.Series:
    """The census's homes by `utility`, and by whether their block group's centre is `in_fire_country`."""
    groups = pd.read_csv(grid.parent / "buildings/block_group_homes_2020.csv")
    groups = gpd.GeoDataFrame(groups, geometry=gpd.points_from_xy(groups["lon"], groups["lat"]), crs=4326)
    tiers = gpd.read_parquet(grid / "hftd_tiers.parquet").to_crs(4326)
    territories = gpd.read_parquet(grid / "utility_territories_big3.parquet").to_crs(4326)
    in_tier = groups.sindex.query(tiers.geometry, "intersects")[1]
    territory, group = groups.sindex.query(territories.geometry, "intersects")
    served = groups.assign(in_fire_country=groups.index.isin(in_tier)).iloc[group]
    served = served.assign(utility=territories["utility"].map(utility_name).to_numpy()[territory])
    return served.groupby(["utility", "in_fire_country"])["dwellings"].sum()


def shutoffs_by_area(rows: pd.DataFrame, homes: pd.Series, elsewhere_share: float) -> dict[str, pd.Series]:
    """A utility's residential shutoffs, spread over its homes so that they add up to its record.

    A home outside fire country is taken to meet `elsewhere_share` of what one inside does.
    """
    told = rows.dropna(subset="residential")
    residential_share = told["residential"].sum() / told["customers"].sum()
    equivalent_homes = homes.loc[True] + elsewhere_share * homes.loc[False]
    in_fire_country = pd.Series(shutoffs_over(rows, equivalent_homes)) * residential_share
    return {"fire country": in_fire_country, "elsewhere": in_fire_country * elsewhere_share}


def pge_others(circuits: pd.DataFrame, shutoffs: pd.DataFrame, trips: pd.DataFrame) -> dict[str, float]:
    """A mean customer's outages in 2021 and 2022 less shutoffs, and the fast trips among them."""
    circuits = circuits[circuits[["saifi_2021", "saifi_2022"]].max(axis=1) <= 100]
    circuits = circuits[circuits["saidi_2021"] <= circuits["saifi_2021"] * 14 * 24 * 60]
    customer_years = 2 * circuits["customers"].sum()
    shutoffs = shutoffs[shutoffs["circuit_id"].isin(circuits.index) & shutoffs["year"].isin([2021, 2022])]
    trips = trips[trips["circuit_id"].isin(circuits.index) & (trips["report_year"] <= 2022)]
    interruptions = (circuits["saifi_2021"] + circuits["saifi_2022"]) @ circuits["customers"]
    hours = (circuits["saidi_2021"] + circuits["saidi_2022"]) @ circuits["customers"] / 60
    return {
        "other_outages_per_year": (interruptions - shutoffs["customers"].sum()) / customer_years,
        "other_outage_hours_per_year": (hours - shutoffs["customer_hours"].sum()) / customer_years,
        "fast_trips_per_year": trips["customers"].sum() / customer_years,
        "fast_trip_hours_per_year": trips["customer_minutes"].sum() / 60 / customer_years,
    }


def defaults(grid: Path, shutoffs: pd.DataFrame) -> pd.DataFrame:
    circuits = pge_circuits(grid).dropna(subset="customers")
    trips = pd.read_csv(grid / "pge_epss_outages_2021_2023.csv", dtype={"circuit_id": str}).drop_duplicates()
    rows = {}
    for in_fire_country, own in circuits.groupby("in_fire_country"):
        on_own = shutoffs[shutoffs["circuit_id"].isin(own.index)]
        area = "fire country" if in_fire_country else "elsewhere"
        rows["PG&E", area] = shutoffs_over(on_own, own["customers"].sum()) | pge_others(own, shutoffs, trips)
    for name, utilities in ({name: [name] for name in LARGE} | {"all": LARGE}).items():
        own = shutoffs[shutoffs["utility"].isin(utilities)]
        rows[name, "any"] = shutoffs_over(own, customers_of_circuits_hit(own))
    pge_hours = {area: rows["PG&E", area]["shutoff_hours_per_year"] for area in ("fire country", "elsewhere")}
    elsewhere_share = pge_hours["elsewhere"] / pge_hours["fire country"]
    homes = homes_by_area(grid)
    for name in ("SCE", "SDG&E"):
        by_area = shutoffs_by_area(shutoffs[shutoffs["utility"] == name], homes.loc[name], elsewhere_share)
        rows |= {(name, area): figures.to_dict() for area, figures in by_area.items()}
    rows["PG&E", "any"] |= pge_others(circuits, shutoffs, trips)
    rows["small", "any"] = shutoffs_over(shutoffs[shutoffs["utility"] == "PacifiCorp"], PACIFICORP_CUSTOMERS)
    return pd.DataFrame(rows).T


def events(shutoffs: pd.DataFrame) -> pd.DataFrame:
    """Each utility's runs of overlapping rows: the span of their dates, and a mean customer's hours."""
    latest_end = shutoffs.groupby("utility")["end"].cummax().groupby(shutoffs["utility"]).shift()
    number = (shutoffs["start"] > latest_end).groupby(shutoffs["utility"]).cumsum().rename("number")
    table = shutoffs.groupby(["utility", number]).agg(
        start=("start", "min"),
        end=("end", "max"),
        customers=("customers", "sum"),
        hours=("customer_hours", "sum"),
    )
    span_h = 24.0 * (table["end"].dt.normalize() - table["start"].dt.normalize()).dt.days
    return table.assign(span_h=span_h, mean_h=table["hours"] / table["customers"])[span_h > 0]


def event_figures(table: pd.DataFrame) -> pd.DataFrame:
    groups = {utility: table.loc[utility] for utility in LARGE} | {"all": table}
    figures = {
        name: {
            "share_of_span": rows["mean_h"].sum() / rows["span_h"].sum(),
            "longest_mean_h": rows["mean_h"].max(),
        }
        for name, rows in groups.items()
    }
    return pd.DataFrame(figures).T


def agrees(name: str, derived: pd.DataFrame, index: list[str]) -> bool:
    print(derived.map("{:.3g}".format).to_string())
    shipped = pd.read_csv(bundled(f"resources/{name}"), index_col=index).loc[derived.index, derived.columns]
    difference = ((shipped - derived).abs() / derived).max(axis=None)
    return meets(f"{name}: greatest difference from the records, as a share", difference, "at most", 0.01)


def main() -> bool:
    grid = reference_data() / "grid"
    shutoffs = shutoff_rows(grid)
    by_event = events(shutoffs)
    met = [
        agrees("outage_defaults.csv", defaults(grid, shutoffs), ["utility", "area"]),
        agrees("shutoff_events.csv", event_figures(by_event), ["utility"]),
    ]
    for utility in LARGE:
        rows = by_event.loc[utility]
        whole = rows["span_h"] @ rows["customers"] / rows["hours"].sum()
        shortened = customer_hours_in_event(utility, rows["span_h"].to_numpy()) @ rows["customers"]
        print(
            f"{utility}: customer-hours from events' dates over the true ones, {whole:.2f} as they are "
            f"and {shortened / rows['hours'].sum():.2f} shortened"
        )
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
