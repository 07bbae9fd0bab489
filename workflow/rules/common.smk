"""The study, and the functions that rules share.

Reading this changes nothing on disk, except that a study which cannot be read marks its report out of date.
"""

import os
import time
from dataclasses import asdict
from functools import cache
from pathlib import Path

from wuigrid.allocator import KEEP_MEMORY
from wuigrid.cores import ONE_THREAD
from wuigrid.errors import InputError
from wuigrid.garbage import JOB_VARIABLE
from wuigrid.io.downloads.boxes import layer_box
from wuigrid.io.downloads.table import source_of
from wuigrid.io.fingerprint import code_of, stamp_of
from wuigrid.io.inputs import files_behind
from wuigrid.io.results.layout import Layout
from wuigrid.runner import startup
from wuigrid.runner.failures import failures_since, job_receipt_times
from wuigrid.runner.job import NO_PYDANTIC_PLUGINS, communities_to_redo
from wuigrid.runner.lock import claim
from wuigrid.runner.plan import Plan
from wuigrid.runner.progress import Progress
from wuigrid.runner.report_state import ReportState, record_of, study_stamp
from wuigrid.runner.reruns import MARKERS, markers_so_far, markers_to_ask_for
from wuigrid.runner.startup import TARGET_PREFIX, mistakes_told
from wuigrid.settings.design.given import given_files
from wuigrid.settings.inputs import (
    CONDITION_KEYS,
    DEMO_PREFIX,
    INPUT_KEYS,
    PLANTED,
    is_download_name,
    is_local,
)
from wuigrid.settings.stated import dump_as_stated
from wuigrid.settings.withheld import is_withheld

with mistakes_told():
    given = workflow.config_settings
    study = startup.open_study(
        given.configfiles, dict(given.config), __name__, workflow.output_settings.dryrun
    )


# Snakemake's records then stay with the results, wherever a run is started from.
workdir: study.results_folder


os.chdir(study.results_folder)  # --directory switches `workdir:` off
os.environ.update(ONE_THREAD | NO_PYDANTIC_PLUGINS | {JOB_VARIABLE: "1"})
os.environ.update(KEEP_MEMORY | os.environ)  # a user's own setting stays

LAYOUT = Layout(Path())
REDO = communities_to_redo()
IN_A_JOB = startup.in_a_job()
SHARED_FILES = {file.name: file for file in given_files(study.site_settings())}
RECEIPT_TIMES_AT_START = {}
FETCHED = "inputs/stations/{station}.json"
DESIGN_CODE = code_of("communities.design", "options.kinds")
STATION_CODE = {
    "weather": code_of("io.weather.year"),
    "solar": code_of("renewables.solar"),
    "house": code_of("demand.house"),
    "conditions": code_of("conditions.station_files"),
}


wildcard_constraints:
    key="|".join(INPUT_KEYS),
    station=r"[\w.-]+",
    batch=r"[\w.-]+",
    facility="[^/]+",


def log_of(name):
    return Path("logs", f"{name}.log")


def benchmark_of(name):
    return Path("benchmarks", f"{name}.tsv")


def unless_intact(job, force=False):
    """An input that makes a job run again if its receipt no longer holds; see runner/reruns.py."""
    return lambda wildcards: _markers(job.format(**wildcards), force)


@cache
def _markers(job, force):
    # A job on a cluster reads this file again, but the run that sent it has settled what is to be done.
    return markers_so_far(LAYOUT, job) if IN_A_JOB else markers_to_ask_for(LAYOUT, job, force)


def as_inputs(paths):
    """Snakemake would take braces for wildcards, and log a meter's name. A `stamp` watches every user's file anyway."""
    return [path for path in paths if not ({"{", "}"} & set(str(path)) or is_withheld(Path(path)))]


def kept_folders(stage):
    demo = any(source.startswith(DEMO_PREFIX) for each in study.inputs.sources.values() for source in each)
    return {
        "screen": ["inputs/demo"] * demo,
        "loads": ["weather", "houses", "conditions/communities"],
        "designs": ["communities"],
        "report": [str(LAYOUT.report_memory), "report/assets", "report/communities"]
        + ["report/facilities"] * bool(study.facilities)
        + ["report/paper"] * study.paper_studies,
    }[stage]


