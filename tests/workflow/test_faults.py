"""Runs that are killed, run out of disk, meet another run, or meet a mistake inside a job."""

import os
import shlex
import signal
import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest
from wuigrid.io.energyplus import program as energyplus

from tests.workflow.studies import contents, running_until, written_at

pytestmark = pytest.mark.slow


def test_a_run_killed_at_every_stage_ends_with_the_same_results(fresh, undisturbed):
    with running_until(fresh, "inputs/*.json") as run:
        os.killpg(run.pid, signal.SIGSTOP)
        assert "Another run is working in" in fresh.run(status=1).errors
        assert "Another run is working in" in fresh.snakemake(status=1).errors
    for pattern in ("screening/[!.]*", "screening/sites.csv", "weather/*/[!.]*"):
        fresh.run_until_killed(pattern)
        assert list(fresh.results.rglob(".partial-*"))
    # That kill left a job with some of its outputs, which plain Snakemake gets past too.
    fresh.run_until_killed("houses/*/*/*.idf", "snakemake")
    fresh.run_until_killed("communities/*/design.receipt.json")
    kept = written_at(fresh.results, "communities/*/design.receipt.json")
    assert 0 < len(kept) < 5
    fresh.run_until_killed("report/[!.]*")
    fresh.run()
    assert kept.items() <= written_at(fresh.results, "communities/*/design.receipt.json").items()
    assert contents(fresh.results) == contents(undisturbed.results)
    assert (fresh.results / "report/summary.csv").read_text() == (
        undisturbed.results / "report/summary.csv"
    ).read_text()
    assert not list(fresh.results.rglob(".partial-*"))


def test_an_interrupted_run_says_how_to_go_on(fresh):
    with running_until(fresh, "logs/locate_input*") as run:
        os.killpg(run.pid, signal.SIGINT)
        printed = run.stdout.read()
        assert run.wait() == 130
    assert printed.endswith("Run the same command to go on.\n") and "Traceback" not in printed


def test_a_full_disk_is_told_plainly_and_the_run_goes_on_once_there_is_room(fresh, undisturbed):
    fresh.results.mkdir()
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run(
        [*private, "mount", "-t", "tmpfs", "none", fresh.results], capture_output=True
    ).returncode:
        pytest.skip("needs a small disk of its own, and this system allows no private mount")
    sizes_kb = [200, 1500, 4000, 6000]
    script = f"""
        mount -t tmpfs none results
        for size in {" ".join(map(str, sizes_kb))}; do
            mount -o remount,size=${{size}}k results
            {shlex.join(fresh.command())} > $size.txt 2>&1
            echo "status $?" >> $size.txt
        done
        cp -a results saved
    """
    subprocess.run([*private, "bash", "-c", script], cwd=fresh.folder, check=True)
    for size in sizes_kb:
        printed = (fresh.folder / f"{size}.txt").read_text()
        assert printed.count("wuigrid: ") == printed.count("The disk is full") == 1, printed
        assert printed.endswith("status 1\n") and "Traceback" not in printed, printed
    (fresh.folder / "saved").replace(fresh.results)  # all that the small disk held, now on a large one
    fresh.run()
    assert contents(fresh.results) == contents(undisturbed.results)


def test_a_mistake_found_inside_a_job_is_one_message(fresh):
    zones = gpd.read_file(fresh.inputs / "zones.geojson").to_crs(3310)
    zones.to_file(fresh.folder / "zones.shp")
    (fresh.folder / "zones.prj").unlink()
    errors = fresh.edit(inputs={"hazard_zones": "zones.shp"}).run(status=1).errors
    assert errors.startswith("wuigrid: ") and errors.count("\n") == 1
    assert "zones.shp" in errors and "hazard_zones_crs" in errors

    fresh.edit(
        inputs={"hazard_zones": "zones.shp", "hazard_zones_crs": "EPSG:3310"}, screening={"max_buildings": 6}
    )
    assert "0 eligible" in fresh.run().printed
    assert fresh.statuses == {} and (fresh.results / "report/index.html").exists()


