"""Each community's outages, from made-up records whose rates are known and from California's own."""

import json
import zipfile
from urllib.parse import urlsplit

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.conditions.community import outage_basis
from wuigrid.conditions.outages import describe_circuits, describe_outage_records, find_outages
from wuigrid.conditions.utilities import find_utilities
from wuigrid.demo.grid import write_circuits, write_outage_records
from wuigrid.errors import InputError
from wuigrid.io.downloads.arcgis import LayerTransfer
from wuigrid.io.downloads.table import named_sources
from wuigrid.io.downloads.transfer import Progress
from wuigrid.io.geo.sources import GeoInput
from wuigrid.outages.local import local_figures, local_model
from wuigrid.settings.design.outages import OutageSettings

from tests.conditions.outage_records import (
    CIRCUITS,
    FIGURES,
    SHUTOFFS,
    SITES,
    TRIPS,
    YEARS,
    figures,
    found,
    given,
    log,
)
from tests.io.downloads.data_server import DataServer
from tests.table_forms import FORMS, saved

LOCAL = OutageSettings(model="local")


def test_a_made_up_record_gives_its_known_rate(tmp_path):
    rows, warnings = found(tmp_path, SHUTOFFS, TRIPS)
    assert figures(rows, "far_ridge") == pytest.approx([1, 20, 0, 0])
    # The ridge is drawn a little toward its quiet neighbour, and more so where it has two years and not four.
    assert figures(rows)[:2] == pytest.approx([3, 120], rel=0.03)
    assert figures(rows)[2:] == pytest.approx([5, 10], rel=0.05)
    assert figures(rows)[2] / 5 < figures(rows)[0] / 3 < 1
    assert figures(rows, "town") == [0, 0, 0, 0]
    assert rows["outage_basis"].tolist() == ["local", "local", "local", "regional", "default"]
    assert figures(rows, "outskirts")[:2] == pytest.approx([1, 20])
    assert figures(rows, "away")[:2] == pytest.approx([0.458, 21.2])
    assert rows.loc["ridge", "outage_years"] == "shutoffs 2019 to 2022; other outages 2021 to 2022"
    assert "No local record of shutoffs reaches 2 of 5" in warnings

    rows.to_parquet(tmp_path / "rows.parquet")
    model = local_model(pd.read_parquet(tmp_path / "rows.parquet").loc["ridge"], LOCAL)
    assert list(model.figures.values()) == pytest.approx(figures(rows))
    start_h = model.sample(200, np.random.default_rng(0)).start_h
    assert 243 * 24 < start_h.min() < start_h.max() < 334 * 24
    assert local_model(rows.loc["town"], OutageSettings(model="local", rate_per_year=2)).hours_per_year > 40

    alone, _ = found(tmp_path, SHUTOFFS, TRIPS, sites=SITES[:1])
    assert alone.loc["ridge"].to_dict() == rows.loc["ridge"].to_dict()
    stated = [LOCAL, OutageSettings(model="local", rate_per_year=2), OutageSettings()]
    assert [outage_basis(one, rows.loc["ridge"]) for one in stated] == ["local", "given", "given"]
    assert outage_basis(OutageSettings(), None) == "default"


def test_a_row_counts_for_the_share_of_customers_that_it_hit_and_for_their_mean_minutes(tmp_path):
    quarter = log("FAR RIDGE 1102", YEARS, ["11-01"], 20, customers=250)
    trips = log("FAR RIDGE 1102", [2022], ["07-01"], 7, customers=500).assign(customer_minutes=500 * 90)
    rows, _ = found(tmp_path, pd.concat([SHUTOFFS, quarter]), trips)
    assert figures(rows, "far_ridge") == pytest.approx([1.25, 25, 0.5, 0.75])
    rows, _ = found(tmp_path, SHUTOFFS, circuits=CIRCUITS.assign(customers=4000))
    assert figures(rows, "far_ridge")[:2] == pytest.approx([0.25, 5])


def test_repeats_spellings_and_lost_zeros_change_nothing(tmp_path):
    clean = pd.concat([SHUTOFFS, log("FAR RIDGE 1102", YEARS, ["11-01"], 20, customers=250)])
    spelt = clean.assign(circuit=clean["circuit"].str.title().str.replace(" 11", "-11") + "*", utility="PGE")
    ids = clean["circuit"].map({"ORO FINO 1101": "1101.0", "FAR RIDGE 1102": "3101"})
    by_id = clean.drop(columns="circuit").assign(circuit_id=ids)
    expected, _ = found(tmp_path, clean)
    for records in ([spelt], [by_id], [pd.concat([clean, clean]), spelt, by_id]):
        assert found(tmp_path, *records)[0][FIGURES].equals(expected[FIGURES])


