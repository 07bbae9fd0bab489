"""Read the manual's pages, and type their commands as a reader would."""

import re
import shlex
import subprocess

from tests.workflow.in_process import CHECKOUT, run_in_process

DOCS = CHECKOUT / "docs"


def text_of(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), flags=re.DOTALL | re.MULTILINE)


def commands_of(page):
    return [line for block in blocks_of(page, "sh") for line in block.splitlines()]


class Terminal:
    """A working folder, and what each command printed."""

    def __init__(self, folder):
        self.folder = folder
        self.printed = {}

    def type(self, command):
        program, *arguments = shlex.split(command, comments=True)
        if program == "cd":
            self.folder /= arguments[0]
            return
        if program == "wuigrid":
            one_job_at_a_time = ["--cores", "1"] if arguments[0] == "run" else []  # they share one process
            run = run_in_process(program, arguments + one_job_at_a_time, self.folder, {})
        else:
            run = subprocess.run([program, *arguments], cwd=self.folder, capture_output=True, text=True)
        assert run.returncode == 0, f"`{command}` failed:\n{run.stdout}{run.stderr}"
        self.printed[command] = run.stdout
