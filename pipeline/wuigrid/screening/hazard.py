"""Give every building the hazard class of the zone that it stands in."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from wuigrid.errors import InputError
from wuigrid.io.files import read_json, whole_file
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.hazard import CLASSES, UNCOVERED, HazardZones, ZoneOptions
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.geometry.misplaced import likely_slip, mend_for
from wuigrid.screening.geometry.overlay import Overlay
from wuigrid.screening.geometry.samples import spread_over
from wuigrid.screening.store import load_columns, save_columns

_GEOPARQUET = {
    "version": "1.0.0",
    "primary_column": "geometry",
    "columns": {"geometry": {"encoding": "WKB", "geometry_types": []}},  # in degrees, the format's default
}
_MAP_SCHEMA = pa.schema(
    {"hazard_class": pa.string(), "geometry": pa.binary()}, {"geo": json.dumps(_GEOPARQUET)}
)


@dataclass(frozen=True)
class ZoneMap:
    """`inputs.hazard_zones`, and how it is to be read."""

    source: GeoInput
    options: ZoneOptions | None = None

    @staticmethod
    def located(record: Path | str, inputs: Mapping[str, Any]) -> "ZoneMap":
        options = ZoneOptions.of(inputs, (entry["source"] for entry in read_json(Path(record))))
        return ZoneMap(GeoInput.located(record, inputs), options)

    def shares(self, shapes: np.ndarray, classes: Sequence[str]) -> np.ndarray:
        """The share of each polygon that lies in these classes. A point's is 0 or 1."""
        if not len(shapes):
            return np.empty(0)
        longitude, latitude, owner = spread_over(shapes)
        overlay, zones = Overlay(longitude, latitude), HazardZones(self.source, self.options)
        levels = np.full(len(owner), UNCOVERED, np.int8)
        for polygons, polygon_levels in zones.batches():
            overlay.raise_to(levels, polygons, polygon_levels)
        for _ in zones.sample_rasters(longitude, latitude, levels):
            pass  # it raises the levels as it goes
        in_classes = np.isin(levels, [CLASSES.index(name) for name in classes])
        return np.bincount(owner, in_classes) / np.bincount(owner)


def write_building_hazard(
    source: GeoInput, files: ScreeningFiles, options: ZoneOptions | None = None
) -> HazardZones:
    """Where zones overlap, the highest class holds. Also saves the zones for the maps."""
    longitude, latitude = load_columns(files.buildings, ["longitude", "latitude"]).values()
    n_buildings = len(longitude)
    if not n_buildings:  # the zones must then meet the communities of the table, and be mapped around them
        longitude, latitude = load_columns(files.given, ["longitude", "latitude"]).values()
    overlay, zones = Overlay(longitude, latitude), HazardZones(source, options)
    building_levels = np.full(len(longitude), UNCOVERED, np.int8)
    with whole_file(files.hazard_zones) as partial, pq.ParquetWriter(partial, _MAP_SCHEMA) as for_maps:
        for shapes, levels in zones.batches():
            overlay.raise_to(building_levels, shapes, levels)
            for_maps.write_table(_zoned(shapes, levels))
        for shapes, levels in zones.sample_rasters(longitude, latitude, building_levels):
            for_maps.write_table(_zoned(shapes, levels))
        _refuse_zones_of_elsewhere(
            source, zones.box, longitude, latitude, "buildings" if n_buildings else "communities"
        )
    notes = {"warnings": zones.warnings, "classes": sorted(zones.classes)}
    notes["filters"] = list(options.filters) if options else []
    save_columns({"hazard_level": building_levels[:n_buildings]}, notes, files.building_hazard)
    return zones


def _zoned(shapes: np.ndarray, levels: np.ndarray) -> pa.Table:
    columns = [np.array(CLASSES)[levels[levels > 0]], shapely.to_wkb(shapes[levels > 0])]
    return pa.table(columns, schema=_MAP_SCHEMA)


def _refuse_zones_of_elsewhere(
    source: GeoInput, box: np.ndarray, longitude: np.ndarray, latitude: np.ndarray, what: str
) -> None:
    def overlap(x: np.ndarray, y: np.ndarray) -> bool:
        return bool(x.min() <= box[2] and y.min() <= box[3] and x.max() >= box[0] and y.max() >= box[1])

    if not overlap(longitude, latitude):
        span = span_in_words(longitude.min(), latitude.min(), longitude.max(), latitude.max())
        otherwise = "Give zones for the same area, or check both coordinate systems."
        raise InputError(
            f"{source} and the {what} do not overlap: the zones span {span_in_words(*box)}, the "
            f"{what} {span}. {mend_for(likely_slip(longitude, latitude, overlap), otherwise)}"
        )