@pytest.mark.parametrize("order", [1, -1])
def test_an_outage_in_two_editions_of_a_log_counts_once_and_is_taken_from_the_fuller(order, tmp_path):
    full = log("FAR RIDGE 1102", [2019, 2020, 2022], ["07-01", "08-01"], 3, customers=500)
    full["customer_minutes"] = 500 * 90
    early = full[:4].drop(columns="customer_minutes")
    rounded = early.assign(start=early["start"] - pd.Timedelta(minutes=7))
    for lesser in (early, rounded, early.drop(columns="customers"), full[:4]):
        rows, warnings = found(tmp_path, *[lesser, full][::order], circuits=CIRCUITS.assign(customers=1000))
        assert figures(rows, "far_ridge")[2:] == pytest.approx([6 * 0.5 / 4, 6 * 0.5 * 1.5 / 4])
        assert "4 rows of" in warnings and "between its files" not in warnings


def test_a_shutoff_that_follows_another_counts_though_each_has_its_own_file(tmp_path):
    first, second = (log("FAR RIDGE 1102", [2019], [day], 70) for day in ("10-26", "10-29"))
    assert figures(found(tmp_path, first, second)[0], "far_ridge")[:2] == pytest.approx([2, 140])


def test_circuits_given_twice_and_a_zip_within_a_zip_change_nothing(tmp_path):
    expected, _ = found(tmp_path, SHUTOFFS, TRIPS)
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.writestr("shutoffs.csv", SHUTOFFS.to_csv(index=False))
        archive.write(saved(TRIPS, tmp_path, "packed.zip"), "trips.zip")
    circuits = given("circuits", tmp_path, CIRCUITS, CIRCUITS.assign(utility="PG&E"))
    rows, _ = find_outages(SITES, circuits, given("outage_records", tmp_path, tmp_path / "both.zip"))
    assert rows[FIGURES].to_numpy() == pytest.approx(expected[FIGURES].to_numpy())


def test_one_word_among_the_causes_does_not_silently_change_what_a_log_is(tmp_path):
    def with_one(record, cause, usual):
        return found(tmp_path, record.assign(cause=[cause] + [usual] * (len(record) - 1)))

    trips = log("ORO FINO 1101", YEARS, [f"07-{day:02}" for day in range(1, 31)], 2)
    assert with_one(trips, "De-energized for fire", "Tree")[0].loc["ridge", "outage_basis"] == "default"
    assert "names only 1 of its 120 rows as shutoffs" in with_one(trips, "PSPS", "Tree")[1]
    assert "last as long as shutoffs" in with_one(SHUTOFFS, "PSPS", "High wind")[1]
    both = pd.concat([SHUTOFFS.assign(cause="PSPS"), trips.assign(cause="Tree")])
    assert "outage_records0.csv" not in found(tmp_path, both)[1]


@pytest.mark.parametrize("form", FORMS)
def test_tables_read_the_same_however_they_are_saved(form, tmp_path):
    (tmp_path / "lines").mkdir()
    circuits = saved(CIRCUITS, tmp_path / "lines", form)
    rows, _ = found(tmp_path, saved(SHUTOFFS, tmp_path, form), circuits=circuits, sites=SITES[2:3])
    assert figures(rows, "far_ridge") == pytest.approx([1, 20, 0, 0])


def test_years_that_are_cut_short_are_left_out_and_quiet_ones_between_count(tmp_path):
    days = ["07-15", "08-15", "09-15", "10-15"]
    parts = [
        ([2018], days[3:]),
        ([2019], [*days, "09-25", "09-30"]),
        ([2021, 2022], days),
        ([2023], days[:1]),
    ]
    record = pd.concat(log("FAR RIDGE 1102", *part, 10) for part in parts)
    rows, warnings = found(tmp_path, record)
    row = rows.loc["far_ridge"]
    assert (row["shutoff_years"], row["shutoff_hours_by_year"]) == ([2019, 2020, 2021, 2022], [60, 0, 40, 40])
    assert (row["quietest_year"], row["worst_year"], row["worst_year_hours"]) == (
        2020,
        2019,
        60 + 7.81,
    )  # with the default for other outages
    assert "only part of 2018, 2023, which is left out" in warnings
    rows, warnings = found(
        tmp_path, record, first_year=2022, last_year=2023, own_years={"outskirts": (2019, 2019)}
    )
    assert rows.loc[["far_ridge", "outskirts"], "shutoffs_per_year"].tolist() == pytest.approx([2.5, 6])
    assert "only part of 2023, which is counted" in warnings


