import numpy as np
import pandas as pd
import pytest
import shapely
from wuigrid.conditions.bills import BILLED_COLUMNS, describe_billed_use, find_bills
from wuigrid.conditions.cautions import known_use_warning
from wuigrid.errors import InputError
from wuigrid.io.geo.sources import GeoInput
from wuigrid.settings.design.site import SiteSettings

from tests.conditions.places import KM, as_csv, as_layer, bills_table, sites_at
from tests.table_forms import FORMS, saved

HERE = (-121.5, 39)
KWH = 500 + 10 * np.arange(12)
MONTH = np.arange(1, 13)


def points(folder, **km_north):
    rows = [(code[1:], -121.5, 39 + km * KM) for code, km in km_north.items()]
    return as_csv("zip_codes", pd.DataFrame(rows, columns=["zip", "longitude", "latitude"]), folder)


def found(folder, *tables, years=None, **km_north):
    bills = as_csv("billed_use", pd.concat(tables), folder)
    table, warnings = find_bills(sites_at(HERE), bills, points(folder, **km_north or {"z95969": 0}), years)
    return table.iloc[0], table.loc[0, BILLED_COLUMNS].to_numpy(float), warnings


def test_a_row_whose_zip_code_is_garbled_is_left_out_aloud(tmp_path):
    garbled = bills_table(95969, KWH, 1100)[:1].assign(ZIPCODE="9596#")
    _, kwh, warnings = found(tmp_path, bills_table(95969, KWH, 1100), garbled)
    assert kwh == pytest.approx(KWH)
    assert "row 14, column ZIPCODE: '9596#' is no ZIP code" in warnings[0]


def test_years_count_by_their_accounts_and_a_reprint_once(tmp_path):
    first, second = bills_table(95969, KWH, 1100, 2017), bills_table(95969, KWH + 210, 1000)
    reprint = first[8:9].assign(TOTALKWH=lambda rows: rows["TOTALKWH"] + 1)
    shops = bills_table(95969, 9000, kind="Elec- Commercial")
    row, kwh, warnings = found(tmp_path, second, first, reprint, shops)
    assert kwh == pytest.approx(KWH + 100)
    assert (*row[["zip_code", "billed_years", "use_basis"]], warnings) == (
        "95969",
        "2017 to 2018",
        "local",
        [],
    )
    assert found(tmp_path, first, second, years=[2017])[1] == pytest.approx(KWH)
    with pytest.raises(InputError, match="has bills of 2017, and none of 2020"):
        found(tmp_path, first, years=[2020])


def test_two_utilities_in_one_zip_code_count_by_their_accounts(tmp_path):
    _, kwh, _ = found(tmp_path, bills_table(95969, 400, 3000), bills_table(95969, 800, 1000, kind="R"))
    assert kwh == pytest.approx(500)


@pytest.mark.parametrize(
    ("kwh", "accounts"), [(66_803, 1000), (11, 1000), (206, 100)], ids=["misprint", "too low", "a fire"]
)
def test_a_freak_month_is_left_out(tmp_path, kwh, accounts):
    odd = bills_table(95969, np.where(MONTH == 12, kwh, KWH), np.where(MONTH == 12, accounts, 1000))
    assert found(tmp_path, bills_table(95969, KWH, year=2017), odd)[1] == pytest.approx(KWH)


@pytest.mark.parametrize(
    ("column", "value", "said"),
    [
        ("TOTALKWH", -9000, "a net use of zero or less in May"),
        ("TOTALCUSTOMERS", 400, "a leap in the number of accounts in May, Jun"),
        ("TOTALKWH", "withheld", "row 6, column TOTALKWH: 'withheld' is not a number"),
        ("MONTH", "Spring", "row 6, column MONTH"),
    ],
)
def test_the_odd_month_of_an_only_year_is_interpolated_and_its_reason_told(tmp_path, column, value, said):
    table = bills_table(95969, KWH).astype(object)
    table.loc[4, column] = value
    row, kwh, warnings = found(tmp_path, table)
    assert kwh == pytest.approx(KWH)  # which rises in a straight line
    assert row["use_basis"] == "local"
    assert said in warnings[0]


