"""Where the tables, workflow and examples that ship with wuigrid are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled(relative_path: str) -> Path:
    """The path of, say, `resources/turbines.csv`, in a wheel or in a checkout."""
    in_wheel = _PACKAGE / "bundled"
    return (in_wheel if in_wheel.is_dir() else _PACKAGE.parents[1]) / relative_path