def test_a_quiet_year_between_yearly_files_is_asked_about_and_counts_within_a_stated_period(tmp_path):
    files = [log("FAR RIDGE 1102", [year], ["10-15"], 20) for year in (2019, 2020, 2022)]
    rows, warnings = found(tmp_path, *files)
    assert figures(rows, "far_ridge")[:2] == pytest.approx([1, 20])
    assert "between its files in 2021, which is left out" in warnings
    rows, warnings = found(tmp_path, *files, first_year=2017, last_year=2022)
    assert figures(rows, "far_ridge")[:2] == pytest.approx([0.75, 15])
    assert "between its files in 2021, which is counted as having had none" in warnings
    whole, warnings = found(tmp_path, pd.concat(files))
    assert whole[FIGURES].equals(rows[FIGURES]) and "between its files" not in warnings


def test_files_of_different_years_give_the_years_that_they_share_or_else_a_warning(tmp_path):
    files = SHUTOFFS, log("ACOSTA", [2019, 2020], ["10-01"], 30, utility="SCE")
    sites = SITES[:3].assign(utility=["SCE", "PG&E", "PG&E"])
    rows, warnings = found(tmp_path, *files, sites=sites)
    assert set(rows["outage_years"]) == {"shutoffs 2019 to 2020"}
    assert "only those that they share are used: 2019 to 2020" in warnings
    _, warnings = found(tmp_path, *files, sites=sites, first_year=2019)
    assert "(2019 to 2022 for 2; 2019 to 2020 for 1)" in warnings and "that they share" not in warnings


def test_a_statewide_record_has_one_period_from_2019_and_a_year_without_rows_is_a_quiet_one(tmp_path):
    days = ["07-10", "09-10", "10-10", "11-10"]
    edison = log("FAR RIDGE 1102", [2017, 2019, 2021], ["10-15"], 30, utility="SCE")
    pacific = [log("ORO FINO 1101", range(2019, 2024), days, 10), log("ORO FINO 1101", [2024], days[:1], 10)]
    rows, warnings = found(tmp_path, pd.concat([edison, *pacific]), sites=SITES[:3])
    assert set(rows["outage_years"]) == {"shutoffs 2019 to 2023"} and "different years" not in warnings
    row = rows.loc["far_ridge"]
    assert row["shutoff_hours_by_year"] == pytest.approx([30, 0, 30, 0, 0])
    assert (row["shutoff_hours_per_year"], row["recent_shutoff_hours_per_year"]) == pytest.approx((12, 10))
    rows, _ = found(tmp_path, pd.concat([edison, *pacific]), sites=SITES[:3], first_year=2018, last_year=2020)
    assert figures(rows, "far_ridge")[:2] == pytest.approx([1 / 3, 10])


def test_a_utility_is_known_only_in_the_years_and_places_that_its_record_covers(tmp_path):
    files = SHUTOFFS, log("ACOSTA", [2019, 2020], ["12-01", "12-20"], 30, utility="SCE")
    sites = SITES[:3].assign(utility=["SCE", "Plumas-Sierra", "Pacific Gas & Electric"])
    rows, _ = found(tmp_path, *files, sites=sites)
    # One figure for all of SCE is a default too, though it comes from the record.
    assert rows["outage_basis"].tolist() == ["default", "default", "local"]
    assert rows["ranked"].tolist() == [False, False, True]
    assert (figures(rows)[:2], rows.loc["ridge", "outage_years"]) == ([2, 60], "shutoffs 2019 to 2020")
    assert figures(found(tmp_path, *files, sites=sites, first_year=2021)[0])[:2] == [0.447, 12.8]
    rows, _ = found(tmp_path, SHUTOFFS, circuits=CIRCUITS.assign(utility=["PG&E", "SCE", "PG&E"]))
    assert rows.loc["town", "outage_basis"] == "default"


