"""Find the data files of one input among files, folders and archives."""

import codecs
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import Allowance, DataFile, as_utf8, gzip_member, zip_members
from wuigrid.io.geo.rasters.formats import TIFF_SUFFIXES
from wuigrid.io.inputs import located_paths

MAX_NESTING = 3
JSON_SUFFIXES = {".geojson", ".json", ".geojsonl", ".geojsons", ".geojsonseq", ".jsonl", ".ndjson"}
PARQUET_SUFFIXES = {".parquet", ".geoparquet"}
GDAL_SUFFIXES = {".shp", ".gpkg", ".fgb", ".gdb", ".kml"}
OSM_SUFFIXES = {".osm", ".pbf"}
TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx"}
RASTER_SUFFIXES = TIFF_SUFFIXES  # of hazard and wind; heights come in more formats
ARCHIVE_SUFFIXES = {".zip", ".gz", ".kmz"}
VECTOR_SUFFIXES = JSON_SUFFIXES | PARQUET_SUFFIXES | GDAL_SUFFIXES | OSM_SUFFIXES | TABLE_SUFFIXES


@dataclass(frozen=True)
class GeoInput:
    """One key under `inputs:`, with its local files or folders, and `<key>_crs`, `_layer` and `_unit`."""

    key: str
    paths: Sequence[Path]
    crs: str | None = None
    layer: str | None = None
    tell: Callable[[str], None] = lambda _: None  # hears how each file was understood
    unit: str | None = None

    @staticmethod
    def located(record: Path | str, options: Mapping[str, str | None]) -> "GeoInput":
        """From `<results>/inputs/<key>.json`, and the study's settings under `inputs:`."""
        key = Path(record).stem
        crs, layer, unit = (options.get(f"{key}_{option}") for option in ("crs", "layer", "unit"))
        return GeoInput(key, located_paths(record), crs, layer, unit=unit)

    def __str__(self) -> str:
        names = [Path(path).name for path in self.paths]
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        return f"inputs.{self.key} ({', '.join(names[:3])}{more})"


def data_files(
    source: GeoInput, suffixes: set[str] = VECTOR_SUFFIXES, *, all_tables: bool = False
) -> Iterator[DataFile]:
    """Yield each data file once. One from an archive can be read only until the next is asked for.

    Tables that lie in a zip beside other data are taken for its notes, unless `all_tables` count.
    """
    side_files = set() if all_tables else TABLE_SUFFIXES
    paths = [found for path in source.paths for found in _on_disk(Path(path), source.key, suffixes)]
    for path in {path.resolve(): path for path in paths}.values():
        try:
            yield from _unpacked(DataFile.at(path, str(path)), suffixes, side_files, Allowance(path))
        except PermissionError:
            raise InputError(f"{path} may not be read. Change its permissions.") from None


def nothing_read(source: GeoInput, what: str) -> InputError:
    where = f" in the layer {source.layer!r}" if source.layer else ""
    return InputError(
        f"{source} holds no {what}{where}. Check that it is the right file, and export it again."
    )


def _on_disk(path: Path, key: str, suffixes: set[str]) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path} does not exist. Mend inputs.{key}.")
    if path.is_file() or path.suffix.lower() == ".gdb":
        return [path]
    names = [found.relative_to(path).as_posix() for found in path.rglob("*") if found.is_file()]
    return [path / name for name in _data_names(names, suffixes, str(path), side_files=set())]


def _data_names(names: list[str], suffixes: set[str], label: str, side_files: set[str]) -> list[str]:
    """The data among a folder's files. `side_files` and .txt may be mere notes, and count only if alone."""
    found: dict[str, str] = {}
    for name in names:
        path = PurePosixPath(name)
        if any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts):
            continue
        path = next((parent for parent in path.parents if parent.suffix.lower() == ".gdb"), path)
        if path.suffix.lower() in suffixes | ARCHIVE_SUFFIXES:
            found[str(path)] = path.suffix.lower()
    if not found:
        raise InputError(f"{label} holds no file to read. Give one of {', '.join(sorted(suffixes))}.")
    doubt = {name: (suffix in side_files) + (suffix == ".txt") for name, suffix in found.items()}
    least = min(doubt.values())
    return sorted(name for name in found if doubt[name] == least)


def _unpacked(
    file: DataFile, suffixes: set[str], side_files: set[str], allowance: Allowance, depth: int = 0
) -> Iterator[DataFile]:
    magic = file.head(4)
    is_zip = magic in (b"PK\3\4", b"PK\5\6") and file.suffix != ".xlsx"
    if is_zip or magic.startswith(b"\x1f\x8b"):
        if depth == MAX_NESTING:
            raise InputError(f"{file.label} lies more than {MAX_NESTING} archives deep. Unpack it first.")
        choose = partial(_data_names, suffixes=suffixes, label=file.label, side_files=side_files)
        with file.on_disk() as path:
            members = (
                zip_members(file.label, path, allowance, choose)
                if is_zip
                else [gzip_member(file.label, path, allowance)]
            )
            for member in members:
                yield from _unpacked(member, suffixes, side_files, allowance, depth + 1)
    elif file.suffix in (".zip", ".kmz"):
        raise InputError(f"{file.label} is not a zip archive. Download or pack it again.")
    elif file.suffix in JSON_SUFFIXES and magic.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        with as_utf8(file) as copy:
            yield copy
    else:
        yield file
