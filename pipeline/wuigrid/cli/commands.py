"""The command line. Each command imports what it needs only when it runs."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from importlib.metadata import version
from pathlib import Path

from wuigrid.runner.job import MISTAKE_MARK, NO_PYDANTIC_PLUGINS, plain_message

STAGES = ("screen", "loads", "designs", "report")
INTERRUPTED = 130


def run_command(arguments: list[str] | None = None) -> int:
    if arguments is None:
        _restart_unless_paths_can_be_spelt()
        os.environ.update(NO_PYDANTIC_PLUGINS)
        arguments = sys.argv[1:]
    split = arguments.index("--") if "--" in arguments else len(arguments)
    parser = _parser()
    options = parser.parse_args(arguments[:split])
    options.snakemake_arguments = arguments[split + 1 :]
    if options.snakemake_arguments and options.command is not _run:
        parser.error("only `run` passes arguments after -- to Snakemake")
    try:
        return int(options.command(options) or 0)
    except KeyboardInterrupt:
        print(f"{MISTAKE_MARK}Stopped. Run the same command to go on.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as in `wuigrid check study.yaml | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if (message := plain_message(error)) is None:
            raise
        print(MISTAKE_MARK + message, file=sys.stderr)
        return 1


def _restart_unless_paths_can_be_spelt() -> None:
    """Under an ASCII locale no path may hold an accent, and Python can change that only as it starts."""
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONUTF8": "1"})


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="wuigrid", description="Find and design microgrids for small communities in fire country."
    )
    parser.add_argument("--version", action="version", version=f"wuigrid {version('wuigrid')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser(
        "run",
        help="run a study, or the demo",
        epilog="Arguments after -- go to Snakemake, as in `-- --dry-run`.",
    )
    run.set_defaults(command=_run)
    run.add_argument("study", nargs="?", type=Path, help="the study file (default: the demo)")
    run.add_argument(
        "--cores", "-c", type=_positive, default=_all_cores(), help="jobs at a time (default: all)"
    )
    run.add_argument("--until", choices=STAGES, default="report", help="the last stage to run")
    run.add_argument(
        "--community",
        action="append",
        default=[],
        metavar="ID",
        help="design only this one again; repeatable",
    )
    run.add_argument("--results", type=Path, metavar="DIR", help="in place of the study's results folder")
    run.add_argument("--weather", type=Path, metavar="DIR", help="in place of the study's inputs.weather")
    run.add_argument("--profile", metavar="NAME", help="`slurm`, or the folder of a Snakemake profile")

    init = commands.add_parser("init", help="write a commented study file or facility file")
    init.set_defaults(command=_init)
    init.add_argument("folder", nargs="?", type=Path, default=Path(), help="where to write it")
    init.add_argument("--facility", action="store_true", help="facility.yaml, in place of study.yaml")

    check = commands.add_parser("check", help="read every input and say what was found, without running")
    check.set_defaults(command=_check)
    check.add_argument("study", type=Path, help="the study file or facility file")

    backup = commands.add_parser("backup", help="say what backup power one facility should buy")
    backup.set_defaults(command=_backup)
    backup.add_argument("facility", type=Path, help="the facility file")
    backup.add_argument("--results", type=Path, metavar="DIR", help="default: results/<name>")
    backup.add_argument(
        "--units", choices=("us", "metric"), default="us", help="of the page and the answer; default: us"
    )

    compare = commands.add_parser("compare", help="show what changed between two runs")
    compare.set_defaults(command=_compare)
    compare.add_argument("before", type=Path, help="a results folder")
    compare.add_argument("after", type=Path, help="another")
    return parser


def _positive(text: str) -> int:
    if text == "all":
        return _all_cores()
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"give a whole number of 1 or more, not {text}")
    return int(text)


def _all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run(options: Namespace) -> int:
    from wuigrid.cli.run import run_study

    return run_study(
        options.study,
        cores=options.cores,
        until=options.until,
        communities=options.community,
        results=options.results,
        weather=options.weather,
        profile=options.profile,
        snakemake_arguments=options.snakemake_arguments,
    )


def _init(options: Namespace) -> None:
    from wuigrid.cli.template import write_template

    kind, what, command = (
        ("facility", "load", "backup") if options.facility else ("study", "three inputs", "run")
    )
    path = write_template(options.folder, kind)
    print(f"Wrote {path}. Set its {what}, then try `wuigrid check` and `wuigrid {command}` on it.")


def _check(options: Namespace) -> int:
    from wuigrid.cli.check import check_study

    return check_study(options.study)


def _backup(options: Namespace) -> None:
    from wuigrid.cli.backup import backup

    print(backup(options.facility, options.results, options.units))


def _compare(options: Namespace) -> None:
    from wuigrid.report.compare import compare_runs

    print(compare_runs(options.before, options.after))
