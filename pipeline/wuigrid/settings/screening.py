"""Which groups of buildings count as eligible communities, and where to look for them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, field_validator, model_validator

from wuigrid.settings.base import ASSUMPTION, Section, Share, setting
from wuigrid.settings.hazard_scale import plain_class
from wuigrid.settings.limits import Ceiling

PAPER = "Perera et al. 2023, section 5.1"
MOST_HOMES = 1_000_000  # that a study may state for one community
# Assumptions: the wire that one more home takes, where no footprints show it.
HOUSE_WIRE_M = 40.0
MOBILE_HOME_WIRE_M = 15.0
KEYS_OF_FOOTPRINTS = (
    "scope",
    *("eps_m", "min_samples", "clustering", "max_buildings", "max_area_km2", "min_home_m2", "max_home_m2"),
)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


HazardClass = Annotated[Literal["very_high", "high", "moderate"], BeforeValidator(plain_class)]


class Screening(Section):
    """How buildings are grouped into communities, and which of those are eligible."""

    scope: Literal["small_communities", "all_homes"] = setting(
        "small_communities",
        "`small_communities` are those that pass the tests below. `all_homes` adds every other home in "
        "`hazard_classes`: in neighbourhoods of a few hundred, or in areas of scattered homes, which get no "
        "microgrid.",
        PAPER,
    )
    eps_m: float = setting(
        500.0, "Buildings this close are neighbours (DBSCAN's radius).", PAPER, ge=1, le=1e5
    )
    min_samples: int = setting(
        5,
        "Neighbours, itself included, that a building needs to found a cluster.",
        "scikit-learn's default",
        ge=1,
        le=10_000,
    )
    clustering: Literal["grid", "scikit-learn"] = setting(
        "grid",
        "Whose DBSCAN runs. Both give the same clusters. scikit-learn holds every pair of neighbours in "
        "memory, and is refused beyond 2 billion pairs (16 GB).",
    )
    projection: str | None = setting(
        None,
        "Projected coordinate system in metres for distances and areas. Unset, it is EPSG:3310 in California "
        "and an equal-area projection centred on the buildings elsewhere.",
    )
    max_buildings: int = setting(99, "Most buildings in an eligible community.", PAPER, ge=1, le=10**9)
    max_area_km2: Ceiling = setting(1.0, "Largest area of the convex hull of its buildings.", PAPER, gt=0)
    min_hazard_share: Share = setting(0.8, "Least share of its buildings in `hazard_classes`.", PAPER)
    hazard_classes: Annotated[list[HazardClass], BeforeValidator(_as_list)] = setting(
        ["very_high"],
        "Classes that count as hazardous: very_high, high, moderate.",
        PAPER,
        min_length=1,
        max_length=10,
    )
    min_wind_m_s: float = setting(
        0.0, "Least mean speed on the wind map at its centre; 0 turns the test off.", ASSUMPTION, ge=0, le=100
    )
    min_home_m2: float = setting(
        70.0,
        "A smaller footprint of unknown use is a shed or a garage, not a home.",
        "assumption; 98% of houses in Sonoma County's footprints are over 73 m²",
        ge=0,
        le=1e6,
    )
    max_home_m2: Ceiling = setting(
        700.0, "A larger footprint of unknown use is a barn or a business, not a home.", ASSUMPTION, gt=0
    )
    wire_m_per_home: float | None = setting(
        None,
        "Wire between neighbouring homes, in a community that has a count of homes and no footprints. Unset: "
        f"{HOUSE_WIRE_M:g}, falling to {MOBILE_HOME_WIRE_M:g} as the study's `households.mobile_share` "
        "rises to 1.",
        ASSUMPTION,
        gt=0,
        le=10_000,
    )
    far_station_km: Ceiling = setting(
        30.0, "Warn of communities farther than this from their weather station.", ASSUMPTION, gt=0
    )

    @model_validator(mode="after")
    def _homes_have_a_size(self) -> Self:
        if self.min_home_m2 >= self.max_home_m2:
            raise ValueError("min_home_m2 must be below max_home_m2")
        return self


class Region(Section):
    """Keep only the communities whose centre lies in some counties, or in a box."""

    counties: Annotated[list[str], BeforeValidator(_as_list)] = setting(
        [], "County names, as in `inputs.counties`.", max_length=5000
    )
    box: tuple[float, float, float, float] | None = setting(None, "[west, south, east, north] in degrees.")

    @field_validator("box")
    @classmethod
    def _is_a_box_of_degrees(cls, box: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if box is not None and 180 < box[0] < box[2] <= 360:
            box = (box[0] - 360, box[1], box[2] - 360, box[3])
        if box is not None and not (-180 <= box[0] < box[2] <= 180 and -90 <= box[1] < box[3] <= 90):
            raise ValueError(
                "write the box as [west, south, east, north] in degrees, like [-122, 39, -121, 40]"
            )
        return box

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.counties and self.box:
            raise ValueError("give counties or a box, not both")
        return self
