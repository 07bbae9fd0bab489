"""The files of a results folder's weather stations, and a community's conditions as they follow from them."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from wuigrid.conditions.community import Community, monthly_mean_c
from wuigrid.conditions.community_file import Conditions
from wuigrid.demand.community import home_loads
from wuigrid.demand.ladder import HouseRun, house_runs
from wuigrid.demand.place import Place
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.station_tables import read_station_table
from wuigrid.io.weather.epw import read_site
from wuigrid.settings.design.site import SiteSettings


class StationFiles:
    """A reader of stations' weather and houses. Communities share a few files, so each is read once."""

    def __init__(self, layout: Layout, on_close_rungs: bool = False) -> None:
        self._layout = layout
        self._on_close_rungs = on_close_rungs
        self._table = cache(read_station_table)
        self._monthly_c = cache(self._read_monthly_c)
        self._elevation_m = cache(self._read_elevation_m)

    def as_stored_for(self, community: Community, settings: SiteSettings) -> "StationFiles":
        """A reader of what a finished run left. Earlier versions ran stock homes on closer rungs."""
        is_present_form = all(
            not run.kind or (path.is_file() and "backup_kw" in self._table(path))
            for run, path in self.house_files(community, settings).items()
        )
        return self if is_present_form else StationFiles(self._layout, on_close_rungs=True)

    def house_files(self, community: Community, settings: SiteSettings) -> dict[HouseRun, Path]:
        """The EnergyPlus runs between which a community's load lies. A metered one needs none."""
        if settings.load_file or not community.n_homes:
            return {}
        loads = community.placed(settings).loads
        variant = loads.house_variant
        runs = house_runs(loads, self._place(community, settings))
        return {run: self.house_file(community, run, variant) for run in runs}

    def house_file(self, community: Community, run: HouseRun, variant: str) -> Path:
        return self._layout.house(community.station, run.zone_for(community.climate_zone), run.name, variant)

    def conditions_of(self, community: Community, settings: SiteSettings) -> Conditions:
        """A community's conditions under these settings. Its `house_files` must have been simulated."""
        place = self._place(community, settings)
        houses = {run: self._table(path) for run, path in self.house_files(community, settings).items()}
        homes = home_loads(houses, community.placed(settings).loads, place) if houses else None
        return Conditions(
            community,
            elevation_m=place.elevation_m,
            station_elevation_m=self._elevation_m(community.station),
            shift_c=list(place.shift_c),
            temp_c=(self._monthly_c(community.station) + place.shift_c).tolist(),
            kwh_per_home=homes.kwh_by_month.tolist() if homes else None,
            home_kw=homes.kw if homes else {},
        )

    def _place(self, community: Community, settings: SiteSettings) -> Place:
        place = community.place(self._monthly_c(community.station), settings.climate.warming_c)
        place = replace(place, on_close_rungs=self._on_close_rungs)
        stated = settings.households
        if stated.vacant_share is not None:
            place = replace(place, vacant_share=stated.vacant_share)
        return place if stated.mobile_share is None else place.with_mobile_share(stated.mobile_share)

    def _read_monthly_c(self, station: str) -> np.ndarray:
        return monthly_mean_c(self._table(self._layout.weather(station)))

    def _read_elevation_m(self, station: str) -> float:
        return read_site(self._layout.epw(station)).elevation_m
