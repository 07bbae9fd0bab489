"""Outage records and circuits in the shapes that their publishers give them."""

import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from wuigrid.errors import InputError
from wuigrid.io.downloads.cache import fetch
from wuigrid.outages.history import outage_history
from wuigrid.settings.design.outages import OutageSettings

from tests.conditions.outage_records import CIRCUITS, SHUTOFFS, SITES, YEARS, figures, found, log
from tests.io.downloads.data_server import DataServer

ONE_CIRCUIT = pd.DataFrame({"circuit": ["Oak 1101"], "customers": 400, "longitude": -121.6, "latitude": 39.8})
CPUC_HEADINGS = {"start": "Outage Start", "end": "Full Restoration", "circuit": "Circuit Name"}


def at_ridge(folder, *records, circuits=ONE_CIRCUIT):
    rows, warnings = found(folder, *records, circuits=circuits, sites=SITES[:1])
    return figures(rows), warnings


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("Oak 1101", ["OAK-1101[1]", "OAK 1101*[3]", "Oak-1101*2", "OAK-11012", "Oak 1101 ²"]),
        ("Oak", ["Oak 12kV", "OAK 2.4 KV", "OAK_7, 8, 9", "OAK_2", "Oak (fed by Elm)"]),
        ("Oak 12kV", ["Oak", "OAK 12 KV"]),
        ("442", ["442-16R*", "442 16R", "CB 442", "442-1602"]),
    ],
)
def test_footnotes_voltages_and_segments_name_the_same_circuit(name, spellings, tmp_path):
    record = pd.concat(
        log(each, [2020], [f"10-{1 + 3 * at:02}"], 24, 400) for at, each in enumerate(spellings)
    )
    found_figures, warnings = at_ridge(tmp_path, record, circuits=ONE_CIRCUIT.assign(circuit=name))
    assert found_figures[:2] == pytest.approx([len(spellings), 24 * len(spellings)])
    assert "matched no circuit" not in warnings


def test_circuits_that_differ_only_by_such_an_ending_stay_apart(tmp_path):
    circuits = CIRCUITS.drop(columns="circuit_id").assign(circuit=["FEEDER_1", "Main 4kV", "Main 12kV"])
    record = pd.concat(log(name, [2020], ["10-01"], 24) for name in ("FEEDER_2", "Main 12kV"))
    rows, warnings = found(tmp_path, record, circuits=circuits, sites=SITES[:3])
    assert rows["shutoffs_per_year"].tolist() == pytest.approx([0, 0, 1])
    assert "50.0% of the customer-hours" in warnings


def fast_trips():
    """Four in a year, each of a quarter of the circuit, whose mean customer was dark for 2 hours of 6."""
    trips = log("OAK 1101", [2023], ["01-14", "05-14", "08-14", "12-14"], 6, customers=100)
    trips = trips.rename(columns={"start": "FNL", "end": "End_Date", "customers": "CESO"}).drop(
        columns="utility"
    )
    return trips.assign(EPSS_Outage_Type="FTS", Customer_Minutes=100 * 120)


def test_a_workbook_of_fast_trips_counts_each_once_though_a_months_sheet_repeats_it(tmp_path):
    with pd.ExcelWriter(tmp_path / "epss.xlsx") as workbook:
        pd.DataFrame({"Column": ["FNL"], "Meaning": ["Start"]}).to_excel(
            workbook, sheet_name="Key", index=False
        )
        fast_trips()[3:].to_excel(workbook, sheet_name="Dec", index=False)
        fast_trips().to_excel(workbook, sheet_name="YTD", index=False)
    found_figures, warnings = at_ridge(tmp_path, tmp_path / "epss.xlsx")
    assert found_figures[2:] == pytest.approx([1, 2]) and "not read" not in warnings


