import numpy as np
import pytest
from pyproj import Transformer
from wuigrid.errors import InputError
from wuigrid.io.geo.heights.elevation import highest_between_m, sample_elevation_m
from wuigrid.io.geo.sources import GeoInput

from tests.conditions.places import raster

LONGITUDE, LATITUDE = np.array([-122.5, -121.5, -120.5, 10]), np.array([39.5, 39.5, 39.5, 50])


def heights(source):
    return sample_elevation_m(source, LONGITUDE, LATITUDE)


def test_tiles_in_any_system_and_unit_make_one_map(tmp_path):
    raster(tmp_path / "a.tif", [[-20, 32767]], (-123, 39, -121, 40), dtype="int16", nodata=32767)
    x, y = Transformer.from_crs(4326, 3310, always_xy=True).transform(-121.5, 39.5)
    raster(tmp_path / "b.tif", [[1, 2], [3, 1000]], (x - 150, y - 50, x + 50, y + 150), 3310, unit="ft")
    assert heights(GeoInput("elevation", [tmp_path])) == pytest.approx(
        [-20, 304.8, np.nan, np.nan], nan_ok=True
    )


@pytest.mark.parametrize("code", [-9999, -32768, -3.4e38, 3.4e38, 9999, 32767, np.nan])
def test_an_undeclared_gap_is_no_height(tmp_path, code):
    assert heights(raster(tmp_path / "a.tif", [5, code, 0]))[:3] == pytest.approx([5, np.nan, 0], nan_ok=True)


def test_what_is_not_one_map_of_metres_is_refused(tmp_path):
    with pytest.raises(InputError, match="12,000, which is no height"):
        heights(raster(tmp_path / "feet.tif", 12_000))
    with pytest.raises(InputError, match="hillshade"):
        heights(raster(tmp_path / "shade.tif", 180, dtype="uint8"))
    paths = [raster(tmp_path / f"{height}.tif", height).paths[0] for height in (500, 1640)]
    with pytest.raises(InputError, match=r"1640\.tif differs"):
        heights(GeoInput("elevation", paths))
    (tmp_path / "page.tif").write_text("<html>")
    with pytest.raises(InputError, match="not a GeoTIFF"):
        heights(GeoInput("elevation", [tmp_path / "page.tif"]))


def test_the_highest_ground_on_a_line_is_found_across_tiles_and_the_date_line(tmp_path):
    raster(tmp_path / "west.tif", [[900, 100]], (178, -18, 180, -16))
    raster(tmp_path / "east.tif", [[300, 800]], (-180, -18, -178, -16))
    starts, ends = np.array([[179.2, -17], [0, 0]]), np.array([[-179.2, -17], [1, 1]])
    found_m = highest_between_m(GeoInput("elevation", [tmp_path]), starts, ends)
    assert found_m == pytest.approx([300, np.nan], nan_ok=True)