def test_a_californian_place_outside_the_large_utilities_gets_few_shutoffs_and_no_rank(tmp_path):
    def territories(*names):
        # The ridge lies 100 m beyond the first's border, and the town 10 km.
        boxes = [shapely.box(-121.599, 39, -120, 40), *[shapely.box(-118, 33, -117, 34)] * 2]
        gpd.GeoDataFrame({"name": names}, geometry=boxes[: len(names)], crs=4326).to_file(tmp_path / "u.gpkg")
        return SITES[:2].merge(find_utilities(SITES[:2], GeoInput("utilities", [tmp_path / "u.gpkg"]))[0])

    rows, _ = found(tmp_path, SHUTOFFS, TRIPS, sites=territories("PG&E", "SCE", "SDG&E"))
    assert rows["ranked"].tolist() == [True, False]
    assert 0 < rows.loc["town", "shutoff_hours_per_year"] < 1
    assert rows.loc["town", "other_outage_hours_per_year"] == pytest.approx(5.83)
    # A map of one utility does not say that the two others are absent.
    rows, _ = found(tmp_path, SHUTOFFS, TRIPS, sites=territories("PG&E"))
    assert rows.loc["town", "shutoff_hours_per_year"] > 10


def shutoff_areas():
    """As the CPUC's layer: dates in Unix milliseconds, a repeat, a bow tie and a mere warning."""
    ridge = shapely.box(-121.65, 39.75, -121.55, 39.85)
    bow_tie = shapely.Polygon([(-121.62, 39.7), (-121.42, 39.9), (-121.42, 39.7), (-121.62, 39.9)])
    events = [
        (ridge, "PGE", "Yes", "2022-10-10", "2022-10-12"),
        (ridge, "PG&E", "Yes", "2022-10-10", "2022-10-12"),
        (bow_tie, "PG&E", "Yes", "2023-11-20", "2023-11-20"),
        (ridge, "PG&E", "No", "2023-09-01", "2023-09-03"),
    ]
    areas = pd.DataFrame(events, columns=["geometry", "IOU", "De_Energization", "start", "end"])
    for name, side in (("DeEnergizationStartDate", "start"), ("FullRestorationDate", "end")):
        areas[name] = [
            int(pd.Timestamp(day, tz="America/Los_Angeles").timestamp()) * 1000 for day in areas.pop(side)
        ]
    return gpd.GeoDataFrame(areas, crs=4326)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("name", ["areas.gpkg", "areas.shp"])
def test_dated_polygons_count_once_each_and_only_in_years_that_no_log_covers(name, tmp_path):
    shutoff_areas().to_crs(3310).to_file(tmp_path / name)
    rows, _ = found(tmp_path, tmp_path / name, circuits=None)
    assert figures(rows) == pytest.approx([1, (0.54 * 48 + 8) / 2, 0, 0])
    assert (figures(rows, "town"), rows.loc["town", "outage_basis"]) == ([0, 0, 0, 0], "local")
    assert rows.loc["away", "outage_basis"] == "default"
    assert np.count_nonzero(rows.loc["ridge", "shutoff_clock_hour_shares"]) == 24
    rows, _ = found(tmp_path, tmp_path / name, SHUTOFFS)
    assert rows.loc["ridge", "shutoff_hours_by_year"] == pytest.approx([120, 120, 120, 120, 8], rel=0.03)


def test_a_polygon_that_overlaps_an_outage_prolongs_it_and_one_far_off_is_no_local_record(tmp_path):
    start = ["2019-10-26 17:00", "2019-10-27 09:00", "2019-10-29 06:00", "2019-11-01 06:00"]
    end = ["2019-10-29 12:00", "2019-10-27 15:00", "2019-11-01 12:00", "2019-11-01 13:00"]
    shapes = [shapely.box(-121.65, 39.75, -121.55, 39.85)] * 4
    areas = gpd.GeoDataFrame({"utility": "PG&E", "start": start, "end": end}, geometry=shapes, crs=4326)
    areas.to_file(tmp_path / "areas.gpkg")
    rows, warnings = found(
        tmp_path, tmp_path / "areas.gpkg", circuits=None, sites=SITES[:3].assign(utility="PG&E")
    )
    assert figures(rows)[:2] == pytest.approx([1, 7 + 5 * 24 + 13])
    assert rows["outage_basis"].tolist() == ["local", "local", "regional"]
    assert figures(rows, "far_ridge")[0] == 0 and "for 1, none, as no polygon comes within 25 km" in warnings


