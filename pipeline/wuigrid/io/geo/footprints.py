"""Reduce footprints to a position, an area, a use, an age and a count of dwellings for each building."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.building_age import YEAR_COLUMNS, years_built
from wuigrid.io.geo.building_use import USE_COLUMNS, UseColumns, may_tell_use
from wuigrid.io.geo.dwellings import DWELLING_COLUMNS, counted_dwellings, stated_counts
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
    dwellings: np.ndarray  # if it is a home

    def __len__(self) -> int:
        return len(self.longitude)

    def __getitem__(self, rows: np.ndarray | slice) -> "Footprints":
        return Footprints(*(values[rows] for values in vars(self).values()))

    @staticmethod
    def none() -> "Footprints":
        measures, codes, counts = np.empty(0), np.empty(0, np.int8), np.empty(0, np.int16)
        return Footprints(measures, measures, measures, codes, codes, codes, counts, counts)

    @staticmethod
    def joined(parts: "list[Footprints]") -> "Footprints":
        return Footprints(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass
class _Doubts:
    strange_uses: set[str] = field(default_factory=set)
    n_merged: int = 0
    n_too_small: int = 0
    n_with_several: int = 0
    n_in_those: int = 0

    def sentences(self, source: GeoInput) -> Iterator[str]:
        if self.strange_uses:
            examples = ", ".join(repr(use[:30]) for use in sorted(self.strange_uses)[:5])
            yield (
                f"Some building uses in {source} were not understood ({examples}) and count as unknown. "
                "Write 'home' or 'other' in a column structure_category to settle them."
            )
        if self.n_with_several:
            yield (
                f"{self.n_with_several:,} buildings of {source} state several dwellings, and count as "
                f"{self.n_in_those:,} homes. If those are whole parcels' counts, add a column parcel_id."
            )
        if self.n_too_small:
            yield (
                f"Buildings of {source} that are too small for their count of dwellings, which may be their "
                f"parcel's, count as one home each: {self.n_too_small:,}."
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
    wanted = USE_COLUMNS | AREA_COLUMNS | YEAR_COLUMNS | DWELLING_COLUMNS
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
    parts, counts, uses, n_rows = [], [], UseColumns(), 0
    for batch in batches:
        if isinstance(batch, Features):
            figures = [*AREA_COLUMNS, *YEAR_COLUMNS, *DWELLING_COLUMNS]
            uses.add(n_rows, batch.columns.drop(columns=figures, errors="ignore"))
            if (stated := stated_counts(batch.columns, label)) is not None:
                counts.append(stated.set_axis(range(n_rows, n_rows + len(stated))))
        parts.append(_reduced(batch, label, doubts) if isinstance(batch, Features) else batch)
        n_rows += len(parts[-1])
    if not n_rows:
        return None
    use, make, business, strange = uses.read(n_rows)
    doubts.strange_uses |= strange
    if uses.names:
        source.tell(f"{label}: uses read from {', '.join(uses.names)}")
    rows = replace(Footprints.joined(parts), use=use, make=make, business=business)
    return _with_dwellings(rows, pd.concat(counts), doubts) if counts else rows


def _with_dwellings(rows: Footprints, stated: pd.DataFrame, doubts: _Doubts) -> Footprints:
    counted = counted_dwellings(stated, rows.use, rows.area_m2, rows.longitude)
    several = counted.dwellings[counted.dwellings > 1]
    doubts.n_too_small += counted.n_too_small
    doubts.n_with_several += len(several)
    doubts.n_in_those += int(several.sum())
    return replace(rows, use=counted.use, dwellings=counted.dwellings)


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
        use, make, business = np.zeros((3, len(area_m2)), np.int8)
        year_built, dwellings = np.zeros(len(area_m2), np.int16), np.ones(len(area_m2), np.int16)
        yield Footprints(
            longitude.copy(), latitude.copy(), area_m2, use, make, business, year_built, dwellings
        )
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
    year_built, dwellings = years_built(features.columns), np.ones(len(shapes), np.int16)
    return Footprints(longitude, latitude, area_m2, untold, untold, untold, year_built, dwellings)


def _stated_m2(columns: pd.DataFrame, label: str) -> np.ndarray:
    for name, m2_per_unit in (("area_m2", 1.0), ("area_ft2", M2_PER_FT2)):
        if name in columns:
            area_m2 = numbers(columns, name, label, allow_text=True).to_numpy() * m2_per_unit
            return np.where(area_m2 > 0, area_m2, np.nan)
    return np.full(len(columns), np.nan)
