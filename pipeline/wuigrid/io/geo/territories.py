"""Read the service territories of electric utilities."""

import re

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.cells import on_one_line
from wuigrid.io.geo.features import FeatureReader
from wuigrid.io.geo.polygons import read_polygons
from wuigrid.io.geo.sources import GeoInput

_COLUMNS = {
    "utility": ["utility_name", "name", "company", "acronym"],
    "kind": ["type", "utility_type", "lse_type", "entity_type", "ownership"],
}
# These pump water, sell wholesale or buy power for others' wires, and their areas lie over those of the
# utilities that bill homes. Irrigation districts and departments of water and power do bill homes.
_NOT_RETAIL = re.compile(
    r"water (district|agency|authority|resource)|pooling authority|hetch hetchy|eastside power|"
    r"western area power|community (choice|power)|clean ?(energy|power)|^(mwd|pwrpa|ccsf|wapa)$",
    re.IGNORECASE,
)
_KIND_WITHOUT_WIRES = re.compile(
    r"(?i)\b(cca|esp)s?\b|aggregat|choice|marketer|marketing|wholesale|direct access|service provider|"
    r"^transmission$|behind the meter"
)
_KIND_WITH_WIRES = re.compile(r"(?i)investor|municipal|co-?op|publicly|\b(iou|pou)\b")
# Aggregators are mostly named so, but so are a few utilities in other states.
_NAMED_LIKE_AN_AGGREGATOR = re.compile(
    r"(?i)\b(cca|mce|choice)\b|aggregat|community energy|energy (authority|alliance)|county power authority"
)


def _is_retail(name: str, kind: str) -> bool:
    """Whether it owns the wires to homes, and so sets the tariff and has the outages."""
    if _NOT_RETAIL.search(name) or _KIND_WITHOUT_WIRES.search(kind):
        return False
    return bool(_KIND_WITH_WIRES.search(kind) or not _NAMED_LIKE_AN_AGGREGATOR.search(name))


def read_territories(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """Columns `utility`, `is_retail` and `shape` (in degrees), and warnings."""
    reader = FeatureReader(source, _COLUMNS)
    parts = []
    for label, batch in read_polygons(reader):
        if "utility" not in batch.columns:
            raise InputError(f"{label} has no column of utilities' names. Add one called utility.")
        parts.append(batch.columns.reindex(columns=list(_COLUMNS), fill_value="").assign(shape=batch.shapes))
    areas = pd.concat(parts, ignore_index=True)
    areas["utility"] = on_one_line(areas["utility"])
    named = areas["utility"] != ""
    if not named.any():
        raise InputError(f"{source} names no utility. Fill in its column of names.")
    if not named.all():
        reader.warnings.append(f"Areas of {source} without a name were left out: {(~named).sum():,}.")
    is_retail = list(map(_is_retail, areas["utility"], areas.pop("kind")))
    return areas.assign(is_retail=is_retail)[named].reset_index(drop=True), reader.warnings
