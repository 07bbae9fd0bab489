"""Find the unit of a raster's heights, wherever its publisher put it."""

import re
from collections.abc import Iterator
from pathlib import Path

import rasterio
from pyproj import CRS

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.crs import parse_crs
from wuigrid.io.geo.rasters.files import format_of, mosaic_of, open_dataset

METRES_PER = {"ft": 0.3048, "dm": 0.1, "cm": 0.01, "mm": 0.001, "m": 1.0}  # a survey foot is 2 ppm longer
MAX_SIDE_FILE_BYTES = 4 * 2**20

_SPELLINGS = {
    "ft": r"(?<![a-z])(us)?ft|foot|feet",
    "dm": r"^dm\b|decimet",
    "cm": r"^cm\b|centimet",
    "mm": r"^mm\b|millimet",
    "m": r"^m\b|^met(er|re)",
}
_TAG_OF_A_UNIT = re.compile(r"(?i)((vertical|elevation|z)[_ ]?)?unit(s|type)?")
_IN_A_SIDE_FILE = [
    re.compile(r"<altunits[^>]*>\s*([^<]{1,40})"),  # FGDC metadata
    re.compile(r"(?im)^zunits[ \t]+(\w+)"),  # ArcInfo's .prj, which says NO where it does not know
    re.compile(r'(?s)VERT_?CS\[.{0,500}?UNIT\["([^"]{1,40})"'),  # the vertical system in a .prj of WKT
]


def stated_unit(file: DataFile, data: rasterio.DatasetReader, band: int, sides: list[Path]) -> str | None:
    """A key of `METRES_PER`, from the band, the vertical system, a side file or a mosaic's tiles."""
    unit = next(filter(None, map(_unit_named, _statements(data, band, sides))), None)
    if unit is None and format_of(file) == "VRT":
        return _unit_of_tiles(file)
    return unit


def vertical_unit(crs: CRS) -> str | None:
    return next((_unit_named(axis.unit_name) for axis in crs.axis_info if axis.direction == "up"), None)


def is_laid_out_in_feet(crs: CRS) -> bool:
    """As the State Plane systems are. Heights on them are often feet, but reprojecting leaves metres."""
    return any(_unit_named(axis.unit_name) == "ft" for axis in crs.axis_info[:1])


def _unit_named(text: str) -> str | None:
    plain = text.strip().lower()
    return next((unit for unit, spelling in _SPELLINGS.items() if re.search(spelling, plain)), None)


def _statements(data: rasterio.DatasetReader, band: int, sides: list[Path]) -> Iterator[str]:
    """All that may name the unit, the nearest to the cells first."""
    yield data.units[band - 1] or ""
    yield from (value for name, value in data.tags(band).items() if _TAG_OF_A_UNIT.fullmatch(name))
    if data.crs:
        yield vertical_unit(parse_crs(data.crs.to_wkt(), data.name)) or ""
    for side in sides:
        if side.suffix.lower() in (".xml", ".prj"):
            with side.open("rb") as stream:
                text = stream.read(MAX_SIDE_FILE_BYTES).replace(b"\0", b"").decode("latin-1")
            yield from (found[1] for pattern in _IN_A_SIDE_FILE if (found := pattern.search(text)))


def _unit_of_tiles(file: DataFile) -> str | None:
    """`gdalbuildvrt` does not copy its tiles' unit."""
    mosaic, tiles = mosaic_of(file)
    if mosaic.rescales:
        return None
    units = set()
    for tile in tiles.values():
        with open_dataset(tile) as (data, sides):
            units.add(stated_unit(tile, data, 1, sides) if data.count else None)
    if len(units - {"m", None}) and len(units) > 1:
        raise InputError(
            f"{file.label} joins tiles that do not all state the same unit of height. Name the tiles instead."
        )
    return next(iter(units - {None}), None)
