"""The facility file: a load, weather and outages, and the prices or the method to size its backup by."""

import re
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from wuigrid.settings.base import LocalPath, Rate, Section, changed_keys, refuse_unused, setting
from wuigrid.settings.design.equipment import Battery, Generator, Pv
from wuigrid.settings.design.finance import Finance
from wuigrid.settings.design.island import Island
from wuigrid.settings.design.options import Ranges
from wuigrid.settings.design.outages import OutageSettings, model_beside_records
from wuigrid.settings.design.renewables import SolarModel
from wuigrid.settings.design.site import SiteSettings, idle_keys
from wuigrid.settings.design.tariff import TariffSettings
from wuigrid.settings.facility.choice import Choice, Existing
from wuigrid.settings.facility.coverage import Coverage
from wuigrid.settings.facility.hybrid import Hybrid
from wuigrid.settings.facility.load import FacilityLoad
from wuigrid.settings.facility.position import Position
from wuigrid.settings.facility.resilience import ResilienceIndex
from wuigrid.settings.facility.supply import SupplyProbability
from wuigrid.settings.limits import MOST_USD, ListedNumber

METHODS = ("coverage", "hybrid", "supply_probability", "resilience")
_DISCOUNT = Finance.model_fields["discount_rate"]
AS_IN_A_STUDY = ("tariff", "battery", "generator", "island", "finance", "ranges")
OF_COMMUNITIES_ALONE = (
    *("tariff.applies_to", "finance.lost_load_usd_per_kwh", "finance.include_lost_load"),
    *("ranges.wind_price", "ranges.home_generator_price", "ranges.line_price", "ranges.burial_chance"),
)
_Figure = Annotated[ListedNumber, Field(ge=0, le=MOST_USD)]
_OF_ONE_FUEL = {"fuel_usd_per_litre", "fuel_curve", "co2_kg_per_litre"}


