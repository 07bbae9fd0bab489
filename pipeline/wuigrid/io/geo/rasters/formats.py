"""The formats of raster that are read, and the side files that belong to a raster."""

import re
from pathlib import Path, PurePath

TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
TIFF_SUFFIXES = {".tif", ".tiff"}
HEIGHT_SUFFIXES = TIFF_SUFFIXES | {".vrt", ".asc", ".hgt", ".img"}
HEAD_BYTES = 1024

# World files, coordinate systems, metadata, and the cells of an ERDAS file over 2 GB.
_IN_PLACE_OF_THE_SUFFIX = (".tfw", ".tifw", ".tiffw", ".wld", ".prj", ".aux", ".xml", ".ige")
_AFTER_THE_SUFFIX = (".aux.xml", ".xml", ".msk")
_ASCII_GRID = re.compile(rb"(?i)\s*(ncols|nrows|[xy]ll(corner|center)|cellsize)\s")


def driver_of(head: bytes, suffix: str) -> str | None:
    """GDAL's name for the format of a file that starts with `head`. Only SRTM's tiles have no header."""
    if head.startswith(TIFF_MAGIC):
        return "GTiff"
    if head.startswith(b"EHFA_HEADER_TAG"):
        return "HFA"
    if b"<VRTDataset" in head:
        return "VRT"
    if _ASCII_GRID.match(head):
        return "AAIGrid"
    return "SRTMHGT" if suffix == ".hgt" else None


def side_endings(raster: PurePath) -> list[str]:
    """What follows a raster's stem in the names of its side files, in lower case."""
    return [*_IN_PLACE_OF_THE_SUFFIX, *(raster.suffix.lower() + ending for ending in _AFTER_THE_SUFFIX)]


def side_files(raster: Path) -> list[Path]:
    """The side files that lie beside a raster on disk."""
    found = []
    for ending in side_endings(raster):
        as_the_raster = ending.replace(raster.suffix.lower(), raster.suffix, 1)
        spellings = (raster.with_name(raster.stem + each) for each in (ending, as_the_raster, ending.upper()))
        found += [path for path in spellings if path.is_file()][:1]
    return found
