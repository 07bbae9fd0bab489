"""Settings of the resilience index method (Azinfar)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wuigrid.settings.base import ASSUMPTION, Section, Share, refuse_unused, setting
from wuigrid.settings.facility.method import MOST_CASES, MOST_SYSTEMS, Method, Named
from wuigrid.settings.limits import (
    MOST_HOURS,
    MOST_KW,
    MOST_KWH,
    MOST_KWH_PER_YEAR,
    MOST_STORED,
    MOST_USD_PER_KWH_OR_LITRE,
    ListedNumber,
)

_THESIS = "Azinfar, MSc thesis"
_FUEL_KEYS = {"stored_share", "stored_h", "tank_litres"}
_KEYS_OF_KIND = {"generator": _FUEL_KEYS | {"run_h"}, "battery": {"battery_kwh"}, "pv": set()}
TECHNOLOGY_OF_KIND = {"generator": "standby_diesel", "battery": "standby_battery", "pv": "field_pv"}
_PvKw = Annotated[ListedNumber, Field(gt=0, le=MOST_KW)]
_PV_KEYS = {"electricity_usd_per_kwh", "surplus_usd_per_kwh", "years"}


class BackupSource(Section):
    """A generator with one of `stored_share`, `stored_h` and `tank_litres`; a battery; or panels."""

    kind: Literal["generator", "battery", "pv"] = setting("generator", "What it is.")
    power_kw: float = setting(..., "Its rating.", gt=0, le=MOST_KW)
    power_chance: Share | None = setting(
        None,
        "Chance that it delivers (PFL). Unset, that of its technology: 75% for a generator, as for the "
        "thesis's 30-year-old sets. A new one has 98.6%.",
    )
    run_h: float | None = setting(
        None,
        "How long a generator can run if refuelled. Unset, the disruption, or longer if its fuel lasts.",
        gt=0,
        le=MOST_HOURS,
    )
    stored_share: Share | None = setting(None, "Share of the fuel for `run_h` that is on site.")
    stored_h: float | None = setting(None, "Hours of fuel on site.", ge=0, le=MOST_HOURS)
    tank_litres: float | None = setting(None, "Diesel on site.", ge=0, le=MOST_STORED)
    battery_kwh: float | None = setting(None, "Capacity of a battery.", gt=0, le=MOST_KWH)

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        sizes = set().union(*_KEYS_OF_KIND.values())
        refuse_unused(self, sizes - _KEYS_OF_KIND[self.kind], f"for a {self.kind}")
        if self.kind == "generator" and sum(getattr(self, key) is not None for key in _FUEL_KEYS) != 1:
            raise ValueError("a generator needs exactly one of stored_share, stored_h and tank_litres")
        if self.kind == "battery" and self.battery_kwh is None:
            raise ValueError("a battery needs battery_kwh")
        return self


class ResilienceSystem(Named):
    """A system to evaluate. If it has PV, that and its batteries are also valued as an investment."""

    sources: list[BackupSource] = setting(
        ..., "Its sources, in the order they are used.", min_length=1, max_length=MOST_CASES
    )
    critical_kw: float | None = setting(
        None, "Its own mean critical load, in place of the facility's.", gt=0, le=MOST_KW
    )
    yearly_kwh: float | None = setting(
        None, "Its own yearly use, which PV offsets, in place of the facility's.", gt=0, le=MOST_KWH_PER_YEAR
    )
    add_pv_kw: list[_PvKw] | None = setting(
        None, "Its own sizes of PV to add, in place of the method's.", max_length=MOST_CASES
    )

    @property
    def has_pv(self) -> bool:
        return any(source.kind == "pv" for source in self.sources)


class ResilienceIndex(Method):
    """The share of critical load that backup power carries, times the share of the disruption it lasts."""

    given: list[ResilienceSystem] = setting([], "Systems to evaluate.", max_length=MOST_SYSTEMS)
    disruption_h: float | None = setting(
        None, "Length of the disruption (TD). Unset, that which 99% of outages do not exceed.", gt=0, le=2000
    )
    refuel_chance: Share = setting(0.9, "Chance that fuel arrives during the disruption.", _THESIS)
    first_delivery_h: int = setting(
        24,
        "Hours until fuel can first arrive. A sized tank lasts at least this long, and the hour-by-hour "
        "index counts the wait.",
        "assumption: the shorter of Schweiger and Macdonald's intervals",
        ge=1,
        le=2000,
    )
    target_index: Share = setting(
        0.95,
        "The index to size a generator and tank for. The generator is rated as new, by a study's default "
        "`generator.availability` and `failure_to_start`, unless you set "
        "`technologies.standby_diesel.power_chance`.",
        ASSUMPTION,
        gt=0,
    )
    add_pv_kw: list[_PvKw] = setting(
        [], "Sizes of PV to add to each system, one at a time.", max_length=MOST_CASES
    )
    electricity_usd_per_kwh: float = setting(
        0.34, "Price that PV avoids.", "Abdolmohammadi et al. 2024", ge=0, le=MOST_USD_PER_KWH_OR_LITRE
    )
    surplus_usd_per_kwh: float = setting(
        0.031, "What exports earn.", "Abdolmohammadi et al. 2024", ge=0, le=MOST_USD_PER_KWH_OR_LITRE
    )
    years: int = setting(25, "Years over which PV is valued.", "REopt.jl 0.56.4", ge=1, le=100)
    sampled_outages: int = setting(
        4000, "Disruptions for the hour-by-hour index.", ASSUMPTION, ge=100, le=200_000
    )

    def sizing_keys(self) -> set[str]:
        return {"target_index"}

    def pv_added_to(self, system: ResilienceSystem) -> list[float]:
        return self.add_pv_kw if system.add_pv_kw is None else system.add_pv_kw

    @property
    def adds_pv(self) -> bool:
        return bool(self.size and self.add_pv_kw) or any(map(self.pv_added_to, self.given))

    def technologies(self, has_weather: bool) -> set[str]:
        used = {TECHNOLOGY_OF_KIND[source.kind] for system in self.given for source in system.sources}
        return used | self._added_technologies

    def idle_figures(self, name: str, has_weather: bool) -> dict[str, str]:
        sources = [source for system in self.given for source in system.sources]
        left_to_it = {TECHNOLOGY_OF_KIND[source.kind] for source in sources if source.power_chance is None}
        if name in left_to_it | self._added_technologies:
            return {}
        return {"power_chance": "when every source gives its own"}

    @property
    def _added_technologies(self) -> set[str]:
        return {name for name, added in (("standby_diesel", self.size), ("field_pv", self.adds_pv)) if added}

    @model_validator(mode="after")
    def _keys_have_their_source(self) -> Self:
        if not self.size and all(system.add_pv_kw is not None for system in self.given):
            refuse_unused(self, {"add_pv_kw"}, "when every system has its own")
        if "field_pv" not in self.technologies(has_weather=True):
            refuse_unused(self, _PV_KEYS, "without add_pv_kw")
        for system in self.given:
            if not self.pv_added_to(system) and not system.has_pv:
                refuse_unused(system, {"yearly_kwh"}, f"on {system.name} without add_pv_kw")
        if "standby_diesel" not in self.technologies(has_weather=True):
            refuse_unused(self, {"refuel_chance", "first_delivery_h"}, "without a generator")
        if not self.refuel_chance:
            refuse_unused(self, {"first_delivery_h"}, "when refuel_chance is 0")
        return self
