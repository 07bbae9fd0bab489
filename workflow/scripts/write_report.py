from pathlib import Path

from wuigrid.report.build import write_report
from wuigrid.runner.job import job

with job(snakemake) as work:
    work.receipts = write_report(Path())
    Path(snakemake.output.figures).mkdir(exist_ok=True)  # a study may ask for no figures
