"""How well 2021 foretells the hours of all outages in 2022, against one rate for all.

Each PG&E circuit's midpoint is a site, which is not told its circuit. The truth is that circuit's SAIDI in
2022, a year without shutoffs. The forecast sees the table's 2021, and the shutoffs that it must take out of
it. Smoothing was chosen (`--tune`) on every other division of the utility, and is judged on the rest.
"""

import itertools
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from wuigrid.conditions.outages import find_outages
from wuigrid.io.geo.sources import GeoInput
from wuigrid.outages.records.nearby import Smoothing

from benchmarks.outage_defaults import pge_circuits
from benchmarks.reference import reference_data
from benchmarks.targets import meets

FEWEST_CUSTOMERS = 50  # the SAIDI of a circuit with fewer is mostly chance
UNSMOOTHED = Smoothing(reliability_region_years=0, reliability_length_years=0)


@dataclass(frozen=True)
class Score:
    error_h: float
    """The mean absolute error."""
    flat_error_h: float
    """That of one rate for all: these circuits' own mean in 2021."""
    scaled_error_h: float
    """The error once the forecast is scaled to the total of 2022, which leaves only how places differ."""
    scaled_flat_error_h: float
    rank_correlation: float

    def __str__(self) -> str:
        return (
            f"mean error {self.error_h:.1f} h against {self.flat_error_h:.1f}; scaled to the year, "
            f"{self.scaled_error_h:.1f} against {self.scaled_flat_error_h:.1f}; "
            f"rank correlation {self.rank_correlation:.2f}"
        )


def places(grid: Path) -> pd.DataFrame:
    circuits = pge_circuits(grid).dropna(subset="mid_lat").reset_index()
    circuits = circuits[(circuits["customers"] >= FEWEST_CUSTOMERS) & (circuits["saifi_2022"] <= 100)]
    return circuits.rename(columns={"mid_lat": "latitude", "mid_lon": "longitude"}).assign(
        community_id=circuits["circuit_id"],
        truth_h=circuits["saidi_2022"] / 60,
        for_tuning=pd.factorize(circuits["division"], sort=True)[0] % 2 == 0,
    )


def foretold(grid: Path, sites: pd.DataFrame, smoothing: Smoothing) -> pd.DataFrame:
    table = pd.read_csv(grid / "pge_circuits.csv", dtype=str)
    shutoffs = pd.read_csv(grid / "cpuc_psps_circuits_2013_2024.csv", dtype=str)
    circuits = GeoInput("circuits", [grid / "pge_circuit_cells.csv", grid / "pge_feeder_customers.csv"])
    with tempfile.TemporaryDirectory() as folder:
        table[["circuit_id", "circuit", "saidi_2021", "saifi_2021"]].to_csv(
            f"{folder}/table.csv", index=False
        )
        shutoffs[shutoffs["start"] < "2022"].to_csv(f"{folder}/shutoffs.csv", index=False)
        found, _ = find_outages(
            sites, circuits, GeoInput("outage_records", [Path(folder)]), smoothing=smoothing
        )
    return found[["other_outage_hours_per_year", "shutoff_hours_per_year"]].set_axis(sites.index)


def score(forecast_h: pd.Series, truth_h: pd.Series, flat_h: float) -> Score:
    scaled_h = forecast_h * truth_h.sum() / forecast_h.sum()
    return Score(
        error_h=(forecast_h - truth_h).abs().mean(),
        flat_error_h=(flat_h - truth_h).abs().mean(),
        scaled_error_h=(scaled_h - truth_h).abs().mean(),
        scaled_flat_error_h=(truth_h.mean() - truth_h).abs().mean(),
        rank_correlation=forecast_h.corr(truth_h, method="spearman"),
    )


def scores(sites: pd.DataFrame, forecast_h: pd.Series, unsmoothed_h: pd.Series) -> dict[str, Score]:
    groups = {"circuits": sites, "of them in fire country": sites[sites["in_fire_country"]]}
    return {
        f"{len(some):,} {name}": score(
            forecast_h[some.index], some["truth_h"], unsmoothed_h[some.index].mean()
        )
        for name, some in groups.items()
    }


def show(title: str, found: dict[str, Score]) -> None:
    print(title, *(f"  {where}: {one}" for where, one in found.items()), sep="\n")


def main() -> bool:
    grid, tuning = reference_data() / "grid", "--tune" in sys.argv
    sites = places(grid)
    sites = sites[sites["for_tuning"] == tuning]
    unsmoothed_h = foretold(grid, sites, UNSMOOTHED)["other_outage_hours_per_year"]
    show("2021 as it is", scores(sites, unsmoothed_h, unsmoothed_h))
    if tuning:
        for region_years, length_years in itertools.product((0, 0.33, 1), (0, 1, 4, 100)):
            smoothing = Smoothing(
                reliability_region_years=region_years, reliability_length_years=length_years
            )
            forecast_h = foretold(grid, sites, smoothing)["other_outage_hours_per_year"]
            show(str(smoothing), scores(sites, forecast_h, unsmoothed_h))
        return True
    forecast = foretold(grid, sites, Smoothing())
    smoothed = scores(sites, forecast["other_outage_hours_per_year"], unsmoothed_h)
    show("Smoothed, as wuigrid has it", smoothed)
    with_shutoffs_h = unsmoothed_h + forecast["shutoff_hours_per_year"]
    show("With the mean shutoffs of 2019 to 2021 added", scores(sites, forecast.sum(axis=1), with_shutoffs_h))
    met = []
    for where, one in smoothed.items():
        met.append(meets(f"{where}: error over one rate's", one.error_h / one.flat_error_h, "at most", 1))
        met.append(
            meets(f"{where}: the same, scaled", one.scaled_error_h / one.scaled_flat_error_h, "at most", 1)
        )
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