def test_a_fault_in_a_shared_file_is_told_once_and_spoils_no_result(finished):
    (finished.folder / "rate.json").write_text("{}")
    outcome = finished.edit(tariff={"urdb": "rate.json"}).run(status=1)
    assert outcome.errors.count("wuigrid: ") == 1 and "rate.json" in outcome.errors
    assert not outcome.touched


def test_a_broken_package_is_not_taken_for_a_lack_of_memory(finished):
    (finished.folder / "numba.py").write_text("raise ImportError('half installed')")
    path = os.pathsep.join([str(finished.folder), *sys.path])
    errors = (
        finished.edit(battery={"usd_per_kwh": 50}).run(status=1, in_process=False, PYTHONPATH=path).errors
    )
    assert "design_communities could not start" in errors
    assert "half installed" in (finished.results / "logs/snakemake.log").read_text()


def write_two_stations(project):
    """The hamlets of 9 and 11 homes are nearest to the northern one, whose file is returned."""
    (stations := project.folder / "stations").mkdir()
    location, rest = energyplus.bundled_weather().read_text(encoding="latin-1").split("\n", 1)
    for name, latitude in (("south", "37.47"), ("north", "37.58")):
        (stations / f"{name}.epw").write_text(f"{location.replace('37.62', latitude)}\n{rest}", "latin-1")
    return stations / "north.epw"


def test_refused_weather_at_one_station_costs_only_its_communities(fresh):
    north = write_two_stations(fresh)
    whole = north.read_bytes()
    north.write_bytes(b"\n".join(whole.splitlines()[:5000]))
    (fresh.folder / "counties.csv").write_text(
        'name,wkt\nSan Mateo,"POLYGON((-123 37,-122 37,-122 38,-123 38,-123 37))"'
    )
    fresh.edit(inputs={"weather": "stations", "counties": "counties.csv"})

    errors = fresh.run(status=1).errors
    northern = sorted(fresh.id_of(homes) for homes in (9, 11))
    assert f"Could not design {', '.join(northern)}: {north} has no usable" in errors
    assert pd.read_csv(fresh.results / "report/summary.csv").capital_usd.count() == 3

    north.write_bytes(whole)
    assert fresh.run("--until", "designs").touched == set(northern)
    assert set(fresh.statuses.values()) == {"designed"}


def test_energyplus_failing_at_one_station_costs_only_its_communities(fresh):
    write_two_stations(fresh)
    # The real EnergyPlus, behind a script that spoils the northern model for as long as `fault` exists.
    engine, own, fault = energyplus.find_energyplus(), fresh.folder / "engine", fresh.folder / "fault"
    own.mkdir()
    fault.touch()
    (own / "Energy+.idd").symlink_to(engine.dictionary)
    (own / "energyplus").write_text(
        f"#!/bin/sh\n[ -e {shlex.quote(str(fault))} ] && grep -q ^LOCATION,north in.epw &&"
        f' echo "Zone, attic;" >> in.idf\nexec {shlex.quote(str(engine.program))} "$@"\n'
    )
    (own / "energyplus").chmod(0o755)
    fresh.edit(inputs={"weather": "stations"}, loads={"energyplus": "engine"})

    errors = fresh.run(status=1).errors
    northern = sorted(fresh.id_of(homes) for homes in (9, 11))
    assert f"Could not design {', '.join(northern)}: " in errors
    assert "station north" in errors and "** Severe ** Duplicate name" in errors
    assert fresh.statuses == dict.fromkeys(fresh.statuses, "designed") | dict.fromkeys(northern, "failed")
    assert pd.read_csv(fresh.results / "report/summary.csv").capital_usd.count() == 3
    assert "station north" in fresh.run("--until", "loads", status=1).errors

    fault.unlink()
    southern_house = written_at(fresh.results, "houses/south/*/*.parquet")
    assert fresh.run("--until", "designs").touched == set(northern)
    assert set(fresh.statuses.values()) == {"designed"}
    assert written_at(fresh.results, "houses/south/*/*.parquet") == southern_house != {}
