"""What is a home, in each publisher's words and whatever the columns are called."""

import csv
import json
import random

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.bundle import bundled
from wuigrid.io.geo import footprints
from wuigrid.io.geo.building_use import Business, Make, Use, use_of
from wuigrid.io.geo.sources import GeoInput

LETTERS = {Use.HOME: "H", Use.OTHER: "O", Use.RESIDENTIAL: "R", Use.UNKNOWN: "?", Use.NO_BUILDING: "-"}
VOCABULARIES = {
    Use.HOME: "Single Family Residence Single Story|Single Famliy Residence Single Story|Multiple Residence|"
    "Mobile Home Triple Wide|Multi - Family Dwelling|Manufactured Home|RES1-2SWB|RES2|RES3C|static_caravan|"
    "stilt_house|houseboat|semi|Rural Res/Single Res|Two Units|Res 2-4 Units|SFD w/Granny Unit|Single",
    Use.OTHER: "Motor Home/Travel Trailer|Temporary Lodging|Nursing Home|Institutional Dormitory|RES4|RES6|"
    "COM10|Pre-K - 12 Schools|Personal and Repair Services|Metals/Minerals Processing|Light|farm_auxiliary|"
    "allotment_house|beach_hut|wayside_shrine|transformer_tower|sports_centre|cowshed|toilets|Parking Lots|"
    "Rooming Houses|Residential Garage|Not Residential|Apartment Garage|"
    "Condo Office|Mobile Home Sales|Group Home|Tank House",
    Use.NO_BUILDING: "Vacant|Vacant Residential Land|Rural Res/Vacant Homesite|Single Family Vacant|"
    "Unimproved|Empty Lot|Residential Lot|Vacant Commercial|Vacant House Lot|Developable Residential Land",
    Use.RESIDENTIAL: "Residential|RES|Rural Residential|Improved Residential Lot|Non-vacant Residential",
}


@pytest.mark.parametrize("use", VOCABULARIES)
def test_each_vocabulary_is_known_however_it_is_cased_or_run_together(use):
    for text in VOCABULARIES[use].split("|"):
        forms = [text, text.upper(), text.lower().replace(" ", "_")]
        if "/" not in text:
            forms += [text.title().replace(" ", ""), text.lower().replace(" ", "").replace("_", "")]
        assert {form: use_of(form) for form in forms} == dict.fromkeys(forms, use)


def test_a_word_is_not_found_inside_another():
    assert {use_of(word) for word in ("Forest", "Homer", "Barnes", "Shedding", "Resin", "Villain")} == {None}


def test_what_comes_with_a_house_or_without_one_is_told_apart():
    said = ["Orchard with residence", "Orchard w/o residence", "House, no garage", "Vacant house"]
    assert [use_of(text) for text in said] == [Use.HOME, Use.OTHER, Use.HOME, Use.HOME]


