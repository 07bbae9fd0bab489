from pathlib import Path

import pandas as pd
from wuigrid.conditions.find import find_conditions, write_conditions_found
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.reader import read_result_table
from wuigrid.runner.job import job

with job(snakemake):
    layout, params = Layout(Path()), snakemake.params
    inputs = {Path(record).stem: GeoInput.located(record, params.options) for record in snakemake.input.local}
    sites, buildings = read_result_table(layout.sites), pd.read_parquet(layout.site_buildings)
    table, warnings = find_conditions(sites, buildings, inputs, params.outage_years, snakemake.threads)
    write_conditions_found(layout, table, warnings)
