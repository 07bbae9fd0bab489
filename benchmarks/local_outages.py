"""Whether one year's local outages foretell the next year's better than one rate for all.

Each PG&E circuit's midpoint is a site, which is not told its circuit. The truth is that circuit's own
customer-hours in the next year, over its customers. Both forecasts are scaled to that year's total.
Smoothing was chosen (`--tune`) on every other division of the utility, and is judged on the rest.
"""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from wuigrid.conditions.outages import find_outages
from wuigrid.io.geo.sources import GeoInput
from wuigrid.outages.records.nearby import Smoothing

from benchmarks.reference import reference_data
from benchmarks.targets import meets

CASES = {
    "shutoff": ("cpuc_psps_circuits_2013_2024.csv", 2019),
    "other_outage": ("pge_epss_outages_2021_2023.csv", 2022),
}


def places(grid: Path) -> pd.DataFrame:
    """A circuit that no log lists has no count of customers, and no outages to divide by one."""
    circuits = pd.read_csv(grid / "pge_circuits.csv", dtype={"circuit_id": str}).dropna(subset="mid_lat")
    circuits = circuits.rename(columns={"mid_lat": "latitude", "mid_lon": "longitude"})
    miles = circuits["overhead_miles"] + circuits["underground_miles"]
    return circuits.assign(
        community_id=circuits["circuit"],
        in_fire_country=circuits["tier2_miles"] + circuits["tier3_miles"] > miles / 2,
        for_tuning=pd.factorize(circuits["division"], sort=True)[0] % 2 == 0,
    )


def foretold(grid: Path, sites: pd.DataFrame, kind: str, smoothing: Smoothing) -> pd.DataFrame:
    name, year = CASES[kind]
    log = pd.read_csv(grid / name, dtype=str)
    with tempfile.TemporaryDirectory() as folder:
        past = Path(folder, name)  # the forecast sees no later row, not even for a circuit's size
        log[log["start"].str[:4] == str(year)].to_csv(past, index=False)
        circuits = GeoInput("circuits", [grid / "pge_circuit_cells.csv"])
        found, _ = find_outages(sites, circuits, GeoInput("outage_records", [past]), smoothing=smoothing)
    later = log[log["start"].str[:4] == str(year + 1)].drop_duplicates()
    if kind == "shutoff":
        customer_hours = later["customers"].astype(float) * later["hours"].astype(float)
    else:
        customer_hours = later["customer_minutes"].astype(float) / 60
    truth = sites["circuit"].map(customer_hours.groupby(later["circuit"]).sum()) / sites["customers_at_least"]
    forecast_h = found[f"{kind}_hours_per_year"] - found.get(f"assumed_{kind}_hours_per_year", 0)
    return sites.assign(truth_h=truth.fillna(0), forecast_h=forecast_h.to_numpy())


def errors_h(sites: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """Of the local forecast and of one rate for all."""
    truth, forecast = sites["truth_h"], sites["forecast_h"]
    local, flat = forecast * truth.sum() / forecast.sum() - truth, truth.mean() - truth
    return {
        "mean absolute": (local.abs().mean(), flat.abs().mean()),
        "root mean square": (np.sqrt((local**2).mean()), np.sqrt((flat**2).mean())),
    }


def tune(grid: Path, sites: pd.DataFrame) -> None:
    for spread_km, region_years in itertools.product((0.5, 1.0, 2.0), (0.0, 0.25, 1.0)):
        smoothing = Smoothing(spread_km, region_years)
        pairs = [pair for kind in CASES for pair in errors_h(foretold(grid, sites, kind, smoothing)).values()]
        print(smoothing, *(f"{local / flat:.3f}" for local, flat in pairs))


def main() -> bool:
    grid = reference_data() / "grid"
    sites, met = places(grid), []
    if "--tune" in sys.argv:
        tune(grid, sites[sites["for_tuning"] & sites["in_fire_country"]])
        return True
    for kind, (_, year) in CASES.items():
        scored = foretold(grid, sites[~sites["for_tuning"]], kind, Smoothing())
        for where, some in (("all", scored), ("fire-threat", scored[scored["in_fire_country"]])):
            for measure, (local_h, flat_h) in errors_h(some).items():
                what = f"{kind} hours of {year + 1}, {len(some)} {where} circuits, {measure} error"
                met.append(
                    meets(f"{what} {local_h:.3g} h over {flat_h:.3g} h", local_h / flat_h, "at most", 1)
                )
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
