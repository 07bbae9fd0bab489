"""A whole study, and how a community's overrides are laid over it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from wuigrid.errors import InputError
from wuigrid.settings.base import MOST_LISTED, LocalPath, Section, changed_keys, setting
from wuigrid.settings.design.outages import OutageSettings, laid_over, model_beside_records
from wuigrid.settings.design.site import DesignSections, SiteSettings, idle_keys, refuse_idle
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.hubs import Hubs
from wuigrid.settings.inputs import Inputs
from wuigrid.settings.limits import MOST_LETTERS_IN_A_NAME
from wuigrid.settings.plan import Plan
from wuigrid.settings.report import Report
from wuigrid.settings.screening import (
    HOUSE_WIRE_M,
    KEYS_OF_FOOTPRINTS,
    MOBILE_HOME_WIRE_M,
    MOST_HOMES,
    Region,
    Screening,
)
from wuigrid.settings.stated import prices_off_default, stated_prices, without_unstated

ID_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}"


def checked_id(name: str) -> str:
    """Ids become folder names, so they hold nothing that a path or a shell would read."""
    if not re.fullmatch(ID_PATTERN, name):
        raise ValueError(
            f"{name!r} cannot name a folder. Use up to 80 letters, digits, '_', '-' and '.', "
            "starting with a letter or digit"
        )
    return name


Id = Annotated[str, AfterValidator(checked_id)]
Words = Annotated[str, Field(coerce_numbers_to_str=True, min_length=1, max_length=MOST_LETTERS_IN_A_NAME)]
Corner = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]


class CommunityEntry(Section):
    """One community to design whether or not it is eligible. Its other keys override the study's."""

    model_config = ConfigDict(extra="allow")

    outline: LocalPath | Annotated[list[Corner], Field(min_length=3, max_length=100_000)] | None = setting(
        None,
        "Draws the community: a polygon file, or a list of [longitude, latitude] corners, up to 100,000.",
    )
    place: Words | None = setting(
        None,
        "Draws the community as a place of `inputs.places`: its polygon, or 1 km around its point. Where "
        "several share the name, add the county: `Green Valley, Solano`.",
    )
    name: Words | None = setting(None, "What the results call it. Unset: its place, or where it lies.")
    homes: int | None = setting(
        None, "Its number of homes. Unset: what its footprints or its row say.", ge=1, le=MOST_HOMES
    )

    @model_validator(mode="after")
    def _drawn_one_way(self) -> Self:
        if self.outline and self.place:
            raise ValueError("give an outline or a place, not both")
        return self

    @property
    def own_keys(self) -> dict[str, Any]:
        """The keys that screening reads, as plain values."""
        return self.model_dump(mode="json", include=set(CommunityEntry.model_fields))

    @property
    def overrides(self) -> dict[str, Any]:
        return self.model_extra or {}