def test_a_year_of_leaping_accounts_and_net_exports_is_left_out_for_those_reasons(tmp_path):
    table = bills_table(95969, np.where(MONTH == 4, -30, KWH), np.where(np.isin(MONTH, [7, 10]), 300, 1000))
    row, kwh, warnings = found(tmp_path, table)
    assert row["use_basis"] == "default" and np.isnan(kwh).all()
    assert "accounts in Jul, Aug, Oct, Nov; a net use of zero or less in Apr. Too few" in warnings[0]
    checked = list(describe_billed_use(as_csv("billed_use", table, tmp_path)))
    assert "months left out for a net use of zero or less: 1" in checked


@pytest.mark.parametrize(
    "own",
    [bills_table(95969, 0, 0, combined="Y"), bills_table(95969, 2000, 8), bills_table(95969, 2000)[:9]],
    ids=["pooled away", "few accounts", "three quarters"],
)
def test_a_zip_code_without_a_year_of_its_own_takes_its_neighbours(tmp_path, own):
    others = bills_table(95001, 600), bills_table(95002, 900), bills_table(95003, 2000)
    row, kwh, [warning] = found(tmp_path, own, *others, z95969=0, z95001=10, z95002=-20, z95003=35)
    assert kwh == pytest.approx(700)  # the nearer counts twice, and the third is out of reach
    assert (row["zip_code"], row["use_basis"]) == ("95969", "regional")
    assert "(c0)" in warning


def test_the_bills_of_empty_cabins_count_only_in_their_own_zip_code(tmp_path):
    cabins = bills_table(95001, 140)
    row, kwh, [warning] = found(tmp_path, cabins, z95969=0, z95001=25)
    assert row["use_basis"] == "default" and np.isnan(kwh).all() and "lived-in" in warning
    assert found(tmp_path, cabins, z95001=0)[1] == pytest.approx(140)


def test_pooled_bills_are_regional_and_give_way_to_a_zip_codes_own(tmp_path):
    pooled = bills_table(95969, 900, year=2017, combined="Y")
    assert found(tmp_path, pooled)[0]["use_basis"] == "regional"
    row, kwh, _ = found(tmp_path, pooled, bills_table(95969, KWH))
    assert (row["use_basis"], row["billed_years"], *kwh) == ("local", "2018", *KWH)


@pytest.mark.parametrize(("km", "basis"), [(14, "local"), (20, "regional"), (31, "default")])
def test_the_nearest_point_is_local_only_if_it_is_near(tmp_path, km, basis):
    row, kwh, _ = found(tmp_path, bills_table(95969, KWH), z95969=km)
    assert (row["use_basis"], np.isnan(kwh).all()) == (basis, basis == "default")


def test_an_area_counts_where_it_lies_and_not_by_its_centre(tmp_path):
    shapes = [shapely.box(-121.51, 38.9, -121, 39.1), shapely.box(-121.53, 38.99, -121.51, 39.01)]
    areas = as_layer("zip_codes", shapes, tmp_path, ZCTA5CE20=["05969", "05970"])
    bills = as_csv("billed_use", pd.concat([bills_table(5969, 600), bills_table(5970, 900)]), tmp_path)
    table, _ = find_bills(sites_at(HERE, (-121.6, 39)), bills, areas)
    assert table["zip_code"].tolist() == ["05969", ""]
    assert (table["billed_kwh_01"][0], *table["use_basis"]) == (600, "local", "regional")


@pytest.mark.parametrize(("kwh", "said"), [(200, "stand empty"), (2000, "Farms")])
def test_bills_unlike_a_lived_in_homes_are_flagged(tmp_path, kwh, said):
    assert said in found(tmp_path, bills_table(95969, kwh))[2][0]


