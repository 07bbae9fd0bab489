"""A place, as far as its outages depend on it."""

from dataclasses import dataclass

import numpy as np

from wuigrid.io.outages.names import LARGE_UTILITIES, may_be_one_utility
from wuigrid.outages.events import Floats

_EARTH_KM = 6371.0


@dataclass(frozen=True)
class Place:
    longitude: float
    latitude: float
    utility: str = ""
    """Blank where it is not known."""
    ruled_out: frozenset[str] = frozenset()
    """Where the utility is not known, the large ones whose territories the place lies outside."""
    in_california: bool = False
    in_fire_country: bool | None = None
    """None where it is not known, as for a facility."""
    homes: tuple[tuple[float, float], ...] = ()
    """The longitude and latitude of some of its homes, if its centre cannot stand for them."""

    def may_be_served_by(self, utility: str) -> bool:
        return utility not in self.ruled_out and may_be_one_utility(utility, self.utility)

    @property
    def under_a_small_californian_utility(self) -> bool:
        return self.in_california and not any(map(self.may_be_served_by, LARGE_UTILITIES))

    @property
    def utc_offset_h(self) -> int:
        return round(self.longitude / 15)


def position_km(longitude: Floats, latitude: Floats) -> Floats:
    """A position in three dimensions, where a straight line is as good as the way over the ground."""
    east, north = np.radians(longitude), np.radians(latitude)
    return _EARTH_KM * np.stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1
    )
