"""config/california.yaml, with every address moved to a local server that holds the demo's landscape."""

import hashlib
import json
import zipfile
from urllib.parse import urlsplit

import geopandas as gpd
import pandas as pd
import pytest
import shapely
import yaml
from wuigrid.bundle import bundled
from wuigrid.conditions.find import find_conditions
from wuigrid.demo.landscape import write_demo_input
from wuigrid.errors import InputError
from wuigrid.io.downloads.table import named_sources
from wuigrid.io.geo.sources import GeoInput
from wuigrid.runner.locate import way_round_told

from tests.conditions.places import archive_of
from tests.io.downloads.data_server import ERROR_PAGE, DataServer
from tests.workflow.in_process import run_in_process
from tests.workflow.studies import Project, write_inputs

PATHS = {name: urlsplit(source.address).path for name, source in named_sources().items()}
KEYS = ["footprints", "hazard_zones", "wind_map", "counties", "places", "weather"]
KEYS += ["elevation", "climate_normals", "zip_codes", "utilities"]
STATIONS = {"USA_CA_Near.724940_TMY3": (-122.4, 37.62), "USA_CA_Far.725920_TMY3": (-122.3, 40.5)}


def zipped(files, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, file.name)
    return path.read_bytes()


def hazard_features(path):
    features = json.loads(path.read_text())["features"]
    for at, feature in enumerate(features):
        name = feature["properties"]["HAZ_CLASS"]
        code = {"Moderate": 1, "High": 2, "Very High": 3}.get(name, -3)
        feature.update(id=at + 1, properties={"FHSZ": code, "FHSZ_Description": name})
    return features


def numbered(features):
    return [feature | {"id": at + 1} for at, feature in enumerate(features)]


def shutoff_areas():
    """Over all of the landscape: two days in each of two autumns, and a warning that came to nothing."""
    area = shapely.box(-123, 37, -122, 38).__geo_interface__
    for day, switched_off in (("2022-10-01", "Yes"), ("2023-10-01", "Yes"), ("2023-09-01", "No")):
        start_ms = pd.Timestamp(day).value // 10**6
        dates = {"DeEnergizationStartDate": start_ms, "FullRestorationDate": start_ms + 2 * 86_400_000}
        properties = {"IOU": "PGE", "De_Energization": switched_off} | dates
        yield {"type": "Feature", "geometry": area, "properties": properties}


def station_index(server):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": position},
            "properties": {"title": title, "epw": f"<a href={server.address(f'/{title}.epw')}>Download</a>"},
        }
        for title, position in STATIONS.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def gazetteer(path):
    places = pd.read_csv(path)
    columns = {
        "NAME": places["name"] + " CDP",
        "INTPTLAT": places["latitude"],
        "INTPTLONG   ": places["longitude"],
    }
    return (
        pd.DataFrame({"USPS": "CA", "LSAD": 57, "FUNCSTAT": "S"} | columns)
        .to_csv(sep="\t", index=False)
        .encode()
    )


def publish(server, local, folder):
    """Serve each input in its publisher's format, with a fault on the first request for most."""
    gpd.read_file(local["counties"]).to_crs(4269).to_file(folder / "county.shp")
    zones = hazard_features(local["hazard_zones"])
    server.layers = {
        PATHS["hazard_zones_2024_state"]: [zone for zone in zones[::2] if zone["properties"]["FHSZ"] > 0],
        PATHS["hazard_zones_2025_local"]: zones[1::2],
    }
    server.layers[PATHS["california_utilities"]] = numbered(
        json.loads(local["utilities"].read_text())["features"]
    )
    server.layers[PATHS["california_cooperatives"]] = []
    server.layers[PATHS["california_shutoff_areas"]] = numbered(shutoff_areas())
    gpd.read_file(local["zip_codes"]).to_crs(4269).to_file(folder / "zcta.shp")
    gpd.read_file(local["counties"]).boundary.to_crs(4269).to_file(folder / "roads.shp")
    normals = pd.read_csv(local["climate_normals"], dtype={"DATE": str}).dropna()
    server.redirects = {PATHS["usa_wind_100m"]: "/store/wind.tif"}
    server.files = {
        PATHS["california_footprints"]: zipped([local["footprints"]], folder / "footprints.zip"),
        PATHS["usa_counties"]: zipped(folder.glob("county.*"), folder / "counties.zip"),
        PATHS["california_places"]: gazetteer(local["places"]),
        PATHS["energyplus_stations"]: station_index(server),
        PATHS["copernicus_elevation"].replace("{tile}", "N37_00_W123_00"): local["elevation"].read_bytes(),
        PATHS["usa_climate_normals"]: archive_of(normals, folder / "normals.tar.gz").read_bytes(),
        PATHS["usa_zip_codes"]: zipped(folder.glob("zcta.*"), folder / "zip_codes.zip"),
        PATHS["california_roads"]: zipped(folder.glob("roads.*"), folder / "main_roads.zip"),
        "/store/wind.tif": local["wind_map"].read_bytes(),
        **{f"/{title}.epw": local["weather"].read_bytes() for title in STATIONS},
    }
    server.max_record_count = 7
    server.faults[PATHS["california_footprints"]] = ["cut"]
    server.faults[PATHS["usa_counties"]] = [ERROR_PAGE]
    server.faults[PATHS["hazard_zones_2024_state"] + "/query"] = [b'{"error": {"code": 500}}']


