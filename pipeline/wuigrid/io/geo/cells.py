"""From the cells of a file to shapes (None where unreadable) and to text."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from wuigrid.settings.limits import MOST_LETTERS_IN_A_NAME


def shapes_of_columns(*columns: pa.Array) -> np.ndarray:
    """From two columns of coordinates, or one of WKT or WKB."""
    if len(columns) == 2:
        return points(*(column.cast(pa.float64()).to_numpy(zero_copy_only=False) for column in columns))
    if is_text(columns[0].type):
        return shapes_of_text(columns[0].to_pandas().astype("str"))
    return shapes_of_wkb(columns[0].cast(pa.large_binary()))


def shapes_of_geojson(geometries: list[Any]) -> np.ndarray:
    shapes = shapely.from_geojson(np.array(list(map(json.dumps, geometries)), object), on_invalid="ignore")
    for row in np.flatnonzero(shapely.is_missing(shapes)):
        shapes[row] = _leniently(geometries[row])
    return shapes


def shapes_of_wkb(column: pa.Array) -> np.ndarray:
    return shapely.from_wkb(column.to_numpy(zero_copy_only=False), on_invalid="fix")


def shapes_of_text(column: pd.Series) -> np.ndarray:
    """WKT, or the hexadecimal WKB that PostGIS exports."""
    text = column.fillna("").str.replace(r"^SRID=\d+;", "", regex=True)
    if not text.str.isascii().all():
        text = text.str.normalize("NFKC")  # full-width digits
    is_hex = text.str.fullmatch("0[01][0-9A-Fa-f]+").to_numpy(bool)
    cells = text.to_numpy(object)
    shapes = shapely.from_wkt(np.where(is_hex, None, cells), on_invalid="fix")
    shapes[is_hex] = shapely.from_wkb(cells[is_hex], on_invalid="fix")
    return shapes


def _leniently(geometry: Any) -> shapely.Geometry | None:
    """A shape that GEOS refused, as for an unclosed ring."""
    try:
        return shapely.geometry.shape(geometry)
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError, OverflowError):
        return None


def points(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    shapes = shapely.points(x, y)
    shapes[~(np.isfinite(x) & np.isfinite(y))] = None
    return shapes


def text_of(value: Any) -> str:
    if isinstance(value, dict):  # Overture nests names as {"primary": ...}
        return text_of(value.get("primary"))
    return "" if value is None else str(value).strip()


def is_text(kind: pa.DataType) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def _texts(column: pa.Array) -> Any:
    if not is_text(column.type):
        return [text_of(value) for value in column.to_pylist()]
    column = column.cast(pa.large_string())
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:  # GDAL passes on the bytes of a file saved in a Windows code page
        cells = column.cast(pa.large_binary()).to_pylist()
        return [(cell or b"").decode("cp1252", "replace").strip() for cell in cells]
    return pd.array(pc.utf8_trim_whitespace(column.fill_null("")), dtype="str")


def text_columns(batch: pa.RecordBatch, names: dict[str, str]) -> pd.DataFrame:
    columns = {name: _texts(batch[there]) for name, there in names.items()}
    return pd.DataFrame(columns, index=range(batch.num_rows), dtype="str")


def on_one_line(names: pd.Series) -> pd.Series:
    """Names without the line breaks, tabs and doubled spaces that a spreadsheet's cells may hold.

    One that is longer than any real name, such as a pasted document, is cut short.
    """
    return names.map(lambda name: shortened(" ".join(name.split()), MOST_LETTERS_IN_A_NAME)).astype("str")


def shortened(name: str, most_letters: int) -> str:
    """With "…" for its middle, since the end is often what tells it from another."""
    if len(name) <= most_letters:
        return name
    n_last = most_letters // 3
    return f"{name[: most_letters - n_last - 1]}…{name[-n_last:]}"
