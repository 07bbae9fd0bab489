"""A weather station's checked weather, solar output and houses, and its communities' conditions."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path

import pandas as pd

from wuigrid.conditions.community import Community, read_communities
from wuigrid.conditions.community_file import write_conditions_file
from wuigrid.conditions.station_files import StationFiles
from wuigrid.demand.ladder import HouseRun
from wuigrid.errors import InputError
from wuigrid.io.energyplus.program import SimulationError
from wuigrid.io.files import checksum, read_json, whole_file, write_json
from wuigrid.io.fingerprint import digest_of
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import is_current, read_receipt, receipt_beside, write_receipt
from wuigrid.io.weather.year import Weather, read_epw, write_weather
from wuigrid.runner.station_needs import HomesGroup, StationCode, StationNeeds, conditions_fingerprint
from wuigrid.settings.design.loads import House
from wuigrid.settings.design.renewables import SolarModel
from wuigrid.settings.design.site import SiteSettings


class Station:
    """A maker of one station's files, which skips each that is current."""

    def __init__(self, layout: Layout, needs: StationNeeds, code: StationCode, force: bool = False) -> None:
        self._layout = layout
        self._needs = needs
        self._code = code
        self._force = force
        self._name = needs.station
        self._files = StationFiles(layout)
        self._receipts: dict[Path, None] = {}  # of all that this job has seen to, in order

    def simulate(self, download_record: Path | None) -> list[Path]:
        """Make all that the station's communities need, and return the receipts."""
        self._check_weather(download_record)
        weather = read_receipt(receipt_beside(self._layout.weather(self._name)))
        if weather and weather.error is None:
            for model in self._needs.solar_models:
                self._add_solar(SolarModel(**model))
        names = [name for group in self._needs.homes for name in group.community_digests]
        communities = read_communities(self._layout, only=names)
        for group in self._needs.homes:
            settings = SiteSettings(**group.settings)
            for name in group.community_digests:
                self._add_conditions(communities[name], settings, group)
        return list(self._receipts)

    def _check_weather(self, download_record: Path | None) -> None:
        epw = self._layout.epw(self._name)
        hours = self._layout.weather(self._name)
        warnings = hours.with_suffix(".warnings.json")

        def make() -> None:
            weather = read_epw(self._source_file(download_record))
            write_json(weather.warnings, warnings)
            write_weather(weather, epw, hours)

        fingerprint = digest_of([self._code.weather, self._needs.source, self._needs.source_stamp])
        self._make([hours, epw, warnings], fingerprint, make, tolerated=InputError)

    def _source_file(self, download_record: Path | None) -> Path:
        if download_record is None:
            return Path(self._needs.source)
        if error := read_json(download_record)["error"]:
            raise InputError(error)
        from wuigrid.io.downloads.cache import fetch  # requests is slow to import

        return fetch(self._needs.source)

    def _add_solar(self, model: SolarModel) -> None:
        path = self._layout.solar(self._name, model.solar_variant)

        def make() -> None:
            from wuigrid.renewables.solar import solar_kw_per_kw  # pvlib is slow to import

            _write_table(pd.DataFrame({"kw_per_kw": solar_kw_per_kw(self._weather, model)}), path)

        self._make([path], digest_of([self._weather_checksum, self._code.solar]), make, SimulationError)

    def _add_conditions(self, community: Community, settings: SiteSettings, group: HomesGroup) -> None:
        """Run the houses that a community needs, and write its conditions. It fails if they do."""
        path = self._layout.community_conditions(community.community_id)
        if self._layout.weather(self._name).is_file():
            house = community.placed(settings).loads
            for run, house_path in self._files.house_files(community, settings).items():
                if receipt_beside(house_path) not in self._receipts:
                    self._add_houses(community, run, house, group)

        def make() -> None:
            write_conditions_file(self._files.conditions_of(community, settings), path)

        fingerprint = conditions_fingerprint(self._needs, group, community.community_id, self._code)
        self._make([path], fingerprint, make, tolerated=InputError)

    def _add_houses(self, community: Community, run: HouseRun, house: House, group: HomesGroup) -> None:
        """A run, and those that share its model."""
        paths = {each: self._files.house_file(community, each, house.house_variant) for each in run.company}

        @cache
        def simulated() -> dict[HouseRun, pd.DataFrame]:
            from wuigrid.demand.house import simulate_together  # eppy is slow to import

            models = {each: path.with_suffix(".idf") for each, path in paths.items()}
            return simulate_together(self._weather, community.climate_zone, models, house)

        def make(each: HouseRun) -> None:
            print(paths[each], flush=True)
            _write_table(simulated()[each], paths[each])

        made_with = [self._code.house, group.model_stamps.get(run.heating), group.energyplus_stamp]
        fingerprint = digest_of([self._weather_checksum, made_with])
        for each, path in paths.items():
            self._make([path], fingerprint, partial(make, each), SimulationError)

    @cached_property
    def _weather(self) -> Weather:
        return replace(read_epw(self._layout.epw(self._name)), name=self._name)

    @cached_property
    def _weather_checksum(self) -> str:
        return checksum(self._layout.epw(self._name))

    def _make(
        self, paths: list[Path], fingerprint: str, make: Callable[[], None], tolerated: type[InputError]
    ) -> None:
        """Call `make` unless its files are current. The receipt lies beside the first of them."""
        receipt = receipt_beside(paths[0])
        if receipt in self._receipts:
            return
        self._receipts[receipt] = None
        if not self._force and is_current(receipt, fingerprint):
            return
        for path in (receipt, *paths):
            path.unlink(missing_ok=True)
        try:
            make()
        except tolerated as error:
            print(error)
            write_receipt(receipt, fingerprint, [], str(error))
        else:
            write_receipt(receipt, fingerprint, paths)


def _write_table(table: pd.DataFrame, path: Path) -> None:
    with whole_file(path) as unfinished:
        table.to_parquet(unfinished, index=False)
