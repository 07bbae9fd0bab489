"""All of screening in one call, for notebooks. The workflow runs the same steps as cached rules."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.geo.community_table import CommunityTable
from wuigrid.io.geo.hazard import ZoneOptions
from wuigrid.io.geo.sources import GeoInput
from wuigrid.screening.buildings import no_buildings, read_buildings
from wuigrid.screening.clusters import write_clusters
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.forming.entries import Entry, Outline, Selection
from wuigrid.screening.forming.given import write_given
from wuigrid.screening.hazard import ZoneMap, write_building_hazard
from wuigrid.screening.measure import write_measures
from wuigrid.screening.select import write_selection
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region, Screening


def screen(
    folder: Path,
    footprints: GeoInput | None,
    hazard_zones: GeoInput,
    around: Surroundings,
    screening: Screening | None = None,
    region: Region | None = None,
    named: Mapping[str, Entry | Outline | None] | None = None,
    zone_options: ZoneOptions | None = None,
    table: CommunityTable | None = None,
) -> pd.DataFrame:
    """Write screening's result files into `folder`, and return the funnel."""
    files, screening, region = ScreeningFiles(Path(folder)), screening or Screening(), region or Region()
    if table:
        write_given(table, footprints is not None, files.given)
    if footprints:
        read_buildings(footprints, screening.projection).save(files.buildings)
    elif table:
        no_buildings(files.given, screening.projection).save(files.buildings)
    else:
        raise InputError("There is nothing to screen. Give footprints or a table of communities.")
    write_building_hazard(hazard_zones, files, zone_options)
    write_clusters(files, screening.eps_m, screening.min_samples, screening.clustering)
    write_measures(files, around, region, screening.min_home_m2, screening.max_home_m2)
    entries = {name: it if isinstance(it, Entry) else Entry(it) for name, it in (named or {}).items()}
    zones = ZoneMap(hazard_zones, zone_options)
    return write_selection(files, Selection(screening, region, zones, entries, table is not None), around)
