"""A community's conditions and its homes' load: the typed file from which it is designed."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from wuigrid.conditions.community import Community
from wuigrid.io.files import whole_file
from wuigrid.io.results.receipts import unless_failed
from wuigrid.year import Hourly

_METADATA_KEY = b"wuigrid"


@dataclass(frozen=True)
class Conditions:
    """What one community is designed for. Lists have a value for each month."""

    community: Community
    elevation_m: float | None  # None without a map of heights
    station_elevation_m: float
    shift_c: list[float]  # from the station's weather to the community's, with any warming
    temp_c: list[float]
    kwh_per_home: list[float] | None  # as the homes are today; None if it is metered or has none
    home_kw: dict[str, Hourly]  # its mean home's load under each heating option; empty likewise


def write_conditions_file(conditions: Conditions, path: Path) -> None:
    """Write a Parquet file with a column for each hourly load, and all else as JSON in its metadata."""
    facts = vars(conditions) | {"community": asdict(conditions.community)}
    table = pa.table(facts.pop("home_kw"), metadata={_METADATA_KEY: json.dumps(facts)})
    with whole_file(path) as partial:
        pq.write_table(table, partial, compression="none", use_dictionary=False, write_statistics=False)


def read_conditions_file(path: Path, with_loads: bool = True) -> Conditions:
    """The conditions that a run stored, or the error that kept it from storing them."""
    with pq.ParquetFile(unless_failed(path)) as file:
        facts = json.loads(file.schema_arrow.metadata[_METADATA_KEY])
        loads = file.read(columns=None if with_loads else [], use_threads=False)
    home_kw = {heating: np.array(loads[heating]) for heating in loads.column_names}
    return Conditions(**facts | {"community": Community(**facts["community"]), "home_kw": home_kw})
