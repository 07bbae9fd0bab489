"""numba's cache, made safe for a read-only install and for a cluster of unlike processors."""

import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import BaseFileLock, FileLock
from llvmlite import binding

from wuigrid.garbage import JOB_VARIABLE

Function = TypeVar("Function", bound=Callable[..., Any])
_BLAS = "scipy.linalg.cython_blas"


@cache
def _processor() -> str:
    name = numba.config.CPU_NAME or binding.get_host_cpu_name()  # type: ignore[attr-defined]
    return f"{name} {binding.get_host_cpu_features().flatten()}"


def cached(also: str = "", **options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a cache, which is made anew when `also` changes.

    Each kind of processor gets files of its own. In shared ones, two nodes that compile at once can take the
    same number, and one would then load the other's instructions.
    """

    def decorate(function: Function) -> Function:
        function.__qualname__ += f"_{_digest(_processor() + also)}"
        with suppress(RuntimeError):  # neither the package nor the user's cache folder can be written
            return _one_process_at_a_time(numba.njit(cache=True, **options)(function))
        if not Path(".snakemake").is_dir():
            return cast(Function, numba.njit(**options)(function))
        numba.config.CACHE_DIR = str(Path(".snakemake/compiled").resolve())  # type: ignore[attr-defined]
        return _one_process_at_a_time(numba.njit(cache=True, **options)(function))

    return decorate


def _one_process_at_a_time(dispatcher: Any) -> Any:
    """Make jobs that need a function at once wait for the first to compile it, and then load it."""
    if not hasattr(dispatcher, "compile"):  # with NUMBA_DISABLE_JIT, it is the plain function
        return dispatcher
    load_or_compile = dispatcher.compile

    def compile_under_lock(signature: Any) -> Any:
        with ExitStack() as held:
            with suppress(OSError, NotImplementedError):  # without locks, each job compiles for itself
                held.enter_context(_lock(dispatcher.stats.cache_path, os.getpid()))
            held.enter_context(_without_linear_algebra())
            return load_or_compile(signature)

    dispatcher.compile = compile_under_lock
    return dispatcher


@contextmanager
def _without_linear_algebra() -> Iterator[None]:
    """A block in which numba finds no BLAS. No kernel uses one, and each job would wait for its import."""
    if JOB_VARIABLE not in os.environ or _BLAS in sys.modules:  # a notebook's own numba code may use it
        yield
        return
    sys.modules[_BLAS] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[_BLAS]


@cache
def _lock(cache_folder: str, _process_id: int) -> BaseFileLock:
    """A lock that the system drops with its process. Functions that call each other may hold it twice.

    A forked process cannot use its parent's lock, and so gets one of its own.
    """
    return FileLock(Path(cache_folder, f"compiling-{_digest(_processor())}.lock"))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
