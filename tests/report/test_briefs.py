"""A brief gives one answer, then the microgrid that its place may have, in an official's words."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from wuigrid.errors import InputError
from wuigrid.io.files import read_json, write_json
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import write_receipt
from wuigrid.report.brief.misses import Misses
from wuigrid.report.brief.place import _what_is_missing
from wuigrid.report.brief.simulated import Simulated
from wuigrid.report.page import install_assets
from wuigrid.runner.conditions_table import COLUMNS
from wuigrid.settings.design.site import SiteSettings

from tests.report.made_up import make_results
from tests.report.made_up_microgrid import add_microgrids, write_brief
from tests.report.reading import figure_in, two_digits_of, words_of
from tests.report.test_pages import chart_titled

SHARED = {"option": "microgrid_shared_meter", "pv_kw": 72, "battery_kwh": 40}
PAYING = {"benefit_usd_per_year": 96_000, "net_benefit_usd_per_year": 36_000}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    layout = make_results(tmp_path_factory.mktemp("brief"), 1, n_designs=8)
    write_brief(layout)  # so that the copies remember its map
    return layout


@pytest.fixture
def layout(original, tmp_path):
    return Layout(shutil.copytree(original.root, tmp_path / "results"))


@pytest.fixture(scope="module")
def brief(original, tmp_path_factory):
    layout = Layout(shutil.copytree(original.root, tmp_path_factory.mktemp("diesel") / "results"))
    add_microgrids(layout, {})
    add_conditions(layout)
    return write_brief(layout)


def add_conditions(layout):
    row = {"community_id": "c0", "elevation_m": 610, "station_elevation_m": 61, "climate_basis": "local"}
    row |= {f"temp_c_{month:02}": 25 if month == 7 else 5 for month in range(1, 13)}
    row |= {"use_basis": "default", "outage_basis": "local", "tariff_basis": "default"}
    row |= {
        "shutoff_hours_per_year": 30,
        "recent_shutoff_hours_per_year": 2,
        "other_outage_hours_per_year": 7,
    }
    pd.DataFrame([dict.fromkeys(COLUMNS) | row]).to_csv(layout.conditions, index=False)


def change_site(layout, **columns):
    pd.read_csv(layout.sites).assign(**columns).to_csv(layout.sites, index=False)


def change_study(layout, **keys):
    run = read_json(layout.run)
    write_json(run | {"study": run["study"] | keys}, layout.run)


def microgrid_of(path):
    return words_of(path).split("The microgrid for this place")[1].split("The place")[0]


def test_the_microgrid_is_the_one_that_the_advice_weighed_and_says_that_it_is_a_bare_diesel(brief):
    text = microgrid_of(brief)
    assert "keep its own meter" in text and "It is not advised" in text
    assert "a 75 kW diesel generator alone, with no solar panels or battery" in text
    assert "200 gallons of diesel a year" in text and "avoids 80% of what outages cost" in text
    assert "$800,000 $60,000 $20,000 −$40,000" in text
    assert re.search(r"200 kW of solar panels and a 500 kWh battery\s*\$1.3 million \$85,000 \$15,000", text)
    assert "tax credits" not in text


def test_what_would_make_it_pay_is_worked_out(brief, original):
    text = microgrid_of(brief)
    assert "have to cost an ordinary home $240, where the study takes $80" in text  # it avoids a third
    assert "a grant would have to pay $640,000, which is 80% of its price" in text  # $40,000 for 16 years
    # The made-up wires cost $600 a metre and 30% more to keep, with one chance in twenty.
    wires_usd = 0.05 * 1.3 * 600 * pd.read_csv(original.sites).wire_m[0] / 16
    assert figure_in(text.split("it would still lose")[1]) == two_digits_of(40_000 - wires_usd)


def test_a_tax_credit_is_this_microgrids_and_a_grant_displaces_its_share_of_it(layout):
    add_microgrids(layout, {"running_usd_per_year": 20_000, "benefit_usd_per_year": 40_000})
    text = microgrid_of(write_brief(layout))
    assert "counts on $160,000 of grants and tax credits" in text  # $40,000 a year repays $640,000
    assert "a grant would have to pay $400,000" in text  # half, and the credit is then $80,000


def test_no_grant_is_offered_for_a_plant_that_costs_more_to_run_than_it_avoids(layout):
    add_microgrids(layout, {"benefit_usd_per_year": 9000})
    assert "No grant for building it would do" in microgrid_of(write_brief(layout))


def test_the_outage_chart_is_of_that_plant_and_its_rival(brief):
    series = chart_titled(brief, "Hours without power")["series"]
    assert series[0]["y"] == ["No backup: 37", "This microgrid: 5", "Without fuel: 9"]
    assert [one["x"] for one in series] == [[7, 2, 0], [6, 3, 3], [24, 0, 6]]


def test_the_land_on_the_map_is_for_the_rivals_panels(brief):
    markup = brief.read_text(encoding="utf-8")
    length, feet = re.search(r'v5h([\d.]+)v-5"/>\s*<text[^>]*>([\d,]+) feet', markup).groups()
    side_feet = float(re.search(r'class="panels" x[^>]*width="([\d.]+)"', markup)[1]) * figure_in(feet)
    assert (side_feet / float(length)) ** 2 / 43_560 == pytest.approx(1.2, rel=0.03)  # 6 acres a MW
    assert "The rival's panels need about 1.2 acres" in microgrid_of(brief)


def test_the_papers_design_comes_last_for_engineers_and_recommends_nothing(brief):
    before, after = words_of(brief).split("For engineers")
    assert "None of this is the advice" in after and "separate owners" in after
    assert "One shutoff, hour by hour" in after and "One shutoff" not in before
    assert not re.search("ecommend", before + after.replace("call recommended", ""))
    markup = brief.read_text(encoding="utf-8")
    assert markup.count('class="key-figures"') == markup.count('class="lede"') == 1
    assert "<b>" not in markup.split('id="verdict"')[1].split("</p>")[0] + markup.split("For engineers")[1]


def test_one_owner_may_share_a_meter(layout):
    add_microgrids(layout, {}, SHARED)
    change_study(layout, ownership="single")
    path = write_brief(layout)
    assert "may share a meter" in microgrid_of(path) and "72 kW of solar panels" in microgrid_of(path)
    assert "separate owners" not in words_of(path)


def test_an_advised_microgrid_is_named_and_defined_in_the_opening(layout):
    advised = PAYING | {"advised": True, "advised_from_day_cost_usd": 60}
    add_microgrids(layout, advised, SHARED)
    opening, rest = words_of(write_brief(layout)).split("The microgrid for this place")
    assert "Its plant is a 75 kW diesel generator alone, with no solar panels or battery" in opening
    assert "A microgrid is a small power plant" in opening and "A microgrid is a small" not in rest
    assert "It is the advice" in rest and "costs an ordinary home over $50" in rest  # 80 x 60 / 96


def test_scattered_homes_have_no_microgrid_and_no_wire(layout):
    change_site(layout, kind="scattered")
    path = write_brief(layout)
    assert "There is none for this place: its homes stand too far apart" in microgrid_of(path)
    assert "$" not in microgrid_of(path) and "Shortest wire" not in words_of(path)


@pytest.mark.parametrize("has_receipt", [False, True])
def test_damaged_quantities_are_named(layout, has_receipt):
    add_microgrids(layout, {})
    path = layout.community("c0") / "as_is/quantities.json"
    if has_receipt:  # only that can tell a change which leaves good JSON
        write_receipt(layout.design_receipt("c0"), "", [path])
    path.write_text(json.dumps(read_json(path) | {"added": 1}) if has_receipt else '{"options"')
    with pytest.raises(
        InputError, match=r"quantities\.json is damaged, or was changed\. Run the study again"
    ):
        write_brief(layout)


@pytest.mark.parametrize(
    ("option", "dark_h", "running_h", "settings", "says"),
    [
        ("home_batteries", 1.2, 0, {}, "the target of 99% of demand in outages: it meets 97%"),
        ("home_batteries", 0.2, 0, {}, "the target of 99% of demand in outages at homes with shaded roofs"),
        ("home_generators", 0.2, 230.4, {}, "the limit of 200 generator hours a year: it runs 231"),
        ("home_generators", 21, 9, {"outages": {"critical_share": 0.5}}, "in outages: it meets 95%"),
        ("off_grid", 0.9, 5000, {"search": {"limits": {"co2": 0.1}}}, "the limit on CO₂, 0.1 kg per kWh"),
        ("microgrid_own_meters", 0, 9, {"grid": {"import_limit_kw": 30}}, "the limit of 30 kW from the grid"),
    ],
)
def test_a_missed_limit_is_named(option, dark_h, running_h, settings, says):
    outcome = {"setup": {"purchases": [{"use": {"generator_hours": running_h}}]}}
    misses = Misses(SiteSettings(**settings), 40, Simulated({"options": {option: {"outcome": outcome}}}))
    row = {"option": option, "dark_hours_per_year": dark_h}
    row |= {"generator_kw": 10 * bool(running_h), "battery_kwh": 10 * (not running_h)}
    assert misses.of(row).endswith(says) and " or " not in misses.of(row)


def test_the_table_of_options_names_the_limit(layout):
    add_microgrids(layout, {}, generator_hours=250)
    path = layout.community("c0") / "as_is/options.csv"
    table = pd.read_csv(path).set_index("option")
    table.loc["home_generators", ["meets_target", "best"]] = False
    table.to_csv(path)
    text = words_of(write_brief(layout))
    assert "Home generators Misses the limit of 200 generator hours a year: it runs 250" in text


@pytest.mark.parametrize("share", [0, np.nan])
def test_a_place_that_no_hazard_zone_reaches_is_not_called_safe(layout, share):
    change_site(layout, hazard_share=share)
    text = words_of(write_brief(layout))
    assert "the map may not cover it" in text and "lie in the fire hazard zones" not in text


def test_a_brief_speaks_an_officials_words(brief):
    text = words_of(brief).split("The atlas", 1)[1].replace("1 km NE of Alder Flat", "")  # its name
    assert "It lies 2,000 feet up, and the station 200 feet" in text and "41 to 77 °F" in text
    assert max(chart_titled(brief, "Mean temperature")["series"][0]["y"]) == 77
    assert not re.search(r"\d (km|m)\b|°C|litre|futures|home-hour|ridden|normals", text)
    assert not re.search(r"\bc0\b|\w_\w", text.split("For engineers")[0])
    assert text.index("A microgrid is a small power plant") < text.index("The microgrid for this place") + 30
    assert text.index("controls") == text.index("controls: the switches")


def test_one_setting_turns_a_brief_metric(layout):
    add_microgrids(layout, {})
    add_conditions(layout)
    change_study(layout, report={"units": "metric", "heating": None})
    text = words_of(write_brief(layout))
    for figure in (
        "610 m up",
        "5 to 25 °C",
        "760 litres of diesel",
        "0.49 hectares",
        "km of wire",
        "km away",
    ):
        assert figure in text
    assert not re.search("mile|feet|°F|gallon|acre", text)


@pytest.mark.slow
def test_the_microgrid_is_in_sight_on_a_phone_and_the_brief_fits_four_sheets(page, brief):
    install_assets(brief.parents[1])
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(brief.as_uri())
    assert page.locator("#microgrid .barlayer .point").count() == 9
    net = page.locator("#microgrids [data-key=net_benefit_usd_per_year]").first.bounding_box()
    assert net["x"] + net["width"] <= page.evaluate("document.documentElement.scrollWidth") == 360
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) <= 4


def test_a_brief_warns_at_its_top_where_the_last_years_were_far_quieter(brief):
    opening = words_of(brief).split("What it rests on")[0]
    assert "the homes go dark for about 9 hours a year, and backup is worth much less" in opening


@pytest.mark.parametrize(
    ("fault_years", "note"),
    [
        ([2021, 2022], ""),
        ([2022], "Faults and storms are on record only for 2022."),
        ([], "Faults and storms are not on record by year."),
    ],
)
def test_a_year_without_a_record_does_not_pass_for_a_quiet_one(fault_years, note):
    assert _what_is_missing({"shutoff_years": [2021, 2022], "other_outage_years": fault_years}) == note
