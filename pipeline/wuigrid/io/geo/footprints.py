"""Reduce footprints, in any format, to a position, an area, a use and an age for each building."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.building_age import YEAR_COLUMNS, years_built
from wuigrid.io.geo.building_use import USE_COLUMNS, UseColumns, may_tell_use
from wuigrid.io.geo.features import FeatureReader, Features
from wuigrid.io.geo.geojson.lines import NotLinewise, read_lines
from wuigrid.io.geo.sources import GeoInput, nothing_read
from wuigrid.io.tables.reader import numbers

BATCH_ROWS = 32_768
M2_PER_FT2 = 0.3048**2
MAX_SPAN_DEGREES = 0.005  # about 500 m; parts that lie farther apart are not one building
AREA_COLUMNS = {
    "area_m2": ["footprint_m2", "area_in_meters", "area_sqm", "sqmeters"],
    "area_ft2": ["footprint_ft2", "area_sqft", "sqfeet", "ftprntsqft"],
}
EQUATOR_RADIUS_M, ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669437999014  # WGS 84


@dataclass(frozen=True)
class Footprints:
    """Buildings of one file or batch. The position is NaN where unreadable, and the area where unknown."""

    longitude: np.ndarray
    latitude: np.ndarray
    area_m2: np.ndarray
    use: np.ndarray
    make: np.ndarray
    business: np.ndarray
    year_built: np.ndarray

    def __len__(self) -> int:
        return len(self.longitude)

    def __getitem__(self, rows: np.ndarray | slice) -> "Footprints":
        return Footprints(*(values[rows] for values in vars(self).values()))

    @staticmethod
    def joined(parts: "list[Footprints]") -> "Footprints":
        return Footprints(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass
class _Doubts:
    strange_uses: set[str] = field(default_factory=set)
    n_merged: int = 0

    def sentences(self, source: GeoInput) -> Iterator[str]:
        if self.strange_uses:
            examples = ", ".join(repr(use[:30]) for use in sorted(self.strange_uses)[:5])
            yield (
                f"Some building uses in {source} were not understood ({examples}) and count as unknown. "
                "Write 'home' or 'other' in a column structure_category to settle them."
            )
        if self.n_merged:
            yield (
                f"Rows of {source} with parts some 500 m or more apart count as one building each: "
                f"{self.n_merged:,}. If the layer was dissolved, split it into single parts."
            )


def read_footprints(
    source: GeoInput, progress: Callable[[str], None] = lambda _: None
) -> tuple[dict[str, Footprints], list[str]]:
    """The buildings of each file by its label, and warnings."""
    wanted = USE_COLUMNS | AREA_COLUMNS | YEAR_COLUMNS
    reader = FeatureReader(source, wanted, ("Polygon", "Point"), BATCH_ROWS, also=may_tell_use)
    files: dict[str, Footprints] = {}
    doubts = _Doubts()
    for file in reader.files():
        try:
            rows = _gathered(_streamed(file, reader, progress), file.label, source, doubts)
        except NotLinewise:
            rows = _gathered(reader.batches(file), file.label, source, doubts)
        if rows:
            files[file.label] = rows
            progress(f"{file.label}: {len(rows):,} rows")
    if not files:
        raise nothing_read(source, "buildings")
    return files, [*reader.warnings, *doubts.sentences(source)]


def _gathered(
    batches: Iterable[Features | Footprints], label: str, source: GeoInput, doubts: _Doubts
) -> Footprints | None:
    parts, uses, n_rows = [], UseColumns(), 0
    for batch in batches:
        if isinstance(batch, Features):
            uses.add(n_rows, batch.columns.drop(columns=[*AREA_COLUMNS, *YEAR_COLUMNS], errors="ignore"))
        parts.append(_reduced(batch, label, doubts) if isinstance(batch, Features) else batch)
        n_rows += len(parts[-1])
    if not n_rows:
        return None
    use, make, business, strange = uses.read(n_rows)
    doubts.strange_uses |= strange
    if uses.names:
        source.tell(f"{label}: uses read from {', '.join(uses.names)}")
    return replace(Footprints.joined(parts), use=use, make=make, business=business)


def _streamed(
    file: DataFile, reader: FeatureReader, progress: Callable[[str], None]
) -> Iterator[Features | Footprints]:
    def is_needed(name: str, value: Any) -> bool:
        return bool(reader.match([name])) or (may_tell_use(name) and isinstance(value, str | None))

    if reader.source.crs or reader.source.layer:
        raise NotLinewise
    n_rows = 0
    for lines in read_lines(file, is_needed):
        longitude, latitude, square_degrees = lines.rings.T
        area_m2 = square_degrees * _m2_per_square_degree(latitude)
        untold = (np.zeros(len(area_m2), kind) for kind in (np.int8, np.int8, np.int8, np.int16))
        yield Footprints(longitude.copy(), latitude.copy(), area_m2, *untold)
        if lines.features:
            yield reader.parsed_geojson(lines.features, file.label)
        before, n_rows = n_rows, n_rows + len(area_m2) + len(lines.features)
        if n_rows // 10**6 > before // 10**6:
            progress(f"{file.label}: {n_rows // 10**6} million buildings so far")
    reader.source.tell(f"{file.label}: GeoJSON, one feature a line")


def _m2_per_square_degree(latitude: np.ndarray) -> np.ndarray:
    """The ellipsoid's area element, which is as good as constant across a building."""
    angle = np.radians(latitude)
    flattening = (1 - ECCENTRICITY_SQUARED) / (1 - ECCENTRICITY_SQUARED * np.sin(angle) ** 2) ** 2
    return np.radians(EQUATOR_RADIUS_M) ** 2 * flattening * np.cos(angle)


def _reduced(features: Features, label: str, doubts: _Doubts) -> Footprints:
    shapes = features.shapes.copy()
    is_line = (shapely.get_dimensions(shapes) == 1) & ~shapely.is_closed(shapes)
    shapes[is_line | ~np.isfinite(shapely.length(shapes)) | shapely.is_empty(shapes)] = None
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure")
    longitude, latitude = shapely.bounds(shapely.centroid(shapes)).T[:2]
    area_m2 = shapely.area(shapes) * _m2_per_square_degree(np.where(np.abs(latitude) <= 90, latitude, 0))
    is_outline = shapely.get_dimensions(features.shapes) == 2
    west, south, east, north = shapely.bounds(shapes[shapely.get_num_geometries(shapes) > 1]).T
    doubts.n_merged += int((np.maximum(east - west, north - south) > MAX_SPAN_DEGREES).sum())
    area_m2 = np.where(is_outline, area_m2, _stated_m2(features.columns, label))
    untold = np.zeros(len(shapes), np.int8)  # until the whole file is read
    return Footprints(longitude, latitude, area_m2, untold, untold, untold, years_built(features.columns))


def _stated_m2(columns: pd.DataFrame, label: str) -> np.ndarray:
    for name, m2_per_unit in (("area_m2", 1.0), ("area_ft2", M2_PER_FT2)):
        if name in columns:
            area_m2 = numbers(columns, name, label, allow_text=True).to_numpy() * m2_per_unit
            return np.where(area_m2 > 0, area_m2, np.nan)
    return np.full(len(columns), np.nan)
