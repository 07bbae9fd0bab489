"""What changed between two runs, as text for a terminal."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.io.results.reader import Results, open_results
from wuigrid.report import rounding, words
from wuigrid.report.assumptions import flattened, value_text
from wuigrid.report.summary import summarise, totals
from wuigrid.report.verdicts import BACKUP

Format = Callable[[Any], str]
MOST_LISTED = 20
NOTICEABLE = 0.005  # a smaller relative change in a community's figure is not listed
TOTALS: dict[str, tuple[str, Format]] = {
    "designed": ("communities designed", rounding.count),
    "designed_homes": ("homes in them", rounding.count),
    "advised_capital_usd": ("cost to buy what is advised", lambda value: rounding.usd(value, 3)),
    "advised_benefit_usd_per_year": (
        "benefit a year of what is advised",
        lambda value: rounding.usd(value, 3),
    ),
    "best_capital_usd": ("cost to back up whole homes", lambda value: rounding.usd(value, 3)),
    BACKUP: ("backup of whole homes, per home per month", lambda value: rounding.usd(value, 3)),
    "capital_usd": ("paper's microgrid, cost to build", lambda value: rounding.usd(value, 3)),
    "usd_per_home_month": (
        "paper's microgrid, cost per home per month",
        lambda value: rounding.usd(value, 3),
    ),
    "home_hours_avoided_per_year": (
        "paper's microgrid, home-hours spared a year",
        lambda value: rounding.large(value, 3),
    ),
    "co2_saved_kg_per_year": (
        "paper's microgrid, kg of CO2 saved a year",
        lambda value: rounding.large(value, 3),
    ),
}
FIGURES: dict[str, str] = {
    "n_homes": "homes",
    "advised_capital_usd": "$ to buy what is advised",
    "advised_benefit_usd_per_year": "$ of benefit a year of what is advised",
    BACKUP: "$ of backup of whole homes per home per month",
}
MICROGRID_FIGURES: dict[str, str] = {
    "pv_kw": "solar kW",
    "wind_kw": "wind kW",
    "battery_kwh": "battery kWh",
    "generator_kw": "generator kW",
    "capital_usd": "$ to build",
    "usd_per_home_month": "$ per home per month",
    "shutoff_served_share": "share met in outages",
    "home_hours_avoided_per_year": "home-hours spared a year",
    "co2_saved_kg_per_year": "kg of CO2 saved a year",
}


def compare_runs(a: Path | str, b: Path | str) -> str:
    """The settings, inputs, counts, totals and recommended designs that differ from run `a` to run `b`."""
    before, after = open_results(a), open_results(b)
    old, new = (summarise(results).set_index("community_id").sort_index() for results in (before, after))
    sections = {
        "Software": _differences(
            *({k: r.run[k] for k in ("wuigrid_version", "energyplus_version")} for r in (before, after))
        ),
        "Settings": _differences(_settings(before), _settings(after)),
        "Inputs": _input_changes(before, after),
        "Screening": _differences(before.funnel, after.funnel),
        "Totals": _total_changes(old, new),
        "Verdicts that changed": _verdict_changes(old, new),
        "Communities only in A": (_label(name, old) for name in old.index.difference(new.index)),
        "Communities only in B": (_label(name, new) for name in new.index.difference(old.index)),
        "Communities that changed, largest change in cost first": _community_changes(old, new),
    }
    lines = []
    for heading, changes in sections.items():
        if found := list(changes):
            if heading.startswith(("Communities", "Verdicts")) and (more := len(found[MOST_LISTED:])):
                found[MOST_LISTED:] = [f"and {more:,} more; each report's summary.csv has them all"]
            lines += ["", heading, *(f"  {line}" for line in found)]
    return "\n".join([f"A: {a}", f"B: {b}", *(lines or ["", "Nothing differs."])])


def _settings(results: Results) -> dict[str, Any]:
    """Inputs are compared by content, and where the results lie is no difference."""
    study = dict(results.run["study"])
    study["inputs"] = {key: value for key, value in study["inputs"].items() if not isinstance(value, list)}
    study["communities_named"] = sorted(study["communities"])
    return {key: value for key, value in flattened(study).items() if key != "results"}


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            yield f"{key}: {value_text(old.get(key))} -> {value_text(new.get(key))}"


def _input_changes(before: Results, after: Results) -> Iterator[str]:
    old, new = before.run["inputs"], after.run["inputs"]
    for key in {**old, **new}:
        sums = [sorted(entry["sha256"] for entry in inputs.get(key, [])) for inputs in (old, new)]
        if sums[0] != sums[1]:
            was, now = (
                value_text([entry["source"] for entry in inputs.get(key, [])]) for inputs in (old, new)
            )
            yield f"{key}: the content of {now} differs" if was == now else f"{key}: {was} -> {now}"


def _total_changes(old: pd.DataFrame, new: pd.DataFrame) -> Iterator[str]:
    before, after = vars(totals(old)), vars(totals(new))
    for key, (label, text) in TOTALS.items():
        if text(before[key]) != text(after[key]):
            change = after[key] / before[key] - 1 if before[key] > 0 else np.nan
            relative = f" ({change:+.1%})" if np.isfinite(change) else ""
            yield f"{label}: {text(before[key])} -> {text(after[key])}{relative}"


def _verdict_changes(old: pd.DataFrame, new: pd.DataFrame) -> Iterator[str]:
    """A run from before there were verdicts changes none."""
    for name in old.index.intersection(new.index):
        was, now = (table.at[name, "best_option"] for table in (old, new))
        if was and now and was != now:
            sides = (
                f"{words.OPTIONS[table.at[name, 'best_option']].lower()} "
                f"({rounding.usd(table.at[name, BACKUP], 3)} a month)"
                for table in (old, new)
            )
            yield f"{_label(name, new)}: {' -> '.join(sides)}"


def _community_changes(old: pd.DataFrame, new: pd.DataFrame) -> Iterator[str]:
    both = old.index.intersection(new.index)
    shift_usd = (new.loc[both, "npc_usd"] - old.loc[both, "npc_usd"]).abs()
    was, now = old.to_dict("index"), new.to_dict("index")
    for name in shift_usd.sort_values(ascending=False, na_position="first", kind="stable").index:
        if changes := list(_row_changes(was[name], now[name])):
            yield f"{_label(name, new)}: {'; '.join(changes)}"


def _row_changes(was: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    if was["status"] != now["status"]:
        yield f"{words.STATUSES[was['status']]} -> {words.STATUSES[now['status']]}".lower()
        return
    for key in ("heating", "meets_target"):
        if str(was[key]) != str(now[key]):
            yield f"{key.replace('_', ' ')} {value_text(was[key])} -> {value_text(now[key])}"
    yield from _figure_changes(was, now, FIGURES)
    if of_microgrid := "; ".join(_figure_changes(was, now, MICROGRID_FIGURES)):
        yield f"paper's microgrid: {of_microgrid}"


def _figure_changes(
    was: Mapping[str, Any], now: Mapping[str, Any], labels: Mapping[str, str]
) -> Iterator[str]:
    for key, label in labels.items():
        if not np.isclose(was[key], now[key], rtol=NOTICEABLE, equal_nan=True):
            yield f"{label} {rounding.large(was[key], 3)} -> {rounding.large(now[key], 3)}"


def _label(name: str, summary: pd.DataFrame) -> str:
    """Without any terminal escapes from a user's file."""
    place = "".join(filter(str.isprintable, summary.at[name, "name"]))
    return f"{name} ({place})" if name not in place else name
