"""A small study of hamlets near San Francisco, and ways to run it and see what it did."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import yaml
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.settings.study import overridden

from tests.workflow.in_process import CHECKOUT, run_in_process

WUIGRID = [sys.executable, "-m", "wuigrid"]
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", str(CHECKOUT / "Snakefile"), "--cores", "2"]

# Hamlets are rows of ten or so homes, 3 km apart from south to north. The zone ends at longitude -122.40.
WEST, SOUTH, ZONE_EDGE = -122.42, 37.45, -122.40
INSIDE = [(12, 12), (10, 10), (8, 8), (9, 9), (11, 11)]  # homes, and how many of them are in the zone
HALF_INSIDE, OUTSIDE = (14, 7), (7, 0)


def write_inputs(folder):
    rows = [
        (ZONE_EDGE + 0.0004 * (home - inside + 0.5), SOUTH + 0.027 * row + 0.0003 * (home % 3))
        for row, (homes, inside) in enumerate([*INSIDE, HALF_INSIDE, OUTSIDE])
        for home in range(homes)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(rows, columns=["longitude", "latitude"]).to_csv(folder / "homes.csv", index=False)
    bands = {"Very High": (WEST, ZONE_EDGE), "Moderate": (ZONE_EDGE, -122.38)}
    features = [
        {
            "type": "Feature",
            "properties": {"HAZ_CLASS": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[west, 37.4], [east, 37.4], [east, 37.7], [west, 37.7], [west, 37.4]]],
            },
        }
        for name, (west, east) in bands.items()
    ]
    (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def write_study(path, inputs, /, **changes):
    study = {
        "name": "hamlets",
        "results": "results",
        "inputs": {
            "footprints": str(inputs / "homes.csv"),
            "hazard_zones": str(inputs / "zones.geojson"),
            "weather": str(bundled_weather()),
        },
        "loads": {"homes": "prototype", "heating": ["heat_pump"]},  # one run of EnergyPlus
        "search": {"evaluations": 256, "fresh_shutoffs": 200},
        "report": {"figures": False},
    }
    path.write_text(yaml.safe_dump(overridden(study, changes)), encoding="utf-8")
    return path


def written_at(folder, pattern):
    return {path.relative_to(folder).as_posix(): path.stat().st_mtime_ns for path in folder.glob(pattern)}


def contents(results):
    """The bytes of every table that screening and design wrote."""
    files = [
        *results.glob("screening/*.csv"),
        results / "conditions.csv",
        *results.glob("communities/*/**/*.*"),
    ]
    return {path.relative_to(results).as_posix(): path.read_bytes() for path in files}


@contextmanager
def running_until(project, pattern):
    """Start a run, wait until it has written a file like `pattern`, and at last kill its process group."""
    before = written_at(project.results, pattern).items()
    run = subprocess.Popen(
        project.command(),
        start_new_session=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    try:
        while not written_at(project.results, pattern).items() - before:
            assert run.poll() is None, f"the run ended before {pattern}: {run.stdout.read()}"
            time.sleep(0.01)
        yield run
    finally:
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        run.communicate()


@dataclass
class Outcome:
    status: int
    printed: str
    errors: str
    rules: set  # those that ran
    searched: set  # communities that were designed again
    touched: set  # communities with a file written


@dataclass
class Project:
    """A folder with a study file, whose results lie beside it."""

    folder: Path
    inputs: Path

    @property
    def study(self):
        return self.folder / "study.yaml"

    @property
    def results(self):
        return self.folder / "results"

    @property
    def statuses(self):
        return json.loads((self.results / "run.json").read_text())["communities"]

    def edit(self, **changes):
        write_study(self.study, self.inputs, **changes)
        return self

    def id_of(self, homes):
        clusters = pd.read_csv(self.results / "screening/clusters.csv", dtype={"community_id": str})
        return clusters.set_index("n_buildings").community_id[homes]

    def command(self, *arguments):
        return [*WUIGRID, "run", str(self.study), "--cores", "2", *arguments]

    def run(self, *arguments, status=0, in_process=True, **environment):
        """`wuigrid run`. Variables that Python reads as it starts need real processes."""
        if not in_process:
            return self.watch(lambda: self._started(self.command(*arguments), environment), status)
        arguments = ["run", self.study, "--cores", "1", *arguments]
        return self.watch(lambda: run_in_process("wuigrid", arguments, self.folder, environment), status)

    def snakemake(self, *targets, flags=(), status=0, in_process=True, **environment):
        arguments = [*flags, "--configfile", str(self.study), *(("--", *targets) if targets else ())]
        if not in_process:
            return self.watch(lambda: self._started([*SNAKEMAKE, *arguments], environment), status)
        arguments = ["--snakefile", CHECKOUT / "Snakefile", "--cores", "1", *arguments]
        return self.watch(lambda: run_in_process("snakemake", arguments, self.folder, environment), status)

    def run_until_killed(self, pattern, program="wuigrid"):
        """Start `wuigrid run` or plain Snakemake, and kill it once it has written a result like `pattern`."""
        arguments = {
            "wuigrid": ["run", self.study],
            "snakemake": ["--snakefile", CHECKOUT / "Snakefile", "--configfile", self.study],
        }[program]
        run = run_in_process(program, [*arguments, "--cores", "1"], self.folder, {}, f"results/{pattern}")
        assert run.returncode == -signal.SIGKILL, f"the run ended before {pattern}: {run.stderr}"

    def check(self):
        """What `wuigrid check` prints."""
        return self.watch(
            lambda: run_in_process("wuigrid", ["check", self.study], self.folder, {}), 0
        ).printed

    def _started(self, command, environment):
        return subprocess.run(
            command, cwd=self.folder, env=os.environ | environment, capture_output=True, text=True
        )

    def watch(self, start, status):
        patterns = ("logs/*.log", "communities/*/design.receipt.json", "communities/*/**/*.*")
        before = [written_at(self.results, pattern).items() for pattern in patterns]
        run = start()
        assert run.returncode == status, run.stdout + run.stderr
        assert "Traceback" not in run.stdout + run.stderr, run.stdout + run.stderr
        logs, designs, files = (
            [name for name, _ in written_at(self.results, pattern).items() - old]
            for pattern, old in zip(patterns, before, strict=True)
        )
        rules = {Path(name).stem.split("-")[0] for name in logs} - {"snakemake"}
        searched, touched = ({name.split("/")[1] for name in names} for names in (designs, files))
        return Outcome(run.returncode, run.stdout, run.stderr, rules, searched, touched)
