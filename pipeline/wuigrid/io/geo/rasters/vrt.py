"""Read the XML of a GDAL virtual raster (`.vrt`), which may only be a mosaic of local files.

GDAL would follow a `.vrt` to any address, and through any of its drivers. So it never sees the user's text,
but a copy that holds known elements alone, in which each tile is a file that has been checked.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from wuigrid.errors import InputError

MAX_BYTES = 32 * 2**20  # a tile takes about 500
MAX_NESTING = 4
EXPORT_IT = "Export it as a GeoTIFF."

_RECTANGLE = {"xOff", "yOff", "xSize", "ySize"}
_RESCALING = {"ScaleOffset", "ScaleRatio"}
_WITHOUT_ATTRIBUTES = {
    *("GeoTransform", "NoDataValue", "HideNoDataValue", "UnitType", "Offset", "Scale", "MaskBand"),
    *("SourceBand", "NODATA", "UseMaskBand", *_RESCALING),
}
_ATTRIBUTES_OF: dict[str, set[str]] = {name: set() for name in _WITHOUT_ATTRIBUTES} | {
    "VRTDataset": {"rasterXSize", "rasterYSize"},
    "SRS": {"dataAxisToSRSAxisMapping", "coordinateEpoch"},
    "VRTRasterBand": {"dataType", "band", "blockXSize", "blockYSize"},
    "SimpleSource": {"resampling", "name"},
    "ComplexSource": {"resampling", "name"},
    "AveragedSource": {"resampling", "name"},
    "SourceFilename": {"relativeToVRT", "shared"},
    "SourceProperties": {"RasterXSize", "RasterYSize", "DataType", "BlockXSize", "BlockYSize"},
    "SrcRect": _RECTANGLE,
    "DstRect": _RECTANGLE,
}
# These change no cell's value, so the copy does without them.
_DROPPED = {
    *("Metadata", "Description", "ColorInterp", "ColorTable", "CategoryNames", "Histograms"),
    *("GDALRasterAttributeTable", "Overview", "OverviewList"),
}
# GDAL's virtual file systems, a Windows share, an address or a driver's prefix, and XML in place of a name.
_NOT_A_LOCAL_FILE = re.compile(r"(?i)^/vsi|^//|^[^/]{2,}:|<")


class Mosaic:
    """The checked XML of one `.vrt`."""

    def __init__(self, content: bytes, label: str) -> None:
        self._root = _parsed(content, label)
        _keep_known(self._root, label)
        for name in self.tile_names:
            if _NOT_A_LOCAL_FILE.search(name):
                raise InputError(
                    f"{label} points at {name[:80]!r}, which is not a local file. "
                    "Download the tiles, and name them or build the .vrt from them."
                )

    @property
    def tile_names(self) -> list[str]:
        """Each tile's path, which is absolute or starts from the folder of the `.vrt`."""
        return list(dict.fromkeys(map(_name_in, self._root.iter("SourceFilename"))))

    @property
    def rescales(self) -> bool:
        """Whether it multiplies its tiles' values, which may turn them into another unit."""
        return any(element.tag in _RESCALING for element in self._root.iter())

    def with_tiles(self, tiles: dict[str, str]) -> bytes:
        """The XML for GDAL, with each tile's name replaced by what `tiles` has for it."""
        root = ElementTree.fromstring(ElementTree.tostring(self._root))
        for element in root.iter("SourceFilename"):
            element.text = tiles[_name_in(element)]
            element.attrib = {"relativeToVRT": "0"}
        return ElementTree.tostring(root, encoding="utf-8", xml_declaration=False)


def tiles_on_disk(path: Path) -> Iterator[Path]:
    """The files that a `.vrt` points at, through any others. A faulty one is left for its reader to name."""
    seen, waiting = {path.resolve()}, [path]
    while waiting:
        mosaic = waiting.pop()
        try:
            with mosaic.open("rb") as stream:
                names = Mosaic(stream.read(MAX_BYTES), str(mosaic)).tile_names
            tiles = [tile.resolve() for name in names if (tile := mosaic.parent / name).is_file()]
        except (InputError, OSError):
            continue
        for tile in tiles:
            if tile not in seen:
                seen.add(tile)
                yield tile
                if tile.suffix.lower() == ".vrt":
                    waiting.append(tile)


def _name_in(element: ElementTree.Element) -> str:
    return (element.text or "").strip().replace("\\", "/")


def _parsed(content: bytes, label: str) -> ElementTree.Element:
    if b"<!DOCTYPE" in content or b"\0" in content:
        raise InputError(f"{label} is not a .vrt as GDAL writes it. {EXPORT_IT}")
    try:
        return ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{label} is damaged or cut short ({error}). Build it again.") from None


def _keep_known(root: ElementTree.Element, label: str) -> None:
    waiting = [(root, 0)]
    while waiting:
        element, depth = waiting.pop()
        if element.get("subClass") == "VRTSourcedRasterBand":  # the default
            del element.attrib["subClass"]
        if element.tag not in _ATTRIBUTES_OF or depth > 8:
            unknown = [element.tag]
        else:
            unknown = sorted(element.attrib.keys() - _ATTRIBUTES_OF[element.tag])
        if unknown:
            what = element.get("subClass", unknown[0])
            raise InputError(f"{label} is more than a mosaic of files: it uses {what[:40]}. {EXPORT_IT}")
        element[:] = [child for child in element if child.tag not in _DROPPED]
        waiting += [(child, depth + 1) for child in element]
