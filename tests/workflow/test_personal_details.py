import json
import zipfile

import pandas as pd
import pytest
import wuigrid
import yaml

from tests.io.downloads.data_server import DataServer
from tests.io.tables.test_tables import zipped
from tests.workflow.in_process import run_in_process
from tests.workflow.studies import Project, write_inputs

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:The metered load")]

DETAILS = ("ZZOWNER", "ZZSTREET", "ZZFOLDER", "ZZMEMBER", "4815162342", "8675309421", "2718281828")
OPENING = 'Name,ZZOWNER\nAddress,"1 ZZSTREET"\nAccount Number,4815162342\n\n'
HOURS = pd.date_range("2025-01-01", periods=8760, freq="h")
READINGS = "Meter Number,DATE,START TIME,USAGE (kWh)\n" + "".join(
    f"2718281828,{hour:%Y-%m-%d,%H:%M},5\n" for hour in HOURS
)
FACILITY = {"name": "clinic", "method": "coverage", "outages": {"model": "psps"}}


def download(folder, name, text):
    (folder / "ZZFOLDER").mkdir(exist_ok=True)
    (folder / "ZZFOLDER" / name).write_bytes(zipped({"ZZMEMBER_4815162342.csv": OPENING + text}))
    return f"ZZFOLDER/{name}"


def text_of(path):
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with zipfile.ZipFile(path) as workbook:
        return b"".join(map(workbook.read, workbook.namelist()))


def leaks(folder):
    """Hidden files count too, such as Snakemake's own records."""
    files = {path: str(path).encode() + text_of(path) for path in folder.rglob("*") if path.is_file()}
    return [(path, detail) for path, text in files.items() for detail in DETAILS if detail.encode() in text]


def test_a_meters_owner_is_nowhere_in_the_results_whether_it_is_read_or_refused(finished):
    good = download(finished.folder, "usage_8675309421.zip", READINGS)
    bad = download(finished.folder, "ZZOWNER.zip", READINGS.replace(",5\n", ",ZZSTREET\n", 1))
    read, refused = finished.id_of(8), finished.id_of(9)
    communities = {read: {"load_file": good}, refused: {"load_file": bad}}
    facilities = [FACILITY | {"load": {"file": good}}]
    outcome = finished.edit(communities=communities, facilities=facilities).run(status=1)

    assert leaks(finished.results) == []
    assert (finished.statuses[read], finished.statuses[refused]) == ("designed", "failed")
    assert (finished.results / "facilities/clinic/summary.csv").exists()
    assert "ZZOWNER.zip, row 6" in outcome.errors  # the screen is the user's own
    inputs = json.loads((finished.results / "run.json").read_text())["inputs"]
    assert len(inputs[f"communities.{read}.load_file"][0]["sha256"]) == 64
    assert set(wuigrid.community_site(finished.results, read).load_kw) == {5}
    assert set(wuigrid.community_site(finished.results, read, load_clock="standard").load_kw) == {5}
    again = wuigrid.community_site(
        finished.results, read, load_clock="standard", load_file=finished.folder / good
    )
    assert set(again.load_kw) == {5}
    assert wuigrid.community_site(finished.results, read, load_yearly_kwh=87_600).load_kw == pytest.approx(10)


def test_nor_are_an_address_key_and_email_which_only_the_server_gets(tmp_path):
    write_inputs(tmp_path)
    environment = {"WUIGRID_CACHE": str(tmp_path / "cache"), "no_proxy": "127.0.0.1"}
    with DataServer() as server:
        server.files["/places.csv"] = b"name,latitude,longitude\nSomewhere,37.6,-122.4\n"
        address = server.address("/places.csv?year=2020&api_key=4815162342&email=ZZOWNER@example.org")
        project = Project(tmp_path, tmp_path).edit(inputs={"places": address})
        project.run("--until", "screen", **environment)
    assert server.requests[0][2] == {"year": "2020", "api_key": "4815162342", "email": "ZZOWNER@example.org"}
    assert "year=2020" in (project.results / "inputs/places.json").read_text()
    assert leaks(project.results) + leaks(tmp_path / "cache") == []


def test_nor_in_those_of_a_facility_alone(tmp_path):
    load = {"file": download(tmp_path, "usage_8675309421.zip", READINGS)}
    (tmp_path / "clinic.yaml").write_text(yaml.safe_dump(FACILITY | {"load": load}))
    run_in_process("wuigrid", ["backup", "clinic.yaml"], tmp_path, {}).check_returncode()
    assert (tmp_path / "results/clinic/facility.json").exists()
    assert leaks(tmp_path / "results") == []
