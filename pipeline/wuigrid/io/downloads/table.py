"""The table of named downloads, and a study's own changes to it."""

import csv
import difflib
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path

from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.settings.withheld import shown_address

TILE = "{tile}"  # in an address, stands for each square degree near a community


@dataclass(frozen=True)
class Source:
    address: str  # without its secrets, which `real_address` puts back
    where: str = ""  # SQL filter for an ArcGIS layer
    sha256: str = ""  # if given, any other content is refused
    credit: str = ""
    licence: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "address", shown_address(self.address))


def is_address(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def is_arcgis_layer(address: str) -> bool:
    return bool(re.search(r"/(Feature|Map)Server/\d+/?$", address.partition("?")[0], re.IGNORECASE))


def named_sources(table: Path | None = None) -> dict[str, Source]:
    """The bundled downloads, changed by the filled cells of `table` and extended by its new names."""
    with bundled("resources/downloads.csv").open(encoding="utf-8", newline="") as stream:
        sources = {row.pop("name"): Source(**row) for row in csv.DictReader(stream)}
    if table is None:
        return sources

    from wuigrid.io.tables.reader import read_table  # imports pandas, which most callers can do without

    columns = dict.fromkeys(["name", *(field.name for field in fields(Source))], ())
    rows = read_table(table, columns | {"address": ("url",), "licence": ("license",)}, required=["name"])
    for (number, row), repeated in zip(rows.iterrows(), rows["name"].duplicated(), strict=True):
        filled = {key: value for key, value in row.items() if value and key != "name"}
        source = sources[row["name"]] = replace(sources.get(row["name"], Source("")), **filled)
        if repeated:
            raise InputError(f"{table}, row {number}: {row['name']} is listed twice. Keep one row.")
        if not is_address(source.address):
            raise InputError(
                f"{table}, row {number}: {row['name']} needs an address that starts with https://."
            )
        if "where" in filled and not is_arcgis_layer(source.address):
            raise InputError(f"{table}, row {number}: `where` applies only to ArcGIS layers. Remove it.")
    return sources


def source_of(address_or_name: str, table: Path | None = None) -> Source:
    if is_address(address_or_name):
        return Source(address_or_name)
    sources = named_sources(table)
    if address_or_name not in sources:
        nearest = difflib.get_close_matches(address_or_name, sources, n=1, cutoff=0)[0]
        raise InputError(
            f"{address_or_name} is neither an address nor a named download. Did you mean {nearest}?"
        )
    return sources[address_or_name]
