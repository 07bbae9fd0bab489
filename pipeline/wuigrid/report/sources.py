"""The data behind a run, with the credit that each publisher is due."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from wuigrid.report.words import without_folders
from wuigrid.settings.inputs import DEMO_PREFIX

ROLES = {
    "footprints": "Buildings",
    "communities": "Communities",
    "hazard_zones": "Fire hazard zones",
    "weather": "Weather",
    "wind_map": "Wind map",
    "counties": "Counties",
    "places": "Place names",
    "vulnerability": "Social vulnerability",
    "roads": "Roads",
    "hub_sites": "Sites for hubs",
    "elevation": "Elevation",
    "climate_normals": "Normal temperatures",
    "billed_use": "Billed use",
    "zip_codes": "ZIP codes",
    "households": "Households",
    "utilities": "Utilities' territories",
    "circuits": "Circuits",
    "outage_records": "Past outages",
}
DEMO_WEATHER = "NREL's typical year (TMY3) for San Francisco, as it ships with EnergyPlus"


@dataclass(frozen=True)
class Source:
    role: str
    name: str
    credit: str
    sha256: str = ""


def sources(run: Mapping[str, Any]) -> list[Source]:
    study = run["study"]
    credits = study["report"]["credits"]
    found = [
        Source(_role(key), _name(entry["source"]), credits.get(key) or _credit(entry), entry["sha256"])
        for key, entries in run["inputs"].items()
        for entry in {entry["source"]: entry for entry in entries}.values()  # a map in tiles is one source
    ]
    if study["outages"]["model"] in ("psps", "local"):  # which falls back on it
        found.append(
            Source(
                "Shutoffs",
                "Record of safety shutoffs, 2013 to 2021",
                "California Public Utilities Commission",
            )
        )
    return [
        *found,
        Source(
            "Demand of a home",
            f"EnergyPlus {run['energyplus_version'] or ''}",
            "US Department of Energy; the houses follow Pacific Northwest National Laboratory's prototype "
            "and the Energy Information Administration's survey of homes",
        ),
        Source("Method", f"wuigrid {run['wuigrid_version']}", "After Perera et al. 2023"),
    ]


def _role(key: str) -> str:
    return "Metered load" if key.endswith(("load_file", "load.file")) else ROLES.get(key, key)


def _name(source: str) -> str:
    address = urlsplit(source)
    if address.scheme in ("http", "https"):  # without any password or key that it holds
        return f"{address.hostname}{address.path}"
    return without_folders(source)


def _credit(entry: Mapping[str, str]) -> str:
    if entry.get("credit"):
        return entry["credit"] + (f" ({entry['licence']})" if entry.get("licence") else "")
    source = entry["source"]
    if source.startswith(DEMO_PREFIX):
        return DEMO_WEATHER if source == f"{DEMO_PREFIX}weather" else "Synthetic: made up by wuigrid"
    return "Supplied with the study"
