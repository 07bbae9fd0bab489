from pathlib import Path

from wuigrid.io.energyplus.program import kept_warm
from wuigrid.io.results.layout import Layout
from wuigrid.runner.job import is_forced, job
from wuigrid.runner.station import Station
from wuigrid.runner.station_needs import StationCode, StationNeeds

with job(snakemake) as work, kept_warm():
    download_records = {Path(record).stem: Path(record) for record in snakemake.input.fetched}
    for needs in map(StationNeeds.from_dict, snakemake.params.needs):
        station = Station(Layout(Path()), needs, StationCode(**snakemake.params.code), is_forced(snakemake))
        work.receipts += station.simulate(download_records.get(needs.station))
