"""Terrain, roads, towns and wires on the maps."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from PIL import Image
from wuigrid.io.files import write_json
from wuigrid.report.build import write_report
from wuigrid.report.land.ground import shading
from wuigrid.screening.shape import wire_m

from tests.report.made_up import make_results
from tests.report.reading import figure_in
from tests.report.test_browser import open_atlas


@pytest.fixture(scope="module")
def hillside(tmp_path_factory):
    """One community, on ground that rises 100 m a km to the north, with a road and a town beside it."""
    root = tmp_path_factory.mktemp("hillside")
    files = {"elevation": "heights.tif", "roads": "roads.gpkg", "places": "places.csv"}
    inputs = {key: str(root / name) for key, name in files.items()}
    layout = make_results(root, 1, inputs=inputs, report={"figures": False})
    x, y = pd.read_csv(layout.sites).loc[0, ["longitude", "latitude"]]
    placing = rasterio.Affine(0.01, 0, x - 0.2, 0, -0.01, y + 0.2)
    with rasterio.open(
        inputs["elevation"], "w", "GTiff", 40, 40, 1, "EPSG:4326", placing, "float32"
    ) as raster:
        raster.write(np.tile(5000 - 111.2 * np.arange(40)[:, None], 40).astype("f4"), 1)
    gpd.GeoDataFrame(geometry=[shapely.LineString([(x, y - 1), (x, y + 1)])], crs=4326).to_file(
        inputs["roads"]
    )
    (root / "places.csv").write_text(f"name,longitude,latitude\n<b>Oak Flat,{x + 0.03},{y + 0.02}\nFar,0,0\n")
    for key, name in files.items():
        write_json([{"path": name}], root / f"inputs/{key}.json")
    write_report(root)
    return layout


def test_slopes_that_face_away_from_the_north_west_are_shaded():
    ridge_m = 100.0 - 10 * np.abs(np.arange(21) - 10)
    for heights_m in (np.tile(ridge_m, (21, 1)), np.tile(ridge_m, (21, 1)).T):
        shade = np.array(shading(heights_m, 30))
        assert shade[3, 3] == 0 < shade[17, 17]
    assert not np.array(shading(np.full((5, 5), 800.0), 30)).any()


def test_a_briefs_map_has_contours_the_road_and_the_wire_to_scale(hillside):
    markup = (hillside.report / "communities/c0.html").read_text(encoding="utf-8")
    length, label = re.search(r'v5h([\d.]+)v-5"/>\s*<text[^>]*>([\d,]+) feet', markup).groups()
    unit_m = 0.3048 * figure_in(label) / float(length)

    def lines(name):
        path = re.search(rf'class="{name}"[^>]* d="([^"]*)"', markup)[1]
        return [np.array(line.split(), float).reshape(-1, 2) for line in path.split("M")[1:]]

    apart_m = unit_m * np.abs(np.diff([line[:, 1].mean() for line in lines("contours")]))
    assert apart_m == pytest.approx(10 * 0.3048 * int(re.search(r"Every (\d+) feet", markup)[1]), rel=0.03)
    (road,) = lines("roads")
    assert np.ptp(road[:, 0]) == 0 and np.ptp(road[:, 1]) > 340
    homes = pd.read_parquet(hillside.site_buildings).query("is_home")
    east_m = 111_400 * np.cos(np.radians(homes.latitude.mean())) * homes.longitude.to_numpy()
    drawn_m = unit_m * sum(np.hypot(*np.diff(line, axis=0)[0]) for line in lines("wires"))
    assert drawn_m == pytest.approx(wire_m(east_m, 111_000 * homes.latitude.to_numpy()), rel=0.01)


def test_the_atlas_shows_terrain_and_towns(page, hillside, without_charts):
    open_atlas(page, hillside.root)
    assert np.array(Image.open(hillside.report / "assets/terrain.png")).any()
    assert page.locator("#map image").count() == 2
    assert "<b>Oak Flat" in page.text_content("#map") and "Far" not in page.text_content("#map")
