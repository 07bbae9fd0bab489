"""What a community's design depends on. Telling whether that has changed needs no simulator."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from wuigrid.io.files import checksum
from wuigrid.io.fingerprint import digest_of
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import read_receipt, receipt_beside
from wuigrid.settings.design.given import given_files
from wuigrid.settings.design.site import SiteSettings


@dataclass(frozen=True)
class PlannedCommunity:
    """A community to design, as the workflow knows it before any of its files is read."""

    community_id: str
    station: str
    n_homes: int
    digest: str  # of its row in sites.csv, and of what the local inputs say of it


@dataclass
class DesignOrder:
    """The terms on which some communities are designed."""

    layout: Layout
    settings: SiteSettings  # as `SiteSettings.for_design` gives them
    wind_map_height_m: float
    code: str  # a digest of the code that designs

    def __post_init__(self) -> None:
        self._station_outcomes = cache(self._read_station_outcomes)

    def has_a_load(self, community: PlannedCommunity) -> bool:
        return bool(community.n_homes or self.settings.load_file)

    def fingerprint(self, community: PlannedCommunity) -> str:
        """A digest of all that the community's design depends on."""
        made_from: list[object] = [self._digest, community.digest]
        if self.has_a_load(community):
            made_from.append(_outcome(self.layout.community_conditions(community.community_id)))
            made_from.append(self._station_outcomes(community.station))
        return digest_of(made_from)

    @cached_property
    def _digest(self) -> str:
        return digest_of([self.settings.digest(), self.wind_map_height_m, self.code])

    def _read_station_outcomes(self, station: str) -> object:
        """What stands for the files that a station's communities share: weather, sun and the user's own."""
        given = [self.layout.given(file.name) for file in given_files(self.settings, station)]
        return [
            _outcome(self.layout.weather(station)),
            _outcome(self.layout.solar(station, self.settings.pv.solar_variant)),
            [checksum(path) if path.is_file() else None for path in given],
        ]


def _outcome(path: Path) -> object:
    receipt = read_receipt(receipt_beside(path))
    return receipt and receipt.outcome
