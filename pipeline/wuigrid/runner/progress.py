"""Progress and time left in the long stages, under `wuigrid run` and plain Snakemake alike."""

import logging
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from wuigrid.runner.job import USAGE_MARK, tail_of

QUIET_S = 30
HEARTBEAT_S = 40
COUNTED_BY = {"simulate_station": "station", "design_communities": "batch"}  # the wildcard that names a job


@dataclass(frozen=True)
class Running:
    """A job under way. `name` is its station or batch, and `size` the number of things that it works on."""

    rule: str
    name: str
    size: int
    since: float
    log: Path | None


def seconds_left(
    seconds_each: float, sizes_left: int, running_for_s: list[float], side_by_side: int
) -> float:
    """The work that is left, less what running jobs have done of it, shared among the jobs side by side."""
    return max(seconds_each * sizes_left - sum(running_for_s), 0) / side_by_side


def in_words(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds / 5), 1) * 5} s"
    minutes = round(seconds / 60)
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"


class Progress(logging.Handler):
    """A listener to Snakemake's log, which says now and then how far a long stage has come.

    `sizes_of` gives the size of each job that is planned for a rule, such as a batch's communities.
    """

    def __init__(
        self, sizes_of: Callable[[str], dict[str, int]], clock: Callable[[], float] = time.monotonic
    ):
        super().__init__()
        self.sizes_of = sizes_of
        self.clock = clock
        self.ended: set[str] = set()
        self.is_past_the_checkpoint = False
        self.jobs_left = sys.maxsize
        self.running: dict[int, Running] = {}
        self.done: Counter[str] = Counter()
        self.spent_s: dict[str, float] = defaultdict(float)
        self.last_spoke = clock()

    def start(self) -> None:
        logging.getLogger("snakemake").addHandler(self)
        threading.Thread(target=self._beat, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        event = str(fields.get("event"))
        if event == "job_info":
            rule = fields["rule_name"]
            log = Path(fields["log"][0]).resolve() if fields["log"] else None
            name = fields["wildcards"][COUNTED_BY[rule]] if rule in COUNTED_BY else ""
            size = self.sizes_of(rule).get(name, 1) if name else 1
            self.running[fields["jobid"]] = Running(rule, name, size, self.clock(), log)
            self.is_past_the_checkpoint |= rule in COUNTED_BY
        elif event == "progress" and self.is_past_the_checkpoint:  # until then, the total lacks most jobs
            self.jobs_left = fields["total"] - fields["done"]
        elif event == "job_error":
            self.running.pop(fields["jobid"], None)
        elif event == "job_finished" and fields["job_id"] in self.running:
            self._finished(fields["job_id"])

    def _finished(self, job_id: int) -> None:
        side_by_side = len(self.running)
        now = self.clock()
        ended = self.running.pop(job_id)
        rule = ended.rule
        self.done[rule] += ended.size
        self.spent_s[rule] += now - ended.since
        self.ended.add(ended.name)
        if not ended.name or now - self.last_spoke < QUIET_S:
            return
        # Some that are planned may be up to date, and Snakemake says only how many jobs are left in all.
        planned = sorted(size for name, size in self.sizes_of(rule).items() if name not in self.ended)
        if left := sum(planned[: self.jobs_left]):
            running_for_s = [now - job.since for job in self.running.values() if job.rule == rule]
            left_s = seconds_left(self.spent_s[rule] / self.done[rule], left, running_for_s, side_by_side)
            self._say(
                rule, f"{self.done[rule]:,} of {self.done[rule] + left:,}, about {in_words(left_s)} left"
            )

    def _beat(self) -> None:
        """Show the last line of a long job's log, such as a download's, when nothing else has been said."""
        while True:
            time.sleep(5)
            oldest = min(list(self.running.values()), key=lambda job: job.since, default=None)
            if oldest and self.clock() - max(self.last_spoke, oldest.since) > HEARTBEAT_S:
                lines = tail_of(oldest.log).splitlines() if oldest.log else []
                last_line = [line for line in lines if not line.startswith(USAGE_MARK)][-1:]
                running = f"running for {in_words(self.clock() - oldest.since)}"
                self._say(oldest.rule, "; ".join([running, *(line[:100] for line in last_line)]))

    def _say(self, rule: str, text: str) -> None:
        self.last_spoke = self.clock()
        print(f"  {rule.replace('_', ' ')}: {text}", flush=True)
