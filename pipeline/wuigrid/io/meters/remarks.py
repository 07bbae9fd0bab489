"""What the lines above and below a meter's table say of its unit, its fuel and which meter it is."""

import re
from collections.abc import Iterable

from wuigrid.io.meters.headings import FUEL_KEYS, METER_KEYS, MULTIPLIERS, UNIT_KEYS, ZONE_KEY
from wuigrid.io.meters.units import unit_named, unit_within
from wuigrid.io.tables.header import plain_name
from wuigrid.settings.clock import zone_named

_KEYS = {name: key for key, names in METER_KEYS.items() for name in names}
_KEYS |= dict.fromkeys(["address", "serviceaddress", "forlocation"], "address")
_KEYS |= dict.fromkeys(["name", "customer", "customername", "accountname"], "name")
_KEYS |= dict.fromkeys(UNIT_KEYS, "unit") | dict.fromkeys(FUEL_KEYS, "fuel")
_KEYS |= dict.fromkeys(MULTIPLIERS, "multiplier") | {"poweroftenmultiplier": "power_of_ten"}
_UNIT_IN_PASSING = re.compile(
    r"(?i)\bin ([a-z]+(?:[- ]hours?)?)\b|[(\[]([^()\[\]]{1,30})[)\]]"
    r"|\b([km]wh?|(?-i:Wh)|(?:kilo|mega)?watt[- ]?hours?|therms)\b"  # WH may be a warehouse
)
_ZONE_IN_PASSING = re.compile(r"(?i)\btime(?:s| ?stamps)(?: (?:are|shown|given|reported|in))+ ([^.,;()\t]+)")
# Rows in kWh are often totalled in MWh, but nobody totals them in a smaller unit, or in one of gas.
_SMALL_TOTAL = re.compile(r"(?i)total\b[^\d]{0,30}[\d.,\s]+(?:(?P<wh>wh)|therms)\s*$")
_UTILITY = re.compile(r"(?i)(pacific|diego) gas (&|and) electric")
_OF_A_LOAD = re.compile(r"(?i)load|power|demand|usage|energy|value|electric|consumption")
_OTHER_FUEL = re.compile(
    r"(?i)^(natural ?)?gas\b(?! station)|^(ng|water|steam|propane)( usage)?$"
    r"|\b(natural ?)?gas (usage|use|consumption|meter|load|demand|\[)"
)


def is_other_fuel(text: str) -> bool:
    """A gas station or a water works uses electricity."""
    text = _UTILITY.sub("", text)
    return "elec" not in text.lower() and bool(_OTHER_FUEL.search(text))


def facts_in(rows: Iterable[list[str]]) -> dict[str, str]:
    """The values of lines such as `UOM,Wh` and `Account Number: 1`, and the `hint` of a unit in a title."""
    facts = {}
    for row in rows:
        line = "\t".join(filter(None, (cell.strip(' "#') for cell in row)))[:300]
        name, value = [*re.split(r"\s*[\t:=]\s*", line, maxsplit=1), ""][:2]
        key = "zone" if ZONE_KEY.fullmatch(plain_name(name)) else _KEYS.get(plain_name(name))
        if (said := _ZONE_IN_PASSING.search(line)) and zone_named(said[1]):  # as in "All times are in EST"
            facts["zone"] = said[1].strip()
        if key == "unit":
            is_of_measure = bool(value) and plain_name(name) not in ("unit", "units")  # and not a flat
            if (unit := unit_within(value)) or is_of_measure:
                facts[key] = unit or "an unknown unit"
        elif key:
            facts[key] = value
        elif is_other_fuel(line):
            facts["fuel"] = "gas"
        elif not re.match(r"[\d.,]+(?![\d/:-])", value) and (unit := _unit_in_passing(line)):
            facts["hint"] = unit  # a line with a figure, such as a peak, gives the unit of that alone
        elif total := _SMALL_TOTAL.match(line):
            facts.setdefault("hint", "Wh" if total["wh"] else "therms")
    return facts


def _unit_in_passing(line: str) -> str | None:
    figures_gone = re.sub(r"(?i)(\d ?|per |/)([km]wh?|wh|therms)\b", "", line)
    spellings = [re.split("[\t:=]", line)[-1], *map("".join, _UNIT_IN_PASSING.findall(figures_gone))]
    units = filter(None, map(unit_named, spellings))
    # W and J are also initials and streets.
    return next((unit for unit in units if len(unit) > 1 or _OF_A_LOAD.search(line)), None)
