"""The report of a made-up state: its CPU beside Microgrids.py's, its size, and a refresh after one rerun.

A whole state may take what Microgrids.py needs for 12 communities of 10,000 years, and its report 15% of
that. `benchmarks.state` measures the share in a real run.

With --results it makes nothing, and times the atlas of that finished run in the browser.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.atlas_speed import atlas_is_quick
from benchmarks.fresh_process import measured
from benchmarks.peer import STATE_BUDGET_YEARS, microgrids_year_s
from benchmarks.targets import meets
from tests.report.made_up import make_results, redesign

STATE_COMMUNITIES = 1400
ZONE_CORNERS = 2800  # 20 million in all, as in the synthetic state


def build(root: Path) -> None:
    from wuigrid.report.build import write_report  # here, so that its imports are timed

    write_report(root)


def brief_times(report: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in (report / "communities").iterdir()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--communities", type=int, default=STATE_COMMUNITIES)
    parser.add_argument("--keep", type=Path, help="make the results in this new folder, and leave them there")
    parser.add_argument("--results", type=Path, help="time the atlas in this results folder, and no more")
    arguments = parser.parse_args()
    if arguments.results:
        index = arguments.results / "report" / "index.html"
        if not index.is_file():
            parser.error(f"{index} does not exist. Give the results folder of a finished run.")
        return 0 if atlas_is_quick(index) else 1
    with tempfile.TemporaryDirectory() as scratch:
        layout = make_results(
            arguments.keep or scratch, arguments.communities, zone_corners=ZONE_CORNERS, n_designs=300
        )
        whole = measured(build, layout.root)
        before = brief_times(layout.report)
        redesign(layout, "c0", price=0.8)
        refresh = measured(build, layout.root)
        rewritten = sum(before[path] != time for path, time in brief_times(layout.report).items())
        index_mb = (layout.report / "index.html").stat().st_size / 1e6
        is_quick = atlas_is_quick(layout.report / "index.html")
        folder_mb = sum(path.stat().st_size for path in layout.report.rglob("*") if path.is_file()) / 1e6

    budget_s = STATE_BUDGET_YEARS * microgrids_year_s()
    print(f"{arguments.communities:,} communities: {whole.cpu_s:.1f} s of CPU and {whole.peak_gb:.2f} GB")
    print(f"Refresh after one rerun: {refresh.cpu_s:.1f} s. A whole state may take {budget_s:,.0f} s.")
    checks = [
        meets("The report's share of a state's CPU budget", whole.cpu_s / budget_s, "at most", 0.15),
        meets("A refresh's share of that budget", refresh.cpu_s / budget_s, "at most", 0.005),
        meets("Briefs rewritten by the refresh", rewritten, "at most", 1),
        meets("index.html, MB", index_mb, "at most", 10),
        is_quick,
        meets("The report folder, MB", folder_mb, "at most", 300),
    ]
    return 0 if all(checks) else 1


if __name__ == "__main__":
    sys.exit(main())
