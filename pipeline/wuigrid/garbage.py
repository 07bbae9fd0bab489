"""Python's garbage collector, which at its usual pace takes a quarter of the time of a job's imports."""

import gc

JOB_VARIABLE = "WUIGRID_JOB"  # set for the workflow's own processes; a notebook's collector is left alone
_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000  # Python's own figure is 700


def collect_seldom() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
