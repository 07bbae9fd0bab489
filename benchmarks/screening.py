"""All of screening on the synthetic state, beside geopandas merely reading its footprints.

geopandas reads a tenth of the state, as the whole would not fit in memory; its time is multiplied by ten.
The state's cities are unzoned, which would leave few homes to cut up. So the two scopes are compared with a
further zone, which gives the state about as many buildings in fire country as California has.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.study_file import read_study
from wuigrid.screening.run import screen
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Screening

from benchmarks.fresh_process import measured
from benchmarks.state_buildings import CRS, lay_out_state
from benchmarks.synthetic_state import FILES, KEPT_IN, SEED, kept_state
from benchmarks.targets import meets


# California's fire-threat district holds 1.72 million homes, and Sonoma's part 1.5 buildings for each.
SHARE_IN_FIRE_COUNTRY = 0.23
FIRE_COUNTRY = "fire_country.gpkg"


def write_fire_country(folder: Path, share: float) -> None:
    """A very high zone over the north of this share of the state."""
    state = lay_out_state(share, np.random.default_rng(SEED))
    west, _, east, north = state.land.bounds
    south = np.quantile(state.buildings.imag, 1 - SHARE_IN_FIRE_COUNTRY)
    zone = shapely.box(west, south, east, north).segmentize(1000)
    gpd.GeoDataFrame({"HAZ_CLASS": ["Very High"]}, geometry=[zone], crs=CRS).to_file(folder / FIRE_COUNTRY)


def screen_state(folder: Path, scope: str | None = None) -> dict[str, int]:
    """With a `scope`, the zones include the further one."""
    footprints, zones, *others = (GeoInput(key, [folder / name]) for key, name in FILES.items())
    screening = Screening()
    if scope:
        zones = GeoInput(zones.key, [*zones.paths, folder / FIRE_COUNTRY])
        screening = Screening.model_validate({"scope": scope})
    weather = [Path(source) for source in read_study(folder / "study.yaml").inputs.weather]
    with tempfile.TemporaryDirectory() as results:
        funnel = screen(Path(results), footprints, zones, Surroundings(weather, *others), screening)
        homes = pd.read_csv(Path(results, "sites.csv"), usecols=["n_homes"])["n_homes"]
    counts = funnel.set_index("step")["count"].head().to_dict()
    return counts | {"sites": len(homes), "homes": int(homes.sum())}


def read_with_geopandas(folder: Path) -> int:
    return len(gpd.read_file(folder / FILES["footprints"]))


def main(folder: Path, weather: Path | None) -> bool:
    tenth, whole = (kept_state(share, folder, weather) for share in (0.1, 1.0))
    measured(write_fire_country, tenth, 0.1)
    measured(write_fire_country, whole, 1.0)
    screen_state(tenth, "all_homes")  # compiles, on a first run
    peer = measured(read_with_geopandas, tenth)
    small, large = measured(screen_state, tenth), measured(screen_state, whole)
    uncut, cut = (measured(screen_state, whole, scope) for scope in ("small_communities", "all_homes"))
    for name, usage in (
        ("geopandas, a tenth", peer),
        ("screening, a tenth", small),
        ("screening, all", large),
        ("with fire country, the paper's scope", uncut),
        ("with fire country, all homes", cut),
    ):
        print(f"{name}: {usage.cpu_s:.1f} s, {usage.peak_gb:.2f} GB, {usage.result}")
    met = [
        meets(
            "Share of the CPU that geopandas needs to read", large.cpu_s / (10 * peer.cpu_s), "at most", 0.5
        ),
        meets("Peak memory in GB", large.peak_gb, "at most", 3),
        meets("Growth from a tenth to all", large.cpu_s / small.cpu_s, "at most", 12),
        meets("Share of CPU that cutting up all homes adds", cut.cpu_s / uncut.cpu_s - 1, "at most", 0.5),
        meets("Peak memory with all homes, in GB", cut.peak_gb, "at most", 3),
    ]
    return all(met)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=KEPT_IN, help="inputs here are used again")
    parser.add_argument("--weather", type=Path, help="by default, the reference data's")
    sys.exit(not main(**vars(parser.parse_args())))
