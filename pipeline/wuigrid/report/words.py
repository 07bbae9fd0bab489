"""The plain words that stand for the results' names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from wuigrid.report.rounding import number
from wuigrid.settings import option_table
from wuigrid.settings.option_table import NO_OPTION

if TYPE_CHECKING:  # the summary in the terminal uses these words, and should not wait for pandas
    import pandas as pd

PICKS = {
    "recommended": "Recommended",
    "cheapest": "Cheapest",
    "most_reliable": "Most reliable",
    "cleanest": "Cleanest",
    "generator_only": "Generator alone",
    "grid_only": "Doing nothing",
}
# Each option's name, and its place in a sentence.
OPTIONS = {name: option.label for name, option in option_table.OPTIONS.items()}
OPTIONS[NO_OPTION] = "No option meets the target"
OPTION_PHRASES = {name: option.phrase for name, option in option_table.OPTIONS.items()}
OPTION_PHRASES[NO_OPTION] = "none of those allowed"
ASSUMPTIONS = {
    "pv_price": "the price of panels",
    "wind_price": "the price of turbines",
    "battery_price": "the price of batteries",
    "generator_price": "the price of a microgrid's generator",
    "home_generator_price": "the price of a home's generator",
    "fuel_price": "the price of fuel",
    "electricity_trend": "the trend of electricity prices",
    "controls": "the cost of controls",
    "buried_wires": "whether the wires must be buried",
    "line_price": "the price of burying the line",
    "departing_charges": "the charges for leaving the grid",
    "outage_rate": "how often the power is cut",
}
SHARED_METER = (
    "This holds only if the homes may net their bills against one plant, which California as a rule allows "
    "only where they have one owner."
)
WHOLE_HOMES = "The cheapest way to back up whole homes, if that is required"
MICROGRID = (
    "A microgrid is a small power plant that homes share. When the grid goes down, it cuts them loose and "
    "supplies them over the local wires."
)
CONTROLS = "the switches and computers that part it from the grid and run it, with the utility's approval"
NO_ADVICE = "These results are from a release that gave no advice. Run the study again to get it."
HEATING = {
    "as_is": "As it is today",
    "gas": "Gas furnace",
    "resistance": "Electric resistance",
    "heat_pump": "Heat pump",
    "metered": "Metered use",
}
HEATING_PHRASES = {
    "as_is": "homes heated as they are today",
    "gas": "homes heated by gas",
    "resistance": "homes with electric resistance heating",
    "heat_pump": "homes heated by heat pumps",
    "metered": "the community's metered use",
}
STATUSES = {
    "designed": "Designed",
    "no_homes": "No homes",
    "failed": "Design failed",
    "not_designed": "Not designed yet",
    "out_of_date": "Out of date",
}
HAZARDS = {"moderate": "Moderate", "high": "High", "very_high": "Very high"}
SEASONS = ("winter", "spring", "summer", "autumn")
SIZES = {
    "pv_kw": "solar array",
    "turbines": "number of wind turbines",
    "battery_kw": "battery's power",
    "battery_kwh": "battery",
    "generator_kw": "generator",
}
_CLEAN_SIZES = ("pv_kw", "wind_kw", "battery_kwh")
_WORD = r"[^/\\\s:;,]+"
# From the root of a path, folders of up to three words. A word with a suffix ends the path.
_FOLDERS = re.compile(
    rf"(?<![^\s('\"])(?:[A-Za-z]:\\|/)(?:(?![^/\\\s]*\.\w+ ){_WORD}(?: {_WORD}){{0,2}}[/\\])+(?=\S)"
)
_ACCOUNT_IN_FILE_NAME = re.compile(r"(?i)\d{7,}(?=[\w ().-]{0,120}\.(?:csv|tsv|txt|dat|xlsx|zip|gz)\b)")


def without_folders(text: str) -> str:
    """Paths cut down to file names, since the report is passed on.

    Folders name people and machines, and utilities name a meter's export after the account.
    """
    return _ACCOUNT_IN_FILE_NAME.sub("…", _FOLDERS.sub("", text))


def community_name(community_id: str, name: str) -> str:
    """Screening gives the id where it knows no name, and earlier releases a blank."""
    return f"Community {community_id}" if name in ("", community_id) else name


def county_name(county: str) -> str:
    return county if county.lower().endswith("county") else f"{county} County"


def station_names(stations: pd.DataFrame) -> dict[str, str]:
    """By the station's id. Weather files write Oroville as CA_OROVILLE."""
    names = {}
    for station, written in zip(stations["station"], stations["name"], strict=True):
        name = re.sub(r"^[A-Z]{2}_", "", written or station).replace("_", " ")
        names[station] = name.title() if name.isupper() else name
    return names


def tariff_scope(applies_to: str) -> str:
    return "billed to each home" if applies_to == "home" else "billed at one meter for the community"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """a, b and c."""
    words = list(items)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def likely(ends: Iterable[str]) -> str:
    """What follows a figure that has a range."""
    low, high = ends
    return f" (likely {low} to {high})" if low != high else ""


def equipment(design: Mapping[str, Any], fuel: str = "") -> str:
    """40 kW of solar panels, a 60 kWh battery and an 8 kW diesel generator; empty when there is none."""
    generator = f"{fuel} generator".strip()
    parts = [
        f"{number(design[key])} kW of {name}"
        for key, name in (("pv_kw", "solar panels"), ("wind_kw", "wind turbines"))
        if design.get(key, 0) > 0
    ]
    parts += [
        f"{_with_article(number(design[key], digits))} {name}"
        for key, name, digits in (("battery_kwh", "kWh battery", 2), ("generator_kw", f"kW {generator}", 3))
        if design[key] > 0
    ]
    if (sets := design.get("generator_sets", 1)) > 1:
        parts[-1] = f"{sets:.0f} {generator}s of {number(design['generator_kw'] / sets, 3)} kW"
    return listed(parts)


def plant(design: Mapping[str, Any], fuel: str) -> str:
    """A microgrid's equipment. Readers expect panels and a battery, so it says when there are none."""
    is_bare = design["generator_kw"] > 0 and not any(design.get(key) for key in _CLEAN_SIZES)
    return equipment(design, fuel) + " alone, with no solar panels or battery" * bool(is_bare)


def _with_article(figure: str) -> str:
    spoken_first = figure.split(",")[0].split(".")[0]
    return f"{'an' if figure.startswith('8') or spoken_first in ('11', '18') else 'a'} {figure}"
