"""The pricing step: from a community's stored design to its verdict, advice and valued tables.

It simulates nothing, and imports neither the simulator nor pandas.
"""

import csv
import io
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wuigrid.advice.hubs import Member, hub_rows
from wuigrid.advice.table import Advice, advice_of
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
from wuigrid.io.fingerprint import digest_of
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import Receipt, is_current, write_receipt
from wuigrid.microgrid.model.parts import Project
from wuigrid.microgrid.model.prices import capital_range_usd
from wuigrid.options.pricing.step import Row, price_options, project_of
from wuigrid.options.quantities import QUANTITIES_JSON
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.hubs import Hubs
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


@dataclass(frozen=True)
class Designed:
    """A community whose design is current, with the terms on which it is priced."""

    order: PricingOrder
    community_id: str
    design: Receipt
    hub_km: float = 0.0  # this and the next count only among the communities of a hub
    reach_share: float = 0.0

    @property
    def folder(self) -> Path:
        return self.order.layout.community(self.community_id)

    @property
    def receipt(self) -> Path:
        return self.order.layout.pricing_receipt(self.community_id)

    @property
    def fingerprint(self) -> str:
        return digest_of([self.order.digest, self.design.fingerprint, self.design.outcome])


@dataclass(frozen=True)
class _Priced:
    """A community's files, less its advice, which a hub may add to."""

    contents: Contents
    advice_by_heating: dict[str, Advice]


def price_community(order: PricingOrder, community_id: str, design: Receipt) -> None:
    """Price a community that has no hub, unless that is done.

    A design that failed gets a community.json that says why.
    """
    community = Designed(order, community_id, design)
    if order.force or not is_current(community.receipt, community.fingerprint):
        _write(community, community.fingerprint, _priced(community), of_the_hub=[])


def price_around_a_hub(communities: list[Designed], settings: Hubs) -> None:
    """Price the communities that share a hub, unless that is done. Each depends on all the others."""
    shared: list[object] = [settings.model_dump(exclude_unset=True)]
    shared += [[one.fingerprint, one.hub_km, one.reach_share] for one in communities]
    fingerprint = digest_of(shared)
    stale = [one for one in communities if one.order.force or not is_current(one.receipt, fingerprint)]
    if stale:
        priced = {one.community_id: _priced(one) for one in communities}
        members = {
            one.community_id: Member(advice, one.hub_km, one.reach_share)
            for one in communities
            for advice in list(priced[one.community_id].advice_by_heating.values())[:1]  # the first heating's
        }
        rows = dict(zip(members, hub_rows(list(members.values()), settings), strict=True)) if members else {}
        for one in stale:
            _write(one, fingerprint, priced[one.community_id], rows.get(one.community_id, []))


def _write(community: Designed, fingerprint: str, priced: _Priced, of_the_hub: list[Row]) -> None:
    advice_files = {
        f"{heating}/advice.csv": _as_csv([*advice.rows, *of_the_hub])
        for heating, advice in priced.advice_by_heating.items()
    }
    community.receipt.unlink(missing_ok=True)
    remove_files(community.folder, FILES_OF_PRICING)
    write_receipt(
        community.receipt, fingerprint, write_files(community.folder, advice_files | priced.contents)
    )


def _priced(community: Designed) -> _Priced:
    design, settings = community.design, community.order.settings
    contents: Contents = {}
    advice_by_heating = {}
    record: dict[str, Any] = {
        "error": design.error,
        "warnings": [],
        "designed_for": [],
        "status": "failed",
        "named": False,
    }
    if design.error is None:
        designed = DESIGN_RECORD_JSON.validate_json((community.folder / DESIGN_RECORD).read_bytes())
        record["warnings"] = designed.warnings
        record["designed_for"] = list(designed.facts)
        record["status"] = designed.status
        record["named"] = designed.named
        for heating, facts in designed.facts.items():
            files, advice_by_heating[heating] = _priced_heating(community.folder / heating, facts, settings)
            contents |= {f"{heating}/{name}": content for name, content in files.items()}
    record["fingerprint"] = design.fingerprint
    record["settings_digest"] = settings.digest()
    record["files"] = [*design.files, *contents, *(f"{heating}/advice.csv" for heating in advice_by_heating)]
    return _Priced(contents | {"community.json": record}, advice_by_heating)


def _priced_heating(folder: Path, facts: dict[str, Any], settings: SiteSettings) -> tuple[Contents, Advice]:
    """The files and the advice of one heating option."""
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
    files["ledger.json"] = comparison.ledger.as_json()
    return files, advice_of(project, quantities, comparison.ledger)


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


def _spelt(figure: float) -> str:
    if math.isnan(figure):
        return ""
    return np.format_float_positional(np.float32(figure), trim="-") if figure else "0"


def _as_csv(rows: list[Row]) -> bytes:
    """Rows as Arrow writes the other tables: seven digits, `true` and `false`, and nothing for NaN."""

    def cell(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, float):
            return _spelt(value)
        return value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(cell, row.values()) for row in rows)
    return text.getvalue().encode()
