"""Tables of households give the same shares in each publisher's layout, and faulty ones say what to mend."""

import json
import zipfile

import pandas as pd
import pytest
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.households import read_households

from tests.table_forms import FORMS, mangled, saved

# Two ZIP codes: 300 of 1,200 homes are vacant and 60 mobile; 10 of 200 are vacant and 50 mobile.
CODES = ["04001", "95954"]
COUNTS = pd.DataFrame({"zip_code": CODES, "homes": [1200, 200], "vacant": [300, 10], "mobile": [60, 50]})
CENSUS_DOWNLOAD = """\
"GEO_ID","NAME","DP04_0001E","DP04_0001M","DP04_0003E","DP04_0003PE","DP04_0014E",
"Geography","Geographic Area Name","Estimate!!Total","Margin of Error!!Total","Estimate!!V","P","E",
"860Z200US04001","ZCTA5 04001","1200","88","300","25.0","60",
"860Z200US95954","ZCTA5 95954","200","*****","10","5.0","50",
"0400000US06","California","14000000","1000","1000000","7.1","500000",
"""
CENSUS_AS_SHOWN = """\
"Label (Grouping)","ZCTA5 04001!!Estimate","ZCTA5 04001!!Margin of Error","ZCTA5 95954!!Estimate"
"HOUSING OCCUPANCY","","",""
"\xa0\xa0Total housing units","1,200","±88","200"
"\xa0\xa0\xa0\xa0Vacant housing units","300","±40","10"
"\xa0\xa0Total housing units","1,200","±88","200"
"\xa0\xa0\xa0\xa0Mobile home","60","±20","50"
"""
CENSUS_API = [
    ["B25002_001E", "B25002_002E", "B25024_010E", "zip code tabulation area"],
    ["1200", "900", "60", "04001"],
    ["200", "190", "50", "95954"],
]
LAYOUTS = {
    "ACSDP5Y2022.DP04-Data.csv": CENSUS_DOWNLOAD,
    "shown.csv": CENSUS_AS_SHOWN,
    "retyped.csv": CENSUS_AS_SHOWN.lower().replace('"zcta5 ', '" zcta5_'),
    "api.json": json.dumps(CENSUS_API),
    "summary.dat.txt": "GEO_ID|B25002_E001|B25002_E003|B25024_E010\n"
    "860Z200US04001|1200|300|60\n860Z200US95954|200|10|50\n",
    "percent.csv": "ZCTA,totUnits,vacantP,mobileP\n4001,1200,25,5\n95954,200,5,25\n",
    "shares.csv": "zip_code,vacant_share,mobile_share\n04001,0.25,5%\n95954,5%,0.25\n",
}


def read(*paths):
    warnings = []
    return read_households(GeoInput("households", list(paths)), warnings), warnings


