"""Run the workflow with its jobs in one process, which has imported wuigrid and loaded its kernels already.

Snakemake plans as it always does, and each job is its real script. Only the start of a new Python for each
job is spared, which is most of the time of a small run. Each run is a fork of one warm server, so runs share
no state. What needs real processes, such as changed code or a full disk, is tested with them.
"""

import gc
import json
import os
import pkgutil
import signal
import subprocess
import sys
import tempfile
import traceback
from functools import cache
from importlib import import_module
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
SLOW_TO_IMPORT = ("nbformat", "snakemake.report", "snakemake.scheduling.greedy", "sklearn.neighbors")


def run_in_process(program, arguments, cwd, environment, killed_after=None):
    """Run `wuigrid` or `snakemake` as `subprocess.run` would.

    `killed_after` is a pattern within `cwd`. The run gets SIGKILL once it has written a file like that.
    """
    with tempfile.TemporaryDirectory() as folder:
        printed, errors = Path(folder, "stdout"), Path(folder, "stderr")
        request = [program, list(map(str, arguments)), str(cwd), environment, str(printed), str(errors)]
        print(json.dumps([*request, killed_after]), file=_server().stdin, flush=True)
        status = int(_server().stdout.readline())
        return subprocess.CompletedProcess(arguments, status, printed.read_text(), errors.read_text())


@cache
def _server():
    """It ends when its input does, which is when the tests do."""
    one_thread = {f"{library}_NUM_THREADS": "1" for library in ("NUMBA", "OMP", "OPENBLAS", "MKL")}
    command = [sys.executable, "-m", "tests.workflow.in_process"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, cwd=CHECKOUT, env=os.environ | one_thread, text=True, **pipes)


def _warm_up():
    """Do once what every run would do alike: import, load kernels and templates, and digest the code."""
    import wuigrid
    from snakemake.cli import get_argument_parser
    from wuigrid.io.fingerprint import code_of
    from wuigrid.report.page import _templates
    from wuigrid.runner.startup import DEMO_STUDY

    from tests.microgrid.sites import hamlet

    modules = [module.name for module in pkgutil.walk_packages(wuigrid.__path__, "wuigrid.")]
    modules.remove("wuigrid.__main__")
    for name in (*SLOW_TO_IMPORT, *modules):
        import_module(name)
    code_of(*modules)
    get_argument_parser()  # which finds Snakemake's plugins
    for name in _templates().list_templates():
        _templates().get_template(name)
    wuigrid.read_study(DEMO_STUDY).site_settings()
    wuigrid.compare_options(hamlet(search={"evaluations": 256, "fresh_shutoffs": 100}))


def _serve():
    from snakemake.script import PythonScript
    from wuigrid.demand import house

    from tests.demand.simulated_once import run_energyplus_once

    _warm_up()
    house.run_energyplus = run_energyplus_once
    PythonScript.execute_script = _execute_here
    gc.freeze()  # so that no fork walks, and thereby copies, all that was imported
    for line in sys.stdin:
        child = os.fork()
        if not child:
            os._exit(_run(*json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _run(program, arguments, cwd, environment, printed, errors, killed_after):
    for descriptor, path in ((0, os.devnull), (1, printed), (2, errors)):
        os.dup2(os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND), descriptor)
    os.chdir(cwd)
    os.environ.update(environment)
    sys.argv = [program, *arguments]
    if killed_after:
        _die_after_writing(Path(cwd), killed_after)
    try:
        ending = import_module(f"{program}.cli").main(arguments)
    except SystemExit as stop:
        ending = stop.code
    except BaseException:
        ending = traceback.format_exc()
    if isinstance(ending, str):
        print(ending, file=sys.stderr)
    sys.stdout.flush()
    sys.stderr.flush()
    return 1 if isinstance(ending, str) else int(ending or 0)


def _die_after_writing(folder, pattern):
    """Kill this run and its children as it is about to put the next file in place, which stays partial."""

    def written():
        return {(path, path.stat().st_mtime_ns) for path in folder.glob(pattern) if path.is_file()}

    def before_each_event(event, _arguments):
        if event == "os.rename" and written() - at_start:
            os.killpg(own_group, signal.SIGKILL)

    at_start = written()
    os.setsid()
    own_group = os.getpid()
    sys.addaudithook(before_each_event)


def _execute_here(script, path, edit=False):
    if script.bench_record:  # Snakemake measures only a process that it has started
        script.bench_record.running_time = 0.0
    search_path = sys.path.copy()  # each script appends a copy of it, which would double it with every job
    try:
        exec(
            compile(Path(path).read_text(encoding="utf-8"), path, "exec"),
            {"__name__": "job", "__file__": path},
        )
    except SystemExit as stop:
        raise subprocess.CalledProcessError(stop.code, path) from None
    finally:
        sys.path[:] = search_path


if __name__ == "__main__":
    _serve()
