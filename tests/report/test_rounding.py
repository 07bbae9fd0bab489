import json
import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from wuigrid.report import rounding, words
from wuigrid.report.charts import compact

from tests.report.reading import figure_in


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("usd", 412_345, "$410,000"),
        ("usd", 996_000, "$1 million"),
        ("usd", -1_249_000, "−$1.2 million"),
        ("usd", 1.26e9, "$1.3 billion"),
        ("usd", float("nan"), "–"),
        ("monthly_usd", 1337.4, "$1,335"),
        ("usd_per_kwh", -0.001, "$0.00"),
        ("number", -1e-9, "0"),
        ("percent", 0.99, "99%"),
        ("percent", 0.9899, "98.9%"),
        ("percent", 0.99999, "99.9%"),
        ("percent", 1.0, "100%"),
        ("percent", 0.0038, "0.38%"),
        ("years", float("nan"), "never"),
        ("years", 1.2, "1 year"),
    ],
)
def test_figures_read_as_a_person_would_write_them(name, value, text):
    assert rounding.FILTERS[name](value) == text


@given(st.floats(0, 2000), st.floats(0, 2000))
def test_a_readers_own_subtraction_agrees(after, before):
    shown = figure_in(rounding.monthly_usd(after)) - figure_in(rounding.monthly_usd(before))
    assert figure_in(rounding.monthly_change_usd(after, before)) == shown


@given(st.lists(st.floats(1e-12, 1e15) | st.floats(-1e15, -1e-12)), st.integers(1, 10))
def test_many_figures_round_as_each_does_when_printed(values, digits):
    assume(
        all(f"{value * (1 + 1e-13):.{digits}g}" == f"{value * (1 + 1e-11):.{digits}g}" for value in values)
    )
    assert compact(values, digits) == [rounding.significant(value, digits) for value in values]


def test_chart_data_is_short_and_has_gaps_for_blanks():
    assert (
        json.dumps(compact([5.0, 0, 0.1 + 0.2, None, math.nan, math.inf])) == "[5, 0, 0.3, null, null, null]"
    )
    assert compact(["12", "a"]) == ["12", "a"]


def test_a_system_is_named_by_the_parts_that_it_has():
    design = {"pv_kw": 41.7, "wind_kw": 0, "battery_kwh": 18.2, "generator_kw": 125}
    assert words.equipment(design) == "42 kW of solar panels, an 18 kWh battery and a 125 kW generator"
    assert words.equipment(dict.fromkeys(design, 0)) == ""


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("/home/jo smith/data/meter.csv has no rows.", "meter.csv has no rows."),
        (r"See C:\Users\Jo\zones.shp, row 3.", "See zones.shp, row 3."),
        ("Both /a/b.csv and /c/d.csv differ.", "Both b.csv and d.csv differ."),
        ("/a/usage_5551234567_2025 (1).csv, row 3.", "usage_…_2025 (1).csv, row 3."),
        ("Over 6 m/s and 0.3 $/kWh on 1/2/2020", "Over 6 m/s and 0.3 $/kWh on 1/2/2020"),
        ("From https://example.org/data/zones.zip", "From https://example.org/data/zones.zip"),
    ],
)
def test_folders_are_left_out_and_other_slashes_kept(text, shown):
    assert words.without_folders(text) == shown


def test_a_headline_counts_whole_homes_unless_there_are_very_few():
    shown = [rounding.about_whole(value) for value in (0.3, 1.4, 7.5, 8, 9.7, 1234)]
    assert shown == ["0.3", "1.4", "About 8", "8", "About 10", "1,200"]
