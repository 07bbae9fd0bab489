"""From the cells of the households' tables to checked shares and counts for each ZIP code."""

from functools import reduce
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, TABLE_SUFFIXES, GeoInput, data_files, nothing_read
from wuigrid.io.households.layouts import FIGURE_COLUMNS, STUDY_KEYS, cells_by_zip_code
from wuigrid.io.tables.numbers import cell_error, numbers

SHARES = ["vacant_share", "mobile_share", "medical_share"]
_SUFFIXES = TABLE_SUFFIXES | PARQUET_SUFFIXES | {".json"}
_CENSUS_NOTES = ("metadata", "table-notes", "table_title")  # in the names of the files beside its data
_CENSUS_NO_ESTIMATE = r"-(\d)\1{8}(\.0*)?|\(X\)|N|\*+"
# emPOWER prints each count from 1 to 11 as 11, to hide who they are.
MASKED_COUNT = 11
MOST_COUNT = 1e9  # so that a row for a whole nation may stand among the ZIP codes


def read_households(source: GeoInput, warnings: list[str]) -> pd.DataFrame:
    """`SHARES` of all homes, `homes`, and emPOWER's `power_dependent` people, by ZIP code. NaN is unknown.

    Where several tables give a figure for one ZIP code, the first holds.
    """
    tables = []
    for file in data_files(source, _SUFFIXES, all_tables=True):
        name = PurePosixPath(file.name).name.lower()
        if name.startswith("acs") and any(note in name for note in _CENSUS_NOTES):
            continue
        cells = cells_by_zip_code(file)
        if n_unplaced := cells.attrs["n_unplaced"]:
            warnings.append(f"Rows of {file.label} without a ZIP code were left out: {n_unplaced:,}.")
        for key in STUDY_KEYS:
            if key in cells:
                warnings.append(
                    f"{key} in {file.label} is not read. Set households.{key} in the study, or in a "
                    "community's entry."
                )
        tables.append(_figures(cells, f"inputs.households: {file.label}"))
        source.tell(f"{file.label}: {', '.join(tables[-1].dropna(axis=1, how='all'))}")
    figures = reduce(pd.DataFrame.combine_first, tables) if tables else pd.DataFrame()
    if figures.drop(columns="homes", errors="ignore").dropna(how="all").empty:
        raise nothing_read(source, "vacant homes, mobile homes or people on medical equipment")
    _refuse_too_many_homes(figures, source)
    return figures.sort_index()


def _refuse_too_many_homes(figures: pd.DataFrame, source: GeoInput) -> None:
    """A home is vacant or medical, never both. The two shares may come from different tables."""
    total = figures["vacant_share"] + figures["medical_share"]
    too_many = total[(total > 1 + 1e-9) & (figures["medical_share"] > 0)]
    if len(too_many):
        raise InputError(
            f"{source}: vacant_share and medical_share add up to {too_many.iloc[0]:.3g} in ZIP code "
            f"{too_many.index[0]}, but each home is in one group only. Give both as shares of all homes, "
            "which add up to 1 or less."
        )


def _figures(cells: pd.DataFrame, label: str) -> pd.DataFrame:
    """Those of one table."""
    read = pd.DataFrame({name: _column(cells, name, label) for name in FIGURE_COLUMNS})
    if read.drop(columns="medicare_members").isna().all(axis=None):
        raise InputError(
            f"{label} has no figures of households. Give the Census's table B25002, B25024 or DP04, or "
            f"emPOWER's with Power_Dependent_Devices_DME, or name a column {' or '.join(SHARES)}."
        )
    homes = read["homes"].fillna(read["occupied_homes"] + read["vacant_homes"])
    for name in ("occupied_homes", "vacant_homes", "mobile_homes"):
        if name in cells and "homes" not in cells and homes.isna().all():
            raise InputError(
                f"{label} has {cells.attrs['headers'].get(name, name)} but no count of all homes. "
                "Add a column called homes, or the Census's total, such as B25002_001E."
            )
        if (too_many := read[name] > homes).any():
            why = "is more than all the ZIP code's homes, so its share is above 1. Correct one of the two."
            raise cell_error(cells, name, label, too_many, why)
    read["vacant_homes"] = read["vacant_homes"].fillna(homes - read["occupied_homes"])

    figures = pd.DataFrame({"zip_code": cells["zip_code"], "homes": homes})
    for kind in ("vacant", "mobile"):
        counted = read[f"{kind}_homes"] / homes
        share = read[f"{kind}_share"].fillna(counted).fillna(read[f"{kind}_percent"] / 100)
        figures[f"{kind}_share"] = share.mask(homes == 0)
    figures["medical_share"] = read["medical_share"]
    figures["power_dependent"] = _unmasked(read["power_dependent"], read["medicare_members"])
    figures = figures.drop_duplicates()
    if (is_repeat := figures["zip_code"].duplicated()).any():
        why = "is in an earlier row too, with other figures. Keep one row for each ZIP code."
        raise cell_error(cells.loc[figures.index], "zip_code", label, is_repeat, why)
    return figures.set_index("zip_code")


def _column(cells: pd.DataFrame, name: str, label: str) -> pd.Series:
    """A column's numbers, once they are known to be counts, percentages or shares as its name says."""
    if name not in cells:
        return pd.Series(np.nan, cells.index)
    text = cells[name].mask(cells[name].str.fullmatch(_CENSUS_NO_ESTIMATE), "")
    is_share, is_percent = name.endswith("_share"), name.endswith("_percent")
    is_count = not (is_share or is_percent)
    bare = cells.assign(**{name: text if is_count else text.str.rstrip("% ")})
    values = numbers(bare, name, label, allow_blank=True, whole=is_count)
    if is_share:
        values = values.mask(text.str.endswith("%"), values / 100)
        wrong, why = (values < 0) | (values > 1), "is not a share from 0 to 1. Write 12% as 0.12."
    elif is_percent:
        wrong, why = (values < 0) | (values > 100), "is not a percentage from 0 to 100. Correct it."
    else:
        wrong = (values < 0) | (values % 1 > 0) | (values > MOST_COUNT)
        why = "is not a count. Correct it; a column of shares needs a name such as vacant_share."
    if wrong.any():
        raise cell_error(cells, name, label, wrong, why)
    if name == "vacant_percent" and values.count() > 1 and 0 < values.max() <= 1:
        why = "is the highest of these percentages, so they look like shares. Name the column vacant_share."
        raise cell_error(cells, name, label, values == values.max(), why)
    return values


def _unmasked(people: pd.Series, members: pd.Series) -> pd.Series:
    """A masked count becomes what the ZIP code's Medicare members suggest, or else the middle of its span."""
    is_told = (people > MASKED_COUNT) & (members > 0)
    rate = people[is_told].sum() / members[is_told].sum() if is_told.any() else np.nan
    likely = (rate * members).clip(1, MASKED_COUNT).fillna((1 + MASKED_COUNT) / 2)
    return people.mask(people == MASKED_COUNT, likely)
