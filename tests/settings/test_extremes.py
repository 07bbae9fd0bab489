"""Every real-valued key has limits, and at those limits a stage gives finite figures or a clear refusal."""

import io
import json
from collections import defaultdict
from functools import partial
from math import inf, isfinite

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from wuigrid.errors import InputError
from wuigrid.io.study_file import read_settings
from wuigrid.microgrid.search.optimise import optimise_site
from wuigrid.outages.durations import FAMILIES, from_moments
from wuigrid.settings.base import Section, Share, setting
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.limits import LEAST_ABOVE_ZERO, Ceiling
from wuigrid.settings.study import Study, recorded_study

from tests.microgrid.sites import hamlet
from tests.settings import stages
from tests.settings.cases import study_of, with_keys
from tests.settings.facility_cases import FACILITY, KEYS
from tests.settings.real_keys import real_keys
from tests.settings.study_cases import STAGES, STUDY
from tests.settings.test_facility_keys import _quicker, findings  # noqa: F401

CHECKED_AS_A_WHOLE = {"region.box"}


def unbounded_keys(model):
    return {
        key
        for key, kinds in real_keys(model).items()
        if not all(isfinite(bounds.low) and isfinite(bounds.high) for bounds in kinds)
    }


def test_every_real_valued_key_has_a_limit_on_each_side():
    assert {"grid.line_km", "ranges.pv_price", "facilities.technologies"} <= real_keys(Study).keys()
    assert unbounded_keys(Study) == CHECKED_AS_A_WHOLE


