"""Snakemake reruns a rule when its `params` change, so each key must reach those of the rule that uses it."""

import json
import os
import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, OutputSettings, ResourceSettings
from wuigrid.bundle import bundled
from wuigrid.io.files import write_json
from wuigrid.io.results.layout import Layout
from wuigrid.runner.batches import own_batch
from wuigrid.settings.design.renewables import SolarModel
from wuigrid.settings.inputs import CONDITION_KEYS
from wuigrid.settings.stated import dump_as_stated

from tests.settings.cases import COMMUNITY, Case, study_of, with_keys
from tests.settings.study_cases import STAGES, STUDY, TESTED_ELSEWHERE

pytestmark = pytest.mark.slow

# Rules that take single keys, by the start of the key. The longest that fits holds.
RULE_OF = {
    "inputs.": "locate_input",
    "inputs.hub_sites_": "find_hubs",
    "inputs.communities_": "read_communities",
    "inputs.hazard_zones_": "zone_buildings",
    "inputs.wind_map_height_m": "design_communities",
    **dict.fromkeys(("inputs.vulnerability_", "inputs.roads_"), "price_options"),
    **dict.fromkeys(("inputs.footprints_", "screening.projection"), "read_buildings"),
    **dict.fromkeys(
        ("screening.eps_m", "screening.min_samples", "screening.clustering"), "cluster_buildings"
    ),
    **dict.fromkeys(
        ("inputs.wind_map_", "inputs.counties_", "inputs.places_", "region."), "measure_clusters"
    ),
    **dict.fromkeys(("screening.min_home_m2", "screening.max_home_m2"), "measure_clusters"),
    **{f"inputs.{key}_": "find_conditions" for key in CONDITION_KEYS},
    "screening.": "select_communities",
    **{f"communities.{key}": "select_communities" for key in ("outline", "place", "name", "homes")},
}
SITES = f"community_id,origin,station,climate_zone,n_homes\n{COMMUNITY},eligible,sfo,3C,9\n"
NAMED = STUDY | {"communities": {COMMUNITY: {}}}


@cache
def params_by_rule(content_json, folder):
    """Read the Snakefile, and work out the `params` of one job of each rule, and of each input's."""
    study = study_of(json.loads(content_json), folder)
    results = Path(tempfile.mkdtemp(dir=folder))
    (results / "screening").mkdir()
    (results / "screening/sites.csv").write_text(SITES)
    (results / "screening/stations.csv").write_text("station,source\nsfo,http://127.0.0.1/sfo.epw\n")
    write_json({COMMUNITY: "digest"}, Layout(results).place_digests)
    write_json([], Layout(results).places)
    (results / "study.json").write_text(json.dumps(dump_as_stated(study) | {"results": str(results)}))
    jobs = {
        "locate_input": [{"key": key} for key in study.inputs.sources],
        "simulate_station": [{"station": "sfo"}],
        "design_communities": [{"batch": own_batch(COMMUNITY)}],
        "size_facility": [{"facility": facility.name} for facility in study.facilities],
    }
    with chdir(results), mock.patch.dict(os.environ), SnakemakeApi(OutputSettings()) as api:
        config = ConfigSettings(configfiles=[results / "study.json"])
        workflow = api.workflow(
            ResourceSettings(cores=1), config, snakefile=bundled("workflow/Snakefile")
        )._workflow
        os.chdir(results)
        return {
            name: [
                value(SimpleNamespace(**wildcards)) if callable(value) else value
                for wildcards in jobs.get(name, [{}])
                for value in workflow.get_rule(name).params
            ]
            for name in {*RULE_OF.values(), *jobs}
        }


def changed_rules(case, base, folder):
    before, after = (params_by_rule(json.dumps(state(base)), folder) for state in (case.before, case.after))
    return {name for name in after if before[name] != after[name]}


def one_case_of_each_key():
    every = [case for group in (*STAGES.values(), TESTED_ELSEWHERE) for case in group]
    return {case.key: case for case in reversed(every) if case.key.startswith(tuple(RULE_OF))}.values()


@pytest.mark.parametrize("case", one_case_of_each_key(), ids=str)
def test_a_key_changes_the_params_of_its_rule(case, folder):
    rule = RULE_OF[max(filter(case.key.startswith, RULE_OF), key=len)]
    assert rule in changed_rules(case, NAMED, folder)


def test_a_price_reruns_no_screening_and_no_house(folder):
    assert changed_rules(Case("battery.usd_per_kwh", 90, {}), NAMED, folder) == {
        "design_communities",
        "price_options",
    }


def test_the_other_rules_get_whole_sections_with_a_communitys_overrides(folder):
    own = {"communities.loads.all_electric": True, "communities.pv.tilt_deg": 9, "communities.search.seed": 9}
    own["communities.households.vacant_share"] = 0.5
    facility = {"name": "pump", "method": "coverage", "load": {"kw": 1}}
    content = with_keys(NAMED, own | {"facilities": [facility]})
    study, params = study_of(content, folder), params_by_rule(json.dumps(content), folder)
    site = study.site_settings(COMMUNITY).model_dump(mode="json")
    assert site in params["design_communities"]
    (needs,) = params["simulate_station"][0]
    of_homes = {key: site[key] for key in ("loads", "climate", "load_file")}
    of_homes["households"] = {"vacant_share": 0.5, "mobile_share": None}
    assert of_homes == needs["homes"][0]["settings"]
    assert [{key: site["pv"][key] for key in SolarModel.model_fields}] == needs["solar_models"]
    assert dump_as_stated(study.facilities[0]) in params["size_facility"]
    # The report reads its settings from the run.json that this rule writes.
    assert dump_as_stated(study, exclude={"results"}) in params["price_options"]
