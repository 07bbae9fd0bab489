"""The tables, workflow and examples that ship with wuigrid."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled(relative_path: str) -> Path:
    """The path of, say, `resources/turbines.csv`, in a wheel or in a checkout."""
    in_wheel = _PACKAGE / "bundled"
    return (in_wheel if in_wheel.is_dir() else _PACKAGE.parents[1]) / relative_path


def bundled_rows(relative_path: str) -> list[dict[str, str]]:
    """The rows of a bundled CSV file, without its comments."""
    lines = bundled(relative_path).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
