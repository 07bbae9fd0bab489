"""One community with what the local inputs say of it, and the settings that follow.

Most jobs of the workflow import this, so it imports no reader of inputs.
"""

import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from wuigrid import year
from wuigrid.demand.place import Place
from wuigrid.io.results.layout import SITE_COLUMNS_OF_DESIGN, Layout
from wuigrid.settings.base import changed_keys
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.settings.design.site import SiteSettings
from wuigrid.tariffs.plans import PLANS

NORMAL_COLUMNS = [f"normal_c_{month:02}" for month in range(1, 13)]


@dataclass(frozen=True)
class Community:
    """The columns of sites.csv that a design depends on, and the community's row of `find_conditions`."""

    community_id: str
    n_homes: int
    wire_m: float
    wind_m_s: float
    station: str
    climate_zone: str
    latitude: float
    larger_settlement_km: float = np.nan
    hazard_share: float = np.nan
    local_data: Mapping[str, Any] = field(default_factory=dict, repr=False)
    kind: str = "hamlet"

    def placed(self, settings: SiteSettings) -> SiteSettings:
        """The settings, with this community's utility and hemisphere wherever they leave those open."""
        return placed(settings, self.local_data.get("utility") or "", self.latitude)

    def place(self, station_c: np.ndarray, warming_c: float) -> Place:
        """What its load depends on, given its station's monthly means."""
        shift_c = monthly_shift_c(self.local_data, station_c, warming_c)
        seed = zlib.crc32(self.community_id.encode())
        return Place.of({**self.local_data, "n_homes": self.n_homes}, shift_c.tolist(), seed, warming_c)


def read_communities(layout: Layout, only: Collection[str] | None = None) -> dict[str, Community]:
    """Every community to design, by id. The results of the first release hold no local data."""
    sites = pd.read_csv(
        layout.sites,
        usecols=lambda name: name in SITE_COLUMNS_OF_DESIGN,
        dtype=SITE_COLUMNS_OF_DESIGN,
        keep_default_na=False,
        na_values={"wind_m_s": "", "larger_settlement_km": "", "hazard_share": ""},
    )
    if only is not None:
        sites = sites[sites["community_id"].isin(only)]
    local_data = {}
    if layout.places.is_file():
        with pq.ParquetFile(layout.places) as places:
            table = places.read(use_threads=False)
        columns = dict(zip(table.column_names, table.columns, strict=True))
        wanted = set(sites["community_id"])
        for at, name in enumerate(table["community_id"].to_pylist()):
            if name in wanted:
                local_data[name] = {column: values[at].as_py() for column, values in columns.items()}
    return {
        name: Community(**row, local_data=local_data.get(name, {}))
        for name, row in zip(sites["community_id"], sites.to_dict("records"), strict=True)
    }


def monthly_mean_c(hours: pd.DataFrame) -> np.ndarray:
    return np.bincount(year.MONTH - 1, hours["air_c"]) / (year.DAYS_IN_MONTH * 24)


def monthly_shift_c(row: Mapping[str, Any], station_c: np.ndarray, warming_c: float = 0.0) -> np.ndarray:
    """What to add to each of the station's monthly means. Without normals, only the warming."""
    normal_c = np.array([row.get(name) for name in NORMAL_COLUMNS], float)
    return np.nan_to_num(normal_c - station_c) + warming_c


def placed(settings: SiteSettings, utility: str, latitude: float) -> SiteSettings:
    """The settings, with the place's utility and hemisphere wherever they leave those open."""
    tariff, loads = settings.tariff, settings.loads
    changes: dict[str, Any] = {}
    if tariff.utility is None and utility in PLANS and tariff.uses_a_plan:
        changes["utility"] = utility
    if latitude < 0:
        changes["daylight_saving"] = False
        loads = loads.model_copy(update={"daylight_saving": False})
        if tariff.southern_seasons is None and not tariff.has_own_charges:
            changes["southern_seasons"] = True
    return settings.model_copy(update={"tariff": tariff.model_copy(update=changes), "loads": loads})


def bases(settings: SiteSettings, local_data: Mapping[str, Any]) -> dict[str, str]:
    """What a community's use, outages and tariff rest on, once its settings have had their say."""
    loads = settings.loads
    use_is_given = (
        settings.load_file
        or loads.yearly_kwh_per_home
        or (loads.idf and local_data["use_basis"] == "default")
    )
    return {
        "use_basis": "given" if use_is_given else local_data["use_basis"],
        "outage_basis": outage_basis(settings.outages, local_data if "outage_basis" in local_data else None),
        "tariff_basis": tariff_basis(settings, local_data["utility"]),
    }


def tariff_basis(settings: SiteSettings, utility: str) -> str:
    """Where the import prices come from, for settings that are not yet `placed`."""
    if settings.tariff.has_own_charges or settings.tariff.utility:
        return "given"
    return "local" if utility in PLANS else "default"


def outage_basis(settings: OutageSettings, row: Mapping[str, Any] | None) -> str:
    """Where the shutoffs that a community is designed for come from. `row` is None without records."""
    if settings.model == "local" and row is not None and not settings.rate_per_year:
        return str(row["outage_basis"])
    stated = changed_keys(settings) & {"model", "utility", "rate_per_year"}
    return "given" if stated or row is not None else "default"
