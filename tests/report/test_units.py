"""Pages speak in US units, or in metric ones if the study asks."""

import pandas as pd
import pytest
from wuigrid.report.units import METRIC, US

from tests.report.reading import figure_in, two_digits_of, words_of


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


@pytest.mark.slow
def test_one_setting_turns_a_brief_metric(mixed, reported):
    for layout, unit, size_km in (
        (mixed, "miles", 1.609),
        (reported(1, report={"units": "metric"}), "km", 1),
    ):
        text = words_of(layout.report / "communities" / "c0.html")
        distance = text.split("Ridge Airport, ")[1].split(" away")[0]
        assert distance.endswith(unit)
        assert figure_in(distance) == two_digits_of(pd.read_csv(layout.sites).station_km[0] / size_km)
