"""Fetch an input into a cache that studies and parallel jobs share.

Each download has a folder of its own. The file takes its name only once it is whole and checked, and its
record is written last, so a file with a record can be trusted.
"""

import datetime as dt
import hashlib
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from wuigrid.errors import InputError
from wuigrid.io.downloads.table import TILE, Source, is_address, is_arcgis_layer, named_sources, source_of
from wuigrid.io.files import checksum, read_json, write_json
from wuigrid.settings.withheld import real_address, shown_address

if TYPE_CHECKING:
    from wuigrid.io.downloads.arcgis import Box

RECORD = ".record.json"
Say = Callable[[str], None]


def cache_folder() -> Path:
    """Where all studies keep what is slow to get."""
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "wuigrid"
    return Path(os.environ.get("WUIGRID_CACHE") or usual).resolve()


def is_remote(address: str, table: Path | None = None) -> bool:
    """Whether this is an http(s) address or a name in the table of downloads."""
    return is_address(address) or address in named_sources(table)


def cached(
    address: str, bbox: Sequence[float] | None = None, *, table: Path | None = None, all_rows: bool = False
) -> Path | None:
    """What `fetch` would return, if the cache has it. No server is asked."""
    source = source_of(address, table)
    return _cached(_folder(source, _box(source, bbox), all_rows), source)


def fetch(
    address: str,
    bbox: Sequence[float] | None = None,
    *,
    table: Path | None = None,
    progress: Say | None = None,
    all_rows: bool = False,
) -> Path:
    """The local copy of a file, an ArcGIS layer or a named download, fetched if the cache lacks it.

    `bbox` (west, south, east, north in degrees) limits a layer to the features that touch it; a file comes
    whole. With `all_rows` the other features come too, without their shapes.
    `table` holds a study's own addresses. Progress goes to standard error unless `progress` takes it.
    """
    source = source_of(address, table)
    if TILE in source.address:
        raise InputError(f"{address} is a map in tiles, which only inputs.elevation takes. Give one file.")
    return fetch_source(shown_address(address), source, _box(source, bbox), progress, all_rows)


def fetch_source(
    label: str, source: Source, box: "Box | None" = None, progress: Say | None = None, all_rows: bool = False
) -> Path:
    from filelock import FileLock, Timeout

    say = progress or (lambda line: print(line, file=sys.stderr, flush=True))
    folder = _folder(source, box, all_rows)
    try:
        if path := _cached(folder, source):
            return path
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock")  # the system releases it if its holder is killed
        try:
            lock.acquire(timeout=1)
        except Timeout:
            say(f"{label}: waiting for another job that is downloading it")
            lock.acquire()
        try:
            return _cached(folder, source) or _download(label, source, box, all_rows, folder, say)
        finally:
            lock.release()
    except OSError as error:
        raise InputError(
            f"Could not keep {label} in {folder}: {error.strerror}. Free some space, or set the "
            "environment variable WUIGRID_CACHE to another folder."
        ) from None


def _box(source: Source, bbox: Sequence[float] | None) -> "Box | None":
    return (bbox[0], bbox[1], bbox[2], bbox[3]) if bbox and is_arcgis_layer(source.address) else None


def _folder(source: Source, box: "Box | None", all_rows: bool) -> Path:
    asked: tuple = (real_address(source.address), source.where, box and [*map(float, box)])
    if box and all_rows:
        asked += ("all rows",)
    key = hashlib.sha256(repr(asked).encode())
    return cache_folder() / "downloads" / key.hexdigest()[:16]


def _cached(folder: Path, source: Source) -> Path | None:
    try:
        record = read_json(folder / RECORD)
        path = folder / record["file"]
        untouched = path.stat().st_mtime_ns == record["modified_ns"]
        intact = path.stat().st_size == record["bytes"] and (untouched or checksum(path) == record["sha256"])
    except (OSError, ValueError, KeyError):
        return None
    return path if intact and source.sha256.lower() in ("", record["sha256"]) else None


def _download(label: str, source: Source, box: "Box | None", all_rows: bool, folder: Path, say: Say) -> Path:
    # These import requests, which a run with a full cache never needs.
    from wuigrid.io.downloads.arcgis import LayerTransfer
    from wuigrid.io.downloads.content import file_name, flaw_in
    from wuigrid.io.downloads.transfer import FileTransfer, Progress, TransientError, with_retries

    say(f"Downloading {source.address}")
    part, progress = folder / ".part", Progress(label.rpartition("/")[2] or label, say)
    transfer = FileTransfer(source.address, part, progress)

    def checked_file() -> str:
        transfer.attempt()
        name = file_name([source.address, transfer.final_address], part)
        if flaw := flaw_in(part, name):
            transfer.discard()
            raise TransientError(flaw)
        return name

    if is_arcgis_layer(source.address):
        LayerTransfer(source.address, source.where, box, part, progress, all_rows).run()
        path = folder / f"{'layer' if is_address(label) else file_name([label], part).split('.')[0]}.geojson"
    else:
        path = folder / with_retries(checked_file, source.address, progress)

    sha256 = checksum(part)
    if source.sha256.lower() not in ("", sha256):
        transfer.discard()
        raise InputError(
            f"{source.address} has the checksum {sha256}, not {source.sha256}. If the publisher has issued "
            f"a new version that you want, change sha256 for {label} in the table of downloads."
        )
    part.replace(path)
    transfer.discard()
    record = {
        "source": source.address,
        "where": source.where,
        "bbox": box,
        "file": path.name,
        "bytes": path.stat().st_size,
        "modified_ns": path.stat().st_mtime_ns,
        "sha256": sha256,
        "fetched": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        "credit": source.credit,
        "licence": source.licence,
    }
    write_json(record, folder / RECORD)
    say(f"{progress.name}: done, {path.stat().st_size / 1e6:,.1f} MB")
    return path
