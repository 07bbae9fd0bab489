"""Find the readings in a meter's table: a utility's CSV, EnergyPlus's, or the user's own."""

import re
from dataclasses import replace

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.meters.headings import METER_KEYS, SCE_START, STOCK_MODEL, TIME_ROLES, Column, columns_of
from wuigrid.io.meters.lone_column import UNNAMED
from wuigrid.io.meters.readings import ASK_FOR_INTERVALS, GAS, ONLY_RECEIVED, Export, Readings
from wuigrid.io.meters.remarks import facts_in, is_other_fuel
from wuigrid.io.meters.sections import MAX_SECTIONS, Section, best_columns, sections_of
from wuigrid.io.meters.stamps import with_times
from wuigrid.io.meters.units import GAS_UNITS, JOULES, UNITS, unit_within
from wuigrid.io.tables.header import SEPARATORS, plain_name
from wuigrid.io.tables.numbers import cell_error, numbers

MOST_READING = 1e15  # in any unit: all California uses less in an hour, in joules
_TOTALS = re.compile(r"\((Daily|Monthly|RunPeriod|Annual)\)")  # in EnergyPlus's headings
_RECEIVED = {"r", "received", "reverse", "export", "generation", "19"}


def add_column(table: pd.DataFrame, above: list[str], label: str, export: Export) -> None:
    """A bare column, under these lines."""
    table.attrs["private"], heading = True, "".join(above[-1:])
    facts = facts_in(re.split(f"[{SEPARATORS}]", line) for line in above)
    is_titled = not facts_in([re.split(f"[{SEPARATORS}]", heading)]).keys() - {"unit", "hint", "fuel"}
    heading = heading * is_titled  # a name or an address is no heading
    column = Column(0, heading, (), "electricity" * ("elec" in heading.lower()), unit_within(heading))
    if "exported" in columns_of([heading]):
        export.left_out.append(ONLY_RECEIVED)
    elif _is_electric(unit := _stated_unit(column, facts, label), column, facts, export):
        _refuse_multiplier(facts, label)
        export.add(Readings(label, "the one column", _load(table, "value", label), unit))


def add_rows(rows: list[list[str]], separator: str, label: str, export: Export) -> None:
    if not (sections := sections_of(rows, separator, label)):
        export.left_out.append(_why_no_header(rows))
    for section in sections:
        table = section.table(label)
        if "exported" in table:
            export.has_exports |= bool(numbers(table, "exported", label, allow_text=True).abs().sum() > 0)
        if _TOTALS.search(table.attrs["headers"].get("load", "")):
            export.left_out.append(("has totals of a day or more", "Report the meter hourly or by timestep."))
        elif "load" in table:
            _add_section(table, section, label, export)


def _why_no_header(rows: list[list[str]]) -> tuple[str, str]:
    columns = best_columns(rows)
    if not any(map(any, rows)):
        return "is empty", ASK_FOR_INTERVALS
    if "load" in columns:
        return "has no column of times", "Name it timestamp, or keep only the column of load."
    if columns.keys() & set(TIME_ROLES):
        return "has no column of load", "Name it load_kw or usage_kwh."
    return "has no header that names times and load", "Name the columns timestamp, and load_kw or usage_kwh."


def _add_section(table: pd.DataFrame, section: Section, label: str, export: Export) -> None:
    """A column may say of each row what the opening lines say of all."""
    in_cells = table["load"].str.extract(r"^(.*\d) ?([A-Za-z]{1,6})$")
    if "unit" not in table and in_cells[1].notna().mean() > 0.5:  # as in 0.82 kWh
        table = table.assign(load=in_cells[0].fillna(table["load"]), unit=in_cells[1].fillna(""))
    keys = [*METER_KEYS, "unit", "fuel", "direction", "multiplier", "power_of_ten"]
    said = table.filter(keys).assign(all="")
    said = said.loc[:, said.nunique() <= MAX_SECTIONS]  # a column named meter may hold its dial's readings
    for key in said:  # a cell left empty is as the one above
        said[key] = said[key].mask(said[key] == "").ffill().bfill().fillna("")
    said["direction"] = [
        "received" * (word.lower() in _RECEIVED) for word in said.get("direction", said["all"])
    ]
    said["fuel"] = said.get("fuel", said["all"]).map(_fuels_among(said))
    groups = said.groupby(list(said), sort=False)
    if groups.ngroups > MAX_SECTIONS:
        raise InputError(f"{label} holds more than the limit of {MAX_SECTIONS} meters. Give fewer.")
    column = section.columns["load"]
    for _, group in groups:
        rows, own = table.loc[group.index], {key: text for key, text in group.iloc[0].items() if text}
        if unit := unit_within(written := own.pop("unit", "")):
            own["unit"] = unit
        elif written and not column.unit:
            why = "is no unit of electricity. Write kW or kWh."
            raise cell_error(rows, "unit", label, rows["unit"] == written, why)
        facts = section.facts | own
        if "direction" in own:
            export.has_exports |= bool(numbers(rows, "load", label, allow_text=True).abs().sum() > 0)
        elif _is_electric(unit := _stated_unit(column, facts, label), column, facts, export):
            _refuse_multiplier(facts, label)
            _add_meter(rows, section.columns, unit, facts, label, export)


