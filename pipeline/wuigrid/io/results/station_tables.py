"""The hourly tables that a station's job leaves in a results folder."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from wuigrid.io.results.receipts import unless_failed


def read_station_table(path: Path) -> pd.DataFrame:
    """A station's weather, solar output or house; or the error that kept it from being made."""
    with pq.ParquetFile(unless_failed(path)) as file:  # `pd.read_parquet` would import Arrow's datasets
        return file.read(use_threads=False).to_pandas(use_threads=False)
