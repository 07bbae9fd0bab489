"""Find and design microgrids for small communities in fire country. docs/python.md describes these names."""

import os
from importlib import import_module
from typing import Any

from wuigrid.cores import ONE_THREAD
from wuigrid.garbage import JOB_VARIABLE, collect_seldom

if JOB_VARIABLE in os.environ:  # a job's script imports this package before any library
    collect_seldom()
    os.environ.update(ONE_THREAD)  # Snakemake has set them to the job's cores

# Each is imported when first used, because every job of the workflow imports this package.
_MODULE_OF = {
    "Design": "microgrid.model.design",
    "InputError": "errors",
    "advise": "advice.of_a_site",
    "community_site": "notebook",
    "compare_options": "options.comparison",
    "make_site": "notebook",
    "open_results": "io.results.reader",
    "optimise_site": "microgrid.search.optimise",
    "read_study": "io.study_file",
    "screen": "notebook",
    "simulate_design": "microgrid.search.optimise",
}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"wuigrid has no {name!r}. It offers {', '.join(__all__)}")
    return getattr(import_module(f"wuigrid.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
