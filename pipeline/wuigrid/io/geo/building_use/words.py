"""What one cell says of a building, by the terms in `resources/building_uses.csv`.

A term matches in any case, in the plural, and with or without gaps; `#` stands for a number. One marked
`only_alone`, such as "single" or "light", counts only in a cell with no unknown word and no plainer term.
One marked `business` names a shop, an office or the like.
"""

import csv
import re
import unicodedata
from enum import IntEnum
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from wuigrid.bundle import bundled

MAX_CHARACTERS = 120
MAX_TERM_LETTERS = 24


class Use(IntEnum):
    UNKNOWN = 0
    HOME = 1
    OTHER = 2
    RESIDENTIAL = 3  # said of whole parcels too, and so of their sheds
    NO_BUILDING = 4


class Make(IntEnum):
    UNKNOWN = 0  # "house" and CAL FIRE's "single residence" are also said of mobile homes
    SITE_BUILT = 1
    MANUFACTURED = 2


class Business(IntEnum):
    UNKNOWN = 0  # also in a file that names no business at all, as its words may have none for one
    NO = 1
    YES = 2


class Kind(IntEnum):
    """From coarse to fine, so that of two things said of one building the higher holds."""

    STRANGE = 0
    SILENT = 1
    RESIDENTIAL = 2
    BROAD = 3  # a whole sector, such as "agricultural", which may yet hold a house
    HOME = 4
    SITE_BUILT = 5
    MANUFACTURED = 6
    OTHER = 7
    NO_BUILDING = 8


_HOMES = {Kind.HOME, Kind.SITE_BUILT, Kind.MANUFACTURED}
_USES = dict.fromkeys(_HOMES, Use.HOME) | {Kind.BROAD: Use.OTHER}
USE_OF_KIND = np.array([_USES.get(kind, Use.__members__.get(kind.name, 0)) for kind in Kind], np.int8)
MAKE_OF_KIND = np.array([Make.__members__.get(kind.name, 0) for kind in Kind], np.int8)
# Within a cell, the first of these that a term means holds: "store with residence" is a home.
_PRECEDENCE = {
    "no_building": Kind.NO_BUILDING,
    "never": Kind.OTHER,
    "manufactured": Kind.MANUFACTURED,
    "site_built": Kind.SITE_BUILT,
    "home": Kind.HOME,
    "annex": Kind.OTHER,
    "other": Kind.OTHER,
    "residential": Kind.RESIDENTIAL,
    "broad": Kind.BROAD,
}
_CAMEL_CASE = re.compile(r"\b(?:[A-Z][a-z]{2,}){2,}\b")
_NOT_YET = re.compile(r"\b(?:proposed|future|planned|potential)\b")
_WITHOUT = re.compile(r"\b(?:without|w o)\b")
_WITH = re.compile(r" (?:with|w|plus|over|above) | (?=no (?:garage|carport|pool|basement))")


class Term(NamedTuple):
    means: str
    only_alone: bool = False
    is_business: bool = False


class Reading(NamedTuple):
    kind: Kind
    is_whole: bool  # every word is known
    is_firm: bool  # some term would say the same in any column
    is_business: bool = False


_UNKNOWN_WORD = Term("unknown")


@cache
def _terms() -> dict[str, Term]:
    with bundled("resources/building_uses.csv").open(encoding="utf-8", newline="") as stream:
        terms = {
            row["words"].replace(" ", ""): Term(row["means"], bool(row["only_alone"]), bool(row["business"]))
            for row in csv.DictReader(stream)
        }
    return {f"{letters}s": term for letters, term in terms.items() if len(letters) > 2} | terms


def use_of(text: str) -> Use | None:
    """None for words that are not understood."""
    kind = reading_of(text).kind
    return None if kind == Kind.STRANGE else Use(USE_OF_KIND[kind])


