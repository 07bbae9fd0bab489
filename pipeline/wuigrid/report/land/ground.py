"""The ground under the maps: terrain, roads, towns and buildings, each read only if a map is redrawn.

The readers of those layers are slow to import, so they too are imported only then.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from PIL import Image

from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.results.reader import Results
from wuigrid.report.refresh import Memory, files_stamp
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.store import load_columns

Floats = NDArray[np.float64]
_KEYS = ("elevation", "places", "roads")
_POPULATION_COLUMNS = {"population": ["pop", "pop2020", "pop_2020", "pop100", "total_population"]}
_CELLS_PER_DEGREE = 50
_SHADES = 32
SHADOW_INK = (52, 58, 66)
SHADOW_OPACITIES = np.linspace(0, 84, _SHADES).astype(np.uint8)  # of each shade, out of 255


def cells_of(longitude: Floats, latitude: Floats) -> NDArray[np.int64]:
    """Squares of about 2 km, numbered."""
    column, row = (
        np.floor(degrees * _CELLS_PER_DEGREE).astype(np.int64) for degrees in (longitude, latitude)
    )
    return column * 2**16 + row


@dataclass
class Ground:
    results: Results
    warnings: list[str] = field(default_factory=list)

    def _source(self, key: str) -> GeoInput | None:
        inputs, record = self.results.run["study"]["inputs"], self.results.layout.root / f"inputs/{key}.json"
        return GeoInput.located(record, inputs) if inputs.get(key) and record.is_file() else None

    @cached_property
    def version(self) -> object:
        """Changes when any of it does."""
        run, files = self.results.run, ScreeningFiles(self.results.layout.screening)
        options = {key: value for key, value in run["study"]["inputs"].items() if key.startswith(_KEYS)}
        digests = [[entry["sha256"] for entry in run["inputs"].get(key, [])] for key in _KEYS]
        return options, digests, files_stamp([self.results.hazard_zones_file, files.buildings])

    @cached_property
    def outline_bounds(self) -> dict[str, list[float]]:
        """The west, south, east and north of each community's outline, in degrees."""
        layout = self.results.layout
        memory = Memory(layout.report_memory / "bounds.json", files_stamp([layout.screening / "sites.gpkg"]))
        if not memory.values:
            outlines = self.results.outlines
            memory.values = dict(
                zip(outlines["community_id"], outlines.bounds.to_numpy().tolist(), strict=True)
            )
            memory.save()
        return memory.values

    @property
    def has_heights(self) -> bool:
        return self._source("elevation") is not None

    def heights_m(self, longitude: Floats, latitude: Floats) -> Floats:
        """For each row of points; blank where there is no map."""
        if source := self._source("elevation"):
            from wuigrid.io.geo.heights.elevation import terrain_m, with_unit_settled
            from wuigrid.io.weather.normals import read_normals

            if normals := self._source("climate_normals"):
                source = with_unit_settled(source, lambda: read_normals(normals)[0])
            return terrain_m(source, longitude, latitude)
        return np.full(longitude.shape, np.nan)

    @cached_property
    def roads(self) -> NDArray[np.object_]:
        from wuigrid.io.geo.boundaries import read_roads

        lines, warnings = read_roads(source) if (source := self._source("roads")) else ([], [])
        self.warnings += warnings
        return np.array(lines, object)

    @cached_property
    def _buildings(self) -> tuple[Floats, NDArray[np.int64]]:
        path = ScreeningFiles(self.results.layout.screening).buildings
        at = (
            list(load_columns(path, ["longitude", "latitude"]).values())
            if path.is_file()
            else [np.empty(0)] * 2
        )
        return np.column_stack(at), cells_of(*at)

    def buildings_in(self, windows: NDArray[np.object_]) -> list[Floats]:
        """The longitude and latitude of every building in each box."""
        (at, cells), step = self._buildings, 1 / _CELLS_PER_DEGREE
        corners = [
            np.meshgrid(np.arange(west, east + step, step), np.arange(south, north + step, step))
            for west, south, east, north in shapely.bounds(windows)
        ]
        near = at[pd.Series(cells).isin(np.concatenate([cells_of(*grid).ravel() for grid in corners]))]
        near = near[near[:, 0].argsort()]
        found = []
        for west, south, east, north in shapely.bounds(windows):
            strip = near[slice(*near[:, 0].searchsorted([west, east]))]
            found.append(strip[(strip[:, 1] > south) & (strip[:, 1] < north)])
        return found

    def towns(self) -> pd.DataFrame:
        """Named places, the largest first: by any population given, then by buildings about them."""
        from wuigrid.io.geo.boundaries import read_places

        if not (source := self._source("places")):
            return pd.DataFrame({"place": [], "longitude": [], "latitude": []})
        places, counts = read_places(source)[0], pd.Series(self._buildings[1]).value_counts()
        places = places.join(_populations(source), on=["longitude", "latitude"])
        places = places.sort_values("population", ascending=False, kind="stable")
        # Several files may give one place, as a polygon and as a point.
        rough = places.assign(longitude=places["longitude"].round(), latitude=places["latitude"].round())
        places = places[~rough.duplicated(["place", "longitude", "latitude"])]
        cells = cells_of(places["longitude"].to_numpy(), places["latitude"].to_numpy())
        around = (column * 2**16 + row for column in (-1, 0, 1) for row in (-1, 0, 1))
        size = np.sum([counts.reindex(cells + step, fill_value=0) for step in around], axis=0)
        return places.iloc[np.lexsort((-size, -places["population"].fillna(0)))]


def _populations(source: GeoInput) -> pd.Series:
    """The population of each place whose file has one, by the longitude and latitude of its centre."""
    from wuigrid.io.geo.features import FeatureReader
    from wuigrid.io.tables.reader import numbers

    reader = FeatureReader(source, _POPULATION_COLUMNS, ("Point", "Polygon"))
    parts = [pd.DataFrame(columns=["longitude", "latitude", "population"], dtype=float)]
    for batch in (batch for file in reader.files() for batch in reader.batches(file)):
        if "population" in batch.columns:
            longitude, latitude = shapely.bounds(shapely.centroid(batch.shapes)).T[:2]
            people = numbers(
                batch.columns, "population", str(source), allow_blank=True, allow_text=True, whole=True
            ).to_numpy(float)
            parts.append(pd.DataFrame({"longitude": longitude, "latitude": latitude, "population": people}))
    return pd.concat(parts).groupby(["longitude", "latitude"])["population"].max()


def shading(heights_m: Floats, cell_m: float) -> Image.Image:
    """Shadow under a light from the north-west, as dark ink of varying opacity. North is the first row."""
    southward, eastward = np.nan_to_num(np.gradient(heights_m, cell_m))
    steepness = np.hypot(southward, eastward)
    # Coarse maps have gentle slopes, which would not show at their true height.
    gain = np.clip(0.5 / max(np.quantile(steepness, 0.9), 1e-6), 1, 8)
    shadow = np.tanh(gain * (0.55 * steepness - 0.6 * (southward + eastward))).clip(0, 1)
    picture = Image.fromarray(np.rint(shadow * (_SHADES - 1)).astype(np.uint8))
    picture.putpalette(SHADOW_INK * _SHADES)
    picture.info["transparency"] = bytes(SHADOW_OPACITIES)
    return picture
