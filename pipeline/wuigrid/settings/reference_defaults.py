"""How the reference shows a key's default: as a value, even where the schema only leaves the key unset."""

import json
import re
from typing import NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from wuigrid.settings.option_table import OPTIONS
from wuigrid.settings.price_table import PRICES, Price, prices_drawn_as

# The sentence with which a description says what an unset key does
_IF_UNSET = re.compile(r"(?:Unset|If unset|By default|; by default)[:,]? (.*?)\.(?: |$)")


class Shown(NamedTuple):
    """A key's default, and what is left of its description once that no longer has to give it."""

    default: str
    meaning: str


def shown_default(key: str, field: FieldInfo) -> Shown:
    """`key` is dotted, as in `pv.usd_per_kw`."""
    meaning = field.description or ""
    if field.is_required():
        return Shown("required", meaning)
    default = field.get_default(call_default_factory=True)
    if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
        return Shown("", meaning)  # a section, whose keys have the defaults
    if default == list(OPTIONS):
        return Shown("all of them", meaning)
    if default is not None and default not in ({}, [], ()):
        return Shown(_as_yaml(default), meaning)

    sentence = _IF_UNSET.search(meaning)
    if sentence is None:
        return Shown("not set", meaning)
    rest = _IF_UNSET.sub("", meaning, count=1).strip().removesuffix(".")
    return Shown(_from_the_price_table(key) or sentence[1], f"{rest}.")


def _as_yaml(value: object) -> str:
    text = json.dumps(to_jsonable_python(value), ensure_ascii=False).replace('"', "")
    return f"`{text}`"


def _from_the_price_table(key: str) -> str:
    """The default of a price, or of a price's range. It is empty for any other key."""
    if prices := [price for price in PRICES if price.key == key]:
        return "; ".join(map(_value_and_case, prices))
    section, _, name = key.partition(".")
    if section == "ranges" and (prices := prices_drawn_as(name)):
        return _as_yaml(prices[0].multiples)
    if key == "ranges.electricity_escalation":
        (price,) = (price for price in PRICES if price.key == "finance.electricity_escalation")
        return _as_yaml([price.low, price.high])
    return ""


def _value_and_case(price: Price) -> str:
    value = f"`{price.value:.10g}`"
    if price.case:
        return f"{value} for {price.case}"
    # The price of controls holds at one size only, which its unit gives.
    return value + price.unit.removeprefix("$") if price.unit.startswith("$ at") else value
