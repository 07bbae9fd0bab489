from pathlib import Path

from wuigrid.io.files import write_json
from wuigrid.io.results.layout import Layout
from wuigrid.runner.job import is_forced, job
from wuigrid.runner.plan import Plan
from wuigrid.runner.pricing import price_study
from wuigrid.runner.run_record import describe_run
from wuigrid.settings.study import Study

with job(snakemake) as work:
    params = snakemake.params
    plan = Plan(Study(**params.study, results=Path.cwd()), Layout(Path()), redo=[])
    priced = price_study(
        plan, params.design_code, params.pricing_code, is_forced(snakemake), snakemake.threads
    )
    write_json(describe_run(plan, priced.statuses), plan.layout.run)
    work.receipts = priced.receipts
