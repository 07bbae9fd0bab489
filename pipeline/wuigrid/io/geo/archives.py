"""Read the members of zip, tar and gzip archives, within limits, never writing outside a scratch folder."""

import codecs
import gzip
import io
import os
import posixpath
import shutil
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from wuigrid.errors import InputError
from wuigrid.io.files import plainly_named
from wuigrid.io.geo.rasters.formats import HEIGHT_SUFFIXES, side_endings
from wuigrid.io.inputs import SHAPEFILE_PARTS
from wuigrid.io.tables.files import DAMAGED

MAX_UNZIPPED_BYTES = 64 * 2**30  # Microsoft's California is 3.4 GiB
MAX_EXPANSION = 300  # times the packed size; Microsoft's California expands 8 times
ALWAYS_ALLOWED_BYTES = 64 * 2**20
MAX_MEMBERS = 20_000
MAX_TAR_MEMBER_BYTES = 256 * 2**20


@dataclass(frozen=True)
class DataFile:
    """A file on disk or in an archive. `open` streams it; `on_disk` unpacks it while it is needed.

    `beside` finds another file by its path from this one's folder. In an archive, it stays within that.
    """

    label: str
    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    on_disk: Callable[[], AbstractContextManager[Path]]
    beside: Callable[[str], "DataFile | None"] = lambda _: None

    @staticmethod
    def at(path: Path, label: str) -> "DataFile":
        def beside(name: str) -> DataFile | None:
            other = path.parent / name
            return DataFile.at(other, os.path.normpath(other)) if os.path.isfile(other) else None  # noqa: PTH113

        return DataFile(label, path.name, lambda: path.open("rb"), lambda: plainly_named(path), beside)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    def head(self, n_bytes: int) -> bytes:
        if self.suffix == ".gdb":
            return b""
        with self.open() as stream:
            return stream.read(n_bytes)


