"""What the homes of each community's ZIP code were billed for, month by month."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.conditions.billed_months import (
    BILLED_COLUMNS,
    MIN_ACCOUNTS,
    codes_with_a_year,
    faults_in_words,
    faults_of,
    usual_years,
)
from wuigrid.conditions.cautions import Caution, warnings_about
from wuigrid.conditions.zip_areas import REGION_KM, ZipAreas, ZipCentres, find_zip_areas, neighbours_of
from wuigrid.errors import InputError
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.zip_codes import read_zip_codes
from wuigrid.io.meters.billed_use import read_billed_use
from wuigrid.year import years_in_words

# Assumptions.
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

    months = _of_years(billed_use, years, warnings)
    bills = usual_years(months)
    placed = zip_areas.centres.join(bills, on="zip_code", how="inner")
    if not zip_areas.centres["zip_code"].isin(codes_with_a_year(months)).any():
        raise InputError(
            f"No ZIP code of {zip_areas.source} has {MIN_ACCOUNTS} or more accounts in each of the twelve "
            f"months in {billed_use}. Give a whole year of bills, and ZIP codes of the same area."
        )
    own = {code: _own(bills.loc[code]) for code in bills.index.intersection(codes)}
    billed = [
        own[code] if code in own else of_neighbours(placed, east, north)
        for code, east, north in zip(codes, longitude, latitude, strict=True)
    ]
    table[BILLED_COLUMNS] = np.round([each.monthly_kwh for each in billed], 1)
    table["billed_years"] = [each.years for each in billed]
    table["use_basis"] = [each.basis for each in billed]
    warnings += warnings_about(
        table["community_id"], _odd_month_cautions(table["zip_code"], months, bills, billed_use)
    )
    return table, warnings + _cautions(table, billed_use)


def _of_years(source: GeoInput, years: Collection[int] | None, warnings: list[str]) -> pd.DataFrame:
    months = read_billed_use(source, warnings)
    if years is not None and not months["year"].isin(years).any():
        raise InputError(
            f"{source} has bills of {years_in_words(months['year'])}, and none of {years_in_words(years)}."
        )
    return months if years is None else months[months["year"].isin(years)]


def _odd_month_cautions(
    codes: pd.Series, months: pd.DataFrame, bills: pd.DataFrame, source: GeoInput
) -> list[Caution]:
    """Of the communities whose own ZIP code has bills, but lacks a month that can be believed."""
    n_filled = codes.map(bills["n_filled"])
    kinds = {
        "Those months are interpolated between the others.": n_filled > 0,
        "Too few months are left, so its bills are not used.": n_filled.isna()
        & codes.isin(codes_with_a_year(months)),
    }
    cautions = []
    for upshot, holds in kinds.items():
        if holds.any():
            code = codes[holds].iloc[0]
            example = f"ZIP code {code} has {faults_in_words(months[months['zip_code'] == code])}."
            cautions.append(
                Caution(
                    holds, f"Months of {source} were left out for some communities", f"{example} {upshot}"
                )
            )
    return cautions


def _own(bills: pd.Series) -> Billed:
    basis = "regional" if bills["pooled"] else "local"
    return Billed(bills[BILLED_COLUMNS].to_numpy(float), years_in_words(bills["years"]), basis)


def of_neighbours(placed: pd.DataFrame, longitude: float, latitude: float) -> Billed:
    """The bills of the nearest ZIP codes that have any, weighted by 1 / distance."""
    rows, nearness = neighbours_of(ZipCentres.of(placed), longitude, latitude)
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
    if codes_with_a_year(months).empty:
        raise InputError(
            f"No ZIP code of {source} has {MIN_ACCOUNTS} or more accounts in each of the twelve months. "
            "Give a whole year of bills (four quarterly files)."
        )
    if len(bills):
        yield (
            f"{len(bills):,} have a usual year, {bills['pooled'].sum():,} of them pooled with neighbours; "
            f"the median is {bills[BILLED_COLUMNS].sum(axis=1).median():,.0f} kWh an account a year"
        )
    for fault, n_months in faults_of(months).value_counts().drop("", errors="ignore").items():
        yield f"months left out for {fault}: {n_months:,}"
    yield from warnings


def describe_zip_codes(source: GeoInput) -> Iterator[str]:
    centres, _, warnings = read_zip_codes(source, np.array([], object))
    n_areas = centres["is_area"].sum()
    positions = centres[["longitude", "latitude"]]
    yield f"{n_areas:,} areas and {len(centres) - n_areas:,} points, such as {centres['zip_code'].iloc[0]}"
    yield span_in_words(*positions.min(), *positions.max())
    yield from warnings
