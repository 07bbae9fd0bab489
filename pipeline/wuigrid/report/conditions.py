"""What is known of each place, in words, with what it rests on."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.report.rounding import about, count, is_blank, number
from wuigrid.report.units import Units, units_of
from wuigrid.report.words import listed

Row = dict[str, Any]

_TELLING_FACTOR = 1.5  # by which hours dark must differ to earn a caution; an assumption
_SUBJECTS = {
    "climate_basis": "Temperatures",
    "use_basis": "Homes' use",
    "outage_basis": "Shutoffs",
    "other_outage_basis": "Faults and storms",
    "tariff_basis": "Tariffs",
    "vacant_basis": "Vacant homes",
    "medical_basis": "Homes with medical equipment",
    "well_basis": "Homes on wells",
}
_BASES = {
    "given": "set by the study",
    "local": "from local data",
    "regional": "from the region's data",
    "default": "by default",
}
_KINDS_OF_HOME = {
    "well": "are on wells",
    "medical": "depend on medical equipment",
    "vacant": "are vacant or seasonal",
}
_USE = {
    "given": "as the study sets it",
    "local": "as billed in ZIP code {zip_code} in {billed_years}",
    "regional": "as billed in the ZIP codes around it in {billed_years}",
    "default": "by simulation alone, with no bills to check it",
}
_OUTAGES = {
    "local": "The shutoffs are from the record here ({outage_years}); other years would give other figures.",
    "regional": "The shutoffs are those of its region or its nearest substations ({outage_years}).",
    "default": "No record of shutoffs reaches it, so they are a default that many places share.",
    "given": "",
}


def conditions_in_words(results: Results) -> dict[str, list[str]]:
    """Sentences for each community's brief."""
    rows = [] if results.conditions is None else results.conditions.to_dict("records")
    units = units_of(results.run)
    return {row["community_id"]: list(_sentences(row, units)) for row in rows}


def _sentences(row: Row, units: Units) -> Iterator[str]:
    if not is_blank(row["elevation_m"]) and not is_blank(row["station_elevation_m"]):
        own, station = (units.height.text(row[key]) for key in ("elevation_m", "station_elevation_m"))
        yield f"It lies {own} up, and the station {station}."
    if row["climate_basis"] != "default" and not is_blank(row["temp_c_01"]):
        months = [units.temperature.of(row[f"temp_c_{month:02}"]) for month in range(1, 13)]
        near = "nearby" if row["climate_basis"] == "local" else "rather distant"
        yield (
            f"That weather is adjusted to {near} long-term averages, with months of {min(months):.0f} to "
            f"{max(months):.0f} {units.temperature.many}."
        )
    if not is_blank(row["kwh_per_home"]):
        basis = _USE[row["use_basis"]].format(**row)
        kwh = f"{number(row['kwh_per_home'])} kWh a year"
        if warming_c := row.get("use_warming_c"):
            warming = units.warming.text(warming_c)
            yield f"With {warming} of warming a home would use {kwh}. Its use today is taken {basis}."
        else:
            yield f"Today a home uses {kwh}, {basis}."
    yield from _households(row)
    if row["other_outages_per_year"] > 0:
        yield (
            f"In a mean year, shutoffs take {number(row['shutoff_hours_per_year'])} hours, and faults, "
            f"fast trips and storms, which come without notice, {number(row['other_outage_hours_per_year'])}."
        )
    if row.get("assumed_other_outage_hours_per_year", 0) > 0:
        assumed_h = number(row["assumed_other_outage_hours_per_year"])
        yield f"Of the hours without notice, {assumed_h} are a default, as no record of faults reaches it."
    recent_h = row.get("recent_shutoff_hours_per_year")
    is_recorded = row["outage_basis"] != "default" and not is_blank(recent_h)
    if is_recorded and number(recent_h) != number(row["shutoff_hours_per_year"]):
        yield f"In the record's last three whole years, shutoffs took {number(recent_h)} hours a year."
    if row["shutoffs_per_year"] + row["other_outages_per_year"] > 0 and _OUTAGES[row["outage_basis"]]:
        yield _OUTAGES[row["outage_basis"]].format(**row)


def _households(row: Row) -> Iterator[str]:
    """Earlier releases counted no kinds of homes."""
    if is_blank(row.get("homes_ordinary")):
        return
    kinds = [
        f"{about(row[f'homes_{group}'])} {phrase} ({_BASES[row[f'{group}_basis']]})"
        for group, phrase in _KINDS_OF_HOME.items()
    ]
    yield f"Of its homes, about {listed(kinds)}."
    if row["shops"] > 0:
        yield f"Its shops number about {about(row['shops'])} ({_BASES[row['shops_basis']]})."


def cautions_on_recent_years(results: Results) -> dict[str, str]:
    """For each community whose last years were far quieter or darker than its record, a sentence on that."""
    table = results.conditions
    if table is None or "recent_shutoff_hours_per_year" not in table:
        return {}
    other_h = table["other_outage_hours_per_year"]
    mean_h = table["shutoff_hours_per_year"] + other_h
    recent_h = table["recent_shutoff_hours_per_year"] + other_h
    differs = (recent_h > _TELLING_FACTOR * mean_h) | (mean_h > _TELLING_FACTOR * recent_h)
    cautions = {}
    for row in table.index[differs]:
        worth = "less" if recent_h[row] < mean_h[row] else "more"
        cautions[table["community_id"][row]] = (
            "If shutoffs stay as in the last three years on record, the homes go dark for about "
            f"{number(recent_h[row])} hours a year, and backup is worth much {worth}."
        )
    return cautions


def bases_in_words(results: Results) -> list[str]:
    """For the atlas: how many communities rest on what."""
    table = results.conditions
    if table is None or table.empty:
        return []
    sentences = []
    for column, subject in _SUBJECTS.items():
        counts = table[column].value_counts() if column in table else {}
        parts = [f"{words} for {count(counts[basis])}" for basis, words in _BASES.items() if basis in counts]
        if parts:
            sentences.append(f"{subject}: {listed(parts)}.")
    return sentences


def may_be_ranked(results: Results, community_ids: pd.Index) -> pd.Series:
    """Which communities get a rank: not those whose outages are only a default.

    Where that is true of all, they stand on one footing, and all are ranked by their costs.
    """
    table = results.conditions
    if table is None or "ranked" not in table or not table["ranked"].any():
        return pd.Series(True, community_ids)
    return table.set_index("community_id")["ranked"].reindex(community_ids, fill_value=False).astype(bool)


def with_estimated_shops(results: Results) -> set[str]:
    """The communities whose shops were neither stated nor counted among their footprints."""
    table = results.conditions
    if table is None or "shops_basis" not in table:
        return set()
    is_estimated = table["shops_basis"].isin(["regional", "default"]) & (table["shops"] > 0)
    return set(table["community_id"][is_estimated])
