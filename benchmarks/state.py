"""Run a synthetic state from footprints to report, and hold each stage to its target.

    python -m benchmarks.state [--weather FOLDER] [--folder FOLDER] [--share 0.01] [--towns 0.1]

It runs a tenth of the state, all of it, and all of it with the release, which takes about 45 minutes. With
--share it runs that share alone and judges nothing, since the targets are those of a whole state. --towns
keeps that share of the towns' buildings, and every community.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import pandas as pd
from wuigrid.io.files import read_json
from wuigrid.runner.job import USAGE_MARK

from benchmarks.peer import STATE_BUDGET_YEARS, microgrids_year_s
from benchmarks.release import CHECKOUT, environment_of, release_folder
from benchmarks.synthetic_state import KEPT_IN, RELEASED_STUDY, STUDY, kept_state
from benchmarks.targets import meets

CORES = 2
STAGE_OF_LOG = {
    **dict.fromkeys(["draw_demo", "locate_input"], "inputs"),
    **dict.fromkeys(
        ["read_buildings", "zone_buildings", "cluster_buildings", "measure_clusters", "select_communities"],
        "screening",
    ),
    **dict.fromkeys(["find_conditions", "write_conditions"], "conditions"),
    **dict.fromkeys(["simulate_station", "weather", "solar", "house"], "weather, sun and EnergyPlus"),
    "design_communities": "designs",
    "price_options": "pricing",
    "write_report": "report",
}


@dataclass(frozen=True)
class Run:
    cpu_s: float
    wall_s: float
    stages: pd.DataFrame
    rerun_cpu_s: float


def timed(checkout: Path, study: Path, results: Path, *arguments: str) -> tuple[float, float]:
    """CPU and wall seconds of one command, with all its jobs."""
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = ["run", str(study), "--results", str(results), "--cores", str(CORES), *arguments]
    subprocess.run([sys.executable, "-m", "wuigrid", *command], env=environment_of(checkout), check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, time.perf_counter() - started


def stages_of(results: Path, total_cpu_s: float) -> pd.DataFrame:
    """From the last line of each job's log. Stages overlap, so wall time is from first start to last end."""
    jobs = []
    for log in (results / "logs").glob("*.log"):
        last_line = log.read_text(errors="replace").rstrip().rpartition("\n")[2]
        if last_line.startswith(USAGE_MARK):
            pairs = (pair.split("=") for pair in last_line.removeprefix(USAGE_MARK).split())
            name = log.stem.split("-")[0]
            used = {key: float(value) for key, value in pairs}
            jobs.append({"stage": STAGE_OF_LOG.get(name, name), "end": log.stat().st_mtime, **used})
    table = pd.DataFrame(jobs).assign(start=lambda jobs: jobs.end - jobs.wall_s).sort_values("start")
    stage = table.groupby("stage", sort=False)
    stages = pd.DataFrame(
        {
            "jobs": stage.size(),
            "cpu_s": stage.cpu_s.sum(),
            "wall_s": stage.end.max() - stage.start.min(),
            "peak_mb": stage.peak_mb.max(),
        }
    )
    stages.loc["Snakemake, and jobs' exits", "cpu_s"] = total_cpu_s - stages.cpu_s.sum()
    return stages


def run_state(share: float, options: argparse.Namespace, checkout: Path = CHECKOUT) -> Run:
    folder = kept_state(share, options.folder, options.weather, options.towns)
    study, results = folder / (STUDY if checkout == CHECKOUT else RELEASED_STUDY), folder / "results"
    shutil.rmtree(results, ignore_errors=True)
    cpu_s, wall_s = timed(checkout, study, results)
    stages = stages_of(results, cpu_s)
    statuses = read_json(results / "run.json")["communities"]
    _, repeat_s = timed(checkout, study, results)
    designed = [name for name, status in statuses.items() if status == "designed"]
    reruns = [
        timed(checkout, study, results, "--community", name) for name in designed[len(designed) // 2 :][:3]
    ]
    run = Run(cpu_s, wall_s, stages, median(cpu_s for cpu_s, _ in reruns))
    print(
        f"\n{checkout.name}, {share:g} of the state: {len(statuses):,} communities, "
        f"{cpu_s:,.0f} s of CPU in {wall_s:,.0f} s"
    )
    print(run.stages.to_string(float_format="{:,.0f}".format, na_rep=""))
    print(
        f"A repeat takes {repeat_s:.1f} s, and one community again {run.rerun_cpu_s:.1f} s of CPU\n",
        flush=True,
    )
    return run


def missed_targets(whole: Run, tenth: Run, released: Run) -> int:
    at_most = {
        "CPU, over the release's": (whole.cpu_s / released.cpu_s, 2),
        "One community again, over the release's": (whole.rerun_cpu_s / released.rerun_cpu_s, 2),
        "Peak memory of a job, GB": (whole.stages.peak_mb.max() * 2**20 / 1e9, 4),
        "Peak memory of screening, GB": (whole.stages.peak_mb["screening"] * 2**20 / 1e9, 3),
        "Share of the two cores left idle": (1 - whole.cpu_s / (CORES * whole.wall_s), 0.15),
        "The report's share of the CPU": (whole.stages.cpu_s["report"] / whole.cpu_s, 0.15),
        "CPU, over that of a tenth of the state": (whole.cpu_s / tenth.cpu_s, 12),
    }
    return sum(not meets(name, figure, "at most", target) for name, (figure, target) in at_most.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--weather", type=Path, help="by default, the reference data's")
    parser.add_argument("--folder", type=Path, default=KEPT_IN, help="inputs here are used again")
    parser.add_argument("--share", type=float)
    parser.add_argument("--towns", type=float, default=1.0)
    options = parser.parse_args()
    if options.share:
        run_state(options.share, options)
        return 0
    for checkout in (CHECKOUT, release_folder()):  # so that neither is timed as it compiles
        run_state(0.01, options, checkout)
    tenth, whole = (run_state(share, options) for share in (0.1, 1.0))
    released = run_state(1.0, options, release_folder())
    share_of_peer = whole.cpu_s / (STATE_BUDGET_YEARS * microgrids_year_s())
    print(f"CPU, over Microgrids.py's for 12 communities: {share_of_peer:.2f}")
    return int(missed_targets(whole, tenth, released) > 0)


if __name__ == "__main__":
    sys.exit(main())
