"""Ordinary outages and storms, from tables of yearly minutes and interruptions or from the defaults."""

import numpy as np
import pandas as pd
import pytest
from wuigrid.errors import InputError
from wuigrid.microgrid.model.shutoffs import draw
from wuigrid.outages.local import local_model
from wuigrid.outages.records.unlogged import faults_and_storms
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.year import MONTH

from tests.conditions.outage_records import CIRCUITS, SHUTOFFS, SITES, figures, found, log
from tests.table_forms import saved

# The far ridge has no neighbours to be drawn toward. Its log holds one shutoff of 20 hours a year.
TABLE = pd.DataFrame(
    {
        "circuit_id": ["003101"],
        "saidi_2021": 6000.5,
        "saifi_2021": 6.5,
        "saidi_2022": 2399.5,
        "saifi_2022": 3.5,
    }
)
TRIPS = log("FAR RIDGE 1102", [2021, 2022, 2023], ["07-01", "08-01"], 2).assign(type="FTS")
LOCAL = OutageSettings(model="local")


def far_ridge(folder, *records, **options):
    rows, warnings = found(folder, *records, sites=SITES[2:3], **options)
    return rows.iloc[0], figures(rows, "far_ridge"), warnings


def test_a_table_counts_every_outage_once_whatever_logs_hold_the_same_ones(tmp_path):
    for logs in ([SHUTOFFS], [SHUTOFFS, TRIPS, TABLE]):
        row, found_figures, warnings = far_ridge(tmp_path, TABLE, *logs)
        assert found_figures == pytest.approx([1, 20, 5 - 1, 70 - 20])
        assert row["other_outage_hours_by_year"] == pytest.approx([80, 20], abs=0.01)
        assert list(local_model(row, LOCAL).figures.values()) == pytest.approx(found_figures, rel=1e-3)
        assert row["other_outage_basis"] == "local" and "count twice" not in warnings
    assert far_ridge(tmp_path, TABLE, SHUTOFFS, first_year=2022)[1][2:] == pytest.approx([2.5, 20], abs=0.01)
    assert "No log of shutoffs by circuit covers 2021 to 2022" in far_ridge(tmp_path, TABLE)[2]


def test_a_blank_figure_and_a_second_one_for_the_same_year_bring_warnings(tmp_path):
    table = pd.concat([TABLE.assign(saidi_2021=None), TABLE.assign(saidi_2022=60)])
    warnings = far_ridge(tmp_path, table)[2]
    assert "lack their minutes or their interruptions, such as in row 2" in warnings
    assert "row 3: a second figure for 2022" in warnings


def test_a_log_that_holds_more_than_the_table_is_not_cut_down_to_it(tmp_path):
    quiet = TABLE.assign(saidi_2021=30, saidi_2022=30)
    assert far_ridge(tmp_path, quiet, TRIPS)[1][2:] == pytest.approx([2, 4])


@pytest.mark.parametrize("form", ["européen.csv", "titled.csv", "book.xlsx"])
def test_a_row_for_each_year_reads_as_a_column_for_each_however_it_is_saved(form, tmp_path):
    table = {"Feeder": "Far Ridge 1102", "Year": [2021, 2022], "SAIDI": [6000.5, 2399.5], "SAIFI": [6.5, 3.5]}
    assert far_ridge(tmp_path, saved(pd.DataFrame(table), tmp_path, form))[1][2:] == pytest.approx([5, 70])


def test_a_circuit_takes_its_own_figure_or_its_divisions_or_its_utilitys(tmp_path):
    circuits = CIRCUITS.assign(longitude=[-122.6, -121.6, -120.6], division=["Coast", "North Valley", ""])
    sites = SITES[:4].assign(longitude=[-122.6, -121.6, -120.6, -119], utility="PG&E")
    table = pd.DataFrame(
        {
            "utility": "PG&E",
            "division": ["Coast", "Coast", "north valley", ""],
            "circuit": ["ORO FINO 1101", "", "", ""],
            "year": 2022,
            "saidi": [600, 6000, 300, 120],
            "saifi": 2,
        }
    )
    rows, _ = found(tmp_path, table, circuits=circuits, sites=sites)
    assert rows["other_outage_hours_per_year"].tolist() == pytest.approx([10, 5, 2, 2])
    assert rows["other_outage_basis"].tolist() == ["local", "regional", "regional", "regional"]
    assert rows["ranked"].tolist() == [True, True, False, False]
    rows, _ = found(
        tmp_path, table[3:], circuits=None, sites=sites.assign(utility=["PG&E", "SCE", "", "PG&E"])
    )
    assert rows["other_outage_hours_per_year"].tolist() == pytest.approx([2, 5.83, 2, 2])


def test_a_divisions_figure_loses_the_shutoffs_of_its_mean_customer(tmp_path):
    circuits = CIRCUITS.assign(division="Sierra", customers=[1000, 2000, 1000])
    table = pd.DataFrame({"division": ["Sierra"], "year": 2022, "saidi": 60 * 50, "saifi": 4})
    found_figures = far_ridge(tmp_path, table, SHUTOFFS, circuits=circuits)[1]
    assert found_figures[2:] == pytest.approx([4 - (3 + 1) / 4, 50 - (120 + 20) / 4])


def test_one_stormy_year_is_drawn_toward_the_utilitys_length_and_no_hours_are_lost(tmp_path):
    names = [f"C{n}" for n in range(60)]
    circuits = pd.DataFrame({"circuit": names, "longitude": np.linspace(-124, -80, 60), "latitude": 39.8})
    table = circuits[["circuit"]].assign(saifi_2021=2, saidi_2021=[60 * 240] + [60 * 4] * 59)
    sites = circuits.rename(columns={"circuit": "community_id"})
    hours = found(tmp_path, table, circuits=circuits, sites=sites)[0]["other_outage_hours_per_year"]
    assert hours.sum() == pytest.approx(240 + 59 * 4)
    assert hours["C0"] == pytest.approx(0.2 * 240 + 0.8 * hours.mean())


