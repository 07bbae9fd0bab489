"""The `loads` section: the homes that EnergyPlus simulates, and how they add up to a community."""

from collections.abc import Sequence
from typing import Any, Literal, Self, get_args

from pydantic import SerializationInfo, SerializerFunctionWrapHandler, model_serializer, model_validator

from wuigrid.settings.base import ASSUMPTION, MOST_LISTED, LocalPath, Rate, Section, setting

Heating = Literal["gas", "resistance", "heat_pump", "as_is"]
STOCK_OPTIONS: tuple[Heating, ...] = get_args(Heating)
HEATING_OPTIONS: tuple[Heating, ...] = ("gas", "resistance", "heat_pump")  # the paper's
CLIMATE_ZONES = ("2B", "3B", "3C", "4B", "4C", "5B", "6B")

# PNNL's single-family prototype, IECC 2021.
_PROTOTYPE = {"envelope": "iecc_2021", "heating_setpoint_c": 22.2, "cooling_setpoint_c": 23.9}
# RECS 2020, Californian detached homes: the means with someone at home by day.
STOCK_HEATING_C, STOCK_COOLING_C = 20.6, 23.8
_THERMOSTATS = "RECS 2020; PNNL single-family prototype, IECC 2021"


class House(Section):
    """The keys that shape an EnergyPlus run."""

    homes: Literal["stock", "prototype"] = setting(
        "stock",
        "`stock` is the homes that stand there, by their size, age and kind. `prototype` is the paper's "
        "new house, and is the default beside `envelope` or `idf`.",
    )
    all_electric: bool = setting(
        False, "Heat water with a heat pump, and cook and dry with electricity, under every heating option."
    )
    envelope: Literal["iecc_2021", "iecc_2006"] | None = setting(
        None, "The code that the prototype's insulation, windows and leakage meet. Unset, `iecc_2021`."
    )
    heating_setpoint_c: float | None = setting(
        None,
        "Thermostat for heating, all day. Unset, stock homes have 20.6 by day and 18.8 by night, and the "
        "prototype 22.2.",
        _THERMOSTATS,
        ge=10,
        le=28,
    )
    cooling_setpoint_c: float | None = setting(
        None,
        "Thermostat for cooling, all day. Unset, stock homes have 23.8, or 25.2 in working hours, and the "
        "prototype 23.9.",
        _THERMOSTATS,
        ge=18,
        le=35,
    )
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

    @model_validator(mode="before")
    @classmethod
    def _fill_homes(cls, given: Any) -> Any:
        return given | {"homes": _homes_of(given)} if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _check_house(self) -> Self:
        for key in ("envelope", "idf"):
            if self.homes == "stock" and getattr(self, key):
                raise ValueError(f"{key} has no effect on stock homes. Remove it, or set homes to prototype")
        heating_c, cooling_c = self.setpoints_c
        if round(cooling_c - heating_c, 6) < 1:
            raise ValueError(
                f"set cooling_setpoint_c ({cooling_c:g}) at least 1 °C above "
                f"heating_setpoint_c ({heating_c:g})"
            )
        plain = _PROTOTYPE | {"all_electric": False}
        built_in = [key for key, value in plain.items() if getattr(self, key) not in (None, value)]
        if self.idf is not None and built_in:
            raise ValueError(f"{min(built_in)} shapes the built-in house only; remove it, or remove idf")
        return self

    @property
    def setpoints_c(self) -> tuple[float, float]:
        """For heating and for cooling, with someone at home by day."""
        house = self if self.homes == "stock" else self._as_prototype()
        return house.heating_setpoint_c or STOCK_HEATING_C, house.cooling_setpoint_c or STOCK_COOLING_C

    @property
    def prototype_envelope(self) -> str:
        return str(self._as_prototype().envelope)

    def _as_prototype(self) -> Self:
        return self.model_copy(update={key: getattr(self, key) or value for key, value in _PROTOTYPE.items()})

    @property
    def house_variant(self) -> str:
        """The prototype's leaves `homes` out, so that results from before that key still find their runs."""
        keys = set(House.model_fields)
        return self.digest(keys) if self.homes == "stock" else self._as_prototype().digest(keys - {"homes"})

    @property
    def house_settings(self) -> dict[str, Any]:
        """The keys behind `house_variant`, which validate back as a `House`."""
        return self.model_dump(mode="json", include=set(House.model_fields))


