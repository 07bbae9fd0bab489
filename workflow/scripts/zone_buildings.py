from pathlib import Path

from wuigrid.runner.job import job
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.hazard import ZoneMap, write_building_hazard

with job(snakemake):
    zones = ZoneMap.located(snakemake.input.hazard_zones, snakemake.params.options)
    write_building_hazard(zones.source, ScreeningFiles(Path(snakemake.params.folder)), zones.options)
