"""Charts as small data. `static/charts.js` draws them with plotly.js when the page opens."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from wuigrid.report.rounding import all_significant

Kind = Literal["line", "dashed", "step", "area", "points", "marked", "bar", "hbar"]


@dataclass(frozen=True)
class Series:
    """A line, points or bars. Areas stack; `marked` points are large, each series with its own symbol."""

    name: str
    x: Iterable[Any]
    y: Iterable[Any]
    kind: Kind = "line"
    colour: str | None = None
    hover: Sequence[str] | None = None  # plain text for each point, with line breaks
    stack: str | None = None  # areas with the same name here lie on each other


@dataclass(frozen=True)
class Axis:
    title: str = ""
    unit: Literal["number", "usd", "share", "category", "year"] = "number"
    limits: tuple[float, float] | None = None
    from_zero: bool = False
    tick_step: float | None = None


@dataclass(frozen=True)
class Chart:
    """Show one in a template with `{{ ui.chart(chart) }}`."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    note: str = ""
    stacked_bars: bool = False
    shaded: Sequence[tuple[float, float, str]] = ()  # from x, to x, label

    def spec(self) -> dict[str, Any]:
        return {
            "x": vars(self.x),
            "y": vars(self.y),
            "stacked_bars": self.stacked_bars,
            "shaded": self.shaded,
            "series": [
                vars(series) | {"x": compact(series.x), "y": compact(series.y)} for series in self.series
            ],
        }


def compact(values: Iterable[Any], digits: int = 5) -> list[Any]:
    """Values for JSON: text as it is, or numbers to a few digits with None for a gap."""
    array = np.asarray(values if hasattr(values, "dtype") else list(values))
    if len(array) and isinstance(array[0], str):
        return array.tolist()
    if array.dtype.kind == "i" and (np.abs(array) < 10**digits).all():
        return array.tolist()  # such as hours, which need no rounding
    numbers = all_significant(array, digits)
    whole = (numbers == np.rint(numbers)) & (np.abs(numbers) < 1e15)
    if whole.all():
        return numbers.astype(int).tolist()
    short = numbers.astype(object)
    short[~np.isfinite(numbers)] = None
    short[whole] = numbers[whole].astype(int)  # 5 is shorter than 5.0
    return short.tolist()
