"""Read a year of metered load onto the one calendar."""

import calendar
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wuigrid import year
from wuigrid.errors import InputError
from wuigrid.io.meters.clock import shows_clock_changes
from wuigrid.io.meters.export import read_export
from wuigrid.io.meters.metered_load import MeteredLoad
from wuigrid.io.meters.readings import GAS, Export, Readings
from wuigrid.io.meters.steps import STEPS_MIN, kw_by_step, shared_step_min, side_by_side, spans_of
from wuigrid.io.meters.units import UNITS
from wuigrid.io.meters.year import on_the_calendar
from wuigrid.io.meters.zones import standard_time
from wuigrid.settings.clock import Clock
from wuigrid.settings.withheld import real_path

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
SUSPECT_PEAK_RATIO = 10  # to the 99th percentile, so that a few days coded 9999 stand out too


def read_metered_load(
    path: Path | str,
    unit: Literal["kW", "kWh"] | None = None,
    *,
    yearly_kwh: float | None = None,
    utc_offset_h: float | None = None,
    clock: Clock = "auto",
    first_weekday: str | None = None,
) -> MeteredLoad:
    """Read time-stamped readings, or a bare column that starts on 1 January, a `first_weekday`.

    `unit` is needed when the file names none and its steps are under an hour. `yearly_kwh` scales the load to
    that total, which fractions of a year need. `clock` is local, standard or a zone's name, if the file
    should not decide. `utc_offset_h` is the site's standard time, for stamps that have a zone.
    """
    return metered_load(
        read_meter_file(path),
        str(path),
        unit,
        yearly_kwh=yearly_kwh,
        utc_offset_h=utc_offset_h,
        clock=clock,
        first_weekday=first_weekday,
    )


def read_meter_file(path: Path | str) -> Export:
    """The readings of a file as they stand. Messages name it by `path`, which may be a stand-in."""
    file = real_path(Path(path))
    try:
        export = read_export(file)
    except InputError as error:  # a run's messages are kept in its results
        raise InputError(str(error).replace(str(file), str(path))) from None
    export.parts = [replace(part, label=part.label.replace(str(file), str(path))) for part in export.parts]
    return export


def metered_load(
    export: Export,
    label: str,
    unit: Literal["kW", "kWh"] | None,
    *,
    yearly_kwh: float | None,
    utc_offset_h: float | None,
    clock: Clock,
    first_weekday: str | None,
) -> MeteredLoad:
    """The year of load that some readings come to. `read_metered_load` explains the arguments."""
    if unit and yearly_kwh is not None:
        raise InputError(f"{label} is scaled to a yearly total, so its unit has no effect. Remove the unit.")
    warnings: list[str] = []
    if export.parts[0].stamps is None:
        export = replace(export, parts=[_from_new_year(export.parts[0], first_weekday, warnings)])
        clock = "standard" if clock == "auto" else clock
    elif first_weekday:
        raise InputError(f"{label} has dates, so a first weekday does not apply. Remove that setting.")
    spans = _spans(export.parts, clock, utc_offset_h, warnings)
    return _year_of(export, spans, unit, yearly_kwh, label, warnings)


