from pathlib import Path

from wuigrid.io.geo.community_table import CommunityTable
from wuigrid.io.geo.sources import GeoInput
from wuigrid.runner.job import job
from wuigrid.screening.forming.given import write_given

with job(snakemake):
    params = snakemake.params
    source = GeoInput.located(snakemake.input.communities, params.options)
    table = CommunityTable(source, params.homes_column, params.name_column)
    write_given(table, params.has_footprints, Path(snakemake.output[0]))
