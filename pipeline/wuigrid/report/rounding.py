"""Figures as a reader sees them, rounded to what a screening study can know."""

import math
import re
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

BLANK = "–"
MINUS = "−"


def is_blank(value: float | None) -> bool:
    return value is None or not math.isfinite(value)


def significant(value: float, digits: int = 2) -> float:
    return float(f"{value * (1 + 1e-12):.{digits}g}")  # halves round up, as readers expect


def all_significant(values: ArrayLike, digits: int) -> NDArray[np.float64]:
    """`significant` for many values at once. Below 1e-22, a power of ten is inexact and so is the result."""
    values = np.asarray(values, float)
    size = np.where(np.isfinite(values) & (np.abs(values) > 1e-100), np.abs(values), 1.0)
    decimals = digits - 1 - np.floor(np.log10(size))
    up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(-decimals, 0)
    return np.rint(values * (1 + 1e-12) * up / down) * down / up


def number(value: float | None, digits: int = 2) -> str:
    """1,200 or 3.4 or 0.056."""
    if value is None or is_blank(value):
        return BLANK
    rounded = significant(value, digits)
    text = f"{abs(rounded):,.6f}".rstrip("0").rstrip(".")
    return MINUS + text if rounded < 0 and text != "0" else text


def count(value: float | None) -> str:
    """Things that were counted are given in full."""
    return BLANK if value is None or is_blank(value) else f"{round(value):,}"


def about(value: float) -> str:
    """An expected count, which need not be whole: 0.3 or 2.4 or 1,200."""
    return number(value, 1) if value < 1 else large(value)


def about_whole(value: float) -> str:
    """An expected count for a headline: About 8, and not 7.5. Under two, rounding would say too much."""
    is_a_fraction = 2 <= value < 10 and "." in about(value)
    return f"About {number(value, 1)}" if is_a_fraction else about(value)


def counted(value: float, one: str, many: str | None = None) -> str:
    """1 home, 12 homes."""
    return f"{count(value)} {one if round(value) == 1 else many or one + 's'}"


def large(value: float | None, digits: int = 2) -> str:
    """410,000 or 1.2 million."""
    if value is None or is_blank(value):
        return BLANK
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(significant(value, digits)) >= size:
            return f"{number(value / size, digits)} {word}"
    return number(value, digits)


def _with_dollar_sign(text: str) -> str:
    if text == BLANK:
        return text
    return f"{MINUS}${text[1:]}" if text.startswith(MINUS) else f"${text}"


def usd(value: float | None, digits: int = 2) -> str:
    """$8.60, never $8.6."""
    return BLANK if value is None or is_blank(value) else _rounded_usd(significant(value, digits), digits)


@lru_cache(maxsize=4096)  # a state's briefs give a million sums, which round to few figures
def _rounded_usd(rounded: float, digits: int) -> str:
    return _with_dollar_sign(re.sub(r"\.\d$", r"\g<0>0", large(rounded, digits)))


def nearest_five(value: float) -> int:
    return 5 * math.floor(value / 5 + 0.5)


def monthly_usd(value: float | None) -> str:
    """A household's monthly cost, to the nearest five dollars."""
    return BLANK if value is None or is_blank(value) else usd(nearest_five(value), 9)


def monthly_change_usd(after: float | None, before: float | None) -> str:
    """The difference of the two figures as shown, so that a reader's own subtraction agrees."""
    if after is None or before is None or is_blank(after) or is_blank(before):
        return BLANK
    change = nearest_five(after) - nearest_five(before)
    return ("+" if change > 0 else "") + usd(change, 9)


def usd_per_kwh(value: float | None) -> str:
    if value is None or is_blank(value):
        return BLANK
    return _with_dollar_sign(f"{round(value, 2) + 0.0:.2f}".replace("-", MINUS))


def exact_percent(share: float) -> str:
    """For a share that was set, not worked out."""
    return f"{share * 100:g}%"


def percent_down(share: float) -> str:
    """Down to a tenth, so that a near miss never reads as its target."""
    return f"{math.floor(share * 1000 + 1e-6) / 10:g}%"


def percent(share: float | None) -> str:
    """Two digits, but rounded down near the top, where the usual targets lie."""
    if share is None or is_blank(share):
        return BLANK
    if share >= 0.95:
        return percent_down(share)
    if 1e-12 < share < 1e-5:
        return "<0.001%"
    return f"{number(share * 100, 2 if share >= 1e-3 else 1)}%"


def chance(share: float | None) -> str:
    return BLANK if share is None or is_blank(share) else f"{math.floor(share * 100 + 0.5 + 1e-4)}%"


def along(value: float, end: float) -> float:
    """How far along a bar a value lies, in per cent."""
    return round(min(max(100 * value / end, 0), 100), 1)


def years(value: float | None) -> str:
    """A payback time; blank means never."""
    if value is None or is_blank(value):
        return "never"
    return "under a year" if value < 1 else counted(value, "year")


def tonnes(kg: float | None, unit: str = "t") -> str:
    return BLANK if kg is None or is_blank(kg) else f"{large(kg / 1000)} {unit}"


def round_length(at_most: float) -> float:
    """The longest 1, 2 or 5 times a power of ten that fits."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return max((step * power for step in (2, 5) if step * power <= at_most), default=power)


FILTERS = {
    function.__name__: function
    for function in (
        number,
        count,
        about,
        about_whole,
        counted,
        large,
        usd,
        monthly_usd,
        monthly_change_usd,
        usd_per_kwh,
        exact_percent,
        percent,
        chance,
        along,
        years,
        tonnes,
    )
}