def _homes_of(given: dict[str, Any]) -> Any:
    return given.get("homes", "prototype" if given.get("envelope") or given.get("idf") else "stock")


def _usual_design_for(heating: Sequence[Heating]) -> tuple[Heating, ...]:
    preferred: tuple[Heating, ...] = ("as_is", "heat_pump")
    return (next((option for option in preferred if option in heating), heating[0]),)


class Loads(House):
    """Electricity use of the homes."""

    heating: tuple[Heating, ...] = setting(
        STOCK_OPTIONS,
        "Space heating options to simulate. `as_is` is today's mix; the others put one kind in every home. "
        "The prototype has no `as_is`. With `idf`, those that it names.",
        min_length=1,
        max_length=MOST_LISTED,
    )
    design_for: tuple[Heating, ...] = setting(
        ("as_is",),
        "Options to design a microgrid for. Without `as_is` under `heating`, the heat pump, or else its "
        "first option.",
        min_length=1,
        max_length=MOST_LISTED,
    )
    yearly_kwh_per_home: float | None = setting(
        None,
        "Known yearly use of one home, before any warming, with the first option under `heating`: `gas`, "
        "unless you put another first, such as `as_is` for a figure from bills. Every option is scaled by "
        "the same factor, and `inputs.billed_use` is not used.",
        ge=100,
        le=200_000,
    )
    timing_spread_h: float = setting(
        1.0, "Standard deviation between homes of when the day's routine happens.", ASSUMPTION, ge=0, le=4
    )
    hourly_variation: Rate = setting(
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
        if "heating" not in given and _homes_of(given) == "prototype":
            heating = given["heating"] = HEATING_OPTIONS
        if isinstance(heating, list | tuple) and heating:
            given.setdefault("design_for", _usual_design_for(heating))
        return given

    @model_serializer(mode="wrap")
    def _dump(self, dump: SerializerFunctionWrapHandler, info: SerializationInfo):  # type: ignore[no-untyped-def]
        """Without defaults, also leave out those that follow from other keys, so that they keep doing so."""
        keys = dump(self)
        if info.exclude_defaults:
            if self.homes == "prototype" and self.heating == HEATING_OPTIONS:
                keys.pop("heating", None)
            if self.design_for == _usual_design_for(self.heating) == ("heat_pump",):
                keys.pop("design_for", None)
        return keys

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        for key in ("heating", "design_for"):
            if len(set(getattr(self, key))) < len(getattr(self, key)):
                raise ValueError(f"{key} names an option twice; remove one")
        if "as_is" in self.heating and self.homes == "prototype" and self.idf is None:
            raise ValueError("the prototype has no as_is heating. Remove that option, or use stock homes")
        if absent := [option for option in self.design_for if option not in self.heating]:
            raise ValueError(f"design_for names {absent[0]}, which is not under heating; add it there")
        if self.idf is not None and set(self.idf) != set(self.heating):
            raise ValueError(
                f"idf needs one model for each option under heating ({', '.join(self.heating)}) and no other"
            )
        return self

    def giving_way_to(self, own: Any) -> Any:
        """A community's `loads`, freed from the paper's options where the study only spells those out."""
        options = own.get("heating") or own.get("idf") if isinstance(own, dict) else None
        if not isinstance(options, str | list | tuple | dict):
            return own
        freed: dict[str, None] = {}
        if self.heating == HEATING_OPTIONS and own.get("idf"):
            freed["heating"] = None
        if self.design_for == ("heat_pump",) and "heat_pump" not in options:
            freed["design_for"] = None
        return freed | own