def test_a_new_key_without_a_limit_is_found():
    class Inner(Section):
        length_km: float | None = setting(None, "", gt=0)
        change: float = setting(0, "", le=1)
        sizes_kw: dict[str, list[float]] = setting({}, "", max_length=3)
        share: Share | None = setting(None, "")
        life_years: Ceiling = setting(9, "", ge=1)

    class Outer(Section):
        groups: list[Inner] = setting([], "")

    assert unbounded_keys(Outer) == {"groups.length_km", "groups.change", "groups.sizes_kw"}


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "site.yaml").write_text(text)
        return read_settings(tmp_path / "site.yaml", SiteSettings)

    return read


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("grid: {line_km: 1e308}", "site.yaml, line 1: grid.line_km: should be less than or equal to 1000,"),
        ("grid: {line_km: 1e9}", "grid.line_km: should be less than or equal to 1000,"),
        ("battery: {max_kw_per_kwh: 1e-300}", "battery.max_kw_per_kwh: should be greater than 0"),
        ("generator: {sizes_kw: [1e-300, 5]}", "generator.sizes_kw.0: should be greater than 0"),
        ("generator: {life_hours: .inf}", "should be a finite number"),
        ("ranges: {pv_price: [0.8, 150]}", "ranges.pv_price.1: should be less than or equal to 100,"),
        ("ranges: {pv_price: [-20%, +50%]}", "ranges.pv_price.0: should be greater than or equal to 0"),
        ("ranges: {pv_price: [20%, 50%]}", r"such as \[0.8, 1.5\] or \[80%, 150%\]"),
        (
            "outages: {model: custom, rate_per_year: 1, mean_duration_h: 2, duration_sd_h: 900}",
            "duration_sd_h must lie between 2e-06 and 60",
        ),
    ],
    ids=range(9),
)
def test_an_absurd_number_is_refused_with_its_limit(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_huge_figure_that_says_never_is_taken(read):
    generator = read("generator: {mean_hours_to_failure: 1e308, life_hours: 1e9}").generator
    assert (generator.mean_hours_to_failure, generator.life_hours) == (1e12, 1e9)


def test_a_cap_that_says_no_limit_does_not_hide_the_useful_sizes():
    def recommended(**caps):
        picks = optimise_site(hamlet(search={"fresh_shutoffs": 500}, **caps)).picks
        return picks.set_index("pick").loc["recommended", "lec_usd_per_kwh"]

    assert recommended(pv={"max_kw": 1e12}, battery={"max_kwh": 1e12}) == pytest.approx(
        recommended(), rel=0.01
    )


def test_ranges_take_per_cent(read):
    multiples = [key for key, (bounds, *_) in real_keys(SiteSettings).items() if bounds.high == 100]
    multiples = [key.removeprefix("ranges.") for key in multiples if key.startswith("ranges.")]
    assert len(multiples) == 8
    ranges = read("ranges:\n" + "".join(f"  {key}: [80%, 150 %]\n" for key in multiples)).ranges
    assert {getattr(ranges, key) for key in multiples} == {(0.8, 1.5)}


@pytest.mark.parametrize("family", FAMILIES[:3])
@pytest.mark.parametrize("sd_h", [2e-5, 600])
def test_the_narrowest_and_the_widest_spread_of_durations_keep_their_mean(family, sd_h):
    even_shares = (np.arange(400_000) + 0.5) / 400_000
    assert from_moments(family, 20, sd_h).quantile_h(even_shares).mean() == pytest.approx(20, rel=0.03)


def test_results_that_were_made_with_an_absurd_number_name_it(folder):
    study = study_of(STUDY, folder).model_dump(mode="json")
    with pytest.raises(InputError, match=r"now refused\. grid\.line_km: .* 1000\. Their tables"):
        recorded_study({"study": with_keys(study, {"grid.line_km": 1e9})})


def extreme(bounds, end):
    if end == "most":
        return bounds.high - 1e-9 * bounds.high_is_open
    return bounds.low + (1e-9 * bounds.low_is_open if bounds.low else LEAST_ABOVE_ZERO)


def with_extreme(value, number):
    """The case's value with this number in it. A range keeps its other end."""
    if isinstance(value, dict):
        return {key: with_extreme(each, number) for key, each in value.items()}
    if isinstance(value, list):
        at = len(value) - 1 if number >= 1 else 0
        return [with_extreme(each, number) if k == at else each for k, each in enumerate(value)]
    return number


def extremes_by_context(cases, model, end):
    """Keys that need the same context are pushed to their limits together."""
    keys, groups = real_keys(model), defaultdict(dict)
    for case in cases:
        if case.key in keys:
            number = extreme(keys[case.key][-1], end)
            groups[json.dumps(case.context)][case.key] = with_extreme(case.value, number)
    return [(json.loads(context), values) for context, values in groups.items()]


def tables_with(values, run):
    """The tables that `run` gives with these keys. If it refuses them together, with each half in turn."""
    try:
        return [(list(values), table) for table in run(values)]
    except (InputError, ValidationError):
        pairs, half = list(values.items()), len(values) // 2
        return tables_with(dict(pairs[:half]), run) + tables_with(dict(pairs[half:]), run) if half else []


def assert_finite_at_limits(cases, model, end, run):
    """A figure may be left blank, as a payback that never comes, but no cost."""
    tables = [
        pair
        for context, values in extremes_by_context(cases, model, end)
        for pair in tables_with(values, partial(run, context))
    ]
    worked = {key for keys, _ in tables for key in keys}
    assert len(worked) >= 0.8 * len({case.key for case in cases} & real_keys(model).keys())
    for keys, table in tables:
        figures = table.select_dtypes("number")
        assert not (figures.abs() == inf).any(axis=None), keys
        assert (
            figures.filter(regex="^(capital_usd|cost_usd_per_year|lec_usd_per_kwh)$").notna().all(axis=None)
        ), keys


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("end", ["least", "most"])
@pytest.mark.parametrize("stage", ["design", "search", "options", "advice", "hubs"])
def test_a_stage_of_a_study_works_at_the_limits_of_its_keys(stage, end, folder):
    def run(context, values):
        found = getattr(stages, stage)(study_of(with_keys(with_keys(STUDY, context), values), folder), folder)
        texts = {"search": found, "options": found[1:2]}.get(stage, [found])
        tables = [pd.read_csv(io.StringIO(text), index_col=0) for text in texts]
        return [table.T for table in tables] if stage == "design" else tables

    assert_finite_at_limits(STAGES[stage], Study, end, run)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("end", ["least", "most"])
def test_each_method_of_a_facility_works_at_the_limits_of_its_keys(end, folder):
    def run(context, values):
        return findings(json.dumps(with_keys(with_keys(FACILITY, context), values)), folder)

    tried_already = ("outages.", "pv.", "hybrid.cases.", "supply_probability.priorities.load.")
    too_slow = ("supply_probability.priorities.survival_h",)
    assert_finite_at_limits(
        [case for case in KEYS if not case.key.startswith(tried_already + too_slow)], Facility, end, run
    )


def test_a_scripts_rounding_error_counts_as_zero():
    assert SiteSettings(finance={"discount_rate": 0.1 + 0.2 - 0.3}).finance.discount_rate == 0
