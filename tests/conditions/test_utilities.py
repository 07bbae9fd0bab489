import numpy as np
import pytest
import shapely
from wuigrid.communities.search_files import load_files
from wuigrid.conditions.californian import californian_warning
from wuigrid.conditions.community import placed, tariff_basis
from wuigrid.conditions.utilities import describe_utilities, find_utilities
from wuigrid.io.geo.sources import GeoInput
from wuigrid.settings.design.site import SiteSettings
from wuigrid.tariffs.tariff import build_tariff
from wuigrid.year import MONTH, hour_of_year

from tests.conditions.places import as_layer, sites_at
from tests.microgrid.sites import hamlet

FLAT = [{"usd_per_kwh": 0.2}]
AREAS = {
    "Southern California Edison": shapely.box(-119, 33.5, -116, 36),
    "Metropolitan Water District of So. Cal": shapely.box(-118.9, 33.6, -117, 34.6),
    "Los Angeles Department of Water & Power": shapely.box(-118.6, 33.9, -118.2, 34.3),
    "Imperial Irrigation District": shapely.box(-116, 32.7, -115, 33.7),
    "PGE": shapely.box(-123, 45, -122, 46),
}


def tariff_at(territory, latitude=37, **tariff):
    settings = placed(SiteSettings(tariff=tariff), territory, latitude)
    return build_tariff(SiteSettings(**settings.model_dump(mode="json")).tariff)


def warning_at(utility="", in_california=False, latitude=40, mapped=False, **sections):
    sites = sites_at((0, latitude)).assign(utility=utility, in_california=in_california)
    return "".join(californian_warning(sites, lambda _: SiteSettings(**sections), mapped))


@pytest.mark.parametrize("order", [1, -1])
def test_the_utility_is_the_one_that_bills_homes(tmp_path, order):
    layer = as_layer("utilities", list(AREAS.values())[::order], tmp_path, Utility=list(AREAS)[::order])
    sites = sites_at((-117.5, 34), (-118.4, 34), (-115.5, 33), (-122.6, 45.5), (-121, 39))
    table, (nowhere, overlap) = find_utilities(sites, layer)
    assert table["utility"].tolist() == ["SCE", *list(AREAS)[2:], ""]
    assert table["in_california"].tolist() == [True, True, True, False, True]
    assert ("(c4)" in nowhere, "(c1)" in overlap) == (True, True)
    assert "left out, as they bill no homes: Metropolitan Water District of So. Cal" in describe_utilities(
        layer
    )


def test_real_territories_hold_paradise_idyllwild_and_julian_but_not_sacramento(reference_data):
    sites = sites_at((-121.62, 39.76), (-116.72, 33.74), (-116.6, 33.08), (-121.47, 38.56))
    layer = GeoInput("utilities", [reference_data / "grid/utility_territories_big3.parquet"])
    assert find_utilities(sites, layer)[0]["utility"].tolist() == ["PG&E", "SCE", "SDG&E", ""]


@pytest.mark.parametrize(
    ("utility", "tariff", "name", "basis"),
    [
        ("SCE", {}, "SCE TOU-D-PRIME", "local"),
        ("SDG&E", {"net_metering": True}, "SDG&E EV-TOU-5", "local"),
        ("SMUD", {}, "PG&E E-ELEC", "default"),
        ("SCE", {"utility": "PG&E"}, "PG&E E-ELEC", "given"),
        ("SCE", {"periods": FLAT}, "The study's own", "given"),
        ("SCE", {"periods": FLAT, "export_periods": FLAT}, "The study's own", "given"),
    ],
)
def test_the_territory_sets_the_tariff_unless_the_study_does(utility, tariff, name, basis):
    assert tariff_at(utility, **tariff).name.startswith(name)
    assert tariff_basis(SiteSettings(tariff=tariff), utility) == basis


def test_borrowed_export_prices_are_named():
    assert tariff_at("SCE").warnings == ()
    assert "SCE's mean net-billing" in tariff_at("SDG&E").warnings[0]
    assert tariff_at("SCE", periods=FLAT).export_usd_per_kwh[12] == 0.060


def test_in_the_south_the_summer_peak_is_in_january_and_clocks_stay():
    prices = tariff_at("", -34).import_usd_per_kwh
    assert set(MONTH[prices == 0.55214]) == {12, 1, 2, 3}
    assert prices[hour_of_year(7, 3, 15) :][:2].tolist() == [0.29854, 0.32063]
    assert not placed(SiteSettings(), "", -34).loads.daylight_saving
    own = [*FLAT, {"usd_per_kwh": 0.55214, "months": [7]}]
    assert set(MONTH[tariff_at("", -34, periods=own).import_usd_per_kwh > 0.5]) == {7}
    assert set(MONTH[tariff_at("", -34, southern_seasons=False).import_usd_per_kwh > 0.5]) == {6, 7, 8, 9}


@pytest.mark.parametrize(("southern", "season"), [(False, "summer"), (True, "winter")])
def test_june_to_august_is_winter_in_the_south(southern, season):
    days = load_files({"gas": hamlet(1.0 + np.isin(MONTH, [6, 7, 8]))}, southern)[
        "load_by_season.csv"
    ].to_pandas()
    assert days["season"][days["load_kw"] == 2].tolist() == [season] * 24


def test_one_warning_names_the_californian_defaults_in_use_and_no_others():
    keys = [
        "tariff.periods",
        "tariff.export_periods",
        "outages.model",
        "loads.yearly",
        "grid.co2",
        "generator.fuel",
    ]

    def named(**place):
        return [key for key in keys if f"({key}" in warning_at(**place)]

    assert named() == keys
    assert named(utility="SMUD", in_california=True) == keys[:3]
    assert named(in_california=True, latitude=33) == named(in_california=True, mapped=True) == keys[:3]
    assert (
        named(tariff={"periods": FLAT}, outages={"model": "none"}, grid={"co2_kg_per_kwh": 0.4}) == keys[1::2]
    )
    assert ("clock" in warning_at(), "clock" in warning_at(latitude=-34)) == (True, False)
    assert warning_at("SCE", True, 34) == warning_at("", True) == ""
    assert warning_at("SMUD", True, tariff={"utility": "SCE"}, outages={"model": "none"}) == ""


@pytest.mark.parametrize(
    ("name", "kind", "is_utility"),
    [
        ("Foothill Power", "COMMUNITY CHOICE AGGREGATOR", False),
        ("Foothill Power", "Retail Power Marketer", False),
        ("Foothill Community Energy", "NOT AVAILABLE", False),
        ("Foothill Energy Authority", "", False),
        ("Foothill Energy Authority", "MUNICIPAL", True),
        ("Foothill Electric", "COOPERATIVE", True),
    ],
)
def test_an_aggregator_is_told_from_a_utility_by_its_kind_or_its_name(tmp_path, name, kind, is_utility):
    shapes = [shapely.box(-123, 37, -120, 41), shapely.box(-122, 39, -121, 40)]
    names, kinds = ["PACIFIC GAS & ELECTRIC CO.", name], ["INVESTOR OWNED", kind]
    table, _ = find_utilities(
        sites_at((-121.5, 39.5)), as_layer("utilities", shapes, tmp_path, NAME=names, TYPE=kinds)
    )
    assert table["utility"].item() == (name if is_utility else "PG&E")
