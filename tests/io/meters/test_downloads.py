"""What the utilities hand their customers gives the load that it was made from, hour for hour."""

import contextlib
import itertools
import random
import re

import numpy as np
import pandas as pd
import pytest
from wuigrid.errors import InputError
from wuigrid.io.meters.export import read_export
from wuigrid.io.meters.load import read_metered_load

from tests.io.meters import downloads as made
from tests.io.meters.downloads import KW, changing_step, channel, feed, pge, readings, sdge
from tests.io.tables.test_tables import zipped
from tests.io.test_fuzzed_parsers import mangled

HOURLY = readings()
DAY, WEEKS = HOURLY[:24], HOURLY[:400]
OTHER = readings(kw=KW[::-1])
GAS = pge(HOURLY[::24], "USAGE (therms)", "Natural gas usage", "Service 2")
FACILITY = "Electricity:Facility [J](Hourly)"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, *arguments, **options):
        (tmp_path / "meter").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_metered_load(tmp_path / "meter", *arguments, **{"utc_offset_h": -8} | options)

    return write_and_read


def plain(above="", heading="Consumption", per_kwh=1, below=""):
    rows = HOURLY.assign(kwh=HOURLY.kwh * per_kwh)[["start", "kwh"]].to_csv(index=False, header=False)
    return f"{above}\nTimestamp,{heading}\n{rows}{below}"


def in_utc(**columns):
    return pd.DataFrame({"time": pd.to_datetime(HOURLY.unix, unit="s"), "kWh": KW} | columns).to_csv()


def with_02_00_twice():
    """SCE's own files repeat the hour after the one that clocks repeat."""
    rows = readings(15)
    rows.loc[rows.start.duplicated(), "start"] += pd.Timedelta(hours=1)
    return rows.assign(end=rows.start + pd.Timedelta(minutes=15))


def types_first(*channels):
    """The links, and not the order, say which readings are which."""
    entries = [entry for each in channels for entry in each]
    return feed(*sorted(entries, key=lambda entry: "<espi:ReadingType>" not in entry))


DOWNLOADS = {
    "PG&E with a column of units": lambda: pge(HOURLY, "USAGE,UNITS", more=",kWh"),
    "PG&E with units in the cells": lambda: pge(HOURLY, "USAGE", more=" kWh"),
    "PG&E for a business": lambda: made.pge_business(HOURLY),
    "PG&E's zip": lambda: zipped({"gas.csv": GAS, "electric.csv": pge(HOURLY), "style.xslt": "<a/>"}),
    "a zip of seasons that overlap": lambda: zipped(
        {f"{at}.csv": pge(HOURLY[at : at + 3100]) for at in (6000, 0, 3000)}
    ),
    "gas pasted above electricity": lambda: sdge(DAY, "Therms", "Gas", "7") + sdge(HOURLY),
    "SCE by day": lambda: made.sce_by_day(with_02_00_twice()),
    "SCE in columns": lambda: made.sce_in_columns(HOURLY),
    "SDG&E in Wh": lambda: sdge(HOURLY.assign(kwh=HOURLY.kwh * 1000), "Wh"),
    "a meter that was replaced": lambda: sdge(HOURLY[:5000]) + sdge(HOURLY[5000:], meter="2"),
    "a unit in the title": lambda: plain(f"{made.OWNER}Peak (MW),3\nAll values in watt-hours", per_kwh=1000),
    "a unit under any key": lambda: plain("Reading units: Wh", per_kwh=1000),
    "a unit beside a total": lambda: plain("Total Usage,12345 Wh", per_kwh=1000),
    "a unit that ends a title": lambda: plain("Pacific Gas & Electric hourly usage Wh", per_kwh=1000),
    "a unit in any column": lambda: (
        HOURLY[["start"]].assign(peak_in="kW", usage=KW * 1000, measure="Wh").to_csv(index=False)
    ),
    "a vague heading with a unit": lambda: plain(heading="Avg kW"),
    "UTC in a column": lambda: in_utc(timezone="UTC"),
    "a unit under the header": lambda: plain(heading="Consumption\n,MWh", per_kwh=0.001),
    "a unit at the foot": lambda: plain(per_kwh=1000, below="Units: Wh"),
    "a unit above a bare column": lambda: "UOM,Wh\nGas station\n" + "\n".join(map(str, KW * 1000)),
    "XML with a multiplier": lambda: feed(*channel(HOURLY, per_kwh=1e6, powerOfTenMultiplier=-3)),
    "XML with gas and power too": lambda: types_first(
        channel(WEEKS, 1, point=2, service=1), channel(OTHER[:99], 2, uom=38), channel(HOURLY, 3)
    ),
    "XML without links": lambda: re.sub(
        "<link[^>]*>", "", feed(*channel(HOURLY), *channel(DAY, 2, point=2, service=1, uom=169))
    ),
    "XML in a zip, in UTF-16": lambda: zipped(
        {"a.xml": feed(*channel(HOURLY)).encode("utf-16"), "b.xml": feed(*channel(DAY, uom=169))}
    ),
    "EnergyPlus in joules": lambda: made.energyplus({"Gas:Facility [J](Hourly)": KW, FACILITY: KW * 3.6e6}),
    "EnergyPlus by timestep": lambda: made.energyplus(
        {"Electricity:Facility [J](TimeStep)": np.repeat(KW, 3) * 1.2e6}, 20
    ),
    "a reference load": lambda: made.energyplus(
        {"Electricity:Facility [kW](Monthly)": KW * 9, "Electricity:Facility [kW](Hourly)": KW}
    ),
}


