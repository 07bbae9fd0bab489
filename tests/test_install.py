"""What an installed package declares, and where its compiled code goes."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from importlib.metadata import packages_distributions

import pytest

from tests.workflow.studies import CHECKOUT

COMPILED = "from wuigrid.compiling import cached\n@cached()\ndef double(x):\n    return 2 * x\n"


def test_every_import_is_declared_with_a_lower_bound():
    declared = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["dependencies"]
    bounded = {re.match(r"([\w-]+)[>=]=", each)[1] for each in declared}
    imported = set()
    for path in CHECKOUT.glob("pipeline/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = (
                    [node.module] if isinstance(node, ast.ImportFrom) else [each.name for each in node.names]
                )
                imported |= {name.split(".")[0] for name in names}
    of_module = packages_distributions()
    needed = {
        of_module[name][0] for name in imported - sys.stdlib_module_names - {"wuigrid"} if name in of_module
    }
    assert {"requests", "pandas"} <= {name.lower().replace("_", "-") for name in needed} <= bounded


def test_the_released_name_for_opening_results_is_there():
    assert import_module("wuigrid.io.results").open_results is import_module("wuigrid").open_results


def doubled(package, cwd, **environment):
    code = f"import sys; sys.path.append({str(package)!r}); import small; print(small.double(21))"
    inherited = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=cwd, env=inherited | environment, text=True
    )


@pytest.mark.slow
def test_each_processor_has_compiled_files_of_its_own(tmp_path):
    (tmp_path / "small.py").write_text(COMPILED)
    assert doubled(tmp_path, tmp_path) == doubled(tmp_path, tmp_path, NUMBA_CPU_NAME="generic") == "42\n"
    assert len(list(tmp_path.glob("__pycache__/*.nbi"))) == 2


@pytest.mark.slow
def test_where_neither_the_install_nor_home_can_be_written_the_results_folder_keeps_the_code(tmp_path):
    (tmp_path / "small.py").write_text(COMPILED)
    for name in ("__pycache__", "home"):  # a file in its place stops even root
        (tmp_path / name).touch()
    no_home = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home"))
    assert doubled(tmp_path, tmp_path, **no_home) == "42\n"
    (tmp_path / "results/.snakemake").mkdir(parents=True)
    assert doubled(tmp_path, tmp_path / "results", **no_home) == "42\n"
    assert len(list(tmp_path.glob("results/.snakemake/compiled/*/*.nbi"))) == 1


@pytest.mark.slow
def test_jobs_that_start_together_compile_once(tmp_path):
    (tmp_path / "small.py").write_text(COMPILED)
    code = "import small; print(flush=True); input(); small.double(21)"
    code += "; print(len(small.double.stats.cache_misses))"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    jobs = [subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, **pipes) for _ in range(3)]
    for job in jobs:
        job.stdout.readline()  # each is about to call it
    for job in jobs:
        print(file=job.stdin, flush=True)
    assert sorted(job.communicate()[0] for job in jobs) == ["0\n", "0\n", "1\n"]
