"""Tell what each column of a meter's table holds, from its heading."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from wuigrid.io.meters.units import SPELLINGS, UNITS
from wuigrid.io.tables.header import MAX_COLUMNS, plain_name
from wuigrid.settings.clock import Zone, zone_named


def _plain(names: str) -> list[str]:
    return [plain_name(name) for name in names.split(", ")]


# A heading may be any run of these words, as in `Site electricity use` or `Energy imported from grid`.
_LOAD_WORDS = "load|usage|use|consumption|consumed|energy|demand|power|imported|import|delivered|purchased"
_EXPORT_WORDS = "exported|export|received|generation|generated|surplus|returned|togrid"
_PLAIN_WORDS = (
    "electricity|electrical|electric|site|building|facility|interval|value|total|active|real|"
    "fromgrid|grid|(?:to|from|by)(?:customer|utility)"
)
_RUN_OF_WORDS = f"(?:{_LOAD_WORDS}|{_EXPORT_WORDS}|{_PLAIN_WORDS}){{2,6}}|{_LOAD_WORDS}|{_EXPORT_WORDS}"
_ANY_RUN, _ANY_TOTAL = "any run of words", "any run of words with total"
# In each list, the better heading comes first.
_LOADS = [
    *_plain("load, usage, consumption, energy, demand, power, import, delivered, electricity, total"),
    *_plain(
        "total load, electricity facility, whole building facility total electricity demand rate, "
        "whole building facility total electric demand power, fuel use electricity total"
    ),
    _ANY_RUN,
    *_plain("d, net usage, net, average demand, value, fraction, load fraction"),
    _ANY_TOTAL,
    *_plain("gas, gas usage, natural gas, gas facility, natural gas facility"),
]
_LOADS_BY_THEIR_UNIT = _plain("interval, electric, metered, average, avg, quantity, reading")
_LOADS += _LOADS_BY_THEIR_UNIT
# ResStock and ComStock give kWh at the end of each step, in Eastern Standard Time wherever the building is.
STOCK_MODEL = "electricity of a stock model"
_OF_A_STOCK_MODEL = re.compile(r"(?P<run>baseline|upgrade\d*)?outelectricitytotalenergyconsumption(kwh)?")
METER_KEYS = {
    "meter": _plain("meter number, meter, meter id, meter no, meter serial number, usage point"),
    "service": _plain(
        "service agreement, service agreement id, sa id, service point id, service account, "
        "service account number, service id, service"
    ),
    "account": _plain("account number, account, account id, account no"),
}
MULTIPLIERS = _plain("multiplier, meter multiplier, meter constant, billing constant")
UNIT_KEYS = _plain("usage unit, usage units, unit, units, uom, unit of measure, unit of measurement")
FUEL_KEYS = _plain("type, resource, commodity, fuel, fuel type, service type, type of readings")
ZONE_KEY = re.compile(
    r"(interval|local|site|meter)?(timezone|tz)(name|id|code|abbr|abbreviation|offset)?|"
    r"((utc|gmt)offset|offsetfrom(utc|gmt))(hours)?"
)
SCE_START = "energyconsumptiontimeperiodstart"
_ROLES = {
    "period": _plain(
        "energy delivered time period, energy consumption time period, energy received time period, "
        "time period"
    ),
    "start": _plain(
        "timestamp, date time, date and time, start date time, interval start, start, start time, "
        f"interval start time, interval beginning, hour beginning, period start, time, from, {SCE_START}"
    ),
    "end": _plain(
        "end date time, interval end, interval end time, interval ending, hour ending, period end, end, "
        "end time, energy consumption time period end, elec intvl end dttm"
    ),
    "hour": _plain("hour, hr, hour of day, hour of year, step, interval, time step"),
    "date": _plain("date, start date, usage date, read date"),
    "year": _plain("year, yr"),
    "month": _plain("month, mo"),
    "day": _plain("day, day of month"),
    "minute": _plain("minute"),
    "duration": _plain("duration, interval length, duration minutes, duration seconds"),
    "unit": UNIT_KEYS,
    "fuel": FUEL_KEYS,
    "direction": _plain("direction, flow direction, direction of energy, channel"),
    "multiplier": MULTIPLIERS,
    "power_of_ten": _plain("power of ten multiplier"),
    **METER_KEYS,
}
TIME_ROLES = ("start", "end", "hour", "period", "date")
_ROLE_OF = {name: (role, rank) for role, names in _ROLES.items() for rank, name in enumerate(names)}
_LOCAL = re.compile(r"(?i)(local|site)?[ _]?(standard|prevailing|clock)?[ _]?(time)?|lst")
_UNIT = "|".join(sorted(SPELLINGS, key=len, reverse=True))
# SCE writes its unit twice, and EnergyPlus adds how often it reports.
_QUANTITY = re.compile(
    rf"(?P<before>kwh?)??(?P<quantity>{'|'.join(_LOADS)}|r|{_RUN_OF_WORDS})?"
    rf"(?:(?:realenergy)?(?:in)?(?P<unit>{_UNIT})){{0,2}}"
    r"(?P<often>timestep|hourly|daily|monthly|runperiod|annual)?"
)


@dataclass(frozen=True)
class Column:
    at: int
    heading: str
    rank: tuple[int, ...]  # of two columns in one role, the lower is read
    quantity: str = ""
    unit: str | None = None
    zone: str | None = None


def columns_of(cells: list[str]) -> dict[str, Column]:
    """The best column in each role: `load`, `exported`, `zone`, and the keys of `_ROLES`."""
    found: dict[str, Column] = {}
    for at, cell in enumerate(cells[:MAX_COLUMNS]):
        if meaning := _meaning(cell[:200]):
            role, column = meaning
            if role not in found or column.rank < found[role].rank:
                found[role] = replace(column, at=at)
    if "load" in found and "period" in found and "received" in found["period"].heading.lower():
        found["exported"] = found.pop("load")
    return found


def is_header(columns: dict[str, Column]) -> bool:
    return bool(columns.keys() & {"load", "exported"} and columns.keys() & set(TIME_ROLES))


def names_no_zone(text: str) -> bool:
    """Whether the text is blank, or says only that times are the site's own."""
    return bool(_LOCAL.fullmatch(text.strip()))