def run(study, folder, name, until):
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(study))
    arguments = ["run", f"{name}.yaml", "--results", name, "--until", until, "--cores", "1"]
    done = run_in_process(
        "wuigrid", arguments, folder, {"WUIGRID_CACHE": str(folder / "cache"), "no_proxy": "127.0.0.1"}
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return pd.read_csv(folder / name / "screening/communities.csv")


@pytest.mark.slow
def test_downloaded_inputs_give_what_local_files_give_and_only_needed_stations_are_fetched(tmp_path):
    local = {key: write_demo_input(key, tmp_path / "files") for key in KEYS}
    study = yaml.safe_load(bundled("config/california.yaml").read_text())
    study["inputs"]["downloads"] = "mirror.csv"
    study["region"] = {"box": [-122.6, 37.2, -122.0, 37.7]}
    study["loads"] = {"homes": "prototype", "heating": ["gas"], "design_for": ["gas"]}
    with DataServer() as server:
        publish(server, local, tmp_path)
        rows = [f"{name},{server.address(path)}" for name, path in PATHS.items()]
        (tmp_path / "mirror.csv").write_text("\n".join(["name,address", *rows]))
        downloaded = run(study, tmp_path, "downloaded", "loads")
    boxed = {path.removesuffix("/query") for path, _, form in server.requests if "geometry" in form}
    assert boxed == set(server.layers)
    assert [server.count(f"/{title}.epw") for title in STATIONS] == [1, 0]
    assert server.count(PATHS["copernicus_elevation"].replace("{tile}", "N38_00_W122_00"))  # for its ridges

    on_disk = {"name": "local", "inputs": {key: str(path) for key, path in local.items()}}
    expected = run(on_disk, tmp_path, "local", "screen")
    assert len(expected) > 4
    columns = ["community_id", "n_buildings", "hazard_share", "wind_m_s", "climate_zone", "county", "place"]
    pd.testing.assert_frame_equal(downloaded[columns], expected[columns])
    conditions = pd.read_csv(tmp_path / "downloaded/conditions.csv", dtype={"zip_code": str})
    given = {key: GeoInput(key, [path]) for key, path in local.items()}
    found, _ = find_conditions(expected, pd.DataFrame(columns=["community_id", "is_home"]), given, {})
    for column in ("elevation_m", "utility", "zip_code"):
        assert conditions[column].tolist() == found[column].tolist()
    assert conditions.temp_c_07.tolist() == pytest.approx(found.normal_c_07.tolist(), abs=0.06)
    assert set(conditions.shutoff_hours_per_year) == {25.92}  # 0.54 of the two days
    footprints_sha256 = hashlib.sha256(server.files[PATHS["california_footprints"]]).hexdigest()
    assert footprints_sha256 in (tmp_path / "downloaded/inputs/footprints.json").read_text()


@pytest.mark.parametrize(
    "key, n_sources, ending",
    [
        ("footprints", 1, "It failed."),
        ("counties", 1, "remove the line `counties: mine` under inputs, and region.counties if set."),
        ("counties", 2, "remove mine from inputs.counties."),
    ],
)
def test_only_an_optional_input_may_be_removed(key, n_sources, ending):
    with pytest.raises(InputError) as raised, way_round_told(key, "mine", n_sources):
        raise InputError("It failed.")
    assert str(raised.value).endswith(ending)


@pytest.mark.slow
def test_a_run_says_which_line_to_remove_when_an_optional_download_fails(tmp_path):
    write_inputs(tmp_path)
    with DataServer() as server:
        address = server.address("/gone.zip")
        project = Project(tmp_path, tmp_path).edit(inputs={"places": address})
        environment = {"WUIGRID_CACHE": str(tmp_path / "cache"), "no_proxy": "127.0.0.1"}
        errors = project.run("--until", "screen", status=1, **environment).errors
    assert f"remove the line `places: {address}`" in errors
    assert f"places: {address}" in project.study.read_text()