class Study(DesignSections):
    """A study file."""

    name: Annotated[str, Field(coerce_numbers_to_str=True)] = setting(
        ..., "The study's name, shown in the report.", min_length=1, max_length=100
    )
    results: LocalPath | None = setting(
        None, "Folder for the results. By default, `results/<name>` under the working directory."
    )
    inputs: Inputs = setting(..., "The files and addresses to read.")
    region: Region = setting({}, "Limits the study to some counties or a box.")
    screening: Screening = setting({}, "Which clusters of buildings are eligible.")
    hubs: Hubs = setting({}, "The hubs that `inputs.hub_sites` could become.")
    plan: Plan = setting({}, "The budget, and how it is spent.")
    report: Report = setting({}, "What the report shows.")
    communities: dict[Id, CommunityEntry] = setting(
        {}, "Communities asked for by name, with overrides.", max_length=20_000
    )
    facilities: list[Facility] = setting(
        [], "Critical facilities: each a facility file, or its keys.", max_length=MOST_LISTED
    )
    paper_studies: bool = setting(
        False, "Also run the studies in section 6 of Perera et al. 2023, on up to seven communities."
    )

    @model_validator(mode="before")
    @classmethod
    def _a_report_on_heat_pumps_designs_for_them(cls, given: Any) -> Any:
        match given:
            case {"report": {"heating": "heat_pump"}} if isinstance(loads := given.get("loads", {}), dict):
                if not loads.keys() & {"heating", "idf"}:
                    return given | {"loads": {"design_for": ["heat_pump"]} | loads}
        return given

    @model_validator(mode="before")
    @classmethod
    def _records_choose_the_outage_model(cls, given: Any) -> Any:
        """Settled here, since a full dump cannot tell a stated psps from the default."""
        if isinstance(given, dict) and _has_records(given.get("inputs")):
            outages = given.get("outages") or {}
            if isinstance(outages, dict):
                return given | {"outages": outages | {"model": model_beside_records(outages)}}
        return given

    @field_validator("communities", mode="before")
    @classmethod
    def _an_id_alone_is_an_entry(cls, entries: Any) -> Any:
        if isinstance(entries, list) and all(isinstance(name, str) for name in entries):
            entries = dict.fromkeys(entries)
        return (
            {name: entry or {} for name, entry in entries.items()} if isinstance(entries, dict) else entries
        )

    @field_validator("communities")
    @classmethod
    def _checked_overrides(
        cls, entries: dict[str, CommunityEntry], info: ValidationInfo
    ) -> dict[str, CommunityEntry]:
        """Validate each override over the study's sections, and keep it with its paths resolved."""
        if not entries or not DesignSections.model_fields.keys() <= info.data.keys():
            return entries  # a faulty section is reported once, under its own name
        shared = chosen(DesignSections(**{key: info.data[key] for key in DesignSections.model_fields}))
        for entry in entries.values():
            if "loads" in entry.overrides:
                entry.overrides["loads"] = info.data["loads"].giving_way_to(entry.overrides["loads"])
        merged = {name: _merged(shared, entry, info.data.get("inputs")) for name, entry in entries.items()}
        checked = TypeAdapter(dict[str, SiteSettings]).validate_python(merged, context=info.context)
        for name, entry in entries.items():
            if checked[name].load_file and entry.overrides.get("loads"):
                raise ValueError(f"{name}: loads has no effect beside load_file. Remove one of them")
            if checked[name].load_file:
                refuse_idle(entry.overrides, {"households.mobile_share": "beside load_file"}, f"{name}: ")
        return {
            name: CommunityEntry(
                **entry.own_keys, **_values_at(entry.overrides, checked[name].model_dump(mode="json"))
            )
            for name, entry in entries.items()
        }

    @field_validator("facilities")
    @classmethod
    def _names_differ(cls, facilities: list[Facility]) -> list[Facility]:
        names = [facility.name.casefold() for facility in facilities]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two facilities are named {twice[0]}. Rename one")
        return facilities

    @model_validator(mode="after")
    def _settings_have_their_input(self) -> Self:
        if self.region.counties and not self.inputs.counties:
            raise ValueError("region.counties needs the county outlines. Add inputs.counties")
        if self.screening.min_wind_m_s > 0 and not self.inputs.wind_map:
            raise ValueError("screening.min_wind_m_s needs a wind map. Add inputs.wind_map, or remove it")
        if not self.inputs.footprints:
            idle = changed_keys(self.screening).intersection(KEYS_OF_FOOTPRINTS)
            if idle:
                raise ValueError(f"screening.{min(idle)} has no effect without inputs.footprints. Remove it")
        if self.screening.wire_m_per_home and not self._states_homes:
            raise ValueError(
                "screening.wire_m_per_home has no effect without inputs.communities, or a community that "
                "states its homes. Remove it"
            )
        for name, entry in self.communities.items():
            if entry.place and not self.inputs.places:
                raise ValueError(f"communities.{name}.place needs the named places. Add inputs.places")
        if not self.inputs.hub_sites and (keys := changed_keys(self.hubs)):
            raise ValueError(
                f"hubs.{min(keys)} has no effect without inputs.hub_sites. Add them, or remove it"
            )
        if self.outage_years and not _has_records(self.inputs):
            raise ValueError("outages.model local needs records to learn from. Add inputs.outage_records")
        if self.paper_studies and any(
            self.site_settings(name).outages.model == "none" for name in (None, *self.communities)
        ):
            raise ValueError("paper_studies needs shutoffs. Set outages.model to season, as in the paper")
        self.report.refuse_unused(self.loads.design_for, bool(self.inputs.vulnerability))
        return self

    @model_validator(mode="after")
    def _has_one_budget(self) -> Self:
        budgets_usd = {self.plan.budget_usd, self.report.budget_usd} - {None}
        if len(budgets_usd) > 1:
            raise ValueError("report.budget_usd is the older name of plan.budget_usd. Remove it")
        if self.plan.beyond_break_even and not budgets_usd:
            raise ValueError("plan.beyond_break_even needs a budget to spend. Add plan.budget_usd")
        return self

    @model_validator(mode="after")
    def _design_keys_have_an_effect(self) -> Self:
        """The study's own keys must matter to some community, and a community's overrides to it."""
        idle = {
            name: idle_keys(self.site_settings(name), bool(self.inputs.wind_map))
            for name in (None, *self.communities)
        }
        for dotted, when in idle[None].items():
            section, key = dotted.split(".")
            if key in changed_keys(getattr(self, section)) and all(dotted in keys for keys in idle.values()):
                raise ValueError(f"{dotted} has no effect {when}. Remove it")
        for name, entry in self.communities.items():
            refuse_idle(entry.overrides, idle[name], f"communities.{name}.")
        return self

    @model_validator(mode="after")
    def _facilities_fit_their_places(self) -> Self:
        for facility in self.facilities:
            try:
                self.in_its_place(facility)
            except ValidationError as error:
                problem = error.errors()[0]["msg"].removeprefix("Value error, ")
                raise ValueError(f"{facility.name} takes the study's outages, so {problem}") from None
        return self

    def in_its_place(self, facility: Facility) -> Facility:
        """A facility with a position gets the study's outages and tariff, unless it states its own."""
        changes: dict[str, Any] = {}
        if facility.takes_from_place and not changed_keys(facility.tariff):
            changes["tariff"] = self.tariff.model_copy(update={"applies_to": "home"})
        if facility.takes_from_place and facility.outages.model == "local":
            idle = {"critical_share": True, "smoke_dimming": not facility.uses_sun}
            idle["notice_h"] = facility.battery.max_kwh == 0
            shared = {key: value for key, value in chosen(self.outages).items() if not idle.get(key)}
            model = "psps" if self.outages.model == "none" else self.outages.model
            changes["outages"] = OutageSettings(**shared | chosen(facility.outages) | {"model": model})
        return facility.model_copy(update=changes)

    @property
    def _states_homes(self) -> bool:
        return bool(self.inputs.communities) or any(entry.homes for entry in self.communities.values())

    @property
    def screening_in_effect(self) -> Screening:
        """`screening`, with the wire that is assumed for a home if any community may need it."""
        if self.screening.wire_m_per_home or not self._states_homes:
            return self.screening
        mobile_share = self.households.mobile_share or 0
        wire_m = mobile_share * MOBILE_HOME_WIRE_M + (1 - mobile_share) * HOUSE_WIRE_M
        return self.screening.model_copy(update={"wire_m_per_home": wire_m})

    @property
    def plan_in_effect(self) -> Plan:
        """`plan`, with the budget by either of its names."""
        return self.plan.model_copy(update={"budget_usd": self.plan.budget_usd or self.report.budget_usd})

    @property
    def results_folder(self) -> Path:
        return self.results or Path("results", folder_name(self.name)).resolve()

    @property
    def outage_years(self) -> dict[str, tuple[int | None, int | None]]:
        """The years to learn `inputs.outage_records` from: the study's under "", and any that differ."""
        outages = {name: self.site_settings(name).outages for name in ("", *self.communities)}
        years = {name: (it.first_year, it.last_year) for name, it in outages.items() if it.model == "local"}
        return {name: period for name, period in years.items() if not name or period != years.get("")}

    def site_settings(self, community_id: str | None = None) -> SiteSettings:
        """The study's sections, with this community's overrides if it has any."""
        shared = SiteSettings(**{key: getattr(self, key) for key in DesignSections.model_fields})
        entry = self.communities.get(community_id or "")
        return SiteSettings.model_validate(_merged(chosen(shared), entry, self.inputs)) if entry else shared


