import os
import subprocess
import sys
import time
from functools import partial

import pytest
from wuigrid.cores import both, do_all, shared_out
from wuigrid.errors import InputError
from wuigrid.garbage import JOB_VARIABLE

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere one process does all")
N_TASKS = 600


def sign(path):
    with path.open("a") as stream:
        print(os.getpid(), file=stream)


def signing(folder, n=N_TASKS):
    return [partial(sign, folder / str(number)) for number in range(n)]


def signatures(folder):
    return [path.read_text().split() for path in folder.iterdir()]


def wait_for(path):
    for _ in range(3000):
        if path.exists():
            return
        time.sleep(0.01)
    raise TimeoutError(path)


@pytest.mark.parametrize("cores", [1, 2, 5])
def test_each_task_is_done_once(tmp_path, cores):
    do_all(signing(tmp_path), cores)
    assert [len(names) for names in signatures(tmp_path)] == [1] * N_TASKS


def test_a_few_tasks_start_no_helper(tmp_path):
    do_all(signing(tmp_path, 20), cores=4)
    assert signatures(tmp_path) == [[str(os.getpid())]] * 20


@on_linux
def test_a_helper_works_during_the_block(tmp_path):
    with shared_out(signing(tmp_path), cores=2):
        wait_for(tmp_path / "0")
    assert (tmp_path / "0").read_text().split() != [str(os.getpid())]


@on_linux
def test_one_long_task_gets_a_helper(tmp_path):
    with shared_out(signing(tmp_path, 1), cores=4, are_long=True):
        wait_for(tmp_path / "0")
    ((signer,),) = signatures(tmp_path)
    assert signer != str(os.getpid())


@on_linux
def test_the_tasks_of_a_helper_that_dies_are_still_done(tmp_path):
    parent, done = os.getpid(), tmp_path / "done"
    done.mkdir()

    def die_in_a_helper():
        if os.getpid() != parent:
            sign(tmp_path / "died")
            os._exit(9)

    with shared_out([die_in_a_helper, *signing(done)], cores=2):
        wait_for(tmp_path / "died")
    assert len(signatures(done)) == N_TASKS


@on_linux
def test_a_mistake_that_a_helper_meets_reaches_the_user(tmp_path):
    def mistake():
        sign(tmp_path / "met")
        raise InputError("picks.csv is damaged")

    with pytest.raises(InputError, match="damaged"), shared_out([mistake, *signing(tmp_path)], cores=2):
        wait_for(tmp_path / "met")


@pytest.mark.parametrize("cores", [1, 2])
def test_two_calls_give_their_results_in_order(cores):
    assert both(lambda: "first", lambda: {"second": [2]}, cores) == ("first", {"second": [2]})


@on_linux
def test_the_second_call_is_made_by_a_helper_during_the_first(tmp_path):
    def second():
        sign(tmp_path / "begun")
        return os.getpid()

    _, helper = both(partial(wait_for, tmp_path / "begun"), second, cores=2)
    assert helper != os.getpid()


def test_a_mistake_in_the_second_call_reaches_the_user():
    def mistake():
        raise InputError("outages.csv has no dates")

    with pytest.raises(InputError, match="no dates"):
        both(list, mistake, cores=2)


KILLED_JOB = """
import os, sys, time
from pathlib import Path
from wuigrid.cores import shared_out

job, log = os.getpid(), Path(sys.argv[1])

def task():
    with log.open("a") as stream:
        print("begun", file=stream)
    while os.getppid() == job:
        time.sleep(0.01)

with shared_out([task] * 600, cores=2):
    while not log.exists():
        time.sleep(0.01)
    os._exit(9)
"""


@on_linux
def test_a_helper_begins_nothing_after_its_job_is_killed(tmp_path):
    # Reading the output to its end waits for the helper too.
    subprocess.run([sys.executable, "-c", KILLED_JOB, tmp_path / "log"], capture_output=True, timeout=60)
    assert (tmp_path / "log").read_text().split() == ["begun"]


def test_the_libraries_of_a_job_with_several_cores_keep_to_one_thread():
    as_snakemake_sets_it = os.environ | {JOB_VARIABLE: "1", "OPENBLAS_NUM_THREADS": "4"}
    script = "import os, wuigrid; print(os.environ['OPENBLAS_NUM_THREADS'])"
    assert subprocess.check_output([sys.executable, "-c", script], env=as_snakemake_sets_it).split() == [b"1"]
