"""All of fire country from nothing to its report, beside every tenth of its areas.

    python -m benchmarks.fire_country

The results stay in build/fire_country, for `benchmarks.statewide` and `benchmarks.report` to read. It takes
about 18 minutes.
"""

import shutil
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil
import yaml
from wuigrid.io.files import read_json

from benchmarks.reference import reference_data
from benchmarks.release import CHECKOUT
from benchmarks.state import stages_of, timed
from benchmarks.targets import meets

BUILD = CHECKOUT / "build"
FOR_EACH_COMMUNITY = ["designs", "pricing", "report"]  # a tenth of the areas needs most of the stations


@dataclass(frozen=True)
class Run:
    n_communities: int
    cpu_s: float
    wall_s: float
    peak_gb: float
    stages: pd.DataFrame


def largest_job_bytes() -> int:
    """The memory of the largest job now. A job's helpers have its command line, and share pages with it."""
    by_command: Counter[str] = Counter()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            by_command[" ".join(process.cmdline())] += process.memory_full_info().pss
    return max(by_command.values(), default=0)


def run(study: Path, results: Path) -> Run:
    shutil.rmtree(results, ignore_errors=True)
    most_bytes = 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(timed, CHECKOUT, study, results)
        while not wait([running], timeout=2).done:
            most_bytes = max(most_bytes, largest_job_bytes())
    cpu_s, wall_s = running.result()
    stages = stages_of(results, cpu_s)
    peak_gb = max(most_bytes, stages.peak_mb.max() * 2**20) / 1e9
    done = Run(len(read_json(results / "run.json")["communities"]), cpu_s, wall_s, peak_gb, stages)
    print(f"{done.n_communities:,} communities take {cpu_s:,.0f} s of CPU in {wall_s:,.0f} s")
    print(done.stages.to_string(float_format="{:,.0f}".format, na_rep=""), flush=True)
    return done


def tenth_of(study: Path) -> Path:
    """A copy of the study that has every tenth row of its table of communities."""
    text = study.read_text(encoding="utf-8").replace("../data/", f"{reference_data()}/")
    keys = yaml.safe_load(text)
    areas, copy = BUILD / "tenth_of_fire_country.csv", BUILD / "tenth_of_fire_country.yaml"
    BUILD.mkdir(exist_ok=True)
    pd.read_csv(keys["inputs"]["communities"], dtype=str).iloc[::10].to_csv(areas, index=False)
    keys["inputs"]["communities"] = str(areas)
    copy.write_text(yaml.safe_dump(keys), encoding="utf-8")
    return copy


def main() -> int:
    study = reference_data().parent / "studies/fire_country.yaml"
    whole = run(study, BUILD / "fire_country")
    tenth = run(tenth_of(study), BUILD / "tenth_of_fire_country")
    to_tenfold = 10 * tenth.n_communities / whole.n_communities
    whole_s, tenth_s = (one.stages.cpu_s[FOR_EACH_COMMUNITY].sum() for one in (whole, tenth))
    at_most = {
        "CPU of ten times the communities": (to_tenfold * whole.cpu_s / tenth.cpu_s, 11),
        "The same, in designs, pricing and the report alone": (to_tenfold * whole_s / tenth_s, 11),
        "Peak memory of a job with its helpers, GB": (whole.peak_gb, 2),
        "Minutes on two cores": (whole.wall_s / 60, 15),
    }
    met = [meets(name, figure, "at most", target) for name, (figure, target) in at_most.items()]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
