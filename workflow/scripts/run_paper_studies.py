from functools import partial
from pathlib import Path

from wuigrid.io.results.layout import Layout
from wuigrid.microgrid.paper.run import run_paper_studies
from wuigrid.runner.job import job
from wuigrid.settings.design.site import SiteSettings

with job(snakemake):
    settings = {name: SiteSettings(**own) for name, own in snakemake.params.settings.items()}
    run_paper_studies(
        Layout(Path()), settings, snakemake.params.wind_map_height_m, partial(print, flush=True)
    )
