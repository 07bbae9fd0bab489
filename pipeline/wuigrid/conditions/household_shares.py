"""The shares of vacant, mobile and medical homes around each community, from tables by ZIP code."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wuigrid.conditions.cautions import Caution, warnings_about
from wuigrid.conditions.zip_areas import REGION_KM, ZipAreas, ZipCentres, neighbours_of
from wuigrid.demand.place import USUAL_MOBILE_SHARE
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.households import read_households
from wuigrid.settings.design.households import DEFAULT_MEDICAL_SHARE, DEFAULT_VACANT_SHARE

# emPOWER counts only Medicare's members: 2.2 for each 100 occupied homes in PG&E's fire country, where 5.4
# of each 100 homes that were shut off are on medical baseline. `benchmarks.households` computes both.
MEDICAL_HOMES_PER_EMPOWER_PERSON = 2.45
# Assumption. More than this comes from people who live elsewhere and collect their post in the ZIP code.
MOST_MEDICAL_SHARE = 0.2


@dataclass(frozen=True)
class Share:
    """One of the shares that the tables give."""

    column: str
    basis_column: str
    label: str
    default: float
    region_homes: float  # the region's share weighs as much as that of a ZIP code with so many homes


# The weights are assumptions. The Census asks only a sample of homes, so 50 are a handful of answers. 400
# homes have about nine people in emPOWER, a count that chance alone moves by a third.
VACANT = Share("vacant_share", "vacant_basis", "vacant homes", DEFAULT_VACANT_SHARE, 50)
MOBILE = Share("mobile_share", "mobile_basis", "mobile homes", USUAL_MOBILE_SHARE, 100)
MEDICAL = Share("medical_share_of_occupied", "medical_basis", "medical homes", DEFAULT_MEDICAL_SHARE, 400)
SHARES = (VACANT, MOBILE, MEDICAL)


def find_household_shares(
    sites: pd.DataFrame, households: GeoInput | None, zip_areas: ZipAreas | None
) -> tuple[pd.DataFrame, list[str]]:
    """Each of `SHARES` with its basis. A share is NaN where no table reaches."""
    table = pd.DataFrame({"community_id": sites["community_id"].to_numpy()})
    for share in SHARES:
        table[share.column], table[share.basis_column] = np.nan, "default"
    if households is None:
        return table, []
    if zip_areas is None:
        raise InputError("inputs.households needs to know where each ZIP code lies. Add inputs.zip_codes.")
    warnings: list[str] = []
    cautions = []
    for share, surveyed in _surveyed(households, warnings).items():
        placed = zip_areas.centres.join(surveyed, on="zip_code", how="inner")
        if placed.empty:
            raise InputError(
                f"No ZIP code for which {households} gives {share.label} is among those of "
                f"{zip_areas.source}. Give tables and ZIP codes of the same area."
            )
        found = drawn_toward_region(share, placed, sites.assign(zip_code=zip_areas.of_sites))
        table[share.column] = np.round([value for value, _ in found], 4)
        table[share.basis_column] = [basis for _, basis in found]
        finding = f"{households} tells of no {share.label} within {REGION_KM:.0f} km of some communities"
        cautions.append(Caution(table[share.column].isna(), finding, "They take the default share."))
    return table, warnings + warnings_about(table["community_id"], cautions)


def drawn_toward_region(share: Share, placed: pd.DataFrame, sites: pd.DataFrame) -> list[tuple[float, str]]:
    """The share of each site's ZIP code, blended with its neighbours' by its count of homes, and its basis.

    Both tables have positions and ZIP codes. `placed` has the codes' centres, each with its `share` and
    `homes`. The basis is that of the larger part of the blend.
    """
    values, homes = placed["share"].to_numpy(), placed["homes"].to_numpy()
    trust = np.where(np.isnan(homes), 1, homes / (homes + share.region_homes))
    centres = ZipCentres.of(placed)
    row_of_code = {code: row for row, code in enumerate(centres.codes)}

    def blended(code: str, longitude: float, latitude: float) -> tuple[float, str]:
        rows, nearness = neighbours_of(centres, longitude, latitude, other_than=code)
        own = row_of_code.get(code)
        if not len(rows) and own is None:
            return np.nan, "default"
        region, region_basis = share.default, "default"
        if len(rows):
            region, region_basis = np.average(values[rows], weights=nearness * trust[rows]), "regional"
        if own is None:
            return region, region_basis
        blend = trust[own] * values[own] + (1 - trust[own]) * region
        return blend, "local" if trust[own] >= 0.5 else region_basis

    return list(map(blended, sites["zip_code"], sites["longitude"], sites["latitude"]))


def _surveyed(source: GeoInput, warnings: list[str]) -> dict[Share, pd.DataFrame]:
    """For each share that the tables give: the `share` by ZIP code, and the `homes` of which it is one."""
    figures = read_households(source, warnings)
    occupied_share = 1 - figures["vacant_share"].fillna(DEFAULT_VACANT_SHARE)
    occupied_homes = figures["homes"] * occupied_share
    counts_people = figures["power_dependent"].notna()
    if counts_people.any() and occupied_homes[counts_people].isna().all():
        raise InputError(
            f"{source} counts people on medical equipment, but not the homes of their ZIP codes. "
            "Add the Census's table B25002 or DP04 to inputs.households."
        )
    of_empower = MEDICAL_HOMES_PER_EMPOWER_PERSON * figures["power_dependent"] / occupied_homes
    medical = (figures["medical_share"] / occupied_share).fillna(of_empower.clip(upper=MOST_MEDICAL_SHARE))
    tables = {
        VACANT: pd.DataFrame({"share": figures["vacant_share"], "homes": figures["homes"]}),
        MOBILE: pd.DataFrame({"share": figures["mobile_share"], "homes": figures["homes"]}),
        MEDICAL: pd.DataFrame({"share": medical.clip(upper=1), "homes": occupied_homes}),
    }
    known = {share: table[table["share"].notna() & (table["homes"] != 0)] for share, table in tables.items()}
    return {share: table for share, table in known.items() if len(table)}


def describe_households(source: GeoInput) -> Iterator[str]:
    warnings: list[str] = []
    surveyed = _surveyed(source, warnings)
    for share in SHARES:
        if share in surveyed:
            shares = surveyed[share]["share"]
            median = f"{shares.median():.1%} of {'occupied' if share is MEDICAL else 'all'} homes"
            yield f"{share.label} in {len(shares):,} ZIP codes; the median is {median}"
        else:
            yield f"nothing on {share.label}, so their default holds"
    yield from warnings
