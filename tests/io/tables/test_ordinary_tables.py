"""Each kind of table, saved in each usual way, gives the values that were written."""

import gzip

import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.errors import InputError
from wuigrid.io.geo.boundaries import read_places
from wuigrid.io.geo.community_table import CommunityTable, read_community_table
from wuigrid.io.geo.footprints import read_footprints
from wuigrid.io.geo.hub_sites import read_hub_sites
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.zip_codes import plain_zip
from wuigrid.io.meters.load import read_metered_load
from wuigrid.io.turbines import read_power_curve

from tests.io.tables.test_tables import workbook, zipped

POSITIONS = {"longitude": [-121.6123, -121.5, -120.25], "latitude": [39.8123, 39.75, 38.5]}
NAMED = {"name": ["Concow", "La Cañada", "Magalia"], **POSITIONS}
HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")
KW = np.random.default_rng(0).uniform(800, 1200, 8760).round(2)


def buildings(path):
    files, warnings = read_footprints(GeoInput("footprints", [path]))
    assert not warnings
    (rows,) = files.values()
    return vars(rows)


def places(path):
    table, warnings = read_places(GeoInput("places", [path]))
    assert not warnings
    return table.rename(columns={"place": "name"})


def communities(path):
    table, warnings = read_community_table(CommunityTable(GeoInput("communities", [path])), False)
    assert not warnings
    longitude, latitude = shapely.get_coordinates(table["shape"]).T
    return table.assign(longitude=longitude, latitude=latitude)


def hubs(path):
    table, warnings = read_hub_sites(GeoInput("hub_sites", [path]))
    assert not warnings
    return table


def load(path):
    return {"load_kw": read_metered_load(path).kw}


def curve(path):
    read = read_power_curve(path)
    return {"wind_m_s": read.speed_m_s, "power_kw": read.power_kw}


KINDS = {
    "buildings": (buildings, {"street": ["Peña Rd"] * 3, **POSITIONS, "area_m2": [90.5, 1200.25, 150]}),
    "places": (places, NAMED),
    "communities": (communities, NAMED | {"n_homes": [40, 1250, 300]}),
    "hubs": (hubs, NAMED),
    "load": (load, {"timestamp": HOURS.strftime("%Y-%m-%d %H:%M"), "load_kw": KW}),
    "turbine": (curve, {"wind_m_s": [2, 3.5, 8, 11.5, 20], "power_kw": [0, 0.25, 4.125, 10, 10]}),
}


def text(table, **options):
    return table.to_csv(index=False, **options)


def dressed(table):
    header, *rows = text(table).splitlines()
    empty = "," * (table.shape[1] - 1)
    return "\n".join([f"Año 2023{empty}", "", header, rows[0], empty, *rows[1:], "", f"Total{empty}12.5"])


FORMS = {
    "mark.csv": lambda table: text(table, lineterminator="\r\n").encode("utf-8-sig"),
    "utf16_tabs.txt": lambda table: text(table, sep="\t").encode("utf-16"),
    "windows_decimal_commas.csv": lambda table: text(table, sep=";", decimal=",").encode("cp1252"),
    "title_empty_total.csv": lambda table: dressed(table).encode(),
    "headers.csv": lambda table: text(table.rename(columns=lambda n: n.upper().replace("_", " "))).encode(),
    "book.xlsx": lambda table: workbook(data=[["Title"], list(table), *table.to_numpy(object).tolist()]),
    "packed.csv.gz": lambda table: gzip.compress(text(table).encode(), 1),
    "packed.zip": lambda table: zipped({"my data/t.csv": text(table), "README.txt": "Terms"}),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_table_gives_what_was_written_however_it_was_saved(tmp_path, kind, form):
    reader, columns = KINDS[kind]
    path = tmp_path / f"été 2023 {form}"
    path.write_bytes(FORMS[form](pd.DataFrame(columns)))
    found = reader(path)
    for name in columns.keys() - {"street", "timestamp"}:
        assert list(found[name]) == list(columns[name])


@pytest.mark.parametrize("reader", [places, communities, hubs])
def test_a_name_that_was_wrapped_in_its_cell_is_one_line(tmp_path, reader):
    wrapped = NAMED | {"name": ["Concow", "La\n Cañada", "Magalia"], "homes": 40}
    (tmp_path / "a.csv").write_bytes(text(pd.DataFrame(wrapped)).encode())
    assert list(reader(tmp_path / "a.csv")["name"]) == NAMED["name"]


def test_a_zip_code_in_full_width_digits_is_the_same_code():
    assert plain_zip(pd.Series(["９５９６９", "95969"])).tolist() == ["95969", "95969"]


@pytest.mark.parametrize(
    ("header", "per_m_s", "message"),
    [
        ("speed,power", 1, "W or kW"),  # 400 is as likely a rating in one as in the other
        ("speed,kW", 1 / 0.44704, "nears its peak at 24.6.*wind_mph"),
    ],
)
def test_a_curve_whose_unit_would_be_guessed_wrongly_is_refused(tmp_path, header, per_m_s, message):
    points = [(2, 0), (2.5, 5), (8, 160), (11, 400), (20, 400)]
    (tmp_path / "c.csv").write_text("\n".join([header, *(f"{v * per_m_s},{p}" for v, p in points)]))
    with pytest.raises(InputError, match=message):
        read_power_curve(tmp_path / "c.csv")
