"""The screening funnel in words, with the study's own thresholds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wuigrid.io.results.reader import Results
from wuigrid.report.rounding import count, counted, exact_percent
from wuigrid.report.units import METRIC, Units
from wuigrid.report.words import HAZARDS, listed

DROPPED = {
    "dropped_outside_region": "outside the region",
    "dropped_no_position": "with no position",
    "dropped_stray": "far from all the others",
    "dropped_repeated": "at the position of another",
    "dropped_no_building": "with no building",
}
REJECTIONS = {
    "too_many_buildings": "Too many buildings",
    "too_large": "Too spread out",
    "outside_hazard_zone": "Too little of it in the hazard zone",
    "too_little_wind": "Too little wind",
    "no_wind_data": "Not on the wind map",
}


@dataclass(frozen=True)
class Step:
    title: str
    test: str
    count: int
    removed: int
    keys: tuple[str, ...]  # the settings that make the test looser


def funnel_steps(
    counts: Mapping[str, int], screening: Mapping[str, Any], units: Units = METRIC
) -> list[Step]:
    """The steps that count settlements. The wind test is left out where the study has none."""
    zones = listed((HAZARDS[name].lower() for name in screening["hazard_classes"]), "or")
    tests = {
        "clusters": (
            "Settlements",
            f"at least {screening['min_samples']} buildings within "
            f"{units.height.text(screening['eps_m'], 3)}",
            ("min_samples", "eps_m"),
        ),
        "small": (
            "Small enough",
            f"at most {screening['max_buildings']} buildings and "
            f"{units.land.text(1e6 * screening['max_area_km2'], 3)}",
            ("max_buildings", "max_area_km2"),
        ),
        "in_hazard_zone": (
            "In fire country",
            f"at least {exact_percent(screening['min_hazard_share'])} of buildings in a {zones} hazard zone",
            ("min_hazard_share", "hazard_classes"),
        ),
        "eligible": (
            "Windy enough",
            f"a mean wind of at least {screening['min_wind_m_s']:g} m/s",
            ("min_wind_m_s",),
        ),
    }
    if counts["eligible"] == counts["in_hazard_zone"] and not screening["min_wind_m_s"]:
        del tests["eligible"]
    steps, before = [], counts["clusters"]
    for name, (title, test, keys) in tests.items():
        steps.append(Step(title, test, counts[name], before - counts[name], keys))
        before = counts[name]
    return steps


def left_out_in_words(results: Results) -> str:
    """Who is in no community, of the homes in the hazard classes. Older results count buildings."""
    zones = listed(
        (HAZARDS[name].lower() for name in results.run["study"]["screening"]["hazard_classes"]), "or"
    )
    if results.homes_left_out is None:
        unit, n_all = "building", sum(results.left_out.values())
        missed = {reason: n for reason, n in results.left_out.items() if reason != "kept"}
    else:
        unit, n_all = "home", int(results.homes_left_out["n_homes"].sum())
        missed = results.homes_left_out["n_homes_in_no_community"].to_dict()
    if not n_all:
        return ""
    if not (n_missed := sum(missed.values())):
        return (
            f"Every {unit} that was found in {zones} hazard zones is in a community: {count(n_all)} in all."
        )
    reasons = {
        "in settlements that are too large": ("too_many_buildings", "too_large"),
        "in settlements mostly outside those zones": ("outside_hazard_zone",),
        "where there is too little wind, or no figure for it": ("too_little_wind", "no_wind_data"),
        "too scattered to form a settlement": ("in_no_settlement",),
        "in hamlets that the study draws anew": ("kept",),
    }
    sizes = {words: sum(missed.get(key, 0) for key in keys) for words, keys in reasons.items()}
    rest = listed(f"{count(size)} are {words}" for words, size in sizes.items() if size)
    who = "The screen keeps" if results.homes_left_out is None else "The communities hold"
    kept = f"{who} {count(n_all - n_missed)} of the {counted(n_all, unit)}"
    return f"{kept} in {zones} hazard zones{f': {rest}' * bool(rest)}."


def dropped_rows(counts: Mapping[str, int]) -> str:
    """The rows that were left out on reading, by reason; empty when there were none."""
    return listed(
        f"{counted(n, 'row')} {DROPPED.get(step, step)}"
        for step, n in counts.items()
        if step.startswith("dropped_") and n
    )
