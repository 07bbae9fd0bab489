"""`wuigrid run`: start Snakemake on a study, and say what came of it."""

import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path

from wuigrid.bundle import bundled
from wuigrid.cli.advice_summary import advice_lines, community_lines, plan_lines
from wuigrid.cli.console import calm_console, disk_is_full
from wuigrid.cli.invocation import Invocation
from wuigrid.errors import InputError
from wuigrid.io.files import read_json
from wuigrid.io.results.layout import Layout
from wuigrid.report.notice import has_notice, has_pages
from wuigrid.report.weighty_warnings import by_weight
from wuigrid.runner.batches import read_rows
from wuigrid.runner.job import CONSOLE_VARIABLE, DISK_FULL, communities_to_redo
from wuigrid.runner.lock import claim
from wuigrid.runner.report_state import ReportState, read_study_to_run, study_stamp
from wuigrid.runner.run_record import conditions_warnings, screening_warnings
from wuigrid.runner.startup import DEMO_STUDY, ask_to_redo, open_study, resolved_copy

MAX_WARNINGS_SHOWN = 8
_DRY_RUN_FLAGS = {"-n", "--dry-run", "--dryrun"}
STATUS_WORDS = {
    "designed": "designed",
    "no_homes": "without homes",
    "failed": "failed",
    "not_designed": "not yet designed",
    "out_of_date": "out of date",
}


def run_study(
    path: Path | None,
    *,
    cores: int,
    until: str = "report",
    communities: Sequence[str] = (),
    results: Path | None = None,
    weather: Path | None = None,
    profile: str | None = None,
    snakemake_arguments: Sequence[str] = (),
) -> int:
    """Run a study, or the demo, and return the exit status."""
    changes: dict[str, object] = {"results": str(results.resolve())} if results else {}
    if weather:
        changes["inputs"] = {"weather": str(weather.resolve())}
    is_dry_run = not _DRY_RUN_FLAGS.isdisjoint(snakemake_arguments)
    study = read_study_to_run(path or DEMO_STUDY, changes, is_dry_run)
    layout = Layout(study.results_folder)
    ask_to_redo(list(communities))
    profile_folder = _profile_folder(profile) if profile else None
    # The folder is claimed before the log is opened. With --dry-run, only a real start claims it.
    if not snakemake_arguments or layout.root.is_file():
        claim(layout.root)
    with resolved_copy(study) as copy:
        target = "all" if until == "report" else until
        invocation = Invocation(target, copy, cores, profile_folder, snakemake_arguments)
        if snakemake_arguments:
            return _run_aloud(invocation)
        with _earlier_report_kept_honest(layout, copy):
            return _run_calmly(invocation, layout, until)


@contextmanager
def _earlier_report_kept_honest(layout: Layout, study_file: Path) -> Iterator[None]:
    """The workflow's own hooks do this too, but not if it stops as it plans, nor after Ctrl-C."""
    if not has_pages(layout.report):
        yield
        return
    report = ReportState(layout, study_stamp(open_study([study_file], {}, module_name=None)))
    report.update_notice()
    try:
        yield
    finally:
        report.update_notice()
        if has_notice(layout.report):
            print(f"The report in {layout.report} is out of date, and now says so.", flush=True)


def _profile_folder(name: str) -> Path:
    for folder in (Path(name), bundled("workflow/profiles") / name):
        if folder.is_dir():
            return folder.resolve()
    raise InputError(f"There is no profile {name}. Give `slurm`, or the folder of a Snakemake profile.")


def _run_aloud(invocation: Invocation) -> int:
    """Whoever passes Snakemake's own arguments gets its own output."""
    ending = invocation.run()
    if isinstance(ending, str):
        print(ending, file=sys.stderr)
    return 1 if ending else 0


def _run_calmly(invocation: Invocation, layout: Layout, until: str) -> int:
    os.environ[CONSOLE_VARIABLE] = "1"
    log = layout.root / "logs" / "snakemake.log"
    log.parent.mkdir(exist_ok=True)
    with calm_console(layout.root, log) as console, chdir(layout.root):
        ending = invocation.run()
    if console.interrupted:
        raise KeyboardInterrupt
    if not ending or (isinstance(ending, str) and console.finished_all):
        print(*_summary(layout, until, did_work=bool(console.steps)), sep="\n", flush=True)
    if isinstance(ending, str):
        print(ending, file=sys.stderr)
    elif ending and not console.mistakes:
        stopped = f"Snakemake stopped: {console.last_error}\nSee {log}"
        raise InputError(DISK_FULL if disk_is_full(layout.root) else stopped)
    return 1 if ending else 0


def _summary(layout: Layout, until: str, did_work: bool) -> list[str]:
    funnel = {row["step"]: int(row["count"]) for row in read_rows(layout.screening / "funnel.csv")}
    lines = ["" if did_work else "Nothing to do: the results are up to date."]
    if funnel["buildings"] or "given" not in funnel:
        lines.append(
            "{buildings:,} buildings, {clusters:,} clusters, {small:,} small, "
            "{in_hazard_zone:,} in a hazard zone, {eligible:,} eligible.".format(**funnel)
        )
    if "given" in funnel:
        lines.append("{given:,} communities given, {given_kept:,} kept.".format(**funnel))
    sites = read_rows(layout.sites)
    if len(sites) != funnel["eligible"]:
        n_homes = sum(int(site["n_homes"]) for site in sites)
        lines.append(f"{len(sites):,} communities in all, with {n_homes:,} homes.")
    warnings, listed_in = screening_warnings(layout), layout.screening / "sites.warnings.json"
    if until == "loads":
        warnings, listed_in = warnings + conditions_warnings(layout), layout.conditions_warnings
    if until in ("designs", "report"):
        run = read_json(layout.run)
        warnings, listed_in = run["warnings"], layout.run
        if counts := Counter(run["communities"].values()):
            lines.append(
                f"Communities: {', '.join(f'{n:,} {STATUS_WORDS[key]}' for key, n in counts.items())}."
            )
    of_communities = []
    if until == "report":
        lines += advice_lines(layout.report / "advice.csv")
        budgets_usd = [run["study"].get(section, {}).get("budget_usd") for section in ("plan", "report")]
        lines += plan_lines(layout.report / "plan.csv", next(filter(None, budgets_usd), None))
        for community_id in communities_to_redo():  # last, where whoever asked for it will look
            of_communities += community_lines(layout.report, community_id)
    return [
        *lines,
        *warning_lines(warnings, listed_in),
        *of_communities,
        f"Report: {layout.report / 'index.html'}" if until == "report" else f"Results: {layout.root}",
    ]


def warning_lines(warnings: list[str], listed_in: Path) -> list[str]:
    """Every warning that can change the answer, and then as many others as there is room for."""
    weighty, others = by_weight(warnings)
    room = max(MAX_WARNINGS_SHOWN - len(weighty), 0)
    lines = [f"Warning: {warning}" for warning in weighty + others[:room]]
    if others[room:]:
        lines.append(f"{len(others[room:])} more warnings are in {listed_in}")
    return lines
