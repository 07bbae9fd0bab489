from pathlib import Path

from wuigrid.io.files import write_json
from wuigrid.io.inputs import files_behind
from wuigrid.runner.job import job
from wuigrid.runner.locate import locate

with job(snakemake) as work:
    paths = {
        source: locate(key, source, Path("inputs/demo"), box=None, table=None).as_posix()
        for key, sources in snakemake.params.sources.items()
        for source in sources
    }
    write_json(paths, snakemake.output[0])
    work.receipts = files_behind(paths.values())  # so that one which goes missing is drawn again
