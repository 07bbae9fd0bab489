"""No key of a study is accepted and ignored: each changes the result of its stage."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from wuigrid.communities.search_files import design_facts, search_files
from wuigrid.errors import InputError
from wuigrid.options.sizing.step import search_fronts, size_options
from wuigrid.settings.design.site import DesignSections
from wuigrid.settings.stated import dump_as_stated
from wuigrid.settings.study import Study

from tests.settings import stages
from tests.settings.cases import COMMUNITY, leaves, study_of
from tests.settings.study_cases import ADVICE, DESIGN, HOUSE, OPTIONS, SEARCH, STAGES, STUDY, TESTED_ELSEWHERE


def marks_of(stage):
    return [pytest.mark.slow] if stage in ("screening", "report") else []


@cache
def result_before(stage, content_json, folder):
    """A key may also be what lets a file be read at all."""
    study = study_of(json.loads(content_json), folder)
    try:
        return getattr(stages, stage)(study, folder)
    except InputError:
        if "_needs_" not in content_json:
            raise
        return None


def test_every_key_has_a_case():
    covered = {case.key for group in (*STAGES.values(), TESTED_ELSEWHERE) for case in group}
    assert {key for key in leaves(Study) if not key.startswith("facilities.")} == covered


def test_the_tests_that_stand_for_a_case_exist():
    tests = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("test_*.py"))
    assert [name for name in TESTED_ELSEWHERE.values() if f"def {name}(" not in tests] == []


@pytest.mark.parametrize(
    ("stage", "case"),
    [pytest.param(stage, case, marks=marks_of(stage)) for stage, group in STAGES.items() for case in group],
    ids=str,
)
def test_a_key_changes_the_result_of_its_stage(stage, case, folder):
    after = getattr(stages, stage)(study_of(case.after(STUDY), folder), folder)
    assert after != result_before(stage, json.dumps(case.before(STUDY)), folder)


@pytest.mark.parametrize("stage", [pytest.param(stage, marks=marks_of(stage)) for stage in STAGES])
def test_a_stage_repeats_itself_so_any_change_is_the_keys(stage, folder):
    again = getattr(stages, stage)(study_of(STUDY, folder), folder)
    assert again == result_before(stage, json.dumps(STUDY), folder)


def test_an_override_gives_its_community_what_the_same_key_gives_a_study(folder):
    for case in (*HOUSE, *DESIGN, *SEARCH, *OPTIONS, *ADVICE):
        section = case.key.split(".")[0]
        if section in DesignSections.model_fields:
            before, after = case.before(STUDY), case.after(STUDY)
            overridden = study_of(before | {"communities": {COMMUNITY: {section: after[section]}}}, folder)
            as_passed_on = Study(**dump_as_stated(overridden))
            assert as_passed_on.site_settings(COMMUNITY) == study_of(after, folder).site_settings(), case.key
            assert as_passed_on.site_settings() == study_of(before, folder).site_settings(), case.key


def test_a_key_that_the_design_step_is_not_given_changes_nothing_that_it_stores(folder):
    """So pricing alone may follow it. Every such key is set at once, far from its default."""
    keys = {
        "ownership": "single",
        "options": {"allow": ["off_grid"], "transfer_switch_usd": 9, "portable_generator_usd_per_kw": 9},
        "households": {"medical_share": 0.5, "well_share": 0, "solar_share": 1, "generator_share": 0.9},
        "outage_cost": {"scale": 9},
        "ranges": {"burial_chance": 1, "pv_price": [0.1, 9], "outage_rate": [0.5, 3]},
        "finance": {"lost_load_usd_per_kwh": 300},
        "grid": {"controls_usd": 9, "controls_range_usd": [1, 99], "wires": "existing"},
    }
    keys["grid"] |= {"line_km": 9, "line_usd_per_km": 9, "burial_usd_per_m": 9}
    site = stages.quick_site(study_of(STUDY | keys, folder), folder)

    def stored(site):
        searches = search_fronts(site)
        tables = search_files(site, searches, with_sensitivity=False)
        as_text = {name: table.to_pandas().to_csv() for name, table in tables.items()}
        return as_text, design_facts(site, searches.shared_meter), size_options(site, searches)

    assert site.settings.for_design() != site.settings
    assert stored(replace(site, settings=site.settings.for_design())) == stored(site)
