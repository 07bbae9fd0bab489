"""What a station's job is to make, and from what. No price is among it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from wuigrid.io.fingerprint import digest_of


@dataclass(frozen=True)
class StationCode:
    """A digest of the code of each step, so that a change to one step repeats no earlier one."""

    weather: str
    solar: str
    house: str
    conditions: str


@dataclass(frozen=True)
class HomesGroup:
    """The communities of a station whose homes have the same settings."""

    settings: dict[str, Any]  # the keys of a site's settings that shape its homes and its climate
    model_stamps: dict[str, str]  # of the user's own EnergyPlus models, by heating option
    energyplus_stamp: str
    community_digests: dict[str, str]

    @cached_property
    def digest(self) -> str:
        """Of all but its communities."""
        return digest_of([self.settings, self.model_stamps, self.energyplus_stamp])


@dataclass(frozen=True)
class StationNeeds:
    station: str
    source: str  # the path or the address of its weather
    source_stamp: str
    solar_models: list[dict[str, Any]]
    homes: list[HomesGroup]

    @classmethod
    def from_dict(cls, plain: dict[str, Any]) -> Self:
        """The reverse of `dataclasses.asdict`, in which form Snakemake passes it to the job."""
        return replace(cls(**plain), homes=[HomesGroup(**group) for group in plain["homes"]])


def conditions_fingerprint(
    needs: StationNeeds, group: HomesGroup, community_id: str, code: StationCode
) -> str:
    """A digest of all that one community's conditions depend on."""
    weather = [needs.source, needs.source_stamp, code.weather]
    return digest_of(
        [weather, group.digest, code.house, code.conditions, group.community_digests[community_id]]
    )
