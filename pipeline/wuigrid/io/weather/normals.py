"""Read stations' normal monthly temperatures and rain as NOAA gives them, by station and month."""

import calendar
import csv
import io
from collections.abc import Iterator

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile, tar_members
from wuigrid.io.geo.height_fill import HIGHEST_M, LOWEST_M
from wuigrid.io.geo.packed_tables import table_of
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, TABLE_SUFFIXES, GeoInput, data_files, nothing_read
from wuigrid.io.tables.numbers import cell_error, numbers

MONTHS = list(range(1, 13))
# NOAA's own spelling comes first.
COLUMNS = {
    "station": ["STATION", "station_id", "ghcn_id", "id", "name"],
    "latitude": ["LATITUDE", "lat"],
    "longitude": ["LONGITUDE", "lon", "long"],
    "elevation_m": ["ELEVATION", "elev", "elev_m", "altitude", "altitude_m"],
    "month": ["DATE"],
    "normal": ["MLY-TAVG-NORMAL", "tavg", "mean_temperature", "temperature", "temp_c", "temp_f"],
    "rain": ["MLY-PRCP-NORMAL"],  # optional; by NOAA's name alone, as its unit follows the temperature's
}
REQUIRED = [name for name in COLUMNS if name != "rain"]
PLACE = ["latitude", "longitude", "elevation_m"]
STATION_FILE_BYTES = 200_000  # NOAA's are about 40,000
MISSING_FROM = -999  # NOAA's codes are -9999, -8888, -7777, -6666 and -5555
TO_CELSIUS = {"°C": (0, 1), "°F": (32, 1.8), "tenths of °F": (320, 18)}  # zero, and the size of a degree
TO_MM = {"°C": 1, "°F": 25.4, "tenths of °F": 0.254}
TRACE = -7777
MAX_SURPRISE_C = 14.0  # a wrong unit is off by more, outside the Arctic
_MONTH_OF = {
    spelling.lower(): month
    for month in MONTHS
    for spelling in (
        f"{month}",
        f"{month:02}",
        f"{month}.0",
        calendar.month_abbr[month],
        calendar.month_name[month],
    )
}


