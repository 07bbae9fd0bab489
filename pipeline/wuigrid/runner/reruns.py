"""How the workflow gets Snakemake to run a job whose receipt no longer holds.

Snakemake sees changed settings and inputs, but not an output that was cut short, nor a house or a community
that failed within a job. So a job whose receipt no longer holds is given a new input: an empty marker, which
a trivial rule makes. The marker stays an input from then on, and planning changes nothing on disk.
"""

from pathlib import Path

from wuigrid.io.fingerprint import digest_of
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import read_receipt

MARKERS = Path(".snakemake/again")


def markers_so_far(layout: Layout, job: str) -> list[Path]:
    """The latest marker of a job, if it has any, relative to the results folder."""
    count = _count(layout, job)
    return [_marker(job, count)] if count else []


def markers_to_ask_for(layout: Layout, job: str, force: bool = False) -> list[Path]:
    """A new marker if the job must run again, and else those so far."""
    path = layout.job_receipt(job)
    if path.is_file():  # without it, Snakemake sees for itself that the job is to do
        receipt = read_receipt(path)
        if force or receipt is None or not receipt.holds():
            return [_marker(job, _count(layout, job) + 1)]
    return markers_so_far(layout, job)


def _marker(job: str, number: int) -> Path:
    return MARKERS / f"{digest_of(job)}-{number}"  # a job's name may hold what Snakemake reads as a pattern


def _count(layout: Layout, job: str) -> int:
    count = 0
    while (layout.root / _marker(job, count + 1)).exists():
        count += 1
    return count