def polygons(path, starts, hours=24, written="%Y-%m-%d %H:%M", west=-121.65, **columns):
    start = pd.to_datetime(starts)
    times = {"start": start.strftime(written), "end": (start + pd.Timedelta(hours=hours)).strftime(written)}
    shapes = [shapely.box(west, 39.75, west + 0.1, 39.85)] * len(start)
    gpd.GeoDataFrame(times | columns, geometry=shapes, crs=4326).to_parquet(path)
    return path


def test_polygons_count_once_on_any_clock_and_whether_or_not_they_name_their_utility(tmp_path):
    starts = ["2021-09-10 18:30", "2021-10-10 18:30"]
    local = polygons(tmp_path / "local.parquet", starts, utility=["PG&E", ""])
    in_utc = pd.to_datetime(starts) + pd.Timedelta(hours=7)
    for copy in (
        polygons(tmp_path / "utc.parquet", in_utc, written="%Y-%m-%dT%H:%MZ"),
        polygons(tmp_path / "dates.parquet", starts, written="%Y-%m-%d", utility="PG&E"),
    ):
        assert figures(found(tmp_path, local, copy, circuits=None)[0])[:2] == pytest.approx([2, 48])
    edison = polygons(tmp_path / "sce.parquet", starts, west=-120.55, utility="SCE")
    rows, _ = found(tmp_path, local, edison, circuits=None, sites=SITES.assign(utility="PG&E"))
    assert rows.loc["far_ridge", "outage_basis"] == "regional"


def test_the_named_downloads_are_read_as_their_servers_send_them(tmp_path):
    lines = [shapely.LineString([(x, 39.7), (x, 39.9)]) for x in CIRCUITS["longitude"]]
    names = {"FeederId": CIRCUITS["circuit_id"], "FeederName": CIRCUITS["circuit"]}
    layers = {
        "pge_feeders": gpd.GeoDataFrame(names, geometry=lines),
        "california_shutoff_areas": shutoff_areas(),
    }
    with DataServer() as server:
        for name, layer in layers.items():
            source = named_sources()[name]
            path, features = urlsplit(source.address).path, json.loads(layer.to_json())["features"]
            server.layers[path] = [feature | {"id": at + 1} for at, feature in enumerate(features)]
            LayerTransfer(
                server.address(path), source.where, None, tmp_path / f"{name}.geojson", Progress(name, print)
            ).run()
    feeders, areas = (tmp_path / f"{name}.geojson" for name in layers)
    rows, _ = found(tmp_path, areas, SHUTOFFS, circuits=feeders)
    assert rows.loc["ridge", "shutoffs_by_year"] == pytest.approx([3, 3, 3, 3, 1], rel=0.03)


