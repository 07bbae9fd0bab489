"""A community's customers, from what its settings state, what the inputs say, and defaults.

The pricing step imports this, so it imports no reader of inputs, and no pandas.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from math import floor, isfinite, log
from typing import Any, Self

from wuigrid.demand.vacancy import USUAL_VACANT_SHARE
from wuigrid.settings.design.site import SiteSettings

# docs/methods/households.md gives the sources, and `benchmarks.households` computes those that are measured.
DEFAULT_VACANT_SHARE = USUAL_VACANT_SHARE
DEFAULT_MEDICAL_SHARE = 0.054  # of occupied homes
DEFAULT_SOLAR_SHARE = 0.23
DEFAULT_GENERATOR_SHARE = 0.21
DEFAULT_SHOP_KWH_PER_YEAR = 25_000.0
SHOPS_PER_HOME = 0.02
# Assumptions: the share of the other occupied homes that have a well. Towns have water mains.
HAMLET_HOMES, HAMLET_WELL_SHARE = 20, 0.7
TOWN_HOMES, TOWN_WELL_SHARE = 1000, 0.1

BASES = ("given", "local", "regional", "default")  # from the best


@dataclass(frozen=True)
class LocalHouseholds:
    """What the inputs say of a community's customers. None stands for nothing."""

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
        values = {each.name: local_data.get(each.name) for each in fields(cls)}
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
    room = max(
        1 - sum(share or 0 for share in (stated.vacant_share, stated.medical_share, stated.well_share)), 0
    )
    vacant = _first(stated.vacant_share, min(_first(local.vacant_share, DEFAULT_VACANT_SHARE), room))
    room -= vacant * (stated.vacant_share is None)
    usual_medical = (1 - vacant) * _first(local.medical_share_of_occupied, DEFAULT_MEDICAL_SHARE)
    medical = _first(stated.medical_share, min(usual_medical, room))
    well = _first(stated.well_share, usual_well_share(n_homes) * max(1 - vacant - medical, 0))
    shares = {"ordinary": max(1 - vacant - medical - well, 0), "well": well, "medical": medical}
    counts = {group: n_homes * share for group, share in (shares | {"vacant": vacant}).items()}
    return Customers(
        counts | {"shop": _first(settings.shops, local.shops, usual_shops(n_homes))},
        solar_share=_first(stated.solar_share, DEFAULT_SOLAR_SHARE),
        generator_share=_first(stated.generator_share, DEFAULT_GENERATOR_SHARE),
        bases=_bases(local, settings),
    )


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
