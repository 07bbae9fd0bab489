"""The units of pages, against well-known figures."""

import pytest
from wuigrid.report.units import METRIC, US


def test_well_known_figures_convert():
    assert US.distance.text(42.195, 3) == "26.2 miles"  # a marathon
    assert US.height.text(4421, 3) == "14,500 feet"  # Mount Whitney
    assert [US.temperature.text(c, 3) for c in (-40, 0, 100)] == ["−40 °F", "32 °F", "212 °F"]
    assert US.warming.text(2) == "3.6 °F"
    assert US.fuel.text(159) == "42 gallons"  # a barrel of oil
    assert US.land.text(1609.344**2) == "640 acres"  # a square mile
    assert (US.distance.text(1.61), METRIC.distance.text(1.61)) == ("1 mile", "1.6 km")
    assert US.fuel.text(float("nan")) == "–"


def test_a_scale_bar_has_a_round_length_in_the_readers_units():
    assert US.scale_bar(9000) == (pytest.approx(8046.72), "5 miles")
    assert US.scale_bar(400) == (pytest.approx(304.8), "1,000 feet")
    assert METRIC.scale_bar(9000) == (5000, "5 km")
    assert METRIC.scale_bar(400) == (200, "200 m")
