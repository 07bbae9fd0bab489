"""Years and shutoffs, hour by hour. Every entry point steps through the same two dispatch functions."""

from typing import NamedTuple

import numpy as np

from wuigrid.microgrid.kernel.compiled import compiled, inlined
from wuigrid.microgrid.kernel.dispatch import (
    ANY_HOUR,
    BARE,
    ON_NOTICE,
    PLAIN,
    RULED,
    STRAINED,
    TRADING,
    Flows,
    connected,
)
from wuigrid.microgrid.kernel.island import has_only_generators, islanded, islanded_by_generators
from wuigrid.microgrid.kernel.lanes import (
    DOWN,
    LANES,
    LENGTH_BANDS_H,
    NORMAL,
    NOTICE,
    REPEATED,
    Array,
    Record,
    Records,
)
from wuigrid.microgrid.kernel.vectors import (
    Block,
    Vector,
    any_lane,
    as_block,
    half_of,
    is_double,
    row_for,
    row_of,
    set_row,
)
from wuigrid.microgrid.kernel.wear import wear_of

_ISLANDED, _NOT_RUN = -1, -2  # cases beside those of a connected hour


@inlined
def _tally(b: Block, flows: Flows, weight: float, may_generate: bool) -> None:
    if may_generate:
        b.generator_hours += weight * flows.running_h
        b.fuel_litres += weight * flows.litres
    if is_double(b):  # no cost or objective depends on these
        b.generator_kwh += weight * flows.generator_kw
        b.export_kwh += weight * flows.export_kw
        b.wasted_kwh += weight * flows.wasted_kw


@inlined
def _fullest_case(hour: Record) -> int:
    if hour.grid == DOWN:
        return _ISLANDED
    return ON_NOTICE if hour.grid == NOTICE else ANY_HOUR


@inlined
def _connected_hour(b: Block, plant: Record, hour: Record, case: int) -> None:
    flows = connected(b, plant, hour, case)
    _tally(b, flows, hour.weight, bool(case & RULED))
    if case & STRAINED:
        b.unserved_kwh += hour.weight * flows.unserved_kw
    b.export_usd += hour.weight * hour.sell_usd * flows.export_kw
    b.unbilled_kwh += hour.weight * flows.import_kw
    if plant.bills_peaks:
        b.unbilled_peak_kw = max(b.unbilled_peak_kw, flows.import_kw)


@inlined
def refuel(b: Block, plant: Record, hours_down: int) -> None:
    """The tank is full when a shutoff starts, and after each delivery."""
    if hours_down == 0 or (hours_down >= plant.refuel_every_h and hours_down % plant.refuel_every_h == 0):
        b.litres_left = b.tank_litres
    if hours_down == 0:  # the controls have seen no load yet
        b.last_deficit_kw = b.zero


@inlined
def _islanded_hour(
    b: Block, plant: Record, hour: Record, hours_down: int, weight: float, by_generators: bool
) -> Vector:
    """Run an hour of an outage, and return the energy that it leaves unserved."""
    refuel(b, plant, hours_down)
    flows = islanded_by_generators(b, plant, hour) if by_generators else islanded(b, plant, hour)
    _tally(b, flows, weight, True)
    b.shutoff_unserved_kwh += weight * flows.unserved_kw
    return flows.unserved_kw


@inlined
def _bill_to(b: Block, k: int, import_kwh: Array, peak_kw: Array) -> None:
    set_row(import_kwh, k, row_of(import_kwh, k) + b.unbilled_kwh)
    set_row(peak_kw, k, max(row_of(peak_kw, k), b.unbilled_peak_kw))
    b.unbilled_kwh = b.unbilled_peak_kw = b.zero


class _Triggers(NamedTuple):
    """What takes at least one design of a block out of the plain case, and whether it is over half full."""

    ruled: int
    is_bare: bool
    buying_below_usd: float
    selling_above_usd: float
    strained_above_kw: float
    has_second_half: bool