def written(folder, text, name="mine.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def assert_is_the_two_zip_codes(figures):
    assert figures.index.tolist() == CODES
    assert figures["vacant_share"].tolist() == pytest.approx([0.25, 0.05])
    assert figures["mobile_share"].tolist() == pytest.approx([0.05, 0.25])


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_publishers_layout_gives_the_same_shares(tmp_path, name):
    figures, warnings = read(written(tmp_path, LAYOUTS[name], name))
    assert_is_the_two_zip_codes(figures)
    assert not warnings


def test_the_total_of_a_table_as_the_census_shows_it_is_all_homes(tmp_path):
    head = 'Label (Grouping),ZCTA5 04001!!Estimate,ZCTA5 95954!!Estimate\nTotal:,"1,200",200\n'
    occupancy = written(tmp_path, head + "\xa0Occupied,900,190\n\xa0Vacant,300,10\n", "B25002.csv")
    structures = written(tmp_path, head + "\xa0Mobile home,60,50\n", "B25024.csv")
    assert_is_the_two_zip_codes(read(occupancy, structures)[0])


@pytest.mark.parametrize("form", FORMS)
def test_a_table_gives_the_same_shares_however_it_was_saved(tmp_path, form):
    assert_is_the_two_zip_codes(read(saved(COUNTS, tmp_path, form))[0])


def test_the_censuss_zip_file_is_read_without_its_notes(tmp_path):
    with zipfile.ZipFile(tmp_path / "DP04.zip", "w") as archive:
        archive.writestr("ACSDP5Y2022.DP04-Data.csv", CENSUS_DOWNLOAD)
        archive.writestr("ACSDP5Y2022.DP04-Column-Metadata.csv", "Column Name,Label\nGEO_ID,Geography\n")
        archive.writestr("ACSDP5Y2022.DP04-Table-Notes.txt", "Selected housing characteristics")
    assert_is_the_two_zip_codes(read(tmp_path / "DP04.zip")[0])


def test_the_first_table_holds_and_later_ones_fill_its_gaps(tmp_path):
    first = written(tmp_path, "zip,vacantP\n04001,25\n95954,-666666666\n", "z.csv")
    second = written(tmp_path, "zip,vacantP,mobileP\n04001,90,5\n95954,5,25\n", "a.csv")
    assert_is_the_two_zip_codes(read(first, second)[0])


def test_a_count_that_empower_masks_follows_the_zip_codes_members(tmp_path):
    rows = "Zip_Code,Medicare_Benes,Power_Dependent_Devices_DME\n95954,2000,100\n95942,60,11\n95978,900,11\n"
    people = read(written(tmp_path, rows))[0]["power_dependent"]
    assert people.to_dict() == pytest.approx({"95954": 100, "95942": 60 * 100 / 2000, "95978": 11})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("county,vacant_share\nButte,0.1\n", "has no ZIP codes. Add a column called zip_code"),
        ("GEO_ID,B25002_001E,B25002_003E\n0500000US06007,90,9\n", "has no ZIP codes.*Tabulation Area"),
        ("zip_code,vacant_share\n95954,12\n", "vacant_share.*not a share from 0 to 1. Write 12% as 0.12"),
        ("zip_code,homes,vacant\n95954,1e99,5\n", "'1e99' is not a count"),
        ("zip_code,vacantP\n95954,120\n", "vacantP.*not a percentage"),
        ("zip_code,vacantP\n95954,0.12\n95969,0.3\n", "look like shares. Name the column vacant_share"),
        ("zip_code,homes,mobile\n95954,10,12\n", "mobile.*its share is above 1. Correct"),
        ("zip_code,vacant_share,medical_share\n95954,0.7,0.4\n", "add up to 1.1 in ZIP code 95954"),
        ("zip_code,vacant\n95954,12\n", "no count of all homes. Add a column called homes"),
        ("zip_code,homes,vacant\n95954,100,0.12\n", "not a count.*vacant_share"),
        ("zip_code,vacant_share\n95954,0.1\n95954,0.2\n", "Keep one row for each ZIP code"),
        ("zip_code,vacant_share\n", "has no rows. Give it one for each ZIP code"),
        ("zip_code,income\n95954,50000\n", "no figures of households"),
        ('{"error": "unknown variable"}', "no ZIP codes|not a list of rows"),
    ],
)
def test_a_faulty_table_is_named_with_its_key_and_the_mend(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as raised:
        read(written(tmp_path, text))
    assert "inputs.households" in str(raised.value) and "mine.csv" in str(raised.value)


def test_what_is_not_read_is_said(tmp_path):
    _, warnings = read(written(tmp_path, "zip_code,vacant_share,well_share\n95954,0.1,0.5\n,0.2,0.5\n"))
    assert "without a ZIP code were left out: 1" in warnings[0]
    assert "Set households.well_share in the study" in warnings[1]


def test_an_odd_cell_gives_shares_or_a_message(tmp_path):
    for path in mangled(COUNTS, tmp_path, 25):
        try:
            shares = read(path)[0][["vacant_share", "mobile_share"]]
        except InputError as error:
            assert "mangled.csv" in str(error)
        else:
            assert not ((shares < 0) | (shares > 1)).any(axis=None)
