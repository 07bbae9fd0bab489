from dataclasses import replace
from pathlib import Path

from wuigrid.cli.job import job
from wuigrid.demand.house import write_house
from wuigrid.io.weather import read_epw
from wuigrid.settings.loads import House

with job(snakemake):
    wanted = snakemake.wildcards
    weather = replace(read_epw(snakemake.input.epw), name=wanted.station)
    house = House(**snakemake.params.house)
    write_house(weather, wanted.zone, wanted.heating, house, Path(snakemake.output[0]))
