"""A community's customers, from what its settings state, what the inputs say, and defaults.

The pricing step imports this, so it imports no reader of inputs, and no pandas.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from math import isfinite
from typing import Any, Self

from wuigrid.settings.design.site import SiteSettings

DEFAULT_VACANT_SHARE = 0.12
DEFAULT_MEDICAL_SHARE = 0.054  # of occupied homes
DEFAULT_WELL_SHARE = 0.3  # of the other occupied homes
DEFAULT_SOLAR_SHARE = 0.23
DEFAULT_GENERATOR_SHARE = 0.21
DEFAULT_SHOP_KWH_PER_YEAR = 25_000.0


@dataclass(frozen=True)
class LocalHouseholds:
    """What the inputs say of a community's customers. None stands for nothing."""

    vacant_share: float | None = None
    medical_share_of_occupied: float | None = None
    shops: float | None = None
    shop_kwh_per_year: float | None = None

    @classmethod
    def of(cls, local_data: Mapping[str, Any]) -> Self:
        """From a community's row of `find_conditions`. Earlier releases wrote none of these columns."""
        values = {field.name: local_data.get(field.name) for field in fields(cls)}
        return cls(**{name: value for name, value in values.items() if value is not None and isfinite(value)})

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


def customers_of(n_homes: int, local: LocalHouseholds, settings: SiteSettings) -> Customers:
    """What the study states wins, and the other groups share the homes that it leaves."""
    stated = settings.households
    room = 1 - sum(share or 0 for share in (stated.vacant_share, stated.medical_share, stated.well_share))
    vacant = _first(stated.vacant_share, min(_first(local.vacant_share, DEFAULT_VACANT_SHARE), room))
    room -= vacant * (stated.vacant_share is None)
    usual_medical = (1 - vacant) * _first(local.medical_share_of_occupied, DEFAULT_MEDICAL_SHARE)
    medical = _first(stated.medical_share, min(usual_medical, room))
    well = _first(stated.well_share, DEFAULT_WELL_SHARE * (1 - vacant - medical))
    shares = {"ordinary": max(1 - vacant - medical - well, 0), "well": well, "medical": medical}
    counts = {group: n_homes * share for group, share in (shares | {"vacant": vacant}).items()}
    return Customers(
        counts | {"shop": _first(settings.shops, local.shops, 0.0)},
        solar_share=_first(stated.solar_share, DEFAULT_SOLAR_SHARE),
        generator_share=_first(stated.generator_share, DEFAULT_GENERATOR_SHARE),
    )


def _first(*values: float | None) -> float:
    return next(value for value in values if value is not None)
