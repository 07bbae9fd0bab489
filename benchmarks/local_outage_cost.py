"""CPU time of a design under a community's own outages, as a ratio to that under the shared `psps` model."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from wuigrid.conditions.outages import find_outages
from wuigrid.demo.grid import DEMO_BOX, write_circuits, write_outage_records
from wuigrid.io.geo.sources import GeoInput
from wuigrid.microgrid.model.site import build_site
from wuigrid.settings.study import SiteSettings

from benchmarks.targets import meets
from tests.microgrid.sites import LOAD_KW, SUN, WEATHER, design_files

N_COMMUNITIES = 24


def demo_rows() -> list[dict]:
    where = np.random.default_rng(1).uniform(DEMO_BOX[:2], DEMO_BOX[2:], (N_COMMUNITIES, 2))
    sites = pd.DataFrame(where, columns=["longitude", "latitude"]).reset_index(names="community_id")
    with tempfile.TemporaryDirectory() as folder:
        circuits = GeoInput("circuits", [write_circuits(Path(folder))])
        records = GeoInput("outage_records", [write_outage_records(Path(folder))])
        return find_outages(sites, circuits, records)[0].to_dict("records")


def design_s(model: str, row: dict, scale: float) -> float:
    start_s, settings = time.process_time(), SiteSettings(outages={"model": model})
    site = build_site(settings, scale * LOAD_KW, SUN, WEATHER, n_homes=round(10 * scale), local_outages=row)
    design_files(site)
    return time.process_time() - start_s


def main() -> bool:
    rows, models = demo_rows(), ("psps", "local")
    for model in models:  # compiles the kernel
        design_s(model, rows[0], 1)
    scales = np.geomspace(0.5, 8, len(rows))
    seconds = [[design_s(model, *case) for model in models] for case in zip(rows, scales, strict=True)]
    psps_s, local_s = np.mean(seconds, axis=0)
    return meets(
        f"a design's CPU time, {local_s:.3f} s over {psps_s:.3f} s", local_s / psps_s, "at most", 1.15
    )


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