@pytest.mark.parametrize("name", DOWNLOADS)
def test_a_download_gives_its_load(read, name):
    load = read(DOWNLOADS[name]())
    np.testing.assert_allclose(load.hourly_kw, KW)
    assert [warning for warning in load.warnings if "has no dates" not in warning] == []


@pytest.mark.parametrize(
    "write",
    [
        pge,
        lambda rows: feed(*channel(rows)),
        lambda rows: rows[["start", "kwh"]].to_csv(index=False),
        lambda rows: rows[["end", "kwh"]].to_csv(index=False),
        lambda rows: zipped({"a.csv": pge(HOURLY[:8100]), "b.csv": pge(rows[8000:])}),
    ],
)
def test_a_change_of_step_keeps_each_hours_energy_and_the_finer_peak(read, write):
    rows = changing_step(8000)
    rows.loc[8004:8007, "kwh"] = [KW[8001], 0, 0, 0]
    load = read(write(rows))
    np.testing.assert_allclose(load.hourly_kw, KW)
    assert load.kw[4 * 8001] == pytest.approx(4 * KW[8001])
    assert "step changes between 15 and 60 minutes" in load.warnings[0]


@pytest.mark.parametrize("clock", ["auto", "utc"])
def test_utc_may_be_stated_above_the_header_and_in_the_study_too(read, clock):
    np.testing.assert_allclose(read("Time zone,UTC\n" + in_utc(), clock=clock).hourly_kw, KW)


@pytest.mark.parametrize(
    ("minutes", "heading"),
    [
        (15, lambda minute: f"{minute // 60}:{minute % 60:02}"),
        (30, lambda minute: f"{pd.Timestamp((minute + 30) * 60, unit='s'):%I:%M %p}"),
        (60, lambda minute: f"HE{minute // 60 + 1}"),
    ],
)
def test_a_row_for_each_day_gives_every_hour_but_the_one_that_clocks_repeat(read, minutes, heading):
    load = read(made.by_day(readings(minutes), heading))
    (differing,) = np.nonzero(~np.isclose(load.hourly_kw, KW))
    assert set(differing) <= {308 * 24, 308 * 24 + 1}  # 5 November
    assert load.step_h == minutes / 60


