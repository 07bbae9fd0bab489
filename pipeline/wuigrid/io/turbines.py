"""Power curves of wind turbines: the bundled ones, or a user's table."""

import csv
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.settings.price_table import default_price


class _SizeClass(NamedTuple):
    name: str  # its case in the table of prices
    largest_kw: float
    hub_height_m: float


# REopt.jl 0.56.4's residential, commercial and medium classes. The limits between them are recalled.
_SIZE_CLASSES = (_SizeClass("small", 20, 20), _SizeClass("medium", 100, 40), _SizeClass("large", np.inf, 60))
_USUAL_CUT_OUT_M_S = 25
_RATING_M_S = 11  # small turbines are rated at this speed
_LATEST_FULL_M_S = 18  # assumption: turbines reach 90% of their peak at 9 to 15 m/s, which is 20 to 34 mph
_COLUMNS = {
    "wind_m_s": ["wind speed m/s", "speed m/s", "wind speed", "speed", "wind", "v m/s", "m/s"],
    "wind_mph": ["wind speed mph", "speed mph", "mph"],
    "power_kw": ["output kW", "power output kW", "kW"],
    "power_w": ["output W", "power output W", "power watts", "W", "watts"],
}


@dataclass(frozen=True, eq=False)
class PowerCurve:
    """Output in sea-level air at rising speeds. Negative power is standby draw."""

    name: str
    speed_m_s: NDArray[np.float64]
    power_kw: NDArray[np.float64]
    rated_kw: float
    hub_height_m: float
    cut_out_m_s: float

    @property
    def usd_per_kw(self) -> float:
        return default_price("wind.usd_per_kw", _size_class(self.rated_kw).name).value


def _size_class(rated_kw: float) -> _SizeClass:
    return next(size for size in _SIZE_CLASSES if rated_kw <= size.largest_kw)


@cache
def catalogue_curve(turbine: str) -> PowerCurve:
    with bundled("resources/turbines.csv").open(encoding="utf-8") as stream:
        row = next(row for row in csv.DictReader(stream) if row["turbine"] == turbine)
    speed_m_s, power_kw = np.array([point.split(":") for point in row["curve_m_s_to_kw"].split()], float).T
    sizes = (float(row[key]) for key in ("rated_kw", "hub_height_m", "cut_out_m_s"))
    return PowerCurve(row["name"], speed_m_s, power_kw, *sizes)


def read_power_curve(path: Path) -> PowerCurve:
    """A user's table of speed and power, named after its file."""
    return _read_power_curve(path, path.stat().st_mtime_ns if path.is_file() else None)


@lru_cache(maxsize=16)
def _read_power_curve(path: Path, _changed_ns: int | None) -> PowerCurve:
    speed_m_s, power_kw = _read_points(path)
    # Zeros after the last output mark the cut-out; left in, the spline would ramp down to them.
    last = np.flatnonzero(power_kw > 0)[-1]
    stops = last < len(power_kw) - 1
    speed_m_s, power_kw = speed_m_s[: last + 1], power_kw[: last + 1]
    cut_out_m_s = speed_m_s[-1] if stops else max(speed_m_s[-1], _USUAL_CUT_OUT_M_S)
    if power_kw[0] > 0:  # the table starts at cut-in
        speed_m_s, power_kw = np.r_[speed_m_s[0] - 0.01, speed_m_s], np.r_[0, power_kw]
    rated_kw = float(np.interp(_RATING_M_S, speed_m_s, power_kw))
    if not 0 < rated_kw <= _SIZE_CLASSES[0].largest_kw:
        rated_kw = float(power_kw.max())
    return PowerCurve(
        path.stem, speed_m_s, power_kw, rated_kw, _size_class(rated_kw).hub_height_m, float(cut_out_m_s)
    )


def _read_points(path: Path) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    from wuigrid.io.tables.reader import numbers, read_table

    table = read_table(path, _COLUMNS, required=())

    def column(factors: dict[str, float], units: str) -> NDArray[np.float64]:
        for name, factor in factors.items():
            if name in table:
                return numbers(table, name, path).to_numpy() * factor
        raise InputError(f"{path} has no column {' or '.join(factors)}. Name it with its unit: {units}.")

    speed_m_s = column({"wind_m_s": 1, "wind_mph": 0.44704}, "m/s or mph")
    power_kw = column({"power_kw": 1, "power_w": 0.001}, "W or kW")
    order = np.argsort(speed_m_s, kind="stable")
    speed_m_s, power_kw = speed_m_s[order], power_kw[order]
    if (repeats := np.diff(speed_m_s) == 0).any():
        row = table.index[order][1:][repeats][0]
        raise InputError(f"{path}, row {row}: this wind speed is given twice. Keep one power for each speed.")
    if (power_kw > 0).sum() < 3:
        raise InputError(f"{path} has under three speeds with any output. Give the whole power curve.")
    cut_in_m_s, full_m_s = speed_m_s[power_kw > 0][0], speed_m_s[power_kw >= 0.9 * power_kw.max()][0]
    if speed_m_s[0] < 0 or cut_in_m_s > 6 or full_m_s > _LATEST_FULL_M_S or not 8 <= speed_m_s[-1] <= 60:
        raise InputError(
            f"{path} starts at {cut_in_m_s:g} m/s, nears its peak at {full_m_s:g} and ends at "
            f"{speed_m_s[-1]:g}, unlike any turbine. Give the whole curve in m/s, or name the column "
            "wind_mph."
        )
    return speed_m_s, power_kw