def located(key):
    return Path("inputs", f"{key}.json") if key in study.inputs.sources else []


def reading_options(keys):
    """The coordinate systems and layers that the study names for these inputs."""
    options = {f"{key}_{option}" for key in keys for option in ("crs", "layer", "unit")}
    return study.inputs.model_dump(include=options)


def planted_beside(wildcards):
    """The weather that an input is planted from, if it is."""
    return (
        list(filter(is_local, study.inputs.weather)) if PLANTED in study.inputs.sources[wildcards.key] else []
    )


def local_files(wildcards):
    return files_behind([*filter(is_local, study.inputs.sources[wildcards.key]), *planted_beside(wildcards)])


def sites_for_tiles(wildcards):
    """A map in tiles is fetched only around the communities."""
    sources = study.inputs.sources[wildcards.key]
    remote = [source for source in sources if not is_local(source) and not source.startswith(DEMO_PREFIX)]
    return [LAYOUT.sites] if wildcards.key == "elevation" and remote else []


def addresses_of(wildcards):
    names = filter(is_download_name, study.inputs.sources[wildcards.key])
    return [vars(source_of(name, study.inputs.downloads)) for name in names]


def locating_code(wildcards):
    sources = study.inputs.sources[wildcards.key]
    return code_of("io.inputs", *["demo"] * any(source.startswith(DEMO_PREFIX) for source in sources))


def plan():
    """The jobs that follow the checkpoint. They are planned from its files, which are no inputs of theirs."""
    return _plan(LAYOUT.place_digests.stat().st_mtime_ns)


@cache
def _plan(_written_ns):
    return Plan(study, LAYOUT, REDO)


def screened_plan():
    """For the rules that gather: this waits for the checkpoint."""
    checkpoints.find_conditions.get()
    with mistakes_told():
        plan().refuse_unknown()
    return plan()


def needs_of(wildcards):
    return [plan().needs_of(station) for station in plan().stations_of(wildcards.station)]


def fetched_weather(wildcards):
    return [
        FETCHED.format(station=needs.station) for needs in needs_of(wildcards) if not is_local(needs.source)
    ]


def batch_of(wildcards):
    return plan().batches[wildcards.batch]


def given_file(wildcards):
    return SHARED_FILES.get(wildcards.given) or plan().given_files[wildcards.given]


def given_inputs(wildcards):
    file = given_file(wildcards)
    weather = [plan().station_receipt(file.options["station"])] if file.kind == "meter" else []
    return [RECORDS_BEGUN, *weather, *as_inputs(file.paths)]


def design_inputs(wildcards):
    return screened_plan().inputs_of(plan().wanted_batches.values())


def conditions_inputs(wildcards):
    """Snakemake reruns a job whose list of inputs changes, so one community's rerun keeps a whole run's list."""
    if REDO and report_state().is_current_and_whole():
        return screened_plan().inputs_of(plan().batches.values())
    return design_inputs(wildcards)


def batch_receipts(wildcards):
    return screened_plan().batch_receipts()


@cache
def report_state():
    return ReportState(Layout(study.results_folder), study_stamp(study))


@cache
def _notice_markers():
    return [MARKERS / f"notice-{time.time_ns()}"] if report_state().notice_is_wrong() else []


def unless_notice_is_right(wildcards):
    """A trivial job for a run that has no other, since only a run with jobs starts, and mends the notice."""
    return _notice_markers()


def start_run():
    with mistakes_told():
        claim(study.results_folder)
    report_state().update_notice()
    asked = workflow.dag_settings
    startup.tell_jobs_what_is_forced(["*"] if asked.forceall else asked.forcerun)
    RECEIPT_TIMES_AT_START.update(job_receipt_times(LAYOUT))
    Progress(lambda rule: plan().sizes_of(rule)).start()


def stop_if_anything_failed():
    """Jobs outlive the failure of a house or a community, and the report is written, but the run must not pass."""
    with mistakes_told():
        if message := failures_since(LAYOUT, RECEIPT_TIMES_AT_START):
            raise InputError(message)