def read_normals(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """By station: `latitude`, `longitude`, `elevation_m`, the file's `unit`, and °C in columns 1 to 12.

    `rain_mm` is the year's, or NaN where a month lacks it.
    """
    rows = _all_rows(source)
    rows["normal"] = rows["normal"].mask(rows["normal"] <= MISSING_FROM)
    rows = rows.dropna(subset="normal")
    usable = rows["elevation_m"].between(LOWEST_M, HIGHEST_M) & rows[PLACE].notna().all(axis=1)
    kept = _in_celsius(rows[usable], source)
    _refuse_disagreement(kept)
    kept = kept.sort_values("rain", key=pd.isna, kind="stable").drop_duplicates(["station", "month"])
    monthly_c = kept.pivot(index="station", columns="month", values="normal").reindex(columns=MONTHS)
    stations = kept.groupby("station")[[*PLACE, "unit"]].first().join(monthly_c).dropna()
    rain = kept["rain"].mask(kept["rain"] == TRACE, 0)
    rain_mm = rain.where(rain >= 0) * kept["unit"].map(TO_MM).astype(float)
    stations["rain_mm"] = rain_mm.groupby(kept["station"]).sum(min_count=12)
    if stations.empty:
        raise nothing_read(source, "station with a position, a height and twelve monthly temperatures")
    left_out = sorted(set(rows["station"]).difference(stations.index))
    warning = (
        f"Stations of {source} that lack a month, a position or a height, or whose temperatures cannot be "
        f"true, were left out: {len(left_out):,}, such as {''.join(left_out[:1])}."
    )
    return stations, [warning] if left_out else []


def _all_rows(source: GeoInput) -> pd.DataFrame:
    quick: list[list[str | float]] = []
    tables = []
    for file in _files(source):
        if (rows := _station_file(file)) is not None:
            quick += rows
        else:
            tables.append(_table(file))
    return pd.concat([*tables, pd.DataFrame(quick, columns=["file", *COLUMNS])], ignore_index=True).astype(
        {"month": int, "normal": float, "rain": float} | dict.fromkeys(PLACE, float)
    )


def _files(source: GeoInput) -> Iterator[DataFile]:
    for file in data_files(source, TABLE_SUFFIXES | PARQUET_SUFFIXES | {".tar", ".tgz"}, all_tables=True):
        if file.head(262)[257:] == b"ustar":
            yield from tar_members(file, TABLE_SUFFIXES - {".txt"})
        else:
            yield file


def _station_file(file: DataFile) -> list[list[str | float]] | None:
    """The rows of a file just as NOAA wrote it, else None. Its archive holds 15,000 of them."""
    content = file.head(STATION_FILE_BYTES)
    if len(content) == STATION_FILE_BYTES or not content.startswith((b'"STATION",', b"STATION,")):
        return None
    try:
        lines = csv.reader(io.StringIO(content.decode()), strict=True)
        header = next(lines)
        if COLUMNS["normal"][0] not in header:
            is_rain_gauge = "MLY-PRCP-NORMAL" in header or "MLY-SNOW-NORMAL" in header
            return [] if is_rain_gauge else None
        at = [header.index(name if name in header else COLUMNS[name][0]) for name in REQUIRED]
        rain_at = header.index(COLUMNS["rain"][0]) if COLUMNS["rain"][0] in header else None
        rows: list[list[str | float]] = []
        for line in lines:
            station, *place, month, normal = (line[column].strip() for column in at)
            if len(line) != len(header) or not station or abs(float(place[0])) > 90:
                return None
            figures = (normal, "" if rain_at is None else line[rain_at].strip())
            values = (float(figure or "nan") for figure in figures)
            rows.append([file.label, station, *map(float, place), _MONTH_OF[month], *values])
    except (ValueError, LookupError, csv.Error):
        return None
    return rows


def _table(file: DataFile) -> pd.DataFrame:
    table = table_of(file, COLUMNS, REQUIRED)
    month = table["month"].str.lower().map(_MONTH_OF)
    if month.isna().any():
        raise cell_error(table, "month", file.label, month.isna(), "is no month. Give it as 1 to 12.")
    figures = [name for name in (*PLACE, "normal", "rain") if name in table]
    values = {name: numbers(table, name, file.label, allow_blank=True) for name in figures}
    for name, limit in (("latitude", 90), ("longitude", 180)):
        if (beyond := values[name].abs() > limit).any():
            raise cell_error(table, name, file.label, beyond, f"is no {name}. Give it in degrees.")
    return table.assign(file=file.label, month=month, **values)


def _in_celsius(rows: pd.DataFrame, source: GeoInput) -> pd.DataFrame:
    """No header gives the unit. Each file takes the one that best suits its latitudes and heights."""
    # A rough mean of the Earth's lands, which need only tell 15 from 59.
    usual_c = 27 - 0.0075 * rows["latitude"] ** 2 - 0.004 * rows["elevation_m"]
    read_as = pd.DataFrame(
        {unit: (rows["normal"] - zero) / size for unit, (zero, size) in TO_CELSIUS.items()}
    )
    surprise_c = read_as.sub(usual_c, axis=0).groupby([rows["file"], rows["station"]]).transform("mean").abs()
    impossible = (read_as.abs() > 55).groupby([rows["file"], rows["station"]]).transform("any")
    surprise_c = surprise_c.mask(impossible, 100)
    by_file = surprise_c.groupby(rows["file"]).median()
    if len(by_file) and (by_file.min(axis=1) > MAX_SURPRISE_C).all():
        raise InputError(
            f"{by_file.index[0]} holds temperatures that suit its stations neither in °C nor in °F. "
            f"Give monthly means in one of them, with heights in metres, as inputs.{source.key}."
        )
    unit = rows["file"].map(by_file.idxmin(axis=1))
    chosen = np.arange(len(rows)), read_as.columns.get_indexer(unit)
    rows = rows.assign(normal=read_as.to_numpy()[chosen], unit=unit)
    return rows[surprise_c.to_numpy()[chosen] <= MAX_SURPRISE_C]


def _refuse_disagreement(rows: pd.DataFrame) -> None:
    first_c = rows.groupby(["station", "month"])["normal"].transform("first")
    differing = rows[(rows["normal"] - first_c).abs() > 0.11]
    for row in differing.head(1).itertuples():
        raise InputError(
            f"{row.file} gives station {row.station} a second, different temperature for "
            f"{calendar.month_name[row.month]}. Give monthly normals of one period only."
        )
