from pathlib import Path

from wuigrid.runner.job import job
from wuigrid.screening.files import ScreeningFiles
from wuigrid.screening.forming.entries import Entry, Selection
from wuigrid.screening.hazard import ZoneMap
from wuigrid.screening.select import write_selection
from wuigrid.screening.surroundings import Surroundings
from wuigrid.settings.screening import Region, Screening

with job(snakemake):
    params = snakemake.params
    selection = Selection(
        Screening(**params.screening),
        Region(**params.region),
        ZoneMap.located(snakemake.input.hazard_zones, params.zone_options),
        {name: Entry(**keys) for name, keys in params.entries.items()},
        has_table=bool(snakemake.input.given),
    )
    around = Surroundings.located(snakemake.input.surroundings, params.options)
    print(write_selection(ScreeningFiles(Path(params.folder)), selection, around))
