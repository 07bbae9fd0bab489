"""Refreshing a report: each of its slow files has a receipt, so that only what changed is made again."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from wuigrid.io.files import read_json, write_json
from wuigrid.io.fingerprint import code_of, stamp_of
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import SUFFIX, is_current, write_receipt


def fingerprint_of(ingredients: object) -> str:
    """A digest of the report's code and of plain values. Give arrays as bytes: their `repr` is cut short."""
    return hashlib.sha256(repr((_code(), ingredients)).encode()).hexdigest()[:20]


_given_code: list[str] = []


def use_code_digest(digest: str) -> None:
    """Take the workflow's `code_of("report")`, which would take a twentieth of a refresh to find again."""
    _given_code[:] = [digest]


def _code() -> str:
    if not _given_code:
        use_code_digest(code_of("report"))
    return _given_code[0]


def table_stamp(table: pd.DataFrame) -> object:
    """What stands for a table among ingredients."""
    numbers = table.select_dtypes("float64")  # most columns, and far quicker to take in one piece
    others = table.drop(columns=numbers.columns).to_numpy(object).tolist()
    return list(table.columns), hashlib.sha256(
        numbers.to_numpy().tobytes() + repr(others).encode()
    ).hexdigest()


def files_stamp(paths: Iterable[Path]) -> str:
    """What stands for some files among ingredients. They need not exist."""
    return stamp_of(path for path in paths if path.is_file())


class Refresh:
    """One writing of a report. Its receipts lie outside the report, which is for sending to people."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._files: set[Path] = set()
        self._to_confirm: dict[Path, tuple[str, list[Path]]] = {}
        self.receipts: list[Path] = []

    def is_stale(self, paths: list[Path], *ingredients: object) -> bool:
        """Whether these files must be made again. The caller then makes them."""
        receipt = self._receipt_of(paths[0])
        fingerprint = fingerprint_of((ingredients, [path.name for path in paths]))
        self._files.update(paths)
        self.receipts.append(receipt)
        if is_current(receipt, fingerprint):
            return False
        receipt.unlink(missing_ok=True)
        self._to_confirm[receipt] = fingerprint, paths
        return True

    def remove_others(self, folder: Path, pattern: str) -> None:
        """Delete the files that an earlier report made there and this one has no use for."""
        for path in folder.glob(pattern):
            if path not in self._files:
                path.unlink()
                self._receipt_of(path).unlink(missing_ok=True)

    def finish(self) -> None:
        """Write the receipts of the files that were stale, and are now made."""
        for receipt, (fingerprint, paths) in self._to_confirm.items():
            write_receipt(receipt, fingerprint, paths)

    def _receipt_of(self, path: Path) -> Path:
        return self._layout.report_memory / f"{path.relative_to(self._layout.report)}{SUFFIX}"


class Memory:
    """JSON values that last from one report to the next, until the code or an ingredient changes."""

    def __init__(self, path: Path, *ingredients: object) -> None:
        self._path = path
        self._receipt = path.with_suffix(SUFFIX)
        self._fingerprint = fingerprint_of(ingredients)
        self.values: dict[str, Any] = read_json(path) if is_current(self._receipt, self._fingerprint) else {}

    def save(self) -> None:
        self._receipt.unlink(missing_ok=True)
        write_json(self.values, self._path)
        write_receipt(self._receipt, self._fingerprint, [self._path])
