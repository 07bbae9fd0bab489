"""Bring a meter's stamps from the zone that they are in to the site's standard time."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd

from wuigrid.errors import InputError
from wuigrid.io.meters.clock import HOUR, US_CLOCK, is_summer, standard_of_local
from wuigrid.io.meters.readings import Readings
from wuigrid.settings.clock import OF_THE_SITE, Zone, zone_named

PACIFIC_OFFSET_H = -8


def standard_time(
    part: Readings, clock: str, clocks_change: bool, site_offset_h: float | None, warnings: list[str]
) -> pd.Series:
    """The part's stamps in the site's standard time; NaT for an hour that never was.

    `clocks_change` is whether the stamps skip an hour in spring or repeat one in autumn.
    """
    stamps: pd.Series = part.stamps
    set_zone = None if clock in OF_THE_SITE else zone_named(clock)
    if clock not in OF_THE_SITE and set_zone is None:
        raise InputError(f"{clock!r}, given as the clock of {part.label}, is no time zone. Write it as EST.")
    if part.utc_offset_h is not None:
        offset_h = part.utc_offset_h[stamps.index]
        _refuse_other_clock(part, clock, set_zone, offset_h, site_offset_h)
        in_utc, own_offset_h = stamps - offset_h * HOUR, offset_h.min()
    elif zone := set_zone or _zone_of_the_file(part, clock, clocks_change, warnings):
        if set_zone and part.zone and zone_named(part.zone) not in (None, set_zone):
            warnings.append(f"The metered load names the zone {part.zone}, but load_clock says {clock}.")
        in_utc, own_offset_h = _in_utc(stamps, zone), _standard_offset_h(zone, stamps)
    else:
        return _in_the_sites_zone(part, clock, clocks_change, warnings)

    if site_offset_h is None:
        if own_offset_h and not part.zone_is_national:
            site_offset_h = own_offset_h
        else:
            name = "UTC" if own_offset_h == 0 else part.zone
            warnings.append(
                f"The metered load is stamped in {name}; the site is taken to be on Pacific time."
            )
            site_offset_h = PACIFIC_OFFSET_H
    return in_utc + site_offset_h * HOUR


def _in_the_sites_zone(part: Readings, clock: str, clocks_change: bool, warnings: list[str]) -> pd.Series:
    if clock == "auto" and part.zone:
        warnings.append(
            "The metered load names a time zone that is not understood, so it is taken for the site's. "
            "If it is another, set load_clock to it."
        )
    if clock == "local" or (clock == "auto" and clocks_change):
        return standard_of_local(part.stamps)
    if clock == "auto" and not part.zone:
        warnings.append("The metered load shows no clock changes or zone; it is read as local standard time.")
    return part.stamps


def _zone_of_the_file(part: Readings, clock: str, clocks_change: bool, warnings: list[str]) -> Zone | None:
    """People write PST for clock time too, so the stamps or the study may say which of the two is meant."""
    zone = zone_named(part.zone or "")
    if zone is None or zone.place is None:
        return zone
    if clock == "standard":
        return Zone(_standard_offset_h(zone, part.stamps))
    if clock == "local" or clocks_change:
        return Zone(place=zone.place)
    if zone.offset_h is None and _keeps_american_summer(part.stamps, zone.place):
        warnings.append(
            f"The metered load is read as clock time, as it names {part.zone}, though it shows no clock "
            "changes. If it keeps standard time all year, set load_clock to standard."
        )
    return zone


def _refuse_other_clock(
    part: Readings, clock: str, set_zone: Zone | None, offset_h: pd.Series, site_offset_h: float | None
) -> None:
    """Stamps with offsets of their own need no setting, but one that agrees with them does no harm."""
    if set_zone:
        zones_offset_h = (part.stamps - _in_utc(part.stamps, set_zone)) / HOUR
        agrees = (zones_offset_h == offset_h).mean() > 0.99  # all but the hours when clocks change
    elif clock == "local":
        agrees = offset_h.nunique() == 2
    else:
        agrees = clock == "auto" or (offset_h == site_offset_h).all()
    if not agrees:
        raise InputError(
            f"{part.label} states its time zone, so the clock setting does not apply. Remove it."
        )


def _in_utc(stamps: pd.Series, zone: Zone) -> pd.Series:
    if zone.offset_h is not None:
        return stamps - zone.offset_h * HOUR
    if _keeps_american_summer(stamps, str(zone.place)):  # where each utility has its own way with the changes
        return standard_of_local(stamps) - _standard_offset_h(zone, stamps) * HOUR
    is_first_pass = ~stamps.duplicated().to_numpy()
    placed = stamps.dt.tz_localize(zone.place, ambiguous=is_first_pass, nonexistent="NaT")
    return placed.dt.tz_convert(None)


def _keeps_american_summer(stamps: pd.Series, place: str) -> bool:
    days = stamps.dt.normalize().drop_duplicates()
    return bool((is_summer(days, place) == is_summer(days, US_CLOCK)).all())


def _standard_offset_h(zone: Zone, stamps: pd.Series) -> float:
    if zone.place is None:
        return zone.offset_h or 0.0
    year, place = stamps.iloc[-1].year, ZoneInfo(zone.place)
    return min(float(datetime(year, month, 1, tzinfo=place).utcoffset() / HOUR) for month in (1, 7))
