"""From what a study gives as an input to local files, each with its checksum."""

import hashlib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from wuigrid.errors import InputError
from wuigrid.io.files import checksum, read_json
from wuigrid.io.geo.rasters.formats import HEIGHT_SUFFIXES, side_files
from wuigrid.io.geo.rasters.vrt import tiles_on_disk

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


def located_paths(record: Path | str) -> list[Path]:
    """The local files or folders that `<results>/inputs/<key>.json` lists."""
    record = Path(record).resolve()
    paths = [record.parents[1] / entry["path"] for entry in read_json(record)]
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} is no longer there. Delete {record} and run again to get it anew.")
    return paths


def files_behind(paths: Iterable[Path | str]) -> list[Path]:
    """The files that these paths stand for: all in a folder, and all parts of a shapefile or a raster."""
    files: list[Path] = []
    for path in map(Path, paths):
        if path.is_dir():
            inside = sorted(file.relative_to(path) for file in path.rglob("*") if file.is_file())
            files += [path / file for file in inside if not any(part[0] == "." for part in file.parts)]
        elif path.suffix.lower() == ".shp":
            parts = (each for each in path.parent.iterdir() if each.suffix.lower() in SHAPEFILE_PARTS)
            files += [path, *sorted(part for part in parts if part.stem == path.stem)]
        elif path.suffix.lower() in HEIGHT_SUFFIXES:
            tiles = tiles_on_disk(path) if path.suffix.lower() == ".vrt" else []
            files += [part for raster in (path, *tiles) for part in (raster, *side_files(raster))]
        else:
            files.append(path)
    return files


def described(source: str, path: Path, results: Path) -> dict[str, str]:
    """One entry of an input's record. A path inside the results is relative, so that they can be moved."""
    sums = [checksum(file) for file in files_behind([path])]
    path = path.resolve()
    return {
        "source": source,
        "path": str(path.relative_to(results) if path.is_relative_to(results) else path),
        "sha256": sums[0] if len(sums) == 1 else hashlib.sha256(" ".join(sums).encode()).hexdigest(),
    }


def missing_file_message(file: Path) -> str:
    beside = [each.name for each in file.parent.iterdir()] if file.parent.is_dir() else []
    nearest = get_close_matches(file.name, beside, n=1, cutoff=0.8)
    mend = f"Did you mean {nearest[0]}?" if nearest else "Paths are relative to the file that gives them."
    return f"{file} does not exist. {mend}"
