"""A report that a run has not renewed says that it is out of date, and only when it is."""

import pytest
from wuigrid.cli import run as run_command
from wuigrid.cli.invocation import Invocation
from wuigrid.runner import lock

pytestmark = pytest.mark.slow

BUDGET = {"plan": {"budget_usd": 50_000}}
PAGES = ("index.html", "assets/report.css")


def pages(project):
    return [(project.results / "report" / name).read_bytes() for name in PAGES]


def is_marked(project):
    """The first page, the style sheet of all the others, and the file beside the tables must agree."""
    (answer,) = {
        *(b"This report is out of date" in page for page in pages(project)),
        (project.results / "report/OUT_OF_DATE.txt").exists(),
    }
    return answer


def test_a_run_that_stops_early_marks_the_report_only_if_the_study_has_changed(finished):
    as_written = pages(finished)
    finished.run("--until", "screen")
    assert not is_marked(finished)

    finished.edit(**BUDGET).snakemake("screen", flags=["--dry-run"])
    assert not is_marked(finished)
    assert not finished.snakemake("screen").rules  # no step has anything to do
    assert is_marked(finished)

    finished.edit().run("--until", "screen")
    assert pages(finished) == as_written and not is_marked(finished)

    assert "is out of date" in finished.edit(**BUDGET).run("--until", "screen").printed
    assert is_marked(finished)
    finished.run()
    assert not is_marked(finished)


@pytest.mark.parametrize(
    ("program", "mistake"), [("run", "batery: {max_kwh: 0}\n"), ("snakemake", "plan: {budget_usd: -1}\n")]
)
def test_a_study_that_cannot_be_read_marks_its_report(finished, program, mistake):
    finished.study.write_text(finished.study.read_text() + mistake)
    finished.run("--", "--dry-run", status=1)
    assert not is_marked(finished)
    getattr(finished, program)(status=1)
    assert is_marked(finished)


def test_the_report_is_found_even_where_the_study_is_not_yaml(finished):
    finished.study.write_text(finished.study.read_text() + "plan: {budget_usd: [\n")
    assert "not valid YAML" in finished.run(status=1).errors
    assert is_marked(finished)


def test_a_failed_job_leaves_the_report_marked(finished):
    (finished.folder / "rate.json").write_text("{}")
    finished.edit(tariff={"urdb": "rate.json"}).snakemake(status=1)
    assert is_marked(finished)


def test_the_report_is_marked_before_the_first_job_so_that_ctrl_c_or_a_kill_leaves_it_so(
    finished, monkeypatch
):
    def interrupted(_invocation):
        assert is_marked(finished)
        raise KeyboardInterrupt

    monkeypatch.setattr(Invocation, "run", interrupted)
    monkeypatch.setattr(lock, "_held", {})
    monkeypatch.setattr(run_command.os, "environ", dict(run_command.os.environ))
    with pytest.raises(KeyboardInterrupt):
        run_command.run_study(finished.edit(**BUDGET).study, cores=1)
    assert is_marked(finished)
