"""What someone who knows Snakemake expects of its flags."""

import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile

import pytest
from wuigrid import open_results

from tests.io.weather.published import nsrdb_rows, nsrdb_text
from tests.workflow.studies import CHECKOUT, contents, running_until, written_at

LOOKING = ["--dry-run", "--dag", "--summary"]


def with_flags(project, *flags, status=0):
    return project.snakemake(flags=flags, status=status)


def every_file(project):
    """Snakemake keeps a log and a list of dates from each call, which are no change of ours."""
    files = (
        path
        for path in project.results.rglob("*")
        if path.is_file() and path.parent.name not in ("log", "iocache")
    )
    return {path: path.stat().st_mtime_ns for path in files}


def test_every_rule_that_does_anything_is_a_script():
    text = "".join(
        path.read_text() for path in [*CHECKOUT.glob("workflow/rules/*"), CHECKOUT / "workflow/Snakefile"]
    )
    assert not re.search(r"^ +(run|shell):", text, re.MULTILINE)
    settings_read = {"config_settings", "dag_settings", "output_settings"}
    assert set(re.findall(r"\bworkflow\.(\w+)", text)) == settings_read | {"rst"}
    assert set(re.findall(r"scripts/(\w+\.py)", text)) == {
        path.name for path in CHECKOUT.glob("workflow/scripts/*.py")
    }


def test_used_as_a_module_it_refuses(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module grid:\n    snakefile: {str(CHECKOUT / 'workflow/Snakefile')!r}\n"
        "    config: {'name': 'mine'}\n"
        "use rule * from grid as grid_*\n"
    )
    run = subprocess.run(
        [sys.executable, "-m", "snakemake", "-n"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 1 and "cannot be the module grid" in run.stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_looking_changes_nothing_and_sees_what_a_run_would_do(finished):
    name = finished.id_of(9)
    (finished.results / "communities" / name / "heat_pump/survival.csv").unlink()
    (finished.results / "communities" / name / ".partial-1-picks.csv").touch()
    before = every_file(finished)
    printed = {flag: with_flags(finished, flag).printed for flag in LOOKING}
    finished.run("--community", finished.id_of(10), "--", "--dry-run")
    assert every_file(finished) == before
    assert "design_communities 1" in " ".join(printed["--dry-run"].split())
    assert "simulate_station" in printed["--dag"] and "report/index.html" in printed["--summary"]


@pytest.mark.slow
def test_looking_works_beside_a_live_run(finished):
    finished.edit(battery={"usd_per_kwh": 50})
    with running_until(finished, "logs/design_communities*") as run:
        os.killpg(run.pid, signal.SIGSTOP)
        before = every_file(finished)
        for flag in LOOKING:
            with_flags(finished, flag)
        finished.run("--", "--dry-run")
        assert every_file(finished) == before
        os.killpg(run.pid, signal.SIGCONT)
        assert run.wait() == 0


@pytest.mark.slow
def test_forcerun_designs_again_and_once(finished, undisturbed):
    houses = written_at(finished.results, "houses/**/*.parquet")
    assert with_flags(finished, "--forcerun", "design_communities").touched == set(finished.statuses)
    assert contents(finished.results) == contents(undisturbed.results)
    assert written_at(finished.results, "houses/**/*.parquet") == houses
    assert not finished.snakemake().rules


@pytest.mark.slow
def test_delete_all_output_leaves_only_logs(finished):
    with_flags(finished, "--delete-all-output")
    left = {
        path.relative_to(finished.results).parts[0] for path in finished.results.rglob("*") if path.is_file()
    }
    assert left <= {".snakemake", "logs", "benchmarks"}


@pytest.mark.slow
def test_odd_characters_in_a_path_mean_nothing_and_its_files_are_still_watched(fresh):
    odd = "{a} {station} }{ [x]*? $HOME `id` 'q' \"d\" !;&#%s\\"
    fresh.folder = fresh.folder.rename(fresh.folder.with_name(f"study {odd}"))
    fresh.inputs = shutil.copytree(fresh.inputs, fresh.folder / odd)
    zones = (fresh.inputs / "zones.geojson").rename(fresh.inputs / f"zones {odd}.geojson")
    (weather := fresh.inputs / f"nsrdb {odd}.csv").write_text(nsrdb_text(nsrdb_rows()))
    (prices := fresh.inputs / f"export {odd}.csv").write_text(
        "month,hour,usd_per_kwh\n"
        + "".join(f"{month},{hour},0.05\n" for month in range(1, 13) for hour in range(24))
    )
    inputs = {"hazard_zones": str(zones), "weather": str(weather)}
    fresh.edit(inputs=inputs, tariff={"export_file": str(prices)}, screening={"max_buildings": 8}).run()
    assert len(open_results(fresh.results).outlines) == 1
    assert set(fresh.statuses.values()) == {"designed"}
    prices.write_text(prices.read_text().replace("0.05", "0.06"))
    assert fresh.run("--until", "loads").rules == {"read_given_file", "write_conditions"}


@pytest.mark.slow
def test_snakemakes_own_report_holds_the_main_figures_and_tables(finished):
    finished.edit(report={"figures": True}).run()
    with_flags(finished, "--report", str(archive := finished.folder / "report.zip"))
    with zipfile.ZipFile(archive) as files:
        names = {name.rpartition("/")[2] for name in files.namelist()}
    assert {"report.html", "summary.csv", "funnel.csv", "map_cost.png", "front_co2.png"} <= names
