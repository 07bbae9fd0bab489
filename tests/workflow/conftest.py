import shutil

import pytest
from filelock import FileLock

from tests.workflow.studies import Project, write_inputs


@pytest.fixture(scope="session")
def shared_folder(session_folder):
    """One folder for all workers, so that the study is run once."""
    folder = session_folder / "hamlets"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            write_inputs(folder / "données d'entrée")
    return folder


@pytest.fixture
def fresh(shared_folder, tmp_path):
    """The study, never run, in a folder whose name a shell would trip on."""
    folder = tmp_path / "mi estudio (año 1)"
    folder.mkdir()
    return Project(folder, shared_folder / "données d'entrée").edit()


@pytest.fixture(scope="session")
def undisturbed(shared_folder):
    """The study after one plain run. Tests only read it."""
    project = Project(shared_folder, shared_folder / "données d'entrée")
    with FileLock(f"{shared_folder}.lock"):
        if not (project.results / "report/index.html").exists():
            project.edit().run(in_process=False)
    return project


@pytest.fixture
def finished(undisturbed, fresh):
    """A copy of the finished study to change."""
    shutil.copytree(undisturbed.results, fresh.results)
    return fresh
