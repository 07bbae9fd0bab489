"""Read ZIP codes as areas or as points."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from wuigrid.errors import InputError
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.polygons import repaired
from wuigrid.io.geo.sources import GeoInput, nothing_read
from wuigrid.io.tables.numbers import FROM_FULL_WIDTH

ZIP_SPELLINGS = ["zip", "zip5", "zcta5ce20", "zcta5ce10", "zcta5", "zcta", "postal_code", "postcode"]
_COLUMNS = {"zip_code": [*ZIP_SPELLINGS, "geoid20", "geoid10", "geoid"]}


def plain_zip(text: pd.Series) -> pd.Series:
    """Five digits, whatever a spreadsheet dropped or added. Other countries' codes stay as written."""
    if not text.str.isascii().all():
        text = text.str.translate(FROM_FULL_WIDTH)
    text = text.str.replace(r"^(\d{1,2})[^\w-](\d{3})$", r"\1\2", regex=True)  # a thousands mark
    in_exponent_form = text.str.fullmatch(r"\d\.\d{1,4}[eE]\+?0?[34]")
    text = text.mask(in_exponent_form, text[in_exponent_form].map(lambda code: f"{float(code):.0f}"))
    digits = text.str.extract(r"""^(?:ZCTA5 |=?["'])?(\d{3,5})(?:\.0+|-\d{4})?"?$""")[0]
    return digits.str.zfill(5).fillna(text.str.upper())


def read_zip_codes(source: GeoInput, points: np.ndarray) -> tuple[pd.DataFrame, np.ndarray, list[str]]:
    """Each shape's `zip_code`, centre and `is_area`; the code of the area over each point, or ""; warnings.

    The areas themselves are not kept, since the Census's file covers the nation.
    """
    reader = FeatureReader(source, _COLUMNS, ("Polygon", "Point"))
    tree, over = shapely.STRtree(points), np.full(len(points), "", object)
    parts, n_rows = [], 0
    for codes, shapes in _batches(reader):
        n_rows += len(codes)
        longitude, latitude = shapely.bounds(shapely.centroid(shapes)).T[:2]
        is_area = shapely.get_dimensions(shapes) == 2
        part = pd.DataFrame(
            {"zip_code": codes, "longitude": longitude, "latitude": latitude, "is_area": is_area}
        )
        usable = (codes != "") & (np.abs(longitude) <= 180) & (np.abs(latitude) <= 90)
        parts.append(part[usable])
        near = np.intersect1d(tree.query(shapes)[0], np.flatnonzero(usable & is_area))
        for area, point in tree.query(repaired(shapes[near]), predicate="intersects").T:
            over[point] = min(over[point] or codes[near[area]], codes[near[area]])  # whatever the rows' order
    if not sum(map(len, parts)):
        raise nothing_read(source, "ZIP codes with an area or a position")
    centres = pd.concat(parts).sort_values(["zip_code", "longitude", "latitude"], ignore_index=True)
    if n_left_out := n_rows - len(centres):
        reader.warnings.append(
            f"Rows of {source} without a code or a position were left out: {n_left_out:,}."
        )
    return centres, over, reader.warnings


def _batches(reader: FeatureReader) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for file in reader.files():
        for batch in reader.batches(file):
            if "zip_code" not in batch.columns:
                raise InputError(f"{file.label} has no column of ZIP codes. Add one called zip_code.")
            yield plain_zip(batch.columns["zip_code"]).to_numpy(object), batch.shapes
