"""All of screening on the synthetic state, beside geopandas merely reading its footprints.

geopandas reads a tenth of the state, as the whole would not fit in memory; its time is multiplied by ten.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.study_file import read_study
from wuigrid.screening.run import screen
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Screening

from benchmarks.fresh_process import measured
from benchmarks.synthetic_state import FILES, KEPT_IN, kept_state
from benchmarks.targets import meets


def screen_state(folder: Path, scope: str = "small_communities") -> dict[str, int]:
    footprints, zones, *others = (GeoInput(key, [folder / name]) for key, name in FILES.items())
    weather = [Path(source) for source in read_study(folder / "study.yaml").inputs.weather]
    with tempfile.TemporaryDirectory() as results:
        screening = Screening.model_validate({"scope": scope})
        funnel = screen(Path(results), footprints, zones, Surroundings(weather, *others), screening)
        homes = pd.read_csv(Path(results, "sites.csv"), usecols=["n_homes"])["n_homes"]
    return funnel.set_index("step")["count"].head().to_dict() | {
        "sites": len(homes),
        "homes": int(homes.sum()),
    }


def read_with_geopandas(folder: Path) -> int:
    return len(gpd.read_file(folder / FILES["footprints"]))


def main(folder: Path, weather: Path | None) -> bool:
    tenth, whole = (kept_state(share, folder, weather) for share in (0.1, 1.0))
    screen_state(tenth, "all_homes")  # compiles, on a first run
    peer = measured(read_with_geopandas, tenth)
    small, large = measured(screen_state, tenth), measured(screen_state, whole)
    cut = measured(screen_state, whole, "all_homes")
    for name, usage in (
        ("geopandas, a tenth", peer),
        ("screening, a tenth", small),
        ("screening, all", large),
        ("screening, all, and cutting it up", cut),
    ):
        print(f"{name}: {usage.cpu_s:.1f} s, {usage.peak_gb:.2f} GB, {usage.result}")
    met = [
        meets(
            "Share of the CPU that geopandas needs to read", large.cpu_s / (10 * peer.cpu_s), "at most", 0.5
        ),
        meets("Peak memory in GB", large.peak_gb, "at most", 3),
        meets("Growth from a tenth to all", large.cpu_s / small.cpu_s, "at most", 12),
        meets("CPU that cutting up all homes adds", cut.cpu_s / large.cpu_s - 1, "at most", 0.5),
        meets("Peak memory with all homes, in GB", cut.peak_gb, "at most", 3),
    ]
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=KEPT_IN, help="inputs here are used again")
    parser.add_argument("--weather", type=Path, help="by default, the reference data's")
    sys.exit(not main(**vars(parser.parse_args())))
