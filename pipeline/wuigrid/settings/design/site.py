"""The settings that one community is designed with, and which of them the others leave without effect."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import model_validator

from wuigrid.settings.base import LocalPath, Section, Weekday, refuse_unused, setting
from wuigrid.settings.clock import Clock
from wuigrid.settings.design.climate import Climate
from wuigrid.settings.design.equipment import Battery, Generator, Grid, Pv, Wind
from wuigrid.settings.design.finance import Finance
from wuigrid.settings.design.households import Households
from wuigrid.settings.design.island import Island
from wuigrid.settings.design.loads import Loads
from wuigrid.settings.design.options import Options, Ranges
from wuigrid.settings.design.outage_cost import OutageCost
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.settings.design.search import Search
from wuigrid.settings.design.tariff import EXPORT_PRICE_KEYS, TariffSettings
from wuigrid.settings.limits import MOST_KWH_PER_YEAR

# For each technology: the key that rules it out when 0 or empty, and other sections' keys that need it.
_RULED_OUT_BY = {
    "pv": ("max_kw", ["outages.smoke_dimming", "options.shaded_roof_share", "ranges.pv_price"]),
    "wind": ("max_turbines", ["ranges.wind_price"]),
    "battery": (
        "max_kwh",
        [
            *("outages.notice_h", "options.shaded_roof_share", "ranges.battery_price"),
            "options.portable_battery_usd_per_kwh",
        ],
    ),
    "generator": (
        "sizes_kw",
        [
            *("finance.fuel_escalation", "search.max_generator_hours", "options.home_generator_usd"),
            *("options.home_generator_usd_per_kw", "ranges.generator_price", "ranges.home_generator_price"),
            *("ranges.fuel_price", "options.portable_generator_usd_per_kw", "options.gasoline_usd_per_litre"),
        ],
    ),
}
_NEED_OUTAGES = [
    *("search.target_served_share", "search.fresh_shutoffs", "generator.refuel_every_h"),
    *("generator.availability", "generator.failure_to_start", "generator.mean_hours_to_failure"),
    *("pv.availability", "battery.availability", "ranges.outage_rate"),
]
_NEED_HEADROOM = ["island.swing_kw", "island.motor_start_kva", "battery.surge_ratio", "generator.surge_ratio"]
_OF_LEAVING_THE_GRID = [
    *("line_km", "line_usd_per_km", "departing_share"),
    *("own_wires_usd_per_m_year", "own_service_usd_per_home_year"),
]
_OF_PORTABLES = [
    *("portable_generator_usd_per_kw", "transfer_switch_usd"),
    *("gasoline_usd_per_litre", "portable_battery_usd_per_kwh"),
]
_OF_THE_COST_CURVE = [f"outage_cost.{key}" for key in OutageCost.model_fields if key != "scale"]
_NEED_EXPORTS = [f"tariff.{key}" for key in (*EXPORT_PRICE_KEYS, "cap_export_credit")]


class DesignSections(Section):
    """The sections that a study sets for all communities, and that any one of them may override."""

    climate: Climate = setting({}, "A warmer future.")
    loads: Loads = setting({}, "Electricity use of the homes.")
    households: Households = setting({}, "Who lives there.")
    outages: OutageSettings = setting({}, "When the grid is down.")
    outage_cost: OutageCost = setting({}, "What an outage costs those who suffer it.")
    tariff: TariffSettings = setting({}, "What the utility charges.")
    pv: Pv = setting({}, "Solar panels.")
    wind: Wind = setting({}, "Wind turbines.")
    battery: Battery = setting({}, "The battery.")
    generator: Generator = setting({}, "The generator and its fuel.")
    grid: Grid = setting({}, "The connection to the grid.")
    island: Island = setting({}, "What it takes to hold while the grid is down.")
    finance: Finance = setting({}, "Discounting and costs of the whole project.")
    search: Search = setting({}, "The search for designs.")
    ownership: Literal["separate", "single"] = setting(
        "separate",
        "Only homes with a `single` owner, as in a mobile-home park, may net their bills against one plant.",
        "Public Utilities Code section 218, second-hand; no legal advice",
    )
    options: Options = setting({}, "What a microgrid is compared with.")
    ranges: Ranges = setting({}, "How uncertain the costs are.")

    @model_validator(mode="after")
    def _trend_lies_in_its_range(self) -> Self:
        ends, trend = self.ranges.electricity_escalation, self.finance.electricity_escalation
        if ends and not ends[0] <= trend <= ends[1]:
            raise ValueError(
                f"ranges.electricity_escalation must have finance.electricity_escalation ({trend:g}) "
                "between its ends, and its low end first"
            )
        return self


class SiteSettings(DesignSections):
    """Everything that shapes one community's designs, apart from where it is."""

    shops: float | None = setting(
        None,
        "The number of shops and other businesses. "
        "Unset: what the footprints say, or else one for every 50 homes.",
        ge=0,
        le=1e6,
    )
    load_file: LocalPath | None = setting(None, "A year of metered load, used in place of simulated homes.")
    load_unit: Literal["kW", "kWh"] | None = setting(None, "Unit of `load_file`, if the file states none.")
    load_yearly_kwh: float | None = setting(
        None,
        "Scales `load_file` to this yearly use, as for one home's meter or fractions of a year.",
        gt=0,
        le=MOST_KWH_PER_YEAR,
    )
    load_clock: Clock = setting(
        "auto",
        "What the times of `load_file` show: `local` clock time, `standard` time, or a zone such as `utc`, "
        "`EST`, `UTC-8` or `America/Denver`. With `auto` the file decides.",
    )
    load_first_weekday: Weekday | None = setting(
        None, "The weekday of 1 January, for a `load_file` without a year. Unset: Sunday."
    )

    @model_validator(mode="after")
    def _options_have_their_file(self) -> Self:
        if not self.load_file:
            keys = ("load_unit", "load_yearly_kwh", "load_clock", "load_first_weekday")
            refuse_unused(self, keys, "without load_file")
        return self

    def with_keys(self, **sections: Mapping[str, Any]) -> Self:
        """A copy with these keys of these sections changed, unchecked."""
        changed = {name: getattr(self, name).model_copy(update=keys) for name, keys in sections.items()}
        return self.model_copy(update=changed)

    def for_design(self) -> Self:
        """A copy with the defaults for all that only values the designs, so that no search depends on it."""
        settings = self.with_keys(
            options=_defaults(Options, "allow", *_OF_PORTABLES),
            households=_defaults(Households, "medical_share", "well_share", "solar_share", "generator_share"),
            grid=_defaults(Grid, "controls_range_usd", *_OF_LEAVING_THE_GRID),
        )
        if self.grid.wires != "buried":
            settings = settings.with_keys(grid=_defaults(Grid, "wires", "burial_usd_per_m"))
        if not self.finance.include_lost_load:
            settings = settings.with_keys(finance=_defaults(Finance, "lost_load_usd_per_kwh"))
        return settings.model_copy(
            update={"ranges": Ranges(), "outage_cost": OutageCost(), "ownership": "separate"}
        )


