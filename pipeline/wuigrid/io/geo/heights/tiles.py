"""Open each raster of `inputs.elevation`, with the unit of its heights."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.heights.fill import GAP_CODES
from wuigrid.io.geo.heights.units import is_laid_out_in_feet, stated_unit, vertical_unit
from wuigrid.io.geo.rasters.files import format_of, mosaic_of, open_dataset
from wuigrid.io.geo.rasters.formats import HEIGHT_SUFFIXES, TIFF_SUFFIXES
from wuigrid.io.geo.rasters.lookup import Raster
from wuigrid.io.geo.sources import GeoInput, data_files


@dataclass(frozen=True)
class Tile:
    raster: Raster
    label: str
    stated_unit: str | None

    @property
    def may_be_feet(self) -> bool:
        """Whether it states no unit, and lies on a plane that is measured in feet."""
        return self.stated_unit is None and is_laid_out_in_feet(self.raster.crs)


def tiles_of(source: GeoInput) -> Iterator[Tile]:
    """Each is open until the next is asked for. A file that a `.vrt` points at is read through that alone."""
    passed_over = _passed_over(source)
    for file in data_files(source, HEIGHT_SUFFIXES):
        if file.label not in passed_over:
            with _opened(file, source) as tile:
                yield tile


def _passed_over(source: GeoInput) -> set[str]:
    """The labels of mosaics' tiles, and of what merely lies beside GeoTIFFs and is no map of heights."""
    labels, unreadable, has_geotiffs = set[str](), {}, False
    for file in data_files(source, HEIGHT_SUFFIXES):
        if file.suffix in TIFF_SUFFIXES:
            has_geotiffs = True
            continue
        try:
            with _opened(file, source):
                if format_of(file) == "VRT":
                    labels |= {tile.label for tile in mosaic_of(file)[1].values()}
        except InputError as error:
            if Path(file.label) in map(Path, source.paths):
                raise
            unreadable[file.label] = error
    for fault in unreadable.values():
        if not has_geotiffs:
            raise fault
        source.tell(f"passed over: {fault}")
    return labels | set(unreadable)


@contextmanager
def _opened(file: DataFile, source: GeoInput) -> Iterator[Tile]:
    with open_dataset(file) as (data, sides):
        raster = Raster(data, sides, file.label, source, "heights", GAP_CODES)
        if raster.cell_type in ("uint8", "int8"):
            raise InputError(
                f"{file.label} has one byte a cell, so it is a picture such as a hillshade. Give heights."
            )
        unit = stated_unit(file, data, raster.band, sides) or vertical_unit(raster.crs)
        yield Tile(raster, file.label, unit)
