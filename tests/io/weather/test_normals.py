import numpy as np
import pandas as pd
import pytest
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.normals import MONTHS, read_normals

from tests.conditions.places import SEASON_C, archive_of, as_csv, fahrenheit, normals_table
from tests.table_forms import FORMS, saved

# A valley, a peak, Death Valley, Alaska's north coast and Hawaii.
STATIONS = [(-121.5, 39.5, 50, 17), (-118, 37.6, 3800, -2), (-116.9, 36.5, -59, 25)]
STATIONS += [(-156.8, 71.3, 9, -10), (-157.9, 21.3, 2, 25)]
TRUE_C = np.array([mean_c + SEASON_C for *_, mean_c in STATIONS])


def read(*paths):
    return read_normals(GeoInput("climate_normals", paths))


@pytest.mark.parametrize(
    ("unit", "to_unit"), [("°C", float), ("°F", fahrenheit), ("tenths of °F", lambda c: 10 * fahrenheit(c))]
)
def test_each_file_of_the_archive_shows_its_unit_by_its_climate(tmp_path, unit, to_unit):
    stations, warnings = read(archive_of(normals_table(*STATIONS, to_unit=to_unit), tmp_path / "n.tar.gz"))
    assert stations[MONTHS].to_numpy() == pytest.approx(TRUE_C, abs=0.01)
    assert (set(stations["unit"]), warnings) == ({unit}, [])


@pytest.mark.parametrize("form", FORMS)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    stations, _ = read(saved(normals_table(*STATIONS, to_unit=fahrenheit), tmp_path, form))
    assert stations[MONTHS].to_numpy() == pytest.approx(TRUE_C, abs=0.01)
    assert stations["latitude"].tolist() == [station[1] for station in STATIONS]


@pytest.mark.parametrize(
    ("column", "rows", "value"),
    [
        *(("MLY-TAVG-NORMAL", [3], code) for code in (-9999, -7777, np.nan, 999)),
        ("MLY-TAVG-NORMAL", range(12), fahrenheit(17 + SEASON_C)),
        ("ELEVATION", range(12), -999.9),
    ],
)
def test_a_station_with_a_code_or_another_unit_is_left_out_and_named(tmp_path, column, rows, value):
    table = normals_table(*STATIONS).astype({"ELEVATION": float})
    table.loc[rows, column] = value
    stations, [warning] = read_normals(as_csv("climate_normals", table, tmp_path))
    assert stations[MONTHS].to_numpy() == pytest.approx(TRUE_C[1:])
    assert "left out: 1, such as US0" in warning


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(**{"MLY-TAVG-NORMAL": 120}), "neither in °C nor in °F"),
        (lambda t: t.assign(**{"MLY-TAVG-NORMAL": np.nan}), "holds no station"),
        (lambda t: t.assign(DATE="01-15"), "row 2, column DATE: '01-15' is no month"),
        (lambda t: t.assign(LATITUDE=t["LONGITUDE"]), "is no latitude"),
        (lambda t: t.drop(columns="ELEVATION"), "no column named elevation_m"),
        (lambda t: pd.concat([t, normals_table((-121.5, 39.5, 50, 18))]), "one period only"),
    ],
)
def test_a_wrong_table_is_refused_by_name(tmp_path, change, message):
    with pytest.raises(InputError, match=message) as error:
        read_normals(as_csv("climate_normals", change(normals_table(STATIONS[0])), tmp_path))
    assert "climate_normals.csv" in str(error.value)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda t: t.assign(LATITUDE=139.5), "is no latitude"),
        (lambda t: t.assign(DATE=t["DATE"].replace("03", "Q1")), "'Q1' is no month"),
        (lambda t: t.drop(columns="ELEVATION"), "no column named elevation_m"),
        (lambda t: t.assign(ELEVATION=-999.9), "lack a position or a height"),
        (lambda t: t[:11], "lack a month"),
        (lambda t: t.assign(STATION=""), "names no station"),
        (lambda t: t.replace(25.0, 0.0), "a month far from the months on either side"),
        (lambda t: pd.concat([t, t[:1].replace(9.0, 12.0)]), "two different temperatures"),
    ],
)
def test_one_odd_station_is_left_out_for_its_own_reason(tmp_path, change, reason):
    table = normals_table(*STATIONS)
    change(table[:12]).to_csv(tmp_path / "odd.csv", index=False)
    table[12:].to_csv(tmp_path / "sound.csv", index=False)
    stations, warnings = read(tmp_path)
    assert stations[MONTHS].to_numpy() == pytest.approx(TRUE_C[1:])
    assert reason in warnings[-1]


def test_a_station_that_measures_only_the_depth_of_snow_is_passed_over(tmp_path):
    table = normals_table(*STATIONS)
    table[:12].rename(columns={"MLY-TAVG-NORMAL": "MLY-SNWD-AVGNDS-GE001WI"}).to_csv(
        tmp_path / "a.csv", index=False
    )
    stations, warnings = read(archive_of(table[12:], tmp_path / "n.tar.gz"), tmp_path / "a.csv")
    assert (len(stations), warnings) == (4, [])


def test_an_archive_that_is_cut_short_is_refused(tmp_path):
    path = archive_of(normals_table(*STATIONS), tmp_path / "n.tar.gz")
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match="damaged or cut short"):
        read(path)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("to_unit", "per_mm"), [(float, 1), (fahrenheit, 1 / 25.4), (lambda c: 10 * fahrenheit(c), 100 / 25.4)]
)
def test_rain_is_in_the_unit_that_goes_with_the_temperatures(tmp_path, to_unit, per_mm, packed):
    table = normals_table(*STATIONS[:3], to_unit=to_unit).assign(**{"MLY-PRCP-NORMAL": 50.0 * per_mm})
    table.loc[[12, 24], "MLY-PRCP-NORMAL"] = -7777, -9999  # a trace, and a missing month
    stations, _ = read(
        archive_of(table, tmp_path / "n.tar.gz") if packed else saved(table, tmp_path, next(iter(FORMS)))
    )
    assert stations["rain_mm"].tolist() == pytest.approx([600, 550, np.nan], nan_ok=True)


def test_a_copy_without_rain_takes_none_away(tmp_path):
    table = normals_table((-121.5, 39, 50, 17))
    table.to_csv(tmp_path / "a.csv", index=False)
    table.assign(**{"MLY-PRCP-NORMAL": 50}).to_csv(tmp_path / "b.csv", index=False)
    assert read_normals(GeoInput("climate_normals", [tmp_path]))[0]["rain_mm"].tolist() == [600]


def test_a_parquet_file_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "a.parquet").write_bytes(normals_table((-121.5, 39, 50, 17)).to_parquet()[:-100])
    with pytest.raises(InputError, match=r"a\.parquet is a damaged Parquet file"):
        read_normals(GeoInput("climate_normals", [tmp_path]))


def test_a_month_of_impossible_rain_leaves_the_years_unknown(tmp_path):
    table = normals_table(*STATIONS[:2]).assign(**{"MLY-PRCP-NORMAL": [99999] + [50] * 23})
    table.to_csv(tmp_path / "a.csv", index=False)
    assert read(tmp_path)[0]["rain_mm"].tolist() == pytest.approx([np.nan, 600], nan_ok=True)
