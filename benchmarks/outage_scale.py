"""Time and memory of learning outages from ten times the records and circuits, as a ratio.

The smaller case is about California's size. The larger has ten times as much of everything, once on ten
times the land with ten times the communities, and once crowded onto the same land with the same ones.
"""

import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from wuigrid.conditions.outages import find_outages
from wuigrid.io.geo.sources import GeoInput

from benchmarks.fresh_process import measured
from benchmarks.targets import meets

N_CIRCUITS, N_SITES, POINTS_PER_CIRCUIT, ROWS_PER_CIRCUIT = 3000, 500, 6, 2


def write_records(folder: Path, n_circuits: int, n_sites: int, width_degrees: float) -> None:
    rng = np.random.default_rng(24)

    def positions(n: int) -> pd.DataFrame:
        return pd.DataFrame(
            {"longitude": -124 + width_degrees * rng.random(n), "latitude": rng.uniform(35, 41, n)}
        )

    names = pd.DataFrame({"circuit": [f"RIDGE {n} 1101" for n in range(n_circuits)]})
    points = names.join(positions(n_circuits)).loc[names.index.repeat(POINTS_PER_CIRCUIT)]
    points[["longitude", "latitude"]] += rng.normal(0, 0.03, (len(points), 2))
    tables = {
        "sites": positions(n_sites).reset_index(names="community_id"),
        "circuits/points": points,
        "circuits/customers": names.assign(customers=rng.integers(500, 3000, n_circuits)),
        "records/yearly": names.assign(saidi_2022=rng.uniform(600, 3000, n_circuits), saifi_2022=4),
    }
    for kind, mean_h in (("PSPS", 30), ("fast trip", 3)):
        log = names.sample(ROWS_PER_CIRCUIT * n_circuits, replace=True, random_state=rng)
        start = pd.Timestamp("2019") + pd.to_timedelta(rng.integers(0, 5 * 8760, len(log)), "h")
        end = start + pd.to_timedelta(1 + rng.poisson(mean_h, len(log)), "h")
        tables[f"records/{kind}"] = log.assign(type=kind, start=start, end=end, customers=400)
    for name, table in tables.items():
        (folder / name).parent.mkdir(exist_ok=True)
        table.to_csv(folder / f"{name}.csv", index=False)


def learn(folder: Path) -> None:
    circuits, records = (
        GeoInput("circuits", [folder / "circuits"]),
        GeoInput("outage_records", [folder / "records"]),
    )
    find_outages(pd.read_csv(folder / "sites.csv"), circuits, records)


def allocated_mb(folder: Path) -> float:
    """The peak of what Python and numpy allocate, which leaves out the libraries that any run loads."""
    tracemalloc.start()
    learn(folder)
    return tracemalloc.get_traced_memory()[1] / 1e6


def usage(n_circuits: int, n_sites: int, width_degrees: float) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        write_records(Path(name), n_circuits, n_sites, width_degrees)
        used = measured(learn, Path(name))
        return {
            "CPU, s": used.cpu_s,
            "the process's memory, MB": 1000 * used.peak_gb,
            "memory allocated, MB": measured(allocated_mb, Path(name)).result,
        }


def main() -> bool:
    small = usage(N_CIRCUITS, N_SITES, 4)
    cases = {
        "more land": usage(10 * N_CIRCUITS, 10 * N_SITES, 40),
        "same land": usage(10 * N_CIRCUITS, N_SITES, 4),
    }
    met = [
        meets(f"{case}: {what} {figure:.3g} over {small[what]:.3g}", figure / small[what], "at most", 12)
        for case, large in cases.items()
        for what, figure in large.items()
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
