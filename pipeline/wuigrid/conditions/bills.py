"""What the homes of each community's ZIP code were billed for, month by month."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.conditions.cautions import Caution, warnings_about
from wuigrid.conditions.zip_areas import REGION_KM, ZipAreas, find_zip_areas, neighbours_of
from wuigrid.errors import InputError
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.zip_codes import read_zip_codes
from wuigrid.io.meters.billed_use import read_billed_use
from wuigrid.year import years_in_words

BILLED_COLUMNS = [f"billed_kwh_{month:02}" for month in range(1, 13)]
# Assumptions, all. Homes differ by half their mean, so that 50 accounts give it within 7%.
MIN_ACCOUNTS = 50
MAX_CHANGE_OF_ACCOUNTS = 1.25  # from the month before; more means part-months, as after a fire
TIMES_USUAL_MONTH = (1 / 6, 4)  # a hot valley's July is 3 times its median month
LEAST_USUAL_KWH_A_YEAR = 3500
MOST_USUAL_KWH_A_YEAR = 15_000


@dataclass(frozen=True)
class Billed:
    """What an account at one place was billed for."""

    monthly_kwh: np.ndarray
    """NaN where no bills reach the place."""
    years: str
    basis: str


def find_bills(
    sites: pd.DataFrame,
    billed_use: GeoInput | None,
    zip_codes: GeoInput | None,
    years: Collection[int] | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """`zip_code`, `billed_kwh_01` to `billed_kwh_12` (NaN where none), `billed_years` and `use_basis`."""
    return bills_in_areas(sites, billed_use, find_zip_areas(sites, zip_codes) if zip_codes else None, years)


def bills_in_areas(
    sites: pd.DataFrame,
    billed_use: GeoInput | None,
    zip_areas: ZipAreas | None,
    years: Collection[int] | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """`find_bills`, with ZIP codes that have been read already."""
    table = pd.DataFrame({"community_id": sites["community_id"].to_numpy(), "zip_code": ""})
    table = table.assign(**dict.fromkeys(BILLED_COLUMNS, np.nan), billed_years="", use_basis="default")
    if zip_areas is None:
        if billed_use:
            raise InputError(
                "inputs.billed_use needs to know where each ZIP code lies. Add inputs.zip_codes."
            )
        return table, []
    longitude, latitude = sites[["longitude", "latitude"]].to_numpy(float).T
    codes, warnings = zip_areas.of_sites, list(zip_areas.warnings)
    table["zip_code"] = pd.array(codes, dtype="str")
    if billed_use is None or sites.empty:
        return table, warnings

    bills = usual_years(_of_years(billed_use, years, warnings))
    placed = zip_areas.centres.join(bills, on="zip_code", how="inner")
    if placed.empty:
        raise InputError(
            f"No ZIP code of {zip_areas.source} has {MIN_ACCOUNTS} or more accounts in each of the twelve "
            f"months in {billed_use}. Give a whole year of bills, and ZIP codes of the same area."
        )
    billed = [
        _own(bills.loc[code]) if code in bills.index else of_neighbours(placed, east, north)
        for code, east, north in zip(codes, longitude, latitude, strict=True)
    ]
    table[BILLED_COLUMNS] = np.round([each.monthly_kwh for each in billed], 1)
    table["billed_years"] = [each.years for each in billed]
    table["use_basis"] = [each.basis for each in billed]
    return table, warnings + _cautions(table, billed_use)


def _of_years(source: GeoInput, years: Collection[int] | None, warnings: list[str]) -> pd.DataFrame:
    months = read_billed_use(source, warnings)
    if years is not None and not months["year"].isin(years).any():
        raise InputError(
            f"{source} has bills of {years_in_words(months['year'])}, and none of {years_in_words(years)}."
        )
    return months if years is None else months[months["year"].isin(years)]


def _believable(months: pd.DataFrame) -> pd.Series:
    """Which months to use: not those with few accounts, a leap in their number, or an unlikely use."""
    by_code = months.groupby(["zip_code", "pooled"])
    change = (months["accounts"] / by_code["accounts"].shift()).fillna(1)
    return (
        (months["accounts"] >= MIN_ACCOUNTS)
        & change.between(1 / MAX_CHANGE_OF_ACCOUNTS, MAX_CHANGE_OF_ACCOUNTS)
        & (months["kwh"] / by_code["kwh"].transform("median")).between(*TIMES_USUAL_MONTH)
        & (months["kwh"] > 0)
    )


def usual_years(months: pd.DataFrame) -> pd.DataFrame:
    """A usual year for each ZIP code with all twelve months: an account's kWh, `years` and `pooled`.

    Years count by their accounts. Pooled months are used only where the others leave a gap.
    """
    months = months[_believable(months)]
    n_own_months = months["month"].mask(months["pooled"]).groupby(months["zip_code"]).transform("nunique")
    months = months[~months["pooled"] | (n_own_months < 12)]
    sums = months.assign(kwh=months["kwh"] * months["accounts"]).groupby(["zip_code", "month"]).sum()
    kwh = (sums["kwh"] / sums["accounts"]).unstack().reindex(columns=range(1, 13)).dropna()
    about = months.groupby("zip_code").agg(years=("year", frozenset), pooled=("pooled", "any"))
    return kwh.set_axis(BILLED_COLUMNS, axis=1).join(about)


def _own(bills: pd.Series) -> Billed:
    basis = "regional" if bills["pooled"] else "local"
    return Billed(bills[BILLED_COLUMNS].to_numpy(float), years_in_words(bills["years"]), basis)


def of_neighbours(placed: pd.DataFrame, longitude: float, latitude: float) -> Billed:
    """The bills of the nearest ZIP codes that have any, weighted by 1 / distance."""
    rows, nearness = neighbours_of(placed, longitude, latitude)
    if len(rows):
        neighbours = placed.iloc[rows]
        kwh = np.average(neighbours[BILLED_COLUMNS].to_numpy(), axis=0, weights=nearness)
        if kwh.sum() >= LEAST_USUAL_KWH_A_YEAR:  # empty cabins say nothing of the town beyond them
            return Billed(kwh, years_in_words(frozenset().union(*neighbours["years"])), "regional")
    return Billed(np.full(12, np.nan), "", "default")


def _cautions(table: pd.DataFrame, source: GeoInput) -> list[str]:
    yearly_kwh = table[BILLED_COLUMNS].sum(axis=1, skipna=False)
    cautions = [
        Caution(
            table["use_basis"] == "regional",
            f"For some communities, {source} has no year of bills of their ZIP code alone",
            "They take those of the ZIP codes around them.",
        ),
        Caution(
            table["use_basis"] == "default",
            f"{source} has no year of bills of lived-in homes within {REGION_KM:.0f} km of some communities",
            "Their use is simulated without bills.",
        ),
        Caution(
            yearly_kwh < LEAST_USUAL_KWH_A_YEAR,
            f"Around some communities an account is billed under {LEAST_USUAL_KWH_A_YEAR:,} kWh a year",
            "Many homes may stand empty. For lived-in ones, set loads.yearly_kwh_per_home.",
        ),
        Caution(
            yearly_kwh > MOST_USUAL_KWH_A_YEAR,
            f"Around some communities an account is billed over {MOST_USUAL_KWH_A_YEAR:,} kWh a year",
            "Farms may be on household meters. For homes alone, set loads.yearly_kwh_per_home.",
        ),
    ]
    return warnings_about(table["community_id"], cautions)


def describe_billed_use(source: GeoInput) -> Iterator[str]:
    warnings: list[str] = []
    months = read_billed_use(source, warnings)
    bills = usual_years(months)
    yield f"homes' bills of {years_in_words(months['year'])} in {months['zip_code'].nunique():,} ZIP codes"
    if bills.empty:
        raise InputError(
            f"No ZIP code of {source} has {MIN_ACCOUNTS} or more accounts in each of the twelve months. "
            "Give a whole year of bills (four quarterly files)."
        )
    yield (
        f"{len(bills):,} have all twelve months, {bills['pooled'].sum():,} of them pooled with neighbours; "
        f"the median is {bills[BILLED_COLUMNS].sum(axis=1).median():,.0f} kWh an account a year"
    )
    n_left_out = (~_believable(months)).sum()
    if n_left_out:
        yield f"months left out for few accounts, or a leap in accounts or use: {n_left_out:,}"
    yield from warnings


def describe_zip_codes(source: GeoInput) -> Iterator[str]:
    centres, _, warnings = read_zip_codes(source, np.array([], object))
    n_areas = centres["is_area"].sum()
    positions = centres[["longitude", "latitude"]]
    yield f"{n_areas:,} areas and {len(centres) - n_areas:,} points, such as {centres['zip_code'].iloc[0]}"
    yield span_in_words(*positions.min(), *positions.max())
    yield from warnings