@pytest.mark.parametrize("form", FORMS)
def test_bills_read_the_same_however_they_were_saved(tmp_path, form):
    table = bills_table(95969, KWH, 1200, kind="Residential")
    table.columns = [
        "Zip Code",
        "Month",
        "Year",
        "Customer Class",
        "Combined",
        "Total Accounts",
        "Total kWh",
        "Average kWh",
    ]
    bills = GeoInput("billed_use", [saved(table, tmp_path, form)])
    found_bills, _ = find_bills(sites_at(HERE), bills, points(tmp_path, z95969=0))
    assert found_bills.loc[0, BILLED_COLUMNS].tolist() == KWH.tolist()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.rename(columns=lambda name: name.replace("KWH", "THM")), "not of gas"),
        (lambda t: t.assign(CUSTOMERCLASS="C"), "no residential class among 'C'"),
        (lambda t: t.assign(TOTALKWH=t["TOTALKWH"] / 1000), "no home's use"),
        (lambda t: t.assign(YEAR=18), "row 2, column YEAR"),
        (lambda t: t.assign(MONTH=t["MONTH"] + 1), "row 13, column MONTH"),
        (lambda t: t.assign(ZIPCODE=10001), "of the same area"),
        (lambda t: t[:3], "whole year"),
        (lambda t: t.assign(TOTALCUSTOMERS=0), "holds no residential accounts"),
    ],
)
def test_wrong_bills_are_refused_by_name(tmp_path, change, message):
    with pytest.raises(InputError, match=message) as error:
        found(tmp_path, change(bills_table(95969, KWH)))
    assert "billed_use.csv" in str(error.value)


def test_check_refuses_a_single_quarter(tmp_path):
    with pytest.raises(InputError, match="four quarterly files"):
        list(describe_billed_use(as_csv("billed_use", bills_table(95969, KWH)[:3], tmp_path)))


def test_pges_own_files_give_the_known_use_of_five_towns(reference_data):
    known_kwh = {"95969": 7359, "95954": 9378, "95667": 9269, "95446": 7927, "95223": 4074}
    path = reference_data / "homes/zcta_centroids.csv"
    sites = pd.read_csv(path, dtype={"zip": str}).set_index("zip").loc[list(known_kwh)]
    bills = GeoInput("billed_use", sorted(reference_data.glob("homes/pge_by_zip/*2017*")))
    table, _ = find_bills(sites.assign(community_id=sites.index), bills, GeoInput("zip_codes", [path]))
    assert table[BILLED_COLUMNS].sum(axis=1).tolist() == pytest.approx(list(known_kwh.values()), abs=5)


@pytest.mark.parametrize("code", ["95,969", "95.969", "95 969", "9.5969E+04", "95969.0", "95969-1234"])
def test_a_zip_code_that_a_spreadsheet_took_for_a_number_still_matches(tmp_path, code):
    assert found(tmp_path, bills_table(code, KWH))[0]["use_basis"] == "local"


def test_a_zip_code_that_is_mapped_twice_is_one_neighbour(tmp_path):
    codes = {"95901": 500, "95902": 900}
    bills = as_csv("billed_use", pd.concat(bills_table(*each) for each in codes.items()), tmp_path)
    points = {
        "zip": ["95901", "95902", "95901"],
        "longitude": -121.5,
        "latitude": 39 + KM * np.array([20, -20, 20]),
    }
    table, _ = find_bills(sites_at((-121.5, 39)), bills, as_csv("zip_codes", pd.DataFrame(points), tmp_path))
    assert table["billed_kwh_01"][0] == pytest.approx(700, abs=0.1)


@pytest.mark.parametrize(
    ("loads", "warned"),
    [
        ({}, True),
        ({"heating": ["as_is", "gas"]}, False),
        ({"homes": "prototype"}, False),
        ({"design_for": "gas"}, False),
    ],
)
def test_a_known_use_that_is_not_of_the_homes_designed_for_brings_a_warning(loads, warned):
    settings = SiteSettings(loads={"yearly_kwh_per_home": 8000, **loads})
    assert bool(known_use_warning(["a"], lambda _: settings)) == warned
    assert not known_use_warning(["a"], lambda _: SiteSettings(loads=loads))
