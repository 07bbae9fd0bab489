"""Tell of a column that looks like customers or minutes, and was not read as such."""

import re
from collections.abc import Iterable

_LIKE_CUSTOMERS = re.compile(r"(?i)cust|ceso|accounts|meters|premises|affected|impacted")
_LIKE_MINUTES = re.compile(r"(?i)minute|mins|(?<![a-z])min(?![a-z])|cmi|caidi|cust\w*[ _-]?(hours|hrs)")


def looks_like_minutes(heading: str) -> bool:
    return bool(_LIKE_MINUTES.search(heading))


def looks_like_customers(heading: str) -> bool:
    return bool(_LIKE_CUSTOMERS.search(heading)) and not looks_like_minutes(heading)


def looks_like_a_count(heading: str) -> bool:
    return looks_like_customers(heading) or looks_like_minutes(heading)


def unread_warning(label: str, headings: Iterable[str], upshot: str) -> list[str]:
    """One warning that names these headings, or none if there are none."""
    listed = ", ".join(repr(heading[:40]) for heading in headings)
    return [f"In {label}, these columns were not read: {listed}. {upshot}"] if listed else []
