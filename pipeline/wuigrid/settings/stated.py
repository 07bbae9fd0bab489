"""Which prices a study or a facility states. A stated price is certain, even if it equals the default.

A full dump of the settings names every key, so settings are passed on with `dump_as_stated`.
"""

from typing import Any

from wuigrid.settings.base import Section
from wuigrid.settings.price_table import PRICE_KEYS


def stated_prices(settings: Section) -> dict[str, float]:
    """The prices that were given, by dotted key."""
    stated = {}
    for dotted in PRICE_KEYS:
        section_name, key = dotted.split(".")
        section = getattr(settings, section_name, None)
        if section is not None and key in section.model_fields_set and getattr(section, key) is not None:
            stated[dotted] = getattr(section, key)
    return stated


def prices_off_default(settings: Section) -> set[str]:
    """The dotted keys of the stated prices that differ from their defaults."""
    differing = set()
    for dotted, value in stated_prices(settings).items():
        section_name, key = dotted.split(".")
        if value != type(getattr(settings, section_name)).model_fields[key].default:
            differing.add(dotted)
    return differing


def dump_as_stated(settings: Section, **options: Any) -> dict[str, Any]:
    """The settings as JSON values, less the prices that were not stated. `options` are `model_dump`'s."""
    dump = without_unstated(settings.model_dump(mode="json", **options), set(stated_prices(settings)))
    if "facilities" in dump:
        dump["facilities"] = [dump_as_stated(facility) for facility in dict(settings)["facilities"]]
    return dump


def without_unstated(dump: dict[str, Any], stated: set[str]) -> dict[str, Any]:
    """A copy of dumped settings that keeps, of their prices, only those whose dotted keys are `stated`."""
    dump = dict(dump)
    for dotted in set(PRICE_KEYS) - stated:
        section_name, key = dotted.split(".")
        if section_name in dump:
            dump[section_name] = {name: value for name, value in dump[section_name].items() if name != key}
    return dump
