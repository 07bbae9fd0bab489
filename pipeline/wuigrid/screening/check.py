"""Say what was understood of each input, and try screening on them, for `wuigrid check`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.geo.boundaries import read_counties, read_places, read_roads
from wuigrid.io.geo.building_use import Use
from wuigrid.io.geo.community_table import CommunityTable
from wuigrid.io.geo.crs import span_in_words
from wuigrid.io.geo.hazard import CLASSES, UNCOVERED, HazardZones, ZoneOptions
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.geo.vulnerability import read_vulnerable_areas
from wuigrid.io.geo.wind_map import survey_wind_m_s
from wuigrid.io.weather.stations import read_stations
from wuigrid.screening import cautions
from wuigrid.screening.buildings import no_buildings, read_buildings
from wuigrid.screening.cautions import WARNING, warned
from wuigrid.screening.clusters import write_clusters
from wuigrid.screening.eligibility import funnel, judged
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.forming.entries import Entry, Selection
from wuigrid.screening.forming.given import given_funnel, judged_given, write_given
from wuigrid.screening.forming.sites import gather_sites
from wuigrid.screening.hazard import ZoneMap, write_building_hazard
from wuigrid.screening.measure import write_measures
from wuigrid.screening.stock import BuildingStock
from wuigrid.screening.store import load_columns, load_notes
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.study import Study

Lines = Iterator[str]


@dataclass
class Trial:
    """Reads a study's inputs one by one, footprints first, and then screens them in a scratch folder."""

    study: Study
    scratch: Path
    read: dict[str, GeoInput] = field(default_factory=dict)  # the inputs that were read whole, with no fault
    sites: pd.DataFrame | None = None  # the communities that a run would design, once screened
    buildings: pd.DataFrame | None = None  # and theirs
    _scored_areas: np.ndarray | None = None

    @property
    def _files(self) -> ScreeningFiles:
        return ScreeningFiles(self.scratch)

    @property
    def _zone_options(self) -> ZoneOptions:
        return ZoneOptions.of(dict(self.study.inputs), self.study.inputs.hazard_zones)

    def describe(
        self, source: GeoInput, is_whole: bool = True, reader: Callable[[GeoInput], Lines] | None = None
    ) -> Lines:
        """What an input holds. `is_whole` is false if some of its files have yet to be downloaded.

        `reader` describes an input that screening does not use.
        """
        readers = {
            "footprints": self._footprints,
            "communities": self._communities,
            "hazard_zones": self._hazard_zones if is_whole else self._zones_alone,
            "wind_map": self._wind_map,
            "counties": _counties,
            "places": _places,
            "roads": _roads,
            "weather": _weather,
            "vulnerability": self._vulnerability,
        }
        yield from (reader or readers[source.key])(source)
        if is_whole:
            self.read[source.key] = source

    def screening(self) -> Lines:
        """Screen as a run would, which tests that the layers meet and that the communities named exist."""
        study, screening, files = self.study, self.study.screening_in_effect, self._files
        needed = {key: key in study.inputs.sources for key in ("footprints", "communities", "hazard_zones")}
        needed |= {"counties": bool(study.region.counties), "wind_map": screening.min_wind_m_s > 0}
        if lacking := [f"inputs.{key}" for key in needed if needed[key] and key not in self.read]:
            yield f"Not tried without {' and '.join(lacking)}: a run tests the overlaps and community ids."
            return
        if unread := [f"inputs.{key}" for key in study.inputs.sources if key not in self.read]:
            yield f"Tried without {', '.join(unread)}."
        weather = self.read["weather"].paths if "weather" in self.read else []
        wind_map, counties, places = map(self.read.get, ("wind_map", "counties", "places"))
        around = Surroundings(weather, wind_map, counties, places)
        write_clusters(files, screening.eps_m, screening.min_samples, screening.clustering)
        write_measures(files, around, study.region, screening.min_home_m2, screening.max_home_m2)
        notes, clusters = load_notes(files.measured), judged(pd.read_parquet(files.measured), screening)
        counts = funnel(notes["n_buildings"], clusters, {})
        entries = {name: Entry(**entry.own_keys) for name, entry in study.communities.items()}
        zones = ZoneMap(self.read["hazard_zones"], self._zone_options)
        selection = Selection(screening, study.region, zones, entries, "communities" in self.read)
        stock = BuildingStock(files, screening)
        given, _ = judged_given(stock, selection, around)
        if notes["n_buildings"]:
            yield ", ".join(f"{count:,} {step.replace('_', ' ')}" for step, count in counts.to_numpy())
        if selection.has_table:
            counts = pd.concat([counts, given_funnel(given)])
            verdicts = given["rejected_because"].replace("", "kept").str.replace("_", " ").value_counts()
            yield "rows of inputs.communities: " + ", ".join(f"{n:,} {word}" for word, n in verdicts.items())
        yield from warned(cautions.about_given(given))
        yield from warned(cautions.about_clusters(clusters, counts, notes, screening))
        self.sites, self.buildings = gather_sites(stock, clusters, given, selection, around)
        if len(self.sites):
            yield from self._sites(self.sites)
        yield from warned(
            cautions.about_sites(self.sites, self.buildings, screening, "wind_map" in self.read)
        )

    def _sites(self, sites: pd.DataFrame) -> Lines:
        among = f" among {n_buildings:,} buildings" if (n_buildings := sites["n_buildings"].sum()) else ""
        yield f"{len(sites):,} communities to design, with {sites['n_homes'].sum():,} homes{among}"
        if len(counties := sites["county"][sites["county"] != ""].value_counts().index):
            yield f"counties: {cautions.some(counties)}"
        if "weather" in self.read:
            stations, km = cautions.some(sites["station"].value_counts().index), sites["station_km"]
            yield f"stations: {stations}, {km.min():.0f} to {km.max():.0f} km away"
        if sites["wind_m_s"].notna().any():
            yield f"wind on the map: {sites['wind_m_s'].min():.1f} to {sites['wind_m_s'].max():.1f} m/s"
        if self._scored_areas is not None:
            centres = shapely.STRtree(shapely.points(sites[["longitude", "latitude"]].to_numpy(float)))
            n_scored = len(set(centres.query(self._scored_areas, "intersects")[1]))
            only = f"{WARNING}Only " if n_scored < len(sites) else ""
            yield f"{only}{n_scored:,} of {len(sites):,} communities lie where vulnerability is scored"

    def _footprints(self, source: GeoInput) -> Lines:
        buildings = read_buildings(source, self.study.screening.projection)
        buildings.save(self._files.buildings)
        rows = buildings.rows
        yield f"{len(rows):,} buildings at {_span(rows.longitude, rows.latitude)}"
        areas_m2 = rows.area_m2[np.isfinite(rows.area_m2)]
        if len(areas_m2):
            yield f"{len(areas_m2):,} have a size (median {np.median(areas_m2):.0f} m²)"
        else:
            yield "none has a size"
        uses = np.bincount(rows.use, minlength=len(Use))
        yield "stated use: " + ", ".join(f"{uses[use]:,} {use.name.lower()}" for use in Use if uses[use])
        yield from warned(buildings.warnings)

    def _communities(self, source: GeoInput) -> Lines:
        inputs, files = self.study.inputs, self._files
        table = CommunityTable(source, inputs.communities_homes_column, inputs.communities_name_column)
        rows = write_given(table, bool(inputs.footprints), files.given)
        if not inputs.footprints:
            no_buildings(files.given, self.study.screening.projection).save(files.buildings)
        where = _span(rows["longitude"], rows["latitude"])
        yield f"{len(rows):,} rows with {rows['n_homes'].sum():,.0f} homes, at {where}"
        names = rows["name"][rows["name"] != ""]
        yield f"names: {cautions.some(names)}" if len(names) else "none has a name"
        yield from warned(load_notes(files.given)["warnings"])

    def _hazard_zones(self, source: GeoInput) -> Lines:
        if "communities" in self.read and not self.study.inputs.footprints:
            yield from _zones(write_building_hazard(source, self._files, self._zone_options))
            return
        if "footprints" not in self.read:
            yield from self._zones_alone(source)
            return
        yield from _zones(write_building_hazard(source, self._files, self._zone_options))
        levels = load_columns(self._files.building_hazard)["hazard_level"]
        counts = np.bincount(levels - UNCOVERED, minlength=len(CLASSES) + 1)
        yield "buildings: " + _by_class(dict(zip(("in no polygon", *CLASSES), counts, strict=True)))

    def _zones_alone(self, source: GeoInput) -> Lines:
        zones, nowhere = HazardZones(source, self._zone_options), np.empty(0)
        for _ in chain(zones.batches(), zones.sample_rasters(nowhere, nowhere, nowhere.astype(np.int8))):
            pass
        return _zones(zones)

    def _wind_map(self, source: GeoInput) -> Lines:
        longitude, latitude, speed_m_s = survey_wind_m_s(source)
        yield (
            f"mean speeds of {speed_m_s.min():.1f} to {speed_m_s.max():.1f} m/s, taken to be "
            f"{self.study.inputs.wind_map_height_m:g} m above ground"
        )
        yield f"sampled at {len(speed_m_s):,} points at {_span(longitude, latitude)}"

    def _vulnerability(self, source: GeoInput) -> Lines:
        areas, warnings = read_vulnerable_areas(source, self.study.report)
        self._scored_areas, scores = areas.geometry.to_numpy(), areas["vulnerability"]
        yield (
            f"{len(areas):,} areas with percentiles of {scores.min():.0%} to {scores.max():.0%}, "
            f"at {span_in_words(*areas.total_bounds)}"
        )
        yield from warned(warnings)