def test_without_a_record_of_faults_a_default_stands_in_and_fast_trips_are_no_such_record(tmp_path):
    def others(*records, hazard_share=1.0):
        rows, _ = found(tmp_path, *records, sites=SITES[2:3].assign(hazard_share=hazard_share))
        return rows.iloc[0][["other_outage_hours_per_year", "assumed_other_outage_hours_per_year"]].tolist()

    assert others(SHUTOFFS) == pytest.approx([24.9, 24.9])
    assert others(SHUTOFFS, hazard_share=0) == pytest.approx([4.14, 4.14])
    assert others(SHUTOFFS, TRIPS) == pytest.approx([4 + 24.9 - 4.59, 24.9 - 4.59])
    assert others(SHUTOFFS, TRIPS.assign(type="fault")) == pytest.approx([4, 0])


def test_the_split_into_faults_and_storms_keeps_the_count_and_the_hours():
    rng = np.random.default_rng(24)
    for outages, mean_h in zip(rng.uniform(0.1, 20, 200), np.exp(rng.uniform(-2, 4.7, 200)), strict=True):
        split = faults_and_storms(outages, outages * mean_h)
        total = split.faults + split.storms
        assert (total.outages, total.hours) == pytest.approx((outages, outages * mean_h))
        assert min(split.faults.outages, split.storms.outages) >= 0


def test_a_week_without_power_can_happen_in_winter_and_begins_on_a_dark_day(tmp_path):
    row, found_figures, _ = far_ridge(tmp_path, TABLE, SHUTOFFS, TRIPS)
    is_dark = np.arange(365) % 14 < 7
    weather = pd.DataFrame({"ghi_w_m2": np.repeat(np.where(is_dark, 20, 300), 24)})
    drawn = draw(local_model(row, LOCAL, weather), 10_000, np.random.default_rng(1))
    others = drawn[drawn["sudden"] == 1]
    assert others["weight"] @ others["hours"] == pytest.approx(found_figures[3], rel=0.01)
    assert np.median(others["hours"]) <= 4
    weeks = others[others["hours"] >= 7 * 24]
    assert 1 / 100 < weeks["weight"].sum() < 1 / 10
    assert not np.isin(MONTH[weeks["start"]], [5, 6, 7, 8, 9]).any() and is_dark[weeks["start"] // 24].all()


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (TABLE, {"circuits": None}, "Add inputs.circuits"),
        (TABLE, {"first_year": 2023}, "runs from 2021 to 2022"),
        (TABLE.drop(columns="saifi_2022"), {}, "needs both the minutes and the interruptions"),
        (
            TABLE.rename(columns=lambda name: name.replace("saidi", "saidi_hours")),
            {},
            "saidi \\(in minutes\\)",
        ),
        (TABLE.assign(saidi_2021=-1), {}, "row 2, column saidi_2021: .* is negative"),
        (TABLE.assign(saidi_2021=6e6), {}, "more minutes than a year has"),
        (TABLE.assign(saifi_2021=5000, saifi_2022=5000), {}, "holds no figures that can be used"),
        (TABLE.assign(circuit_id="9"), {}, "No circuit of"),
        (
            pd.DataFrame({"county": ["A", "B"], "year": 2022, "saidi": [1, 2], "saifi": 1}),
            {},
            "Say whose each",
        ),
        (TABLE.rename(columns={"circuit_id": "division"}), {}, "a column called division"),
    ],
)
def test_a_bad_table_is_refused_with_its_mend(table, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        found(tmp_path, table, **options)


def hours_at_the_ends_of_the_odds(folder, record, utility, **options):
    sites = SITES[2:3].assign(utility=utility, hazard_share=1.0)
    row = found(folder, record.assign(utility=utility), sites=sites, **options)[0].iloc[0]
    mean_h = row["shutoff_hours_per_year"] + row["other_outage_hours_per_year"]
    return [mean_h * multiple for multiple in local_model(row, LOCAL).year_range]


def quiet_years(first_year, kind="PSPS"):
    """Outages of 1 hour in one year and 3 in the next."""
    years_and_hours = ((first_year, 1), (first_year + 1, 3))
    logs = [log("FAR RIDGE 1102", [year], ["10-15"], hours) for year, hours in years_and_hours]
    return pd.concat(logs).assign(type=kind)


def test_a_default_for_one_kind_is_not_taken_as_certain_beside_a_record_of_the_other(tmp_path):
    ends_h = hours_at_the_ends_of_the_odds(tmp_path, quiet_years(2019), "PG&E")
    assert ends_h == pytest.approx([1, 3 + 2.5 * 24.9])
    ends_h = hours_at_the_ends_of_the_odds(tmp_path, quiet_years(2019, "fault"), "SCE")
    assert ends_h == pytest.approx([1, 3 + 2.5 * 3.89])


def test_the_odds_reach_a_return_of_2019_though_the_record_begins_later(tmp_path):
    """A mean customer of PG&E's circuits in fire country had 80.5 hours of shutoff in 2019."""
    worst_h = hours_at_the_ends_of_the_odds(tmp_path, quiet_years(2022), "PG&E")[1]
    assert worst_h == pytest.approx(80.5 + 24.9)
    chosen_h = hours_at_the_ends_of_the_odds(tmp_path, quiet_years(2022), "PG&E", first_year=2022)[1]
    assert chosen_h == pytest.approx(3 + 2.5 * 24.9)
