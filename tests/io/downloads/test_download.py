import errno
import gzip
import hashlib
import io
import json
import os
import random
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml
from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.io.downloads import transfer as download_http
from wuigrid.io.downloads.cache import RECORD, fetch
from wuigrid.io.downloads.table import named_sources

from tests.io.downloads.data_server import ERROR_PAGE, DataServer

LAYER = "/arcgis/rest/services/Zones/FeatureServer/0"
QUERY = LAYER + "/query"


def zipped(seed=0, n_bytes=1_000_000):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("data.bin", random.Random(seed).randbytes(n_bytes))
    return buffer.getvalue()


ZIP = zipped()
FEATURES = [
    {
        "type": "Feature",
        "id": 3 * at + 1,
        "properties": {"FHSZ": -3 if at % 4 == 0 else 3},
        "geometry": {"type": "Point", "coordinates": [-122 + at / 1000, 39.0]},
    }
    for at in range(620)
]


@pytest.fixture
def waits_s(monkeypatch):
    waits = []
    clock = SimpleNamespace(sleep=waits.append, monotonic=download_http.time.monotonic)
    monkeypatch.setattr(download_http, "time", clock)
    return waits


@pytest.fixture
def server(tmp_path, monkeypatch, waits_s):
    monkeypatch.setenv("WUIGRID_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with DataServer() as running:
        running.files["/a.zip"] = ZIP
        running.layers[LAYER] = FEATURES
        yield running


def data_files(tmp_path):
    return list((tmp_path / "cache").glob("downloads/*/[!.]*"))


def record_of(path):
    return json.loads(path.with_name(RECORD).read_text())


def features_in(path):
    return json.loads(path.read_text())["features"]


def test_a_file_is_fetched_once_and_its_checksum_recorded(server):
    path = fetch(server.address("/a.zip"))
    assert (path.name, path.read_bytes()) == ("a.zip", ZIP)
    assert record_of(path)["sha256"] == hashlib.sha256(ZIP).hexdigest()
    assert fetch(server.address("/a.zip"), bbox=(0, 0, 1, 1)) == path
    assert server.count("/a.zip") == 1


def test_an_address_without_a_suffix_is_named_by_its_redirect_or_content(server):
    server.redirects["/wind/100"] = "/store/USA_100m.tif"
    server.files["/store/USA_100m.tif"] = server.files["/wind/50"] = b"II*\0raster"
    assert fetch(server.address("/wind/100")).name == "USA_100m.tif"
    assert fetch(server.address("/wind/50")).name == "50.tif"


def test_an_odd_name_stays_in_the_cache(server, tmp_path):
    server.files["/..%2F..%2Fmy%20zones$.zip"] = ZIP
    assert [fetch(server.address("/..%2F..%2Fmy%20zones$.zip"))] == data_files(tmp_path)
    assert data_files(tmp_path)[0].name == "my_zones_.zip"


def test_a_cut_transfer_resumes_however_often_it_is_cut(server):
    body = server.files["/a.zip"] = zipped(n_bytes=2**23)
    server.faults["/a.zip"] = ["cut"] * 6
    assert fetch(server.address("/a.zip")).read_bytes() == body
    assert server.sent_bytes < 1.1 * len(body)


@pytest.mark.parametrize("lack", ["resumes", "states_version"])
def test_a_file_that_cannot_be_resumed_starts_again(server, lack):
    setattr(server, lack, False)
    server.faults["/a.zip"] = ["cut"]
    assert fetch(server.address("/a.zip")).read_bytes() == ZIP
    assert server.sent_bytes == len(ZIP) + len(ZIP) // 2


@pytest.mark.parametrize("seed, resumed", [(0, True), (1, False)])
def test_the_next_run_resumes_unless_the_file_has_changed(server, tmp_path, seed, resumed):
    server.faults["/a.zip"] = ["cut", *[503] * 4]
    with pytest.raises(InputError, match="503"):
        fetch(server.address("/a.zip"))
    assert data_files(tmp_path) == []
    body = server.files["/a.zip"] = zipped(seed) if seed else ZIP
    server.sent_bytes = 0
    assert fetch(server.address("/a.zip")).read_bytes() == body
    assert (server.sent_bytes < len(body)) == resumed


@pytest.mark.parametrize("fault", [500, 503, ERROR_PAGE, b"", "cut without length", "compress"])
def test_a_passing_fault_is_outlasted(server, fault):
    server.faults["/a.zip"] = [fault]
    assert fetch(server.address("/a.zip")).read_bytes() == ZIP


def test_waits_grow_and_respect_retry_after(server, waits_s):
    server.faults["/a.zip"] = [503, 429, 503]
    fetch(server.address("/a.zip"))
    assert waits_s == [1, 7, 5]


@pytest.mark.parametrize(
    "name, body, reason",
    [
        ("b.zip", ERROR_PAGE, "Down for maintenance"),
        ("b.txt", ERROR_PAGE, "Down for maintenance"),
        ("b.epw", b'<?xml version="1.0"?>\n<Error><Code>NoSuchKey</Code></Error>', "NoSuchKey"),
        ("b.geojson", b'{"error": {"message": "Over quota"}}', "Over quota"),
        ("b.tif", b"Please sign in", "not a .tif file"),
        ("b.zip", ZIP[:5000], "cut short"),
        ("b.csv.gz", gzip.compress(ZIP)[:5000], "cut short"),
        ("b.epw", b"LOCATION,Town\n1,2\n", "cut short"),
        ("b.geojson", b'{"type": "FeatureCollection", "features": [', "cut short"),
    ],
    ids=range(9),
)
def test_a_dead_download_with_status_200_is_never_saved_as_data(server, tmp_path, name, body, reason):
    server.files[f"/{name}"] = body
    with pytest.raises(InputError, match=f"/{name}: .*{reason}"):
        fetch(server.address(f"/{name}"))
    assert data_files(tmp_path) == []


def test_a_missing_file_or_a_circle_of_redirects_fails_without_retries(server, waits_s):
    server.redirects["/round"] = "/round"
    for path, reason in [("/gone.zip", "404"), ("/round", "circle")]:
        with pytest.raises(InputError, match=reason):
            fetch(server.address(path))
    assert waits_s == []


def test_a_file_past_the_size_limit_is_refused(server, monkeypatch):
    monkeypatch.setattr(download_http, "MAX_DOWNLOAD_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit"):
        fetch(server.address("/a.zip"))


def test_a_full_disk_names_the_cache(server, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_text", no_space)
    with pytest.raises(InputError, match=r"No space left.*WUIGRID_CACHE"):
        fetch(server.address("/a.zip"))


def test_a_cached_file_is_fetched_again_only_if_its_content_changed(server):
    path = fetch(server.address("/a.zip"))
    os.utime(path, (1, 1))
    fetch(server.address("/a.zip"))
    assert server.count("/a.zip") == 1
    path.write_bytes(ZIP[::-1])
    assert fetch(server.address("/a.zip")).read_bytes() == ZIP


def test_parallel_jobs_share_one_download(server):
    server.faults["/a.zip"] = ["slow"] * 3
    code = "import sys; from wuigrid.io.downloads.cache import fetch; print(fetch(sys.argv[1]))"
    command = [sys.executable, "-c", code, server.address("/a.zip")]
    jobs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert [Path(job.communicate()[0].strip()).read_bytes() == ZIP for job in jobs] == [True] * 3
    assert server.count("/a.zip") == 1


def test_progress_gives_the_time_left(server, monkeypatch):
    monkeypatch.setattr(download_http, "PROGRESS_EVERY_S", 0)
    lines = []
    fetch(server.address("/a.zip"), progress=lines.append)
    fetch(server.address(LAYER), progress=lines.append)
    assert any("of 1 MB, about" in line and "min left" in line for line in lines)
    assert any("500 of 620 features" in line for line in lines)


@pytest.mark.parametrize(
    "limit",
    [
        {},
        {"max_record_count": 100},
        {"fails_above_features": 40},
        {"fails_above_features": 40, "code_of_failure": 400},
    ],
)
def test_a_layer_comes_whole_and_in_order_whatever_the_servers_limits(server, limit):
    vars(server).update(limit)
    assert features_in(fetch(server.address(LAYER))) == FEATURES


def test_a_layer_outlasts_redirects_cuts_and_errors_with_status_200(server):
    server.redirects["/old/MapServer/0/query"] = QUERY
    error = b'{"error": {"code": 504, "message": "Timed out"}}'
    server.faults[QUERY] = [ERROR_PAGE, error, None, None, "cut", error, 502, ERROR_PAGE, error, error]
    assert features_in(fetch(server.address("/old/MapServer/0"))) == FEATURES


def test_a_layer_resumes_from_its_finished_pages(server, tmp_path):
    server.faults[QUERY] = [None, None, None, None, b'{"error": {"code": 499, "message": "Token Required"}}']
    with pytest.raises(InputError, match="499: Token Required"):
        fetch(server.address(LAYER))
    assert data_files(tmp_path) == []
    server.requests.clear()
    assert features_in(fetch(server.address(LAYER))) == FEATURES
    assert server.count(QUERY) == 3  # the ids, their count and the last page


def test_a_layer_that_lacks_a_feature_is_refused(server):
    server.withheld_ids = {301}
    with pytest.raises(InputError, match="feature 301"):
        fetch(server.address(LAYER))


def test_a_list_of_ids_cut_short_in_silence_is_refused(server, tmp_path):
    server.most_ids_listed = 500
    with pytest.raises(InputError, match="counts 620 features but lists 500"):
        fetch(server.address(LAYER))
    assert data_files(tmp_path) == []


def test_a_feature_sent_twice_does_not_stand_for_another(server):
    page = {"type": "FeatureCollection", "features": [FEATURES[0], *FEATURES[:249]]}
    server.faults[QUERY] = [None, None, json.dumps(page).encode()]
    assert features_in(fetch(server.address(LAYER))) == FEATURES


def arcgis_error(code, message, details):
    return json.dumps({"error": {"code": code, "message": message, "details": details}}).encode()


@pytest.mark.parametrize(
    "fault, wait_s",
    [
        (arcgis_error(429, "Too many requests.", ["API calls quota exceeded! Retry after 45 sec."]), 45),
        (arcgis_error("429", "Unable to perform query.", None), 60),
        (429, 7),
    ],
    ids=["stated", "unstated", "status"],
)
@pytest.mark.parametrize("n_before", [0, 1, 2])
def test_a_rate_limit_is_waited_out_and_not_met_with_more_requests(server, waits_s, fault, wait_s, n_before):
    server.faults[QUERY] = [*[None] * n_before, fault]
    assert features_in(fetch(server.address(LAYER))) == FEATURES
    assert (waits_s, server.count(QUERY)) == ([wait_s], 6)


@pytest.mark.parametrize("status, n_before", [(200, 0), (400, 0), (200, 2)])
def test_a_bad_request_is_not_repeated_and_its_details_are_quoted(server, waits_s, status, n_before):
    error = arcgis_error(400, "Cannot perform query.", ["'Invalid field: FHSZ' parameter is invalid"])
    server.faults[QUERY] = [*[None] * n_before, (error, status)]
    with pytest.raises(InputError, match="400: Cannot perform query; 'Invalid field: FHSZ'"):
        fetch(server.address(LAYER))
    assert (waits_s, server.count(QUERY)) == ([], n_before + 1)


def test_every_request_names_wuigrid(server):
    server.redirects["/old.zip"] = "/a.zip"
    fetch(server.address("/old.zip"))
    fetch(server.address(LAYER))
    assert {headers["User-Agent"].partition("/")[0] for _, headers, _ in server.requests} == {"wuigrid"}


def test_each_box_has_its_own_copy_of_a_layer(server):
    assert features_in(fetch(server.address(LAYER), bbox=(-123, 38, -121.9905, 40))) == FEATURES[:10]
    assert features_in(fetch(server.address(LAYER), bbox=(0, 0, 1, 1))) == []


def test_a_study_moves_a_named_download_and_keeps_its_filter_and_credit(server, tmp_path):
    table = tmp_path / "mine.csv"
    table.write_text(f"Name;URL\nhazard_zones_2025_local;{server.address(LAYER)}\n")
    assert named_sources(table)["hazard_zones_2025_local"].address == server.address(LAYER)
    path = fetch("hazard_zones_2025_local", table=table)
    assert features_in(path) == [feature for feature in FEATURES if feature["properties"]["FHSZ"] > 0]
    assert path.name == "hazard_zones_2025_local.geojson"
    assert "CAL FIRE" in record_of(path)["credit"]


def test_a_pinned_checksum_is_enforced_even_on_a_cached_file(server, tmp_path):
    table = tmp_path / "mine.csv"
    table.write_text(
        f"name,address,sha256\nmine,{server.address('/a.zip')},{hashlib.sha256(ZIP).hexdigest()}"
    )
    assert fetch("mine", table=table).read_bytes() == ZIP
    table.write_text(f"name,address,sha256\nmine,{server.address('/a.zip')},{'0' * 64}")
    with pytest.raises(InputError, match="has the checksum"):
        fetch("mine", table=table)


@pytest.mark.parametrize(
    "rows, reason",
    [
        ("mine,,", "row 2: mine needs an address"),
        ("usa_counties,,\nusa_counties,,", "row 3: usa_counties is listed twice"),
        ("usa_counties,,A>0", "only to ArcGIS layers"),
    ],
)
def test_mistakes_in_a_studys_table_are_named(tmp_path, rows, reason):
    (tmp_path / "mine.csv").write_text(f"name,address,where\n{rows}\n")
    with pytest.raises(InputError, match=reason):
        named_sources(tmp_path / "mine.csv")


def test_a_mistyped_name_gets_the_nearest(server):
    with pytest.raises(InputError, match="Did you mean usa_counties"):
        fetch("usa_countys")


def test_californias_inputs_are_in_the_table_with_credit_and_licence():
    inputs = yaml.safe_load(bundled("config/california.yaml").read_text())["inputs"]
    names = [*inputs.pop("hazard_zones"), *(value for value in inputs.values() if isinstance(value, str))]
    sources = named_sources()
    assert set(names) <= set(sources)
    assert all(s.address.startswith("https://") and s.credit and s.licence for s in sources.values())


@pytest.mark.parametrize("path", ["/gone.zip", LAYER])
def test_a_refusal_does_not_quote_the_secrets_that_the_server_was_sent(server, path):
    said, server.faults[QUERY] = [], [403]
    with pytest.raises(InputError) as raised:
        fetch(server.address(f"{path}?token=ZZSECRET&f=zip"), progress=said.append)
    assert server.requests[0][2]["token"] == "ZZSECRET"
    assert "ZZSECRET" not in "".join([*said, str(raised.value)])


def test_addresses_that_differ_only_in_a_secret_are_different_downloads(server):
    server.files["/a.zip"] = ZIP
    assert fetch(server.address("/a.zip?key=1")) != fetch(server.address("/a.zip?key=2"))
    with pytest.raises(InputError, match="Give the whole address again"):
        fetch(server.address("/a.zip?key=withheld-0123abcd"))
