"""Read each local input once, and keep a row for each community. Later stages read those rows alone."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial, reduce

import numpy as np
import pandas as pd

from wuigrid.conditions import bills, climate, household_shares, outages, shops, utilities
from wuigrid.conditions.homes import find_homes
from wuigrid.conditions.sample_homes import sample_homes
from wuigrid.conditions.zip_areas import find_zip_areas
from wuigrid.cores import both
from wuigrid.io.files import whole_file, write_json
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.results.layout import Layout

_LEAST_SITES_FOR_A_HELPER = 200  # with fewer, both processes spend their time on the same imports

# For `wuigrid check`: what was understood of each input.
DESCRIBE: dict[str, Callable[[GeoInput], Iterator[str]]] = {
    "elevation": climate.describe_elevation,
    "climate_normals": climate.describe_climate_normals,
    "billed_use": bills.describe_billed_use,
    "zip_codes": bills.describe_zip_codes,
    "households": household_shares.describe_households,
    "utilities": utilities.describe_utilities,
    "circuits": outages.describe_circuits,
    "outage_records": outages.describe_outage_records,
}


def find_conditions(
    sites: pd.DataFrame,
    buildings: pd.DataFrame,
    inputs: Mapping[str, GeoInput],
    years: Mapping[str, Sequence[int | None]],
    cores: int = 1,
) -> tuple[pd.DataFrame, list[str]]:
    """A row of local data for each site, and warnings. `years` is from `Study.outage_years`."""
    if sites.empty:
        return sites[["community_id"]], []
    samples = sample_homes(sites, buildings)
    of_customers, surroundings = both(
        partial(_find_customers, sites, buildings, inputs, samples),
        partial(find_surroundings, sites, inputs, years, samples),
        cores if len(sites) >= _LEAST_SITES_FOR_A_HELPER else 1,
    )
    return _joined([surroundings, of_customers])


def _find_customers(
    sites: pd.DataFrame,
    buildings: pd.DataFrame,
    inputs: Mapping[str, GeoInput],
    samples: Mapping[str, np.ndarray],
) -> tuple[pd.DataFrame, list[str]]:
    """The local data on homes, households and shops."""
    billed_use = inputs.get("billed_use")
    zip_areas = find_zip_areas(sites, zip_codes, samples) if (zip_codes := inputs.get("zip_codes")) else None
    shares, share_warnings = household_shares.find_household_shares(
        sites, inputs.get("households"), zip_areas
    )
    of_customers = [
        find_homes(sites, buildings, around=shares),
        bills.bills_in_areas(sites, billed_use, zip_areas),
        (shares.drop(columns=["mobile_share", "mobile_basis"]), share_warnings),  # these are in the homes
        shops.count_shops(sites, buildings),
        shops.find_shop_use(sites, billed_use, zip_areas),
    ]
    return _joined(of_customers)


def find_surroundings(
    sites: pd.DataFrame,
    inputs: Mapping[str, GeoInput],
    years: Mapping[str, Sequence[int | None]],
    samples: Mapping[str, np.ndarray] | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """The local data that need only a position: climate, utility and outages. See `sample_homes`."""
    utility_table, utility_warnings = utilities.find_utilities(sites, inputs.get("utilities"))
    found = [
        climate.find_climates(sites, inputs.get("elevation"), inputs.get("climate_normals")),
        (utility_table, utility_warnings),
    ]
    if years and (records := inputs.get("outage_records")):
        periods = {name: (first, last) for name, (first, last) in years.items()}
        first_year, last_year = periods.pop("", (None, None))
        with_utility = sites.merge(utility_table, on="community_id")
        found.append(
            outages.find_outages(
                with_utility, inputs.get("circuits"), records, first_year, last_year, periods, samples=samples
            )
        )
    return _joined(found)


def _joined(found: list[tuple[pd.DataFrame, list[str]]]) -> tuple[pd.DataFrame, list[str]]:
    """Several tables with their warnings, as one table and one list."""
    tables = [table for table, _ in found]
    table = reduce(lambda left, right: left.merge(right, on="community_id"), tables)
    return table, [sentence for _, warnings in found for sentence in warnings]


def write_conditions_found(layout: Layout, table: pd.DataFrame, warnings: list[str]) -> None:
    """Write the table, its warnings, and a digest of each row.

    The digests let the workflow see whose local data changed, without the wait for pandas.
    """
    with whole_file(layout.places) as partial:
        table.to_parquet(partial, index=False)
    rows = table.to_json(orient="records", lines=True).splitlines() if len(table) else []
    digests = (hashlib.sha256(row.encode()).hexdigest()[:16] for row in rows)
    write_json(warnings, layout.places.with_suffix(".warnings.json"))
    write_json(dict(zip(table["community_id"], digests, strict=True)), layout.place_digests)
