"""`wuigrid check`: read every input as a run would, and say what was understood."""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from wuigrid.cli.backup import facility_lines
from wuigrid.errors import InputError
from wuigrid.io.downloads.boxes import KEYS_WITH_ALL_ROWS, layer_box
from wuigrid.io.downloads.cache import cached
from wuigrid.io.downloads.table import source_of
from wuigrid.io.downloads.tiles import is_tiled
from wuigrid.io.study_file import is_facility_file, read_settings, read_study
from wuigrid.runner.job import MISTAKE_MARK
from wuigrid.runner.locate import locate
from wuigrid.screening.cautions import WARNING, warned
from wuigrid.settings.design.loads import Loads
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.inputs import CONDITION_KEYS, DEMO_PREFIX, is_local
from wuigrid.settings.study import SiteSettings, Study

if TYPE_CHECKING:
    from wuigrid.screening.check import Trial

Lines = Iterator[str]

NOT_READ = "Not read: "
MAX_FILES_SHOWN = 5


def check_study(path: Path) -> int:
    """Print what was found, go on past a fault so that all are seen at once, and return the exit status."""
    n_faults, unread = 0, []
    warnings: set[str] = set()  # several steps may find the same one
    with tempfile.TemporaryDirectory() as scratch:
        for title, lines in _sections(path, Path(scratch)):
            print(f"\n{title}", flush=True)
            try:
                for line in lines:
                    if line not in warnings:
                        print(f"  {line}", flush=True)
                    if line.startswith(WARNING):
                        warnings.add(line)
                    unread += [title] * line.startswith(NOT_READ)
            except InputError as error:
                n_faults += 1
                print(f"{MISTAKE_MARK}{error}", file=sys.stderr, flush=True)
    verdict = f"{n_faults} to mend before a run." if n_faults else "No fault found."
    if warnings:
        verdict += f" Warnings to read above: {len(warnings)}."
    if unread:
        verdict += f" Not checked, as a run has yet to download them: {', '.join(dict.fromkeys(unread))}."
    print(f"\n{verdict}")
    return int(bool(n_faults))


def _sections(path: Path, scratch: Path) -> Iterator[tuple[str, Lines]]:
    """Each title with its lines, which are worked out as they are asked for."""
    if is_facility_file(path):
        facility = read_settings(path, Facility)
        print(f"Facility {facility.name}, for `wuigrid backup`")
        yield "load, weather and outages", facility_lines(facility)
        return
    from wuigrid.screening.check import Trial

    study = read_study(path)
    trial = Trial(study, scratch)
    print(f"Study {study.name}, with results in {study.results_folder}")
    for key in study.inputs.sources:
        yield f"inputs.{key}", _input(study, key, trial)
    yield "screening", trial.screening()
    station_heights_m: dict[str, float] = {}
    if "weather" in trial.read and (trial.sites is None or len(trial.sites)):
        yield "weather files", _weather_files(trial, station_heights_m)
    if trial.sites is not None or any(key in trial.read for key in CONDITION_KEYS):
        yield "conditions", _conditions(study, trial, station_heights_m)
    yield "loads", _houses(study.loads)
    yield "tariff, outages and wind", _site_settings(study.site_settings())
    for name in study.communities:
        yield f"communities.{name}", _community(study, name, trial)
    for facility in study.facilities:
        yield f"facility {facility.name}", _facility(study, study.in_its_place(facility), trial)


def _input(study: Study, key: str, trial: "Trial") -> Lines:
    from wuigrid.conditions.find import DESCRIBE
    from wuigrid.conditions.hubs import describe_hub_sites
    from wuigrid.io.geo.sources import GeoInput

    inputs, paths = study.inputs, []
    weather = [Path(each) for each in inputs.weather if is_local(each)]
    box = layer_box(study, key)
    for source in inputs.sources[key]:
        if is_local(source) or source.startswith(DEMO_PREFIX):
            paths.append(locate(key, source, trial.scratch, None, None, weather))
        elif is_tiled(source, inputs.downloads):
            yield f"{NOT_READ}a run downloads the tiles of {source} near a community"
        elif copy := cached(source, box, table=inputs.downloads, all_rows=key in KEYS_WITH_ALL_ROWS):
            paths.append(copy)
            yield f"{source}: read from the cache"
        else:
            yield f"{NOT_READ}a run downloads {source_of(source, inputs.downloads).address}"
    if not paths:
        return
    files: list[str] = []
    crs, layer, unit = (getattr(inputs, f"{key}_{option}", None) for option in ("crs", "layer", "unit"))
    whole = len(paths) == len(inputs.sources[key])
    given = GeoInput(key, paths, crs, layer, files.append, unit)
    lines = list(trial.describe(given, whole, (DESCRIBE | {"hub_sites": describe_hub_sites}).get(key)))
    folder = os.path.commonpath([path.parent for path in paths]) + os.sep
    yield from (file.removeprefix(folder) for file in files[:MAX_FILES_SHOWN])
    if len(files) > MAX_FILES_SHOWN:
        yield f"... and {len(files) - MAX_FILES_SHOWN:,} more"
    yield from lines