class Allowance:
    """How much one file on disk may unpack to, with all the archives inside it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._left_bytes = min(
            MAX_UNZIPPED_BYTES, max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * path.stat().st_size)
        )

    def spend(self, n_bytes: int) -> None:
        self._left_bytes -= n_bytes
        if self._left_bytes < 0:
            raise InputError(
                f"{self._path} unpacks to more than {MAX_EXPANSION} times its size or "
                f"{MAX_UNZIPPED_BYTES // 2**30} GiB. If that is right, unpack it yourself and name the files."
            )


@contextmanager
def _damage_explained(label: str) -> Iterator[None]:
    try:
        yield
    except (*DAMAGED, tarfile.TarError) as error:
        raise InputError(f"{label} is damaged or cut short ({error}). Download or pack it again.") from None


class _Metered(io.RawIOBase):
    """A gzip stream declares no size that can be trusted, so it is charged as it is read."""

    def __init__(self, stream: gzip.GzipFile, allowance: Allowance) -> None:
        self._stream, self._allowance = stream, allowance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        n_bytes = self._stream.readinto(buffer)
        self._allowance.spend(n_bytes)
        return n_bytes


def gzip_member(label: str, path: Path, allowance: Allowance) -> DataFile:
    @contextmanager
    def stream() -> Iterator[IO[bytes]]:
        with _damage_explained(label), gzip.open(path) as unzipped:
            yield io.BufferedReader(_Metered(unzipped, allowance))

    name = _plain(path.stem if path.suffix.lower() == ".gz" else path.name)
    return DataFile(label, name, stream, partial(_written_out, name, {name: stream}))


def zip_members(
    label: str, path: Path, allowance: Allowance, choose: Callable[[list[str]], list[str]]
) -> Iterator[DataFile]:
    """The members whose names `choose` keeps. A data set of several files comes with its parts."""
    with _damage_explained(label):
        archive = zipfile.ZipFile(path)
        if "" in archive.namelist():
            raise zipfile.BadZipFile("a member has no name")
    with archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        if len(entries) > MAX_MEMBERS:
            raise InputError(f"{label} holds more than {MAX_MEMBERS:,} files. Unpack it and name the data.")
        allowance.spend(sum(entry.file_size for entry in entries))  # zipfile gives no more than is declared

        @contextmanager
        def stream(entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
            with _damage_explained(label):
                try:
                    opened = archive.open(entry)
                except (RuntimeError, OSError) as error:  # a password, an unknown method or a bad offset
                    raise InputError(f"{label} cannot be unpacked ({error}). Unpack it yourself.") from None
                with opened:
                    yield opened

        streams = {str(PurePosixPath(e.filename.replace("\\", "/"))): partial(stream, e) for e in entries}

        def member(name: str) -> DataFile:
            parts = {plain: streams[part] for part, plain in _parts_of(name, list(streams)).items()}
            plain_name = _plain(PurePosixPath(name).name)
            first = next(iter(parts.values()))
            on_disk = partial(_written_out, plain_name, parts)
            return DataFile(
                f"{label}/{name}", plain_name, streams.get(name, first), on_disk, partial(beside, name)
            )

        def beside(name: str, relative_path: str) -> DataFile | None:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative_path))
            return member(other) if other in streams else None

        yield from map(member, choose(list(streams)))


def tar_members(file: DataFile, suffixes: set[str]) -> Iterator[DataFile]:
    """The plain files of a tar archive that have these suffixes, in one pass over it."""
    with _damage_explained(file.label), file.open() as stream, tarfile.open(fileobj=stream, mode="r|") as tar:
        for member in tar:
            path = PurePosixPath(member.name)
            if not member.isfile() or path.suffix.lower() not in suffixes or path.name.startswith("."):
                continue
            if member.size > MAX_TAR_MEMBER_BYTES or (unpacked := tar.extractfile(member)) is None:
                raise InputError(f"{file.label} holds a file too large to read from it. Unpack it first.")
            name, opened = _plain(path.name), partial(io.BytesIO, unpacked.read())
            yield DataFile(f"{file.label}/{path}", name, opened, partial(_written_out, name, {name: opened}))
        while stream.read(2**20):  # gzip's checksum comes last
            pass


@contextmanager
def as_utf8(file: DataFile) -> Iterator[DataFile]:
    """A copy of a UTF-16 text file that GDAL can read."""
    with tempfile.TemporaryDirectory(prefix="wuigrid-") as folder:
        path = Path(folder, _plain(file.name))
        with file.open() as wide, path.open("w", encoding="utf-8") as copy:
            copy.writelines(codecs.iterdecode(iter(partial(wide.read, 2**20), b""), "utf-16", "replace"))
        yield DataFile.at(path, file.label)


def _plain(name: str) -> str:
    """A file name that stays in its folder on any system."""
    return "".join(c if c.isalnum() or c in "._- " else "_" for c in name)[-60:].lstrip(".") or "_"


def _parts_of(name: str, names: list[str]) -> dict[str, str]:
    """The members that make up one data set, each with the relative path to write it under."""
    path = PurePosixPath(name)
    plain = PurePosixPath(_plain(path.name))
    if path.suffix.lower() == ".gdb":
        return {n: f"{plain}/{_plain(PurePosixPath(n).name)}" for n in names if n.startswith(f"{name}/")}
    if path.suffix.lower() == ".shp":
        beside = {
            n: n[-4:] for n in names if n[:-4] == name[:-4] and n[-4:].lower() in (".shp", *SHAPEFILE_PARTS)
        }
        return {n: plain.stem + suffix for n, suffix in beside.items()}
    parts = {name: str(plain)}
    if path.suffix.lower() in HEIGHT_SUFFIXES:
        stem, endings = name.removesuffix(path.suffix), side_endings(path)
        for other in names:
            if other.startswith(stem) and (ending := other.removeprefix(stem)).lower() in endings:
                parts[other] = plain.stem + ending
    return parts


@contextmanager
def _written_out(name: str, parts: dict[str, Any]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="wuigrid-") as folder:
        for relative_path, open_part in parts.items():
            target = Path(folder, relative_path)
            target.parent.mkdir(exist_ok=True)
            with open_part() as part, target.open("wb") as copy:
                shutil.copyfileobj(part, copy, 2**20)
        yield Path(folder, name)
