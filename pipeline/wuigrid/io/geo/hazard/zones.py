"""Read a study's hazard zones, file by file."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

import numpy as np
import shapely

from wuigrid.errors import InputError
from wuigrid.io.downloads.table import is_address, named_sources
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.hazard.columns import CLASS_COLUMNS, ClassColumns, may_tell_class
from wuigrid.io.geo.hazard.scale import CLASSES, HOW_TO_NAME, Scale
from wuigrid.io.geo.polygons import read_polygons
from wuigrid.io.geo.sources import RASTER_SUFFIXES, TABLE_SUFFIXES, VECTOR_SUFFIXES, GeoInput, data_files


@dataclass(frozen=True)
class ZoneOptions:
    scale: str | Mapping[str, str] | None = None
    column: str | None = None
    filters: tuple[str, ...] = ()  # by which downloads leave polygons out

    @staticmethod
    def of(inputs: Mapping[str, Any], sources: Iterable[str]) -> "ZoneOptions":
        """From a study's `inputs`, and what it gives as `hazard_zones`."""
        named, filters = named_sources(inputs.get("downloads")), set()
        for source in sources:
            address, where = (named[source].address, named[source].where) if source in named else (source, "")
            filters.update(parse_qs(urlsplit(address).query).get("where", [where]) * is_address(address))
        applied = sorted(where for where in filters if not re.fullmatch(r"|1 ?= ?1", where))
        return ZoneOptions(inputs.get("hazard_zones_scale"), inputs.get("hazard_zones_column"), (*applied,))


class HazardZones:
    """Streams a layer, as a state's has tens of millions of corners. Its totals hold once it is read."""

    def __init__(self, source: GeoInput, options: ZoneOptions | None = None) -> None:
        self._options = options = options or ZoneOptions()
        self._scale = Scale(options.scale) if options.scale else None
        rasters = [path for path in source.paths if self._is_raster(replace(source, paths=[path]))]
        self._rasters = replace(source, paths=rasters)
        self._polygons = replace(source, paths=[path for path in source.paths if path not in rasters])
        if options.column and not self._polygons.paths:
            raise InputError(
                f"inputs.hazard_zones_column has no effect on a raster, as {source} is. Remove it."
            )
        self.warnings: list[str] = []
        self.counts = dict.fromkeys(CLASSES, 0)  # of polygons
        self.classes: set[str] = set()
        self.box = np.array([np.inf, np.inf, -np.inf, -np.inf])

    def _is_raster(self, source: GeoInput) -> bool:
        """Tables and JSON beside a raster are its metadata."""
        found = {file.suffix for file in data_files(source, VECTOR_SUFFIXES | RASTER_SUFFIXES)}
        if not found & RASTER_SUFFIXES:
            return False
        if not found & VECTOR_SUFFIXES - TABLE_SUFFIXES - {".json"}:
            return self._scale is not None or not found & VECTOR_SUFFIXES
        if self._scale:
            raise InputError(f"{Path(source.paths[0])} holds both rasters and other layers. Name one file.")
        return False

    def batches(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Polygons and their levels."""
        if not self._polygons.paths:
            return
        column, n_blank, files = self._options.column, 0, dict[str, ClassColumns]()
        reader = FeatureReader(self._polygons, {column: []} if column else CLASS_COLUMNS)
        reader.warnings, reader.also = self.warnings, lambda name: not column and may_tell_class(name)
        for label, batch in read_polygons(reader):
            if column and column not in batch.columns:
                raise InputError(f"{label} has no column {column!r}. Mend inputs.hazard_zones_column.")
            columns = batch.columns.set_axis(["hazard_class"], axis=1) if column else batch.columns
            levels = files.setdefault(label, ClassColumns(label, self._scale)).levels(columns)
            n_blank += int(np.count_nonzero(levels < 0))
            levels = np.maximum(levels, 0)
            for level, name in enumerate(CLASSES):
                self.counts[name] += int(np.count_nonzero(levels == level))
            self._include(shapely.total_bounds(batch.shapes), levels)
            yield batch.shapes, levels
        for label, file in files.items():
            for name in file.found:
                self._polygons.tell(f"{label}: classes read from {name}")
        if assumed := sorted({name for file in files.values() for name in file.assumed}):
            self.warnings.append(
                f"The bare codes of {self._polygons}, in {column or ', '.join(assumed)}, were taken for "
                f"CAL FIRE's, where 3 is Very High. On other scales 3 is moderate. {HOW_TO_NAME}"
            )
        if n_blank:
            self.warnings.append(f"Polygons of {self._polygons} with no class count as unzoned: {n_blank:,}.")

    def sample_rasters(
        self, longitude: np.ndarray, latitude: np.ndarray, point_levels: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Raise each point's level to its cell's. Yields polygons for the maps, and their levels."""
        for file in data_files(self._rasters, RASTER_SUFFIXES):
            # rasterio is slow to import
            from wuigrid.io.geo.hazard.raster import drawn, levels_of
            from wuigrid.io.geo.rasters.lookup import open_raster

            with open_raster(file, self._rasters, "hazard classes") as raster:
                if self._scale is None:
                    raise InputError(f"{file.label} is a raster, whose codes name no scale. {HOW_TO_NAME}")
                self._rasters.tell(f"{file.label}: a raster, read on inputs.hazard_zones_scale")
                levels = levels_of(raster.at(longitude, latitude), self._scale, file.label)
                np.maximum(point_levels, levels, out=point_levels)
                self._include(raster.box, levels)
                if len(longitude):
                    box = np.array([longitude.min(), latitude.min(), longitude.max(), latitude.max()])
                    for shapes, levels in drawn(raster, self._scale, file.label, box):
                        self._include(self.box, levels)
                        yield shapes, levels

    def _include(self, box: np.ndarray, levels: np.ndarray) -> None:
        self.box = np.append(np.minimum(self.box, box)[:2], np.maximum(self.box, box)[2:])
        self.classes.update(CLASSES[level] for level in np.unique(levels) if level >= 0)
