"""The bounds of every real-valued key, found by walking the schema."""

from dataclasses import dataclass
from math import inf
from types import UnionType
from typing import Annotated, Union, get_args, get_origin

from pydantic.fields import FieldInfo
from wuigrid.settings.limits import WITHOUT_END, at_most_without_end
from wuigrid.settings.schema import sections_in


@dataclass(frozen=True)
class Bounds:
    low: float
    high: float
    low_is_open: bool
    high_is_open: bool


def real_keys(model, prefix=""):
    """By dotted key, the bounds of each kind of real number that it holds."""
    keys = {}
    for name, field in model.model_fields.items():
        if bounds := list(_bounds_in(field.annotation, field.metadata)):
            keys[prefix + name] = bounds
        for section in sections_in(field.annotation):
            keys |= real_keys(section, f"{prefix}{name}.")
    return keys


def _bounds_in(annotation, rules=()):
    rules = [each for rule in rules for each in (rule.metadata if isinstance(rule, FieldInfo) else [rule])]
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation is float:
        yield _tightest(rules)
    elif origin is Annotated:
        yield from _bounds_in(arguments[0], [*rules, *arguments[1:]])
    else:
        for argument in arguments:  # the rules of a list are not those of its entries
            yield from _bounds_in(argument, rules if origin in (Union, UnionType) else ())


def _tightest(rules):
    def stated(name):
        return [getattr(rule, name) for rule in rules if hasattr(rule, name)]

    ceilings = [WITHOUT_END] * (at_most_without_end in stated("func"))
    low = max([-inf, *stated("ge"), *stated("gt")])
    high = min([inf, *stated("le"), *stated("lt"), *ceilings])
    return Bounds(low, high, low in stated("gt"), high in stated("lt"))
