from pathlib import Path

import pandas as pd
from wuigrid.conditions.hubs import find_hubs, write_hubs
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.reader import read_result_table
from wuigrid.runner.job import job

with job(snakemake):
    layout = Layout(Path())
    source = GeoInput.located(snakemake.input.hub_sites, snakemake.params.options)
    sites, buildings = read_result_table(layout.sites), pd.read_parquet(layout.site_buildings)
    write_hubs(layout.hubs, *find_hubs(sites, buildings, source))
