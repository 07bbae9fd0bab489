"""A community's customers, from what its settings state, what the inputs say, and defaults.

The pricing step imports this, so it imports no reader of inputs, and no pandas.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from math import floor, isfinite, log
from typing import Any, Self

from wuigrid.settings.design.households import (
    DEFAULT_GENERATOR_SHARE,
    DEFAULT_MEDICAL_SHARE,
    DEFAULT_SOLAR_SHARE,
    DEFAULT_VACANT_SHARE,
    HAMLET_HOMES,
    HAMLET_WELL_SHARE,
    TOWN_HOMES,
    TOWN_WELL_SHARE,
    Households,
)
from wuigrid.settings.design.site import SiteSettings

# docs/methods/households.md gives the sources, and `benchmarks.households` computes those that are measured.
DEFAULT_SHOP_KWH_PER_YEAR = 60_000.0
SHOPS_PER_HOME = 0.02

BASES = ("given", "local", "regional", "default")  # from the best


@dataclass(frozen=True)
class LocalHouseholds:
    """What the inputs say of a community's customers. A figure is None where they do not say."""

    vacant_share: float | None = None
    medical_share_of_occupied: float | None = None
    shops: float | None = None
    shop_kwh_per_year: float | None = None
    vacant_basis: str = "default"
    mobile_basis: str = "default"
    medical_basis: str = "default"
    shop_use_basis: str = "default"

    @classmethod
    def of(cls, local_data: Mapping[str, Any]) -> Self:
        """From a community's row of `find_conditions`. Earlier releases wrote none of these columns."""
        values: dict[str, Any] = {each.name: local_data.get(each.name) for each in fields(cls)}
        return cls(**{name: value for name, value in values.items() if _is_known(value)})

    @property
    def shop_kwh(self) -> float:
        """The yearly use of one shop."""
        return self.shop_kwh_per_year or DEFAULT_SHOP_KWH_PER_YEAR


@dataclass(frozen=True)
class Customers:
    """A community's customers. Counts are expected values, and so need not be whole."""

    counts: dict[str, float]  # by group: ordinary, well, medical, vacant and shop
    solar_share: float
    generator_share: float
    bases: dict[str, str] = field(default_factory=dict)  # of vacant, mobile, medical, well and shops

    @property
    def basis(self) -> str:
        """The best basis among the shares that divide the homes into groups."""
        return min(
            (self.bases.get(name, "default") for name in ("vacant", "medical", "well")), key=BASES.index
        )


def customers_of(n_homes: int, local: LocalHouseholds, settings: SiteSettings) -> Customers:
    """What the study states wins, and the other groups share the homes that it leaves."""
    stated = settings.households
    counts = {group: n_homes * share for group, share in _shares_of_homes(n_homes, local, stated).items()}
    counts["shop"] = _first(settings.shops, local.shops, 0.0 if _is_a_park(stated) else usual_shops(n_homes))
    return Customers(
        counts,
        solar_share=_first(stated.solar_share, DEFAULT_SOLAR_SHARE),
        generator_share=_first(stated.generator_share, DEFAULT_GENERATOR_SHARE),
        bases=_bases(local, settings),
    )


def _shares_of_homes(n_homes: int, local: LocalHouseholds, stated: Households) -> dict[str, float]:
    """Each group's share of all homes. Those that are not stated are filled in turn, from what is left."""
    vacant, medical, well = stated.vacant_share, stated.medical_share, stated.well_share
    left = max(1 - (vacant or 0) - (medical or 0) - (well or 0), 0)
    if vacant is None:
        vacant = min(_first(local.vacant_share, DEFAULT_VACANT_SHARE), left)
        left -= vacant
    if medical is None:
        of_occupied = _first(local.medical_share_of_occupied, DEFAULT_MEDICAL_SHARE)
        medical = min((1 - vacant) * of_occupied, left)
        left -= medical
    if well is None:
        well = 0.0 if _is_a_park(stated) else usual_well_share(n_homes) * left
        left -= well
    return {"ordinary": left, "well": well, "medical": medical, "vacant": vacant}


def _is_a_park(stated: Households) -> bool:
    """Whether the study says that it is mostly mobile homes. A park has one water system, and no shops."""
    return (stated.mobile_share or 0) > 0.5


def usual_well_share(n_homes: int) -> float:
    """From a hamlet's share to a town's, by the logarithm of the number of homes."""
    homes = min(max(n_homes, HAMLET_HOMES), TOWN_HOMES)
    way_to_town = log(homes / HAMLET_HOMES) / log(TOWN_HOMES / HAMLET_HOMES)
    return HAMLET_WELL_SHARE + way_to_town * (TOWN_WELL_SHARE - HAMLET_WELL_SHARE)


def usual_shops(n_homes: int) -> float:
    """Whole shops only, so that a hamlet is given no part of one."""
    return float(floor(SHOPS_PER_HOME * n_homes))


def _bases(local: LocalHouseholds, settings: SiteSettings) -> dict[str, str]:
    def basis(stated: float | None, otherwise: str) -> str:
        return otherwise if stated is None else "given"

    households = settings.households
    return {
        "vacant": basis(households.vacant_share, local.vacant_basis),
        "mobile": basis(households.mobile_share, local.mobile_basis),
        "medical": basis(households.medical_share, local.medical_basis),
        "well": basis(households.well_share, "default"),
        "shops": basis(settings.shops, "default" if local.shops is None else "local"),
    }


def _is_known(value: float | str | None) -> bool:
    return value is not None and (isinstance(value, str) or isfinite(value))


def _first(*values: float | None) -> float:
    return next(value for value in values if value is not None)