@pytest.mark.parametrize(
    "text",
    [
        made.by_day(WEEKS, total="Total therms"),
        "San Diego Gas & Electric - Gas Usage\n" + WEEKS.assign(usage=1)[["start", "usage"]].to_csv(),
        "Hourly therms report\n" + WEEKS.assign(usage=1)[["start", "usage"]].to_csv(),
        WEEKS[["start"]].assign(value=1, measure="therms").to_csv(),
    ],
    ids=["a day's total", "after a utility's name", "a title", "any column"],
)
def test_gas_is_refused_wherever_it_is_named(read, text):
    with pytest.raises(InputError, match="holds gas"):
        read(text)


def test_a_mangled_table_of_days_is_read_or_refused_and_never_crashes(tmp_path):
    n_read = 0
    for text in mangled(made.by_day(HOURLY[:72]), '",;:-\n 09x', 30):
        (tmp_path / "meter").write_text(text)
        with contextlib.suppress(InputError):
            n_read += bool(read_export(tmp_path / "meter").parts)
    assert 0 < n_read < 30


NET = HOURLY.assign(kwh=HOURLY.kwh - 2)


@pytest.mark.parametrize(
    ("write", "imports_kw"),
    [
        (lambda: pge(NET), np.maximum(KW - 2, 0)),
        (lambda: made.sce_by_day(HOURLY, received=7), KW),
        (lambda: types_first(channel(WEEKS, flowDirection=19), channel(HOURLY, 2)), KW),
        (lambda: feed(*channel(NET, flowDirection=4)), np.maximum(KW - 2, 0)),
    ],
)
def test_a_solar_customers_exports_are_no_load_and_are_pointed_out(read, write, imports_kw):
    load = read(write())
    np.testing.assert_allclose(load.kw, imports_kw, atol=1e-9)
    assert "also records exports" in load.warnings[0]


@pytest.mark.parametrize(
    "write",
    [
        lambda: zipped({"1.csv": pge(HOURLY), "2.csv": pge(OTHER, service="Service 2")}),
        lambda: pd.concat([HOURLY.assign(meter=1), OTHER.assign(meter=2)]).to_csv(index=False),
        lambda: feed(*channel(HOURLY), *channel(OTHER, 2, point=2)),
    ],
)
def test_meters_side_by_side_are_added_up_aloud(read, write):
    load = read(write())
    np.testing.assert_allclose(load.kw, KW + KW[::-1])
    assert "sum of 2 meters" in load.warnings[0]


def test_xml_without_a_station_goes_to_the_time_zone_that_it_states(read):
    zone = "<entry><LocalTimeParameters><tzOffset>-25200</tzOffset></LocalTimeParameters></entry>"
    np.testing.assert_allclose(read(feed(zone, *channel(HOURLY)), utc_offset_h=None).kw, np.roll(KW, 1))


ENTITY = '<!DOCTYPE feed [<!ENTITY e SYSTEM "secret.txt">]><feed><value>&e;</value></feed>'
REFUSED = [
    ("holds gas", lambda: GAS),
    ("holds gas", lambda: sdge(DAY, resource="Gas")),
    ("holds gas", lambda: plain("UOM,Therms")),
    ("holds gas", lambda: pge(DAY, kind="Natural gas usage")),
    ("holds gas", lambda: "Gas:Facility [kW](Hourly)\n" + "1\n" * 8760),
    ("holds gas", lambda: feed(*channel(DAY, commodity=7))),
    ("1440 minutes apart", lambda: zipped({"ZZ.csv": GAS, "55512345.csv": pge(HOURLY[:999:24])})),
    ("an unknown unit", lambda: plain("UOM,HCF")),
    ("both kWh and Wh", lambda: plain("UOM,Wh", "Usage (kWh)")),
    ("states a multiplier", lambda: plain("Meter multiplier,40")),
    ("the same readings", lambda: sdge(WEEKS) + sdge(WEEKS, meter="2")),
    ("meter 2 of 2, runs from", lambda: pge(HOURLY) + pge(OTHER[9:400], service="55512345")),
    ("different readings", lambda: zipped({"a.csv": pge(DAY), "b.csv": pge(readings(15, KW * 2)[:96])})),
    ("both XML and a table", lambda: zipped({"ZZ.csv": pge(DAY), "ZZ.xml": feed(*channel(DAY[:9]))})),
    (
        "file 2, row 8, column DATE",
        lambda: zipped({"a.csv": GAS, "ZZ.csv": pge(DAY).replace("2023", "ZZ", 1)}),
    ),
    ("damaged", lambda: zipped({"ZZ.csv": "a,b\n" * 9}).replace(b"ZZ.csv", b"ZZ.CSV", 1)),
    ("damaged or cut short", lambda: feed(*channel(DAY))[:-99]),
    ("has a DOCTYPE", lambda: ENTITY),
    ("limit of 40 levels", lambda: "<a>" * 99),
    ("limit of 200 tables", lambda: zipped({f"{n}.csv": "" for n in range(201)})),
    ("states no unit", lambda: feed(*channel(DAY)).replace("<uom>72</uom>", "")),
    ("without Green Button readings", lambda: "<html>ZZ</html>"),
    ("is a cost", lambda: pge(DAY, "NOTES,USAGE (kWh)").replace(",COST,NOTES", "")),
    ("in no year", lambda: pge(DAY).replace("2023", "0001")),
    ("totals of a day or more", lambda: "Date/Time,Electricity:Facility [J](Monthly)\nJanuary,1\n"),
    ("48 values on 2 days", lambda: "\n".join(made.energyplus({FACILITY: KW}).splitlines()[:49])),
]


