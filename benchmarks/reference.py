"""The reference data, which is no part of the repository, and the Butte study that is run from it."""

import os
import subprocess
import sys
from pathlib import Path


def reference_data() -> Path:
    if not (folder := os.environ.get("WUIGRID_REFERENCE_DATA")):
        sys.exit("Set WUIGRID_REFERENCE_DATA to the folder that holds weather/, house/ and loads/.")
    return Path(folder).resolve()


def butte_results(name: str = "butte") -> Path:
    """WUIGRID_BUTTE_RESULTS, or else a run of the Butte study as far as its designs."""
    if given := os.environ.get("WUIGRID_BUTTE_RESULTS"):
        return Path(given)
    return study_results(name)


def study_results(name: str) -> Path:
    """A run of one of the reference studies, as far as its designs."""
    results, study = Path("build", name).resolve(), reference_data().parent / f"studies/{name}.yaml"
    command = ["run", study, "--cores", "2", "--until", "designs", "--results", results]
    subprocess.run([sys.executable, "-m", "wuigrid", *command], check=True)
    return results
