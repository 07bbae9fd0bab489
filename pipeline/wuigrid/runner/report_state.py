"""Whether the report is that of the present study, and making it say so when it is not.

A report records what it was made from. A run compares that with what there is now as it starts, so that
even one that is killed leaves the notice, and again as it ends.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from wuigrid.errors import InputError
from wuigrid.io.files import checksum, read_json, write_json
from wuigrid.io.fingerprint import code_of, digest_of, stamp_of
from wuigrid.io.inputs import files_behind
from wuigrid.io.results.layout import Layout
from wuigrid.io.study_file import read_study
from wuigrid.io.yaml_file import read_text, read_yaml
from wuigrid.report.notice import has_notice, has_pages, remove_notice, show_notice
from wuigrid.runner.lock import claim
from wuigrid.settings.inputs import is_local
from wuigrid.settings.stated import dump_as_stated
from wuigrid.settings.study import Study, folder_name, named_files

_CODE_BEHIND_A_REPORT = ("screening", "conditions", "communities", "options.kinds", "backup", "report")


def study_stamp(study: Study) -> str:
    """Changes with any setting, any local file that the study names, and the code that works on them."""
    settings = study.model_copy(update={"results": None})  # moving the folder changes nothing
    names = [*named_files(settings)]
    for community in study.communities:
        names += named_files(study.site_settings(community))
    names += [Path(source) for each in study.inputs.sources.values() for source in each if is_local(source)]
    files = files_behind(sorted(set(names)))
    return digest_of([dump_as_stated(settings), stamp_of(files), code_of(*_CODE_BEHIND_A_REPORT)])


def record_of(layout: Layout) -> Path:
    return layout.job_receipt("write_report").with_name("report_sources.json")


@dataclass(frozen=True)
class ReportState:
    """The report of a results folder, beside the study that is being run there."""

    layout: Layout
    study_stamp: str

    def record_renewal(self) -> None:
        """For the job that has just written the report."""
        write_json(self._sources(), record_of(self.layout))
        remove_notice(self.layout.report)

    def notice_is_wrong(self) -> bool:
        report = self.layout.report
        return has_pages(report) and has_notice(report) == self._is_current()

    def update_notice(self) -> None:
        """Call this only with the folder claimed."""
        if not has_pages(self.layout.report):
            return
        with suppress(OSError):  # a full disk is told by the job that meets it
            if self._is_current():
                remove_notice(self.layout.report)
            else:
                show_notice(self.layout.report)

    def is_current_and_whole(self) -> bool:
        """Whether the report is that of this study, with every community's work done."""
        if not self._is_current():
            return False
        try:
            return set(read_json(self.layout.run)["communities"].values()) <= {"designed", "no_homes"}
        except (OSError, ValueError, KeyError):  # the run makes a damaged record anew
            return False

    def _is_current(self) -> bool:
        try:
            return bool(read_json(record_of(self.layout)) == self._sources())
        except (OSError, ValueError):
            return False

    def _sources(self) -> dict[str, Any]:
        """The results count too, since work that failed may succeed when it is tried again."""
        receipts = [self.layout.job_receipt("price_options")]
        facilities = self.layout.job_receipt("size_facility-*")
        receipts += sorted(facilities.parent.glob(facilities.name))
        return {"study": self.study_stamp, "results": {path.name: checksum(path) for path in receipts}}


def read_study_to_run(path: Path, changes: dict[str, Any], is_dry_run: bool) -> Study:
    """A study that can no longer be read is not the one that its report was made from, so that is marked."""
    try:
        return read_study(path, changes)
    except InputError:
        with suppress(InputError, OSError):  # a folder in which another run works is left to that run
            results = None if is_dry_run else _results_named_in(path, changes)
            if results and has_pages(Layout(results).report):
                claim(results)
                show_notice(Layout(results).report)
        raise


def _results_named_in(path: Path, changes: dict[str, Any]) -> Path | None:
    """The results folder of a faulty study, as far as it can be told."""
    try:
        keys = read_yaml(path).content
    except InputError:
        keys = _keys_of_sound_lines(path)
    keys |= changes
    if keys.get("results"):
        return (path.resolve().parent / Path(str(keys["results"])).expanduser()).resolve()
    return Path("results", folder_name(str(keys["name"]))).resolve() if keys.get("name") else None


def _keys_of_sound_lines(path: Path) -> dict[str, Any]:
    """`name` and `results`, from a file that is not valid YAML as a whole."""
    keys: dict[str, Any] = {}
    for line in read_text(path).splitlines():
        if line.startswith(("name: ", "results: ")):
            with suppress(yaml.YAMLError):
                keys |= yaml.load(line, yaml.BaseLoader)
    return keys
