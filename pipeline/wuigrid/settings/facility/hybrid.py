"""Settings of the stochastic hybrid method (Schweiger and Macdonald)."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from wuigrid.settings.base import ASSUMPTION, Section, Share, refuse_repeats, refuse_unused, setting
from wuigrid.settings.facility.method import MOST_CASES, MOST_SYSTEMS, Method, Named
from wuigrid.settings.limits import MOST_HOURS, MOST_KW, MOST_KWH, MOST_MULTIPLE, Ceiling, ListedNumber

MOST_STEPS = 400_000  # the linear program takes over 10 kB for each, with every candidate
_PAPER = "Schweiger and Macdonald"
Store = Literal[
    "diesel", "biofuel", "ammonia", "hydrogen", "methanol", "lithium_ion", "iron_air", "aluminium_air"
]
Candidate = Literal[Store, "pv"]
FUELS = ("diesel", "biofuel", "ammonia", "hydrogen", "methanol")
RECHARGEABLE = ("lithium_ion", "iron_air")
Aspect = Literal["technical", "physical", "maintenance", "safety", "environment", "economic"]
_Kw = Annotated[ListedNumber, Field(ge=0, le=MOST_KW)]
_Kwh = Annotated[ListedNumber, Field(ge=0, le=MOST_KWH)]
_OutageHours = Annotated[float, Field(ge=0.25, le=720, multiple_of=0.25)]
_NEEDED_FOR = {
    "pv_cost": ({"pv"}, "unless pv is a candidate"),
    "max_pv_m2": ({"pv"}, "unless pv is a candidate"),
    "deliveries": (set(get_args(Store)).difference(RECHARGEABLE), "without a fuel or a primary battery"),
}


class Deliveries(Section):
    """Fuel and primary batteries bought during an outage."""

    interval_h: float = setting(
        24, "Hours between deliveries.", _PAPER, ge=0.25, le=MOST_HOURS, multiple_of=0.25
    )
    price_factor: float = setting(
        1.43, "Emergency price over the normal one.", _PAPER, ge=1, le=MOST_MULTIPLE
    )
    volume_m3: Ceiling | None = setting(
        None, "The most of each fuel that one delivery brings; a truck holds 12.5. Unset, no limit.", gt=0
    )


class Shifting(Section):
    """Load that may be served earlier or later in the same outage."""

    share: Share = setting(..., "Share of the load that can move.", gt=0)
    hours: float = setting(..., "How far it can move, either way.", ge=0.25, le=MOST_HOURS, multiple_of=0.25)


class Conditions(Section):
    """What a system is sized under. In a case, a key that is unset stays as it is in the main run."""

    candidates: list[Candidate] | None = setting(
        None,
        "Technologies to choose from. Unset, all nine; `pv` only if there is weather.",
        min_length=1,
        max_length=MOST_CASES,
    )
    max_co2_kg_per_year: Ceiling | None = setting(None, "Cap on expected yearly emissions.", ge=0)
    deliveries: Deliveries | None = setting(None, "Emergency deliveries. Unset, there are none.")
    shifting: Shifting | None = setting(None, "Load shifting. Unset, there is none.")
    pv_cost: Literal["full", "pro_rata"] | None = setting(
        None, "`pro_rata` charges PV only for the share of time that the grid is down. Unset, `full`."
    )
    max_pv_m2: Ceiling | None = setting(None, "Room for panels. Unset, no limit.", gt=0)
    load_swing: float | None = setting(
        None,
        "Multiply the load's swings about its mean by this: 0 makes it flat. Yearly use stays.",
        ge=0,
        le=MOST_MULTIPLE,
    )


class Case(Conditions, Named):
    """The same facility sized under other conditions."""


class HybridSystem(Named):
    """A system to evaluate."""

    power_kw: dict[Candidate, _Kw] = setting(..., "Rating of each technology.", min_length=1)
    storage_kwh: dict[Store, _Kwh] = setting(
        ..., "Energy that each holds, before conversion: a litre of diesel is 10.6 kWh."
    )

    @model_validator(mode="after")
    def _power_comes_with_storage(self) -> Self:
        if halves := (set(self.power_kw) - {"pv"}) ^ set(self.storage_kwh):
            raise ValueError(f"{min(halves)} needs both power_kw and storage_kwh")
        return self


class Hybrid(Conditions, Method):
    """The cheapest mix of generators, fuel cells, batteries and PV that serves every outage."""

    given: list[HybridSystem] = setting([], "Systems to evaluate.", max_length=MOST_SYSTEMS)
    min_rating: dict[Aspect, Literal["adequate", "high"]] = setting(
        {}, "Drop candidates that the paper rates lower than this, as in `{safety: adequate}`."
    )
    sampled_outages: int = setting(
        400, "Outages to draw. The system must serve them all.", ASSUMPTION, ge=1, le=200_000
    )
    representative_outages: int = setting(
        20,
        f"Outages that stand for them all. They may have {MOST_STEPS:,} steps in all, of 15 minutes or more.",
        _PAPER,
        ge=1,
        le=2000,
    )
    keep_extremes: bool = setting(
        True, "Put the hardest outages among the representative ones, and add any that fail."
    )
    checked_outages: int = setting(
        200, "Fresh outages on which each system of the summary is then run.", ASSUMPTION, ge=1, le=100_000
    )
    emission_cuts: list[Share] | None = setting(
        None,
        "Cuts of the cheapest system's emissions to size for. Unset, those of 20, 40, 60, 80, 90 and 95% "
        "that can be met.",
        max_length=MOST_CASES,
    )
    compare_alone: bool = setting(True, "Also size each candidate alone.")
    longest_outages_h: list[_OutageHours] = setting(
        [],
        "Size the mix, each case and each candidate alone again for a longest outage of each of these "
        "lengths (the paper's Fig. 8), in quarter hours up to 720 h. Writes the tables `outage_lengths`, "
        "`outage_lengths_alone` and `break_even`.",
        max_length=30,
    )
    cases: list[Case] = setting([], "Other conditions to size under.", max_length=MOST_CASES)

    def sizing_keys(self) -> set[str]:
        sweeps = {"emission_cuts", "compare_alone", "longest_outages_h", "cases"}
        return {"candidates", "min_rating", "max_co2_kg_per_year", "max_pv_m2", *sweeps}

    def conditions(self, has_weather: bool, case: Case | None = None) -> Conditions:
        """The main run's conditions or a case's, with the candidates spelled out."""
        values = {key: getattr(self, key) for key in Conditions.model_fields}
        if case:
            values |= {key: getattr(case, key) for key in values if getattr(case, key) is not None}
        values["candidates"] = values["candidates"] or list(get_args(Candidate if has_weather else Store))
        return Conditions(**values)

    def technologies(self, has_weather: bool) -> set[str]:
        runs = [self.conditions(has_weather, case) for case in (None, *self.cases)] if self.size else []
        given = {name for system in self.given for name in system.power_kw}
        return {*given, *(name for run in runs for name in run.candidates or [])}

    def idle_figures(self, name: str, has_weather: bool) -> dict[str, str]:
        runs, idle = (self, *self.cases), {}
        if name not in FUELS and not any(run.deliveries and run.deliveries.volume_m3 for run in runs):
            idle["units_per_m3"] = "without deliveries.volume_m3"
        if not any(run.max_pv_m2 for run in runs):
            idle["m2_per_kw"] = "without max_pv_m2"
        return idle

    @model_validator(mode="after")
    def _lists_make_sense(self) -> Self:
        refuse_repeats((case.name for case in self.cases), "cases")
        runs: list[Conditions] = [self, *self.cases]
        for run in runs:
            refuse_repeats(run.candidates or [], "candidates")
        if self.representative_outages > self.sampled_outages:
            raise ValueError("representative_outages is more than sampled_outages. Raise the latter")
        return self

    def refuse_conditions_without_use(self, has_weather: bool, load_is_flat: bool) -> None:
        """A case's key must matter to that case, and the main run's to some run that inherits it."""

        def sized_under(case: Case | None) -> set[str]:
            return set(self.conditions(has_weather, case).candidates or []) if self.size else set()

        given = {name for system in self.given for name in system.power_kw}
        for case in (None, *self.cases):
            section, where = case or self, f" in case {case.name}" if case else ""
            for key, (needed, when) in _NEEDED_FOR.items():
                heirs = [] if case else [other for other in self.cases if getattr(other, key) is None]
                present = sized_under(case).union(*map(sized_under, heirs))
                if not case and key != "max_pv_m2":
                    present |= given
                if not needed & present:
                    refuse_unused(section, {key}, when + where)
            if load_is_flat:
                refuse_unused(section, {"load_swing"}, f"on a constant load{where}")