def _conditions(study: Study, trial: "Trial", station_heights_m: dict[str, float]) -> Lines:
    """Look each community up as a run would, which tests that the inputs reach them."""
    import pandas as pd

    from wuigrid.conditions.cautions import settled_warnings
    from wuigrid.conditions.community import bases
    from wuigrid.conditions.find import find_conditions
    from wuigrid.conditions.households import LocalHouseholds, customers_of

    unread = {key for key in CONDITION_KEYS if key in study.inputs.sources} - trial.read.keys()
    if trial.sites is None or trial.sites.empty or unread:
        yield "Not tried without communities and all of their inputs."
        return
    table, warnings = find_conditions(trial.sites, trial.buildings, trial.read, study.outage_years)
    shared, own = study.site_settings(), {name: study.site_settings(name) for name in study.communities}
    rows = [row | bases(own.get(row["community_id"], shared), row) for row in table.to_dict("records")]
    table = pd.DataFrame(rows).merge(trial.sites[["community_id", "latitude", "station", "n_homes"]])
    table["station_elevation_m"] = table["station"].map(station_heights_m)
    customers = [
        customers_of(row["n_homes"], LocalHouseholds.of(row), own.get(row["community_id"], shared))
        for row in table.to_dict("records")
    ]
    table["households_basis"] = [each.basis for each in customers]
    table["shops_basis"] = [each.bases["shops"] for each in customers]
    kinds = ("climate", "homes", "households", "shops", "use", "outage", "tariff")
    for column in (*(f"{kind}_basis" for kind in kinds), "utility"):
        counts = table[column].replace("", "not known").value_counts()
        yield f"{column.replace('_', ' ')}: " + ", ".join(f"{n:,} {name}" for name, n in counts.items())
    groups = pd.DataFrame([each.counts for each in customers]).sum()
    yield "customers: " + ", ".join(f"{count:,.0f} {group}" for group, count in groups.items())
    yield from warned(settled_warnings(table, study) + warnings)


def _weather_files(trial: "Trial", heights_m: dict[str, float]) -> Lines:
    """Those that communities use, noting their heights. Until screening says which, none need be a fault."""
    from wuigrid.io.weather.stations import read_stations
    from wuigrid.io.weather.year import read_epw

    stations = read_stations(trial.read["weather"].paths)
    if trial.sites is not None:
        stations = stations[stations["station"].isin(trial.sites["station"])]
    n_sound = n_remote = 0
    for station, source in zip(stations["station"], stations["source"], strict=True):
        path = Path(source) if is_local(source) else cached(source)
        if path is None:
            n_remote += 1
            continue
        try:
            weather = read_epw(path)
        except InputError as error:
            if trial.sites is not None or len(stations) == 1:
                raise
            yield from warned([f"This stops a run in which a community is nearest to it: {error}"])
            continue
        n_sound, heights_m[station] = n_sound + 1, weather.elevation_m
        if n_sound <= MAX_FILES_SHOWN:
            hours = weather.hours
            yield (
                f"{path.name}: {weather.elevation_m:,.0f} m up; {hours['air_c'].min():.0f} to "
                f"{hours['air_c'].max():.0f} °C; {hours['ghi_w_m2'].sum() / 1000:,.0f} kWh/m² of sun a year; "
                f"mean wind {hours['wind_m_s'].mean():.1f} m/s"
            )
        yield from warned(weather.warnings)
    if n_sound > MAX_FILES_SHOWN:
        yield f"... and {n_sound - MAX_FILES_SHOWN:,} more"
    if n_remote:
        yield f"{NOT_READ}{n_remote:,} of {len(stations):,} stations. A run downloads those that it needs."