def _defaults(section: type[Section], *keys: str) -> dict[str, Any]:
    """The values that these keys have when they are left out."""
    unset = section()
    return {key: getattr(unset, key) for key in keys}


def idle_in_any_design(settings: DesignSections, has_wind_map: bool) -> dict[str, str]:
    """Each `section.key` that can change no design, with the end of the sentence "It has no effect ..."."""
    idle: dict[str, str] = {}
    if not has_wind_map:
        idle["wind.map_shear"] = "without inputs.wind_map"
    if settings.loads.homes != "stock":
        idle["households.mobile_share"] = "unless loads.homes is stock"
    if settings.outages.model == "none":
        idle |= dict.fromkeys([*_NEED_OUTAGES, *_NEED_HEADROOM], "while outages.model is none")
    if settings.island.load_control:
        idle |= dict.fromkeys(_NEED_HEADROOM, "with island.load_control")
    else:
        idle["island.load_control_usd_per_home"] = "without island.load_control"
    if not settings.battery.offers_modules:
        idle["battery.module_setup_usd"] = "beside your own battery prices, without battery.module_usd"
    if settings.finance.values_by_the_kwh:
        idle |= dict.fromkeys(_OF_THE_COST_CURVE, "beside finance.lost_load_usd_per_kwh, which replaces it")
    if not settings.grid.line_km:
        idle["ranges.line_price"] = "without grid.line_km"
    if settings.grid.export_limit_kw == 0:
        idle |= dict.fromkeys(_NEED_EXPORTS, "while grid.export_limit_kw is 0")
        if settings.tariff.has_own_charges:
            idle["tariff.utility"] = "beside your own prices while grid.export_limit_kw is 0"
    return idle


def idle_keys(settings: DesignSections, has_wind_map: bool) -> dict[str, str]:
    """Those, and the keys of a technology that the search may not use."""
    idle = idle_in_any_design(settings, has_wind_map)
    for name, (limit, dependants) in _RULED_OUT_BY.items():
        section = getattr(settings, name)
        if getattr(section, limit) in (0, []):
            own = [f"{name}.{key}" for key in type(section).model_fields if key != limit]
            idle |= dict.fromkeys([*own, *dependants], f"while {name}.{limit} rules the technology out")
    return idle


def refuse_idle(given: Mapping[str, Any], idle: Mapping[str, str], prefix: str = "") -> None:
    """Raise ValueError if the sections `given` set a key that is `idle`."""
    for dotted, when in idle.items():
        section, key = dotted.split(".")
        if dict(given.get(section) or {}).get(key) is not None:
            raise ValueError(f"{prefix}{dotted} has no effect {when}. Remove it")
