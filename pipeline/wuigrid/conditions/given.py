"""A user's tariff, outage log, power curve or meter: read once, and kept in the results as checked JSON."""

import json
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wuigrid.errors import InputError
from wuigrid.io.files import read_json, whole_file
from wuigrid.io.meters.metered_load import MeteredLoad
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import unless_failed
from wuigrid.io.tariffs.rates import DemandCharge, Rates, Tier
from wuigrid.io.turbines import PowerCurve, read_power_curve
from wuigrid.io.weather.epw import read_site
from wuigrid.outages.events import LearntOutages
from wuigrid.settings.design.outages import OutageSettings

_CLASSES = {
    kind.__name__: kind for kind in (Rates, Tier, DemandCharge, LearntOutages, PowerCurve, MeteredLoad)
}


@dataclass(frozen=True, eq=False)
class Given:
    """What one site's files hold, under the kinds of `settings.design.given`."""

    rates: Rates | None = None
    export_prices: NDArray[np.float64] | None = None
    history: LearntOutages | None = None
    power_curve: PowerCurve | None = None
    meter: MeteredLoad | None = None


# The readers are imported where they are used: every design job imports this, and none reads a file.


def read_given(kind: str, options: dict[str, Any], layout: Layout) -> Any:
    """The content of a user's file."""
    if kind == "rates":
        from wuigrid.io.tariffs.urdb import read_urdb

        return read_urdb(Path(options["path"]), tuple(options["leave_out"]))
    if kind == "power_curve":
        return read_power_curve(Path(options["path"]))
    if kind == "export_prices":
        from wuigrid.io.tariffs.export_prices import read_export_prices

        return read_export_prices(Path(options["path"]))
    if kind == "history":
        from wuigrid.outages.history import outage_history

        return outage_history(OutageSettings(**options)).learnt
    return _metered_load(_meter_readings(options), options, layout)


def _meter_readings(options: dict[str, Any]) -> dict[str, Any]:
    from wuigrid.io.meters.anonymous import anonymous_readings
    from wuigrid.io.meters.load import read_meter_file

    return anonymous_readings(read_meter_file(options["load_file"]))


def _metered_load(readings: dict[str, Any], options: dict[str, Any], layout: Layout) -> MeteredLoad:
    from wuigrid.io.meters.anonymous import restored_export
    from wuigrid.io.meters.load import metered_load

    unless_failed(layout.weather(options["station"]))
    return metered_load(
        restored_export(readings),
        options["load_file"],
        options["load_unit"],
        yearly_kwh=options["load_yearly_kwh"],
        utc_offset_h=read_site(layout.epw(options["station"])).utc_offset_h,
        clock=options["load_clock"],
        first_weekday=options["load_first_weekday"],
    )


def keep_given(kind: str, options: dict[str, Any], layout: Layout, path: Path, shared: bool) -> None:
    """Read a user's file, and write what it holds to `path`.

    A fault in a `shared` file stops the run at once. One in a community's own is kept in place of the
    content, and so costs only that community.
    """
    record: dict[str, Any] = {}
    try:
        if kind == "meter":
            record["readings"] = _meter_readings(options)
            record["content"] = _metered_load(record["readings"], options, layout)
        else:
            record["content"] = read_given(kind, options, layout)
    except InputError as error:
        if shared:
            raise
        print(error)
        record["error"] = str(error)
    with whole_file(path) as partial:
        partial.write_text(json.dumps(record, default=_plain), encoding="utf-8")


def kept_given(path: Path) -> Any:
    """The content that `keep_given` wrote, or the fault that it met."""
    record = read_json(path)
    if "error" in record:
        raise InputError(record["error"])
    return _restored(record["content"])


def kept_meter_read_again(
    path: Path, earlier: dict[str, Any], options: dict[str, Any], layout: Layout
) -> MeteredLoad:
    """The load of a meter that was kept under the `earlier` options, as it reads under these."""
    if readings := read_json(path).get("readings"):
        return _metered_load(readings, options, layout)
    # Earlier results kept only the load, which can still be scaled.
    yearly_kwh = options["load_yearly_kwh"]
    if yearly_kwh and options == earlier | {"load_yearly_kwh": yearly_kwh}:
        load = kept_given(path)
        return replace(load, kw=load.kw * yearly_kwh / load.yearly_kwh)
    raise InputError("These results keep neither the meter's readings nor its path. Give load_file too.")


def _plain(value: Any) -> dict[str, Any]:
    if is_dataclass(value):
        return {"class": type(value).__name__} | {
            each.name: getattr(value, each.name) for each in fields(value)
        }
    return {"array": value.tolist(), "dtype": value.dtype.name}


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_restored, value))
    if not isinstance(value, dict):
        return value
    if "array" in value:
        return np.array(value["array"], value["dtype"])[()]
    return _CLASSES[value["class"]](
        **{name: _restored(each) for name, each in value.items() if name != "class"}
    )
