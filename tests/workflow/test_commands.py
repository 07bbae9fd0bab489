import re
import subprocess
import sys

import pytest
from wuigrid.bundle import bundled
from wuigrid.cli import main
from wuigrid.io.yaml_file import read_yaml

from tests.workflow.studies import CHECKOUT, SNAKEMAKE


def test_init_names_the_study_after_its_folder_and_never_overwrites(tmp_path, capsys):
    study = tmp_path / "Peña: #1" / "study.yaml"
    assert main(["init", str(study.parent)]) == 0
    assert read_yaml(study).content["name"] == "Peña: #1"
    study.write_text("mine")
    assert main(["init", str(study.parent)]) == 1
    assert study.read_text() == "mine" and "exists already" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.yaml"], "absent.yaml cannot be read"),
        (["run", "--community", "../a"], "'../a' cannot name a folder"),
        (["run", "--profile", "lsf"], "There is no profile lsf"),
        (["compare", "a", "b"], "holds no run.json"),
        (["backup", str(bundled("config/config.yaml"))], "is a study file. Run it with `wuigrid run`"),
    ],
)
def test_a_mistake_ends_with_a_message_and_leaves_nothing(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 1
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_job_pays_for_no_heavy_import_by_importing_the_package():
    code = "import sys, wuigrid.runner.job; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_plain_snakemake_tells_a_mistake_in_one_line(fresh):
    errors = fresh.edit(batery={}).snakemake(status=1, in_process=False).errors
    profile, mistake = errors.splitlines()
    assert "profiles/default" in profile and mistake.endswith("batery: unknown key. Did you mean battery?")


@pytest.mark.slow
def test_a_path_with_an_accent_works_under_an_ascii_locale(finished):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0"}
    assert "Nothing to do" in finished.run(in_process=False, **ascii_only).printed
    assert "Set PYTHONUTF8=1" in finished.snakemake(status=1, in_process=False, **ascii_only).errors


@pytest.mark.slow
def test_the_root_snakefile_builds_the_demo_by_default(tmp_path):
    plan = subprocess.run([*SNAKEMAKE, "--dry-run"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "locate_input 14" in " ".join(plan.stdout.split())
    assert "write_report" in plan.stdout and (tmp_path / "results/demo").is_dir()


@pytest.mark.slow
def test_a_mistake_met_while_the_rules_are_read_is_one_message(finished):
    (finished.folder / "bin").mkdir()
    errors = finished.edit(loads={"energyplus": "bin"}).run(status=1).errors
    assert errors.startswith("wuigrid: ") and errors.count("\n") == 1 and "loads.energyplus" in errors


@pytest.mark.slow
def test_an_unknown_community_is_told_with_the_nearest_id(finished):
    name = finished.id_of(10)
    errors = finished.run("--community", f"{name}x", status=1).errors
    assert errors.count("\n") == 1 and f"{name}x" in errors and errors.count(name) > 1


def test_the_documented_rule_graph_names_every_rule_and_no_other():
    rules = "".join(path.read_text(encoding="utf-8") for path in (CHECKOUT / "workflow/rules").glob("*.smk"))
    graph = (CHECKOUT / "docs/developing/architecture.md").read_text(encoding="utf-8").split("```")[1]
    assert set(re.findall(r"\w+_\w+", graph)) == set(
        re.findall(r"^(?:rule|checkpoint) (\w+):", rules, re.MULTILINE)
    )
