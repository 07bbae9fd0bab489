"""What is kept of a meter's export: readings, their unit and their times."""

from dataclasses import dataclass, field

import pandas as pd

from wuigrid.errors import InputError

GAS = ("holds gas or water, not electricity", "Download the electric meter's readings.")
ONLY_RECEIVED = (
    "holds only energy received, which is what utilities call the energy sent to the grid",
    "Export the energy delivered. If this column is the site's use, name it usage_kwh.",
)
ASK_FOR_INTERVALS = "Download a year of interval data, at steps of 15, 30 or 60 minutes."
MAX_ROWS = 2_000_000  # over all tables of a file; a year of quarter hours is 35,040


@dataclass(frozen=True)
class Readings:
    """One meter's, from one table. Series are indexed by row number."""

    label: str  # the file, and which of its tables
    source: str  # which column; never a bare column's heading, which may be a name
    values: pd.Series
    unit: str | None  # a key of UNITS, if the file says
    stamps: pd.Series | None = None  # in order of time; None for a year from 1 January without dates
    utc_offset_h: pd.Series | None = None
    stamps_mark: str | None = None  # the "start" or "end" of each step, if the file says
    minutes: pd.Series | None = None  # each reading's length, where the file says
    meter: tuple[object, ...] = field(default=(), repr=False)  # tells meters apart, and is never shown
    zone: str | None = None  # the name of the one zone of all the stamps, if the file says
    zone_is_national: bool = False  # whether its publisher uses that zone for every site
    needs_unit: bool = False  # whether only a stated unit would show that the values are a load


@dataclass
class Export:
    """Filled by the readers of each format."""

    parts: list[Readings] = field(default_factory=list)
    has_exports: bool = False
    left_out: list[tuple[str, str]] = field(default_factory=list)  # what was found, and the mend
    n_rows: int = 0

    def count(self, n_rows: int, label: str) -> None:
        self.n_rows += n_rows
        if self.n_rows > MAX_ROWS:
            raise InputError(f"{label} has more than the limit of {MAX_ROWS:,} rows. Export one year only.")

    def add(self, part: Readings) -> bool:
        """Keep these readings, unless they are too far apart."""
        if part.stamps is not None:
            apart = part.stamps.drop_duplicates().diff().dropna() / pd.Timedelta(minutes=1)
            stated = None if part.minutes is None else part.minutes.median()
            if not (apart.mode().min() <= 60 or (stated and 0 < stated <= 60 and apart.empty)):
                found = f"readings {apart.mode().min():g} minutes apart" if len(apart) else "only one time"
                self.left_out.append((f"has {found}", ASK_FOR_INTERVALS))
                return False
        self.parts.append(part)
        return True


def in_order_of_time(stamps: pd.Series) -> pd.Series:
    """Rows of one time keep their order, which tells the two hours apart when clocks go back."""
    newest_first = (stamps.diff() < pd.Timedelta(0)).mean() > 0.5
    return stamps[:: -1 if newest_first else 1].sort_values(kind="stable").dt.round("min")
