"""The records that the kernel works on.

Designs run side by side, one to a lane. A block is one record with a value for each lane in each field.
"""

import ctypes
import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

VECTOR_BYTES = 128  # several of the processor's own vectors, since each hour waits on the last
LANES = VECTOR_BYTES // 8
NORMAL, NOTICE, DOWN = 0, 1, 2  # what the grid does in an hour
REPEATED = 3  # in its place, for a whole day that is not run, but has the charge of the last day that was
# Outages fall into bands by their length. These are the longest of each band.
LENGTH_BANDS_H = (2, 8, 24, 48, 96, 168, 8760)

Array = NDArray[np.float64]
Records = NDArray[Any]
Record = Any  # numba gives records attribute access, which no numpy type describes

# Charge is in kWh above the least allowed. A level in kW is the power that covers that span in an hour.
_SETUP = """zero in_use pv_kw turbines battery_kwh usable_kwh battery_kw peak_battery_kw charging_limit_kw
    generator_kw least_generator_kw generator_start_kw generator_sets tank_litres
    fuel_0 fuel_1 fuel_2 fuel_3 fuel_4
    ruled_to_start low_empty_kw low_kw_per_kwh high_empty_kw high_kw_per_kwh
    discharge_above grid_charge_below export_first_above sell_battery_above
    reserve_kw grid_charge_kw export_floor_kw dispatch_load_kw critical_load_kw generator_charge_kw"""
_STATE = "stored_kwh litres_left last_deficit_kw unbilled_kwh unbilled_peak_kw"
TOTALS = """generator_kwh generator_hours fuel_litres export_kwh export_usd wasted_kwh unserved_kwh
    shutoff_unserved_kwh battery_wear test_litres""".split()  # noqa: SIM905

_PER_LANE = [*f"{_SETUP} {_STATE}".split(), *TOTALS]
BLOCK = np.dtype([(name, "f8", LANES) for name in _PER_LANE])
ROUGH_BLOCK = np.dtype([(name, "f4", 2 * LANES) for name in _PER_LANE])

HOUR = np.dtype(
    [
        ("load_kw", "f8"),
        ("pv_kw_per_kw", "f8"),
        ("turbine_kw", "f8"),
        ("buy_usd", "f8"),
        ("sell_usd", "f8"),
        ("weight", "f8"),  # chance that no sampled shutoff takes this hour's place
        ("grid", "i2"),
        ("bin", "i2"),
        ("charge_row", "i4"),  # where the year's table of stored energy has this hour's start
    ]
)

# `sudden` is 1 for a fault or a fast trip, of which there is no notice.
SHUTOFF = np.dtype([("start", "i4"), ("hours", "i4"), ("weight", "f8"), ("sudden", "i8")])

PLANT = np.dtype(
    [
        ("import_limit_kw", "f8"),
        ("export_limit_kw", "f8"),
        ("per_peak_kw", "f8"),
        ("standby_kw", "f8"),  # the most that an idle turbine draws
        ("charge_efficiency", "f8"),
        ("discharge_efficiency", "f8"),
        ("per_charge_efficiency", "f8"),
        ("per_discharge_efficiency", "f8"),
        ("island_kw_per_kwh", "f8"),  # what a stored kWh gives through one step of an outage
        ("kept_per_hour", "f8"),
        ("min_soc", "f8"),
        ("mean_health", "f8"),
        ("min_load", "f8"),
        ("altitude_share", "f8"),  # of its rating that a generator gives here
        ("generator_surge", "f8"),
        ("test_hours", "f8"),  # that a generator runs in a year, on a load bank
        ("per_battery_surge", "f8"),
        ("swing_kw", "f8"),
        ("motor_start_kva", "f8"),
        ("holding_kw", "f8"),  # with which a battery alone carries the year's hardest hour
        ("critical_share", "f8"),
        ("battery_first", "f8"),  # 1 or 0
        ("smoke_factor", "f8"),
        ("calendar_wear", "f8"),  # share of the battery's life that a year takes, however little it is used
        ("notice_h", "i4"),
        ("refuel_every_h", "i4"),
        ("bills_peaks", "i4"),
        ("load_control", "i4"),
    ],
    align=True,
)


def aligned_zeros(shape: tuple[int, ...], dtype: Any = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line; a vector that straddles two is much slower to load and store."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(room.data)) % 64  # quicker than `room.ctypes`
    return np.ndarray(shape, dtype, room, skip)


@cache
def single(record: np.dtype[Any]) -> np.dtype[Any]:
    """The same record in single precision."""
    fields = {name: record[name] for name in record.names or ()}
    return np.dtype(
        [(name, "f4" if kind.base == "f8" else kind.base, kind.shape) for name, kind in fields.items()],
        align=True,
    )
