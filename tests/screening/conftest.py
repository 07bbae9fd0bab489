import json
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.geo.community_table import CommunityTable
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.run import screen
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Screening


@dataclass
class Screened:
    folder: Path

    def __getattr__(self, name):
        return pd.read_csv(self.folder / f"{name}.csv", dtype={"community_id": str, "rejected_because": str})

    @property
    def counts(self):
        return self.funnel.set_index("step")["count"].to_dict()

    @property
    def warnings(self):
        return " ".join(json.loads((self.folder / "sites.warnings.json").read_text()))


class Land:
    """A landscape drawn in metres, 20 km south of San Francisco's airport unless moved."""

    def __init__(self, folder):
        self.folder, self.numbers = folder, count()
        self.crs, self.origin = "EPSG:3310", np.array([-210_000.0, -62_000.0])
        self.weather, self.zone_options = [bundled_weather()], None

    def frame(self, shapes, **columns):
        placed = shapely.transform(np.array(shapes), lambda corners: corners + self.origin)
        return gpd.GeoDataFrame(columns, geometry=placed, crs=self.crs)

    def layer(self, shapes, **columns):
        path = self.folder / f"layer{next(self.numbers)}.parquet"
        self.frame(shapes, **columns).to_parquet(path)
        return path

    def degrees(self, points):
        return self.frame(shapely.points(points)).to_crs(4326).get_coordinates().to_numpy().tolist()

    def block(self, east, north=0, columns=3, rows=2, step=50):
        return [(east + step * i, north + step * j) for i in range(columns) for j in range(rows)]

    def wind(self, speeds):
        """Strips 2 km wide, from x = -1 km eastwards."""
        path = self.folder / "wind.tif"
        where = rasterio.Affine(2000, 0, self.origin[0] - 1000, 0, -4000, self.origin[1] + 2000)
        with rasterio.open(
            path, "w", "GTiff", len(speeds), 1, 1, self.crs, where, "float32", nodata=-9
        ) as file:
            file.write(np.array([speeds], "float32"), 1)
        return path

    def screen(
        self,
        buildings,
        zones=None,
        wind=None,
        counties=None,
        places=None,
        region=None,
        named=None,
        table=None,
        **keys,
    ):
        if buildings is not None and not isinstance(buildings[0], Path):
            buildings = [self.layer(shapely.points(buildings))]
        zones = zones or self.layer([shapely.box(-5e4, -5e4, 5e4, 5e4)], HAZ_CLASS=["Very High"])
        optional = {"wind_map": wind, "counties": counties, "places": places}
        around = Surroundings(
            self.weather,
            *(paths and GeoInput(key, np.ravel(paths).tolist()) for key, paths in optional.items()),
        )
        folder = self.folder / f"results{next(self.numbers)}"
        inputs = buildings and GeoInput("footprints", buildings), GeoInput("hazard_zones", [zones])
        if isinstance(table, Path):
            table = CommunityTable(GeoInput("communities", [table]))
        screen(folder, *inputs, around, Screening(**keys), region, named, self.zone_options, table)
        return Screened(folder)


@pytest.fixture
def land(tmp_path):
    return Land(tmp_path)
