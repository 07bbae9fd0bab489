"""Which study a run has, what it was asked to do again, and what happens as it starts and ends."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.io.results.layout import Layout
from wuigrid.runner.batches import read_rows
from wuigrid.runner.job import (
    FORCED_VARIABLE,
    MISTAKE_MARK,
    REDO_VARIABLE,
    communities_to_redo,
    plain_message,
)
from wuigrid.runner.report_state import read_study_to_run
from wuigrid.settings.stated import dump_as_stated
from wuigrid.settings.study import CommunityEntry, Study, checked_id
from wuigrid.settings.withheld import withheld

DEMO_STUDY = bundled("config/config.yaml")
TARGET_PREFIX = "community_"
_RESOLVED_PREFIX = "resolved-study-"


@contextmanager
def mistakes_told() -> Iterator[None]:
    """A block of the Snakefile in which a user's mistake ends with its message, and not a traceback."""
    try:
        yield
    except Exception as error:
        if message := plain_message(error):
            sys.exit(MISTAKE_MARK + message)
        raise


def ask_to_redo(ids: list[str]) -> None:
    """Limit the run, and its jobs, to these communities. An empty list lifts the limit."""
    try:
        os.environ[REDO_VARIABLE] = " ".join(sorted({checked_id(name) for name in ids}))
    except ValueError as error:
        raise InputError(f"The community {error}.") from None


def tell_jobs_what_is_forced(names: Iterable[str]) -> None:
    """Pass on what --forcerun names. Snakemake does not tell a script why it runs."""
    os.environ[FORCED_VARIABLE] = json.dumps(sorted(map(str, names)))


def in_a_job() -> bool:
    """Whether this process was started by a run, as a job on a cluster is."""
    return FORCED_VARIABLE in os.environ


def open_study(
    files: Sequence[Path], changes: dict[str, Any], module_name: str | None, is_dry_run: bool = False
) -> Study:
    """The study that Snakemake was given, or the demo; never one merged over the other."""
    if module_name:
        raise InputError(
            f"wuigrid cannot be the module {module_name}: it works inside its results folder and locks it, "
            'which a module may not do. Call it from a rule: `shell: "wuigrid run {input} -c {threads}"`.'
        )
    if len(files) > 1:
        raise InputError("Give one study file to --configfile. Change single keys with --config.")
    study = read_study_to_run(Path(files[0]) if files else DEMO_STUDY, changes, is_dry_run)
    if study.results_folder.is_file():
        raise InputError(f"{study.results_folder} is a file. Set results to a folder.")
    started_by_wuigrid_run = files and Path(files[0]).name.startswith(_RESOLVED_PREFIX)
    if not in_a_job() and not started_by_wuigrid_run:
        ask_to_redo(_targeted_communities())
    dump = dump_as_stated(study)
    without_secrets = withheld(dump)
    if without_secrets != dump:  # Snakemake keeps its parameters among the results
        study = Study(**without_secrets)
    return _with_requested(study)


def _targeted_communities() -> list[str]:
    """The ids in the command's `community_<id>` targets, which Snakemake does not tell a Snakefile."""
    targets = [word for word in sys.argv[1:] if word.startswith(TARGET_PREFIX) and not Path(word).exists()]
    return [target.removeprefix(TARGET_PREFIX) for target in targets]


def _with_requested(study: Study) -> Study:
    """The study with an entry for each community to redo that is not known to be eligible.

    Screening then makes a site of it.
    """
    table = Layout(study.results_folder).screening / "communities.csv"
    if not communities_to_redo():
        return study
    eligible = {row["community_id"] for row in read_rows(table)} if table.is_file() else set()
    added = {name: CommunityEntry() for name in communities_to_redo() if name not in eligible}
    return study.model_copy(update={"communities": added | study.communities})


@contextmanager
def resolved_copy(study: Study) -> Iterator[Path]:
    """A copy of the study for Snakemake, so that editing the original changes nothing in a run."""
    text = yaml.safe_dump(withheld(dump_as_stated(study)), sort_keys=False)
    path = study.results_folder / ".snakemake" / f"{_RESOLVED_PREFIX}{os.getpid()}.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.write_text(text, encoding="utf-8")
        yield path
    finally:
        path.unlink(missing_ok=True)