@pytest.mark.parametrize(("read", "unread"), [("CESO", "Accounts hit"), ("Customer_Minutes", "Cust_Mins")])
def test_a_column_like_customers_or_minutes_that_is_not_read_is_named_in_a_warning(read, unread, tmp_path):
    assert f"were not read: {unread!r}" in at_ridge(tmp_path, fast_trips().rename(columns={read: unread}))[1]


def test_a_fault_that_reaches_beyond_its_circuit_does_not_thin_the_circuits_other_outages(tmp_path):
    shutoffs = log("Oak 1101", [2021], ["10-15"], 40, customers=400).assign(type="PSPS")
    faults = [log("Oak 1101", [2021], [day], 2, customers=n) for day, n in (("03-01", 1000), ("06-01", 200))]
    found_figures, _ = at_ridge(tmp_path, shutoffs, pd.concat(faults).assign(type="fault"))
    assert found_figures == pytest.approx([1, 40, 1 + 0.5, 2 + 1])


def test_an_unread_count_of_a_circuits_customers_brings_a_warning(tmp_path):
    circuits = ONE_CIRCUIT.rename(columns={"customers": "NUM_CUST"})
    assert "were not read: 'NUM_CUST'" in at_ridge(tmp_path, fast_trips(), circuits=circuits)[1]
    gpd.GeoDataFrame(circuits, geometry=[shapely.Point(-121.6, 39.8)], crs=4326).to_file(tmp_path / "c.gpkg")
    assert "were not read: 'NUM_CUST'" in at_ridge(tmp_path, fast_trips(), circuits=tmp_path / "c.gpkg")[1]


def test_a_withheld_count_of_customers_leaves_a_circuit_uncounted(tmp_path):
    circuits = CIRCUITS.assign(ResCust=["Redacted", "5", "-999"], ComCust=9000)
    rows, warnings = found(tmp_path, SHUTOFFS, circuits=circuits)
    assert figures(rows, "far_ridge")[:2] == pytest.approx([1, 20]) and figures(rows)[0] > 2.5
    assert "are words or below zero" in warnings


def test_a_table_after_an_event_is_read_without_its_idle_and_unrestored_lines(tmp_path):
    table = {
        "Circuit Name": ["OAK 1101*", "ELM 1103", "OAK TAP"],
        "De-Energization Date and Time (PST)": "11/21/2021 18:10",
        "All-Clear Date and Time": "11/22/2021 09:00",
        "Restoration Date and Time (PST)": ["11/22/2021 18:10", "Not restored", "11/22/2021 13:00"],
        "HFTD Tier(s)": "Tier 3",
        "Total Customers": [100, 4, 0],
    }
    found_figures, warnings = at_ridge(tmp_path, pd.DataFrame(table))
    assert found_figures[:2] == pytest.approx([0.25, 6])
    assert "1 with no readable start before their end; 1 with no customers" in warnings


def test_a_feeder_map_with_cut_headings_counts_its_customers_of_every_class(tmp_path):
    columns = {"FeederID": ["091101"], "Feeder_Nam": "OAK 1101", "ResCust": 350, "ComCust": 40, "OthCust": 10}
    line = shapely.LineString([(-121.61, 39.8), (-121.59, 39.8)])
    gpd.GeoDataFrame(columns, geometry=[line], crs=4326).to_crs(26910).to_file(tmp_path / "feeders.shp")
    record = log("OAK-1101", YEARS, ["10-08", "10-24"], 24, customers=100)
    assert at_ridge(tmp_path, record, circuits=tmp_path / "feeders.shp")[0][:2] == pytest.approx([0.5, 12])


@pytest.mark.parametrize(
    "names",
    [
        {"FeederID": ["3101"]},
        {"Feeder_Nam": ["Far Ridge-1102"], "utility": "PGE"},
        {"FeederID": ["77"], "Feeder_Nam": "FAR RIDGE 1102"},
    ],
    ids=["by id", "by name", "renumbered"],
)
def test_customers_come_from_one_file_and_positions_from_another(names, tmp_path):
    counts = pd.DataFrame(names | {"ResCust": 3000, "ComCust": 1000})
    rows, _ = found(tmp_path, SHUTOFFS, circuits=[counts, CIRCUITS])
    assert figures(rows, "far_ridge")[:2] == pytest.approx([0.25, 5])
    with pytest.raises(InputError, match="Add a file with the circuits' lines"):
        found(tmp_path, SHUTOFFS, circuits=counts)