def _houses(loads: Loads) -> Lines:
    from wuigrid.io.energyplus.program import find_energyplus
    from wuigrid.io.energyplus.user_idf import check_version, read_idf

    engine = find_energyplus(loads.energyplus)
    yield f"EnergyPlus {engine.version} simulates {', '.join(loads.heating)}"
    for heating, path in (loads.idf or {}).items():
        check_version(objects := read_idf(path), path, engine.version)
        yield f"{heating}: {len(objects):,} objects in {path}"


def _site_settings(settings: SiteSettings) -> Lines:
    from wuigrid.io.turbines import read_power_curve
    from wuigrid.outages.model import outage_model
    from wuigrid.tariffs.tariff import build_tariff

    tariff = build_tariff(settings.tariff)
    prices = tariff.import_usd_per_kwh
    yield (
        f"{tariff.name}: ${prices.min():.3f} to ${prices.max():.3f} a kWh, "
        f"and ${tariff.fixed_usd_per_year:,.0f} a year"
    )
    yield from warned(tariff.warnings)
    if settings.outages.model == "local":
        yield "outages are each community's own"
    else:
        outages = outage_model(settings.outages.model_copy(update={"on_fire_weather": False}), None)
        rate, mean_h = outages.rate_per_year, outages.mean_duration_h
        yield f"{rate:.2f} outages a year, of {mean_h:.0f} h on average" if rate else "no outages"
        yield from warned(outages.warnings)
    if settings.wind.curve_file:
        curve = read_power_curve(settings.wind.curve_file)
        yield f"turbine {curve.name} of {curve.rated_kw:,.1f} kW, which stops at {curve.cut_out_m_s:.0f} m/s"


def _community(study: Study, name: str, trial: "Trial") -> Lines:
    settings, entry = study.site_settings(name), study.communities[name]
    if entry.outline:
        from wuigrid.io.geo.boundaries import read_outline
        from wuigrid.io.geo.crs import span_in_words

        yield f"drawn at {span_in_words(*read_outline(name, entry.outline).bounds)}"
    n_homes = 0
    if trial.sites is None:
        yield "its buildings were not looked up, as screening did not finish"
    else:
        site = trial.sites.set_index("community_id").loc[name]
        n_homes, place = site["n_homes"], f", {site['place']}" if site["place"] else ""
        among = f" among {site['n_buildings']:,} buildings" if site["n_buildings"] else ""
        yield f"{site['name']}: {n_homes:,} homes{among}{place}"
    if entry.overrides.keys() & {"tariff", "outages", "wind"}:
        yield from _site_settings(settings)
    if "loads" in entry.overrides:
        yield from _houses(settings.loads)
    if settings.load_file:
        yield from _metered_load(settings.load_file, settings, n_homes)


def _metered_load(path: Path, settings: SiteSettings, n_homes: int) -> Lines:
    from wuigrid.io.meters.load import read_metered_load
    from wuigrid.io.meters.zones import PACIFIC_OFFSET_H

    load = read_metered_load(
        path,
        settings.load_unit,
        yearly_kwh=settings.load_yearly_kwh,
        utc_offset_h=PACIFIC_OFFSET_H,  # a run takes the station's, which changes neither use nor peak
        clock=settings.load_clock,
        first_weekday=settings.load_first_weekday,
    )
    yield f"{path.name}: {load.read_as}, in steps of {round(load.step_h * 60)} minutes"
    yield f"{load.yearly_kwh:,.0f} kWh a year, peak {load.kw.max():,.1f} kW"
    yield from warned(load.warnings_for(n_homes))


def _facility(study: Study, facility: Facility, trial: "Trial") -> Lines:
    from wuigrid.backup.place import find_places

    place = None
    if facility.takes_from_place:
        if {"weather", *CONDITION_KEYS} & study.inputs.sources.keys() - trial.read.keys():
            yield f"{NOT_READ}its place, for want of one of the inputs"
            return
        weather, warming_c = trial.read["weather"].paths, study.climate.warming_c
        (place,) = find_places([facility.whereabouts], weather, trial.read, warming_c).values()
        if not is_local(source := place.get("weather_source", ".")):
            if not (copy := cached(source)):
                yield f"{NOT_READ}a run downloads {source}"
                return
            place["weather_source"] = str(copy)
    yield from facility_lines(facility, place)
