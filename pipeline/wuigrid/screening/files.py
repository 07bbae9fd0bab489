"""Where screening's files lie. Snakemake imports this on every start, so it imports nothing heavy."""

from dataclasses import dataclass
from pathlib import Path

SELECTION = (
    "sites.csv",
    "sites.gpkg",
    "site_buildings.parquet",
    "sites.warnings.json",
    "communities.csv",
    "communities.gpkg",
    "clusters.csv",
    "funnel.csv",
    "stations.csv",
    "left_out.csv",
    "given.csv",
)


@dataclass(frozen=True)
class ScreeningFiles:
    """Paths under the `screening` folder of a results folder."""

    folder: Path

    @property
    def buildings(self) -> Path:
        return self.folder / "steps" / "buildings.parquet"

    @property
    def given(self) -> Path:
        return self.folder / "steps" / "given_communities.parquet"

    @property
    def building_clusters(self) -> Path:
        return self.folder / "steps" / "building_clusters.parquet"

    @property
    def building_hazard(self) -> Path:
        return self.folder / "steps" / "building_hazard.parquet"

    @property
    def measured(self) -> Path:
        return self.folder / "steps" / "measured_clusters.parquet"

    @property
    def hazard_zones(self) -> Path:
        return self.folder / "hazard_zones.parquet"

    @property
    def counties(self) -> Path:
        return self.folder / "counties.parquet"

    @property
    def selection(self) -> list[Path]:
        return [self.folder / name for name in SELECTION]
