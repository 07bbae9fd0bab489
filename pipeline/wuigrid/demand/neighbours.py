"""Several built-in homes in one EnergyPlus model, each under names and meters of its own.

About two fifths of a run goes to the weather and to bookkeeping, which the homes then share. They cast no
shade and trade no heat, so each may stand on the same spot.
"""

import re
from collections.abc import Iterable, Iterator, Mapping

from wuigrid.io.energyplus.idf import IdfObject, Value, idf_object
from wuigrid.year import Hourly

_OF_THE_SITE = ("GlobalGeometryRules", "Site:", "Schedule", "Curve:", "ThermostatSetpoint:")
_PUMP, _COOLER, _BACKUP = (
    "Coil:Heating:DX:SingleSpeed",
    "Coil:Cooling:DX:SingleSpeed",
    "Coil:Heating:Electric",
)
# What EnergyPlus puts on each of its own meters, by the kind of object, for a home with a heat pump
_ON_METERS = {
    "Heating:Electricity": [
        (_PUMP, "Heating Coil Electricity Energy"),
        (_PUMP, "Heating Coil Defrost Electricity Energy"),
        (_PUMP, "Heating Coil Crankcase Heater Electricity Energy"),
        (_BACKUP, "Heating Coil Electricity Energy"),
    ],
    "Cooling:Electricity": [(_COOLER, "Cooling Coil Electricity Energy")],
    "Fans:Electricity": [("Fan:OnOff", "Fan Electricity Energy")],
    "InteriorLights:Electricity": [("Lights", "Lights Electricity Energy")],
    "ExteriorLights:Electricity": [("Exterior:Lights", "Exterior Lights Electricity Energy")],
    "InteriorEquipment:Electricity": [("ElectricEquipment", "Electric Equipment Electricity Energy")],
    "HeatingCoils:EnergyTransfer": [
        (_PUMP, "Heating Coil Heating Energy"),
        (_BACKUP, "Heating Coil Heating Energy"),
    ],
    "backup": [(_BACKUP, "Heating Coil Electricity Energy")],
}


def side_by_side(homes: Mapping[str, Iterable[IdfObject]]) -> Iterator[IdfObject]:
    """The objects of homes that have the same schedules and curves, with `<home>_` before their own names."""
    for number, (home, objects) in enumerate(homes.items()):
        own = []
        for entry in objects:
            if not entry.kind.startswith(_OF_THE_SITE):
                own.append(entry)
            elif number == 0:
                yield entry
        own = _renamed(own, f"{home}_")
        yield from own
        yield from _meters(own, f"{home}_")


def meters_of(home: str, meters: Mapping[str, Hourly]) -> dict[str, Hourly]:
    """One home's meters, under the names that they would have if it stood alone."""
    prefix = f"{home}_"
    return {name.removeprefix(prefix): kw for name, kw in meters.items() if name.startswith(prefix)}


def _renamed(objects: list[IdfObject], prefix: str) -> list[IdfObject]:
    """Nodes of air have no object that names them, and are known by their last word."""
    names = {entry.leading[0] for entry in objects}

    def field(value: Value) -> Value:
        if not isinstance(value, str):
            return value
        if value.startswith("SET "):
            return re.sub(r"\b[a-z]\w*", lambda word: prefix + word[0], value)
        return prefix + value if value in names or value.endswith(" air") else value

    return [
        IdfObject(
            entry.kind,
            tuple(map(field, entry.leading)),
            {name: field(value) for name, value in entry.named.items()},
        )
        for entry in objects
    ]


def _meters(objects: list[IdfObject], prefix: str) -> Iterator[IdfObject]:
    for meter, sources in _ON_METERS.items():
        fields: list[Value] = []
        for kind, variable in sources:
            for entry in objects:
                if entry.kind == kind:
                    fields += [entry.leading[0], variable]
        yield idf_object("Meter:Custom", prefix + meter, "Generic", *fields)
        yield idf_object("Output:Meter:MeterFileOnly", prefix + meter, "Hourly")