def _has_records(inputs: Any) -> bool:
    return bool(
        (inputs if isinstance(inputs, dict) else getattr(inputs, "__dict__", {})).get("outage_records")
    )


def _merged(shared: dict[str, Any], entry: CommunityEntry, inputs: Any) -> dict[str, Any]:
    changes, has_records = dict(entry.overrides), _has_records(inputs)
    if isinstance(own := changes.get("outages", {}), dict):
        changes["outages"] = laid_over(shared.get("outages", {}), own, has_records)
    elif own is None and has_records:
        return overridden(shared, changes) | {"outages": {"model": "local"}}
    return overridden(shared, changes)


def folder_name(name: str) -> str:
    """A name with whatever could lead out of its folder replaced."""
    return re.sub(r"[^\w.-]+", "_", name).strip("._") or "study"


def overridden(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it key by key. A null takes a key back to its default."""
    result = dict(base)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
        elif isinstance(value, dict) and isinstance(result.get(key, {}), dict):
            result[key] = overridden(result.get(key, {}), value)
        else:
            result[key] = value
    return result


def named_files(settings: Any) -> list[Path]:
    """Every file that these settings name, however deep."""
    return sorted({path for _, path in keyed_files(settings)})


def keyed_files(settings: Any, key: str = "") -> Iterator[tuple[str, Path]]:
    """Each file that these settings name, with its dotted key."""
    if isinstance(settings, Path):
        yield key, settings
    elif isinstance(settings, BaseModel | dict):
        for name, value in dict(settings).items():
            yield from keyed_files(value, f"{key}.{name}" if key else str(name))
    elif isinstance(settings, list | tuple):
        for value in settings:
            yield from keyed_files(value, key)


def chosen(settings: Section) -> dict[str, Any]:
    """What differs from the defaults, and each price that was stated.

    The rest is left out, so that a default which follows another key keeps doing so.
    """
    dump = settings.model_dump(mode="json", exclude_defaults=True)
    for dotted, value in stated_prices(settings).items():
        section_name, key = dotted.split(".")
        dump.setdefault(section_name, {})[key] = value
    return dump


def recorded_study(run: dict[str, Any]) -> Study:
    """The study of a run, from the content of its run.json."""
    try:
        return _as_it_was_stated(run)
    except ValidationError as error:  # an earlier release may have taken what is now beyond a limit
        first = error.errors()[0]
        key, problem = ".".join(map(str, first["loc"])), first["msg"].removeprefix("Value error, ")
        raise InputError(
            f"These results were made with a setting that is now refused. {key}: {problem}. Their tables "
            "can still be read. For anything more, mend the study file and run it again."
        ) from None


def _as_it_was_stated(run: dict[str, Any]) -> Study:
    study = run["study"]
    if "stated_prices" in run:
        return Study(**without_unstated(study, set(run["stated_prices"])))
    # Earlier versions took a price as stated if it differed from its default.
    return Study(**without_unstated(study, prices_off_default(Study(**study))))


def _values_at(keys: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    picked = {}
    for key, given in keys.items():
        value = values.get(key, given)
        nested = isinstance(given, dict) and isinstance(value, dict)
        picked[key] = None if given is None else _values_at(given, value) if nested else value
    return picked
