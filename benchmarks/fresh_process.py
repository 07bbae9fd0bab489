"""Measure a function in a process of its own, so that its peak memory is its own."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Usage:
    cpu_s: float
    peak_gb: float
    result: Any


def measured(function: Callable[..., Any], *arguments: Any) -> Usage:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_run, function, *arguments).result()


def _run(function: Callable[..., Any], *arguments: Any) -> Usage:
    start = time.process_time()
    result = function(*arguments)
    return Usage(time.process_time() - start, _peak_bytes() / 1e9, result)


def _peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # Linux's getrusage would include the peak of the parent.
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
