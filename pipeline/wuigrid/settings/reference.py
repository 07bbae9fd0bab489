"""The study file's reference page, made from the schema. With `--json`, the JSON schema itself."""

import json
import sys
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from wuigrid.settings.price_table import PRICES
from wuigrid.settings.reference_defaults import shown_default
from wuigrid.settings.reference_first_keys import FIRST_KEYS
from wuigrid.settings.schema import sections_in
from wuigrid.settings.study import DesignSections, SiteSettings, Study

INTRODUCTION = """\
# The study file

<!-- Made from the schema by `make docs`. Edit the settings, not this page. -->

A study is one YAML file, and `wuigrid init` writes one to start from. It needs only a `name` and three
inputs: `footprints`, `hazard_zones` and `weather`. This page begins with the keys that people change first.
[All the others](#top-level) follow, folded by section, and then [the default prices](#default-prices).

A name such as `plan.budget_usd` means the key `budget_usd` within the section `plan`. One such as
`communities.homes` goes under a community's id:

```yaml
plan:
  budget_usd: 10000000
communities:
  9q8vpqf:
    homes: 80
```
"""

RULES = """\
## How the file is read

- Paths are relative to the study file.
- A share or a rate is a fraction or a percentage: `0.8` or `80%`. Money is in real US dollars. A number may
  have an exponent, as in `1e7`.
- A number beyond its key's limits is refused. One nearer to zero than 1e-12 counts as 0.
  The limits are assumptions, and lie far beyond real use.
- A cap or a life, such as `max_kw` or `life_years`, has no upper limit, so that a huge figure can mean "no
  limit" or "never". One above 1e12 is read as 1e12.
- An unknown key is refused, with the nearest known one. A key that is given twice is refused too.
- A key is also refused if the others leave it without effect, such as `wind.usd_per_kw` beside
  `wind.max_turbines: 0`. It is accepted if any entry under `communities` can use it.
- An entry under `communities` may hold {entry_sections}.
  Its keys replace the study's one by one, a list replaces a whole list, and `null` restores a default.
- The file may have 5 MB, 40 levels of nesting, and 300,000 values once its aliases are expanded.
- `python -m wuigrid.settings.reference --json` prints the JSON schema, for editors.
"""

PRICES_INTRODUCTION = """\
## Default prices

These come from `resources/prices.csv`. [The odds](methods/options.md#how-sure) are drawn from each price's
range, whose ends are assumptions unless the source gives them. A price that you state is certain, even if it
equals the default, until you give it a range under [`ranges`](#ranges).

Panels are small at 6 kW, medium at 33 kW and large at 450 kW. Turbines are small up to 20 kW and medium up
to 100 kW. The year is that of the source's dollars if it states one, and otherwise the year in which the
figure was taken. The keys under `choice` are a facility's.
"""

_WORDS = {float: "number", int: "whole number", bool: "true or false", str: "text", Path: "path"}
_LIMITS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
_FIRST = ("name", "results", "inputs", "region", "screening")


def reference_page() -> str:
    order = dict.fromkeys([*_FIRST, *Study.model_fields])
    fields = {name: Study.model_fields[name] for name in order}
    rules = RULES.format(entry_sections=", ".join(f"`{name}`" for name in DesignSections.model_fields))
    sections = _tables("", "The sections of a study.", fields, shown={})
    return "\n".join([INTRODUCTION, *_first_keys(), rules, *sections, *_price_table()])


def _first_keys() -> list[str]:
    lines = ["## The keys to change first", ""]
    for topic, meanings in FIRST_KEYS.items():
        lines += [f"### {topic}", "", "| Key | Default | Meaning |", "|---|---|---|"]
        for key, meaning in meanings.items():
            section = key.rpartition(".")[0] or "top-level"
            default = shown_default(key, _field_of(key)).default
            lines.append(f"| [`{key}`](#{section}) | {default} | {meaning} |")
        lines.append("")
    return lines


