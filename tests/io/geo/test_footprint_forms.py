"""The same buildings, saved in every usual way, read the same. Truth is geopandas in an equal-area plane."""

import gzip
import json
import shutil
import struct

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import pytest
import shapely
from wuigrid.errors import InputError
from wuigrid.io.geo.building_use import Use, use_of
from wuigrid.io.geo.footprints import Footprints, read_footprints
from wuigrid.io.geo.sources import GeoInput

SHAPES = [
    shapely.box(0, 0, 10, 12),
    shapely.box(100, 0, 120, 20).difference(shapely.box(102, 2, 108, 8)),
    shapely.MultiPolygon([shapely.box(200, 0, 210, 10), shapely.box(215, 0, 220, 5)]),
    shapely.Polygon([(300, 0), (320, 10), (320, 0), (300, 10)]),  # a bow tie
    shapely.Polygon([(400, 0), (420, 0), (420, 5), (405, 5), (405, 20), (400, 20)]),
]
AREAS_M2 = [120, 364, 125, 100, 175]
USES = ["house", "yes", "garage", "", "Single Residence"]
PLANE = gpd.GeoDataFrame({"building": USES}, geometry=SHAPES, crs=3310)
PLANE = PLANE.set_geometry(PLANE.translate(-130_000, 190_000))
DEGREES = PLANE.to_crs(4326)
CENTRES = PLANE.make_valid().centroid.to_crs(4326).get_coordinates().to_numpy()
POINTS = pd.DataFrame(
    {"Longitude": CENTRES[:, 0], "Latitude": CENTRES[:, 1], "Area_m2": AREAS_M2, "Use": USES}
)


def read(path, **options):
    files, warnings = read_footprints(GeoInput("footprints", [path], **options))
    rows = Footprints.joined(list(files.values()))
    return rows[rows.longitude.argsort()], warnings


def assert_as_clean(path, **options):
    rows, warnings = read(path, **options)
    assert np.column_stack([rows.longitude, rows.latitude]) == pytest.approx(CENTRES, abs=2e-7)
    assert rows.area_m2 == pytest.approx(AREAS_M2, rel=2e-3)
    assert rows.use.tolist() == [Use.HOME, Use.UNKNOWN, Use.OTHER, Use.UNKNOWN, Use.HOME]
    return warnings


def lines(frame):
    return "\n".join(json.dumps(feature) for feature in frame.iterfeatures())


def swapped(frame):
    return frame.set_geometry(frame.transform(lambda corners: corners[:, ::-1]))


def overture(path):
    names = [{"primary": "Barn"}] * len(USES)
    DEGREES.rename(columns={"building": "class"}).assign(names=names).to_parquet(
        path, write_covering_bbox=True
    )


