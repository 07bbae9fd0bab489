from pathlib import Path

from wuigrid.backup.place import places_of_a_study
from wuigrid.io.files import write_json
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.inputs import located_paths
from wuigrid.runner.job import job

with job(snakemake) as work:
    params, weather = snakemake.params, located_paths(snakemake.input.weather)
    inputs = {Path(record).stem: GeoInput.located(record, params.options) for record in snakemake.input.local}
    places = places_of_a_study(params.whereabouts, weather, inputs, params.warming_c)
    work.error = next((place["error"] for place in places.values() if "error" in place), None)
    write_json(places, snakemake.output[0])