class Facility(Section):
    """One critical facility."""

    name: str = setting(..., "Names the results folder.", coerce_numbers_to_str=True)
    method: Literal["coverage", "hybrid", "supply_probability", "resilience"] | None = setting(
        None, "Leave it out to learn what to buy. Each paper's method has its settings under its name."
    )
    position: Position | None = setting(
        None,
        "In a study it puts the facility on the map. Without a `method`, the weather, outages and tariff "
        "that the file leaves out are then the place's.",
    )
    load: FacilityLoad | None = setting(None, "What it draws. Needed unless each priority has its own load.")
    weather: Annotated[Literal["bundled"] | LocalPath, Field(union_mode="left_to_right")] | None = setting(
        None,
        "An EPW, NSRDB or TMY3 file, for PV, fire weather and a meter's time zone. "
        "`bundled` is San Francisco's.",
    )
    outages: OutageSettings = setting(OutageSettings(), "As in a study.")
    pv: Pv = setting(Pv(), "As in a study, but `max_kw` is at most 1.5 times yearly use unless you set it.")
    existing: Existing = setting(Existing, "Without a `method`: what it owns already.")
    choice: Choice = setting(Choice, "Without a `method`: the targets, and a facility's own prices.")
    tariff: TariffSettings = setting(TariffSettings(), "As in a study. The default is a household's plan.")
    battery: Battery = setting(Battery(), "As in a study, but `max_kwh` is enough for the longest outages.")
    generator: Generator = setting(
        Generator(), "As in a study. `tank_hours` is the least; a fuel's own figures are those of `fuel`."
    )
    island: Island = setting(
        Island(), "As in a study, but the default swing and motor shrink to fit a small or constant load."
    )
    finance: Finance = setting(Finance(), "As in a study.")
    ranges: Ranges = setting(Ranges(), "As in a study.")
    discount_rate: Rate = setting(
        _DISCOUNT.default, "Real discount rate.", "as finance.discount_rate of a study", ge=0, lt=1
    )
    technologies: dict[str, Annotated[dict[str, _Figure], Field(max_length=100)]] = setting(
        {},
        "Your own figures for `resources/backup_technologies.yaml`, as in `{diesel: {fuel_price: 0.12}}`.",
        max_length=100,
    )
    seed: int = setting(1, "Seed of the sampled outages and of the search.", ge=0, lt=2**32)
    coverage: Coverage = setting(Coverage, "Settings of method `coverage`.")
    hybrid: Hybrid = setting(Hybrid, "Settings of method `hybrid`.")
    supply_probability: SupplyProbability = setting(
        SupplyProbability, "Settings of method `supply_probability`."
    )
    resilience: ResilienceIndex = setting(ResilienceIndex, "Settings of method `resilience`.")

    @property
    def technology_names(self) -> set[str]:
        """The rows of the technology table that this run uses."""
        return getattr(self, self.method).technologies(self.weather is not None) if self.method else set()

    @property
    def takes_from_place(self) -> bool:
        return self.position is not None and self.method is None

    @property
    def whereabouts(self) -> dict[str, Any]:
        """All that finding its place depends on."""
        years = [self.outages.first_year, self.outages.last_year] if self.outages.model == "local" else None
        return {
            "name": self.name,
            **dict(self.position or ()),
            "years": years,
            "has_weather": bool(self.weather),
        }

    @property
    def site_settings(self) -> SiteSettings:
        """As a site with one meter, for the communities' simulator."""
        sections = {name: getattr(self, name) for name in ("outages", "pv", *AS_IN_A_STUDY)}
        sections["tariff"] = self.tariff.model_copy(update={"applies_to": "community"})
        if "discount_rate" in changed_keys(self):
            sections["finance"] = self.finance.model_copy(update={"discount_rate": self.discount_rate})
        return SiteSettings(**sections)

    @property
    def uses_sun(self) -> bool:
        if self.method is None:
            has_weather = self.weather is not None or self.takes_from_place
            return bool(self.existing.pv_kw or (has_weather and self.pv.max_kw != 0))
        return bool(
            {"pv", "pole_pv", "field_pv"} & self.technology_names or self.supply_probability.existing_pv_kw
        )

    @property
    def uses_weather(self) -> bool:
        """It also gives a meter its time zone, a generator its altitude, and rules of thumb their sun."""
        sizes_by_rule = self.method is None or (self.method == "resilience" and self.resilience.size)
        return self.uses_sun or self.outages.on_fire_weather or sizes_by_rule or bool(self._meter_files)

    @property
    def _meter_files(self) -> list[Path]:
        loads = [self.load, *(priority.load for priority in self.supply_probability.priorities)]
        return [load.file for load in loads if load and load.file]

    @property
    def files(self) -> list[Path]:
        """Every file of the user's that this run reads."""
        weather = [self.weather] if isinstance(self.weather, Path) else []
        prices = [path for path in (self.tariff.urdb, self.tariff.export_file) if path]
        return [*weather, *self.outages.files, *self._meter_files, *prices]

    @model_validator(mode="before")
    @classmethod
    def _a_position_chooses_the_outage_model(cls, given: Any) -> Any:
        """Settled here, since a full dump cannot tell a stated psps from the default."""
        placed = isinstance(given, dict) and given.get("position") and not given.get("method")
        if placed and isinstance(outages := given.get("outages") or {}, dict):
            return given | {"outages": outages | {"model": model_beside_records(outages)}}
        return given

    @field_validator("name")
    @classmethod
    def _can_name_a_folder(cls, name: str) -> str:
        name = unicodedata.normalize("NFC", name)  # a Mac may save an accent apart from its letter
        if not re.fullmatch(r"\w[\w .-]{0,99}", name):
            raise ValueError(
                f"{name!r} cannot name a folder. Use up to 100 letters, digits, spaces, '_', '-' and '.', "
                "starting with a letter or digit"
            )
        return name

    @model_validator(mode="after")
    def _sections_fit_the_method(self) -> Self:
        if self.method is None:
            refuse_unused(self, {*METHODS, "technologies"}, "without its method")
            return self
        when = f"with method {self.method}"
        refuse_unused(self, {*METHODS, *AS_IN_A_STUDY, "existing", "choice"} - {self.method}, when)
        for key in changed_keys(self.pv) - SolarModel.model_fields.keys():
            raise ValueError(f"pv.{key} has no effect {when}, which takes it from technologies. Remove it")
        if unused := set(self.technologies) - self.technology_names:
            used = ", ".join(sorted(self.technology_names))
            raise ValueError(f"technologies.{min(unused)} is not used by this run, which uses {used}")
        return self

    @model_validator(mode="after")
    def _has_a_load(self) -> Self:
        by_share = any(priority.share for priority in self.supply_probability.priorities)
        if by_share and self.load is None:
            raise ValueError("load is missing. Give, for example, load: {kw: 5} or load: {file: meter.csv}")
        if not by_share:
            refuse_unused(self, {"load"}, "when every priority has its own")
        return self

    @model_validator(mode="after")
    def _outages_fit_a_facility(self) -> Self:
        if self.outages.model == "none":
            raise ValueError("outages.model none leaves nothing to size for. Choose another model")
        if self.outages.model == "local" and not self.takes_from_place:
            raise ValueError(
                "outages.model local needs a position and no method. Or use history, with its circuit"
            )
        if self.method is None:
            return self
        refuse_unused(self.outages, {"notice_h"}, "for a facility, whose storage is always full")
        if self.outages.model == "season":
            when = "when the outages are fixed windows"
            for section in (self.coverage, self.hybrid, self.supply_probability):
                refuse_unused(section, {"sampled_outages", "checked_outages"}, when)
            if self.method == "coverage":
                refuse_unused(self, {"seed"}, when)
        if not self.resilience.size and all(system.critical_kw for system in self.resilience.given):
            refuse_unused(self.outages, {"critical_share"}, "when every system has its own critical_kw")
        if self.method == "supply_probability":
            refuse_unused(self.outages, {"critical_share"}, "where priorities divide the load")
        return self

    @model_validator(mode="after")
    def _weather_goes_with_pv(self) -> Self:
        needs_weather = self.uses_sun or self.outages.on_fire_weather
        if needs_weather and self.weather is None and not self.takes_from_place:
            raise ValueError("PV and on_fire_weather need weather. Set weather to an EPW file")
        if not self.uses_sun:
            refuse_unused(self, {"pv"} if changed_keys(self.pv) else (), "without PV")
            refuse_unused(self.outages, {"smoke_dimming"}, "without PV")
        if not self.uses_weather:
            refuse_unused(self, {"weather"}, "without PV or outages.on_fire_weather")
        return self

    @model_validator(mode="after")
    def _keys_have_their_technology(self) -> Self:
        if self.method is None:
            return self
        has_weather = self.weather is not None
        for name, figures in self.technologies.items():
            for figure, when in getattr(self, self.method).idle_figures(name, has_weather).items():
                if figure in figures:
                    raise ValueError(f"technologies.{name}.{figure} has no effect {when}. Remove it")
        self.coverage.refuse_keys_of_other_systems(has_weather)
        self.hybrid.refuse_conditions_without_use(has_weather, load_is_flat=bool(self.load and self.load.kw))
        return self

    @model_validator(mode="after")
    def _keys_matter_to_the_choice(self) -> Self:
        if self.method is not None:
            return self
        if "discount_rate" in changed_keys(self) & changed_keys(self.finance):
            raise ValueError("give discount_rate or finance.discount_rate, not both")
        owned, fuel = self.existing, self.generator.fuel
        idle = idle_keys(self.site_settings, has_wind_map=False)
        for section, size in (("pv", "pv_kw"), ("battery", "battery_kwh"), ("generator", "generator_kw")):
            if getattr(owned, size):  # its figures count, though no more may be bought
                idle = {key: when for key, when in idle.items() if f"while {section}." not in when}
        idle |= dict.fromkeys(OF_COMMUNITIES_ALONE, "for a facility")
        if not self.generator.sizes_kw:
            idle |= dict.fromkeys(["choice.fuels", "choice.generator_set_usd"], "without generator.sizes_kw")
        if self.battery.max_kwh == 0:
            idle["choice.islanding_share"] = "while battery.max_kwh is 0"
        if not owned.generator_kw and fuel not in self.choice.fuels:
            idle |= {f"generator.{key}": f"while generator.fuel is {fuel}" for key in _OF_ONE_FUEL}
        if not owned.generator_kw and not changed_keys(self.generator) & _OF_ONE_FUEL:
            idle["generator.fuel"] = "on a new generator, whose fuels are under choice.fuels"
        for dotted, when in idle.items():
            section, key = dotted.split(".")
            if section in type(self).model_fields and key in changed_keys(getattr(self, section)):
                raise ValueError(f"{dotted} has no effect {when}. Remove it")
        return self
