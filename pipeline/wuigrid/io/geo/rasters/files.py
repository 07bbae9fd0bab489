"""Open a raster with GDAL, by the one driver of its format and from local files only."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import rasterio
from rasterio._err import CPLE_BaseError
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.rasters import vrt
from wuigrid.io.geo.rasters.formats import HEAD_BYTES, TIFF_MAGIC, driver_of, side_files

READ_ERRORS = (RasterioError, CRSError, CPLE_BaseError, UnicodeError)


@contextmanager
def open_dataset(file: DataFile) -> Iterator[tuple[rasterio.DatasetReader, list[Path]]]:
    """GDAL's data set, and the side files that came with it."""
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        path = stack.enter_context(file.on_disk())
        checked = _Checker(stack).path_of(file, path)
        try:
            with rasterio.open(checked, driver=format_of(file)) as data:
                yield data, side_files(path)
        except READ_ERRORS as error:
            raise unreadable(file.label, str(checked), error) from None


def unreadable(label: str, opened_path: str, error: Exception) -> InputError:
    """GDAL's complaint, about the file as the user knows it."""
    why = str(error.__cause__ or error).replace(opened_path, Path(label).name)[:200]
    return InputError(f"{label} cannot be read ({why}). Download or export it again.")


def format_of(file: DataFile) -> str:
    if driver := driver_of(file.head(HEAD_BYTES), file.suffix):
        return driver
    raise InputError(
        f"{file.label} is not a GeoTIFF, nor a .vrt, .asc, .hgt or .img raster. "
        "Export it as one, or download it again."
    )


def mosaic_of(file: DataFile) -> tuple[vrt.Mosaic, dict[str, DataFile]]:
    """The XML of a `.vrt`, and its tiles by the names that it gives them."""
    mosaic = vrt.Mosaic(file.head(vrt.MAX_BYTES), file.label)
    tiles = {}
    for name in mosaic.tile_names:
        if (tile := file.beside(name)) is None:
            raise InputError(
                f"{file.label} points at {name[:80]!r}, which is not there. "
                "Put the tile where it says, or build the .vrt again."
            )
        tiles[name] = tile
    return mosaic, tiles


class _Checker:
    """Checks all that GDAL will open for one raster. What it unpacks or copies lasts as long as `stack`."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._tiles: dict[str, str] = {}  # by label, so that one which several mosaics share is done once

    def path_of(self, file: DataFile, path: Path, depth: int = 0) -> Path:
        """What GDAL may be given: the file itself, or a safe copy of a `.vrt`."""
        if format_of(file) != "VRT":
            _refuse_side_files_that_point_away(path, file.label)
            return path
        if depth == vrt.MAX_NESTING:
            raise InputError(f"{file.label} points at itself, or lies too many .vrt files deep. Mend it.")
        mosaic, tiles = mosaic_of(file)
        names = {name: self._tile(tile, depth + 1) for name, tile in tiles.items()}
        copy = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="wuigrid-")), "mosaic.vrt")
        copy.write_bytes(mosaic.with_tiles(names))
        return copy

    def _tile(self, tile: DataFile, depth: int) -> str:
        """A name that also tells GDAL which driver to use, as another might take the file for an address."""
        if tile.label not in self._tiles:
            path = self.path_of(tile, self._stack.enter_context(tile.on_disk()), depth).absolute()
            if {"?", "<"} & set(str(path)):
                raise InputError(f"{tile.label} has ? or < in its path, which a .vrt cannot hold. Rename it.")
            self._tiles[tile.label] = f"vrt://{path}?if={format_of(tile)}"
        return self._tiles[tile.label]


def _refuse_side_files_that_point_away(path: Path, label: str) -> None:
    """GDAL opens a mask or an overview with any driver, and an `.aux.xml` may name one anywhere."""
    for ending in (".msk", ".ovr", ".aux.xml"):
        for side in (Path(f"{path}{ending}"), Path(f"{path}{ending.upper()}")):
            if not side.is_file():
                continue
            with side.open("rb") as stream:
                if ending == ".aux.xml":
                    may_point_away = b"overview_file" in stream.read(vrt.MAX_BYTES).lower()
                else:
                    may_point_away = stream.read(4) not in TIFF_MAGIC
            if may_point_away:
                raise InputError(
                    f"{label} has a side file, {side.name}, that may point elsewhere. Remove it."
                )
