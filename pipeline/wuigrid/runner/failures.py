"""What failed within the jobs of a run. A job outlives a failed house, community or facility.

The report is then written, but the run fails.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import SUFFIX, read_receipt
from wuigrid.settings.withheld import revealed

MAX_NAMES_SHOWN = 20
MAX_CAUSES_SHOWN = 5
_FACILITY_JOB = "size_facility-"


def job_receipt_times(layout: Layout) -> dict[Path, int]:
    """The time at which each job's receipt was written."""
    pattern = layout.job_receipt("*")
    return {path: path.stat().st_mtime_ns for path in sorted(pattern.parent.glob(pattern.name))}


def failures_since(layout: Layout, times_before: Mapping[Path, int]) -> str | None:
    """A message of what failed in the jobs that ran since `job_receipt_times` gave `times_before`."""
    errors_by_community = {}
    errors_by_facility = {}
    other_errors = []
    for path, written_ns in job_receipt_times(layout).items():
        job = read_receipt(path) if written_ns != times_before.get(path) else None
        if job and job.error is not None and path.name.startswith(_FACILITY_JOB):
            errors_by_facility[path.name.removeprefix(_FACILITY_JOB).removesuffix(SUFFIX)] = job.error
        for receipt in job.inner_receipts() if job else ():
            if receipt is None or receipt.error is None:
                continue
            community_id = receipt.path.parent.name
            if receipt.path.name == layout.design_receipt(community_id).name:
                errors_by_community[community_id] = receipt.error
            else:
                other_errors.append(receipt.error)
    message = failure_message(errors_by_community, other_errors, errors_by_facility)
    return message and revealed(message)


def failure_message(
    errors_by_community: Mapping[str, str],
    at_stations: Iterable[str] = (),
    errors_by_facility: Mapping[str, str] | None = None,
) -> str | None:
    """The communities that failed, or else what failed at the stations; and the facilities that failed."""
    of_communities = _lines("Could not design", errors_by_community) or list(dict.fromkeys(at_stations))
    of_facilities = _lines("Could not size backup power for", errors_by_facility or {})
    lines = [*_first_few(of_communities), *_first_few(of_facilities)]
    if not lines:
        return None
    return "\n".join([*lines, "All other results are kept. The next run tries these again."])


def _lines(opening: str, errors_by_name: Mapping[str, str]) -> list[str]:
    """Each cause once, after the names of those that it struck."""
    names_by_error = defaultdict(list)
    for name, error in sorted(errors_by_name.items()):
        names_by_error[error].append(name)
    lines = []
    for error, names in names_by_error.items():
        more = f" and {len(names) - MAX_NAMES_SHOWN} more" if len(names) > MAX_NAMES_SHOWN else ""
        lines.append(f"{opening} {', '.join(names[:MAX_NAMES_SHOWN])}{more}: {error}")
    return lines


def _first_few(causes: list[str]) -> list[str]:
    n_left_out = len(causes) - MAX_CAUSES_SHOWN
    if n_left_out <= 0:
        return causes
    return [*causes[:MAX_CAUSES_SHOWN], f"{n_left_out} more causes are in the report and logs/."]
