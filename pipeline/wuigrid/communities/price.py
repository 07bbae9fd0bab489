"""The pricing step: from a community's stored design to its verdict, advice and valued tables.

It simulates nothing, and imports neither the simulator nor pandas.
"""

import csv
import io
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wuigrid.advice.table import advice_rows
from wuigrid.communities.store import (
    DESIGN_RECORD,
    DESIGN_RECORD_JSON,
    FILES_OF_PRICING,
    QUANTITIES,
    SEARCH_TABLES,
    Contents,
    read_unpriced,
    remove_files,
    unpriced,
    write_files,
)
from wuigrid.io.files import read_json
from wuigrid.io.fingerprint import digest_of
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import Receipt, is_current, write_receipt
from wuigrid.microgrid.model.parts import Project
from wuigrid.microgrid.model.prices import capital_range_usd
from wuigrid.options.pricing import Row, price_options, project_of
from wuigrid.options.quantities import QUANTITIES_JSON
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.stated import dump_as_stated


@dataclass(frozen=True)
class PricingOrder:
    """The terms on which some communities are priced."""

    layout: Layout
    settings: SiteSettings
    code: str  # a digest of the code that prices
    force: bool = False

    @cached_property
    def digest(self) -> str:
        return digest_of([dump_as_stated(self.settings), self.code])


def price_community(order: PricingOrder, community_id: str, design: Receipt) -> str:
    """Price a community's current design unless that is done, and return its status.

    A design that failed gets a community.json that says why.
    """
    folder = order.layout.community(community_id)
    receipt = order.layout.pricing_receipt(community_id)
    fingerprint = digest_of([order.digest, design.fingerprint, design.outcome])
    if order.force or not is_current(receipt, fingerprint):
        contents = _contents(folder, design, order.settings)
        receipt.unlink(missing_ok=True)
        remove_files(folder, FILES_OF_PRICING)
        write_receipt(receipt, fingerprint, write_files(folder, contents))
    return read_json(order.layout.community_record(community_id))["status"]


def _contents(folder: Path, design: Receipt, settings: SiteSettings) -> Contents:
    contents: Contents = {}
    record: dict[str, Any] = {
        "error": design.error,
        "warnings": [],
        "designed_for": [],
        "status": "failed",
        "named": False,
    }
    if design.error is None:
        designed = DESIGN_RECORD_JSON.validate_json((folder / DESIGN_RECORD).read_bytes())
        record["warnings"] = designed.warnings
        record["designed_for"] = list(designed.facts)
        record["status"] = designed.status
        record["named"] = designed.named
        for heating, facts in designed.facts.items():
            files = _priced_files(folder / heating, facts, settings)
            contents |= {f"{heating}/{name}": content for name, content in files.items()}
    record["fingerprint"] = design.fingerprint
    record["settings_digest"] = settings.digest()
    record["files"] = [*design.files, *contents]
    return contents | {"community.json": record}


def _priced_files(folder: Path, facts: dict[str, Any], settings: SiteSettings) -> Contents:
    """The files of one heating option."""
    quantities = QUANTITIES_JSON.validate_json((folder / QUANTITIES).read_bytes())
    project = project_of(quantities, settings)
    comparison = price_options(project, quantities)
    files: Contents = {
        f"{table}.csv": _with_quoted_values(read_unpriced(folder / unpriced(table)), project)
        for table in SEARCH_TABLES
        if (folder / unpriced(table)).is_file()
    }
    files["design.json"] = facts | {
        "controls_range_usd": project.prices.controls_range_usd,
        "wire_burial_usd": project.wire_m * project.prices.burial_usd_per_m,
    }
    files["options.csv"] = _as_csv(comparison.rows)
    files["advice.csv"] = _as_csv(advice_rows(project, quantities, comparison.ledger))
    files["ledger.json"] = comparison.ledger.as_json()
    return files


def _with_quoted_values(table: pa.Table, project: Project) -> pa.Table:
    """A search's table, with the columns filled in that quote the value of lost load or a range."""
    lost_load_usd_per_kwh = project.settings.finance.lost_load_usd_per_kwh
    quoted = {"lost_load_usd_per_year": _figures(table, "unserved_kwh") * lost_load_usd_per_kwh}
    if "capital_low_usd" in table.column_names:  # only picks have a range
        low_usd, high_usd = capital_range_usd(project.prices, _figures(table, "capital_usd"))
        quoted |= {"capital_low_usd": low_usd, "capital_high_usd": high_usd}
    for name, figures in quoted.items():
        # `pa.array` would import pandas.
        column = pa.Array.from_buffers(pa.float32(), len(figures), [None, pa.py_buffer(figures.astype("f4"))])
        table = table.set_column(table.column_names.index(name), name, column)
    return table


def _figures(table: pa.Table, name: str) -> np.ndarray:
    return np.array(table[name].to_pylist(), float)


def _as_csv(rows: list[Row]) -> bytes:
    """Rows as Arrow writes the other tables: seven digits, `true` and `false`, and nothing for NaN."""

    def cell(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, float):
            return "" if np.isnan(value) else np.format_float_positional(np.float32(value), trim="-")
        return value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(cell, row.values()) for row in rows)
    return text.getvalue().encode()
