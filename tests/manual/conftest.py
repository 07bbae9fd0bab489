import json
import os
import shutil

import pytest
from filelock import FileLock
from wuigrid.runner.startup import DEMO_STUDY

from tests.manual.pages import Terminal, commands_of


def follow_the_guide(terminal):
    """Type the guide's commands, with the demo's study in place of the reader's."""
    start, enter, *others = commands_of("guide/county-to-plan.md")
    terminal.type(start)
    terminal.type(enter)
    assert (terminal.folder / "study.yaml").is_file()
    shutil.copy(DEMO_STUDY, terminal.folder / "study.yaml")
    # The runs then redo only what is out of date in these results.
    if earlier_results := os.environ.get("WUIGRID_DEMO_RESULTS"):
        shutil.copytree(earlier_results, terminal.folder / "results/demo")
    for command in others:
        terminal.type(command)


@pytest.fixture(scope="session")
def after_the_guide(session_folder):
    """The terminal of a reader who has followed the guide. Workers share it, and tests only read it."""
    folder = session_folder / "guide"
    record = folder / "terminal.json"
    with FileLock(f"{folder}.lock"):
        if not record.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            terminal = Terminal(folder)
            follow_the_guide(terminal)
            record.write_text(json.dumps([terminal.folder.name, terminal.printed]))
    study_folder, printed = json.loads(record.read_text())
    terminal = Terminal(folder / study_folder)
    terminal.printed = printed
    return terminal


@pytest.fixture(scope="session")
def demo_results(after_the_guide):
    return after_the_guide.folder / "results/demo"
