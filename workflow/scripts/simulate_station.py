from pathlib import Path

from wuigrid.io.results.layout import Layout
from wuigrid.runner.job import is_forced, job
from wuigrid.runner.station import Station
from wuigrid.runner.station_needs import StationCode, StationNeeds

with job(snakemake) as work:
    needs = StationNeeds.from_dict(snakemake.params.needs)
    station = Station(Layout(Path()), needs, StationCode(**snakemake.params.code), is_forced(snakemake))
    work.receipts = station.simulate(download_record=next(map(Path, snakemake.input.fetched), None))
