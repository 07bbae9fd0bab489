from functools import partial
from pathlib import Path

from wuigrid.io.geo.sources import GeoInput
from wuigrid.runner.job import job
from wuigrid.screening.buildings import no_buildings, read_buildings

with job(snakemake):
    params = snakemake.params
    if snakemake.input.footprints:
        footprints = GeoInput.located(snakemake.input.footprints, params.options)
        buildings = read_buildings(footprints, params.projection, progress=partial(print, flush=True))
    else:
        buildings = no_buildings(Path(snakemake.input.given), params.projection)
    buildings.save(Path(snakemake.output[0]))
