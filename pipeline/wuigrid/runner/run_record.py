"""run.json: what was run, on what, and how each community fared."""

from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from wuigrid.errors import InputError
from wuigrid.io.downloads.table import source_of
from wuigrid.io.energyplus.program import energyplus_version
from wuigrid.io.files import read_json
from wuigrid.io.inputs import described
from wuigrid.io.results.layout import FORMAT_VERSION, Layout
from wuigrid.processor import processor_name
from wuigrid.runner.plan import Plan
from wuigrid.settings.inputs import is_download_name
from wuigrid.settings.paper import too_few_stations
from wuigrid.settings.stated import stated_prices
from wuigrid.settings.study import Study, keyed_files
from wuigrid.settings.withheld import real_path


def describe_run(plan: Plan, statuses: dict[str, str]) -> dict[str, Any]:
    """The content of run.json."""
    study, layout = plan.study, plan.layout
    stations = {station for batch in plan.batches.values() for station in batch.stations}
    return {
        "format_version": FORMAT_VERSION,
        "wuigrid_version": version("wuigrid"),
        "energyplus_version": _energyplus_version(study) if plan.sites else None,
        "processor": processor_name(),
        "study": study.model_dump(mode="json"),
        "stated_prices": list(stated_prices(study)),
        "synthetic": study.inputs.synthetic,
        "inputs": _inputs(study, layout),
        "warnings": [
            *screening_warnings(layout),
            *conditions_warnings(layout),
            *_sentences([layout.hubs.with_suffix(".warnings.json")] if study.inputs.hub_sites else []),
            *(too_few_stations(plan.sites) if study.paper_studies else []),
            *_weather_warnings(layout, stations),
        ],
        "communities": statuses,
    }


def screening_warnings(layout: Layout) -> list[str]:
    return _sentences(sorted(layout.screening.glob("[!.]*.warnings.json")))


def conditions_warnings(layout: Layout) -> list[str]:
    return _sentences([layout.conditions_warnings])


def _energyplus_version(study: Study) -> str | None:
    try:
        return energyplus_version(study.loads.energyplus)
    except InputError:  # metered loads need no EnergyPlus
        return None


def _inputs(study: Study, layout: Layout) -> dict[str, list[dict[str, str]]]:
    """The source and checksum of every input, and of every file that a setting names, by key."""
    inputs = {key: read_json(layout.root / "inputs" / f"{key}.json") for key in study.inputs.sources}
    for entry in (entry for entries in inputs.values() for entry in entries):
        if is_download_name(entry["source"]):
            source = source_of(entry["source"], study.inputs.downloads)
            entry |= {"address": source.address, "credit": source.credit, "licence": source.licence}
    files = set(keyed_files(study.model_copy(update={"results": None})))
    shared = {path for _, path in files}
    for name in study.communities:
        own = keyed_files(study.site_settings(name), f"communities.{name}")
        files |= {(key, path) for key, path in own if path not in shared}
    for key, path in sorted(files):
        if (file := real_path(path)).is_file():
            entry = described(str(path), file, layout.root.resolve())
            inputs.setdefault(key, []).append(entry if file == path else entry | {"path": str(path)})
    return inputs


def _weather_warnings(layout: Layout, stations: Iterable[str]) -> list[str]:
    """The warnings of the stations in use. The folder may also hold those of an earlier run's."""
    return _sentences(layout.weather(station).with_suffix(".warnings.json") for station in sorted(stations))


def _sentences(files: Iterable[Path]) -> list[str]:
    return list(dict.fromkeys(sentence for path in files if path.is_file() for sentence in read_json(path)))
