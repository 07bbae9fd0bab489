"""The releases that speed and results are judged against, checked out beside this code."""

import io
import os
import subprocess
import tarfile
from contextlib import suppress
from pathlib import Path

FIRST_RELEASE = "ff35deb"
LAST_RELEASE = "e2bccc7"
CHECKOUT = Path(__file__).resolve().parents[1]


def release_folder(commit: str = FIRST_RELEASE) -> Path:
    folder = CHECKOUT / "build" / f"release-{commit}"
    if not folder.is_dir():
        archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(partial := folder.with_suffix(f".partial-{os.getpid()}"), filter="data")
        with suppress(OSError):  # another process was quicker
            partial.rename(folder)
    return folder


def environment_of(checkout: Path) -> dict[str, str]:
    """In which Python finds that checkout's wuigrid and benchmarks, with the packages installed here."""
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(checkout / "pipeline"), str(checkout)])}