@lru_cache(maxsize=4096)
def _meaning(cell: str) -> tuple[str, Column] | None:
    """The role of a heading, and its column but for where that is."""
    name, column = plain_name(cell), Column(0, cell.strip(), ())
    if name in _ROLE_OF:
        role, rank = _ROLE_OF[name]
        return role, replace(column, rank=(rank, 0))
    if ZONE_KEY.fullmatch(name):
        return "zone", replace(column, rank=("offset" not in name,))  # an offset leaves no doubt of summer
    if model := _OF_A_STOCK_MODEL.fullmatch(name):
        is_upgrade = (model["run"] or "").startswith("upgrade")
        return "load", replace(column, rank=(0, 0, -1, is_upgrade), quantity=STOCK_MODEL, unit="kWh")
    return _quantity(name, column) or _time_in_a_zone(name, column)


def _time_in_a_zone(name: str, column: Column) -> tuple[str, Column] | None:
    """As in `Timestamp (EST)`, `start_utc` and `Local time`. The site's own time goes before UTC."""
    if len(column.heading) > 80 or not re.search("time|date|start|end|from|hour|beginning", name):
        return None
    for at in reversed(range(1, len(column.heading))):
        halves = column.heading[:at], column.heading[at:]
        for time, rest in (halves, halves[::-1]):
            role, rank = _ROLE_OF.get(plain_name(time), ("", 0))
            if role not in TIME_ROLES:
                continue
            rest = re.sub(r"(?i)^in ", "", rest.strip(" _,:()[]"))
            if rest and names_no_zone(rest):
                return role, replace(column, rank=(rank, 1))
            # A bare offset needs its brackets: `Time-1` is a second column of times.
            if (zone := zone_named(rest)) and (rest[0].isalpha() or column.heading[-1] in ")]"):
                return role, replace(column, rank=(rank, 3 if zone == Zone(0) else 2), zone=rest)
    return None


def _quantity(name: str, column: Column) -> tuple[str, Column] | None:
    if not (match := _QUANTITY.fullmatch(name)):
        return None
    unit = SPELLINGS.get(match["unit"] or match["before"])
    is_power = unit in UNITS and not UNITS[unit][0]
    quantity = match["quantity"] or ("demand" if is_power else "usage")
    # PG&E's kwh_d and kwh_r are delivered and received.
    if not (unit or match["quantity"]) or (len(quantity) == 1 and not match["before"]):
        return None
    if quantity == "electricitybuilding":  # EnergyPlus's meter of that name leaves out heating and cooling
        return None
    column = replace(column, quantity=quantity, unit=unit)
    is_bought = re.search("fromgrid|fromutility|receivedbycustomer", quantity)
    if quantity == "r" or (re.search(f"{_EXPORT_WORDS}|toutility|fromcustomer", quantity) and not is_bought):
        return "exported", column
    names_a_load = quantity in _LOADS or is_bought or re.search(_LOAD_WORDS, quantity)
    if not unit and (quantity in _LOADS_BY_THEIR_UNIT or not names_a_load):
        return None
    listed_as = quantity if quantity in _LOADS else _ANY_TOTAL if "total" in quantity else _ANY_RUN
    unusable = "gas" in quantity or (unit is not None and unit not in UNITS)
    too_rare = match["often"] not in (None, "timestep", "hourly")
    unit_rank = list(UNITS).index(unit) if unit in UNITS else len(UNITS)
    rank = (unusable, too_rare, _LOADS.index(listed_as), match["often"] == "hourly", unit_rank)
    return "load", replace(column, rank=rank)
