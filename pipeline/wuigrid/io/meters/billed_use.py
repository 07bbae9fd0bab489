"""Read homes' and shops' billed use by ZIP code and month, as California's large utilities publish it."""

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile
from wuigrid.io.geo.packed_tables import table_of
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, TABLE_SUFFIXES, GeoInput, data_files, nothing_read
from wuigrid.io.geo.zip_codes import ZIP_SPELLINGS, plain_zip
from wuigrid.io.tables.numbers import cell_error, is_blank, numbers
from wuigrid.io.tables.reader import plain_name
from wuigrid.io.tables.times import month_numbers

_COLUMNS = {
    "zip_code": ZIP_SPELLINGS,
    "year": [],
    "month": [],
    "customer_class": ["class", "rate class", "sector", "customer type"],
    "combined": ["pooled"],
    "accounts": ["total customers", "total accounts", "customers", "number of customers"],
    "total_kwh": ["total usage (kWh)", "kwh"],
    "average_kwh": ["avg kwh", "kwh per account", "kwh per customer"],
}
_REQUIRED = ["zip_code", "year", "month", "accounts"]
_HOMES = {"r", "res", "residential", "elecresidential", "electricresidential", "domestic"}
_SHOPS = {"c", "com", "commercial", "eleccommercial", "electriccommercial", "smallcommercial"}
_POOLED = dict.fromkeys(["y", "yes", "true", "1"], True) | dict.fromkeys(["n", "no", "false", "0", ""], False)
MOST_ACCOUNTS = 20_000_000  # more than California has
USUAL_KWH_A_MONTH = (50, 3000)  # for the median row; the median of PG&E's is 540


def read_billed_use(source: GeoInput, warnings: list[str] | None = None) -> pd.DataFrame:
    """`accounts`, an account's mean `kwh` and `pooled`, for each `zip_code`, `year` and `month` with any.

    A month given twice, by a reprint or by two utilities, is their mean by accounts.
    """
    warnings = [] if warnings is None else warnings
    files = data_files(source, TABLE_SUFFIXES | PARQUET_SUFFIXES, all_tables=True)
    parts = [_homes_in(file, warnings) for file in files]
    rows = pd.concat(parts, ignore_index=True).drop_duplicates()
    if rows.empty:
        raise nothing_read(source, "residential accounts with their electricity use")
    return _by_month(rows)


def read_commercial_use(source: GeoInput, warnings: list[str] | None = None) -> pd.DataFrame:
    """The same for the commercial class. It is empty if the files have none."""
    parts = []
    for file in data_files(source, TABLE_SUFFIXES | PARQUET_SUFFIXES, all_tables=True):
        table = table_of(file, _COLUMNS, _REQUIRED)
        has_use = "total_kwh" in table or "average_kwh" in table
        if has_use and "customer_class" in table and len(shops := _of_class(table, _SHOPS)):
            parts.append(_billed_rows(shops, file.label, [] if warnings is None else warnings))
    return _by_month(pd.concat(parts, ignore_index=True).drop_duplicates()) if parts else pd.DataFrame()


def _of_class(table: pd.DataFrame, names: set[str]) -> pd.DataFrame:
    classes = table["customer_class"]
    return table[classes.isin([name for name in classes.unique() if plain_name(name) in names])]


def _by_month(rows: pd.DataFrame) -> pd.DataFrame:
    months = rows.groupby(["zip_code", "year", "month"]).agg(
        total_kwh=("total_kwh", "sum"),
        all_accounts=("accounts", "sum"),
        accounts=("accounts", "max"),
        pooled=("pooled", "any"),
    )
    months["kwh"] = months.pop("total_kwh") / months.pop("all_accounts")
    return months.reset_index()


def _homes_in(file: DataFile, warnings: list[str]) -> pd.DataFrame:
    table, label = table_of(file, _COLUMNS, _REQUIRED), file.label
    if "total_kwh" not in table and "average_kwh" not in table:
        raise InputError(
            f"{label} has no column named TotalkWh or AveragekWh. Give the file of electricity, not of gas."
        )
    if "customer_class" in table:
        classes = table["customer_class"]
        table = _of_class(table, _HOMES)
        if table.empty and len(classes):
            raise InputError(
                f"{label} has no residential class among {', '.join(map(repr, classes.unique()[:5]))}. "
                "Name it Residential, or leave the file out."
            )
    rows = _billed_rows(table, label, warnings)
    usual_kwh = (rows["total_kwh"] / rows["accounts"]).median()
    if len(rows) and not USUAL_KWH_A_MONTH[0] <= usual_kwh <= USUAL_KWH_A_MONTH[1]:
        raise InputError(
            f"{label} gives a usual account {usual_kwh:,.4g} kWh a month, which is no home's use. "
            "TotalkWh must be the month's kWh of all the accounts, and AveragekWh that of one."
        )
    return rows


def _are_twelve_in_a_row(cells: pd.Series) -> bool:
    values = sorted(pd.to_numeric(pd.Series(cells.unique()), errors="coerce"))
    return len(values) == 12 and values == [values[0] + step for step in range(12)]


def _billed_rows(table: pd.DataFrame, label: str, warnings: list[str]) -> pd.DataFrame:
    """A faulty row is left out with a warning. A fault in most rows is the file's, which is refused."""
    use = "total_kwh" if "total_kwh" in table else "average_kwh"
    accounts, kwh, year = (
        numbers(table, name, label, allow_text=True, whole=True) for name in ("accounts", use, "year")
    )
    total_kwh = kwh if use == "total_kwh" else kwh * accounts
    pooled = table.get("combined", pd.Series("", table.index, "str")).str.lower().map(_POOLED)
    month = month_numbers(table["month"])
    if month.isna().any() and _are_twelve_in_a_row(table["month"]):  # so the others are a month out
        raise cell_error(table, "month", label, month.isna(), "is not a month. Number them from 1 to 12.")
    is_sound = pd.Series(True, table.index)
    for column, wrong, why in (
        ("accounts", accounts.isna() & ~is_blank(table["accounts"]), "is not a number. Correct it."),
        (use, kwh.isna() & ~is_blank(table[use]), "is not a number. Correct it."),
        ("zip_code", is_blank(table["zip_code"]) & (accounts > 0), "is no ZIP code. Fill it in."),
        ("year", ~year.isin(range(1900, 2200)), "is not a year. Write it with four digits."),
        ("month", month.isna(), "is not a month. Write 1 to 12, or its name."),
        ("accounts", (accounts < 0) | (accounts > MOST_ACCOUNTS), "is not a count. Correct it."),
        ("combined", pooled.isna(), "does not say whether the row is pooled. Write Y or N."),
    ):
        if wrong.any():
            error = cell_error(table, column, label, wrong, why)
            is_sound &= ~wrong
            if is_sound.mean() < 0.5:
                raise error
            warnings.append(f"{error} Until then, such rows are left out.")
    rows = pd.DataFrame({"zip_code": plain_zip(table["zip_code"]), "year": year, "month": month})
    rows = rows.assign(accounts=accounts, total_kwh=total_kwh, pooled=pooled)
    rows = rows[is_sound & (accounts > 0) & total_kwh.notna()]  # a ZIP code pooled into another has zeros
    is_american = rows["zip_code"].str.fullmatch(r"\d{5}")
    if is_american.mean() > 0.5 and not is_american.all():  # other countries' codes may be anything
        why = "is no ZIP code, so the row was left out."
        warnings.append(str(cell_error(table.loc[rows.index], "zip_code", label, ~is_american, why)))
        rows = rows[is_american]
    return rows.astype({"year": int, "month": int, "pooled": bool})
