"""The files of one backup study: written by `backup`, read by the report."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.files import checksum, read_json, whole_file, write_json
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.withheld import real_path, withheld

FORMAT_VERSION = 1
_RECORD, _SUMMARY = "facility.json", "summary.csv"
_USERS_TEXT = ("facility", "system", "priority")


@dataclass(frozen=True)
class BackupResults:
    facility: dict[str, Any]
    summary: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


def check_backup_folder(folder: Path) -> None:
    """Refuse a folder in which the results would overwrite somebody's own files."""
    if _earlier_tables(folder) is None:
        for path in (folder / name for name in (_RECORD, _SUMMARY, "index.html")):
            if path.exists():
                raise InputError(f"{path} was not written by a backup study. Choose another folder.")


def _earlier_tables(folder: Path) -> set[str] | None:
    """None unless the folder holds a backup study's record."""
    try:
        return set(read_json(folder / _RECORD)["tables"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def write_backup_results(
    folder: Path,
    facility: Facility,
    summary: pd.DataFrame,
    tables: dict[str, pd.DataFrame],
    warnings: list[str],
) -> None:
    """The summary goes first and comes back last, so that a run cut short is never taken for a whole one."""
    earlier = _earlier_tables(folder) or set()
    for name in sorted(tables):
        path = folder / f"{name}.csv"
        if path.exists() and (name not in earlier or path.resolve() in map(real_path, facility.files)):
            raise InputError(f"{path} is in the way of a result of that name. Choose another folder.")
    (folder / _SUMMARY).unlink(missing_ok=True)
    for name in earlier - set(tables):
        (folder / f"{Path(name).name}.csv").unlink(missing_ok=True)
    shown = withheld(facility.model_dump(mode="json"))
    record = {
        "format_version": FORMAT_VERSION,
        "facility": shown,
        "inputs": {str(path): checksum(real_path(path)) for path in Facility(**shown).files},
        "tables": sorted(tables),
        "warnings": warnings,
    }
    write_json(record, folder / _RECORD)
    for name, table in (tables | {"summary": summary}).items():
        # A spreadsheet would run a name that starts like a formula.
        safe = {
            c: table[c].str.replace(r"^(\s*[=+\-@'])", r"'\1", regex=True) for c in _USERS_TEXT if c in table
        }
        with whole_file(folder / f"{name}.csv") as partial:
            table.assign(**safe).to_csv(partial, index=False, float_format="%.9g", lineterminator="\n")


def write_backup_failure(folder: Path, error: str) -> None:
    """Replace any earlier results, which would pass for current, with the reason that there are none."""
    if (earlier := _earlier_tables(folder)) is not None:
        for name in ("index.html", *(f"{Path(table).name}.csv" for table in earlier)):
            (folder / name).unlink(missing_ok=True)
    write_json({"format_version": FORMAT_VERSION, "error": error, "tables": []}, folder / _RECORD)
    with whole_file(folder / _SUMMARY) as partial:
        partial.write_text("facility,method,system\n", encoding="utf-8")


def backup_failure(folder: Path) -> str | None:
    """Why a study's facility could not be sized, if it could not."""
    record = folder / _RECORD
    return read_json(record).get("error") if record.is_file() else None


def read_backup_results(folder: Path) -> BackupResults:
    record = read_json(folder / _RECORD)
    as_typed = dict.fromkeys(_USERS_TEXT, lambda text: text.removeprefix("'"))
    tables = {
        name: pd.read_csv(folder / f"{name}.csv", converters=as_typed, keep_default_na=False, na_values=[""])
        for name in (*record["tables"], "summary")
    }
    return BackupResults(record["facility"], tables.pop("summary"), tables, record["warnings"])
