"""Rasters of height as they are published: in feet, with side files, zipped, as mosaics, and with fill."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from pyproj import CRS, Transformer
from wuigrid.conditions.climate import describe_elevation, find_climates
from wuigrid.errors import InputError
from wuigrid.io.geo.heights.elevation import sample_elevation_m, terrain_m
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.inputs import files_behind

from tests.conditions.places import as_csv, normals_table, raster, sites_at

HERE = (-121.5, 39.5)
STATE_PLANE_FEET = "EPSG:2226"
BAND_IN_FEET = '<PAMDataset><PAMRasterBand band="1"><UnitType>ft</UnitType></PAMRasterBand></PAMDataset>'


def height_m(*paths, **options):
    return sample_elevation_m(GeoInput("elevation", paths, **options), *np.transpose([HERE]))[0]


def lidar(path, value, crs=STATE_PLANE_FEET):
    x, y = Transformer.from_crs(4326, STATE_PLANE_FEET, always_xy=True).transform(*HERE)
    return raster(path, np.full((4, 4), value), (x - 9000, y - 9000, x + 9000, y + 9000), crs)


def zipped(folder):
    path = folder.with_suffix(".zip")
    with zipfile.ZipFile(path, "w") as archive:
        for file in folder.rglob("*.*"):
            archive.write(file, f"terrain (2020)/{file.relative_to(folder)}")
    return path


def mosaic(path, *tiles, band="", attributes=""):
    sources = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{tile}</SourceFilename></SimpleSource>'
        for tile in tiles
    )
    path.write_text(
        '<VRTDataset rasterXSize="1" rasterYSize="1"><SRS>EPSG:4326</SRS>'
        "<GeoTransform>-123, 3, 0, 41, 0, -3</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1" {attributes}>{band}{sources}</VRTRasterBand>'
        "</VRTDataset>"
    )
    return path


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "dem" / "tiles").mkdir(parents=True)
    return tmp_path / "dem"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tif.aux.xml", BAND_IN_FEET),
        ("a.xml", "<metadata><vertdef><altunits>U.S. Survey Feet</altunits></vertdef></metadata>"),
        ("a.prj", "Projection STATEPLANE\nUnits FEET\nZunits FEET\n"),
        ("a.prj", CRS("EPSG:2226+6360").to_wkt("WKT1_ESRI")),
    ],
)
def test_a_side_file_gives_the_unit_zipped_or_not_and_is_watched_for_changes(folder, name, text):
    lidar(folder / "a.tif", 2000)
    (folder / name).write_text(text)
    assert [height_m(folder / "a.tif"), height_m(zipped(folder))] == pytest.approx([609.6] * 2)
    assert files_behind([folder / "a.tif"]) == [folder / "a.tif", folder / name]


@pytest.mark.parametrize(("crs", "expected_m"), [("EPSG:2226+6360", 609.6), ("EPSG:2226+5703", 2000)])
def test_the_vertical_system_gives_the_unit(folder, crs, expected_m):
    assert height_m(*lidar(folder / "a.tif", 2000, crs).paths) == pytest.approx(expected_m)
    assert height_m(*lidar(folder / "b.tif", 2000).paths, crs=crs) == pytest.approx(expected_m)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_zipped_picture_is_placed_by_its_world_file(folder):
    with rasterio.open(folder / "a.tif", "w", "GTiff", 2, 1, 1, dtype="int16") as file:
        file.write(np.array([[100, 610]], "int16"), 1)
    (folder / "a.tfw").write_text("20000\n0\n0\n-20000\n609000\n4373000\n")
    (folder / "a.prj").write_text(CRS(26910).to_wkt("WKT1_ESRI"))
    assert height_m(folder) == height_m(zipped(folder)) == 610


def test_heights_on_a_plane_in_feet_are_asked_about_unless_the_study_says(folder):
    source = lidar(folder / "a.tif", 2000)
    with pytest.raises(InputError, match=r"a\.tif does not state the unit.*inputs\.elevation_unit"):
        height_m(folder)
    assert "no unit" in next(describe_elevation(source))
    assert [height_m(folder, unit="ft"), height_m(folder, unit="m")] == pytest.approx([609.6, 2000])
    world = raster(folder / "world.tif", 600)
    assert height_m(*world.paths, *source.paths, unit="ft") == 600


def test_the_study_may_not_contradict_the_file(folder):
    raster(folder / "a.tif", 600, unit="metre")
    with pytest.raises(InputError, match="states its heights in m, but"):
        height_m(folder, unit="ft")


@pytest.mark.parametrize(("value", "unit"), [(2000, "ft"), (609.6, "m")])
def test_a_station_on_the_map_settles_its_unit(folder, value, unit):
    normals = as_csv("climate_normals", normals_table((*HERE, 600, 15)), folder)
    table, warnings = find_climates(sites_at(HERE), lidar(folder / "a.tif", value), normals)
    assert table["elevation_m"].item() == pytest.approx(609.6)
    assert f"read in {unit}," in warnings[0]


def test_a_station_that_fits_neither_unit_or_only_feet_in_degrees_leads_to_a_question(folder):
    normals = as_csv("climate_normals", normals_table((*HERE, 600, 15)), folder)
    in_degrees = raster(folder / "b.tif", 2000)
    for source in (lidar(folder / "a.tif", 1100), in_degrees):
        with pytest.raises(InputError, match=r"inputs\.elevation_unit"):
            find_climates(sites_at(HERE), source, normals)
    table, _ = find_climates(sites_at(HERE), replace(in_degrees, unit="ft"), normals)
    assert table["elevation_m"].item() == pytest.approx(609.6)


@pytest.mark.parametrize(("name", "driver"), [("a.asc", "AAIGrid"), ("a.img", "HFA"), ("a.vrt", "VRT")])
def test_other_formats_read_as_a_geotiff_does(tmp_path, folder, name, driver):
    tiff = (folder / "tiles" if driver == "VRT" else tmp_path) / "a.tif"
    raster(tiff, np.arange(601, 610).reshape(3, 3))
    rasterio.shutil.copy(tiff, folder / name, driver)
    assert height_m(folder / name) == height_m(folder) == height_m(zipped(folder)) == 605


def test_an_srtm_tile_is_placed_by_its_name(folder):
    cells = np.full((1201, 1201), 100, ">i2")
    cells[600, 600] = 610
    cells.tofile(folder / "N39W122.hgt")
    assert height_m(zipped(folder)) == height_m(folder) == 610


def test_a_mosaic_takes_its_tiles_unit_through_another_and_lends_them_its_own(folder):
    raster(folder / "tiles" / "a.tif", 2000, unit="ft")
    mosaic(folder / "tiles" / "inner.vrt", "a.tif")
    outer = mosaic(folder / "outer.vrt", "tiles\\inner.vrt")
    assert [height_m(outer), height_m(zipped(folder))] == pytest.approx([609.6] * 2)
    assert (folder / "tiles" / "a.tif").resolve() in files_behind([outer])
    raster(folder / "tiles" / "a.tif", 2000)
    mosaic(outer, "tiles/inner.vrt", band="<UnitType>ft</UnitType>")
    assert height_m(folder) == pytest.approx(609.6)


def test_a_stray_file_beside_geotiffs_is_passed_over(folder):
    raster(folder / "a.tif", 610)
    (folder / "signature.asc").write_text("not a grid")
    assert height_m(folder) == 610


@pytest.fixture
def nothing_is_opened(monkeypatch):
    monkeypatch.setattr(rasterio, "open", lambda *_, **__: pytest.fail("GDAL was given the file"))


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        "/vsicurl/made-up",
        "/vsis3/made-up/a.tif",
        " /VSIZIP/made-up.zip/a.tif",
        "&#47;vsimem/a.tif",
        "made-up://a.tif",
        "WMS:made-up",
        "\\\\made-up.invalid\\share\\a.tif",
        "&lt;VRTDataset/&gt;",
    ],
)
def test_a_mosaic_may_point_only_at_local_files(folder, nothing_is_opened, name, nested):
    path = mosaic(folder / "a.vrt", name)
    with pytest.raises(InputError, match=r"a\.vrt points at .* not a local file"):
        height_m(mosaic(folder / "b.vrt", "a.vrt") if nested else path)
    assert files_behind([path]) == [path]


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"attributes": 'subClass="VRTRawRasterBand"'}, "more than a mosaic"),
        ({"band": "<PixelFunctionCode>pass</PixelFunctionCode>"}, "more than a mosaic"),
        ({"band": '<SimpleSource SourceFilename="/vsimem/a"/>'}, "more than a mosaic"),
        ({"band": "<SimpleSource><sourcefilename>/vsimem/a</sourcefilename></SimpleSource>"}, "more than"),
        ({"band": "<SourceFilename>service.tif</SourceFilename>"}, "not a GeoTIFF"),
        ({"band": "<SourceFilename>a.vrt</SourceFilename>"}, "points at itself"),
        ({"band": "<SourceFilename>absent.tif</SourceFilename>"}, "not there"),
        ({"band": "<SourceFilename>masked.tif</SourceFilename>"}, "may point elsewhere"),
    ],
)
def test_a_mosaic_has_no_other_way_out(folder, nothing_is_opened, parts, message):
    (folder / "service.tif").write_text("<GDAL_WMS/>")
    (folder / "masked.tif").write_bytes(b"II*\0")
    mosaic(folder / "masked.tif.msk", "/vsimem/a")
    with pytest.raises(InputError, match=message):
        height_m(mosaic(folder / "a.vrt", **parts))


def test_a_zipped_mosaic_stays_within_its_zip(tmp_path, folder):
    raster(tmp_path / "outside.tif", 610)
    assert height_m(mosaic(folder / "a.vrt", tmp_path / "outside.tif")) == 610
    with pytest.raises(InputError, match="not there"):
        height_m(zipped(folder))


@pytest.mark.parametrize("fill", [0, -1, -99])
def test_fill_ends_at_a_cliff_and_low_ground_does_not(folder, fill):
    clipped, shore = np.full((2, 200, 200), float(fill))
    clipped[:20] = 610
    shore[:20] = fill + np.linspace(610, 2, 20)[:, None]
    assert np.isnan(height_m(*raster(folder / "clipped.tif", clipped).paths))
    assert height_m(*raster(folder / "shore.tif", shore).paths) == fill
    assert height_m(folder / "clipped.tif", *raster(folder / "next.tif", 700).paths) == 700

    latitude = np.linspace(40.9, 40.5, 100)[None]
    drawn_m = terrain_m(GeoInput("elevation", [folder / "clipped.tif"]), np.full((1, 100), -121.5), latitude)
    assert np.nanmin(drawn_m) == pytest.approx(610)


def test_a_tile_of_zeros_and_a_packed_gap_are_no_heights(folder):
    assert np.isnan(height_m(*raster(folder / "a.tif", np.zeros((3, 3))).paths))
    raster(folder / "b.tif", 32767, dtype="int16")
    with rasterio.open(folder / "b.tif", "r+") as file:
        file.scales = [0.1]
    assert np.isnan(height_m(folder / "b.tif"))


def test_a_download_that_was_cut_short_among_its_cells_is_refused_by_name(tmp_path):
    raster(tmp_path / "whole.tif", np.full((50, 50), 610))
    rasterio.shutil.copy(tmp_path / "whole.tif", tmp_path / "cut.tif", "GTiff")  # which puts the header first
    (tmp_path / "cut.tif").write_bytes((tmp_path / "cut.tif").read_bytes()[:2000])
    with pytest.raises(InputError, match=r"cut\.tif cannot be read .*IReadBlock"):
        sample_elevation_m(
            GeoInput("elevation", [tmp_path / "cut.tif"]), np.array([-122.0]), np.array([39.0])
        )
