from wuigrid.errors import InputError
from wuigrid.io.downloads.cache import fetch
from wuigrid.io.files import write_json
from wuigrid.runner.job import job

with job(snakemake) as work:
    try:
        fetch(snakemake.params.source)
    except InputError as error:  # it costs only this station's communities
        work.error = str(error)
    write_json({"error": work.error}, snakemake.output[0])