def _roads(source: GeoInput) -> Lines:
    lines, warnings = read_roads(source)
    yield f"{len(lines):,} lines, at {span_in_words(*shapely.total_bounds(lines))}"
    yield from warned(warnings)


def _span(longitude: np.ndarray, latitude: np.ndarray) -> str:
    return span_in_words(longitude.min(), latitude.min(), longitude.max(), latitude.max())


def _by_class(counts: dict[str, int]) -> str:
    return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in reversed(counts.items()))


def _zones(zones: HazardZones) -> Lines:
    if n_polygons := sum(zones.counts.values()):
        yield f"{n_polygons:,} polygons at {span_in_words(*zones.box)}"
        yield f"polygons: {_by_class(zones.counts)}"
    else:
        yield f"cells at {span_in_words(*zones.box)}"
    yield from warned(zones.warnings)


def _counties(source: GeoInput) -> Lines:
    counties, warnings = read_counties(source)
    examples = ", ".join(counties["county"][:3])
    yield f"{len(counties):,} counties, such as {examples}, at {span_in_words(*counties.total_bounds)}"
    yield from warned(warnings)


def _places(source: GeoInput) -> Lines:
    places, warnings = read_places(source)
    examples = ", ".join(places["place"][:3])
    yield f"{len(places):,} places, such as {examples}, at {_span(places['longitude'], places['latitude'])}"
    yield from warned(warnings)


def _weather(source: GeoInput) -> Lines:
    stations = read_stations(source.paths)
    yield f"{len(stations):,} stations at {_span(stations['longitude'], stations['latitude'])}"