@pytest.mark.parametrize("point", [("substation_lon", "substation_lat"), ("lon", "lat")])
def test_a_substation_stands_for_its_circuits_by_their_customers_and_is_no_local_record(point, tmp_path):
    circuits = pd.DataFrame(
        {
            "CIRCUIT_NAME": ["Pick", "Spade", "Mall"],
            "SUB_NAME": ["Hill", "Hill", "City"],
            point[0]: [-121.5, -121.5, -120.6],
            point[1]: 39.8,
            "customers_2017": [1000, 3000, 2000],
        }
    )
    record = log("PICK", YEARS, ["10-15"], 40, utility="SCE")
    rows, _ = found(tmp_path, record, circuits=circuits, sites=SITES.iloc[[0, 2]])
    assert rows["shutoff_hours_per_year"].tolist() == pytest.approx([40 / 4, 0], rel=0.03)
    assert rows["outage_basis"].tolist() == ["regional", "regional"] and rows["ranked"].all()


def test_a_circuits_own_line_takes_the_place_of_its_substation(tmp_path):
    substations = CIRCUITS[["circuit"]].assign(substation_lon=-120.6, substation_lat=39.8)
    rows, _ = found(tmp_path, SHUTOFFS, circuits=[CIRCUITS, substations])
    assert figures(rows, "far_ridge")[:2] == pytest.approx([1, 20])


def event_areas():
    """A layer of five years from October 2021, whose dates span whole events."""
    ridge, far_ridge, elsewhere = (shapely.Point(east, 39.8).buffer(0.05) for east in (-121.6, -120.6, -118))
    events = [
        (ridge, "SCE", "2025-06-10", 12),
        (ridge, "SCE", "2023-10-29", 2),
        (far_ridge, "BVES", "2025-01-07", 2),
    ]
    days = ["2021-10-11", "2021-11-24", "2022-07-22", "2023-08-30", "2024-11-06", "2026-10-02"]
    events += [(elsewhere, "SCE", day, 1) for day in days]
    areas = gpd.GeoDataFrame(events, columns=["geometry", "IOU", "start", "days"], crs=4326)
    start_ms = pd.to_datetime(areas.pop("start")).dt.as_unit("ms").astype(int)
    end_ms = start_ms + areas.pop("days") * 86_400_000
    return areas.assign(DeEnergizationStartDate=start_ms, FullRestorationDate=end_ms, De_Energization="Yes")


def test_whole_events_are_shortened_and_shared_over_the_whole_layers_years(tmp_path):
    event_areas().to_file(tmp_path / "areas.geojson")
    sites = SITES.iloc[[0, 2, 3]].assign(utility=["SCE", "Bear Valley Electric", "PacifiCorp"])
    sites.loc[3, "longitude"] = -123
    rows, warnings = found(tmp_path, tmp_path / "areas.geojson", circuits=None, sites=sites)
    # SCE's customers are dark for 0.394 of an event, and never for more than 52.9 hours on average.
    assert figures(rows)[:2] == pytest.approx([2 / 5, (52.9 + 0.394 * 48) / 5])
    assert figures(rows, "far_ridge")[0] == pytest.approx(1 / 5)
    assert rows["ranked"].tolist() == [True, True, False]
    assert "span whole events" in warnings


