"""What a study asks of screening's last step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from wuigrid.screening.hazard import ZoneMap
from wuigrid.settings.screening import Region, Screening

Outline = str | Path | Sequence[Sequence[float]]


@dataclass(frozen=True)
class Entry:
    """The keys of an entry under `communities` that say where and what the community is."""

    outline: Outline | None = None
    place: str | None = None
    name: str | None = None
    homes: int | None = None

    @property
    def is_drawn(self) -> bool:
        return self.outline is not None or self.place is not None


@dataclass(frozen=True)
class Selection:
    """The rules that choose the communities, and those that the study adds."""

    screening: Screening
    region: Region
    zones: ZoneMap
    entries: Mapping[str, Entry] = field(default_factory=dict)
    has_table: bool = False  # whether there is an `inputs.communities`
