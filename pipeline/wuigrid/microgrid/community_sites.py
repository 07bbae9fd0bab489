"""From a community's conditions to the sites that are designed: one for each heating option."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from wuigrid.conditions.community_file import Conditions
from wuigrid.conditions.given import Given, kept_given, read_given
from wuigrid.conditions.households import LocalHouseholds
from wuigrid.io.meters.metered_load import MeteredLoad
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.station_tables import read_station_table
from wuigrid.io.weather.shift import moved_hours
from wuigrid.microgrid.model.site import Site, build_site
from wuigrid.renewables.solar_warmth import in_warmer_air
from wuigrid.settings.design.given import GivenFile, given_files
from wuigrid.settings.design.site import SiteSettings

METERED = "metered"  # stands for the heating option of a community whose load is a meter's
_ELECTRIC_HEATING = ("resistance", "heat_pump")


@dataclass(frozen=True)
class CommunitySites:
    """One community's site under each heating option. They differ in their load alone."""

    by_heating: dict[str, Site]
    designed_for: list[str]
    warnings: list[str]

    @property
    def first(self) -> Site:
        """The site under the first option that is designed for."""
        return self.by_heating[self.designed_for[0]]


class SiteBuilder:
    """A maker of sites from the files of one results folder, each of which it reads once."""

    def __init__(self, layout: Layout, wind_map_height_m: float) -> None:
        self._layout = layout
        self._wind_map_height_m = wind_map_height_m
        self._station_table = cache(read_station_table)
        self._kept_given = cache(kept_given)

    def sites(
        self, conditions: Conditions, settings: SiteSettings, meter: MeteredLoad | None = None
    ) -> CommunitySites:
        """A community's sites. `meter` stands in for the content of the settings' `load_file`."""
        community = conditions.community
        settings = community.placed(settings)
        station = community.station
        contents: dict[str, Any] = {"meter": meter} if meter else {}
        for file in given_files(settings, station):
            if file.kind not in contents:
                contents[file.kind] = self._given_content(file)
        given = Given(**contents)
        if given.meter:
            loads_kw = {METERED: given.meter.hourly_kw}
            designed_for = [METERED]
            warnings = given.meter.warnings_for(community.n_homes)
        else:
            loads_kw = {heating: community.n_homes * kw for heating, kw in conditions.home_kw.items()}
            designed_for = list(settings.loads.design_for)
            warnings = []

        weather = self._station_table(self._layout.weather(station))
        solar = self._station_table(self._layout.solar(station, settings.pv.solar_variant))
        solar_kw_per_kw = solar["kw_per_kw"].to_numpy()
        station_m, elevation_m = conditions.station_elevation_m, conditions.elevation_m
        if any(conditions.shift_c):
            weather = moved_hours(weather, station_m, conditions.shift_c, elevation_m)
            solar_kw_per_kw = in_warmer_air(solar_kw_per_kw, conditions.shift_c, settings.pv.power_per_degree)

        site = build_site(
            settings,
            loads_kw[designed_for[0]],
            solar_kw_per_kw,
            weather,
            n_homes=max(community.n_homes, 1),
            wire_m=community.wire_m,
            elevation_m=station_m if elevation_m is None else elevation_m,
            wind_map_m_s=community.wind_m_s,
            wind_map_height_m=self._wind_map_height_m,
            given=given,
            local_outages=community.local_data if "outage_basis" in community.local_data else None,
            southern=community.latitude < 0,
        )
        site = replace(
            site,
            larger_settlement_km=community.larger_settlement_km,
            in_hazard_zone=community.hazard_share != 0,
            is_scattered=community.kind == "scattered",
            households=LocalHouseholds.of(community.local_data),
        )
        by_heating = {
            heating: replace(
                site,
                load_kw=load_kw,
                mean_home_kw=conditions.home_kw.get(heating),
                heats_with_fuel=heating not in _ELECTRIC_HEATING,
            )
            for heating, load_kw in loads_kw.items()
        }
        return CommunitySites(
            by_heating, designed_for, [*warnings, *site.tariff.warnings, *site.outages.warnings]
        )

    def _given_content(self, file: GivenFile) -> Any:
        """What a user's file holds. A run has kept that; a notebook may name a file that no run has read."""
        path = self._layout.given(file.name)
        return self._kept_given(path) if path.is_file() else read_given(file.kind, file.options, self._layout)