def _field_of(key: str) -> FieldInfo:
    first, _, second = key.partition(".")
    field = Study.model_fields[first]
    return _fields_of(next(sections_in(field.annotation)))[second] if second else field


def _folded(summary: str, table: list[str]) -> list[str]:
    return ["<details markdown>", f"<summary>{summary}</summary>", "", *table, "", "</details>", ""]


def _price_table() -> list[str]:
    table = ["| Key | For | Default | Unit | Range | Year | Source |", "|---" * 7 + "|"]
    for price in PRICES:
        ends = f"{price.low:,.10g} to {price.high:,.10g}" if price.drawn_as else ""
        cells = [f"`{price.key}`", price.case, f"{price.value:,.10g}", price.unit, ends]
        table.append(f"| {' | '.join([*cells, str(price.year), price.source])} |")
    return [PRICES_INTRODUCTION, *_folded("Show the prices", table)]


def _tables(key: str, about: str, fields: dict[str, FieldInfo], shown: dict[type, str]) -> list[str]:
    """The table of one group of keys, then those of the groups within it."""
    table = ["| Key | Value | Default | Meaning | Source of the default |", "|---|---|---|---|---|"]
    below: list[str] = []
    for name, field in fields.items():
        dotted = f"{key}.{name}" if key else name
        links = []
        for section in sections_in(field.annotation):
            if section is SiteSettings:
                continue
            if section not in shown:
                shown[section] = dotted
                below += _tables(dotted, field.description or "", _fields_of(section), shown)
            links.append(f"[`{shown[section]}`](#{shown[section].replace('.', '')})")
        table.append(_row(dotted, field, links))
    heading = f"## `{key}`" if key else "## Top level"
    return [heading, "", about, "", *_folded("Show its keys", table), *below]


def _fields_of(section: type[BaseModel]) -> dict[str, FieldInfo]:
    if section.model_config.get("extra") != "allow":
        return section.model_fields
    own = SiteSettings.model_fields.items()
    return section.model_fields | {
        name: field for name, field in own if name not in DesignSections.model_fields
    }


def _row(key: str, field: FieldInfo, links: list[str]) -> str:
    value = ", ".join([_kind(field.annotation), *_limits(field)]) + (
        f": see {', '.join(links)}" if links else ""
    )
    source = field.json_schema_extra.get("source", "") if isinstance(field.json_schema_extra, dict) else ""
    cells = [f"`{key.rpartition('.')[2]}`", value, *shown_default(key, field), str(source)]
    return f"| {' | '.join(cell.replace('|', '&#124;') for cell in cells)} |"


def _limits(field: FieldInfo) -> list[str]:
    """The tightest bound on each side: a share has its own, and a key may narrow them."""
    bounds = [(getattr(rule, key), key) for rule in field.metadata for key in _LIMITS if hasattr(rule, key)]
    lower = sorted((value, key == "gt", key) for value, key in bounds if key in ("gt", "ge"))[-1:]
    upper = sorted((value, key == "le", key) for value, key in bounds if key in ("lt", "le"))[:1]
    longest = [f"at most {rule.max_length:,}" for rule in field.metadata if hasattr(rule, "max_length")]
    return [f"{_LIMITS[key]} {value:,.12g}" for value, _, key in lower + upper] + longest


def _kind(annotation: Any) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _kind(arguments[0])
    if origin is Literal:
        return " / ".join(f"`{choice}`" for choice in arguments)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(_kind(each) for each in arguments if each is not NoneType))
    if origin in (list, tuple):
        return f"list of {_kind(arguments[0])}"
    if origin is dict:
        return f"map of {_kind(arguments[0])} to {_kind(arguments[1])}"
    return _WORDS.get(annotation, "keys" if any(sections_in(annotation)) else "value")


if __name__ == "__main__":
    print(
        json.dumps(Study.model_json_schema(), indent=1) if "--json" in sys.argv else reference_page(), end=""
    )
