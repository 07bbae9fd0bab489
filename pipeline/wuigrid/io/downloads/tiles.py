"""Fetch those tiles of a worldwide map, one degree each, at or near some points."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wuigrid.errors import InputError, NotOnServerError
from wuigrid.io.downloads.cache import Say, fetch_source
from wuigrid.io.downloads.table import TILE, is_address, named_sources, source_of
from wuigrid.settings.withheld import real_address

KM_PER_DEGREE = 111.0
EDGE_DEGREES = 0.001  # Copernicus's tiles are offset by half a cell, so a point this near may lie next door


def is_tiled(address_or_name: str, table: Path | None = None) -> bool:
    """Whether `fetch_tiles` is the way to get this. False for a local path."""
    known = is_address(address_or_name) or address_or_name in named_sources(table)
    return known and TILE in source_of(address_or_name, table).address


def tile_names(longitude: Iterable[float], latitude: Iterable[float], within_km: float = 0) -> list[str]:
    """As Copernicus names them, by the south-west corner: `N39_00_W122_00`."""
    corners: set[tuple[int, int]] = set()
    up = within_km / KM_PER_DEGREE
    for x, y in zip(longitude, latitude, strict=True):
        right = up / math.cos(math.radians(min(abs(y) + up, 89)))
        easts = ((east + 180) % 360 - 180 for east in _whole_degrees(x, right))
        corners.update(itertools.product(_whole_degrees(y, up), easts))
    return [
        f"{'S' if north < 0 else 'N'}{abs(north):02}_00_{'W' if east < 0 else 'E'}{abs(east):03}_00"
        for north, east in sorted(corners)
    ]


def _whole_degrees(middle: float, reach: float) -> range:
    return range(math.floor(middle - reach - EDGE_DEGREES), math.floor(middle + reach + EDGE_DEGREES) + 1)


def fetch_tiles(
    address_or_name: str,
    longitude: Iterable[float],
    latitude: Iterable[float],
    *,
    within_km: float = 0,
    table: Path | None = None,
    progress: Say | None = None,
) -> list[Path]:
    """Local copies of the tiles. One that the server does not have is sea, and is left out."""
    source, names = source_of(address_or_name, table), tile_names(longitude, latitude, within_km)
    if source.sha256:
        raise InputError(f"{address_or_name} is many files, so no one sha256 fits. Remove it from {table}.")
    paths = []
    for name in names:
        tile = replace(source, address=real_address(source.address).replace(TILE, name))
        try:
            paths.append(fetch_source(name, tile, progress=progress))
        except NotOnServerError:
            continue
    if names and not paths:
        raise InputError(
            f"The server has no tile for any community, such as {source.address.replace(TILE, names[0])}. "
            "Correct the address, or download the data yourself and give the files as the input."
        )
    return paths