@pytest.mark.parametrize(
    ("record", "options", "message"),
    [
        (SHUTOFFS, {"circuits": None}, "Add inputs.circuits"),
        (SHUTOFFS, {"circuits": CIRCUITS[["longitude", "latitude"]]}, "does not name its circuits"),
        (SHUTOFFS, {"first_year": 2030}, "runs from 2019 to 2022"),
        (SHUTOFFS.assign(circuit="ELSEWHERE"), {}, "No circuit of .*elsewhere"),
        (SHUTOFFS.drop(columns="circuit"), {}, "neither circuits nor polygons"),
        (SHUTOFFS.drop(columns="end"), {}, "Add a column called end"),
        (SHUTOFFS.assign(end="2001-01-01 10:00"), {}, "row 2, column end: .* before the outage's start"),
        (SHUTOFFS.assign(start="soon"), {}, "row 2, column start: 'soon' is not a date"),
        (SHUTOFFS.assign(customers=-5), {}, "is negative"),
        (SHUTOFFS.assign(customers=0), {}, "no outage that can be used"),
        (SHUTOFFS[:0], {}, "holds no outages"),
    ],
)
def test_bad_input_is_refused_with_its_mend(record, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        found(tmp_path, record, **options)


def test_circuits_that_the_map_lacks_bring_a_warning(tmp_path):
    _, warnings = found(tmp_path, SHUTOFFS, circuits=CIRCUITS[:2])
    assert f"{20 / (3 * 40 + 20):.1%} of the customer-hours" in warnings and "farridge1102" in warnings
    assert "customer-hours" not in found(tmp_path, SHUTOFFS)[1]


def test_check_says_what_was_understood(tmp_path):
    assert next(describe_circuits(given("circuits", tmp_path, CIRCUITS))).startswith("3 circuits")
    trips, shutoffs = describe_outage_records(given("outage_records", tmp_path, SHUTOFFS, TRIPS))
    assert trips.startswith("other outages: 10 rows")
    assert shutoffs.startswith("PG&E shutoffs: 16 rows")
    assert shutoffs.endswith("40.0 h; whole years 2019 to 2022")


def test_a_row_of_an_earlier_release_gives_the_model_that_it_gave_then(tmp_path):
    row = found(tmp_path, SHUTOFFS, TRIPS)[0].loc["ridge"]
    old_row = row.drop(
        [name for name in row.index if name.startswith(("storm", "assumed", "recent", "ranked"))]
    )
    assert list(local_model(old_row, LOCAL).figures.values()) == pytest.approx(row[FIGURES].tolist())
    assert np.isnan(local_figures(old_row, LOCAL)["recent_shutoff_hours_per_year"])


def test_the_demos_communities_differ(tmp_path):
    where = {"longitude": [-122.373, -122.333, -122.3], "latitude": [37.48, 37.453, 37.417]}
    sites = pd.DataFrame({"community_id": list("abc"), "utility": ["PG&E", "PG&E", "SCE"], **where})
    rows, _ = found(tmp_path, write_outage_records(tmp_path), circuits=write_circuits(tmp_path), sites=sites)
    assert {*rows["outage_basis"], *rows["other_outage_basis"]} == {"local"}
    assert rows["shutoff_hours_per_year"].max() > 1.5 * rows["shutoff_hours_per_year"].min() > 0


@pytest.mark.slow
def test_magalia_was_dark_as_long_as_its_circuits_and_central_chico_never(reference_data):
    where = {"longitude": [-121.5783, -121.6219, -121.8375], "latitude": [39.8121, 39.7596, 39.7285]}
    sites = pd.DataFrame({"community_id": ["Magalia", "Paradise", "Chico"], **where})
    circuits = GeoInput("circuits", [reference_data / "grid/pge_circuit_cells.csv"])
    raw, tidied = (
        find_outages(sites, circuits, GeoInput("outage_records", [reference_data / name]), 2019, 2021)[0][
            "shutoff_hours_per_year"
        ]
        for name in ("outages/cpuc_psps_2013_2021.xlsx", "grid/cpuc_psps_circuits_2013_2024.csv")
    )
    # The three circuits that pass Magalia had 88 to 167 hours a year.
    assert 167 > tidied[0] > 100 > tidied[1] > 60
    assert tidied[2] == 0
    assert raw.tolist() == pytest.approx(tidied.tolist(), rel=0.03)


@pytest.mark.slow
def test_californias_own_records_tell_mountains_from_towns_and_one_utility_from_another(reference_data):
    grid = reference_data / "grid"
    where = {
        "Arnold": (-120.351, 38.2555),
        "Magalia": (-121.5783, 39.8121),
        "Chico": (-121.8375, 39.7285),
        "Acton": (-118.1968, 34.47),
        "Downey": (-118.1326, 33.94),
        "Alturas": (-120.5424, 41.4871),
    }
    sites = pd.DataFrame(where, ["longitude", "latitude"]).T.reset_index(names="community_id")
    sites = sites.merge(
        find_utilities(sites, GeoInput("utilities", [grid / "utility_territories_big3.parquet"]))[0]
    )
    circuits = ["pge_circuit_cells.csv", "pge_feeder_customers.csv", "sce_circuit_substations.csv"]
    records = ["cpuc_psps_circuits_2013_2024.csv", "pge_epss_outages_2021_2023.csv", "pge_circuits.csv"]
    rows, _ = find_outages(
        sites,
        GeoInput("circuits", [grid / name for name in circuits]),
        GeoInput("outage_records", [grid / name for name in records]),
    )
    rows = rows.set_index("community_id")
    other_h, shutoff_h = rows["other_outage_hours_per_year"], rows["shutoff_hours_per_year"]
    assert 100 > other_h["Arnold"] > other_h["Magalia"] > 20 and 6 > other_h["Chico"] > 1
    assert shutoff_h["Acton"] > 10 > 0.5 > max(shutoff_h["Downey"], shutoff_h["Alturas"])
    assert rows["outage_basis"].tolist() == ["local"] * 3 + ["regional"] * 2 + ["default"]
    assert rows["ranked"].tolist() == [True] * 5 + [False]
    assert rows["outage_years"].str.startswith("shutoffs 2019 to 2023").all()
    assert rows.loc["Magalia", "recent_shutoff_hours_per_year"] < shutoff_h["Magalia"] / 5
