"""Read a layer of areas, repaired and in degrees."""

from collections.abc import Iterator

import numpy as np
import shapely

from wuigrid.io.geo.features import FeatureReader, Features
from wuigrid.io.geo.sources import nothing_read


def repaired(shapes: np.ndarray) -> np.ndarray:
    """Valid areas, and None for the rest. Unlike `buffer(0)`, this keeps both halves of a bow tie."""
    shapes = shapes.copy()
    shapes[~np.isfinite(shapely.length(shapes))] = None
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    for row in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = shapely.get_parts(shapes[row])
        shapes[row] = shapely.union_all(parts[shapely.area(parts) > 0])
    shapes[~(shapely.area(shapes) > 0)] = None
    return shapes


def read_polygons(reader: FeatureReader) -> Iterator[tuple[str, Features]]:
    """Batches, each with its file's label. Rows without an area are left out with a warning."""
    n_read = n_skipped = 0
    for file in reader.files():
        for batch in reader.batches(file):
            shapes = repaired(batch.shapes)
            kept = ~shapely.is_missing(shapes)
            n_read, n_skipped = n_read + kept.sum(), n_skipped + (~kept).sum()
            if kept.any():
                yield file.label, Features(shapes[kept], batch.columns[kept])
    if not n_read:
        raise nothing_read(reader.source, "polygons")
    if n_skipped:
        reader.warnings.append(f"Rows of {reader.source} that hold no polygon were left out: {n_skipped:,}.")
