"""The frame around every workflow script: its log, its receipt, and how it ends."""

import errno
import gc
import json
import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wuigrid.errors import InputError
from wuigrid.io.results.receipts import write_receipt

MISTAKE_MARK = "wuigrid: "
USAGE_MARK = "usage: "
CONSOLE_VARIABLE = "WUIGRID_CONSOLE"  # set by `wuigrid run`, which reads mistakes from the logs itself
FORCED_VARIABLE = "WUIGRID_FORCED"  # set as a run starts, to what --forcerun names or to "*"
# Jobs on a cluster read the Snakefile again without the run's arguments, but with its environment.
REDO_VARIABLE = "WUIGRID_REDO"
DISK_FULL = "The disk is full. Free some space and run again; finished work is kept."
TAIL_BYTES = 20_000
NO_PYDANTIC_PLUGINS = {"PYDANTIC_DISABLE_PLUGINS": "__all__"}  # it would search every installed package


def plain_message(error: BaseException) -> str | None:
    """What to tell the user, if the fault is theirs to mend and not the program's."""
    if f"'{sys.getfilesystemencoding()}' codec can't encode" in str(error) and not sys.flags.utf8_mode:
        return f"{error}\nThis locale cannot spell that name. Set PYTHONUTF8=1 and run again."
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_FULL
    if isinstance(error, OSError) and error.errno in (errno.EACCES, errno.EROFS):
        return f"{error.filename}: {error.strerror}. Check its permissions, and that no program has it open."
    return None


def tail_of(log: Path) -> str:
    """The end of a log, or nothing if it cannot be read."""
    try:
        with log.open("rb") as stream:
            stream.seek(max(log.stat().st_size - TAIL_BYTES, 0))
            return stream.read().decode(errors="replace").strip()
    except OSError:
        return ""


def communities_to_redo() -> list[str]:
    """The ids that the run was limited to, if any."""
    return os.environ.get(REDO_VARIABLE, "").split()


def is_forced(snakemake: Any) -> bool:
    """Whether the user asked for this job with --forcerun or --forceall."""
    forced = json.loads(os.environ.get(FORCED_VARIABLE, "[]"))
    return any(name in forced for name in ("*", snakemake.rule, *snakemake.output))


@dataclass
class Work:
    """What a script tells its frame, for the job's receipt."""

    receipts: list[Path] = field(
        default_factory=list
    )  # the files made besides its outputs, or their receipts
    error: str | None = None  # a failure that it outlived, and that the next run should try again


@contextmanager
def job(snakemake: Any) -> Iterator[Work]:
    """The frame of a script. It logs all output, writes the receipt, and tells a user's mistake plainly."""
    log = Path(snakemake.log[0])
    started = time.monotonic()
    work = Work()
    gc.freeze()  # or each collection, and the exit, walks through all that was imported
    with _output_to(log) as console:
        try:
            yield work
            _write_job_receipt(snakemake, work)
        except Exception as error:
            message = plain_message(error)
            with suppress(OSError):  # a full disk takes no log either
                sys.stdout.flush()
                text = f"\n{MISTAKE_MARK}{message}\n" if message else traceback.format_exc()
                os.write(2, text.encode(errors="replace"))
            if not os.environ.get(CONSOLE_VARIABLE):
                told = message or f"{error!r}; see {log.resolve()}"
                os.write(console, f"\n{MISTAKE_MARK}{told}\n\n".encode(errors="replace"))
            sys.exit(1)
        gc.freeze()
        print(USAGE_MARK + _usage(time.monotonic() - started), flush=True)


def _write_job_receipt(snakemake: Any, work: Work) -> None:
    receipt = Path(snakemake.output.receipt)
    files = []
    for output in map(Path, snakemake.output):
        if output.is_dir():
            files += sorted(filter(Path.is_file, output.rglob("[!.]*")))
        elif output != receipt:
            files.append(output)
    # It needs no fingerprint, since Snakemake itself compares a job's parameters and inputs.
    write_receipt(receipt, "", [*files, *work.receipts], work.error)


@contextmanager
def _output_to(log: Path) -> Iterator[int]:
    """A block in which all output goes to the log, GDAL's too. It yields where errors went before."""
    before = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with log.open("wb") as stream:
        for descriptor in before:
            os.dup2(stream.fileno(), descriptor)
    try:
        yield before[2]
    finally:
        for descriptor, saved in before.items():
            os.dup2(saved, descriptor)
            os.close(saved)


def _usage(wall_s: float) -> str:
    if sys.platform == "win32":
        return f"wall_s={wall_s:.2f}"
    import resource

    used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    cpu_s = sum(each.ru_utime + each.ru_stime for each in used)
    peak_mb = max(each.ru_maxrss for each in used) / (2**20 if sys.platform == "darwin" else 2**10)
    return f"wall_s={wall_s:.2f} cpu_s={cpu_s:.2f} peak_mb={peak_mb:.0f}"