def test_every_plain_term_keeps_its_meaning_among_unknown_words():
    rng = random.Random(0)
    meanings = dict.fromkeys(["home", "site_built", "manufactured"], Use.HOME)
    meanings |= dict.fromkeys(["never", "annex", "other", "broad"], Use.OTHER)
    meanings |= {"residential": Use.RESIDENTIAL, "no_building": Use.NO_BUILDING}
    with bundled("resources/building_uses.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len({row["words"].replace(" ", "") for row in rows}) == len(rows)
    assert {row["means"] for row in rows} == {*meanings, "filler", "silent"}
    for row in rows:
        if row["means"] in meanings and not row["only_alone"]:
            before, after = ("".join(rng.choices("qxzj", k=rng.randint(1, 9))) for _ in range(2))
            assert use_of(f"{before} {row['words'].replace('#', '2')} {after}") == meanings[row["means"]], row


def read(tmp_path, columns, suffix=".csv"):
    table, path = pd.DataFrame(columns), tmp_path / f"b{suffix}"
    west = -121.5 + np.arange(len(table)) / 1000
    frame = gpd.GeoDataFrame(table, geometry=shapely.box(west, 39.7, west + 1e-4, 39.7001), crs=4326)
    save = {
        ".csv": frame.to_wkt().to_csv,
        ".parquet": frame.to_parquet,
        ".geojsonl": lambda path: path.write_text("\n".join(map(json.dumps, frame.iterfeatures()))),
    }
    save.get(suffix, frame.to_file)(path)
    files, warnings = footprints.read_footprints(GeoInput("footprints", [path]))
    (rows,) = files.values()
    return rows[rows.longitude.argsort()], warnings


def letters(rows):
    return "".join(LETTERS[use] for use in rows.use)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"OCC_CLS": "Residential", "PRIM_OCC": ["Temporary Lodging", "Unclassified", "Duplex"]}, "ORH"),
        ({"PRIM_OCC": "Single Family Dwelling", "OUTBLDG": ["Y", ""]}, "OH"),
        ({"Structure Category": "Single Residence", "* Structure Type": ["Motor Home", "Mobile Home"]}, "OH"),
        (
            {"st_damcat": ["RES", "RES", "COM"], "occtype": ["RES1-1SNB", "RES4", "COM1"], "bldgtype": "W"},
            "HOO",
        ),
        ({"subtype": ["residential", "residential", "agricultural"], "class": ["garage", "", "farm"]}, "ORH"),
        ({"UseType": "Residential", "UseDescription": "Single", "UseCode": ["0100", "010V"]}, "H-"),
        ({"type": "way", "class": ["A", "B"], "field_7": ["SINGLE FAMILY", "VACANT LAND"]}, "H-"),
        ({"building": ["garage", "house", "yes", "no"], "land_use": "Single Family"}, "OHH-"),
        ({"building": "house", "land_use": ["Vacant", "School"]}, "HH"),
        ({"structure_category": ["home", "other"], "building": ["barn", "house"]}, "HO"),
        ({"use": "home", "description": ["behind the barn", "by the old church"]}, "HH"),
        ({"use": "house", "occupancy": ["Vacant", "Occupied"]}, "HH"),
        ({"use": "house", "occupancy": ["Vacant", "Owner"]}, "HH"),
        ({"use": "Single Family", "Extras": ["Barn", "Shed"] * 3 + ["Guest House"]}, "HHHHHHH"),
        ({"use": ["SFR", "Residential"], "TaxDistrict": "School", "Construction": "Light"}, "HR"),
        ({"building": ["apartments", "residential", "yes"], "amenity": ["cafe", "school", "bank"]}, "HOO"),
        ({"use": "Residential", "VacantImproved": ["Vacant", "Improved"]}, "-R"),
        (
            {"TownUse": ["SFR", "", ""], "BroadUse": ["", "Retail", ""], "use_county": ["", "", "Vacant"]},
            "HO-",
        ),
        ({"loc": ["1 Church St", "2 Cottage Ln"], "zoning": "Single Family", "garage": "Detached"}, "??"),
        ({"DAMAGE": "Minor (10-25%)", "sewer": "Public", "frame_type": ["Light", "Other"]}, "??"),
    ],
)
def test_columns_count_by_their_values_and_the_finer_word_holds(tmp_path, columns, expected):
    rows, warnings = read(tmp_path, columns)
    assert (letters(rows), warnings) == (expected, [])


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"building": ["retail", "hotel", "house", "barn", "school", "yes"]}, "SS...?"),
        ({"use": ["Commercial Building Single Story", "Garage and Shop", "Workshop"]}, "S.."),
        ({"occtype": ["COM1", "RES4", "RES1-1SNB", "REL1"]}, "SS.."),
        ({"building": ["church", "yes"], "land_use": "Commercial"}, ".S"),
        ({"use": ["house", "shed"]}, "??"),  # these words may have none for a shop
    ],
)
def test_shops_are_told_from_other_buildings_that_are_no_homes(tmp_path, columns, expected):
    marks = {Business.YES: "S", Business.NO: ".", Business.UNKNOWN: "?"}
    assert "".join(marks[each] for each in read(tmp_path, columns)[0].business) == expected


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".gpkg", ".shp", ".geojson", ".geojsonl"])
def test_a_column_of_any_name_is_weighed_over_the_whole_file(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(footprints, "BATCH_ROWS", 2)
    said = ["", "", "Zq", "Zq", "MobileHome", "SFR", "Shed"]
    rows, warnings = read(tmp_path, {"DESCR_2": said, "label": ["Barn", "Shed", *"pqrtv"]}, suffix)
    assert letters(rows) == "????HHO"
    assert rows.make[4:6].tolist() == [Make.MANUFACTURED, Make.SITE_BUILT]
    assert "not understood ('Zq')" in warnings[0]


@pytest.mark.parametrize(
    ("text", "use"),
    [
        ("Single Family Garage", Use.OTHER),
        ("Mobile Home Carport", Use.OTHER),
        ("Shed on Single Family Lot", Use.OTHER),
        ("Mobile Home on Vacant Land", Use.HOME),
        ("MH on Vacant Land", Use.HOME),
        ("Cabin on unimproved parcel", Use.HOME),
        ("SFR/Garage", Use.HOME),
        ("Single Family with Garage", Use.HOME),
        ("Single Family Pool", Use.HOME),
        ("Vacant Single Family", Use.NO_BUILDING),
        ("Proposed house on vacant lot", Use.NO_BUILDING),
    ],
)
def test_a_use_is_that_of_the_thing_named_and_not_of_its_owner_or_its_lot(text, use):
    assert use_of(text) == use
