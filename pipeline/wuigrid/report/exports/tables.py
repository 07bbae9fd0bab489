"""The tables that leave the report: their columns, their rounding, and how they are written as CSV."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.io.files import whole_file
from wuigrid.io.results.reader import Results
from wuigrid.io.tables.writing import as_text
from wuigrid.report.advice.tables import ADVICE_COLUMNS
from wuigrid.report.exports.columns import COLUMNS, DEGREES, SHARE, TEXT
from wuigrid.report.rounding import all_significant
from wuigrid.report.verdicts import BACKUP

SIGNIFICANT_DIGITS = 3
EXACT = {"rank", "n_homes", "n_buildings", "communities", "designed", "homes", "designed_homes"}
EXACT |= {"advice_rank", "backup_rank", "microgrids", "home_systems"}


OPTION_COLUMNS = (
    *("community_id", "name", "heating", "option", "available", "meets_target", "best", BACKUP),
    *(f"{BACKUP}_p10", f"{BACKUP}_p90", "chance_best", "capital_usd", "capital_usd_p10", "capital_usd_p90"),
    *("usd_per_home_month", "pv_kw", "wind_kw", "battery_kwh", "generator_kw", "dark_hours_per_year"),
    *("dark_hours_per_year_with_failures", "co2_kg_per_year", "benefit_cost_ratio"),
    *("break_even_controls_usd", "break_even_grant_usd", "break_even_line_km"),
)


@dataclass(frozen=True)
class ExportedTables:
    """The tables that the exports hold, rounded."""

    communities: pd.DataFrame
    options: pd.DataFrame
    advice: pd.DataFrame
    plan: pd.DataFrame


def exported(table: pd.DataFrame, columns: Iterable[str] = COLUMNS) -> pd.DataFrame:
    """These columns in their order, rounded to what a screening study can know."""
    table = table[[name for name in columns if name in table]].copy()
    for name in table:
        number_format = COLUMNS[name].number_format
        if name in EXACT:
            table[name] = table[name].astype("Int64")
        elif number_format == DEGREES:
            table[name] = table[name].astype(float).round(5)
        elif number_format == SHARE:  # down, so that a near miss never reads as the target
            table[name] = np.floor(table[name].astype(float) * 1000 + 1e-6) / 1000
        elif number_format != TEXT:
            table[name] = all_significant(table[name], SIGNIFICANT_DIGITS)
    return table


def exported_options(results: Results, summary: pd.DataFrame) -> pd.DataFrame:
    table = results.options.reindex(columns=OPTION_COLUMNS)
    names = table["community_id"].map(summary.set_index("community_id")["name"])
    return exported(table.assign(name=names), OPTION_COLUMNS)


def exported_advice(advised: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """The advised rows, community by community in the order of their ranks."""
    places = summary.sort_values(["advice_rank", "community_id"])[["community_id", "name", "county"]]
    table = places.merge(advised.astype({"community_id": places["community_id"].dtype}))
    return exported(table, (*places, *ADVICE_COLUMNS, "heating"))


def exported_plan(rows: pd.DataFrame) -> pd.DataFrame:
    """Rounded down, and finely, so that the rows add up to the plan's totals and never to over its budget."""
    table = rows.copy()
    for name in table.select_dtypes(float):
        steps = 100 if "usd" in name else 10_000
        table[name] = np.floor(table[name] * steps + 1e-6) / steps
    return table


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Of what `exported` gives."""
    table = as_text(table, [name for name in table if COLUMNS[name].number_format == TEXT])
    for name in table.select_dtypes(float):  # few rounded figures differ, so each is spelt once
        table[name] = table[name].map({value: f"{value:.14g}" for value in table[name].dropna().unique()})
    with whole_file(path) as partial:
        table.to_csv(partial, index=False)
