from pathlib import Path

from wuigrid.backup.run import run_facility_of_a_study
from wuigrid.io.files import read_json
from wuigrid.runner.job import job
from wuigrid.settings.facility.file import Facility

with job(snakemake) as work:
    facility, places = Facility(**snakemake.params.facility), snakemake.input.places
    place = read_json(places[0])[facility.name] if places else None
    work.error = run_facility_of_a_study(facility, Path(snakemake.output[0]).parent, place)
