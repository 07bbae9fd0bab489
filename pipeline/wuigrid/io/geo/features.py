"""Read shapes and a few named columns from any supported file, in batches and in degrees."""

import codecs
import json
import re
import warnings as python_warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from wuigrid.errors import InputError
from wuigrid.io.geo import cells
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.crs import DEGREES, ToDegrees
from wuigrid.io.geo.gdal_layers import open_layer
from wuigrid.io.geo.geojson.sequence import Feature, read_sequence, starts_sequence
from wuigrid.io.geo.osm.pbf import read_pbf_buildings
from wuigrid.io.geo.osm.xml import read_xml_buildings
from wuigrid.io.geo.sources import GDAL_SUFFIXES, PARQUET_SUFFIXES, TABLE_SUFFIXES, GeoInput, data_files
from wuigrid.io.tables.reader import numbers, plain_name, stream_table

POSITION_COLUMNS = {
    "geometry": ["wkt", "the_geom", "geom", "wkt_geom", "geometry_wkt", "footprint", "shape"],
    "longitude": ["lon", "long", "lng", "intptlong", "intptlon", "prim_long_dec", "x", "point_x", "easting"],
    "latitude": ["lat", "intptlat", "prim_lat_dec", "y", "point_y", "northing"],
}
Columns = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Features:
    """Shapes (None where unreadable), and whichever of the wanted columns the file has, as text."""

    shapes: np.ndarray
    columns: pd.DataFrame


