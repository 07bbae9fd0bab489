"""Which communities and stations share a job. Imports take longer than one design, so a job does a batch."""

import csv
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wuigrid.io.fingerprint import digest_of
from wuigrid.settings.design.given import GivenFile, given_files
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.study import Study

SiteRow = dict[str, str]  # a row of sites.csv

UNASKED_ORIGINS = ("eligible", "table", "cut")  # of the sites that need no entry under `communities`
LARGEST_BATCH = 240
SMALLEST_BATCH = 20
DESIGNS_PER_IMPORT = 4  # a job's imports take as long as this many designs
SHARE_OF_REMAINING = 0.3
SENSITIVITY_SEARCHES = 10
MOST_STATIONS_ALONE = 12  # a state has about as many full batches, so more jobs would gain it little
MOST_STATIONS_IN_A_JOB = 4  # its imports are then a few hundredths of its time


@dataclass(frozen=True)
class Batch:
    """Communities that share one job and one set of settings."""

    sites: list[SiteRow]
    settings: SiteSettings
    named: bool = False

    @property
    def ids(self) -> list[str]:
        return [site["community_id"] for site in self.sites]

    @property
    def _n_searches(self) -> int:
        """Roughly, for each heating option. A named community's sensitivity is a batch in itself."""
        return SENSITIVITY_SEARCHES if self.named else len(self.sites)

    @property
    def priority(self) -> int:
        """Snakemake's priority: after the houses, whose priority is 0, and the largest batch first."""
        return self._n_searches - LARGEST_BATCH - 1

    @property
    def runtime_minutes(self) -> int:
        """A cluster's time limit: many times the need, at a minute for each search of 10,000 designs."""
        n_searches = self._n_searches * len(self.settings.loads.design_for)
        return 30 + n_searches * self.settings.search.evaluations // 10_000

    @cached_property
    def stations(self) -> list[str]:
        """The stations of the communities that have a load."""
        return sorted(
            {site["station"] for site in self.sites if self.settings.load_file or int(site["n_homes"])}
        )

    @cached_property
    def given_files(self) -> list[GivenFile]:
        return given_files(self.settings, self.sites[0]["station"])  # a metered community is alone

    @cached_property
    def design_settings(self) -> SiteSettings:
        return self.settings.for_design()

    @cached_property
    def solar_variant(self) -> str:
        return self.settings.pv.solar_variant

    @cached_property
    def homes_settings(self) -> dict[str, Any]:
        """The keys that shape its communities' conditions. With a meter, no home is simulated."""
        keys: dict[str, Any] = dict.fromkeys(("loads", "climate", "load_file"), True)
        keys["households"] = {"vacant_share", "mobile_share"}
        return self.settings.model_dump(mode="json", include=keys)

    @cached_property
    def homes_digest(self) -> str:
        return digest_of(self.homes_settings)


def read_rows(path: Path) -> list[dict[str, str]]:
    """The rows of one of the workflow's own tables, without the wait for pandas."""
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def batch_sizes(count: int) -> list[int]:
    """Sizes that add up to `count`: large ones to spread the imports, then small ones to end together.

    The sizes ignore the number of cores: a run on more of them would otherwise find everything changed.
    """
    half = max(math.ceil(count / 2), DESIGNS_PER_IMPORT)  # so that a small study still uses two cores
    smallest = min(SMALLEST_BATCH, half)
    sizes = []
    while count:
        size = min(max(round(count * SHARE_OF_REMAINING), smallest), LARGEST_BATCH, count)
        sizes.append(size)
        count -= size
    return sizes


def plan_batches(study: Study, sites: Sequence[SiteRow], named: Iterable[str]) -> dict[str, Batch]:
    """The batches by name. A named community leaves its batch for one of its own, and the others stay put."""
    named = set(named)
    shared_settings = study.site_settings()
    waiting = [site for site in sites if site["origin"] in UNASKED_ORIGINS]
    waiting.sort(key=lambda site: (site["station"], site["climate_zone"], site["community_id"]))
    batches = {}
    for number, size in enumerate(batch_sizes(len(waiting)), start=1):
        members = [site for site in waiting[:size] if site["community_id"] not in named]
        waiting = waiting[size:]
        if members:
            batches[f"batch-{number:03}"] = Batch(members, shared_settings)
    for site in sites:
        if (name := site["community_id"]) in named:
            batches[own_batch(name)] = Batch([site], study.site_settings(name), named=True)
    return batches


def own_batch(community_id: str) -> str:
    return f"only-{community_id}"


def plan_station_jobs(stations: Iterable[str]) -> dict[str, list[str]]:
    """The stations of each job, by its name. They are in the order of the batches, which so wait for few."""
    in_order = sorted(set(stations))
    size = min(max(math.ceil(len(in_order) / MOST_STATIONS_ALONE), 1), MOST_STATIONS_IN_A_JOB)
    jobs = {}
    for start in range(0, len(in_order), size):
        first, *others = in_order[start : start + size]
        jobs[f"{first}-and-{len(others)}-more" if others else first] = [first, *others]
    return jobs
