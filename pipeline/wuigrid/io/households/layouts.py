"""Bring each publisher's table to one shape: a row for each ZIP code, and cells of text under our names."""

import json
import re

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.packed_tables import table_of
from wuigrid.io.geo.zip_codes import ZIP_SPELLINGS, plain_zip
from wuigrid.io.tables.header import MissingColumnError, best_header, plain_name


def _census(*variables: str) -> list[str]:
    """Each estimate as the API and data.census.gov spell it, and as the summary files do."""
    parts = [variable.split("_") for variable in variables]
    return [name for table, line in parts for name in (f"{table}_{line}E", f"{table}_E{line}")]


FIGURE_COLUMNS = {
    "homes": [
        *("units", "tot units", "total units", "housing units", "total housing units"),
        *_census("B25002_001", "B25024_001", "DP04_0001", "DP04_0006", "B25001_001"),
    ],
    "occupied_homes": ["units occupied", "occupied units", "occupied", *_census("B25002_002", "DP04_0002")],
    "vacant_homes": ["units vacant", "vacant units", "vacant", *_census("B25002_003", "DP04_0003")],
    "mobile_homes": ["units mobile", "mobile units", "mobile", *_census("B25024_010", "DP04_0014")],
    "vacant_percent": ["vacantP", "vacant pct", "DP04_0003PE"],
    "mobile_percent": ["mobileP", "mobile pct", "DP04_0014PE"],
    "vacant_share": [],
    "mobile_share": [],
    "medical_share": [],
    "power_dependent": ["Power_Dependent_Devices_DME", "power dependent DME"],
    "medicare_members": ["Medicare_Benes", "Medicare beneficiaries"],
}
# Only a study sets these. They are looked for so that a table which has one is told so.
STUDY_KEYS = ("well_share", "solar_share", "generator_share")
_COLUMNS = {
    "zip_code": [*ZIP_SPELLINGS, "zip code tabulation area"],
    "census_area": ["GEO_ID", "ucgid", "NAME"],
    **FIGURE_COLUMNS,
    **{key: [] for key in STUDY_KEYS},
}
_CENSUS_ZIP_AREA = r"(?i)^(?:860[0Z]\d{3}US|ZCTA5[ _]*)(\d{5})(?!\d)"
_CENSUS_LABELS = ["geography", "id", "geographic area name"]  # its second row of headings

# The table as data.census.gov shows it, with a column for each ZIP code.
_TURNED_HEADING = re.compile(r"(?i)\s*ZCTA5[ _]*\d{5}[^!]*!!Estimate\s*")
_TURNED_ROWS = {
    "total": "homes",
    "totalhousingunits": "homes",
    "vacant": "vacant_homes",
    "vacanthousingunits": "vacant_homes",
    "mobilehome": "mobile_homes",
}


def cells_by_zip_code(file: DataFile) -> pd.DataFrame:
    """`zip_code`, and whichever of `FIGURE_COLUMNS` the file has. Rows of other areas are left out."""
    is_json = file.head(64).lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"[") or file.suffix == ".json"
    table = _answer_of_census_api(file) if is_json else _table(file)
    if not len(table):
        raise InputError(f"inputs.households: {file.label} has no rows. Give it one for each ZIP code.")
    if "zip_code" in table:
        codes = plain_zip(table["zip_code"])
    elif "census_area" in table:
        codes = table["census_area"].str.extract(_CENSUS_ZIP_AREA, expand=False).fillna("")
    else:
        raise _no_zip_codes(file)
    is_zip_code = codes.str.contains(r"\d")
    if not is_zip_code.any():
        raise _no_zip_codes(file)
    is_unplaced = ~is_zip_code & ~codes.str.lower().isin(_CENSUS_LABELS)
    cells = table.assign(zip_code=codes)[is_zip_code]
    cells.attrs = table.attrs | {"n_unplaced": int(is_unplaced.sum()) if "zip_code" in table else 0}
    return cells


def _no_zip_codes(file: DataFile) -> InputError:
    return InputError(
        f"inputs.households: {file.label} has no ZIP codes. Add a column called zip_code, or download the "
        "table by ZIP code (at the Census, by ZIP Code Tabulation Area)."
    )


def _table(file: DataFile) -> pd.DataFrame:
    """A table with a row for each area, or else one with a column for each."""
    try:
        table = table_of(file, _COLUMNS, required=[])
    except MissingColumnError:
        return _turned_table(file)
    return table if "zip_code" in table or "census_area" in table else _turned_table(file)


def _turned_table(file: DataFile) -> pd.DataFrame:
    try:
        table = table_of(
            file,
            {"label": ["Label (Grouping)"]},
            also=lambda name: bool(_TURNED_HEADING.fullmatch(name)),
            keep_totals=True,  # B25002 and B25024 call the row of all homes "Total:"
        )
    except MissingColumnError:
        raise _no_zip_codes(file) from None
    figures = table.pop("label").map(plain_name).map(_TURNED_ROWS).dropna()
    if figures[figures != "homes"].duplicated().any():
        raise InputError(
            f"inputs.households: {file.label} counts vacant or mobile homes in several rows. "
            "Give the Census's table B25002, B25024 or DP04."
        )
    figures = figures.drop_duplicates()  # DP04 repeats its total above each part
    turned = table.loc[figures.index].set_axis(figures.to_list()).T
    turned = turned.assign(census_area=pd.array(turned.index, dtype="str"))
    turned.attrs = table.attrs
    return turned


def _answer_of_census_api(file: DataFile) -> pd.DataFrame:
    """A list of rows, of which the first holds the headings."""
    try:
        with file.on_disk() as path:
            headings, *rows = json.loads(path.read_bytes())
        if not isinstance(headings, list):
            raise TypeError
        table = pd.DataFrame(rows, columns=range(len(headings)), dtype=object)
    except (ValueError, TypeError, RecursionError):
        raise InputError(
            f"inputs.households: {file.label} is not a list of rows, as the Census's API gives it. "
            "Download it again, or save it as CSV."
        ) from None
    header = best_header({",": [list(map(str, headings))]}, _COLUMNS, required=[])
    cells = table[list(header.positions.values())].set_axis(list(header.positions), axis=1)
    cells = cells.fillna("").astype("str").set_axis(pd.RangeIndex(2, len(rows) + 2))
    cells.attrs = {"headers": {name: header.cells[at] for name, at in header.positions.items()}}
    return cells