@pytest.mark.parametrize(("reason", "write"), REFUSED)
def test_a_refusal_says_in_a_line_what_was_found_and_names_nobody(read, tmp_path, reason, write):
    with pytest.raises(InputError, match=f"meter.*{reason}") as refusal:
        read(write())
    said = str(refusal.value).replace(str(tmp_path), "")
    assert len(said) < 250
    assert not re.search("ZZ|55512345|\n", said)


@pytest.mark.parametrize("write", [sdge, made.sce_in_columns, lambda rows: feed(*channel(rows))])
def test_a_setting_that_contradicts_the_files_unit_is_refused(read, write):
    with pytest.raises(InputError, match=r"says k?Wh, but its unit is set to kW\."):
        read(write(WEEKS), "kW")


def test_the_limit_of_rows_counts_all_the_files_of_a_zip(read, monkeypatch):
    monkeypatch.setattr("wuigrid.io.meters.readings.MAX_ROWS", 40)
    with pytest.raises(InputError, match="file 2 has more than the limit of 40 rows"):
        read(zipped({"a.csv": pge(DAY), "b.xml": feed(*channel(DAY))}))


MID_JULY = HOURLY[4700:4706]
SAMPLES = [pge, sdge, made.sce_by_day, made.sce_in_columns, lambda rows: feed(*channel(rows))]


@pytest.mark.parametrize("write", SAMPLES)
def test_a_mangled_download_invents_no_readings_or_is_refused_without_a_name(tmp_path, write):
    path, n_read = tmp_path / "meter", 0
    for text in mangled(write(MID_JULY), '",;:<>/&-\n 09x', 20):
        path.write_text(text, encoding="utf-8")
        try:
            parts = read_export(path).parts
        except InputError as error:
            assert not re.search("ZZ|55512345", str(error).replace(str(path), "")), text
            continue
        n_read += 1
        kwh = [value / (1000 if part.unit == "Wh" else 1) for part in parts for value in part.values]
        # Two cells at most are mangled, and lost rows are gaps, which the calendar reports.
        assert np.isin(np.round(kwh, 2), MID_JULY.kwh, invert=True).sum() <= 2, text
    assert n_read


def test_random_runs_of_steps_keep_every_hours_energy(read):
    draw = random.Random(0)
    cuts = [0, *sorted(draw.sample(range(20, 8700, 20), 8)), 8760]
    steps = {minutes: readings(minutes) for minutes in (15, 20, 30, 60)}
    parts = []
    for first, last in itertools.pairwise(cuts):
        minutes = draw.choice(list(steps))
        parts.append(steps[minutes][first * 60 // minutes : last * 60 // minutes])
    np.testing.assert_allclose(read(pd.concat(parts)[["start", "kwh"]].to_csv(index=False)).hourly_kw, KW)
