"""The jobs that follow screening: a station's, a user's file's and a batch's. Planning writes nothing."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from wuigrid.communities.fingerprints import PlannedCommunity
from wuigrid.errors import InputError
from wuigrid.io.energyplus.program import energyplus_stamp
from wuigrid.io.energyplus.user_idf import files_of_model
from wuigrid.io.files import read_json
from wuigrid.io.fingerprint import digest_of, stamp_of
from wuigrid.io.results.layout import SITE_COLUMNS_OF_DESIGN, Layout
from wuigrid.runner.batches import Batch, SiteRow, own_batch, plan_batches, plan_station_jobs, read_rows
from wuigrid.runner.station_needs import HomesGroup, StationNeeds
from wuigrid.settings.design.given import GivenFile
from wuigrid.settings.inputs import DEMO_PREFIX, is_local
from wuigrid.settings.paper import places_among
from wuigrid.settings.study import Study


class Plan:
    """The jobs of one run. Snakemake asks it the same many times over, so it remembers its answers.

    `redo` limits the run to those communities.
    """

    def __init__(self, study: Study, layout: Layout, redo: list[str]) -> None:
        self.study = study
        self.layout = layout
        self.redo = redo
        self.sites = read_rows(layout.sites)
        self.batches = plan_batches(study, self.sites, named=[*study.communities, *redo])
        self._needs_by_station: dict[str, StationNeeds] = {}

    def refuse_unknown(self) -> None:
        for name in self.redo:
            if own_batch(name) not in self.batches:
                raise InputError(
                    f"{name} is no longer eligible. Run the same command again to design it anyway."
                )

    @cached_property
    def wanted_batches(self) -> dict[str, Batch]:
        """The batches of this run: those of the communities to redo, or else all."""
        return {name: self.batches[name] for name in map(own_batch, self.redo)} or self.batches

    @cached_property
    def paper_places(self) -> list[Batch]:
        """A batch for each community on which the paper's studies are run."""
        return [
            Batch([site], self.study.site_settings(site["community_id"])) for site in places_among(self.sites)
        ]

    @cached_property
    def given_files(self) -> dict[str, GivenFile]:
        """The user's own files that any batch reads, by name."""
        return {file.name: file for batch in self.batches.values() for file in batch.given_files}

    @cached_property
    def weather_sources(self) -> dict[str, str]:
        """The path or address of each station's weather."""
        sources = {row["station"]: row["source"] for row in read_rows(self.layout.screening / "stations.csv")}
        if any(source.startswith(DEMO_PREFIX) for source in self.study.inputs.weather):
            # The demo's weather lies within the results, which may have been moved since screening.
            for station, source in sources.items():
                if (here := self.layout.root / "inputs/demo" / Path(source).name).is_file():
                    sources[station] = str(here.resolve())
        return sources

    def inputs_of(self, batches: Iterable[Batch]) -> list[Path]:
        """What these batches wait for: their stations' receipts, and what was read from the user's files."""
        paths: set[Path] = set()
        for batch in batches:
            paths |= {self.station_receipt(station) for station in batch.stations}
            paths |= {self.layout.given(file.name) for file in batch.given_files}
        return sorted(paths)

    def station_receipt(self, station: str) -> Path:
        """That of the job which simulates the station."""
        return self.layout.job_receipt(f"simulate_station-{self._job_of(station)}")

    def stations_of(self, job: str) -> list[str]:
        """A station that no batch needs has a job of its own."""
        return self._station_jobs.get(job, [job])

    def _job_of(self, station: str) -> str:
        return next((job for job, stations in self._station_jobs.items() if station in stations), station)

    @cached_property
    def _station_jobs(self) -> dict[str, list[str]]:
        return plan_station_jobs(station for batch in self.batches.values() for station in batch.stations)

    def batch_receipts(self) -> list[Path]:
        return [self.layout.job_receipt(f"design_communities-{name}") for name in self.wanted_batches]

    def communities_of(self, batch: Batch) -> list[PlannedCommunity]:
        return [
            PlannedCommunity(
                site["community_id"], site["station"], int(site["n_homes"]), self._digest_of(site)
            )
            for site in batch.sites
        ]

    def _digest_of(self, site: SiteRow) -> str:
        """A digest that changes with whatever screening and the local inputs say that its design needs."""
        columns = [site.get(name) for name in SITE_COLUMNS_OF_DESIGN]
        return digest_of([columns, self._place_digests[site["community_id"]]])

    @cached_property
    def _place_digests(self) -> dict[str, str]:
        return read_json(self.layout.place_digests)

    @cached_property
    def _users_by_station(self) -> dict[str, list[tuple[SiteRow, Batch]]]:
        """Each station's communities, wanted or not: rerunning one must not change the station's needs."""
        users = defaultdict(list)
        for batch in self.batches.values():
            for site in batch.sites:
                users[site["station"]].append((site, batch))
        return users

    def needs_of(self, station: str) -> StationNeeds:
        """What is to be made for the station. Its order depends on no batch."""
        if station not in self._needs_by_station:
            self._needs_by_station[station] = self._find_needs(station)
        return self._needs_by_station[station]

    def _find_needs(self, station: str) -> StationNeeds:
        solar_models: dict[str, dict[str, Any]] = {}
        groups: dict[str, HomesGroup] = {}
        for site, batch in sorted(self._users_by_station[station], key=lambda user: user[0]["community_id"]):
            solar_models[batch.solar_variant] = batch.settings.pv.solar_settings
            if batch.homes_digest not in groups:
                groups[batch.homes_digest] = _homes_group(batch)
            groups[batch.homes_digest].community_digests[site["community_id"]] = self._digest_of(site)
        source = self.weather_sources[station]
        return StationNeeds(
            station,
            source,
            source_stamp=stamp_of([source] if is_local(source) else []),
            solar_models=[solar_models[variant] for variant in sorted(solar_models)],
            homes=[groups[digest] for digest in sorted(groups)],
        )

    def sizes_of(self, rule: str) -> dict[str, int]:
        """How many things each job of a long rule works on, for the account of progress."""
        if rule == "design_communities":
            return {name: len(batch.sites) for name, batch in self.wanted_batches.items()}
        jobs = {self._job_of(station) for batch in self.wanted_batches.values() for station in batch.stations}
        return {job: len(self.stations_of(job)) for job in jobs}


def _homes_group(batch: Batch) -> HomesGroup:
    """A group with the settings of this batch's homes, and as yet no communities."""
    loads = batch.settings.loads
    return HomesGroup(
        batch.homes_settings,
        model_stamps={
            heating: stamp_of(files_of_model(str(path))) for heating, path in (loads.idf or {}).items()
        },
        energyplus_stamp=energyplus_stamp(loads.house_settings["energyplus"]),
        community_digests={},
    )
