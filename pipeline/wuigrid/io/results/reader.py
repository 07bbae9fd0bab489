"""Read a results folder: for the report, for `wuigrid compare`, and for notebooks."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import shapely
from pydantic_core import from_json

from wuigrid.errors import InputError
from wuigrid.io.files import plainly_named
from wuigrid.io.results.layout import FORMAT_VERSION, Layout
from wuigrid.io.results.receipts import read_receipt
from wuigrid.settings.study import Study, recorded_study

if TYPE_CHECKING:  # geopandas is slow to import, and a refresh of the report seldom reads shapes
    import geopandas as gpd

# An id such as 9e12345, or a place called None, stays text.
_TEXT_COLUMNS = (
    *("community_id", "heating", "pick", "design_id", "at_upper_bound", "parameter", "season", "step"),
    *("county", "place", "origin", "station", "climate_zone", "name", "source", "rejected_because"),
    *("utility", "tariff", "zip_code", "billed_years", "outage_years", "option", "decides_most"),
    *("group", "fuel", "clean_option", "hub_id", "hub_name"),
)


def open_results(folder: Path | str) -> Results:
    """Open the folder that a run wrote. Tables are read when first asked for."""
    layout = Layout(Path(folder))
    if not layout.run.is_file():
        raise InputError(
            f"{layout.root} holds no run.json, so it is not the results of a finished run. "
            "Name the study's results folder, or finish the run with `wuigrid run`."
        )
    run = _read_json(layout.run)
    version = run.get("format_version") if isinstance(run, dict) else None
    if version != FORMAT_VERSION:
        newer = isinstance(version, int) and version > FORMAT_VERSION
        raise InputError(
            f"{layout.run} has format version {version}, and this wuigrid reads version {FORMAT_VERSION}. "
            + ("Upgrade wuigrid." if newer else "Run the study again.")
        )
    return Results(layout, run)


@dataclass(frozen=True)
class Results:
    """One run. Where `heating` is left out, it is the first option that the community was designed for."""

    layout: Layout
    run: dict[str, Any]
    _damage: dict[str, set[str]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def _job_output(self, job: str, path: Path) -> Path:
        """The path of a job's output, unless it differs from its receipt. Older results have no receipts."""
        receipt = read_receipt(self.layout.job_receipt(job))
        if receipt and os.path.relpath(_present(path), receipt.path.parent) in map(
            os.path.normpath, receipt.damaged_files()
        ):
            raise _damaged(path)
        return path

    def _screening_table(self, name: str) -> pd.DataFrame:
        return read_result_table(self._job_output("select_communities", self.layout.screening / name))

    def _community_file(self, community_id: str, name: str) -> Path:
        """The path of one of a community's files, unless it differs from its receipt."""
        if community_id not in self._damage:
            paths = self.layout.pricing_receipt(community_id), self.layout.design_receipt(community_id)
            receipts = filter(None, map(read_receipt, paths))
            self._damage[community_id] = {file for receipt in receipts for file in receipt.damaged_files()}
        path = self.layout.community(community_id) / name
        if name in self._damage[community_id]:
            raise _damaged(_present(path))
        return path

    @cached_property
    def study(self) -> Study:
        """The settings that the run was made with."""
        return recorded_study(self.run)

    @cached_property
    def funnel(self) -> dict[str, int]:
        table = self._screening_table("funnel.csv")
        return {step: int(count) for step, count in zip(table["step"], table["count"], strict=True)}

    @cached_property
    def communities(self) -> pd.DataFrame:
        """Every community of sites.csv, with the `status` of its design."""
        sites = self._screening_table(self.layout.sites.name)
        status = [self.run["communities"].get(name, "not_designed") for name in sites["community_id"]]
        return sites.assign(status=pd.Series(status, dtype=str))

    @cached_property
    def conditions(self) -> pd.DataFrame | None:
        """Each community's climate, use, tariff and outages. None for results from before that stage."""
        if not self.layout.conditions.is_file():
            return None
        return read_result_table(self._job_output("write_conditions", self.layout.conditions))

    @cached_property
    def hubs(self) -> pd.DataFrame | None:
        """The nearest site for a hub of each community that has one. None if the study names no sites."""
        if not self.run["study"]["inputs"].get("hub_sites") or not self.layout.hubs.is_file():
            return None
        return read_result_table(self._job_output("find_hubs", self.layout.hubs))

    @cached_property
    def left_out(self) -> dict[str, int]:
        """Buildings in the study's hazard classes, `kept` or by why they were not. Older runs have none."""
        path = self.layout.screening / "left_out.csv"
        if not path.is_file():
            return {}
        return dict(self._screening_table(path.name)[["reason", "n_buildings"]].itertuples(index=False))

    @cached_property
    def homes_left_out(self) -> pd.DataFrame | None:
        """`n_homes` and `n_homes_in_no_community` by the same reasons. None if the run counted none."""
        table = self._screening_table("left_out.csv").set_index("reason") if self.left_out else pd.DataFrame()
        return table[["n_homes", "n_homes_in_no_community"]] if "n_homes" in table else None

    @cached_property
    def clusters(self) -> pd.DataFrame:
        return self._screening_table("clusters.csv")

    @cached_property
    def stations(self) -> pd.DataFrame:
        return self._screening_table("stations.csv")

    @cached_property
    def outlines(self) -> gpd.GeoDataFrame:
        import geopandas as gpd

        with plainly_named(_present(self.layout.screening / "sites.gpkg")) as path:
            return gpd.read_file(path, columns=["community_id"])

    @cached_property
    def buildings(self) -> pd.DataFrame:
        return pd.read_parquet(_present(self.layout.site_buildings))

    @property
    def hazard_zones_file(self) -> Path:
        return self.layout.screening / "hazard_zones.parquet"

    def hazard_zones(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Shapes in degrees and their classes, in batches: a state's would fill the memory."""
        with pq.ParquetFile(_present(self.hazard_zones_file)) as zones:
            for batch in zones.iter_batches(2048):
                shapes, classes = (
                    batch[name].to_numpy(zero_copy_only=False) for name in ("geometry", "hazard_class")
                )
                yield shapely.from_wkb(shapes), classes

    @cached_property
    def counties(self) -> gpd.GeoDataFrame:
        import geopandas as gpd

        return gpd.read_parquet(_present(self.layout.screening / "counties.parquet"))

    @cached_property
    def records(self) -> dict[str, dict[str, Any]]:
        """community.json of each community that was designed, or failed, under the present settings."""
        current = self.communities[self.communities["status"].isin(["designed", "failed"])]
        return {name: _read_json(self.layout.community_record(name)) for name in current["community_id"]}

    @cached_property
    def designed_for(self) -> dict[str, list[str]]:
        """The heating options of each community whose design is up to date."""
        designed = self.communities.loc[self.communities["status"] == "designed", "community_id"]
        return {name: self.records[name]["designed_for"] for name in designed}

    @cached_property
    def picks(self) -> pd.DataFrame:
        """Every picks.csv in one table, with `community_id` and `heating`."""
        return _stack(self._of_each_design("picks.csv"), ("community_id", "heating"))

    @cached_property
    def options(self) -> pd.DataFrame:
        """Every options.csv in one table, likewise. It is empty for results from before that stage."""
        return _stack(self._of_each_design("options.csv", optional=True), ("community_id", "heating"))

    @cached_property
    def advice(self) -> pd.DataFrame:
        """Every advice.csv in one table, likewise. It is empty for results from before there was advice."""
        return _stack(self._of_each_design("advice.csv", optional=True), ("community_id", "heating"))

    def _of_each_design(self, file: str, optional: bool = False) -> dict[tuple[str, str], Path]:
        return {
            (name, heating): self._community_file(name, f"{heating}/{file}")
            for name, options in self.designed_for.items()
            for heating in options
            if not optional or f"{heating}/{file}" in self.records[name].get("files", ())
        }

    @cached_property
    def load_by_heating(self) -> pd.DataFrame:
        """Yearly use, peak and today's bill of every community under each heating option."""
        files = {(name,): self._community_file(name, "load_by_heating.csv") for name in self.designed_for}
        return _stack(files, ("community_id",))

    def load_by_season(self, community_id: str) -> pd.DataFrame:
        self._require_design(community_id)
        return read_result_table(self._community_file(community_id, "load_by_season.csv"))

    def design(self, community_id: str, heating: str | None = None) -> dict[str, Any]:
        return _read_json(self._design_file(community_id, heating, "design.json"))

    def ledger(self, community_id: str, heating: str | None = None) -> dict[str, Any]:
        return _read_json(self._design_file(community_id, heating, "ledger.json"))

    def quantities(self, community_id: str, heating: str | None = None) -> dict[str, Any]:
        return _read_json(self._design_file(community_id, heating, "quantities.json"))

    def front(
        self, community_id: str, heating: str | None = None, columns: Sequence[str] = ()
    ) -> pd.DataFrame:
        """With every column, unless some are named."""
        return read_result_table(self._design_file(community_id, heating, "front.csv"), columns)

    def survival(self, community_id: str, heating: str | None = None) -> pd.DataFrame:
        return read_result_table(self._design_file(community_id, heating, "survival.csv"))

    def hourly(self, community_id: str, heating: str | None = None) -> pd.DataFrame:
        year = _read_table(self._design_file(community_id, heating, "hourly.parquet"))
        return year.to_pandas(use_threads=False, ignore_metadata=True)

    def arrays(self, community_id: str, file: str, columns: Sequence[str] = ()) -> dict[str, np.ndarray]:
        """The columns of a table in a community's folder. For a small one, pandas would double the time."""
        self._require_design(community_id)
        table = _read_table(self._community_file(community_id, file), columns)
        return {name: table[name].to_numpy() for name in table.column_names}

    def sensitivity(self, community_id: str, heating: str | None = None) -> pd.DataFrame | None:
        """None unless the community was asked for by name."""
        path = self._design_file(community_id, heating, "sensitivity.csv")
        return read_result_table(path) if path.is_file() else None

    def _require_design(self, community_id: str) -> None:
        if community_id not in self.designed_for:
            status = self.run["communities"].get(community_id, "unknown").replace("_", " ")
            raise InputError(f"{self.layout.root} has no current design for {community_id} ({status}).")

    def _design_file(self, community_id: str, heating: str | None, name: str) -> Path:
        self._require_design(community_id)
        options = self.designed_for[community_id]
        if heating is not None and heating not in options:
            raise InputError(
                f"{community_id} was designed for {', '.join(options)}, not {heating}. "
                "Add that to loads.design_for and run the study again."
            )
        return self._community_file(community_id, f"{heating or options[0]}/{name}")


def _present(path: Path) -> Path:
    if not path.is_file():
        raise InputError(f"{path} is missing from the results. Run the study again to make it.")
    return path


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged, or was changed. Run the study again to make it anew.")


def _read_json(path: Path) -> dict[str, Any]:
    content = _present(path).read_bytes()
    try:
        return from_json(content)  # much quicker than the standard library at floats
    except ValueError:
        raise _damaged(path) from None


def read_result_table(path: Path, columns: Sequence[str] = ()) -> pd.DataFrame:
    return _read_table(path, columns).to_pandas(use_threads=False)


def _read_table(path: Path, columns: Sequence[str] = ()) -> pa.Table:
    try:
        if path.suffix == ".parquet":
            with pq.ParquetFile(_present(path)) as file:
                return file.read(columns or None, use_threads=False)
        return _parse(_present(path).read_bytes(), columns)
    except (pa.ArrowInvalid, pa.ArrowKeyError):
        raise _damaged(path) from None


def _parse(text: bytes, columns: Sequence[str] = ()) -> pa.Table:
    """With Arrow and no threads, since a state's report reads thousands of small files."""
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(use_threads=False),
        pyarrow.csv.ParseOptions(newlines_in_values=True),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(_TEXT_COLUMNS, pa.string()), null_values=[""], include_columns=columns
        ),
    )
    for position, column in enumerate(table.schema):
        if pa.types.is_null(column.type):  # a figure that is blank in every row
            table = table.set_column(position, column.name, table[position].cast(pa.float64()))
    return table


def _stack(files: Mapping[Any, Path], key_names: tuple[str, ...]) -> pd.DataFrame:
    """Many small tables as one, each row led by its file's key. Those with one heading are parsed at once."""
    rows_under: dict[bytes, list[tuple[Any, bytes]]] = defaultdict(list)
    for key, path in files.items():
        heading, *lines = _present(path).read_bytes().splitlines() or [b""]
        if {line.count(b",") for line in lines} != {heading.count(b",")}:
            raise _damaged(path)
        rows_under[heading] += [(key, line) for line in lines]
    tables = []
    for heading, rows in rows_under.items():
        keys, bodies = zip(*rows, strict=True)
        table = _parse(b"\n".join([heading, *bodies])).to_pandas(use_threads=False)
        tables.append(pd.DataFrame(keys, columns=key_names).join(table))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=key_names)