@lru_cache(maxsize=2**14)
def reading_of(text: str) -> Reading:
    text = unicodedata.normalize("NFKC", text[:MAX_CHARACTERS])
    text = _CAMEL_CASE.sub(lambda run: re.sub("(?=[A-Z])", " ", run[0]), text)
    words = " ".join(re.findall(r"[^\W_]+", text.casefold().replace("&", " and ")))
    if term := _terms().get(words.replace(" ", "")):  # "RES-4" is a code, but "RES 4 units" is not
        return _reading([term])
    if words and not re.search("[^\\d ]", words):
        return Reading(Kind.STRANGE, False, False)
    is_list = bool(re.search("[+/]", text))  # "SFR/garage" is both
    main, *extras = (_subject_reading(part, is_list) for part in _WITH.split(_WITHOUT.sub("no", words)))
    # "House with garage" is a house, and so is "orchard with house".
    return next((part for part in (main, *extras) if part.kind in _HOMES), main)


def _subject_reading(words: str, is_list: bool) -> Reading:
    """What stands on a lot is not the lot: "mobile home on vacant land", "shed on single family lot"."""
    reading = _part_reading(words, is_list)
    subject, on, _ = words.partition(" on ")
    if on and not _NOT_YET.search(subject):
        own = _part_reading(subject, is_list)
        is_building = own.kind == Kind.OTHER or (own.kind in _HOMES and reading.kind not in _HOMES)
        if is_building and (own.is_firm or own.is_whole):
            return own._replace(is_whole=reading.is_whole)
    return reading


def _part_reading(words: str, is_list: bool) -> Reading:
    """Digits stay in their word, as in RES1, unless parting them makes all known, as in 2Family."""
    reading, parted = _reading(_split(words.split()), is_list), re.findall(r"\d+|[^\d ]+", words)
    if reading.is_whole or parted == words.split():
        return reading
    return other if (other := _reading(_split(parted), is_list)).is_whole else reading


def _split(words: list[str]) -> list[Term]:
    """The terms that leave the fewest letters unknown, and are fewest. No word is known only in part."""
    words = ["#" if word.isdigit() else word for word in words]
    letters, known = "".join(words), _terms()
    word_ends = dict(pairwise(accumulate(map(len, words), initial=0)))
    best: dict[int, tuple[int, int, list[Term]]] = {0: (0, 0, [])}
    for start in range(len(letters)):
        if start not in best:
            continue
        n_unknown, n_terms, terms = best[start]
        ends = range(start + 1, min(start + MAX_TERM_LETTERS, len(letters)) + 1)
        steps = [(end, 0, known[letters[start:end]]) for end in ends if letters[start:end] in known]
        if start in word_ends:
            steps.append((word_ends[start], word_ends[start] - start, _UNKNOWN_WORD))
        for end, n_skipped, term in steps:
            cost = (n_unknown + n_skipped, n_terms + 1)
            if end not in best or cost < best[end][:2]:
                best[end] = (*cost, [*terms, term])
    return best[len(letters)][2]


def _ends_in_an_annex(terms: list[Term]) -> bool:
    """As "single family garage" does. Assessors' "single family pool" is a house that has one."""
    if len(terms) < 2 or terms[-1].means != "annex":
        return False
    is_of_a_make = terms[-2].means in ("site_built", "manufactured")
    return terms[-2].means == "home" or (is_of_a_make and not terms[-1].only_alone)


def _reading(terms: list[Term], is_list: bool = False) -> Reading:
    is_whole = _UNKNOWN_WORD not in terms
    firm = {term.means for term in terms if not term.only_alone} & _PRECEDENCE.keys()
    meanings = {term.means for term in terms} if is_whole and firm <= {"residential"} else firm
    if _ends_in_an_annex(terms) and not is_list:
        meanings = {"annex"}
    untold = Kind.SILENT if is_whole else Kind.STRANGE
    kind = next((kind for means, kind in _PRECEDENCE.items() if means in meanings), untold)
    is_annex = any(term.means == "annex" for term in terms)  # "garage and shop"
    is_business = any(term.is_business for term in terms) and not is_annex
    return Reading(kind, is_whole, bool(firm), is_business and kind in (Kind.OTHER, Kind.BROAD))
