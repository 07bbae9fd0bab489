"""What is taken for a place that no record reaches, and the other figures derived from public records."""

import csv
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from wuigrid.bundle import bundled
from wuigrid.io.outages.names import LARGE_UTILITIES
from wuigrid.io.outages.spans import SAME_DAY_H
from wuigrid.outages.events import Floats, Tally
from wuigrid.outages.records.place import Place

DEFAULT_YEARS = (2019, 2020, 2021, 2022, 2023)


@dataclass(frozen=True)
class Default:
    """A row of resources/outage_defaults.csv: a mean customer's year."""

    shutoffs: Tally
    recent_shutoff_hours: float
    shutoff_hours_in_2019: float
    shutoffs_in_words: str
    other_outages: Tally
    faults_and_storms: Tally
    """The other outages without fast trips."""
    other_outages_in_words: str


def default_for(place: Place) -> Default:
    defaults = _defaults()
    if place.utility in LARGE_UTILITIES:
        area = {True: "fire country", False: "elsewhere", None: "any"}[place.in_fire_country]
        return defaults.get((place.utility, area)) or defaults[place.utility, "any"]
    return defaults["small" if place.under_a_small_californian_utility else "all", "any"]


def share_of_circuits_hit(place: Place) -> float:
    """The shutoffs of a mean home in the place's kind of area, over those of circuits that had any.

    It is 1 where the area is not known, or the utility is not a large one.
    """
    of_circuits_hit = default_for(replace(place, in_fire_country=None))
    return default_for(place).shutoffs.hours / of_circuits_hit.shutoffs.hours


@cache
def _defaults() -> dict[tuple[str, str], Default]:
    with bundled("resources/outage_defaults.csv").open(encoding="utf-8", newline="") as stream:
        return {(row["utility"], row["area"]): _default(row) for row in csv.DictReader(stream)}


def _default(row: dict[str, str]) -> Default:
    def tally(kind: str) -> Tally:
        return Tally(float(row[f"{kind}s_per_year"]), float(row[f"{kind}_hours_per_year"]))

    return Default(
        shutoffs=tally("shutoff"),
        recent_shutoff_hours=float(row["recent_shutoff_hours_per_year"]),
        shutoff_hours_in_2019=float(row["shutoff_hours_in_2019"]),
        shutoffs_in_words=row["shutoffs_are"],
        other_outages=tally("other_outage"),
        faults_and_storms=tally("other_outage") - tally("fast_trip"),
        other_outages_in_words=row["other_outages_are"],
    )


def customer_hours_in_event(utility: str, span_h: Floats) -> Floats:
    """How long a mean customer is dark in shutoffs whose first and last dates lie so far apart.

    A long event moves from one area to the next, so none is taken as longer than the longest on record.
    """
    events = _shutoff_events()
    row = events.get(utility, events["all"])
    hours = np.minimum(span_h * float(row["share_of_span"]), float(row["longest_mean_h"]))
    return np.maximum(hours, np.minimum(span_h, SAME_DAY_H))


@cache
def _shutoff_events() -> dict[str, dict[str, str]]:
    with bundled("resources/shutoff_events.csv").open(encoding="utf-8", newline="") as stream:
        return {row["utility"]: row for row in csv.DictReader(stream)}