FORMS = {
    "plain.shp": DEGREES.to_file,
    "feet.shp": PLANE.to_crs(2226).to_file,
    "mercator.gpkg": PLANE.to_crs(3857).to_file,
    "nad83.gpkg": PLANE.to_crs(4269).to_file,
    "heights.gpkg": DEGREES.set_geometry(DEGREES.force_3d(500)).to_file,
    "heights.geojson": DEGREES.set_geometry(DEGREES.force_3d(500)).to_file,
    "utm.fgb": PLANE.to_crs(26910).to_file,
    "base.gdb": lambda path: PLANE.to_file(path, driver="OpenFileGDB", promote_to_multi=True),
    "Bâtiments du comté.geojson": DEGREES.to_file,
    "projected.geojson": PLANE.to_file,
    "one_line.json": lambda path: path.write_text(DEGREES.to_json()),
    "indented.geojson": lambda path: path.write_text(DEGREES.to_json(indent=2), encoding="utf-8-sig"),
    "wide.geojson": lambda path: path.write_text(DEGREES.to_json(indent=2), encoding="utf-16"),
    "lines.geojsonl": lambda path: path.write_text(lines(DEGREES), encoding="utf-8-sig", newline="\r\n"),
    "records.geojsons": lambda path: DEGREES.to_file(path, driver="GeoJSONSeq", COORDINATE_PRECISION=9),
    "really_lines.csv.gz": lambda path: path.write_bytes(gzip.compress(lines(DEGREES).encode())),
    "swapped.geojsonl": lambda path: path.write_text(lines(swapped(DEGREES))),
    "swapped.gpkg": swapped(DEGREES).to_file,
    "albers.parquet": PLANE.to_parquet,
    "overture.parquet": overture,
    "wkb.parquet": DEGREES.to_wkb().to_parquet,
    "points.parquet": POINTS.to_parquet,
    "wkt.csv": DEGREES.to_wkt(rounding_precision=-1).rename(columns={"geometry": "WKT"}).to_csv,
    "postgis.csv": DEGREES.to_wkb(hex=True).rename(columns={"geometry": "the_geom"}).to_csv,
    "points.csv.gz": POINTS.to_csv,
    "german.csv": lambda path: POINTS.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "swapped.csv": POINTS.rename(columns={"Longitude": "lat", "Latitude": "lon"}).to_csv,
    "points.xlsx": POINTS.to_excel,
    "square_feet.csv": POINTS.assign(Area_m2=POINTS.Area_m2 / 0.09290304)
    .rename(columns={"Area_m2": "SQFEET"})
    .to_csv,
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_reads_as_the_clean_one(tmp_path, name):
    FORMS[name](tmp_path / name)
    warnings = assert_as_clean(tmp_path / name)
    assert ["swapped;" in warning for warning in warnings] == [True] * name.startswith("swapped")


@pytest.mark.parametrize("name", ["feet.shp", "base.gdb", "points.xlsx", "albers.parquet", "points.csv.gz"])
def test_a_folder_and_its_zip_read_as_the_file(tmp_path, name):
    folder = tmp_path / "data" / "inner folder"
    folder.mkdir(parents=True)
    FORMS[name](folder / name)
    (folder / "README.txt").write_text("Terms of use")
    (folder / f"._{name}").write_bytes(b"\0\5\x16\7")
    assert_as_clean(folder.parent)
    assert_as_clean(shutil.make_archive(tmp_path / "packed", "zip", folder.parent))


@pytest.mark.parametrize("name", ["bare.shp", "bare.csv", "bare.geojson"])
def test_metres_without_a_coordinate_system_need_the_setting(tmp_path, name):
    path = tmp_path / name
    if name == "bare.shp":
        PLANE.to_file(path)
        path.with_suffix(".prj").unlink()
    else:
        path.write_text(PLANE.to_wkt().to_csv() if name == "bare.csv" else lines(PLANE))
    with pytest.raises(InputError, match=rf"{name} .* set inputs.footprints_crs"):
        read(path)
    assert_as_clean(path, crs="EPSG:3310")


def test_degrees_are_not_read_as_metres_at_the_origin_of_a_projection(tmp_path):
    POINTS.to_csv(tmp_path / "points.csv")
    with pytest.raises(InputError, match=r"points\.csv is taken to be in .*Albers.* looks like degrees"):
        read(tmp_path / "points.csv", crs="EPSG:3310")


@pytest.mark.parametrize(("name", "driver"), [("a.gpkg", "GPKG"), ("a.gdb", "OpenFileGDB")])
def test_a_round_building_drawn_as_a_true_curve_has_the_area_of_its_circle(tmp_path, name, driver):
    corners = np.array([(-10, 0), (0, 10), (10, 0), (0, -10), (-10, 0)]) + 5000.0
    # WKB of a multi-surface that holds a curve polygon that holds a circular string
    circle = struct.pack("<BIIBIIBII10d", 1, 12, 1, 1, 10, 1, 1, 8, 5, *corners.ravel())
    table = pa.table({"use": ["house", "tank"], "shape": [shapely.box(4000, 0, 4010, 12).wkb, circle]})
    kind = "Unknown" if driver == "GPKG" else "MultiPolygon"
    pyogrio.write_arrow(table, tmp_path / name, None, driver, "shape", kind, "EPSG:3310")
    rows, _ = read(tmp_path / name)
    assert rows.area_m2 == pytest.approx([120, 100 * np.pi], rel=2e-3)
    assert rows.use.tolist() == [Use.HOME, Use.OTHER]


def test_a_dissolved_layer_is_told_of(tmp_path):
    pd.concat([PLANE, PLANE.set_geometry(PLANE.translate(900))])[::5].dissolve().to_file(tmp_path / "a.gpkg")
    assert "one building each: 1. If the layer was dissolved" in read(tmp_path / "a.gpkg")[1][0]


def test_plain_degrees_need_no_coordinate_system(tmp_path):
    DEGREES.to_file(tmp_path / "bare.shp")
    (tmp_path / "bare.prj").unlink()
    assert assert_as_clean(tmp_path / "bare.shp") == []


def test_of_several_layers_the_study_must_name_one(tmp_path):
    path = tmp_path / "county.gpkg"
    DEGREES.to_file(path, layer="buildings")
    DEGREES.set_geometry(DEGREES.boundary).to_file(path, layer="roads")
    assert_as_clean(path)
    DEGREES[:2].to_file(path, layer="parcels")
    for layer in (None, "houses"):
        with pytest.raises(InputError, match=r"inputs.footprints_layer to one of: buildings, roads, parcels"):
            read(path, layer=layer)
    assert_as_clean(path, layer="buildings")


def test_a_layer_names_one_shapefile_of_an_archive(tmp_path):
    (tmp_path / "all").mkdir()
    DEGREES.to_file(tmp_path / "all/buildings.shp")
    DEGREES[:2].to_file(tmp_path / "all/parcels.shp")
    archive = shutil.make_archive(tmp_path / "all", "zip", tmp_path / "all")
    assert_as_clean(archive, layer="buildings")
    with pytest.raises(InputError, match="no layer or file named 'houses'"):
        read(archive, layer="houses")
    with pytest.raises(InputError, match=r"parcels\.shp has no layer or file named 'buildings'"):
        read_footprints(GeoInput("footprints", [archive, tmp_path / "all/parcels.shp"], layer="buildings"))


@pytest.mark.parametrize(
    ("name", "content", "why"),
    [
        ("a.geojson", b"", "is empty"),
        ("a.geojson", b"<!DOCTYPE html><title>404</title>", "web page"),
        ("a.geojson", b'{"type": "FeatureCollection", "features": []}', "no buildings"),
        ("a.geojson", b'{"error": {"code": 400}}', "cannot be read"),
        ("a.gpkg", b"SQLite format 3\0 and no more", "cannot be read"),
        ("a.parquet", b"PAR1 and no more", "cannot be read"),
        ("a.shp", b"\0\0'\n", "lacks its .shx"),
        ("a.zip", b"Not found", "not a zip"),
        ("a.csv", b'id,wkt\n1,"CURVEPOLYGON(CIRCULARSTRING(0 0,1 1,2 0,1 -1,0 0))"', "curved outlines"),
        ("a.dwg", b"AC1027", "no format"),
        ("a.csv", b"address,latitude\n1 Main St,39.7\n", "longitude and latitude"),
    ],
)
def test_a_file_that_is_no_geodata_is_refused_by_name(tmp_path, name, content, why):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*{why}"):
        read(tmp_path / name)


@pytest.mark.parametrize(
    "name",
    ["plain.shp", "utm.fgb", "mercator.gpkg", "projected.geojson", "albers.parquet", "records.geojsons"],
)
def test_a_file_cut_short_is_refused_and_not_read_in_part(tmp_path, name):
    FORMS[name](tmp_path / name)
    content = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(content[: int(0.85 * len(content))])
    with pytest.raises(InputError, match=name):
        read(tmp_path / name)


@pytest.mark.parametrize(
    ("use", "texts"),
    [
        (
            Use.HOME,
            "Single Family Residence Multi Story|Mixed Commercial/Residential|Mobile Home Double Wide",
        ),
        (Use.HOME, "RES1-1SNB|semidetached_house|Accessory Dwelling Unit|apartments"),
        (Use.OTHER, "Nonresidential Commercial|Other Minor Structure|Utility Misc Structure|Detached Garage"),
        (Use.OTHER, "warehouse|greenhouse|COM4|Motor Home|Non-Residential|pump house"),
        (Use.OTHER, "Garage, Detached|Detached Residential Garage|Fire House|House of Worship|Funeral Home"),
        (Use.HOME, "Single Family with Garage|Detached"),
        (Use.UNKNOWN, "yes||Unknown"),
        (None, "B-17|42|住宅"),
    ],
)
def test_publishers_words_for_a_buildings_use(use, texts):
    assert {text: use_of(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), use)


def test_uses_that_are_not_understood_are_told(tmp_path):
    POINTS.assign(Use="B-17").to_csv(tmp_path / "coded.csv")
    assert "'B-17'" in read(tmp_path / "coded.csv")[1][0]
