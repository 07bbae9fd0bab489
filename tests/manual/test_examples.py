"""The manual's examples of settings are valid, and its version is the package's."""

import tomllib

import pytest
import yaml
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.study import Study, overridden

from tests.manual.pages import CHECKOUT, DOCS, blocks_of

FACILITY_PAGE = "how-to/facility.md"
PAGES = [
    path.relative_to(DOCS).as_posix() for part in ("guide", "how-to") for path in DOCS.glob(f"{part}/*.md")
]


def examples_of(page):
    return [yaml.safe_load(block) for block in blocks_of(page, "yaml")]


@pytest.mark.parametrize(
    "page", sorted(page for page in PAGES if examples_of(page) and page != FACILITY_PAGE)
)
def test_each_example_is_a_valid_study_or_can_be_added_to_the_guides(page):
    guides_study = examples_of("guide/county-to-plan.md")[-1]
    for example in examples_of(page):
        study = Study.model_validate(example if "name" in example else overridden(guides_study, example))
        assert study.model_fields_set >= example.keys()


def test_the_examples_of_a_facility_add_up_to_a_valid_one():
    clinic, target, _listed_in_a_study, position = examples_of(FACILITY_PAGE)
    assert Facility.model_validate(clinic | target | position).choice.target_ride_through_share == 0.98


def test_the_citation_gives_the_packages_version():
    citation = yaml.safe_load((CHECKOUT / "CITATION.cff").read_text(encoding="utf-8"))
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert citation["version"] == project["version"]
