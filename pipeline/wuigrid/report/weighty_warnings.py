"""Which of a run's warnings can change the answer, and how to tell an official of them.

A warning is a sentence in run.json, also in the results of earlier releases, so it is known by its words.
"""

import re
from collections.abc import Iterable

# The words of a warning, and the same without file names, ids or keys. The weightiest come first.
_CHANGE_THE_ANSWER = {
    r"shutoff hours in (?P<years>.+), (?P<share>\d+%) fell in (?P<year>\d+)": (
        "{share} of the shutoff hours in {years} fell in {year} alone. Other years could give other advice."
    ),
    r"No local record of (?P<kind>[a-z ]+) reaches (?P<some>[\d,]+) of (?P<all>[\d,]+) communities": (
        "No local record of {kind} reaches {some} of the {all} communities, so theirs are estimates."
    ),
    r"rest on these Californian defaults": (
        "Some communities rest on Californian prices or outages that may not hold where they are."
    ),
    r"shutoffs are from different years": (
        "The communities' records of shutoffs cover different years, which skews their ranking."
    ),
    r"For (?P<some>[\d,]+) communities the record of other outages holds only fast trips": (
        "The hours lost to faults and storms are assumed for {some} of the communities."
    ),
    r"(?P<share>\b(?:[2-9]\d|100)\.\d%) of the customer-hours in .* matched no circuit": (  # from 20%
        "{share} of the hours in a record of outages could not be placed, so some places may seem quieter "
        "than they are."
    ),
    r"so its rate may be too low|the rate is too high|counted as having had none": (
        "A record of outages is incomplete, so the hours without power may be too few or too many."
    ),
    r"(?P<some>[\d,]+) of the (?P<all>[\d,]+) homes are points with neither a size nor a use": (
        "{some} of the {all} homes are buildings of unknown use, so sheds and garages may swell the totals."
    ),
    r"may count twice, as each lies among|states more homes than": "Some homes may be counted twice.",
}


def _rank(warning: str) -> int:
    """The place of its kind among those that can change the answer. Any other comes after them all."""
    matches = (rank for rank, words in enumerate(_CHANGE_THE_ANSWER) if re.search(words, warning))
    return next(matches, len(_CHANGE_THE_ANSWER))


def by_weight(warnings: Iterable[str]) -> tuple[list[str], list[str]]:
    """Those that can change the answer, the weightiest first, and the others in their own order."""
    ordered = sorted(warnings, key=_rank)
    n_weighty = sum(_rank(warning) < len(_CHANGE_THE_ANSWER) for warning in ordered)
    return ordered[:n_weighty], ordered[n_weighty:]


def in_plain_words(warnings: list[str]) -> list[str]:
    """Those that can change the answer, for a reader who has not seen the study file."""
    sentences = (
        plain.format(**found.groupdict())
        for words, plain in _CHANGE_THE_ANSWER.items()
        for warning in warnings
        if (found := re.search(words, warning))
    )
    return list(dict.fromkeys(sentences))
