from pathlib import Path

from wuigrid.io.results.layout import Layout
from wuigrid.runner.conditions_table import write_conditions
from wuigrid.runner.job import job
from wuigrid.runner.station_needs import StationCode
from wuigrid.settings.study import Study

with job(snakemake):
    write_conditions(
        Study(**snakemake.params.study), Layout(Path()), StationCode(**snakemake.params.station_code)
    )
