from pathlib import Path

from wuigrid.io.files import read_json, write_json
from wuigrid.io.inputs import described
from wuigrid.runner.job import job
from wuigrid.runner.locate import locate, locate_tiles, way_round_told

with job(snakemake):
    params, key, results = snakemake.params, snakemake.wildcards.key, Path.cwd()
    weather, record = [Path(each) for each in params.weather], []
    drawn = read_json(Path(snakemake.input.drawn[0])) if snakemake.input.drawn else {}
    for source in params.sources:
        if source in drawn:
            record.append(described(source, Path(drawn[source]), results))
            continue
        with way_round_told(key, source, len(params.sources)):
            paths = locate_tiles(source, params.table, snakemake.input.sites, params.facilities)
            if paths is None:
                paths = [locate(key, source, Path("inputs/demo"), params.box, params.table, weather)]
        record += [described(source, path, results) for path in paths]
    write_json(record, snakemake.output[0])
