"""One job's tasks, shared out among the cores that Snakemake gave it."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from typing import TypeVar

# Cores go to processes side by side, so no library may start threads of its own.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("NUMBA", "OMP", "OPENBLAS", "MKL")}

Task = Callable[[], object]
First = TypeVar("First")
Second = TypeVar("Second")
_LEAST_TASKS_FOR_A_HELPER = 50  # or it takes longer to warm up than it saves
_LOTS = 256  # each is one byte in a pipe, which only one process can take


@contextmanager
def shared_out(tasks: Sequence[Task], cores: int, are_long: bool = False) -> Iterator[None]:
    """A block during which copies of this process do the tasks. At its end, this one does what is left.

    A task must leave its result in files, and may be done again: if a helper fails, this process does them
    all, and so meets the error itself. Only on Linux is it safe to copy a process with these libraries.
    Tasks that `are_long` are each worth a helper.
    """
    most_helpers = len(tasks) if are_long else len(tasks) // _LEAST_TASKS_FOR_A_HELPER
    n_helpers = min(cores - 1, most_helpers) if sys.platform == "linux" else 0
    if n_helpers < 1:
        yield
        _do(tasks)
        return
    from multiprocessing import get_context

    lots, filling = os.pipe()
    os.write(filling, bytes(range(_LOTS)))
    os.close(filling)
    forking = get_context("fork")
    helpers = [forking.Process(target=_help, args=(tasks, lots, os.getpid())) for _ in range(n_helpers)]
    try:
        for helper in helpers:
            helper.start()
        yield
        _do(_taken(tasks, lots))
    finally:
        os.read(lots, _LOTS)  # after an error, the helpers need not go on
        for helper in helpers:
            if helper.pid:
                helper.join()
        os.close(lots)
    if any(helper.exitcode for helper in helpers):
        _do(tasks)


def do_all(tasks: Sequence[Task], cores: int) -> None:
    """`shared_out`, when there is nothing else to do meanwhile."""
    with shared_out(tasks, cores):
        pass


def both(first: Callable[[], First], second: Callable[[], Second], cores: int) -> tuple[First, Second]:
    """The results of two long calls, of which a helper makes the second if there is a core for it."""
    if cores < 2:
        return first(), second()
    import pickle
    from pathlib import Path
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(prefix="wuigrid-") as scratch:
        result = Path(scratch, "second.pickle")
        with shared_out([lambda: result.write_bytes(pickle.dumps(second()))], cores, are_long=True):
            found = first()
        return found, pickle.loads(result.read_bytes())


def _do(tasks: Iterable[Task]) -> None:
    for task in tasks:
        task()


def _taken(tasks: Sequence[Task], lots: int) -> Iterator[Task]:
    """The tasks that no other process takes first."""
    while lot := os.read(lots, 1):
        yield from tasks[lot[0] :: _LOTS]


def _help(tasks: Sequence[Task], lots: int, parent_id: int) -> None:
    """Do tasks for as long as the job lives. The next run may already be at work after it is killed."""
    try:
        _do(takewhile(lambda _: os.getppid() == parent_id, _taken(tasks, lots)))
    except (Exception, KeyboardInterrupt):  # the job itself will meet it, and tell it
        sys.exit(1)