@pytest.mark.parametrize(
    ("box", "name"), [((-121, 39, -120, 40), "far_ridge"), ((-124, 39, -123, 40), "away")]
)
def test_a_layer_cut_to_a_box_gives_what_the_whole_layer_gives(box, name, tmp_path, monkeypatch):
    monkeypatch.setenv("WUIGRID_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    features = json.loads(event_areas().to_json())["features"]
    with DataServer() as server:
        server.layers["/FeatureServer/0"] = [feature | {"id": at} for at, feature in enumerate(features)]
        whole, cut = (fetch(server.address("/FeatureServer/0"), each, all_rows=True) for each in (None, box))
    assert cut.stat().st_size < whole.stat().st_size / 3
    expected, rows = (found(tmp_path, path, circuits=None)[0] for path in (whole, cut))
    assert figures(rows, name) == figures(expected, name)


def test_a_history_and_a_place_learn_the_same_from_the_same_record(tmp_path):
    days = ["07-10", "09-10", "10-10", "11-10"]
    parts = [
        log("FAR RIDGE 1102", [2017, 2019, 2021], ["10-15"], 30),
        log("FAR RIDGE-1102[1]", [2019, 2020], ["10-25"], 50, customers=250),
        log("Far Ridge 1102*", [2019], ["10-26"], 10, customers=500),
        log("FAR RIDGE 1102", [2022], ["09-01"], 20, customers=100),
        log("ACOSTA", range(2019, 2024), days, 10, utility="SCE"),
        log("ACOSTA", [2024], days[:1], 10, utility="SCE"),
    ]
    record = pd.concat([*parts, parts[1]]).rename(columns=CPUC_HEADINGS)
    rows, _ = found(tmp_path, record)
    expected = [(2 + 0.5 + 0.5 + 0.1) / 5, (60 + 25 + 5 + 2) / 5]
    assert figures(rows, "far_ridge")[:2] == pytest.approx(expected)
    keys = {"model": "history", "file": tmp_path / "outage_records0.csv", "circuit": "Far Ridge 1102"}
    history = outage_history(OutageSettings(**keys, first_year=2019, last_year=2023))
    assert [history.pattern.rate_per_year, history.probability * 8760] == pytest.approx(expected)

    # Left to itself a history takes the whole file, of seven years, and a stated year cuts only its own end.
    whole = outage_history(OutageSettings(**keys))
    assert whole.probability * 8760 == pytest.approx((30 + 92) / 7)
    assert "local would use 2019 to 2023" in " ".join(whole.warnings)
    assert outage_history(OutageSettings(**keys, first_year=2019)).probability * 8760 == pytest.approx(92 / 6)


def test_a_sites_own_log_is_not_thinned_by_the_other_customers_that_its_outages_hit(tmp_path):
    rows = pd.concat(log("", [2020], [f"0{n}-15"], n, customers=10**n) for n in range(1, 6))
    rows.drop(columns=["circuit", "utility"]).to_csv(tmp_path / "log.csv", index=False)
    assert (
        outage_history(OutageSettings(model="history", file=tmp_path / "log.csv")).pattern.rate_per_year == 5
    )


def test_the_homes_of_a_utility_with_no_map_add_up_to_about_its_whole_record(tmp_path):
    """SDG&E's shutoffs of 2019 to 2023 took 0.90 million customer-hours a year, four fifths residential."""
    sites = SITES[:2].assign(utility="SDG&E", longitude=-116.8, latitude=33.0, hazard_share=[1.0, 0.0])
    homes = [193_442, 1_158_092]  # in the fire-threat district and outside it, by the census of 2020
    of_circuits_hit = log("221", YEARS, ["10-15"], 10.7, utility="SDG&E")
    for record in (SHUTOFFS, pd.concat([SHUTOFFS, of_circuits_hit])):
        rows, _ = found(tmp_path, record, sites=sites)
        in_fire_country_h, elsewhere_h = rows["shutoff_hours_per_year"]
        assert rows["shutoff_hours_per_year"] @ homes == pytest.approx(0.8 * 0.90e6, rel=0.02)
        assert in_fire_country_h > 10 * elsewhere_h > 0 and not rows["ranked"].any()
