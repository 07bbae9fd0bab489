"""One community with what is known of it, and the settings and homes that follow.

Every job of the workflow imports this, so it imports no reader.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from wuigrid import year
from wuigrid.demand.place import Place
from wuigrid.io.files import read_json
from wuigrid.io.results.layout import Layout
from wuigrid.settings.base import changed_keys
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.settings.design.site import SiteSettings
from wuigrid.tariffs.plans import PLANS

NORMAL_COLUMNS = [f"normal_c_{month:02}" for month in range(1, 13)]
_OF_SITES = {"community_id": str, "n_homes": int, "wire_m": float, "wind_m_s": float}
_OF_SITES |= {"station": str, "climate_zone": str, "latitude": float, "larger_settlement_km": float}


@dataclass(frozen=True)
class Community:
    """The columns of sites.csv that a design depends on, and its row of `find_conditions` with its digest."""

    community_id: str
    n_homes: int
    wire_m: float
    wind_m_s: float
    station: str
    climate_zone: str
    latitude: float
    larger_settlement_km: float = np.nan
    digest: str = ""
    known: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def placed(self, settings: SiteSettings) -> SiteSettings:
        return placed(settings, self.known.get("utility") or "", self.latitude)

    def place(self, station_c: np.ndarray, warming_c: float) -> Place:
        shift_c = monthly_shift_c(self.known, station_c, warming_c)
        row = {**self.known, "n_homes": self.n_homes}
        return Place.of(row, shift_c.tolist(), zlib.crc32(self.community_id.encode()), warming_c)


def read_communities(layout: Layout) -> dict[str, Community]:
    """In results of format 1, nothing is known of any place."""
    sites = pd.read_csv(
        layout.sites,
        usecols=lambda name: name in _OF_SITES,
        dtype=_OF_SITES,
        keep_default_na=False,
        na_values={"wind_m_s": "", "larger_settlement_km": ""},
    )
    known, digests = {}, {}
    if layout.places.is_file():
        known = {row["community_id"]: row for row in pq.read_table(layout.places).to_pylist()}
        digests = read_json(layout.place_digests)
    return {
        name: Community(**row, digest=digests.get(name, ""), known=known.get(name, {}))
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


def bases(settings: SiteSettings, known: Mapping[str, Any]) -> dict[str, str]:
    """What a community's use, outages and tariff rest on, once its settings have had their say."""
    loads = settings.loads
    use_is_given = (
        settings.load_file or loads.yearly_kwh_per_home or (loads.idf and known["use_basis"] == "default")
    )
    return {
        "use_basis": "given" if use_is_given else known["use_basis"],
        "outage_basis": outage_basis(settings.outages, known if "outage_basis" in known else None),
        "tariff_basis": tariff_basis(settings, known["utility"]),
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
