"""What failed within the jobs of a run. A job outlives a failed house or community, but the run fails."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import read_receipt
from wuigrid.settings.withheld import revealed

MAX_NAMES_SHOWN = 20
MAX_CAUSES_SHOWN = 5


def job_receipt_times(layout: Layout) -> dict[Path, int]:
    """The time at which each job's receipt was written."""
    pattern = layout.job_receipt("*")
    return {path: path.stat().st_mtime_ns for path in sorted(pattern.parent.glob(pattern.name))}


def failures_since(layout: Layout, times_before: Mapping[Path, int]) -> str | None:
    """A message of what failed in the jobs that ran since `job_receipt_times` gave `times_before`."""
    errors_by_community = {}
    other_errors = []
    for path, written_ns in job_receipt_times(layout).items():
        job = read_receipt(path) if written_ns != times_before.get(path) else None
        for receipt in job.inner_receipts() if job else ():
            if receipt is None or receipt.error is None:
                continue
            community_id = receipt.path.parent.name
            if receipt.path.name == layout.design_receipt(community_id).name:
                errors_by_community[community_id] = receipt.error
            else:
                other_errors.append(receipt.error)
    message = failure_message(errors_by_community, other_errors)
    return message and revealed(message)


def failure_message(errors_by_community: Mapping[str, str], at_stations: Iterable[str] = ()) -> str | None:
    """The communities that failed, with each cause once; or else what failed at the stations."""
    communities_by_error = defaultdict(list)
    for name, error in sorted(errors_by_community.items()):
        communities_by_error[error].append(name)
    lines = []
    for error, names in communities_by_error.items():
        more = f" and {len(names) - MAX_NAMES_SHOWN} more" if len(names) > MAX_NAMES_SHOWN else ""
        lines.append(f"Could not design {', '.join(names[:MAX_NAMES_SHOWN])}{more}: {error}")
    lines = lines or list(dict.fromkeys(at_stations))
    if not lines:
        return None
    if len(lines) > MAX_CAUSES_SHOWN:
        n_left_out = len(lines) - MAX_CAUSES_SHOWN
        lines[MAX_CAUSES_SHOWN:] = [f"{n_left_out} more causes are in the report and logs/."]
    return "\n".join([*lines, "All other results are kept. The next run tries these again."])
