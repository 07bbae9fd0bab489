"""The units in which pages and figures give distances, heights, temperatures, fuel and land.

Results are metric. Every template has `units`, as in `{{ units.distance.text(site.station_km) }}`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wuigrid.report.rounding import BLANK, is_blank, number, round_length
from wuigrid.settings.report import Report

# How screening names a place outside a town, such as "7 km NW of Bodega Bay"
_KM_FROM_A_TOWN = re.compile(r"\b(\d+) km(?= [NESW]{1,2} of )")


@dataclass(frozen=True)
class Unit:
    """A unit that readers know. `size` and `zero` are in the metric unit that the results use."""

    one: str
    many: str
    size: float = 1.0
    zero: float = 0.0

    def of(self, metric: Any) -> Any:
        """A metric figure, or an array of them, in this unit."""
        return (metric - self.zero) / self.size

    def figure(self, metric: float | None, digits: int = 2) -> str:
        """Rounded, without the unit's name."""
        return BLANK if is_blank(metric) else number(self.of(metric), digits)

    def text(self, metric: float | None, digits: int = 2) -> str:
        """1 mile, 2.5 miles."""
        figure = self.figure(metric, digits)
        return figure if figure == BLANK else f"{figure} {self.one if figure == '1' else self.many}"


@dataclass(frozen=True)
class Units:
    """A system of units."""

    distance: Unit  # from kilometres
    height: Unit  # from metres; for short distances too
    temperature: Unit  # from °C
    warming: Unit  # from a difference in °C
    fuel: Unit  # from litres
    area: Unit  # from square metres, as is the next
    land: Unit

    def place_name(self, name: str) -> str:
        """With any distance from a town to the nearest half unit, so that no two names become one."""

        def converted(match: re.Match[str]) -> str:
            halves = round(2 * self.distance.of(int(match[1])))
            return f"{halves / 2:g} {self.distance.one if halves == 2 else self.distance.many}"

        return _KM_FROM_A_TOWN.sub(converted, name, count=1)

    def length(self, length_km: float) -> str:
        """In miles or kilometres, unless it is less than a fifth of one."""
        is_short = self.distance.of(length_km) < 0.2
        return self.height.text(1000 * length_km) if is_short else self.distance.text(length_km)

    def ground(self, area_m2: float) -> str:
        """In acres or hectares, unless it is less than a quarter of one."""
        return (self.land if self.land.of(area_m2) >= 0.25 else self.area).text(area_m2)

    def scale_bar(self, at_most_m: float) -> tuple[float, str]:
        """The longest round length that fits: in metres, and as its label."""
        if self.distance.of(at_most_m / 1000) >= 1:
            length_km = round_length(self.distance.of(at_most_m / 1000)) * self.distance.size
            return 1000 * length_km, self.distance.text(length_km)
        length_m = round_length(self.height.of(at_most_m)) * self.height.size
        return length_m, self.height.text(length_m)


# The sizes are exact, by the definitions of the international mile, foot and acre, and of the US gallon.
US = Units(
    distance=Unit("mile", "miles", 1.609344),
    height=Unit("foot", "feet", 0.3048),
    temperature=Unit("°F", "°F", 5 / 9, zero=-32 * 5 / 9),
    warming=Unit("°F", "°F", 5 / 9),
    fuel=Unit("gallon", "gallons", 3.785411784),
    area=Unit("square foot", "square feet", 0.3048**2),
    land=Unit("acre", "acres", 4046.8564224),
)
METRIC = Units(
    distance=Unit("km", "km"),
    height=Unit("m", "m"),
    temperature=Unit("°C", "°C"),
    warming=Unit("°C", "°C"),
    fuel=Unit("litre", "litres"),
    area=Unit("m²", "m²"),
    land=Unit("hectare", "hectares", 10_000),
)
SYSTEMS = {"us": US, "metric": METRIC}


def units_of(run: Mapping[str, Any]) -> Units:
    """Those of a run's `report.units`. Earlier releases had no such key, and get its default."""
    return SYSTEMS[Report(**run["study"]["report"]).units]
