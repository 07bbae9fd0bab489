"""The names of time zones, as studies and meters' files write them."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import AfterValidator

ZONE_OFFSET_H = {
    **{"z": 0, "utc": 0, "gmt": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6},
    **{"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10},
}
OF_THE_SITE = ("auto", "local", "standard")  # the values of a clock that name no zone

# The first letters of each American zone's abbreviations, its name, and a place that keeps its clock time.
_AMERICAN = {
    "e": ("eastern", "America/New_York"),
    "c": ("central", "America/Chicago"),
    "m": ("mountain", "America/Denver"),
    "p": ("pacific", "America/Los_Angeles"),
    "ak": ("alaskan?", "America/Anchorage"),
    "h": ("hawaii(?:an)?", "Pacific/Honolulu"),
}
# Three digits are no offset here: -300 is as likely to be minutes as three hours.
_OFFSET = re.compile(r"(?:utc|gmt)?([-+])(?!\d{3}$)(\d\d?)(?::?([0-5]\d))?")


@dataclass(frozen=True)
class Zone:
    """A fixed offset from UTC, the clock time of a place, or both, as with EST."""

    offset_h: float | None = None
    place: str | None = None


def zone_named(text: str) -> Zone | None:
    """From `EST`, `Pacific Time`, `America/Denver`, `UTC-08:00` and the like."""
    text = text.strip().lower().replace("−", "-")
    text = re.sub(r"^\((?:utc|gmt)[^)]*\) (.+?)(?: \(.*\))?$", r"\1", text)  # as Windows lists them
    if offset := _OFFSET.fullmatch(text.replace(" ", "")):
        hours = int(offset[2]) + int(offset[3] or 0) / 60
        return Zone(-hours if offset[1] == "-" else hours) if hours <= 14 else None
    letters = re.sub(r"[\s_.]", "", text)
    if re.fullmatch(r"z|(etc/)?(utc|gmt)(\+0)?|coordinateduniversaltime", letters):
        return Zone(0)
    for initial, (name, place) in _AMERICAN.items():
        if found := re.fullmatch(
            rf"{initial}([sdp]?)t|(?:us)?{name}(standard|daylight|prevailing)?(?:time)?", letters
        ):
            kind = (found[1] or found[2] or "")[:1]
            return Zone(ZONE_OFFSET_H.get(f"{initial}{kind}t"), place)
    known = _places().get(text.replace(" ", "_")) if "/" in text else None
    return Zone(place=known) if known else None


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _checked(clock: str) -> str:
    if clock not in OF_THE_SITE and zone_named(clock) is None:
        raise ValueError(
            f"{clock[:40]!r} is no clock. Write auto, local, standard, or a zone such as utc, EST, UTC-8 or "
            "America/Denver"
        )
    return clock


Clock = Annotated[str, AfterValidator(_checked)]