def _fuels_among(said: pd.DataFrame) -> dict[str, str]:
    """A column named type may also tell actual readings from estimates, which are one meter's."""
    return {
        word: "gas" if is_other_fuel(word) else "electric" * ("elec" in word.lower())
        for word in said.get("fuel", said["all"]).unique()
    }


def _stated_unit(column: Column, facts: dict[str, str], label: str) -> str | None:
    own, above = column.unit, facts.get("unit")
    if own in UNITS and above in UNITS and own != above and UNITS[own][0] == UNITS[above][0]:
        raise InputError(f"{label} gives its load in both {own} and {above}. Remove the one that is wrong.")
    if above in GAS_UNITS:
        return above
    # A title may speak of energy where the column holds demand.
    hint, is_demand = facts.get("hint"), "demand" in column.quantity or column.quantity == "power"
    return own or above or (None if is_demand and hint == "kWh" else hint)


def _is_electric(unit: str | None, column: Column, facts: dict[str, str], export: Export) -> bool:
    fuel = facts.get("fuel", "")
    if (
        unit in GAS_UNITS
        or "gas" in column.quantity
        or any(map(is_other_fuel, (fuel, facts.get("service", ""))))
    ):
        export.left_out.append(GAS)
    elif unit and (unit not in UNITS or (unit in JOULES and "elec" not in column.quantity + fuel.lower())):
        export.left_out.append((f"gives its load in {unit}", "Convert it to kW or kWh, and say so above it."))
    else:
        return True
    return False


def _refuse_multiplier(facts: dict[str, str], label: str) -> None:
    for key, neutral in (("multiplier", r"(x ?)?1([.,]0*)?|\D*"), ("power_of_ten", r"0|\D*")):
        if not re.fullmatch(neutral, facts.get(key, "")):
            raise InputError(
                f"{label} states a multiplier, but not whether its readings include it. Compare them with "
                "a bill, multiply them if need be, and remove the multiplier from the file."
            )


def _add_meter(
    table: pd.DataFrame,
    columns: dict[str, Column],
    unit: str | None,
    facts: dict[str, str],
    label: str,
    export: Export,
) -> None:
    column = columns["load"]
    if plain_name(table.attrs["headers"].get("start", "")) == SCE_START:
        unit = unit or "kWh"  # as SCE's other layout says of the same readings
    if (is_cost := table["load"].str.contains("$", regex=False)).any():
        raise cell_error(table, "load", label, is_cost, "is a cost. Put each heading above its own column.")
    values = numbers(table, "load", label, allow_blank=True)
    # A utility nets a solar customer's exports off the use. In other files, -999 is a missing reading.
    may_be_net = column.quantity.startswith("net") or "elec" in facts.get("fuel", "").lower()
    if may_be_net and 0 < -values.min() < 20 * values.max():
        export.has_exports, values = True, values.clip(lower=0)
    _refuse_impossible(values, table, "load", label)
    meter = tuple(plain_name(facts.get(key, "")).lstrip("0") for key in (*METER_KEYS, "address"))
    part = Readings(label, f"column {column.heading!r}", values, unit, meter=meter)
    part = replace(part, needs_unit=column.quantity == UNNAMED and not unit)
    if column.quantity == STOCK_MODEL:
        part = replace(part, zone="EST", zone_is_national=True, stamps_mark="end")
    export.add(with_times(part, table, columns, facts.get("zone", "")))


def _load(table: pd.DataFrame, column: str, label: str) -> pd.Series:
    values = numbers(table, column, label, allow_blank=True)
    _refuse_impossible(values, table, column, label)
    return values


def _refuse_impossible(values: pd.Series, table: pd.DataFrame, column: str, label: str) -> None:
    if (values < 0).any():
        why = "is below zero. Give the load before any solar output, and leave missing readings empty."
        raise cell_error(table, column, label, values < 0, why)
    if (values > MOST_READING).any():
        why = "is more than any meter reads. Correct it, or leave the cell empty."
        raise cell_error(table, column, label, values > MOST_READING, why)