@dataclass
class FeatureReader:
    """Reads the files of one input. `wanted` maps each column's name to its spellings, best first.

    Any other column of text whose name `also` accepts comes under that name, as does one of numbers if
    `also_numbers`.
    """

    source: GeoInput
    wanted: Columns
    kinds: tuple[str, ...] = ("Polygon",)
    batch_rows: int = 2048  # a polygon may have thousands of corners
    warnings: list[str] = field(default_factory=list)
    also: Callable[[str], bool] = lambda _: False
    also_numbers: bool = False
    _n_layers_read: int = 0

    def files(self) -> Iterator[DataFile]:
        """The input's files, for `batches`. A named layer must be in each path, or that would go unread."""
        if not self.source.layer:
            yield from data_files(self.source)
            return
        for path in dict.fromkeys(self.source.paths):
            n_before = self._n_layers_read
            yield from data_files(replace(self.source, paths=[path]))
            if self._n_layers_read == n_before:
                raise InputError(
                    f"{path} has no layer or file named {self.source.layer!r}. Mend "
                    f"inputs.{self.source.key}_layer, which holds for everything that the input lists."
                )

    def batches(self, file: DataFile) -> Iterator[Features]:
        """Nothing comes of a file that lacks the layer which the study names."""
        read = self._reader_of(file)
        if read != self._gdal:
            if self.source.layer and Path(file.name).stem != self.source.layer:
                return
            self._n_layers_read += 1
        with file.on_disk() as path:
            try:
                yield from read(path, file.label)
            except InputError as error:
                raise InputError(str(error).replace(str(path), file.label)) from None
            except NotImplementedError:  # from shapely
                raise InputError(f"{file.label} holds curved outlines. Save it as a GeoPackage.") from None
            except (DataSourceError, DataLayerError, pa.ArrowException, UnicodeError, OSError) as error:
                if getattr(error, "errno", None):
                    raise
                why = str(error).replace(str(path), file.name).split(";")[0].rstrip(". ")[:200]
                raise InputError(
                    f"{file.label} cannot be read ({why}). Download or export it again."
                ) from None

    def _reader_of(self, file: DataFile) -> Callable[[Path, str], Iterator[Features]]:
        head = file.head(2**12)
        text = head.removeprefix(codecs.BOM_UTF8).lstrip(b" \t\r\n\x1e")
        if not text and file.suffix != ".gdb":
            raise InputError(f"{file.label} is empty. Download or export it again.")
        if re.match(rb"<.*<osm[\s>]|<osm[\s>]", text, re.DOTALL) or head[6:15] == b"OSMHeader":
            return self._osm
        if text.startswith(b"<") and b"<!ENTITY" in head:
            raise InputError(f"{file.label} declares XML entities, which are not read. Export it again.")
        if text.startswith(b"<") and file.suffix != ".kml":
            raise InputError(f"{file.label} is a web page or XML, not geodata. Download or export it again.")
        if head.startswith(b"PAR1") or file.suffix in PARQUET_SUFFIXES:
            return self._parquet
        if text.startswith(b"{"):
            with file.open() as stream:
                return self._sequence if starts_sequence(stream) else self._gdal
        if head.startswith((b"SQLite", b"fgb")) or file.suffix in GDAL_SUFFIXES:
            return self._gdal
        if file.suffix in TABLE_SUFFIXES | {""}:
            return self._table
        raise InputError(
            f"{file.label} is in no format that wuigrid reads. "
            "Save it as GeoPackage, shapefile, GeoJSON, GeoParquet or CSV."
        )

    def match(self, names: Iterable[str]) -> dict[str, str]:
        """For each wanted column that is among `names`, its name there."""
        return _match(self.wanted, names)

    def _others(self, names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
        taken = {*taken, *self.wanted}
        return {name: name for name in names if name not in taken and self.also(name)}

    def _to_degrees(self, declared: Any, label: str, columns: Iterable[str]) -> ToDegrees:
        to_degrees = ToDegrees(declared, self.source, label, self.warnings)
        system = to_degrees.crs.name if to_degrees.crs else "taken as degrees"
        self.source.tell(f"{label}: {system}; columns used: {', '.join(columns) or 'none'}")
        return to_degrees

    def parsed_geojson(self, features: list[Feature], label: str) -> Features:
        shapes = cells.shapes_of_geojson([feature.get("geometry") for feature in features])
        properties = [p if isinstance(p := feature.get("properties"), dict) else {} for feature in features]
        present = dict.fromkeys(name for row in properties for name in row)
        names = self.match(present)
        names |= {
            name: name
            for name in self._others(present, names.values())
            if self.also_numbers or any(isinstance(row.get(name), str) for row in properties)
        }
        columns = {
            name: [cells.text_of(row.get(there)) for row in properties] for name, there in names.items()
        }
        to_degrees = ToDegrees(DEGREES, self.source, label, self.warnings)
        return Features(
            to_degrees.shapes(shapes), pd.DataFrame(columns, index=range(len(features)), dtype="str")
        )

    def _sequence(self, path: Path, label: str) -> Iterator[Features]:
        self.source.tell(f"{label}: GeoJSON, one feature a line")
        with path.open("rb") as stream:
            for features in read_sequence(stream, label):
                yield self.parsed_geojson(features, label)

    def _osm(self, path: Path, label: str) -> Iterator[Features]:
        if self.source.key != "footprints":
            raise InputError(
                f"{label} is an OpenStreetMap file, of which only the buildings are read. "
                "Save the layer that you mean as a GeoPackage."
            )
        to_degrees = self._to_degrees(DEGREES, label, ["OpenStreetMap's tags"])
        with path.open("rb") as stream:
            is_pbf = stream.peek(15)[6:15] == b"OSMHeader"
            parts = (
                read_pbf_buildings(path, label, self.batch_rows)
                if is_pbf
                else [read_xml_buildings(stream, label)]
            )
            for shapes, tags in parts:
                names = {there: name for name, there in self.match(tags).items()}
                yield Features(to_degrees.shapes(shapes), tags.rename(columns=names))

    def _gdal(self, path: Path, label: str) -> Iterator[Features]:
        with python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore")  # of heights, open rings and repeated ids, all harmless
            # Buildings need no column, so no column tells their layer from another.
            needs = None if self.source.key == "footprints" else self.match
            layer = open_layer(path, label, self.source, self.kinds, needs)
            if layer is None:
                return
            self._n_layers_read += 1
            names = self.match(layer.fields)
            to_degrees = self._to_degrees(layer.crs, label, names.values())
            names |= self._others(layer.fields if self.also_numbers else layer.text_fields, names.values())
            for shapes, batch in layer.batches(list(names.values()), self.batch_rows):
                yield Features(to_degrees.shapes(shapes), cells.text_columns(batch, names))

    def _parquet(self, path: Path, label: str) -> Iterator[Features]:
        with pq.ParquetFile(path) as file:
            schema = file.schema_arrow
            position = _match(POSITION_COLUMNS, schema.names)
            declared = None
            if geo := (file.metadata.metadata or {}).get(b"geo"):
                position["geometry"], declared = _geoparquet_column(geo, label)
            names, position = self.match(schema.names), _position(position, label)
            columns = list(dict.fromkeys([*position.values(), *names.values()]))
            to_degrees = self._to_degrees(declared, label, columns)
            further = [each.name for each in schema if self.also_numbers or cells.is_text(each.type)]
            others = self._others(further, columns)
            for batch in file.iter_batches(self.batch_rows, columns=[*columns, *others]):
                shapes = cells.shapes_of_columns(*(batch[there] for there in position.values()))
                yield Features(to_degrees.shapes(shapes), cells.text_columns(batch, names | others))

    def _table(self, path: Path, label: str) -> Iterator[Features]:
        to_degrees = None
        for table in stream_table(path, {**POSITION_COLUMNS, **self.wanted}, required=[], also=self.also):
            _position({name: name for name in POSITION_COLUMNS if name in table}, label)
            to_degrees = to_degrees or self._to_degrees(None, label, table.attrs["headers"].values())
            shapes = (
                cells.shapes_of_text(table["geometry"]) if "geometry" in table else np.full(len(table), None)
            )
            lacking = shapely.is_missing(shapes)
            if lacking.any() and "longitude" in table and "latitude" in table:
                x, y = (
                    numbers(table, n, path, allow_text=True).to_numpy() for n in ("longitude", "latitude")
                )
                shapes[lacking] = cells.points(x, y)[lacking]
            yield Features(
                to_degrees.shapes(shapes), table.drop(columns=[*POSITION_COLUMNS], errors="ignore")
            )


def _match(wanted: Columns, names: Iterable[str]) -> dict[str, str]:
    present = {plain_name(name): name for name in names}
    found = {
        name: next((present[s] for s in map(plain_name, (name, *spellings)) if s in present), None)
        for name, spellings in wanted.items()
    }
    return {name: there for name, there in found.items() if there is not None}


def _position(found: dict[str, str], label: str) -> dict[str, str]:
    if "geometry" in found:
        return {"geometry": found["geometry"]}
    if len(found) < 2:
        raise InputError(f"{label} has no positions. Give it the columns longitude and latitude, or wkt.")
    return found


def _geoparquet_column(metadata: bytes, label: str) -> tuple[str, Any]:
    try:
        geo = json.loads(metadata)
        column = geo["columns"][geo["primary_column"]]
        is_wkb = column["encoding"].upper() == "WKB"
    except (ValueError, KeyError, TypeError):
        is_wkb = False
    if not is_wkb:
        raise InputError(f"{label} is not GeoParquet with WKB geometry. Save it again with that encoding.")
    return geo["primary_column"], column.get("crs", DEGREES)
