"""Run the workflow with its jobs in one process, which has imported wuigrid and loaded its kernels already.

Snakemake plans as it always does, and each job is its real script. Only the start of a new Python for each
job is spared, which is most of the time of a small run. Each run is a fork of one warm server, so runs share
no state. What needs real processes, such as a kill, is tested with them.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
import traceback
from functools import cache
from importlib import import_module
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
SLOW_TO_IMPORT = (
    *("snakemake.cli", "snakemake.report", "wuigrid.cli.run", "wuigrid.cli.check", "wuigrid.conditions.find"),
    *("wuigrid.screening.select", "wuigrid.screening.measure", "wuigrid.screening.hazard"),
    *("wuigrid.runner.station", "wuigrid.demand.house", "wuigrid.renewables.solar"),
    *("wuigrid.communities.design", "wuigrid.report.build", "wuigrid.backup.run"),
)


def run_in_process(program, arguments, cwd, environment):
    """Run `wuigrid` or `snakemake` as `subprocess.run` would."""
    with tempfile.TemporaryDirectory() as folder:
        printed, errors = Path(folder, "stdout"), Path(folder, "stderr")
        request = [program, list(map(str, arguments)), str(cwd), environment, str(printed), str(errors)]
        print(json.dumps(request), file=_server().stdin, flush=True)
        status = int(_server().stdout.readline())
        return subprocess.CompletedProcess(arguments, status, printed.read_text(), errors.read_text())


@cache
def _server():
    """It ends when its input does, which is when the tests do."""
    one_thread = {f"{library}_NUM_THREADS": "1" for library in ("NUMBA", "OMP", "OPENBLAS", "MKL")}
    command = [sys.executable, "-m", "tests.workflow.in_process"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, cwd=CHECKOUT, env=os.environ | one_thread, text=True, **pipes)


def _serve():
    from snakemake.script import PythonScript
    from wuigrid import compare_options

    from tests.microgrid.sites import hamlet

    for name in SLOW_TO_IMPORT:
        import_module(name)
    compare_options(hamlet(search={"evaluations": 256, "fresh_shutoffs": 100}))
    PythonScript.execute_script = _execute_here
    gc.freeze()  # so that no fork walks, and thereby copies, all that was imported
    for line in sys.stdin:
        child = os.fork()
        if not child:
            os._exit(_run(*json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _run(program, arguments, cwd, environment, printed, errors):
    for descriptor, path in ((0, os.devnull), (1, printed), (2, errors)):
        os.dup2(os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND), descriptor)
    os.chdir(cwd)
    os.environ.update(environment)
    sys.argv = [program, *arguments]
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
