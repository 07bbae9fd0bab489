"""Read stations' normal monthly temperatures and rain as NOAA gives them, by station and month."""

import calendar
import csv
import io
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.archives import DataFile, tar_members
from wuigrid.io.geo.heights.fill import HIGHEST_M, LOWEST_M
from wuigrid.io.geo.packed_tables import table_of
from wuigrid.io.geo.sources import PARQUET_SUFFIXES, TABLE_SUFFIXES, GeoInput, data_files, nothing_read
from wuigrid.io.tables.header import plain_name
from wuigrid.io.tables.numbers import cell_error, is_blank, numbers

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
MAX_JAG_C = 10.0  # assumption: a month's normal is nearer than this to the mean of its neighbours'
MOST_RAIN_MM = 5000.0  # assumption: no month's normal is as wet, so more is a code or a slip
MAX_FAULTS_SHOWN = 3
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
    rows, unread = _all_rows(source)
    rows["normal"] = rows["normal"].mask(rows["normal"] <= MISSING_FROM)
    rows = rows[rows["normal"].notna() | (rows["fault"] != "")]
    left_out = _LeftOut()
    kept = left_out.without(rows, rows["fault"] != "", "have a cell that cannot be read", whole_station=False)
    is_placed = kept["elevation_m"].between(LOWEST_M, HIGHEST_M) & kept[PLACE].notna().all(axis=1)
    kept = left_out.without(kept, ~is_placed, "lack a position or a height", whole_station=False)
    kept = _in_celsius(kept, source)
    kept = left_out.without(
        kept, ~kept["is_likely"], "have temperatures that cannot be true", whole_station=False
    )
    kept = left_out.without(kept, _disagreeing(kept), "have two different temperatures for one month")
    kept = kept.sort_values("rain", key=pd.isna, kind="stable").drop_duplicates(["station", "month"])
    monthly_c = kept.pivot(index="station", columns="month", values="normal").reindex(columns=MONTHS)
    stations = kept.groupby("station")[[*PLACE, "unit"]].first().join(monthly_c).dropna()
    rain = kept["rain"].mask(kept["rain"] == TRACE, 0)
    rain_mm = rain.where(rain >= 0) * kept["unit"].map(TO_MM).astype(float)
    stations["rain_mm"] = rain_mm.where(rain_mm <= MOST_RAIN_MM).groupby(kept["station"]).sum(min_count=12)
    is_jagged = _is_jagged(stations)
    left_out.note(stations.index[is_jagged], "have a month far from the months on either side")
    stations = stations[~is_jagged]
    faults = [*unread, *rows["fault"][rows["fault"] != ""].unique()]
    if stations.empty:
        if faults:
            raise InputError(faults[0])
        raise nothing_read(source, "station with a position, a height and twelve monthly temperatures")
    left_out.note(rows["station"], "lack a month")
    warnings = [f"{fault} Until then, that is left out." for fault in faults[:MAX_FAULTS_SHOWN]]
    if len(faults) > MAX_FAULTS_SHOWN:
        warnings.append(f"More faults in {source} were passed over: {len(faults) - MAX_FAULTS_SHOWN:,}.")
    return stations, left_out.warnings(source, stations.index) + warnings


class _LeftOut:
    """The first thing that was found wrong with each station."""

    def __init__(self) -> None:
        self._reasons: dict[str, str] = {}

    def note(self, stations: Iterable[str], reason: str) -> None:
        self._reasons = dict.fromkeys(stations, reason) | self._reasons

    def without(
        self, rows: pd.DataFrame, wrong: pd.Series, reason: str, whole_station: bool = True
    ) -> pd.DataFrame:
        self.note(rows["station"][wrong], reason)
        return rows[~rows["station"].isin(rows["station"][wrong])] if whole_station else rows[~wrong]

    def warnings(self, source: GeoInput, kept: pd.Index) -> list[str]:
        reasons = pd.Series(self._reasons, dtype="str").drop(kept, errors="ignore").sort_index()
        return [
            f"Stations of {source} that {reason} were left out: {len(own):,}, such as {own.index[0][:40]}."
            for reason, own in reasons.groupby(reasons)
        ]


def _is_jagged(stations: pd.DataFrame) -> np.ndarray:
    monthly_c = stations[MONTHS].to_numpy(float)
    between_c = (np.roll(monthly_c, 1, axis=1) + np.roll(monthly_c, -1, axis=1)) / 2
    return (np.abs(monthly_c - between_c) > MAX_JAG_C).any(axis=1)


def _all_rows(source: GeoInput) -> tuple[pd.DataFrame, list[str]]:
    """Every row with its `file` and any `fault`, and why each file that could not be read was not."""
    quick: list[list[str | float]] = []
    tables, unread = [], []
    for file in _files(source):
        if (rows := _station_file(file)) is not None:
            quick += rows
            continue
        try:
            tables.append(_table(file))
        except InputError as error:
            if Path(file.label) in map(Path, source.paths):  # the study names this very file
                raise
            unread.append(str(error))
    tables.append(pd.DataFrame(quick, columns=["file", *COLUMNS]).assign(fault=""))
    kinds = {"month": int, "normal": float, "rain": float} | dict.fromkeys(PLACE, float)
    return pd.concat(tables, ignore_index=True).astype(kinds), unread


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
            has_temperatures = {plain_name(name) for name in COLUMNS["normal"]} & set(map(plain_name, header))
            measures_other_things = any(name.startswith("MLY-") for name in header) and not has_temperatures
            return [] if measures_other_things else None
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
    figures = [name for name in (*PLACE, "normal", "rain") if name in table]
    values = {name: numbers(table, name, file.label, allow_text=True) for name in figures}
    checks = [
        ("station", table["station"] == "", "names no station. Fill it in."),
        ("month", month.isna(), "is no month. Give it as 1 to 12."),
    ]
    for name in (*PLACE, "normal"):
        checks.append((name, values[name].isna() & ~is_blank(table[name]), "is not a number. Correct it."))
    for name, limit in (("latitude", 90), ("longitude", 180)):
        checks.append((name, values[name].abs() > limit, f"is no {name}. Give it in degrees."))
    fault = pd.Series("", table.index, "str")
    for name, wrong, why in reversed(checks):
        if wrong.any():
            fault[wrong] = str(cell_error(table, name, file.label, wrong, why))
    return table.assign(file=file.label, month=month.fillna(0), fault=fault, **values)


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
    return rows.assign(is_likely=surprise_c.to_numpy()[chosen] <= MAX_SURPRISE_C)


def _disagreeing(rows: pd.DataFrame) -> pd.Series:
    """Which rows give a month another temperature. If most stations have one, two periods were given."""
    first_c = rows.groupby(["station", "month"])["normal"].transform("first")
    differs = (rows["normal"] - first_c).abs() > 0.11
    if 2 * rows["station"][differs].nunique() > rows["station"].nunique():
        row = rows[differs].iloc[0]
        raise InputError(
            f"{row['file']} gives station {row['station']} a second, different temperature for "
            f"{calendar.month_name[row['month']]}. Give monthly normals of one period only."
        )
    return differs
