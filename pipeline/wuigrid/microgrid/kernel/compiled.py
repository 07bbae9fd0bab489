"""numba decorators for the kernel."""

import hashlib
from pathlib import Path
from typing import Any, cast

import numba

from wuigrid.compiling import Function, cached

# "contract" fuses a multiplication with an addition, and allows no other liberty with rounding.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
_KERNEL_FILES = (
    "compiled.py",
    "lanes.py",
    "vectors.py",
    "dispatch.py",
    "island.py",
    "wear.py",
    "years.py",
    "rides.py",
    "../model/fuel.py",
    "../model/modules.py",
    "../model/packing.py",
    "../model/whole_units.py",
)
_DIGEST = hashlib.sha256(
    b"".join((Path(__file__).parent / n).read_bytes() for n in _KERNEL_FILES)
).hexdigest()


def compiled(function: Function) -> Function:
    """Compile and cache, under a name that changes with any kernel file.

    numba watches only the function's own file, and would keep running an inlined function's old code.
    """
    return cached(_DIGEST, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
