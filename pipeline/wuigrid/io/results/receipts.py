"""Receipts: the one way to know that a result is current and whole.

Each piece of work, be it a job, a house, a community's design or a page, ends by writing a receipt. The
receipt holds a fingerprint of all that the work was done from, and the size and checksum of each file that
it wrote. The work is current while the fingerprint is the one wanted and those files are as they were.

A receipt may list other receipts, as a job lists those of its houses. It then holds only while they do.
"""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from wuigrid.errors import InputError
from wuigrid.io.files import checksum, whole_file

SUFFIX = ".receipt.json"
_CHECKSUM_DIGITS = 16


class FileSum(NamedTuple):
    size_bytes: int
    checksum: str


@dataclass(frozen=True)
class Receipt:
    """The content of one receipt. Its `files` are named from its own folder."""

    path: Path
    written_ns: int
    fingerprint: str
    files: dict[str, FileSum]
    error: str | None  # why the work failed, if it did

    @property
    def outcome(self) -> object:
        """What came of the work, for the fingerprint of whatever is made from it."""
        return self.files, self.error

    def damaged_files(self) -> list[str]:
        """The names of the files that are missing, or no longer as they were written."""
        folder = str(self.path.parent)  # as text, since a state has tens of thousands of these paths
        return [name for name, was in self.files.items() if not self._is_intact(f"{folder}/{name}", was)]

    def _is_intact(self, path: str, was: FileSum) -> bool:
        try:
            found = os.stat(path)  # noqa: PTH116
        except OSError:
            return False
        if found.st_size != was.size_bytes:
            return False
        # Reading a state's files would take too long, so one that is no newer than its receipt is trusted.
        return found.st_mtime_ns <= self.written_ns or _file_sum(path) == was

    def inner_receipts(self) -> Iterator["Receipt | None"]:
        """The receipts that this one lists; None for one that cannot be read."""
        return (read_receipt(self.path.parent / name) for name in self.files if name.endswith(SUFFIX))

    def holds(self) -> bool:
        """Whether the work succeeded and all that it wrote is intact."""
        if self.error is not None or self.damaged_files():
            return False
        return all(inner is not None and inner.holds() for inner in self.inner_receipts())


def receipt_beside(path: Path) -> Path:
    """Where the receipt lies for the work that makes this file."""
    return path.with_suffix(SUFFIX)


def read_receipt(path: Path) -> Receipt | None:
    """The receipt at `path`, or None if it is missing or is itself damaged."""
    try:
        with path.open("rb") as stream:
            written_ns = os.fstat(stream.fileno()).st_mtime_ns
            content = json.load(stream)
        files = {name: FileSum(*was) for name, was in content["files"].items()}
        return Receipt(path, written_ns, content["fingerprint"], files, content["error"])
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def is_current(path: Path, fingerprint: str) -> bool:
    """Whether the work with this receipt need not be done again."""
    receipt = read_receipt(path)
    return receipt is not None and receipt.fingerprint == fingerprint and receipt.holds()


def write_receipt(path: Path, fingerprint: str, files: Iterable[Path], error: str | None = None) -> None:
    """End a piece of work. Delete its old receipt before it starts, so that a crash leaves it to do."""
    sums = {os.path.relpath(file, path.parent).replace(os.sep, "/"): _file_sum(file) for file in files}
    with whole_file(path) as partial:
        content = {"fingerprint": fingerprint, "files": sums, "error": error}
        partial.write_text(json.dumps(content), encoding="utf-8")


def unless_failed(path: Path) -> Path:
    """The path of a file to read; or the error that kept it from being made, raised again.

    Snakemake runs nothing that follows a failed job, and the report follows them all. So a job outlives the
    failure of one of its files, which then costs only the communities that need that file.
    """
    receipt = read_receipt(receipt_beside(path))
    if receipt and receipt.error is not None:
        raise InputError(receipt.error)
    return path


def _file_sum(path: Path | str) -> FileSum:
    return FileSum(Path(path).stat().st_size, checksum(path)[:_CHECKSUM_DIGITS])
