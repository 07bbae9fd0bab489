"""Warnings that can change the answer come first. They are known by their words, so these are real."""

from pathlib import Path
from types import SimpleNamespace as Stub

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.cli.run import warning_lines
from wuigrid.conditions.californian import californian_warning
from wuigrid.conditions.outage_cautions import _gaps, about_places, unlike_years
from wuigrid.io.geo.building_use import Use
from wuigrid.outages.records.network import _unmatched_hours
from wuigrid.report.weighty_warnings import by_weight, in_plain_words
from wuigrid.screening.cautions import about_sites
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.screening import Screening

from tests.report.reading import words_of


def learnt(hours_by_year, basis="local", assumed_h=0):
    by_year = {year: Stub(hours=hours) for year, hours in hours_by_year.items()}
    return Stub(
        by_year=by_year, years=tuple(by_year), basis=basis, source="a default", assumed=Stub(hours=assumed_h)
    )


def of_outages():
    shutoffs = [learnt({2019: 85, 2020: 10, 2021: 5}), learnt({2020: 0}), learnt({}, "default")]
    others = [learnt({2022: 3}, assumed_h=4), learnt({2022: 3}), learnt({2022: 3})]
    places = [Stub(shutoffs=one, others=other) for one, other in zip(shutoffs, others, strict=True)]
    return [*about_places(places), *unlike_years(shutoffs)]


def of_a_log(lost_h):
    log = pd.DataFrame({"duration_h": [lost_h, 100 - lost_h]})
    log = log.assign(customers=1, file="log.csv", utility="", circuit="ridge")
    return _unmatched_hours(log, pd.Series([True, False]))


def of_screening():
    outlines = [shapely.box(-1, -1, 1, 1), shapely.Point(0, 0)]
    sites = gpd.GeoDataFrame({"community_id": ["a", "b"], "n_buildings": [2, 0]}, geometry=outlines)
    sites = sites.assign(station_km=1, n_homes=2, rejected_because="", wire_basis="", longitude=0, latitude=0)
    sites["kind"], sites["origin"] = ["hamlet", "given"], ["eligible", "table"]
    buildings = pd.DataFrame({"building": [0, 1]})
    buildings = buildings.assign(use=Use.UNKNOWN, area_m2=np.nan, is_home=True, n_homes=1, community_id="a")
    return list(about_sites(sites, buildings, Screening(), has_wind_map=False))


def test_each_kind_is_known_and_told_without_keys():
    oregon = pd.DataFrame([{"community_id": "a", "latitude": 44, "utility": "", "in_california": False}])
    warnings = [
        *of_screening(),
        *_gaps(Stub(left_out=(), partial=(2024,), length=1, used=(2024,), unfiled=())),
        *of_a_log(35),
        *californian_warning(oregon, lambda _: SiteSettings()),
        *of_outages(),
    ]
    weighty, others = by_weight(warnings + of_a_log(12))
    assert (len(weighty), others) == (9, of_a_log(12))
    plain = in_plain_words(warnings)
    assert plain[0].startswith("85% of the shutoff hours in 2019 to 2021 fell in 2019")
    assert plain[1].startswith("No local record of shutoffs reaches 1 of the 3 communities")
    assert len(plain) == 9
    assert "_" not in "".join(plain)


@pytest.mark.parametrize(
    ("n_slight", "last"), [(3, "Warning: Row 2 "), (20, "16 more warnings are in run.json")]
)
def test_the_terminal_gives_them_first_however_many_others_there_are(n_slight, last):
    slight = [f"Row {row} was left out." for row in range(n_slight)]
    lines = warning_lines(slight + of_outages(), Path("run.json"))
    assert "85% fell in 2019" in lines[0]
    assert sorted(lines[:4]) == sorted(f"Warning: {warning}" for warning in of_outages())
    assert lines[-1].startswith(last)


def test_the_atlas_lists_them_first(mixed):
    listed = words_of(mixed.report / "index.html").split("Warnings from this run")[1]
    assert listed.index("85% fell in 2019") < listed.index("far from the station")
