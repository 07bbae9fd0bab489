"""Zones, ResStock's exports, dates in parts and unknown headings, all of one known load."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from wuigrid.errors import InputError
from wuigrid.io.meters.export import read_export
from wuigrid.io.meters.headings import columns_of
from wuigrid.io.meters.load import read_metered_load
from wuigrid.settings.clock import Zone, zone_named
from wuigrid.settings.facility.load import FacilityLoad

from tests.io.meters.downloads import KW, channel, feed, pge, readings
from tests.io.tables.test_tables import zipped

UTC = pd.date_range("2023-01-01 08:00", periods=8760, freq="h", tz="UTC")
STANDARD = UTC.tz_convert("Etc/GMT+8").tz_localize(None)
HOUR = pd.Timedelta(hours=1)


def in_zone(place):
    return UTC.tz_convert(place).tz_localize(None)


EST = in_zone("Etc/GMT+5")
DAYS = {"Year": STANDARD.year, "Month": STANDARD.month, "Day": STANDARD.day}
RESSTOCK = "out.electricity.total.energy_consumption"


@pytest.fixture
def write(tmp_path):
    def written(columns, above=""):
        (tmp_path / "meter.csv").write_text(above + pd.DataFrame(columns).to_csv(index=False))
        return tmp_path / "meter.csv"

    return written


LAYOUTS = {
    "a column of one zone": ({"timestamp": EST, "Time Zone": "EST", "kwh": KW}, "", {}),
    "a column of offsets": ({"timestamp": EST, "UTC Offset": "-05:00", "kwh": KW}, "", {}),
    "a column called zone": ({"timestamp": EST, "Zone": "EST", "kwh": KW}, "", {}),
    "a tariff's zone": ({"timestamp": STANDARD, "Zone": "Central", "Read": "EST", "kwh": KW}, "", {}),
    "a sentence": ({"timestamp": EST, "kwh": KW}, "All times are in EST.\n", {}),
    "a column of two": (
        {"start": in_zone("America/Denver"), "tz": UTC.tz_convert("America/Denver").strftime("%Z"), "kW": KW},
        "",
        {},
    ),
    "a heading that says EST of clock time": ({"Start (EST)": in_zone("America/New_York"), "kW": KW}, "", {}),
    "an opening line": ({"time": in_zone("America/Chicago"), "kW": KW}, "Time zone: Central Time\n", {}),
    "a setting": ({"time": in_zone("Europe/Berlin"), "kW": KW}, "", {"clock": "Europe/Berlin"}),
    "ResStock's building": (
        {"timestamp": EST + HOUR, "out.site_energy.total.energy_consumption": 9, RESSTOCK: KW},
        "",
        {},
    ),
    "ResStock's viewer": (
        {"Timestamp (EST)": EST + HOUR, f"upgrade.{RESSTOCK}.kwh": 9, f"baseline.{RESSTOCK}.kwh": KW},
        "",
        {},
    ),
    "hours from 1": (DAYS | {"Hour": STANDARD.hour + 1, "Load (kW)": KW}, "", {}),
    "no year": (
        {"Month": STANDARD.month_name(), "Day": STANDARD.day, "Hour": STANDARD.hour, "kW": KW},
        "",
        {},
    ),
    "an unknown heading": (
        {"": range(8760), "Date": STANDARD.date, "Start Time": STANDARD.time, "Main panel 55512": KW},
        "Units: kWh\n\n",
        {},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_hours(write, name):
    columns, above, options = LAYOUTS[name]
    load = read_metered_load(write(columns, above), utc_offset_h=-8, **options)
    np.testing.assert_allclose(load.hourly_kw, KW)
    assert "55512" not in load.read_as


@pytest.mark.parametrize(
    ("minutes", "first_hour", "mark", "first"),
    [([0, 30], 0, None, "00:00"), ([30, 60], 1, "end", "00:30"), ([0, 30], 1, "start", "00:00")],
)
def test_a_column_of_minutes_goes_with_either_count_of_hours(write, minutes, first_hour, mark, first):
    times = {"Hour": np.repeat(np.arange(24) + first_hour, 2), "Minute": minutes * 24}
    (part,) = read_export(write({"Year": 2023, "Month": 7, "Day": 4, **times, "kW": 1})).parts
    assert part.stamps.tolist() == list(pd.date_range(f"2023-07-04 {first}", periods=48, freq="30min"))
    assert part.stamps_mark == mark


def test_zones_are_known_by_their_usual_names_and_others_are_refused():
    names = ["EST", "Pacific Daylight Time", "UTC-03:30", "(UTC-08:00) Pacific Time (US & Canada)", "GMT"]
    assert [zone_named(name) for name in names] == [
        Zone(-5, "America/New_York"),
        Zone(-7, "America/Los_Angeles"),
        Zone(-3.5),
        Zone(place="America/Los_Angeles"),
        Zone(0),
    ]
    assert (zone_named("-0300"), zone_named("-300")) == (Zone(-3), None)
    assert FacilityLoad(file="meter.csv", clock="America/Phoenix").clock == "America/Phoenix"
    with pytest.raises(ValidationError, match="is no clock"):
        FacilityLoad(file="meter.csv", clock="America/Paradise")


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("Received Energy (kWh)", "exported"),
        ("kWh delivered to grid", "exported"),
        ("Energy received from grid (kWh)", "load"),
        ("Site electricity use", "load"),
        ("Electricity:Building [J](Hourly)", None),
        ("Energy cost", None),
    ],
)
def test_a_heading_is_read_by_its_words(heading, role):
    assert list(columns_of([heading])) == [role] * bool(role)


@pytest.mark.parametrize(
    ("columns", "above", "message"),
    [
        ({"Energy received (kWh)": 1}, "", "only energy received"),
        ({"Main panel": 1}, "", "states no unit"),
        ({"kW": [1, 1e308] * 24}, "", "row 3, column kW.*more than any meter reads"),
        ({"Main panel": 1.5, "Pump": 2.5}, "Units: kWh\n", "no column of load"),
        ({"Solar array": 1.5}, "Units: kWh\n", "no column of load"),
        ({"kW": 1, "tz": ["PST", "Mars"] * 24}, "", "row 3, column tz"),
    ],
)
def test_what_may_not_be_the_load_is_refused(write, columns, above, message):
    with pytest.raises(InputError, match=message):
        read_metered_load(write({"timestamp": STANDARD[:48], **columns}, above))


def test_energy_received_beside_a_lone_column_is_noted_and_not_read(write):
    export = read_export(write({"timestamp": STANDARD[:48], "Received kWh": 2.5, "Main (kWh)": 1.5}))
    assert (export.parts[0].values.sum(), export.has_exports) == (72, True)


def test_a_zip_with_the_same_readings_as_csv_and_xml_counts_them_once(tmp_path):
    rows = readings()[:48]
    (tmp_path / "a.zip").write_bytes(zipped({"a.csv": pge(rows), "a.xml": feed(*channel(rows))}))
    (part,) = read_export(tmp_path / "a.zip").parts
    assert (part.unit, part.values.sum()) == ("Wh", pytest.approx(1000 * KW[:48].sum()))
