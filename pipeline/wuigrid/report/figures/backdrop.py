"""What lies under the dots of every printed map. Its layers are one picture, since each is slow to save."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

from wuigrid.io.files import whole_file
from wuigrid.io.results.receipts import is_current, receipt_beside, write_receipt
from wuigrid.report import colours
from wuigrid.report.land.basemap import Basemap, Box
from wuigrid.report.land.ground import SHADOW_INK, SHADOW_OPACITIES, Ground
from wuigrid.report.refresh import files_stamp, fingerprint_of
from wuigrid.report.units import Units

PRINTED_PIXELS = 1100  # about the map's own width in the PNG
# In the order of their codes in the picture of the hazard zones, and then the sea
_SURFACES = (colours.LAND, *colours.HAZARD.values(), colours.SEA)
_SEA_CODE, _N_SHADES = _SURFACES.index(colours.SEA), len(SHADOW_OPACITIES)


@dataclass(frozen=True)
class Backdrop:
    """What all the maps of a report share."""

    basemap: Basemap
    ground: Ground
    units: Units

    @property
    def view(self) -> Box:
        west, south, east, north = self.basemap.view
        x, y, half = (west + east) / 2, (south + north) / 2, max(east - west, north - south) / 2
        return x - half, y - half, x + half, y + half

    @cached_property
    def stamp(self) -> object:
        """Changes when any of it does."""
        results = self.ground.results
        layers = files_stamp([results.hazard_zones_file, results.layout.screening / "counties.parquet"])
        return layers, self.ground.version, self.view

    @property
    def has_sea(self) -> bool:
        return bool((self._codes // _N_SHADES == _SEA_CODE).any())

    @cached_property
    def pixels(self) -> NDArray[np.uint8]:
        """Red, green and blue of land, sea and hazard zones, under the terrain's shadow. North is on top."""
        surfaces = np.array([ImageColor.getrgb(colour) for colour in _SURFACES])[:, None]
        opacity = SHADOW_OPACITIES[:, None] / 255
        palette = np.rint(surfaces * (1 - opacity) + opacity * SHADOW_INK).astype(np.uint8)
        return palette.reshape(-1, 3)[self._codes]

    @cached_property
    def _codes(self) -> NDArray[np.uint8]:
        """Each pixel's surface and shade as one number. They are kept, as a new design does not move them."""
        path = self.ground.results.layout.report_memory / "backdrop.png"
        receipt, fingerprint = receipt_beside(path), fingerprint_of(self.stamp)
        if not is_current(receipt, fingerprint):
            receipt.unlink(missing_ok=True)
            with whole_file(path) as partial:
                Image.fromarray(self._surfaces() * _N_SHADES + self._shades()).save(partial, compress_level=1)
            write_receipt(receipt, fingerprint, [path])
        with Image.open(path) as picture:
            return np.asarray(picture)

    def _surfaces(self) -> NDArray[np.uint8]:
        zones = self._in_view(self.basemap.picture, self.basemap.picture_box, Image.Resampling.NEAREST)
        if not self.basemap.sea:
            return zones
        is_sea = self._in_view(self.basemap.sea, self.basemap.terrain_box, Image.Resampling.NEAREST) > 0
        return np.where(is_sea & (zones == 0), _SEA_CODE, zones)

    def _shades(self) -> NDArray[np.uint8]:
        if not self.basemap.terrain:
            return np.zeros((PRINTED_PIXELS, PRINTED_PIXELS), np.uint8)
        return self._in_view(self.basemap.terrain, self.basemap.terrain_box, Image.Resampling.BILINEAR)

    def _in_view(self, path: Path, box: Box, resampling: Image.Resampling) -> NDArray[np.uint8]:
        """The codes of a picture with a palette, and zero beyond its edges."""
        (west, south, east, north), view = box, self.view
        with Image.open(path) as picture:
            codes = Image.fromarray(np.asarray(picture))
        across, down = codes.width / (east - west), codes.height / (north - south)
        window = (
            (view[0] - west) * across,
            (north - view[3]) * down,
            (view[2] - west) * across,
            (north - view[1]) * down,
        )
        size = (PRINTED_PIXELS, PRINTED_PIXELS)
        return np.asarray(codes.transform(size, Image.Transform.EXTENT, window, resampling))
