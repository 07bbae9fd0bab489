"""The `loads` section: the house that EnergyPlus simulates, and how homes add up to a community."""

from typing import Any, Literal, Self, get_args

from pydantic import model_validator

from wuigrid.settings.base import ASSUMPTION, LocalPath, Section, changed_keys, setting

Heating = Literal["gas", "resistance", "heat_pump"]
HEATING_OPTIONS: tuple[Heating, ...] = get_args(Heating)
CLIMATE_ZONES = ("2B", "3B", "3C", "4B", "4C", "5B", "6B")

_PROTOTYPE = "PNNL single-family prototype, IECC 2021"


class House(Section):
    """The keys that shape an EnergyPlus run."""

    all_electric: bool = setting(
        False, "Heat water with a heat pump, and cook and dry with electricity, under every heating option."
    )
    envelope: Literal["iecc_2021", "iecc_2006"] = setting(
        "iecc_2021", "The code that insulation, windows and leakage meet; `iecc_2006` stands for older homes."
    )
    heating_setpoint_c: float = setting(22.2, "Thermostat for heating, all day.", _PROTOTYPE, ge=10, le=28)
    cooling_setpoint_c: float = setting(23.9, "Thermostat for cooling, all day.", _PROTOTYPE, ge=18, le=35)
    daylight_saving: bool = setting(True, "The day's routine follows the US clock change.")
    idf: dict[Heating, LocalPath] | None = setting(
        None,
        "Your own EnergyPlus model of one home for each heating option, as in `{heat_pump: house.idf}`. "
        "Its calendar, location, design days, mains temperature and outputs are replaced.",
    )
    energyplus: LocalPath | None = setting(
        None,
        "Your own EnergyPlus program, or its folder. Otherwise the variable WUIGRID_ENERGYPLUS, "
        "the bundled EnergyPlus and the PATH are tried in that order.",
    )

    @model_validator(mode="after")
    def _check_house(self) -> Self:
        if self.cooling_setpoint_c < self.heating_setpoint_c + 1:
            raise ValueError("set cooling_setpoint_c at least 1 °C above heating_setpoint_c")
        built_in = {"all_electric", "envelope", "heating_setpoint_c", "cooling_setpoint_c"} & changed_keys(
            self
        )
        if self.idf is not None and built_in:
            raise ValueError(f"{min(built_in)} shapes the built-in house only; remove it, or remove idf")
        return self

    @property
    def house_variant(self) -> str:
        return self.digest(set(House.model_fields))

    @property
    def house_settings(self) -> dict[str, Any]:
        """The keys behind `house_variant`, which validate back as a `House`."""
        return self.model_dump(mode="json", include=set(House.model_fields))


class Loads(House):
    """Electricity use of the homes."""

    heating: tuple[Heating, ...] = setting(
        HEATING_OPTIONS, "Space heating options to simulate; with `idf`, those that it names.", min_length=1
    )
    design_for: tuple[Heating, ...] = setting(
        ("heat_pump",),
        "Options to design a microgrid for. Without a heat pump under `heating`, its first option.",
        min_length=1,
    )
    yearly_kwh_per_home: float | None = setting(
        None,
        "Known yearly use of one home with the first option under `heating`. Every option is scaled by the "
        "same factor. California's single-family homes average about 7,550 kWh, far below the model's.",
        ge=100,
        le=200_000,
    )
    timing_spread_h: float = setting(
        1.0, "Standard deviation between homes of when the day's routine happens.", ASSUMPTION, ge=0, le=4
    )
    hourly_variation: float = setting(
        0.44,
        "Standard deviation of one home's lights and appliances about their usual use in that hour, as a "
        "share of it. It evens out as homes are added.",
        "a year of one PG&E home's Green Button readings",
        ge=0,
        le=2,
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_options(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = dict(given)
        for key in ("heating", "design_for"):
            if isinstance(given.get(key), str):
                given[key] = [given[key]]
        idf, heating = given.get("idf"), given.get("heating")
        if idf and not isinstance(idf, dict):
            if not isinstance(heating, list | tuple) or len(heating) != 1:
                raise ValueError(f"say which heating the model has, as in `idf: {{heat_pump: {idf}}}`")
            given["idf"] = {str(heating[0]): idf}
        elif idf and heating is None:
            heating = given["heating"] = list(idf)
        if isinstance(heating, list | tuple) and heating and "heat_pump" not in heating:
            given.setdefault("design_for", heating[:1])
        return given

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        for key in ("heating", "design_for"):
            if len(set(getattr(self, key))) < len(getattr(self, key)):
                raise ValueError(f"{key} names an option twice; remove one")
        if absent := [option for option in self.design_for if option not in self.heating]:
            raise ValueError(f"design_for names {absent[0]}, which is not under heating; add it there")
        if self.idf is not None and set(self.idf) != set(self.heating):
            raise ValueError(
                f"idf needs one model for each option under heating ({', '.join(self.heating)}) and no other"
            )
        return self
