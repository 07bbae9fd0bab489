"""All the buildings that were read, for the steps that choose among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.building_age import UNKNOWN_YEAR
from wuigrid.io.geo.building_use import Business, Make
from wuigrid.io.geo.hazard import CLASSES
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.geometry.overlay import Overlay
from wuigrid.screening.shape import are_homes
from wuigrid.screening.store import load_columns, load_notes
from wuigrid.settings.screening import Screening


@dataclass
class BuildingStock:
    """A building is known by its row. Each fact is read when first needed, since a state has millions."""

    files: ScreeningFiles
    screening: Screening

    @cached_property
    def crs(self) -> str:
        return load_notes(self.files.buildings)["crs"]

    @cached_property
    def cluster(self) -> np.ndarray:
        return load_columns(self.files.building_clusters)["cluster"]

    @cached_property
    def in_hazard_zone(self) -> np.ndarray:
        level = load_columns(self.files.building_hazard)["hazard_level"]
        return np.isin(level, [CLASSES.index(name) for name in self.screening.hazard_classes])

    @cached_property
    def is_home(self) -> np.ndarray:
        area_m2, use = load_columns(self.files.buildings, ["area_m2", "use"]).values()
        return are_homes(area_m2, use, self.screening.min_home_m2, self.screening.max_home_m2)

    @cached_property
    def n_homes(self) -> np.ndarray:
        return load_columns(self.files.buildings, ["dwellings"])["dwellings"] * self.is_home

    @cached_property
    def _overlay(self) -> Overlay:
        return Overlay(*load_columns(self.files.buildings, ["longitude", "latitude"]).values())

    def rows_in(self, shape: shapely.Geometry) -> np.ndarray:
        return self._overlay.rows_in(shape)

    def columns(self, rows: np.ndarray, *names: str) -> list[np.ndarray]:
        return list(load_columns(self.files.buildings, list(names), rows).values())

    def table(self, rows: np.ndarray) -> pd.DataFrame:
        """All that is known of these buildings. `building` is the row of each."""
        columns = load_columns(self.files.buildings, rows=rows)
        table = pd.DataFrame(columns | load_columns(self.files.building_hazard, rows=rows), copy=False)
        year, make, business = table["year_built"], table["make"], table["business"]
        return table.assign(
            building=rows,
            is_home=self.is_home[rows],
            n_homes=self.n_homes[rows],
            in_hazard_zone=self.in_hazard_zone[rows],
            year_built=year.astype("Int16").mask(year == UNKNOWN_YEAR),
            is_manufactured=(make == Make.MANUFACTURED).astype("boolean").mask(make == Make.UNKNOWN),
            is_business=(business == Business.YES).astype("boolean").mask(business == Business.UNKNOWN),
        )
