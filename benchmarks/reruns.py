"""A whole run, one community again, and a changed value or range, each beside the last release.

    python -m benchmarks.reruns

The study is Sonoma's 110 hamlets in the fire-threat district. The two versions take turns, since a machine's
speed drifts. It takes about 15 minutes.
"""

import shutil
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import yaml
from wuigrid.io.files import read_json

from benchmarks.reference import reference_data
from benchmarks.release import CHECKOUT, LAST_RELEASE, release_folder
from benchmarks.state import stages_of, timed
from benchmarks.targets import meets

INPUTS = {
    "footprints": "buildings/sonoma_footprints.parquet",
    "hazard_zones": "grid/hftd_tiers.parquet",
    "weather": "weather",
    "counties": "boundaries/counties.zip",
    "places": "boundaries/places.csv",
    "elevation": "terrain/california_dem_1km.tif",
    "climate_normals": "terrain/noaa_monthly_normals.csv",
    "billed_use": "homes/pge_by_zip",
    "zip_codes": "boundaries/zcta_2010.parquet",
    "utilities": "grid/utility_territories_big3.parquet",
    "circuits": "grid/pge_circuit_cells.csv",
}
OUTAGE_RECORDS = ("grid/cpuc_psps_circuits_2013_2024.csv", "grid/pge_epss_outages_2021_2023.csv")
WHOLE_RUNS = 2
COMMUNITIES_AGAIN = 5
MOST_OF_THE_RELEASES_CPU = {
    "A whole run": 1,
    "A community within it": 0.5,
    "A changed value": 0.5,
    "A changed range": 0.5,
    "One community again": 0.6,
}


@dataclass(frozen=True)
class Version:
    checkout: Path
    folder: Path

    @property
    def results(self) -> Path:
        return self.folder / "results"

    def cpu_s(self, *arguments: str, **changes: Any) -> float:
        inputs: dict[str, Any] = {key: str(reference_data() / path) for key, path in INPUTS.items()}
        inputs["outage_records"] = [str(reference_data() / path) for path in OUTAGE_RECORDS]
        inputs["hazard_zones_column"] = "tier"
        inputs["hazard_zones_scale"] = {"Tier 3": "very_high", "Tier 2": "high"}
        study = {
            "name": "sonoma",
            "inputs": inputs,
            "region": {"counties": ["Sonoma"]},
            "screening": {"hazard_classes": ["very_high", "high"]},
        }
        self.folder.mkdir(exist_ok=True)
        (self.folder / "study.yaml").write_text(yaml.safe_dump(study | changes), encoding="utf-8")
        cpu_s, _ = timed(self.checkout, self.folder / "study.yaml", self.results, *arguments)
        return cpu_s

    def whole_run_s(self) -> float:
        shutil.rmtree(self.results, ignore_errors=True)
        return self.cpu_s()

    def one_community_s(self) -> float:
        """A community's share of the last run's jobs that design and price, with their imports."""
        stages = stages_of(self.results, total_cpu_s=0)
        n_communities = len(read_json(self.results / "run.json")["communities"])
        return float(stages.cpu_s.filter(["designs", "pricing", "record_run"]).sum()) / n_communities

    def demo_s(self) -> float:
        results = self.folder / "demo"
        shutil.rmtree(results, ignore_errors=True)
        cpu_s, _ = timed(self.checkout, self.checkout / "config/config.yaml", results)
        return cpu_s

    def search_times(self) -> list[int]:
        return [path.stat().st_mtime_ns for path in sorted(self.results.glob("communities/*/*/survival.csv"))]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        ours = Version(CHECKOUT, Path(folder, "ours"))
        release = Version(release_folder(LAST_RELEASE), Path(folder, "release"))
        for version in (ours, release):  # so that neither is timed as it compiles
            version.cpu_s(
                "--until", "designs", screening={"hazard_classes": ["very_high"], "max_buildings": 5}
            )
        seconds: dict[str, list[tuple[float, float]]] = {}

        def measure(what: str, run: Callable[[Version], float]) -> None:
            seconds.setdefault(what, []).append((run(ours), run(release)))

        for _ in range(WHOLE_RUNS):
            measure("A whole run", Version.whole_run_s)
            measure("A community within it", Version.one_community_s)
            measure("The demo", Version.demo_s)
        searched_at = ours.search_times()
        value = {"finance": {"lost_load_usd_per_kwh": 10}}
        measure("A changed value", lambda version: version.cpu_s(**value))
        both = value | {"ranges": {"burial_chance": 0.9}}
        measure("A changed range", lambda version: version.cpu_s(**both))
        n_searched = sum(now != then for now, then in zip(ours.search_times(), searched_at, strict=True))

        statuses = read_json(ours.results / "run.json")["communities"]
        designed = [name for name, status in statuses.items() if status == "designed"]
        for name in designed[:: len(designed) // COMMUNITIES_AGAIN][:COMMUNITIES_AGAIN]:
            measure(
                "One community again", lambda version, name=name: version.cpu_s("--community", name, **both)
            )
        for controls_usd in (100_000, 200_000, 300_000):
            entry = both | {"communities": {name: {"grid": {"controls_usd": controls_usd}}}}
            measure("One community, with a new price", lambda version, entry=entry: version.cpu_s(**entry))

    met = [meets("Searches repeated for the value and the range", n_searched, "at most", 0)]
    for what, pairs in seconds.items():
        ours_s, release_s = (median(times) for times in zip(*pairs, strict=True))
        ratio = median(ours_s / release_s for ours_s, release_s in pairs)
        line = f"{what}: {ours_s:.3g} s of CPU, over the release's {release_s:.3g}"
        if what in MOST_OF_THE_RELEASES_CPU:
            met.append(meets(line, ratio, "at most", MOST_OF_THE_RELEASES_CPU[what]))
        else:
            print(f"{line}: {ratio:.2f}")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