@inlined
def _triggers(designs: Record, plant: Record) -> _Triggers:
    return _Triggers(
        RULED * designs.ruled_to_start.any(),
        not (designs.ruled_to_start.any() or designs.usable_kwh.any()),
        designs.grid_charge_below.max(),
        designs.sell_battery_above.min(),
        plant.import_limit_kw - plant.standby_kw * designs.turbines.max(),
        designs.in_use[len(designs.in_use) // 2] > 0,
    )


@inlined
def _least_case(hour: Record, triggers: _Triggers) -> int:
    if hour.grid != NORMAL or hour.load_kw > triggers.strained_above_kw:
        return _NOT_RUN if hour.grid == REPEATED else _fullest_case(hour)
    if triggers.is_bare:
        return BARE
    trading = (hour.buy_usd < triggers.buying_below_usd) | (hour.sell_usd > triggers.selling_above_usd)
    return triggers.ruled | TRADING * trading


@inlined
def _stretch(
    b: Block, plant: Record, hours: Records, stored_kwh: Array, triggers: _Triggers, first: int, case: int
) -> int:
    """Run on for as long as the case and the tariff's bin stay the same. Returns the next hour."""
    t, tariff_bin = first, hours[first].bin
    while t < len(hours) and _least_case(hours[t], triggers) == case:
        if case == _ISLANDED:
            _islanded_hour(b, plant, hours[t], t - first, hours[t].weight, False)
        elif hours[t].bin == tariff_bin:
            # All lanes at once would not fit in the registers.
            _connected_hour(half_of(b, 0), plant, hours[t], case)
            if triggers.has_second_half:
                _connected_hour(half_of(b, 1), plant, hours[t], case)
        else:
            break
        set_row(stored_kwh, hours[t].charge_row + 1, b.stored_kwh)
        t += 1
    return t


@compiled
def run_year(
    designs: Record, plant: Record, hours: Records, stored_kwh: Array, import_kwh: Array, peak_kw: Array
) -> int:
    """Run a new block through a year, keeping the charge at each hour's start and the purchases by bin.

    Returns the number of hours that were run.
    """
    b, triggers = as_block(designs), _triggers(designs, plant)
    t = repeated_h = 0
    set_row(stored_kwh, 0, b.stored_kwh)
    while t < len(hours):
        case, tariff_bin = _least_case(hours[t], triggers), hours[t].bin
        # Naming a common case gives it code of its own, free of branches.
        if case == _NOT_RUN:
            t += 24
            repeated_h += 24
        elif case == BARE:
            t = _stretch(b, plant, hours, stored_kwh, triggers, t, BARE)
        elif case == PLAIN:
            t = _stretch(b, plant, hours, stored_kwh, triggers, t, PLAIN)
        elif case == RULED:
            t = _stretch(b, plant, hours, stored_kwh, triggers, t, RULED)
        elif case == TRADING:
            t = _stretch(b, plant, hours, stored_kwh, triggers, t, TRADING)
        elif case == RULED | TRADING:
            t = _stretch(b, plant, hours, stored_kwh, triggers, t, RULED | TRADING)
        else:
            t = _stretch(b, plant, hours, stored_kwh, triggers, t, case)
        _bill_to(b, tariff_bin, import_kwh, peak_kw)
    if hours[-1].grid != DOWN:  # the first charge was not free
        b.unbilled_kwh = (b.usable_kwh - b.stored_kwh) * plant.per_charge_efficiency
        _bill_to(b, hours[-1].bin, import_kwh, peak_kw)
    return len(hours) - repeated_h


@inlined
def enter_shutoff(b: Block, plant: Record, hours: Records, stored_kwh: Array, shutoff: Record) -> None:
    """Leave the year at the start, or earlier to top the battery up if notice is given."""
    notice_h = 0 if shutoff.sudden or not any_lane(b.battery_kw > 0) else plant.notice_h
    first = (shutoff.start - notice_h) % len(hours)
    b.stored_kwh = row_for(b, stored_kwh, hours[first].charge_row)
    for t in range(first, first + notice_h):
        connected(b, plant, hours[t % len(hours)], ON_NOTICE)


@inlined
def _weights_under_way(shutoffs: Records) -> Array:
    """Each shutoff's weight, with that of the longer ones that follow it from the same start."""
    weights = shutoffs["weight"].copy()
    for k in range(len(shutoffs) - 2, -1, -1):
        if continues(shutoffs, k + 1):
            weights[k] += weights[k + 1]
    return weights


@inlined
def continues(shutoffs: Records, k: int) -> bool:
    this, last = shutoffs[k], shutoffs[k - 1]
    return k > 0 and this.start == last.start and this.hours >= last.hours and this.sudden == last.sudden


@inlined
def _band_of(shutoff: Record) -> int:
    band = 0
    while shutoff.hours > LENGTH_BANDS_H[band]:
        band += 1
    return band


@compiled
def _branches(
    designs: Record,
    plant: Record,
    hours: Records,
    shutoffs: Records,
    stored_kwh: Array,
    import_kwh: Array,
    unserved_by_band: Array,
) -> None:
    """Add each shutoff by its weight. In order of start and length, those with one start share its hours."""
    b = as_block(designs)
    weights, topped_up_kwh = _weights_under_way(shutoffs), b.zero
    by_generators = is_double(b) and has_only_generators(b, plant)  # a search's blocks have batteries
    t = hours_down = 0
    lost_kwh = b.zero  # since this outage began
    for k in range(len(shutoffs)):
        shutoff = shutoffs[k]
        if not continues(shutoffs, k):
            t, hours_down, lost_kwh = shutoff.start, 0, b.zero
            enter_shutoff(b, plant, hours, stored_kwh, shutoff)
            topped_up_kwh = b.stored_kwh - row_of(stored_kwh, hours[t].charge_row)
        while hours_down < shutoff.hours:
            lost_kwh += _islanded_hour(b, plant, hours[t], hours_down, weights[k], by_generators)
            t, hours_down = t + 1 if t + 1 < len(hours) else 0, hours_down + 1
        if is_double(b):  # no cost or objective depends on it
            band = _band_of(shutoff)
            set_row(unserved_by_band, band, row_of(unserved_by_band, band) + shutoff.weight * lost_kwh)
        # Buy the top-up, and what brings the battery back to where the year has it.
        owed_kwh = max(topped_up_kwh + row_of(stored_kwh, hours[t].charge_row) - b.stored_kwh, 0)
        bought_kwh = shutoff.weight * plant.per_charge_efficiency * owed_kwh
        set_row(import_kwh, hours[t].bin, row_of(import_kwh, hours[t].bin) + bought_kwh)


@compiled
def expected_years(
    blocks: Records,
    plants: Records,
    hours: Records,
    shutoffs: Records,
    import_kwh: Array,
    peak_kw: Array,
    unserved_by_band: Array,
    hinges: Array,
    stored_kwh: Array,
) -> None:
    """Fill each block's totals: the year's hours by their weights, and each shutoff by its own."""
    for i in range(len(blocks)):
        run_h = run_year(blocks[i], plants[0], hours, stored_kwh, import_kwh[i], peak_kw[i])
        _branches(blocks[i], plants[0], hours, shutoffs, stored_kwh, import_kwh[i], unserved_by_band[i])
        b = as_block(blocks[i])
        b.unserved_kwh += b.shutoff_unserved_kwh
        if any_lane(b.battery_kwh > 0):
            run_share = run_h / len(hours)
            by_age = run_share * plants[0].calendar_wear
            b.battery_wear = wear_of(stored_kwh[: run_h + 1], b.battery_kwh, hinges, by_age) / run_share


@compiled
def trace_hours(blocks: Records, plants: Records, hours: Records) -> Array:
    """For the first lane, from its present charge: a row an hour, of six Flows and the charge at the end."""
    b, plant = as_block(blocks[0]), plants[0]
    rows, lanes = np.empty((len(hours), 7)), np.empty((7, LANES))
    hours_down = 0
    for t in range(len(hours)):
        if hours[t].grid == DOWN:
            refuel(b, plant, hours_down)
            flows, hours_down = islanded(b, plant, hours[t]), hours_down + 1
        else:
            flows, hours_down = connected(b, plant, hours[t], _fullest_case(hours[t])), 0
        for k in range(6):
            set_row(lanes, k, flows[k])
        set_row(lanes, 6, b.stored_kwh)
        for k in range(7):
            rows[t, k] = lanes[k, 0]
    return rows
