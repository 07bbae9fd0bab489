"""How many dwellings a building holds, where its publisher counts them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.io.geo.building_use import Use
from wuigrid.io.tables.reader import numbers

_COUNTED = ["dwellings", "dwelling_units", "homes", "housing_units", "residential_units", "res_units"]
_COUNTED += ["living_units", "units_res", "du", "building_flats"]


def _as_counts(*names: str) -> list[str]:
    forms = ("{}", "n_{}", "num_{}", "no_{}", "no_of_{}", "number_of_{}", "total_{}", "{}_count")
    return [form.format(name) for name in names for form in forms]


DWELLING_COLUMNS = {
    "dwellings": _as_counts(*_COUNTED),
    "units": [*_as_counts("units"), "unit_count", "units1"],  # which a shop or a motel has too
    "parcel_id": ["apn", "ain", "parcel_number", "parcel_no"],
}
MOST_DWELLINGS = 998  # in one building; 999 and 9999 are codes for unknown
LEAST_GROUND_M2 = 10.0  # assumption: under each dwelling, as with flats of 60 m2 on six floors


@dataclass(frozen=True)
class Counted:
    """The buildings of one file."""

    dwellings: np.ndarray  # 1 where none is told
    use: np.ndarray
    n_too_small: int  # buildings that could not hold their count


def stated_counts(columns: pd.DataFrame, label: str) -> pd.DataFrame | None:
    """A batch's `dwellings` and `units`, NaN where they are no count, and a number for each `parcel`."""
    if "dwellings" not in columns and "units" not in columns:
        return None
    stated = pd.DataFrame({"dwellings": np.nan, "units": np.nan, "parcel": np.uint64(0)}, columns.index)
    for name in ("dwellings", "units"):
        if name in columns:
            counts = numbers(columns, name, label, allow_text=True, whole=True)
            stated[name] = counts.where(counts.between(0, MOST_DWELLINGS) & (counts % 1 == 0))
    if "parcel_id" in columns:
        is_known = columns["parcel_id"].str.contains("[1-9]")
        stated["parcel"] = pd.util.hash_pandas_object(columns["parcel_id"], index=False) * is_known
    return stated


def counted_dwellings(
    stated: pd.DataFrame, use: np.ndarray, area_m2: np.ndarray, longitude: np.ndarray
) -> Counted:
    """A stated use outranks a count. Where there is none, a count of dwellings tells homes from the rest.

    `stated` is from `stated_counts`, and is indexed by the buildings' rows.
    """
    rows = stated.index.to_numpy()
    own_use = use[rows]
    is_lived_in = np.isin(own_use, [Use.HOME, Use.RESIDENTIAL])
    count = stated["dwellings"].where(is_lived_in | (own_use == Use.UNKNOWN))
    count = count.fillna(stated["units"].where(is_lived_in))
    # Assessors leave 0 for a house whose units they did not count.
    count = count.mask((count == 0) & (is_lived_in | ~(count > 0).any()))
    told = stated.assign(count=count, use=own_use, area_m2=area_m2[rows], longitude=longitude[rows])
    told = _shared_out(told[count.notna()])

    too_small = (told["count"] > 1) & (told["area_m2"] < LEAST_GROUND_M2 * told["count"])
    dwellings, use = np.ones(len(use), np.int16), use.copy()
    dwellings[told.index] = told["count"].mask(too_small, 1).clip(lower=1)
    unsure = told[told["use"] != Use.HOME]
    use[unsure.index] = np.where(unsure["count"] > 0, Use.RESIDENTIAL, Use.OTHER)
    return Counted(dwellings, use, int(too_small.sum()))


def _shared_out(told: pd.DataFrame) -> pd.DataFrame:
    """A count that each building of a parcel repeats is the parcel's. Homes and the largest get it first."""
    told = told.assign(is_home=told["use"] == Use.HOME)
    told = told.sort_values(["is_home", "area_m2", "longitude"], ascending=False)
    together = told.groupby(["parcel", "count"])
    n_buildings, place = together["count"].transform("size"), together.cumcount()
    share = told["count"] // n_buildings + (place < told["count"] % n_buildings)
    # One dwelling on each of a parcel's rows is as likely to be each building's own.
    return told.assign(count=share.where((told["parcel"] > 0) & (told["count"] > 1), told["count"]))
