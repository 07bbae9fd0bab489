"""The units of pages, against well-known figures."""

import pandas as pd
import pytest
from wuigrid.report.units import METRIC, US

from tests.report.reading import words_of


def test_well_known_figures_convert():
    assert US.distance.text(42.195, 3) == "26.2 miles"  # a marathon
    assert US.height.text(4421, 3) == "14,500 feet"  # Mount Whitney
    assert [US.temperature.text(c, 3) for c in (-40, 0, 100)] == ["−40 °F", "32 °F", "212 °F"]
    assert US.warming.text(2) == "3.6 °F"
    assert US.fuel.text(159) == "42 gallons"  # a barrel of oil
    assert US.land.text(1609.344**2) == "640 acres"  # a square mile
    assert [US.ground(m2) for m2 in (100, 8094)] == ["1,100 square feet", "2 acres"]
    assert [US.length(km) for km in (0.03048, 3.22)] == ["100 feet", "2 miles"]
    assert (US.distance.text(1.61), METRIC.distance.text(1.61)) == ("1 mile", "1.6 km")
    assert US.fuel.text(float("nan")) == "–"


def test_a_distance_in_a_name_is_converted_and_keeps_names_apart():
    assert (
        US.place_name("Scattered homes 8 km NW of Bodega Bay (2)")
        == "Scattered homes 5 miles NW of Bodega Bay (2)"
    )
    assert US.place_name("2 km S of Jenner") == "1 mile S of Jenner"
    assert US.place_name("5 km Ranch") == "5 km Ranch"
    names = [f"{km} km E of Jenner" for km in range(1, 100)]
    assert len(set(map(US.place_name, names))) == len(names)
    assert list(map(METRIC.place_name, names)) == names


def test_pages_and_the_workbook_name_places_in_miles_and_csv_files_as_screening_does(reported):
    layout = reported(1, places=["7 km NW of Bodega Bay"])
    atlas, brief = (layout.report / name for name in ("index.html", "communities/c0.html"))
    assert "4.5 miles NW of Bodega Bay" in atlas.read_text(encoding="utf-8")
    assert "<h1>4.5 miles NW of Bodega Bay</h1>" in brief.read_text(encoding="utf-8")
    assert "named 7 km NW of Bodega Bay" in words_of(brief)
    for sheet in pd.read_excel(layout.report / "summary.xlsx", ["Plan", "Advice", "Options"]).values():
        assert set(sheet["Community"]) == {"4.5 miles NW of Bodega Bay"}
    for name in ("plan", "advice", "summary", "options"):
        assert set(pd.read_csv(layout.report / f"{name}.csv")["name"]) == {"7 km NW of Bodega Bay"}


def test_a_scale_bar_has_a_round_length_in_the_readers_units():
    assert US.scale_bar(9000) == (pytest.approx(8046.72), "5 miles")
    assert US.scale_bar(400) == (pytest.approx(304.8), "1,000 feet")
    assert METRIC.scale_bar(9000) == (5000, "5 km")
    assert METRIC.scale_bar(400) == (200, "200 m")
