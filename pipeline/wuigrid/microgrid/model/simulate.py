"""Designs in, energy out: the bridge between arrays of designs and the kernel."""

from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wuigrid.compiling import cached
from wuigrid.microgrid.kernel.lanes import (
    BLOCK,
    LANES,
    LENGTH_BANDS_H,
    ROUGH_BLOCK,
    SHUTOFF,
    TOTALS,
    Array,
    Records,
    aligned_zeros,
    single,
)
from wuigrid.microgrid.kernel.years import expected_years, trace_hours
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.packing import pack
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS
from wuigrid.microgrid.model.site import Site
from wuigrid.year import HOURS, TIMES

# Kept between calls, since fresh pages cost as much as the simulation. The kernel holds the GIL.
_SCRATCH = aligned_zeros((HOURS + 1, LANES))


@dataclass(frozen=True)
class Operation:
    """Expected yearly totals, with a value for each design."""

    generator_kwh: Array
    generator_hours: Array
    fuel_litres: Array  # like the hours, without test runs
    export_kwh: Array
    export_usd: Array
    wasted_kwh: Array
    unserved_kwh: Array
    shutoff_unserved_kwh: Array
    battery_wear: Array  # share of its life that cycles take; may be 0 where age takes more
    test_litres: Array
    import_kwh_by_bin: Array
    peak_kw_by_bin: Array  # 0 if the tariff has no demand charges
    unserved_kwh_by_band: Array  # of LENGTH_BANDS_H, in the drawn outages; 0 for fixed ones

    @property
    def all_fuel_litres(self) -> Array:
        """The fuel burnt in serving load and in test runs."""
        return self.fuel_litres + self.test_litres


@cached()
def _by_design(rows_of_blocks: Array, order: NDArray[np.intp]) -> Array:
    """The same rows with a column for each design, in the order in which they were given."""
    _, n_rows, n_lanes = rows_of_blocks.shape
    rows = np.empty((n_rows, len(order)))
    for place, column in enumerate(order):
        for row in range(n_rows):
            rows[row, column] = rows_of_blocks[place // n_lanes, row, place % n_lanes]
    return rows


@lru_cache(maxsize=4)  # a search runs one set of outages dozens of times
def _in_single_precision(shutoffs: bytes) -> Records:
    return np.frombuffer(shutoffs, SHUTOFF).astype(single(SHUTOFF))


@cached()
def _quickest_order(designs: Designs, min_load: float) -> NDArray[np.intp]:
    """First the designs in which no rule starts a generator, since blocks of those run faster."""
    order = np.empty(len(designs), np.intp)
    first = 0
    last = len(designs) - 1
    for row, one in enumerate(designs):
        strongest = max(one.rule_low_full, one.rule_low_empty, one.rule_high_full, one.rule_high_empty)
        if one.generator_kw > 0 and strongest >= min_load:
            order[last] = row
            last -= 1
        else:
            order[first] = row
            first += 1
    return order


def operate(site: Site, designs: Designs, shutoffs: Records, rough: bool = False) -> Operation:
    """Run every design through the year and through `shutoffs`. Fixed ones are in the year already.

    `rough` is single precision: good to four digits, which is enough to guide a search but not to report.
    It leaves at 0 what no cost or objective depends on: the energy generated, exported and wasted, and the
    bands of what is unserved.
    """
    order = _quickest_order(designs, float(site.settings.generator.min_load))
    plant, hours = site.plant, site.hours
    branches = shutoffs if site.outages.fixed is None else NO_SHUTOFFS
    if rough:
        plant, hours = site.in_single_precision
        branches = _in_single_precision(branches.tobytes())
    blocks = pack(site, designs.take(order), ROUGH_BLOCK if rough else BLOCK)
    n_blocks, n_lanes = blocks["pv_kw"].shape
    precision = blocks["pv_kw"].dtype
    import_kwh, peak_kw = np.zeros((2, n_blocks, site.tariff.n_bins, n_lanes), precision)
    unserved_kwh = np.zeros((n_blocks, len(LENGTH_BANDS_H), n_lanes), precision)
    stored_kwh = _SCRATCH.view(precision)
    expected_years(
        blocks, plant, hours, branches, import_kwh, peak_kw, unserved_kwh, site.wear_hinges, stored_kwh
    )

    # The totals are the last fields of a block. Taking them at once is much quicker than by name.
    totals = blocks.view(precision).reshape(n_blocks, -1, n_lanes)[:, -len(TOTALS) :]
    return Operation(
        **dict(zip(TOTALS, _by_design(np.ascontiguousarray(totals), order), strict=True)),
        import_kwh_by_bin=_by_design(import_kwh, order),
        peak_kw_by_bin=_by_design(peak_kw, order),
        unserved_kwh_by_band=_by_design(unserved_kwh, order),
    )


def operate_once(site: Site, designs: Designs, shutoffs: Records) -> Operation:
    """`operate`, for the few designs that are run through many outages and may be asked for again."""
    known = site.remembered_runs.setdefault(shutoffs.tobytes(), {})
    keys = [design.tobytes() for design in designs]
    if not all(key in known for key in keys):
        run = operate(site, designs, shutoffs)
        known |= {key: (run, column) for column, key in enumerate(keys)}
        return run
    sources = [known[key] for key in keys]
    totals = {
        field.name: np.stack([getattr(run, field.name)[..., column] for run, column in sources], axis=-1)
        for field in fields(Operation)
    }
    return Operation(**totals)


def hourly_year(site: Site, design: Designs, down: Records) -> pd.DataFrame:
    """One design's year, with the grid down in the hours marked. `soc` is that at each hour's end."""
    return pd.DataFrame(hourly_columns(site, design, down))


def hourly_columns(site: Site, design: Designs, down: Records) -> dict[str, Records]:
    flows = trace_hours(pack(site, design), site.plant, site.hours_with(down))
    generator_kw, battery_kw, import_kw, export_kw, dumped_kw, unserved_kw, stored_kwh = flows.T
    outages, battery = site.settings.outages, site.settings.battery
    (sizes,) = design
    load_kw = site.load_kw * np.where(down, outages.critical_share, 1)
    solar_kw = sizes["pv_kw"] * site.pv_kw_per_kw * np.where(down, 1 - outages.smoke_dimming, 1)
    wind_kw = np.zeros(HOURS)
    if sizes["turbines"]:
        # An idle turbine draws standby power only if there is some to draw.
        least_kw = np.minimum(load_kw - unserved_kw - solar_kw - generator_kw - battery_kw - import_kw, 0)
        wind_kw = np.maximum(sizes["turbines"] * site.turbine.kw, least_kw)
    soc = np.zeros(HOURS)
    if sizes["battery_kwh"]:
        soc = site.min_soc_of(design) + stored_kwh / (sizes["battery_kwh"] * battery.mean_health)
    return {
        "time": TIMES,
        "grid_up": ~down,
        "load_kw": load_kw,
        "pv_kw": solar_kw,
        "wind_kw": wind_kw,
        "generator_kw": generator_kw,
        "battery_kw": battery_kw,
        "import_kw": import_kw,
        "export_kw": export_kw,
        "dumped_kw": dumped_kw,
        "unserved_kw": unserved_kw,
        "soc": soc,
    }
