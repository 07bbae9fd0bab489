"""The wuigrid command."""

import gc

from wuigrid.garbage import collect_seldom


def main(arguments: list[str] | None = None) -> int:
    """Run a command. Without `arguments` it is the whole of its process, and takes those of the process."""
    if arguments is None:
        collect_seldom()
    from wuigrid.cli.commands import run_command

    status = run_command(arguments)
    if arguments is None:
        gc.freeze()  # or the exit walks through all that was imported
    return status
