"""The user's own files that a design needs, each with the settings that shape how it is read."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wuigrid.settings.design.site import SiteSettings

# These shape an outage model, but not what is learnt from a history.
_OF_THE_SITE = {"on_fire_weather", "fire_weather_day_share", "smoke_dimming", "notice_h", "critical_share"}
_OF_THE_METER = {"load_file", "load_unit", "load_yearly_kwh", "load_clock", "load_first_weekday"}


@dataclass(frozen=True)
class GivenFile:
    kind: str
    options: dict[str, Any]
    paths: list[Path]

    @cached_property
    def name(self) -> str:
        """The same for all communities that read the file alike, so that it is read once."""
        return f"{self.kind}-{hashlib.sha256(json.dumps(self.options).encode()).hexdigest()[:10]}"


def given_files(settings: SiteSettings, station: str = "") -> list[GivenFile]:
    """`station` matters to a meter alone, whose times are moved to the station's standard time."""
    tariff, outages, curve, given = settings.tariff, settings.outages, settings.wind.curve_file, []
    if tariff.urdb:
        options = {"path": str(tariff.urdb), "leave_out": list(tariff.urdb_leave_out)}
        given.append(GivenFile("rates", options, [tariff.urdb]))
    if tariff.export_file:
        given.append(GivenFile("export_prices", {"path": str(tariff.export_file)}, [tariff.export_file]))
    if outages.model == "history":
        given.append(
            GivenFile("history", outages.model_dump(mode="json", exclude=_OF_THE_SITE), outages.files)
        )
    if curve:
        given.append(GivenFile("power_curve", {"path": str(curve)}, [curve]))
    if settings.load_file:
        given.append(meter_file(settings, station))
    return given


def meter_file(settings: SiteSettings, station: str) -> GivenFile:
    """The file of settings that have a `load_file`."""
    options = settings.model_dump(mode="json", include=_OF_THE_METER) | {"station": station}
    return GivenFile("meter", options, [Path(options["load_file"])])
