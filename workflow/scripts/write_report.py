from pathlib import Path

from wuigrid.io.results.layout import Layout
from wuigrid.report.build import write_report
from wuigrid.report.refresh import Refresh, use_code_digest
from wuigrid.runner.job import job
from wuigrid.runner.report_state import ReportState

with job(snakemake) as work:
    use_code_digest(snakemake.params.code)
    refresh = Refresh(Layout(Path()))
    write_report(Path(), refresh, snakemake.threads)
    work.receipts = refresh.receipts
    Path(snakemake.output.figures).mkdir(exist_ok=True)  # a study may ask for no figures
    ReportState(Layout(Path()), snakemake.params.study_stamp).record_renewal()
