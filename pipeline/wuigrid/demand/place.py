"""What a community's load depends on, apart from its station and its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import isfinite
from typing import Any, Self


@dataclass(frozen=True)
class Homes:
    """A community's homes of one kind: their share of all, and their typical floor area."""

    kind: str
    share: float
    floor_m2: float


# RECS 2020, California. Shares are of the 107 detached and mobile homes outside urban areas, and floor
# areas of all such homes.
USUAL_MOBILE_SHARE = 0.10
USUAL_HOMES = (
    Homes("older", 0.41, 162.0),
    Homes("newer", 0.49, 205.0),
    Homes("manufactured", USUAL_MOBILE_SHARE, 105.0),
)
NEWER_FROM_YEAR = 1980  # California's first energy code took effect in 1978
# Use grows as floor area to this power (RECS 2015, detached homes of dry California).
AREA_EXPONENT = 0.4


@dataclass(frozen=True)
class Place:
    """`shift_c` moves the station's weather, and `billed_kwh` is one home's use, both month by month."""

    n_homes: int
    homes: tuple[Homes, ...] = USUAL_HOMES
    shift_c: tuple[float, ...] = (0.0,) * 12
    elevation_m: float | None = None
    billed_kwh: tuple[float, ...] | None = None
    seed: int = 0
    rain_mm: float | None = None  # a year; in California alone, where it tells the forests from the towns
    warming_c: float = 0.0  # the part of `shift_c` that is yet to come
    vacant_share: float | None = None
    on_close_rungs: bool = False  # its stock homes were run as the prototype is, by an earlier version

    @property
    def unwarmed(self) -> Self:
        """In the climate that its bills, or any other known use, are from."""
        return replace(self, shift_c=tuple(c - self.warming_c for c in self.shift_c), warming_c=0.0)

    def with_mobile_share(self, mobile_share: float) -> Self:
        """With this share of manufactured homes. The other kinds keep their proportions."""
        built = {homes.kind: homes.share for homes in self.homes if homes.kind != "manufactured"}
        if not any(built.values()):
            built = {homes.kind: homes.share for homes in USUAL_HOMES if homes.kind in built}
        shares = {kind: (1 - mobile_share) * share / sum(built.values()) for kind, share in built.items()}
        shares["manufactured"] = mobile_share
        return replace(self, homes=tuple(replace(homes, share=shares[homes.kind]) for homes in self.homes))

    @classmethod
    def of(cls, row: Mapping[str, Any], shift_c: Sequence[float], seed: int, warming_c: float = 0.0) -> Self:
        """From a community's conditions. Whatever the row lacks, but for `n_homes`, takes its default."""

        def known(column: str, default: Any = None) -> Any:
            value = row.get(column)
            return float(value) if value is not None and isfinite(value) else default

        homes = tuple(
            Homes(
                usual.kind,
                known(f"{usual.kind}_share", usual.share),
                known(f"{usual.kind}_floor_m2", usual.floor_m2),
            )
            for usual in USUAL_HOMES
        )
        billed_kwh = tuple(known(f"billed_kwh_{month:02}", 0.0) for month in range(1, 13))
        return cls(
            int(row["n_homes"]),
            homes,
            tuple(map(float, shift_c)),
            known("elevation_m"),
            billed_kwh if min(billed_kwh) > 0 else None,
            seed,
            known("rain_mm") if row.get("in_california") else None,
            warming_c,
            known("vacant_share"),
        )
