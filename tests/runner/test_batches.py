import heapq
import logging
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wuigrid.io.fingerprint import files_of, stamp_of
from wuigrid.io.inputs import files_behind
from wuigrid.runner.batches import batch_sizes, plan_batches, plan_station_jobs
from wuigrid.runner.progress import Progress
from wuigrid.settings.study import Study

from tests.workflow.studies import CHECKOUT

STUDY = Study(name="a", inputs=dict.fromkeys(["footprints", "hazard_zones", "weather"], "demo:x"))


def sites(count):
    return [
        {"community_id": f"c{n}", "station": f"s{n % 7}", "climate_zone": "3B", "origin": "eligible"}
        for n in range(count)
    ]


@given(st.integers(0, 3000))
def test_every_community_is_in_one_batch(count):
    batches = plan_batches(STUDY, sites(count), named=["c3"])
    assert sorted(name for batch in batches.values() for name in batch.ids) == sorted(
        f"c{n}" for n in range(count)
    )


def test_naming_a_community_changes_no_batch_but_its_own():
    before, after = (plan_batches(STUDY, sites(1400), named) for named in ([], ["c700"]))
    changed = [name for name in before if before[name] != after[name]]
    assert len(changed) == 1 and set(before[changed[0]].ids) - set(after[changed[0]].ids) == {"c700"}


@pytest.mark.parametrize("cores", [2, 4])
def test_a_state_keeps_its_cores_busy_to_the_end(cores):
    """With imports as long as one community's search, under 5% of the time is spent on them or idle."""
    free_at = [0] * cores
    for size in sorted(batch_sizes(1400), reverse=True):
        heapq.heapreplace(free_at, free_at[0] + 1 + size)
    assert max(free_at) < 1.05 * 1400 / cores


def test_time_left_counts_communities_and_the_work_under_way(capsys):
    now = SimpleNamespace(s=0)
    progress = Progress(lambda rule: {"b0": 50, "b1": 80, "b2": 70}, lambda: now.s)
    for jobid in (0, 1):
        job = {
            "jobid": jobid,
            "rule_name": "design_communities",
            "wildcards": {"batch": f"b{jobid}"},
            "log": [],
        }
        progress.emit(logging.makeLogRecord({"event": "job_info", **job}))
    now.s = 300
    progress.emit(logging.makeLogRecord({"event": "job_finished", "job_id": 0}))
    # 6 s each: 150 more take 900 s, of which 300 are done, on two cores.
    assert capsys.readouterr().out == "  design communities: 50 of 200, about 5 min left\n"


def names_in(*modules):
    return {
        path.relative_to(CHECKOUT).as_posix().removeprefix("pipeline/wuigrid/") for path in files_of(*modules)
    }


def test_a_fingerprint_follows_imports_tables_and_templates():
    design = names_in("communities.design", "options.kinds")
    assert {
        "microgrid/kernel/years.py",
        "tariffs/bill.py",
        "year.py",
        "resources/turbines.csv",
        "resources/prices.csv",
        "resources/options.csv",
        "options/kinds/off_grid.py",
    } <= design
    assert "io/meters/load.py" in design  # imported inside a function
    assert "report/templates/base.html" in names_in("report.build")


def test_a_fingerprint_leaves_out_other_stages():
    assert not {
        name
        for name in names_in("communities.design", "options.kinds")
        if name.startswith(
            (
                "screening/",
                "report/",
                "backup/",
                "settings/facility/",
                "settings/study",
                "settings/report",
                "communities/price",
                "options/verdict",
                "options/ranges",
                "demand/house",
            )
        )
    }
    before_design = names_in(
        *(f"screening.{step}" for step in ("buildings", "hazard", "clusters", "measure", "select")),
        *("io.weather.year", "renewables.solar", "demand.house"),
    )
    assert (
        not {"microgrid/kernel/years.py", "settings/design/equipment.py", "resources/prices.csv"}
        & before_design
    )


def test_a_file_swapped_for_an_older_one_of_the_same_size_is_seen(tmp_path):
    path = tmp_path / "tariff.json"
    path.write_text("0.30")
    before = stamp_of([path])
    os.utime(path, (1, 1))
    assert stamp_of([path]) == before
    (tmp_path / "older").write_text("0.45")
    os.utime(tmp_path / "older", (1, 1))
    (tmp_path / "older").replace(path)
    assert stamp_of([path]) != before


def test_a_shapefile_stands_for_all_its_parts(tmp_path):
    for name in ("zones.shp", "zones.DBF", "zones.prj", "roads.dbf", ".DS_Store"):
        (tmp_path / name).touch()
    assert {path.name for path in files_behind([tmp_path / "zones.shp"])} == {
        "zones.shp",
        "zones.DBF",
        "zones.prj",
    }
    assert len(files_behind([tmp_path])) == 4


def test_pricing_loads_no_simulator():
    code = "import sys, wuigrid.runner.pricing; print({'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
    assert not {name for name in names_in("communities.price") if "search/" in name or "simulate" in name}


@given(st.integers(0, 200))
def test_every_station_is_in_one_job_and_only_many_share_them(count):
    stations = [f"s{n}" for n in range(count)]
    jobs = plan_station_jobs(stations * 2)
    assert [station for job in jobs.values() for station in job] == sorted(stations)
    assert list(jobs.items()) == list(plan_station_jobs(reversed(stations)).items())
    assert all(len(job) <= 4 for job in jobs.values())
    assert len(jobs) <= max(12, (count + 3) // 4)
    assert count > 12 or set(jobs) == set(stations)
