"""Inputs whose answers are known, from their files to conditions.csv and the designs."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
import wuigrid

from tests.conditions.outage_records import log
from tests.conditions.places import SEASON_C, as_csv, as_layer, bills_table, normals_table, raster
from tests.workflow.studies import SOUTH, ZONE_EDGE

pytestmark = pytest.mark.slow

# The hamlets of 12, 10, 8, 9 and 11 homes, from south to north.
LATITUDES = SOUTH + 0.027 * np.arange(5)
BILLED_KWH = np.array([700, 600, 550, 500, 500, 600, 750, 700, 600, 500, 600, 700])
HOUSEHOLDS = {"zip_code": ["94001", "94002"], "vacant_share": [0.25, 0.5], "medical_share": [0.125, 0.05]}


def band(first, last):
    return shapely.box(-123, LATITUDES[first] - 0.013, -122, LATITUDES[last] + 0.013)


def write_bills(folder, northern_factor):
    bills = pd.concat([bills_table("94001", BILLED_KWH), bills_table("94002", northern_factor * BILLED_KWH)])
    return as_csv("billed_use", bills, folder)


def local_inputs(folder):
    """Only the southmost hamlet's circuit fails: twice a year for 30 hours, and four times for 2."""
    circuits = pd.DataFrame({"circuit": [*"ABCDE"], "longitude": ZONE_EDGE, "latitude": LATITUDES})
    faults = log("A", [2020, 2021], ["05-01", "06-01", "07-01", "08-01"], 2).assign(kind="fault")
    shutoffs = log("A", [2020, 2021], ["09-20", "10-20"], 30).assign(kind="PSPS")
    names = ["Pacific Gas & Electric", "Southern California Edison", "Tanoak Municipal Power"]
    given = [
        raster(folder / "heights.tif", 400, (-123, 37, -122, 38)),
        as_csv("climate_normals", normals_table((ZONE_EDGE, 37.5, 200, 15)), folder),
        write_bills(folder, 1.5),
        as_layer("zip_codes", [band(0, 3), band(4, 4)], folder, zip=["94001", "94002"]),
        as_csv("households", pd.DataFrame(HOUSEHOLDS), folder),
        as_layer("utilities", [band(0, 2), band(3, 3), band(4, 4)], folder, utility=names),
        as_csv("circuits", circuits, folder),
        as_csv("outage_records", pd.concat([shutoffs, faults]), folder),
    ]
    return {each.key: str(each.paths[0]) for each in given}


def months_of(row, prefix):
    return [row[f"{prefix}_{month:02}"] for month in range(1, 13)]


def test_each_community_is_designed_for_its_own_conditions_and_follows_them_alone(fresh):
    local = {"inputs": local_inputs(fresh.folder), "loads": None}
    fresh.edit(**local, report={"figures": False})
    checked = fresh.check()
    assert "use basis: 5 local" in checked and "under Tanoak Municipal Power" in checked
    assert "households basis: 5 local" in checked

    assert "under Tanoak Municipal Power" in fresh.run("--until", "loads").printed
    assert not list(fresh.results.glob("communities/*"))
    table = pd.read_csv(fresh.results / "conditions.csv", index_col="community_id")
    south, edison, north = (table.loc[fresh.id_of(homes)] for homes in (12, 9, 11))
    assert months_of(south, "temp_c") == pytest.approx(15 + SEASON_C - 0.005 * 200, abs=0.06)
    assert months_of(north, "kwh_per_home") == pytest.approx(1.5 * BILLED_KWH, abs=0.1)
    assert [row.tariff.split()[0] for row in (south, edison, north)] == ["PG&E", "SCE", "PG&E"]
    assert [row.tariff_basis for row in (south, edison, north)] == ["local", "local", "default"]
    hours = south.shutoff_hours_per_year, south.other_outage_hours_per_year
    assert hours == pytest.approx((60, 8), rel=0.1) and edison.outage_basis != "local"
    assert (south.homes_vacant, south.homes_medical, south.households_basis) == (3, 1.5, "local")
    groups = ["homes_ordinary", "homes_well", "homes_medical", "homes_vacant"]
    assert [sum(row[groups]) for row in (south, edison, north)] == pytest.approx([12, 9, 11])

    fresh.run()
    results = wuigrid.open_results(fresh.results)
    for homes, row in ((12, south), (9, edison), (11, north)):
        design = results.design(row.name, "as_is")
        assert design["yearly_kwh"] == pytest.approx(homes * row.kwh_per_home, rel=1e-3)
        assert design["tariff"] == row.tariff
        assert design["shutoff_hours_per_year"] == pytest.approx(row.shutoff_hours_per_year, abs=0.01)
    brief = (fresh.results / f"report/communities/{north.name}.html").read_text()
    assert "as billed in ZIP code 94002" in brief
    assert json.loads((fresh.results / "run.json").read_text())["inputs"].keys() >= local["inputs"].keys()

    write_bills(fresh.folder, 1.2)
    assert fresh.run("--until", "designs").touched == {north.name}

    fresh.edit(**local, report={"figures": False}, communities={south.name: {"climate": {"warming_c": 3}}})
    assert fresh.run().touched == {south.name}
    warmed = pd.read_csv(fresh.results / "conditions.csv", index_col="community_id").loc[south.name]
    assert months_of(warmed, "temp_c") == pytest.approx(np.add(months_of(south, "temp_c"), 3), abs=0.11)
    assert warmed.kwh_per_home_01 < 0.98 * BILLED_KWH[0] and warmed.kwh_per_home_07 > 1.1 * BILLED_KWH[6]
    assert "With 5.4 °F of warming" in (fresh.results / f"report/communities/{south.name}.html").read_text()