def _year_of(
    export: Export,
    spans: list[pd.DataFrame],
    unit: str | None,
    yearly_kwh: float | None,
    label: str,
    warnings: list[str],
) -> MeteredLoad:
    minutes = pd.concat([each["minutes"] for each in spans])
    step_min, units = shared_step_min(minutes), []
    by_meter = defaultdict(list)
    for part, rows in zip(export.parts, spans, strict=True):
        units.append(_unit(part, unit, set(minutes), is_scaled=yearly_kwh is not None))
        is_energy, size = UNITS[units[-1]]
        kw = rows["value"] * (size * 60 / rows["minutes"] if is_energy else size)
        by_meter[part.meter].append(rows.assign(kw=kw, may_be_total=is_energy or not (unit or part.unit)))
    meters = [rows for rows in map(pd.concat, by_meter.values()) if rows["kw"].any()]
    if not meters:
        raise InputError(f"{label} holds no load above zero. Export a whole year of readings.")
    for rows in meters:
        _refuse_running_total(rows[rows["may_be_total"]].sort_values("start")["value"], label)

    places = side_by_side([kw_by_step(rows, step_min, label) for rows in meters], 1440 // step_min, label)
    kw = np.zeros(year.HOURS * 60 // step_min)
    for number, place in enumerate(places, start=1):
        which = f"{label}, meter {number} of {len(places)}," if len(places) > 1 else label
        filled, filling = on_the_calendar(place, 60 // step_min, which)
        kw, warnings = kw + filled, warnings + filling
    if not kw.any():
        raise InputError(f"{label} holds no load above zero in its last year. Export a year of use.")
    if len(places) > 1:
        warnings.append(
            f"The metered load is the sum of {len(places)} meters: check that all are this site's."
        )
    if minutes.nunique() > 1:
        warnings.append(
            f"The meter's step changes between {minutes.min()} and {minutes.max()} minutes. The longer "
            "readings are spread evenly, so their short peaks are not seen."
        )
    how = f"read as {' and '.join(dict.fromkeys(units))}"
    if yearly_kwh is not None:
        kw, how = kw * yearly_kwh / (kw.sum() * step_min / 60), "scaled to the yearly use"
    source = " and ".join(dict.fromkeys(part.source for part in export.parts))
    said = dict.fromkeys([*warnings, *_doubts(kw, export)])
    return MeteredLoad(kw, step_min / 60, tuple(said), f"{source}, {how}")


def _from_new_year(part: Readings, first_weekday: str | None, warnings: list[str]) -> Readings:
    """Date a year that has no dates."""
    values, steps_min = part.values, STEPS_MIN if part.minutes is None else [int(part.minutes.iloc[0])]
    shapes = {days * 1440 // step: (days == 366, step) for days in (365, 366) for step in steps_min}
    if len(values) not in shapes and values.count() in shapes:  # its empty rows stand for no reading
        values = values.dropna()
    if len(values) not in shapes:
        raise InputError(
            f"{part.label}, rows {values.index[0]} to {values.index[-1]}: {len(values):,} values and no "
            "times. Give a whole year (8,760 hours, 17,520 half hours or 35,040 quarter hours), or add a "
            "column named timestamp."
        )
    if first_weekday is None:
        first_weekday = year.FIRST_WEEKDAY
        warnings.append(f"The metered load has no dates; it is taken to start on {first_weekday}, 1 January.")
    if first_weekday.lower() not in WEEKDAYS:
        raise InputError(
            f"{first_weekday!r}, given as the first weekday of {part.label}, is not one. Write Monday."
        )
    is_leap, step_min = shapes[len(values)]
    wanted = (is_leap, WEEKDAYS.index(first_weekday.lower()))
    like = next(y for y in range(2007, 2035) if (calendar.isleap(y), calendar.weekday(y, 1, 1)) == wanted)
    stamps = pd.date_range(f"{like}-01-01", periods=len(values), freq=f"{step_min}min")
    return replace(part, stamps=pd.Series(stamps, values.index), stamps_mark="start")


def _spans(
    parts: list[Readings], clock: Clock, site_offset_h: float | None, warnings: list[str]
) -> list[pd.DataFrame]:
    """For each part, the `start` in standard time, `minutes` and `value` of its readings."""
    # Of a meter's monthly files, only two show a change of the clocks.
    is_local = any(part.utc_offset_h is None and shows_clock_changes(part.stamps) for part in parts)
    spans = []
    for part in parts:
        stamps = standard_time(part, clock, is_local, site_offset_h, warnings).dropna()
        ends = part.stamps_mark == "end" or (not part.stamps_mark and _plainly_marks_ends(part.stamps))
        spans.append(spans_of(stamps, part.minutes, ends, part.label).assign(value=part.values).dropna())
    return spans


def _plainly_marks_ends(stamps: pd.Series) -> bool:
    """Stamps that run from one step after midnight to midnight."""
    first, last = stamps.iloc[0], stamps.iloc[-1]
    after_midnight = first - first.normalize()
    return bool(last == last.normalize() and after_midnight == stamps.drop_duplicates().diff()[:24].min())


def _refuse_running_total(values: pd.Series, path: str) -> None:
    """A register only rises, apart from a rare reset; a load falls about as often as it rises."""
    change = values.diff()
    n_rises, n_falls = (change > 0).sum(), (change < 0).sum()
    if n_rises > 1000 and n_rises > 100 * n_falls:
        raise InputError(
            f"{path} rises from {values.min():,.0f} to {values.max():,.0f} and hardly ever falls, like the "
            "running total on a meter's dial. Give the use in each step: each reading less the one before."
        )


def _unit(part: Readings, unit: str | None, steps_min: set[int], is_scaled: bool) -> str:
    if part.needs_unit and not (unit or is_scaled):
        raise InputError(
            f"{part.label} has no column of load, unless it is {part.source}, which states no unit. "
            "Name it load_kw or usage_kwh, or set load_unit."
        )
    if part.unit is None and not is_scaled and abs(part.values.sum() - 1) < 0.01:
        raise InputError(
            f"{part.label} adds up to 1, so it holds fractions of a year. Set load_yearly_kwh as well."
        )
    if unit and part.unit and unit != part.unit:
        raise InputError(
            f"{part.label} says {part.unit}, but its unit is set to {unit}. Remove that setting."
        )
    if not (unit or part.unit or steps_min == {60} or (is_scaled and len(steps_min) == 1)):
        raise InputError(
            f"{part.label} does not say whether its values are kW or kWh, which differ "
            f"{60 / min(steps_min):g}-fold at its step. "
            f"{'Name' if is_scaled else 'Set load_unit, or name'} the column load_kw or usage_kwh."
        )
    return unit or part.unit or "kW"


def _doubts(kw: NDArray[np.float64], export: Export) -> list[str]:
    doubts = [
        f"Part of the meter's file is left out, since it {reason[0]}."
        for reason in export.left_out
        if reason != GAS
    ]
    if export.has_exports:
        doubts.append("The meter also records exports, so its imports understate the load behind it.")
    if idle_days := int((kw.reshape(365, -1).max(axis=1) == 0).sum()):
        doubts.append(f"The metered load is zero all day on {idle_days} days; empty cells would be filled.")
    if kw.max() > SUSPECT_PEAK_RATIO * np.quantile(kw, 0.99):
        doubts.append(
            f"The metered load peaks at {kw.max():,.0f} kW, far above the rest: check that reading."
        )
    return doubts
