"""Settings of the coverage method (Abdolmohammadi et al. 2024)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wuigrid.settings.base import ASSUMPTION, Share, refuse_repeats, refuse_unused, setting
from wuigrid.settings.facility.method import MOST_CASES, MOST_SYSTEMS, Chance, Method, Named
from wuigrid.settings.limits import (
    MOST_CO2_KG_PER_UNIT,
    MOST_HOURS,
    MOST_KW,
    MOST_KWH,
    MOST_M2,
    MOST_STORED,
    MOST_USD,
    MOST_USD_PER_KWH_OR_LITRE,
    Ceiling,
    ListedNumber,
)

_PAPER = "Abdolmohammadi et al. 2024"
CoverageKind = Literal["generator", "battery", "pv_battery", "fuel_cell"]
_YearlyHours = Annotated[ListedNumber, Field(gt=0, le=MOST_HOURS)]
_Prices = Annotated[list[Annotated[ListedNumber, Field(gt=0, le=MOST_USD)]], Field(max_length=MOST_CASES)]
STORAGE_KEY = {
    "generator": "tank_gallons",
    "battery": "battery_kwh",
    "pv_battery": "battery_kwh",
    "fuel_cell": "hydrogen_kg",
}
COVERAGE_TECHNOLOGIES = {
    "generator": ("gasoline_generator",),
    "battery": ("cabinet_battery",),
    "pv_battery": ("cabinet_battery", "pole_pv"),
    "fuel_cell": ("cabinet_fuel_cell",),
}
_PV_KEYS = {
    *("shading", "net_metering"),
    *("electricity_usd_per_kwh", "surplus_usd_per_kwh", "grid_co2_kg_per_kwh"),
}
_PV_SIZING_KEYS = {"max_pv_m2", "shading_cases"}
_REFUELLING_KEYS = {"refuelling_outage_hours", "refuelling_usd"}


class CoverageSystem(Named):
    """A system to evaluate."""

    kind: CoverageKind = setting(..., "Which of the four systems it is.")
    power_kw: float = setting(..., "Rating of the generator, inverter or fuel cell.", gt=0, le=MOST_KW)
    tank_gallons: float | None = setting(None, "A generator's tank.", gt=0, le=MOST_STORED)
    battery_kwh: float | None = setting(None, "Capacity of the battery.", gt=0, le=MOST_KWH)
    hydrogen_kg: float | None = setting(None, "A fuel cell's tanks.", gt=0, le=MOST_STORED)
    pv_m2: float | None = setting(None, "Area of the panels of a `pv_battery`.", gt=0, le=MOST_M2)

    @model_validator(mode="after")
    def _sizes_fit_the_kind(self) -> Self:
        needed = {STORAGE_KEY[self.kind]} | ({"pv_m2"} if self.kind == "pv_battery" else set())
        for key in sorted(needed):
            if getattr(self, key) is None:
                raise ValueError(f"a {self.kind} needs {key}")
        refuse_unused(self, {"pv_m2", *STORAGE_KEY.values()} - needed, f"for a {self.kind}")
        return self


class Coverage(Method):
    """Four small systems, each sized to carry the load through a share of all outages."""

    given: list[CoverageSystem] = setting([], "Systems to evaluate.", max_length=MOST_SYSTEMS)
    systems: list[CoverageKind] | None = setting(
        None,
        "Systems to size. Unset, all four; `pv_battery` only if there is weather.",
        min_length=1,
        max_length=MOST_CASES,
    )
    targets: list[Chance] = setting(
        [0.9, 0.99], "Shares of outages to cover.", _PAPER, min_length=1, max_length=MOST_CASES
    )
    sampled_outages: int = setting(10_000, "Outages to size on.", _PAPER, ge=100, le=200_000)
    years: int = setting(10, "Length of the project.", _PAPER, ge=1, le=100)
    max_pv_m2: Ceiling | None = setting(
        None, "Room for panels. Unset, three times the area that makes the year's use.", ASSUMPTION, gt=0
    )
    shading: Share = setting(0.0, "Share of sunshine that the site's panels lose to shade.", lt=1)
    shading_cases: list[Chance] = setting(
        [0.25, 0.5, 0.75], "Other shares of shade to compare.", _PAPER, max_length=MOST_CASES
    )
    net_metering: bool = setting(
        True, "Exports offset the year's use one for one. If false, all exports earn the surplus price."
    )
    electricity_usd_per_kwh: float = setting(
        0.34, "Price of grid electricity.", _PAPER, ge=0, le=MOST_USD_PER_KWH_OR_LITRE
    )
    surplus_usd_per_kwh: float = setting(
        0.031, "What surplus electricity earns.", _PAPER, ge=0, le=MOST_USD_PER_KWH_OR_LITRE
    )
    grid_co2_kg_per_kwh: float = setting(
        0.365, "Warming that a kWh from the panels avoids.", _PAPER, ge=0, le=MOST_CO2_KG_PER_UNIT
    )
    refuelling_outage_hours: list[_YearlyHours] = setting(
        [100, 200, 300, 400, 500],
        "Yearly outage hours for which tank size is set against refuelling.",
        _PAPER,
        max_length=MOST_CASES,
    )
    refuelling_usd: dict[Literal["generator", "fuel_cell"], _Prices] = setting(
        {"generator": [16, 40, 80], "fuel_cell": [50, 200, 400]},
        f"Up to {MOST_CASES} prices of one refuelling visit.",
        _PAPER,
    )

    def sizing_keys(self) -> set[str]:
        return {"systems", "targets", *_PV_SIZING_KEYS, *_REFUELLING_KEYS}

    def sized_kinds(self, has_weather: bool) -> list[str]:
        unless_named = [kind for kind in STORAGE_KEY if has_weather or kind != "pv_battery"]
        return list(self.systems or unless_named) if self.size else []

    def technologies(self, has_weather: bool) -> set[str]:
        kinds = {*self.sized_kinds(has_weather), *(system.kind for system in self.given)}
        return {name for kind in kinds for name in COVERAGE_TECHNOLOGIES[kind]}

    def idle_figures(self, name: str, has_weather: bool) -> dict[str, str]:
        if any(name in COVERAGE_TECHNOLOGIES[kind] for kind in self.sized_kinds(has_weather)):
            return {}
        return dict.fromkeys(("kw_step", "unit_step"), "unless it is sized")

    @model_validator(mode="after")
    def _lists_make_sense(self) -> Self:
        refuse_repeats(self.systems or [], "systems")
        refuse_repeats(self.targets, "targets")
        return self

    def refuse_keys_of_other_systems(self, has_weather: bool) -> None:
        sized = self.sized_kinds(has_weather)
        if "pole_pv" not in self.technologies(has_weather):
            refuse_unused(self, _PV_KEYS | _PV_SIZING_KEYS, "without PV")
        if "pv_battery" not in sized:
            refuse_unused(self, _PV_SIZING_KEYS, "unless pv_battery is sized")
        if not any(prices and kind in sized for kind, prices in self.refuelling_usd.items()):
            refuse_unused(self, {"refuelling_outage_hours"}, "without a sized system that is refuelled")
        if unsized := set(self.refuelling_usd).difference(sized):
            refuse_unused(self, {"refuelling_usd"}, f"for the {min(unsized)}, which is not sized")
