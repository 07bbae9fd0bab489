"""See and undo American daylight saving in a meter's time stamps."""

import pandas as pd

HOUR = pd.Timedelta(hours=1)
US_CLOCK = "America/Los_Angeles"  # every US zone that changes its clocks does so at the same local hour


def shows_clock_changes(stamps: pd.Series) -> bool:
    """Whether an hour is skipped on a night in spring when clocks go forward, or repeated in autumn."""
    spring, autumn = _change_days(stamps)
    hour = _hour_of_day(stamps)
    apart = stamps.diff()
    skips = spring & hour.between(2, 4) & (apart == HOUR + apart.shift())
    repeats = autumn & stamps.duplicated()
    # Overlapping exports repeat the hours around it too.
    return bool(skips.any() or (repeats.any() and hour[repeats].between(1, 3, "left").all()))


def standard_of_local(stamps: pd.Series) -> pd.Series:
    """Undo daylight saving, for stamps in order of time.

    PG&E labels the hour after the spring change 02:00, where the clock shows 03:00; either is read rightly.
    If a file has both, its 02:00 is a filler for an hour that never was, and becomes NaT.
    In autumn SDG&E repeats the hour from 01:00, and SCE that from 02:00.
    """
    spring, autumn = _change_days(stamps)
    hour = _hour_of_day(stamps)
    first_pass = stamps.duplicated(keep=False) & ~stamps.duplicated()
    before_going_back = (hour < 1) | ((hour < 2) & ~stamps.duplicated()) | ((hour < 3) & first_pass)
    ahead = (is_summer(stamps) & ~(spring & (hour < 3))) | (autumn & before_going_back)
    never_was = spring & (hour >= 2) & (hour < 3) & (stamps + HOUR).isin(stamps)
    return (stamps - ahead.astype(int) * HOUR).mask(never_was)


def _hour_of_day(stamps: pd.Series) -> pd.Series:
    return (stamps - stamps.dt.normalize()) / HOUR


def is_summer(stamps: pd.Series, place: str = US_CLOCK) -> pd.Series:
    """Whether clocks are ahead at noon on each stamp's day."""
    codes, days = pd.factorize(stamps.dt.normalize())
    ahead = pd.Series(
        [bool(noon.dst()) for noon in (days + 12 * HOUR).tz_localize(place, nonexistent="shift_forward")]
    )
    return ahead[codes].set_axis(stamps.index)


def _change_days(stamps: pd.Series) -> tuple[pd.Series, pd.Series]:
    today, yesterday = is_summer(stamps), is_summer(stamps - 24 * HOUR)
    return today & ~yesterday, yesterday & ~today
